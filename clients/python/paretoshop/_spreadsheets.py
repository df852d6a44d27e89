"""CSV and Excel content in which users' text stays text, and never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from paretoshop._ticks import plain

Cell = str | float | datetime | None
Rows = Iterable[Sequence[Cell]]

# Apostrophes that are already there count, so that `unguard` undoes exactly what `guard` did.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DATE_WIDTH = 23
_MAX_WIDTH = 50


def fit_for_xml(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_bytes(rows: Rows, delimiter: str = ",") -> bytes:
    """A CSV file in UTF-8. It has a byte-order mark only if Excel needs one to show it rightly."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(map(_csv_text, row) for row in rows)
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """A workbook with these sheets. The first row of each is its header."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    for title, content in sheets.items():
        rows = list(content)
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "A2"
        widths = _widths(rows)
        if widths:
            sheet.auto_filter.ref = f"A1:{get_column_letter(len(widths))}{len(rows)}"
        for column, width in widths.items():
            sheet.column_dimensions[get_column_letter(column)].width = width
        for number, row in enumerate(rows):
            cells = [_xlsx_cell(sheet, value) for value in row]
            if number == 0:
                for cell in cells:
                    cell.font = Font(bold=True)
            sheet.append(cells)
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _csv_text(value: Cell) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, datetime):
        return value.isoformat(" ")
    return str(plain(value))


def _xlsx_cell(sheet: Any, value: Cell) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if not isinstance(value, str):
        cell = WriteOnlyCell(sheet, value)
        if isinstance(value, datetime):
            cell.number_format = "ddd yyyy-mm-dd hh:mm" + (":ss" if value.second else "")
        return cell
    cell = WriteOnlyCell(sheet, fit_for_xml(value) or None)
    if value:
        cell.data_type = "s"
    if _FORMULA.match(value):
        # Without this, the text turns into a formula as soon as someone edits the cell.
        cell.quotePrefix = True
    return cell


def _widths(rows: Sequence[Sequence[Cell]]) -> dict[int, int]:
    widths: dict[int, int] = {}
    for row in rows:
        for column, value in enumerate(row, 1):
            length = _DATE_WIDTH if isinstance(value, datetime) else len(_csv_text(value))
            widths[column] = min(_MAX_WIDTH, max(widths.get(column, 0), length + 2))
    return widths
