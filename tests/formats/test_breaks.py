import pytest

from paretoshop.shop.model import Shifts
from tests.formats.samples import LONG, MONDAY, refusal, shop_of, upload


@pytest.mark.parametrize(
    ("downtime", "window"),
    [
        ("machine,from,to\nSaw,2,4.5", (2, 4.5)),
        ("Resource;Start;End;Reason\nSaw;2027-01-04 08:00;2027-01-04 10:30;blade", (2, 4.5)),
        ("machine,start,duration (min)\nSaw,2027-01-04 08:00,150", (2, 4.5)),
        ("machine,date,from,to\nSaw,2027-01-04,08:00,10:30", (2, 4.5)),
        ("machine,date,from,to\nSaw,2027-01-04,22:00,02:00", (16, 20)),
        ("machine,date\nSaw,2027-01-05", (18, 42)),
        ("machine,from,to\nSaw,2027-01-05,2027-01-06", (18, 66)),
    ],
)
def test_downtime(downtime, window):
    saw, mill = shop_of(LONG, downtime=downtime, **MONDAY).machines
    assert (saw.downtime, mill.downtime) == ((window,), ())


def test_files_of_downtime_add_up():
    files = [upload("machine,from,to\nall,1,2"), upload("machine,from,to\nMill,5,6")]
    saw, mill = shop_of(LONG, downtime=files).machines
    assert (saw.downtime, mill.downtime) == (((1, 2),), ((1, 2), (5, 6)))


@pytest.mark.parametrize(
    ("shifts", "windows"),
    [
        ("shifts\nSaw,Mon-Wed 06:00-14:00", [(0, 8), (24, 32), (48, 56)]),
        ('shifts\nSaw,"Mon, Wed 6am - 2pm"', [(0, 8), (48, 56)]),
        ('shifts\nSaw,"Mon 6-10, 10:30-14; Tue 0600-1400"', [(0, 4), (4.5, 8), (24, 32)]),
        ("shifts\nSaw,Sun\u2013Mon 22:00\u201307:00", [(16, 25), (160, 169)]),
        ("shifts\nSaw,Monday 00:00-24:00", [(162, 186)]),
        (
            "shift,days,start,end\nSaw,Early,Mon,6:00,14:00\nSaw,Late,Tue,14:00,22:00",
            [(0, 8), (32, 40)],
        ),
        ("days,hours\nSaw,Weekend,06:00-12:00", [(120, 126), (144, 150)]),
        ("Mon,Tue,Wed\nSaw,06:00-14:00,off,", [(0, 8)]),
    ],
)
def test_weekly_shifts(shifts, windows):
    saw, mill = shop_of(LONG, shifts="machine," + shifts, **MONDAY).machines
    assert (saw.shifts, mill.shifts) == (Shifts(168, windows), None)


def test_a_machines_own_shifts_replace_those_for_all():
    shifts = "machine,shifts\nall,Mon 06:00-14:00\nMill,Tue 06:00-14:00"
    saw, mill = shop_of(LONG, shifts=shifts, **MONDAY).machines
    assert (saw.shifts.windows, mill.shifts.windows) == (((0, 8),), ((24, 32),))


def test_shifts_of_another_period_need_no_dates():
    saw, _ = shop_of(LONG, shifts="machine,from,to,period\nSaw,0,8,12").machines
    assert saw.shifts == Shifts(12, [(0, 8)])


def test_an_operation_must_fit_unless_the_shop_pauses():
    options = {"shifts": "machine,shifts\nall,Daily 06:00-09:00", **MONDAY}
    message = refusal(LONG, **options)
    assert message.startswith("shop.txt, line 5")
    assert "Hub" in message
    assert shop_of(LONG, breaks="pause", **options).pause_over_breaks


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("downtime", "machine,from,to\nSaw,4,2", "end after it starts"),
        ("downtime", "machine,from,to\nSaw,4,", "empty"),
        ("downtime", "machine,from,to\nSow,1,2", "did you mean 'Saw'"),
        ("downtime", "machine,from,to\nSaw,1,2\n,3,4", "write 'all'"),
        ("downtime", "machine,from\nSaw,1", "no to column"),
        ("shifts", "machine,shifts\nSaw,Mon-Fri", "not a shift"),
        ("shifts", "machine,shifts\nSaw,Mon 06:00-25:00", "not a shift"),
        ("shifts", "machine,shifts\nSaw,Mon off", "never works"),
        ("shifts", "machine,who\nSaw,Al", "no shifts column"),
    ],
)
def test_faults(kind, text, cause):
    message = refusal(LONG, **{kind: text}, **MONDAY)
    assert message.startswith(f"{kind}.csv, line ")
    assert cause in message


def test_weekly_shifts_need_a_start():
    assert "--start" in refusal(LONG, shifts="machine,shifts\nSaw,Mon 06:00-14:00")
