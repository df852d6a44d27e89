"""The sheets of an .xlsx file, in ordinary or Strict Open XML.

The libraries give a cell's value, but not with all that decides its meaning: whether it is merged,
hidden or an error, its format, and whether its formula was ever calculated.
"""

import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import cache
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from paretoshop.formats.cells.archive import elements, links_of, member, tag_of
from paretoshop.formats.cells.grid import Area, Grid
from paretoshop.formats.cells.number_formats import (
    BUILT_IN,
    EPOCH_1900,
    EPOCH_1904,
    reader_of,
)
from paretoshop.formats.cells.table import column_letters
from paretoshop.formats.notation.cell import UNCALCULATED, Cell, tidy
from paretoshop.formats.notation.headings import SECONDS
from paretoshop.formats.notation.numbers import parse_span

_FIRST_ROUNDED, _LARGEST = 10**15, 10**99
_YES = ("1", "true")
_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")


def open_xml_grids(name: str, archive: ZipFile, wanted: str) -> list[Grid]:
    """A hidden sheet is left empty, unless it is the one `wanted`."""
    return _Workbook(name, archive).grids(wanted)


class _Workbook:
    def __init__(self, name: str, archive: ZipFile) -> None:
        self.name, self.archive = name, archive
        path = next(
            path for kind, path in links_of(archive, "").values() if kind == "officeDocument"
        )
        self.links = links_of(archive, path)
        parts = dict(self.links.values())
        self.sheets: list[dict[str, str]] = []
        self.epoch, self.awaits_calculation = EPOCH_1900, False
        for tag, element in elements(archive, path, {"sheet", "workbookPr", "calcPr"}):
            if tag == "sheet":
                self.sheets.append({tag_of(key): value for key, value in element.items()})
            elif element.get("date1904") in _YES:
                self.epoch = EPOCH_1904
            elif element.get("fullCalcOnLoad") in _YES:
                self.awaits_calculation = True
        strings = self._part(parts.get("sharedStrings"), {"si"})
        self.strings = [_rich_text(element) for _, element in strings]
        self.readers = self._readers(parts.get("styles"))
        self.zeros: list[tuple[Grid, int, int]] = []
        self.has_results = False
        self.known: dict[tuple[str, str, str | None], Cell] = {}
        """Most cells repeat others: by their text, type and style."""

    def _part(self, path: str | None, tags: set[str]) -> Iterator[tuple[str, Element]]:
        if path and member(self.archive, path):
            yield from elements(self.archive, path, tags)

    def _readers(self, path: str | None) -> dict[str | None, Callable[[float], Cell] | None]:
        """For each style, what makes a cell of a number."""
        codes, styles = dict(BUILT_IN), []
        for tag, group in self._part(path, {"numFmts", "cellXfs"}):
            numbers = [int(each.get("numFmtId", 0)) for each in group]
            if tag == "cellXfs":
                styles = numbers
            else:
                codes.update(zip(numbers, (e.get("formatCode", "") for e in group), strict=True))
        readers = (reader_of(codes.get(number, ""), self.epoch) for number in styles)
        return {str(index): reader for index, reader in enumerate(readers)}

    def grids(self, wanted: str) -> list[Grid]:
        grids = []
        for sheet in self.sheets:
            kind, path = self.links.get(sheet.get("id", ""), ("", ""))
            if kind != "worksheet":
                continue
            is_wanted = sheet["name"].casefold() == wanted.casefold()
            is_hidden = sheet.get("state", "visible") != "visible" and not is_wanted
            grids.append(Grid(self.name, sheet["name"], is_hidden))
            if not is_hidden:
                self._fill(grids[-1], path)
        self._doubt_zeros()
        return grids

    def _doubt_zeros(self) -> None:
        """A script saves 0 for each formula, and asks that the workbook be calculated."""
        for grid, number, column in self.zeros if self.awaits_calculation else ():
            if not self.has_results:
                grid.put(number, column, UNCALCULATED)
            elif not grid.cautions:
                grid.cautions.append(
                    f"{grid.name}, cell {column_letters(column)}{number}: the formula was read as"
                    " its saved 0, but may never have been calculated; to be sure, open the"
                    " workbook in a spreadsheet program and save it"
                )

    def _fill(self, grid: Grid, path: str) -> None:
        number = 0
        for tag, element in elements(self.archive, path, {"row", "col", "mergeCell"}):
            is_hidden = element.get("hidden") in _YES
            if tag == "row":
                number = int(float(element.get("r", number + 1)))
                grid.add(number, self._cells(element, grid, number))
                if is_hidden:
                    grid.hidden_rows.append(range(number, number + 1))
            elif tag == "mergeCell":
                first, _, last = element.attrib["ref"].replace("$", "").partition(":")
                grid.merged.append(Area(*_place(first), *_place(last or first)))
            elif is_hidden:
                first_column, last_column = (int(element.attrib[end]) for end in ("min", "max"))
                grid.hidden_columns.append(range(first_column - 1, last_column))

    def _cells(self, row: Element, grid: Grid, number: int) -> list[Cell]:
        cells: list[Cell] = []
        space, column = row.tag.removesuffix("row"), -1
        value_tag, formula_tag, known = f"{space}v", f"{space}f", self.known
        for element in row:
            place = element.get("r")
            column = _column(place.rstrip("0123456789")) if place else column + 1
            if not (children := len(element)):
                continue
            kind, text = element.get("t", "n"), element.findtext(value_tag)
            if children > 1 or text is None:
                cell = self._value(element, kind, text)
            elif (cell := known.get(key := (text, kind, element.get("s")), "")) == "":
                cell = known[key] = self._value(element, kind, text)
            if (children > 1 or text is None) and element.find(formula_tag) is not None:
                if text is None or (not text and kind == "n"):
                    cell = UNCALCULATED if kind != "inlineStr" or not cell else cell
                elif text in ("0", "0.0"):
                    # A spreadsheet program never saves a zero with a decimal point.
                    self.awaits_calculation |= text != "0"
                    self.zeros.append((grid, number, column))
                elif text:
                    self.has_results = True
            if column == len(cells):
                cells.append(cell)
            else:
                cells += [""] * (column + 1 - len(cells))
                cells[column] = cell
        return cells

    def _value(self, element: Element, kind: str, text: str | None) -> Cell:
        if kind == "inlineStr":
            return "".join(_rich_text(each) for each in element if each.tag.endswith("is"))
        if not text:
            return ""
        if kind == "s":
            return self.strings[int(text)]
        if kind == "b":
            return str(text in _YES)
        if kind not in ("n", "d"):
            return _plain_text(text)
        reader = self.readers.get(element.get("s", "0"))
        if kind == "d":
            reader = reader or reader_of("ymd h:mm:ss" if "T" in text else "ymd", self.epoch)
            number = self._serial(text)
        else:
            number = int(text) if text.isdecimal() else float(text)
            if _FIRST_ROUNDED <= number < _LARGEST and not (
                isinstance(number, int) and number % 10
            ):
                # A spreadsheet keeps 15 digits of a number, so a longer name has lost its end.
                return re.sub(r"\.?0*E", "E", f"{number:.14E}")
        return reader(number) if reader else number

    def _serial(self, text: str) -> float:
        """Strict Open XML spells dates out."""
        if span := parse_span(text.strip("TZ"), lambda _: "."):
            return float(span[0] / SECONDS["days"])
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
        return (moment - self.epoch) / timedelta(days=1)


def _rich_text(element: Element) -> str:
    """The text of all its runs, without the aids to reading that Japanese has beside them."""
    runs = (run for run in element if not run.tag.endswith("rPh"))
    parts = (part for run in runs for part in run.iter() if tag_of(part.tag) == "t")
    return _plain_text("".join(part.text or "" for part in parts))


def _plain_text(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    return tidy(text.replace("\r\n", "\n"))


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column(letters)


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1
