"""Calendars with names, hours with no days, and dates beside a week."""

import pytest

from tests.formats.plants import DAY, machine, plant, refusal, warnings

CENTRES = "Work centre,Machine,Calendar\nSAW,S1,Days\nLATHE,L1,Long\nLATHE,L2,Days\n"
WEEKDAYS = tuple((day * DAY, day * DAY + 480) for day in range(5))


def windows(shop, name):
    return machine(shop, name).shifts.windows


@pytest.mark.parametrize(
    "shifts",
    [
        "Calendar,Days,From,To\nDays,Mon-Fri,06:00,14:00\nLong,Mon,06:00,22:00\n",
        "Calendar,Shifts\nDays,Mon-Fri 06:00-14:00\nLong,Mon 06:00-22:00\nOld,Sun 01:00-02:00\n",
        "Shifts,Calendar\nMon-Fri 06:00-14:00,Days\nMon 06:00-22:00,Long\n",
        "Shift model,Day,Start,End\ndays,Mon-Fri,06:00,14:00\nLONG,Mon,06:00,22:00\n",
    ],
)
def test_each_machine_keeps_the_calendar_that_it_names(shifts):
    shop = plant(work_centres=CENTRES, shifts=shifts)
    assert [windows(shop, name) for name in ("S1", "L1", "L2")] == [WEEKDAYS, ((0, 960),), WEEKDAYS]


def test_a_calendar_that_no_table_has_is_named():
    shifts = "Calendar,Shifts\nDays,Mon-Fri 06:00-14:00\n"
    assert "'Long' does not say at what hours 'L1' works" in warnings(
        work_centres=CENTRES, shifts=shifts
    )


def test_calendars_that_no_machine_names_are_not_merged():
    shifts = "Calendar,Shifts\nDays,Mon-Fri 06:00-14:00\nLong,Mon 06:00-22:00\n"
    assert "no work centre names one of the calendars 'Days', 'Long'" in refusal(shifts=shifts)


@pytest.mark.parametrize(
    "shifts", ["Machine,Shifts\nS1,06:00-14:00\n", "Machine,Start,End\nS1,06:00,14:00\n"]
)
def test_hours_with_no_days_hold_on_every_day(shifts):
    assert windows(plant(shifts=shifts), "S1") == tuple((n * DAY, n * DAY + 480) for n in range(7))


def test_a_dated_shift_adds_to_the_week_of_the_work_centre():
    centres = "Work centre,Shifts\nSAW,Mon-Fri 06:00-14:00\nLATHE,\n"
    shop = plant(work_centres=centres, shifts="Machine,Date,From,To\nSAW,2027-03-06,06:00,10:00\n")
    assert windows(shop, "SAW")[:7] == (
        *WEEKDAYS,
        (5 * DAY, 5 * DAY + 240),
        (7 * DAY, 7 * DAY + 480),
    )
