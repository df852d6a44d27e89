import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from paretoshop.formats.cells.archive import MAX_UNPACKED_BYTES
from paretoshop.shop.model import Setup
from tests.formats.samples import (
    LONG,
    MONDAY,
    ROUTES,
    reading,
    refusal,
    routes,
    rows_of,
    shop_of,
    workbook,
)

HEADER = ["job", "operation", "machine", "duration"]


def test_the_table_is_found_wherever_it_stands():
    rows = [["Week 3"], [], *([None, *row] for row in rows_of(LONG))]
    found = reading(workbook(Notes=[["Read me"]], Plan=rows))
    assert routes(found.shop) == ROUTES
    assert found.warnings == ["shop.txt: ignored sheets: 'Notes'"]


def test_two_sheets_of_jobs_need_a_choice():
    content = workbook(May=LONG, June=LONG.replace("Hub", "Rim"))
    assert "--sheet" in refusal(content)
    assert shop_of(content, sheet="june").jobs[1].name == "Rim"
    assert "'May', 'June'" in refusal(content, sheet="July")


def test_a_hidden_sheet_is_not_read():
    def hide(book):
        book["Old"].sheet_state = "hidden"

    found = reading(workbook(hide, New=LONG, Old=LONG.replace("Hub", "Rim")))
    assert routes(found.shop) == ROUTES
    assert "Old (hidden)" in found.warnings[0]


def test_a_number_as_a_name_is_what_the_cell_shows():
    def two_decimals(book):
        book["Jobs"]["A3"].number_format = "0.00"

    content = workbook(two_decimals, Jobs=[HEADER, [1.1, 10, 1, 0.1 + 0.2], [1.1, 10, 2.0, 4]])
    assert routes(shop_of(content)) == {"1.1": [{"1": 0.3}], "1.10": [{"2": 4}]}


def test_cells_of_dates_and_times():
    rows = [
        [*HEADER, "due"],
        ["A", 1, "M", time(1, 30), date(2027, 1, 5)],
        ["B", 1, "M", timedelta(hours=26), datetime(2027, 1, 5)],
        ["C", 1, "M", 2, datetime(2027, 1, 5, 14, 20)],
    ]
    shop = shop_of(workbook(Jobs=rows), **MONDAY)
    assert routes(shop) == {"A": [{"M": 1.5}], "B": [{"M": 26}], "C": [{"M": 2}]}
    assert [job.due for job in shop.jobs] == [42, 18, 97 / 3]


def test_every_part_of_a_shop_has_its_sheet():
    content = workbook(
        Setups_Mill=",Steel,Brass\nSteel,,2\nBrass,1,",
        Orders="Job,Due,Family\nAxle,30,Steel\nHub,,Brass",
        Routing=LONG,
        Machines="Name\nOven\nMill",
        Downtime="Machine,From,To\nSaw,1,2",
        Shifts=[["Machine", "Days", "From", "To"], ["Mill", "Mon", time(22), time(6)]],
        Settings="Unit,hours\nStart,2027-01-04 06:00\nBreaks,Pause",
    )
    shop = shop_of(content)
    oven, mill, saw = shop.machines
    assert (oven.name, mill.shifts.windows, saw.downtime) == ("Oven", ((16, 24),), ((1, 2),))
    assert shop.setups == (Setup("Steel", "Brass", 2, "Mill"), Setup("Brass", "Steel", 1, "Mill"))
    assert [job.due for job in shop.jobs] == [30, None]
    assert shop.pause_over_breaks
    assert "leave out --unit" in refusal(content, unit="days")


@pytest.mark.parametrize(("cell", "cause"), [(-1, "negative"), ("=1+1", "formula has no value")])
def test_a_fault_names_its_cell(cell, cause):
    message = refusal(workbook(Jobs=[["job", "op", "M1", "M2"], ["A", 1, 3, cell]]))
    assert message.startswith("shop.txt, sheet 'Jobs', cell D2 ('M2')")
    assert cause in message


def test_a_cut_off_workbook():
    assert "cut off" in refusal(workbook(Jobs=LONG)[:-200])


def repacked(content, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return buffer.getvalue()


def test_a_wrongly_stated_size_hides_no_rows():
    content = repacked(workbook(Jobs=LONG), lambda xml: xml.replace(b"A1:D5", b"A1:D2"))
    assert routes(shop_of(content)) == ROUTES


def test_a_workbook_that_unpacks_to_too_much_is_refused():
    buffer = io.BytesIO(workbook(Jobs=LONG))
    with (
        zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w") as sheet,
    ):
        for _ in range(MAX_UNPACKED_BYTES >> 20):
            sheet.write(bytes(2**20))
    assert "unpacks to 256 MiB" in refusal(buffer.getvalue())
