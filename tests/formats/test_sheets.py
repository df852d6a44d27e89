"""What a spreadsheet shows and what its file holds: merged, hidden, formatted and broken cells."""

import io
import re
import zipfile
from datetime import time

import pytest

from tests.formats.samples import (
    LONG,
    MONDAY,
    ROUTES,
    reading,
    refusal,
    routes,
    shop_of,
    warnings_of,
    workbook,
)
from tests.formats.test_workbooks import HEADER, repacked


def merging(*areas):
    return lambda book: [book["Jobs"].merge_cells(area) for area in areas]


def formatting(cell, code):
    return lambda book: setattr(book["Jobs"][cell], "number_format", code)


@pytest.mark.parametrize(
    ("text", "areas"),
    [
        ("job,op,machine,time\nAxle,1,Saw,3\n,,Mill,5\n,2,,2.5\nHub,1,Saw,4", "A2:A4 B2:B3 C3:C4"),
        ("job,op,machine,time\nAxle,1,Saw,3\n,,Mill,5\n,2,Mill,2.5\nHub,1,Saw,4", "A2:A4"),
        ("Week 3\n" + LONG + "Total,,,14.5", "A1:D1 A7:C7"),
        ("job,op,Machines,\n,,Saw,Mill\nAxle,1,3,5\n,2,,2.5\nHub,1,4,", "A1:A2 B1:B2 C1:D1 A3:A4"),
        ("job,op,machine,time\n,,,(h)\n" + LONG.partition("\n")[2], "A1:A2 B1:B2 C1:C2"),
        ("job,op,Saw,,Mill\nAxle,1,3,,5\nAxle,2,,,2.5\nHub,1,4,,", "C1:D1 C2:D2 C4:D4"),
    ],
)
def test_merged_cells(text, areas):
    assert routes(shop_of(workbook(merging(*areas.split()), Jobs=text))) == ROUTES


def test_a_hidden_column_is_named():
    def hide(book):
        book["Jobs"].column_dimensions["D"].hidden = True

    assert "hidden columns were read like the others: D" in warnings_of(workbook(hide, Jobs=LONG))


@pytest.mark.parametrize(
    ("code", "serial", "due"),
    [
        ('yyyy"年"m"月"d"日"', 46392, 42),
        ("[$-th-TH,107]d mmmm yyyy;@", 46392, 42),
        ("[$-x-sysdate]dddd, mmmm dd, yyyy", 46392, 42),
        (r'dd"th of "mmmm\ \h', 46392, 42),
        ("[$-de-CH]d.m.yy hh:mm", 46392, 42),
        ("[$-de-CH]d.m.yy hh:mm", 46392.25, 24),
        ('0.0 "hours"', 12, 12),
        ("[Red]#,##0_);(#,##0)", 12, 12),
    ],
)
def test_a_format_says_whether_a_number_is_a_day(code, serial, due):
    content = workbook(formatting("E2", code), Jobs=[[*HEADER, "due"], ["A", 1, "M", 1, serial]])
    assert shop_of(content, **MONDAY).jobs[0].due == due


@pytest.mark.parametrize(
    ("code", "cell", "seconds"),
    [("mm:ss", time(0, 12, 30), 750), ("h:mm:ss", time(1, 30), 5400), ("General", "00:12.9", 12.9)],
)
def test_a_time_that_shows_its_seconds_is_plain(code, cell, seconds):
    rows = [[*HEADER[:3], "Duration (s)"], ["A", 1, "M", cell]]
    assert routes(shop_of(workbook(formatting("D2", code), Jobs=rows))) == {"A": [{"M": seconds}]}


def test_a_number_too_long_for_a_spreadsheet_names_no_job():
    assert "rounded" in refusal(workbook(Jobs=[HEADER, [400012345678901200, 1, "M", 1]]))


def test_a_saved_zero_counts_where_other_formulas_have_results():
    def saved(*values):
        def change(xml):
            for value in values:
                xml = xml.replace(b"</f><v />", b"</f><v>%d</v>" % value, 1)
            return xml

        rows = [HEADER, ["A", 1, "M", "=1-1"], ["A", 2, "M", "=2*2"]]
        return repacked(workbook(Jobs=rows), change)

    assert routes(shop_of(saved(0, 4))) == {"A": [{"M": 0}, {"M": 4}]}
    assert "cell D2: the formula was read as its saved 0" in warnings_of(saved(0, 4))
    assert re.search("cell D2.*never calculated.*also cell D3", refusal(saved(0, 0)))


def test_strict_open_xml_spells_its_dates_out():
    def spell_out(xml):
        return xml.replace(b't="n"><v>46392</v>', b't="d"><v>2027-01-05T14:00:00</v>')

    content = workbook(formatting("E2", "d.m.yy"), Jobs=[[*HEADER, "due"], ["A", 1, "M", 1, 46392]])
    assert shop_of(repacked(content, spell_out), **MONDAY).jobs[0].due == 32


def test_a_workbook_may_not_declare_entities():
    def declare(xml):
        return xml.replace(b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet')

    assert "damaged" in refusal(repacked(workbook(Jobs=LONG), declare))


def ods(*rows):
    """Each row is its attributes and its cells. A cell is text, a number, or its own XML."""

    def cell(value):
        if not isinstance(value, str):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return value if value.startswith("<") else text.format(value)

    body = "".join(
        f"<table:table-row {how}>{''.join(map(cell, cells))}</table:table-row>"
        for how, *cells in rows
    )
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
            f'<table:table table:name="Jobs">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return buffer.getvalue()


def test_an_open_document():
    due = (
        '<table:table-cell office:value-type="date" office:date-value="2027-01-05"'
        ' table:number-rows-spanned="2"/>'
    )
    span = '<table:table-cell office:value-type="time" office:time-value="PT26H30M00S"/>'
    content = ods(
        ('table:number-rows-repeated="2"', "<table:table-cell/>"),
        ("", *HEADER, "due"),
        ("", 5001, 10, "Saw", 1.5, due),
        ('table:visibility="collapse"', "B", 10, "Saw", span, "<table:covered-table-cell/>"),
    )
    found = reading(content, **MONDAY)
    assert routes(found.shop) == {"5001": [{"Saw": 1.5}], "B": [{"Saw": 26.5}]}
    assert ([job.due for job in found.shop.jobs], found.format) == ([42, 42], "ods")
    assert "hidden rows were read like the others: 5" in "".join(found.warnings)


def test_an_error_in_an_open_document_is_no_blank():
    broken = (
        '<table:table-cell table:formula="of:=NA()" office:value-type="string"'
        ' office:string-value=""><text:p>#N/A</text:p></table:table-cell>'
    )
    assert "cell E2" in refusal(ods(("", *HEADER, "family"), ("", "A", 1, "M", 2, broken)))
