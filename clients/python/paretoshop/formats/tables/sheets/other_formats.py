"""The sheets of .xls, .xlsb and .ods files, by way of calamine."""

import io
import re
from datetime import time
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from paretoshop.errors import InputError
from paretoshop.formats.options import Upload
from paretoshop.formats.tables.sheets.archive import elements, tag_of
from paretoshop.formats.tables.sheets.grid import Area, Grid
from paretoshop.formats.tables.sheets.number_formats import time_of_day
from paretoshop.formats.tables.table import UNCALCULATED, Cell, check_table_size, is_broken, tidy
from paretoshop.shop.ticks import plain

# The two records in which an .xls file keeps an error value: a constant, and a formula's result.
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00...\x00..[\x00\x07\x0f\x17\x1d\x24\x2a]\x01"
    rb"|\x06\x00.....\x00..\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a]\x00\x00\x00\xff\xff",
    re.DOTALL,
)


def calamine_grids(file: Upload, wanted: str) -> list[Grid]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
    except PasswordError:
        raise locked(file) from None
    grids = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        is_wanted = about.name.casefold() == wanted.casefold()
        grid = Grid(
            file.name, about.name, about.visible != SheetVisibleEnum.Visible and not is_wanted
        )
        grids.append(grid)
        if grid.is_hidden:
            continue
        sheet = book.get_sheet_by_name(about.name)
        bottom, right = sheet.end or (0, 0)
        check_table_size(grid.name, bottom, bottom * right)
        for number, row in enumerate(sheet.to_python(skip_empty_area=False), 1):
            grid.add(number, list(map(_cell, row)))
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            grid.merged.append(Area(top + 1, left, bottom + 1, right))
    return grids


def locked(file: Upload) -> InputError:
    return InputError(f"{file.name}: the workbook has a password; save a copy without one")


def _cell(value: Cell) -> Cell:
    if isinstance(value, str | bool):
        return tidy(str(value).replace("\r\n", "\n"))
    if isinstance(value, time):
        # The format is not known here. Minutes and seconds, typed as 12:30, give 12 hours.
        return time_of_day(value, shows_seconds=not value.hour)
    return plain(value) if isinstance(value, float) and abs(value) < 1e15 else value


def refuse_xls_errors(file: Upload) -> None:
    """calamine gives an empty cell for an error value, which must not pass for a blank."""
    if _XLS_ERROR.search(file.content):
        raise InputError(
            f"{file.name}: some cells hold errors such as #N/A, which in an .xls file cannot be"
            " told from empty cells; mend them, or save the workbook as .xlsx"
        )


def add_ods_layout(grids: list[Grid], archive: ZipFile) -> None:
    """What calamine leaves out of an .ods file: merged cells, errors, and what is hidden."""
    by_title = {grid.title: grid for grid in grids if not grid.is_hidden}
    for _, table in elements(archive, "content.xml", {"table"}):
        if (grid := by_title.get(_attributes(table).get("name", ""))) is None:
            continue
        following = {"table-row": 1, "table-column": 0}
        for element in table.iter():
            if (tag := tag_of(element.tag)) not in following:
                continue
            about = _attributes(element)
            count = about.get("number-rows-repeated") or about.get("number-columns-repeated") or 1
            span = range(following[tag], following[tag] + int(count))
            following[tag] = span.stop
            if about.get("visibility", "visible") != "visible":
                (grid.hidden_rows if tag == "table-row" else grid.hidden_columns).append(span)
            if tag == "table-row":
                _add_ods_row(grid, element, span.start)


def _add_ods_row(grid: Grid, row: Element, number: int) -> None:
    column = 0
    for cell in row:
        about = _attributes(cell)
        height, width = (int(about.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if height * width > 1:
            grid.merged.append(Area(number, column, number + height - 1, column + width - 1))
        if "formula" in about:
            text = "".join(cell.itertext())
            if is_broken(text) or not (len(cell) or "value-type" in about):
                grid.put(number, column, text or UNCALCULATED)
        column += int(about.get("number-columns-repeated", 1))


def _attributes(element: Element) -> dict[str, str]:
    return {tag_of(key): value for key, value in element.items()}
