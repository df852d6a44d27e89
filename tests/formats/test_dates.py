from datetime import date, datetime

import pytest

from paretoshop.errors import InputError
from paretoshop.formats import parse_time
from tests.formats.samples import LONG, MONDAY, refusal, shop_of, warnings_of


def table(column, *cells):
    rows = (f'J{number},1,M,2,"{cell}"' for number, cell in enumerate(cells))
    return "\n".join([f"job,op,machine,time,{column}", *rows])


def due_dates(*cells, **options):
    return [job.due for job in shop_of(table("due", *cells), **MONDAY, **options).jobs]


def test_job_columns_and_pins():
    shop = shop_of(
        "job,op,machines,time,Release,Due date,Weight,Family,Pinned machine,Pinned start\n"
        "A,1,M|N,2,1,-4,2.5,Red,N,3\n"
        ",2,M,2,,,,,,\n"
        "B,1,M,2,,,,Red,,\n"
        "B,2,M,2,,,,Blue,,\n"
    )
    a, b = shop.jobs
    assert (a.release, a.due, a.weight, a.family) == (1, -4, 2.5, "Red")
    assert (b.release, b.due, b.weight, b.family) == (0, None, 1, "")
    assert [(s.pinned_machine, s.pinned_start) for s in a.operations] == [("N", 3), ("", None)]
    assert [step.family for step in b.operations] == ["Red", "Blue"]


@pytest.mark.parametrize(
    "cell",
    [
        "2027-01-15 14:30",
        "2027-01-15T14:30:00",
        "2027-01-15 14:30:00+01",
        "20270115143000",
        "2027/1/15 2:30 pm",
        "15/01/2027 14:30",
        "1/15/27 2:30PM",
        "15.01.2027 14:30",
        "Fri 15 Jan 2027, 14:30",
        "15-Jan-27 14:30",
        "January 15, 2027 14:30",
        "272.5",
    ],
)
def test_ways_to_write_a_date(cell):
    assert due_dates(cell) == [272.5]


def test_a_day_is_due_at_its_end_and_released_at_its_start():
    assert due_dates("2027-01-05", "2027-01-05 24:00", "2027-01-01") == [42, 42, -54]
    assert "end of that day" in warnings_of(table("due", "2027-01-05"), **MONDAY)
    jobs = shop_of(table("release", "2027-01-05", "2026-12-01"), **MONDAY).jobs
    assert [job.release for job in jobs] == [18, 0]


def test_day_and_month_are_settled_by_an_option_or_by_another_date():
    assert "--date-order dmy" in refusal(table("due", "05/01/2027"), **MONDAY)
    assert due_dates("05/01/2027", date_order="dmy") == [42]
    assert due_dates("01/05/2027", date_order="mdy") == [42]
    assert due_dates("05/01/2027", "13/01/2027") == [42, 234]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (table("due", "2027-01-05"), {}, "as in --start"),
        (table("due", "2027-02-30"), MONDAY, "not a real date"),
        (table("due", "13/01/2027"), {**MONDAY, "date_order": "mdy"}, "not a real date"),
        (table("due", "13/01/2027", "01/14/2027"), MONDAY, "one order"),
        (table("due", "soon"), MONDAY, "not a number or a date"),
        (table("due", "14:00"), MONDAY, "has no date"),
        (table("due", "46392"), MONDAY, "Excel's number for a date"),
        (table("release", "-1"), {}, "negative"),
        (table("weight", "-1"), {}, "negative"),
        (table("pinned machine", "N"), {}, "pinned to 'N'"),
        (table("due", "5") + "\nJ0,2,M,2,6", {}, "'6' here, but '5' in line 2"),
    ],
)
def test_faults(text, options, cause):
    message = refusal(text, **options)
    assert message.startswith("shop.txt, line ")
    assert cause in message


def test_the_start():
    assert shop_of(LONG, start=date(2027, 1, 4), unit="h").start == datetime(2027, 1, 4)
    assert "add --unit" in refusal(LONG, start="2027-01-04")
    assert "--date-order" in refusal(LONG, start="04/01/2027", unit="hours")
    assert "time zone" in refusal(LONG, start="2027-01-04T06:00Z", unit="hours")


def test_a_time_on_the_command_line():
    shop = shop_of(LONG, **MONDAY)
    assert [parse_time(text, shop) for text in ("2.5", "2027-01-05 09:30")] == [2.5, 27.5]
    with pytest.raises(InputError, match="--start"):
        parse_time("2027-01-05", shop_of(LONG))
