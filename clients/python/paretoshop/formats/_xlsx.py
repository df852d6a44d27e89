"""Tables in Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import repeat
from typing import Any

from paretoshop.errors import InputError
from paretoshop.formats._options import Upload
from paretoshop.formats._table import (
    Cell,
    Row,
    ShownNumber,
    Table,
    check_table_size,
    is_blank,
    tidy,
)
from paretoshop.formats._wording import quoted

MAX_UNPACKED_BYTES = 256 * 2**20
UNCALCULATED = "=(a formula with no saved value)"

_DIGITS_FORMAT = re.compile(r"(0{1,20})(?:\.(0{1,20}))?")


def is_workbook(file: Upload) -> bool:
    return file.content.startswith(b"PK\x03\x04")


def xlsx_tables(file: Upload, wanted: str = "") -> tuple[list[Table], list[str]]:
    """The sheets that have content, and the titles of the hidden ones, which are not read."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _tables(file, wanted)
    except InputError:
        raise
    # openpyxl has no error of its own: damage surfaces as whatever its parsers happen to raise.
    except Exception as error:
        raise InputError(
            f"{file.name}: this is not an .xlsx workbook, or it is damaged or cut off;"
            " save it again as .xlsx or CSV"
        ) from error


def _tables(file: Upload, wanted: str) -> tuple[list[Table], list[str]]:
    has_formulas = _inspect_archive(file)

    from openpyxl import load_workbook

    def load(*, values: bool) -> Any:
        return load_workbook(io.BytesIO(file.content), read_only=True, data_only=values)

    formulas = load(values=False) if has_formulas else None
    tables, hidden = [], []
    for sheet in load(values=True).worksheets:
        if sheet.sheet_state != "visible" and sheet.title.casefold() != wanted.casefold():
            hidden.append(sheet.title)
            continue
        name = f"{file.name}, sheet {quoted(sheet.title)}"
        if rows := list(_rows(name, sheet, formulas[sheet.title] if formulas else None)):
            tables.append(Table(name, rows, "row", title=sheet.title))
    if not tables:
        raise InputError(f"{file.name}: the workbook is empty; check that it was saved")
    return tables, hidden


def _inspect_archive(file: Upload) -> bool:
    """Refuse what is too large, before unpacking any of it. Return whether it has formulas."""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        # zipfile never returns more of a member than the size that the archive states.
        size = sum(member.file_size for member in archive.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{file.name}: the workbook unpacks to {size >> 20:,} MiB, and the limit is"
                f" {MAX_UNPACKED_BYTES >> 20} MiB; remove what is not the shop, or save it as CSV"
            )
        sheets = (member for member in archive.infolist() if "worksheets/" in member.filename)
        return any(_has_formulas(archive, member) for member in sheets)


def _has_formulas(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
    with archive.open(member) as xml:
        return re.search(rb"</(\w+:)?f>", xml.read(member.file_size)) is not None


def _rows(name: str, sheet: Any, formulas: Any) -> Iterator[Row]:
    # The size that a sheet states is often wrong, and openpyxl would trust it.
    for view in filter(None, (sheet, formulas)):
        view.reset_dimensions()
    sources = formulas.iter_rows() if formulas else repeat(())
    count = 0
    for number, (row, source) in enumerate(zip(sheet.iter_rows(), sources, strict=False), 1):
        count += len(row)
        check_table_size(name, number, count)
        cells = list(map(_value, row))
        for column, cell in enumerate(source):
            # A script can save a formula without its value, which must not pass for a blank.
            if cell.data_type == "f" and cells[column] == "" and row[column].data_type == "n":
                cells[column] = UNCALCULATED
        if not is_blank(cells):
            yield Row(number, cells)


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str | bool):
        return tidy(str(value))
    if isinstance(value, datetime):
        shows_time = "h" in cell.number_format.lower()
        return value if shows_time or value.time() != time() else value.date()
    if isinstance(value, date | time | timedelta):
        return value
    number = ShownNumber(value)
    if digits := _DIGITS_FORMAT.fullmatch(cell.number_format):
        number.shown = f"{value:0{len(digits[0])}.{len(digits[2] or '')}f}"
        if float(number.shown) == number:
            return number
    return value if isinstance(value, int) else float(value)
