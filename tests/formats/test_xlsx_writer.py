"""Two other programs must read the same from our workbooks as we put in."""

import io
from datetime import date, datetime

import pytest
from openpyxl import load_workbook
from python_calamine import CalamineWorkbook

from paretoshop.formats.xlsx_writer import Form, Sheet, xlsx_bytes

ROW = [
    "=1+1",
    " <a & b>\r\n{0} ",
    "_x0041_",
    "007",
    "ü€",
    7,
    -0.125,
    datetime(2027, 3, 23, 6, 0, 59),
]
ROWS = [[f"Column {n}" for n in range(40)], ROW * 5]


def by_openpyxl(content, title):
    return [list(row) for row in load_workbook(io.BytesIO(content))[title].values]


def by_calamine(content, title):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(title).to_python()


@pytest.mark.parametrize("reader", [by_openpyxl, by_calamine])
def test_cells_come_back_as_they_were(reader):
    content = xlsx_bytes({"Empty": [], "Ann's & Bo's": ROWS})
    assert reader(content, "Ann's & Bo's") == ROWS


def test_wrapped_text_gets_the_room_that_it_needs():
    rows = [["Late by (hours)", "Why"], [1, "Short"], [2, "word " * 25]]
    heights = load_workbook(io.BytesIO(xlsx_bytes({"S": rows})))["S"].row_dimensions
    assert [heights[row].height for row in (1, 2, 3)] == [30, None, 45]


def test_what_excel_cannot_hold_becomes_text_and_formulas_stay_text():
    content = xlsx_bytes({"S": [["=A1"], ["a\x00b", date(1850, 1, 2), None, "@x"]]})
    assert by_openpyxl(content, "S")[1] == ["a\ufffdb", "1850-01-02", None, "@x"]
    sheet = load_workbook(io.BytesIO(content))["S"]
    assert [(sheet[at].data_type, sheet[at].quotePrefix) for at in ("A1", "D2")] == [
        ("s", True)
    ] * 2


def test_a_form_has_a_caption_and_a_note_on_each_header():
    form = Form("What to make.", [("Order", "<One> & only"), ("Due", "A day.")], [["A", None]])
    book = load_workbook(io.BytesIO(xlsx_bytes({"Plain": [["x"]], "Orders": form})))
    sheet = book["Orders"]
    assert list(sheet.values) == [("# What to make.", None), ("Order", "Due"), ("A", None)]
    assert [cell.comment.text for cell in sheet[2]] == ["<One> & only", "A day."]
    assert (sheet["A1"].font.i, sheet["A2"].font.b, sheet.freeze_panes) == (True, True, "A3")


def test_a_sheet_keeps_to_what_excel_allows_and_has_a_paper_size():
    rows = [["Text"], ["😀" * 20_000], *[["x"]] * 1100]
    sheet = load_workbook(io.BytesIO(xlsx_bytes({"S": Sheet(rows, range(2, 1100))})))["S"]
    assert sheet["A2"].value == "😀" * 16_383 + "…"
    assert (len(sheet.row_breaks.brk), sheet.page_setup.paperSize) == (1023, 9)
