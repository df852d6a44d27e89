"""Shifts and crews, weekly and by date."""

import pytest

from paretoshop.shop.calendar import ShopCalendar
from tests.formats.plants import DAY, TWO_SHIFTS, plant, refusal, warnings

CREWED = "Work centre,Machine,Crew\nSAW,S1,Fitters\nLATHE,L1,Fitters\n"


def minutes_by_day(shop, name, days=7):
    """Each day runs from 06:00, as time zero does."""
    time = ShopCalendar(shop).working_time[name]
    return [time.work_between(day * DAY, (day + 1) * DAY) for day in range(days)]


def people(crews, *, days=3, **given):
    """At 07:00, 15:00 and 23:00 of each day."""
    capacity = ShopCalendar(plant(work_centres=CREWED, crews=crews, **given)).capacity["Fitters"]
    return [tuple(capacity.at(day * DAY + at) for at in (60, 540, 1020)) for day in range(days)]


@pytest.mark.parametrize(
    "shifts",
    [
        "From,To\n2027-03-01 06:00,2027-03-01 14:00\n2027-03-03 06:00,2027-03-03 10:00",
        "Machine,Date,From,To\nall,2027-03-01,06:00,14:00\nall,2027-03-03,06:00,10:00",
        "Machine,Date,Shifts\nall,2027-03-01,6-14\nall,2027-03-02,off\nall,2027-03-03,6-10",
        "Machine,Day,From,To\nall,2027-03-01,06:00,14:00\nall,2027-03-03,06:00,10:00",
        "Machine,2027-03-01,2027-03-02,2027-03-03\nall,06:00-14:00,-,06:00-10:00",
    ],
)
def test_a_roster_by_date_whose_last_week_repeats(shifts):
    assert minutes_by_day(plant(shifts=shifts), "S1", 14) == [480, 0, 240, 0, 0, 0, 0] * 2
    assert "the roster ends on 2027-03-03" in warnings(shifts=shifts)


def test_dated_rows_add_overtime_shorten_a_day_or_close_it_once():
    shifts = """Machine,Date,Shifts
all,,Mon-Fri 06:00-14:00
LATHE,2027-03-06,06:00-12:00
all,2027-03-02,06:00-08:00
all,2027-03-03,off
"""
    shop, usual = plant(shifts=shifts), [480] * 5 + [0, 0]
    assert minutes_by_day(shop, "L2", 14) == [480, 120, 0, 480, 480, 360, 0, *usual]
    assert minutes_by_day(shop, "S1", 14) == [480, 120, 0, 480, 480, 0, 0, *usual]


@pytest.mark.parametrize(
    "text", ["Mo-Fr 6-14 Uhr", "lun-ven 6h-14h", "Lunes a Viernes 06:00-14:00"]
)
def test_weekdays_in_other_languages(text):
    assert minutes_by_day(plant(shifts=f"Machine,Shifts\nall,{text}"), "S1") == [480] * 5 + [0, 0]


def test_work_centres_may_give_their_hours_or_name_a_calendar():
    centres = "Work centre,Machine,Calendar\nSAW,S1,Mon 06:00-07:00\nLATHE,L1,Short\nLATHE,L2,\n"
    shop = plant(work_centres=centres, shifts=TWO_SHIFTS + "Short,Mon 06:00-08:00\n")
    assert [minutes_by_day(shop, name)[0] for name in ("S1", "L1", "L2")] == [60, 120, 960]
    assert "'Short' does not say at what hours 'L1' works" in warnings(work_centres=centres)


@pytest.mark.parametrize(
    "crews",
    [
        "Crew,Shift,People\nFitters,Mon-Fri 06:00-14:00,2\nFitters,Mon-Fri 14:00-22:00,1",
        "Crew,Shift,People\nFitters,daily 6-14,2\nFITTERS,daily 14-22,1\nTotal,,3",
        "Team,Days,From,To,Headcount\nFitters,Mon-Fri,06:00,22:00,1\n,Mon-Fri,06:00,14:00,1",
        "Name,Crew,Shift\nP1,Fitters,Mon-Fri 6-14\nP2,Fitters,Mon-Fri 6-14\nP3,Fitters,Mon-Fri"
        " 14-22",
        "Crew,Shift,Mon,Tue,Wed\nFitters,06:00-14:00,2,2,2\nFitters,14:00-22:00,1,1,1",
        "Crew,From,To,Shift,People\nFitters,2027-03-01,2027-03-05,6-14,2\nFitters,2027-03-01,2027-03-05,14-22,1",
    ],
)
def test_ways_to_give_a_crew(crews):
    assert people(crews) == [(2, 1, 0)] * 3


def test_crews_may_name_the_shifts_of_the_plant():
    shifts = "Shift,Days,From,To\nEarly,Mon-Fri,06:00,14:00\nLate,Mon-Fri,14:00,22:00\n"
    assert (
        people("Crew,Shift,People\nFitters,Early,2\nFitters,late,1", shifts=shifts)
        == [(2, 1, 0)] * 3
    )


def test_a_date_changes_a_crew_for_its_hours_or_for_that_days_shifts():
    crews = """Crew,Shift,Date,People
Fitters,Mon-Fri 06:00-22:00,,3
Fitters,06:00-14:00,2027-03-02,1
Fitters,,2027-03-03,2
"""
    assert people(crews, days=4) == [(3, 3, 0), (1, 3, 0), (2, 2, 0), (3, 3, 0)]


def test_a_crew_known_only_by_date_is_absent_on_other_dates():
    crews = "Crew,Date,From,To,People\nFitters,2027-03-09,06:00,14:00,2\n"
    tuesdays = people(crews, days=16)[1::7]
    assert tuesdays == [(0, 0, 0), (2, 0, 0), (2, 0, 0)]


def test_crews_that_no_table_lists_limit_nothing_and_that_is_said():
    assert plant(work_centres=CREWED).machines[0].needs == ()
    assert "--crews FILE" in warnings(work_centres=CREWED)


def test_each_bad_row_of_a_roster_is_named():
    problems = refusal(crews="Crew,Shift,People\nA,Early,1\nB,Mon 6-14,few\n").splitlines()
    assert [line.partition(":")[0] for line in problems] == [
        "crews.csv, line 2, column 2 ('Shift')",
        "crews.csv, line 3, column 3 ('People')",
    ]


def test_a_machine_whose_crew_is_too_small_is_named_by_its_row():
    problem = refusal(work_centres=CREWED, crews="Crew,People\nFitters,0.5\n")
    assert problem.startswith("work_centres.csv, line 2: machine 'S1': it can never work")


def test_an_empty_shift_is_called_empty():
    assert "line 2, column 2 ('Shifts'): there is no shift" in refusal(
        shifts="Machine,Shifts\nall,"
    )


def test_a_table_of_shifts_without_rows_is_not_passed_over_in_silence():
    assert "there are no rows under the header" in warnings(shifts="Machine,Shifts\n")
