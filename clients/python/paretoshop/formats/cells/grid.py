"""One sheet of a workbook of any format, and the table that a person sees in it."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from paretoshop.formats.cells.table import Row, Table, check_table_size, column_letters, is_blank
from paretoshop.formats.notation.cell import Cell
from paretoshop.formats.notation.dates import as_moment
from paretoshop.formats.notation.numbers import is_quantity
from paretoshop.formats.wording import quoted

_MOST_NAMED = 8


class Area(NamedTuple):
    """Merged cells. Rows count from 1 and columns from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    file: str
    title: str
    is_hidden: bool = False
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    _size: int = 0

    @property
    def name(self) -> str:
        return f"{self.file}, sheet {quoted(self.title)}"

    def add(self, number: int, cells: list[Cell]) -> None:
        self._grow(len(cells))
        if not is_blank(cells):
            self.rows[number] = cells

    def put(self, number: int, column: int, cell: Cell) -> None:
        cells = self.rows.setdefault(number, [])
        self._grow(max(1, column + 1 - len(cells)))
        cells += [""] * (column + 1 - len(cells))
        cells[column] = cell

    def give_midnight(self, number: int, column: int) -> None:
        """A date whose cell shows a time of day is that moment, and not its whole day."""
        cells = self.rows.get(number, [])
        if column < len(cells) and isinstance(day := cells[column], date):
            cells[column] = as_moment(day)

    def _grow(self, cells: int) -> None:
        self._size += cells
        check_table_size(self.name, len(self.rows), self._size)

    def table(self) -> Table:
        numbers = sorted(self.rows)
        table = Table(self.name, [Row(n, self.rows[n]) for n in numbers], "row", title=self.title)
        if self.merged or self.hidden_columns:
            used = {i for cells in self.rows.values() for i, cell in enumerate(cells) if cell != ""}
            for area in self.merged:
                table.merged.update(self._spread(area, numbers, used))
            hidden = [i for i in sorted(used) if any(i in span for span in self.hidden_columns)]
            self._caution_of("columns", list(map(column_letters, hidden)))
        rows = (_within(numbers, span.start, span.stop - 1) for span in self.hidden_rows)
        self._caution_of("rows", [str(number) for each in rows for number in each])
        table.cautions = self.cautions
        return table

    def _spread(self, area: Area, numbers: list[int], used: set[int]) -> list[tuple[int, int]]:
        """A merged cell holds for each row beside it, and a number for each column under it.

        Text across columns is a title or a heading, and so is whatever starts at the left edge.
        """
        first = self.rows.get(area.top, [])
        if area.left >= len(first) or (cell := first[area.left]) == "":
            return []
        columns = [area.left]
        if is_quantity(cell) and area.left > min(used):
            columns = [column for column in used if area.left <= column <= area.right]
        places = [(n, c) for n in _within(numbers, area.top, area.bottom) for c in columns]
        places.remove((area.top, area.left))
        for number, column in places:
            self.put(number, column, cell)
        return places

    def _caution_of(self, what: str, names: list[str]) -> None:
        if names:
            more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
            self.cautions.append(
                f"{self.name}: hidden {what} were read like the others:"
                f" {', '.join(names[:_MOST_NAMED])}{more}. Delete any that are not to count"
            )


def _within(numbers: list[int], first: int, last: int) -> list[int]:
    return numbers[bisect_left(numbers, first) : bisect_right(numbers, last)]
