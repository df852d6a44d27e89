"""Rows of cells, from wherever they came, that can say where each cell stands."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from operator import itemgetter
from typing import Literal, NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats.notation.cell import Cell

MAX_ROWS = 2_100_000
MAX_CELLS = 30_000_000
HEADER_ROWS = 50
"""A header is looked for in this many rows, not counting empty ones."""


class Row(NamedTuple):
    number: int
    cells: list[Cell]


# Twice as fast as calling the class.
new_row = partial(tuple.__new__, Row)
cells_of: Callable[[Row], list[Cell]] = itemgetter(1)


@dataclass
class Table:
    """The rows that are not empty. `title` is a sheet's name, and `delimiter` a text file's.

    Its `encoding` is given only if the content does not show it.
    `merged` has the (row number, column) of each cell that repeats the one it is merged with.
    `cautions` are warnings for whoever uses the table.
    """

    name: str
    rows: list[Row]
    counts: Literal["line", "row", "record"]
    title: str = ""
    delimiter: str = ""
    encoding: str = ""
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


def is_blank(cells: list[Cell]) -> bool:
    return cells.count("") == len(cells)
