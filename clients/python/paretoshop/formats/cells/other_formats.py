"""The sheets of .xls, .xlsb and .ods files, by way of calamine."""

import io
from datetime import time
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from paretoshop.errors import InputError
from paretoshop.formats.cells.archive import elements, tag_of
from paretoshop.formats.cells.grid import Area, Grid
from paretoshop.formats.cells.number_formats import time_of_day
from paretoshop.formats.cells.table import check_table_size
from paretoshop.formats.notation.cell import UNCALCULATED, Cell, is_broken, tidy
from paretoshop.formats.options import Upload
from paretoshop.shop.ticks import plain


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


def add_ods_layout(grids: list[Grid], archive: ZipFile) -> None:
    """What calamine leaves out of an .ods file: merged and hidden cells, errors and midnights."""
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
        count = int(about.get("number-columns-repeated", 1))
        shown = ("".join(p.itertext()) for p in cell if tag_of(p.tag) == "p")
        if "date-value" in about and any(":" in text for text in shown):
            for each in range(column, min(column + count, len(grid.rows.get(number, ())))):
                grid.give_midnight(number, each)
        column += count


def _attributes(element: Element) -> dict[str, str]:
    return {tag_of(key): value for key, value in element.items()}
