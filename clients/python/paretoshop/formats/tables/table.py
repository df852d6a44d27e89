"""Rows of cells, from wherever they came, that can say where each cell stands."""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import Literal, NamedTuple

from paretoshop.errors import InputError
from paretoshop.shop.ticks import plain

MAX_ROWS = 2_100_000
MAX_CELLS = 30_000_000
HEADER_ROWS = 50
"""A header is looked for in this many rows, not counting empty ones."""

Cell = str | float | date | time | timedelta
"""An empty cell is the empty string."""

UNCALCULATED = "=(a formula with no saved value)"

_ERROR_VALUE = re.compile(
    r"#(N/A|NV|N/D|N/B|Н/Д|GETTING_DATA|NAME\?|NOM\?|NOME\?|NAAM\?|¿NOMBRE\?|ИМЯ\?|#{2,}"  # noqa: RUF001
    r"|¡?[^\W\d_]{3,12}(/0)?!)|Err:5\d\d"
)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")


class ShownNumber(float):
    """A number that a workbook shows in its own way, such as 1.10 or 007. As a name it is that."""

    shown: str


class Row(NamedTuple):
    number: int
    cells: list[Cell]


@dataclass
class Table:
    """The rows that are not empty. `title` is a sheet's name, and `delimiter` a text file's.

    `merged` has the (row number, column) of each cell that repeats the one it is merged with.
    `cautions` are warnings for whoever uses the table.
    """

    name: str
    rows: list[Row]
    counts: Literal["line", "row", "record"]
    title: str = ""
    delimiter: str = ""
    ends_mid_line: bool = False
    merged: set[tuple[int, int]] = field(default_factory=set)
    cautions: list[str] = field(default_factory=list)

    def place(self, row: Row, column: int | None = None) -> str:
        if column is None:
            return f"{self.name}, {self.counts} {row.number}"
        if self.counts == "row":
            return f"{self.name}, cell {column_letters(column)}{row.number}"
        return f"{self.name}, {self.counts} {row.number}, column {column + 1}"


def check_table_size(name: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(
            f"{name}: the table is over the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells;"
            " remove what is not the shop, or split it"
        )


def column_letters(column: int) -> str:
    rest, letter = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + letter)


def tidy(text: str) -> str:
    """Text in which what looks the same is the same."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ")
    # A carriage return, as a workbook spells it and as some programs then pass it on.
    return text.replace("_x000D_", "").strip()


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, ShownNumber):
        return cell.shown
    return str(plain(cell) if isinstance(cell, float) else cell)


def is_broken(text: str) -> bool:
    """Whether a spreadsheet put this in place of a value, as #N/A."""
    return text == UNCALCULATED or _ERROR_VALUE.fullmatch(text) is not None


def broken_cell(text: str) -> str:
    """The cause and the remedy, for a cell that is broken."""
    if text == UNCALCULATED:
        return (
            "the formula has no value, as it was never calculated; open the workbook in a"
            " spreadsheet program, let it calculate, and save it"
        )
    return f"the cell holds the error {text}, which is not a name or a value; mend its formula"


def is_blank(cells: list[Cell]) -> bool:
    return cells.count("") == len(cells)
