"""A table under its header: its cells by the role of their column, and where each stands."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.headings import heading, key_of
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.table import (
    Cell,
    Row,
    Table,
    broken_cell,
    is_blank,
    is_broken,
    text_of,
    tidy,
)
from paretoshop.formats.tables.unit_columns import holds_units, unit_column_of
from paretoshop.formats.wording import listed, quoted, suggestion

_ROUNDED = re.compile(r"\d(?:[.,](\d+))?[Ee]\+(0[5-9]|[1-9]\d)")


@dataclass
class Columns:
    """A table with a header. `roles` gives the column that has each role."""

    table: Table
    header: Row
    roles: dict[str, int]
    chosen: set[str] = field(default_factory=set)
    """The roles that the user gave."""
    reserved: set[int] = field(default_factory=set)
    """The columns that are to have no role."""
    _texts: dict[int, list[str]] = field(default_factory=dict, repr=False)
    _distinct: dict[int, set[str]] = field(default_factory=dict, repr=False)
    _origins: dict[int, int] = field(default_factory=dict, repr=False)

    @cached_property
    def titles(self) -> list[str]:
        return list(map(text_of, self.header.cells))

    @cached_property
    def body(self) -> list[Row]:
        """The rows under the header, each as wide as it, without comments or repeated headers."""
        width, (top, titles) = len(self.titles), self.header
        rows = [row for row in self.table.rows if row.number > top and row.cells != titles]
        if any(str(cell).startswith("#") for cell in {row.cells[0] for row in rows}):
            rows = [row for row in rows if not _is_comment(row, width)]
        if {len(row.cells) for row in rows} == {width}:
            return rows
        if self.table.delimiter:
            self._check_widths(rows)
        return [
            row if len(row.cells) == width else Row(row.number, (row.cells + [""] * width)[:width])
            for row in rows
        ]

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    def cell(self, row: Row, role: str) -> Cell:
        return row.cells[self.roles[role]] if role in self.roles else ""

    def text(self, row: Row, role: str) -> str:
        cell = row.cells[self.roles[role]] if role in self.roles else ""
        return cell if isinstance(cell, str) else text_of(cell)

    def name(self, row: Row, column: int | str) -> str:
        """The text of a cell that names something, unless a spreadsheet has destroyed it."""
        text = self.text(row, column) if isinstance(column, str) else text_of(row.cells[column])
        if damage := damage_in(text):
            raise self.error(row, column, damage)
        return text

    def distinct(self, index: int) -> set[str]:
        """The texts in a column, without the empty one."""
        if index not in self._distinct:
            self._distinct[index] = set(self.texts(index)) - {""}
        return self._distinct[index]

    def texts(self, index: int) -> list[str]:
        """The text of each row in a column."""
        if index not in self._texts:
            cells: list[Any] = [row.cells[index] for row in self.body]
            is_text = set(map(type, cells)) == {str}
            self._texts[index] = cells if is_text else list(map(text_of, cells))
        return self._texts[index]

    def drop(self, numbers: Collection[int]) -> None:
        """Leave out the rows with these numbers."""
        self.body[:] = [row for row in self.body if row.number not in numbers]
        self._texts.clear()
        self._distinct.clear()

    def fill_in(self, row: Row, role: str, cell: Cell) -> None:
        """Fill in what a cell leaves to be understood."""
        row.cells[self.roles[role]] = cell
        self._texts.pop(self.roles[role], None)
        self._distinct.pop(self.roles[role], None)

    def derive(self, role: str, origin: int, cells: Iterable[Cell], title: str = "") -> None:
        """Add a column that was worked out from another, to which its errors point."""
        self.body[:] = [
            Row(row.number, [*row.cells, cell]) for row, cell in zip(self.body, cells, strict=True)
        ]
        self.roles[role] = len(self.titles)
        self._origins[len(self.titles)] = origin
        self.titles.append(title or role)

    def place(self, row: Row, column: int | str | None = None) -> str:
        """Where a row stands, or its cell in the column with this index or role."""
        index = self.roles.get(column) if isinstance(column, str) else column
        index = None if index is None else self._origins.get(index, index)
        title = self.titles[index] if index is not None and row is not self.header else ""
        return self.table.place(row, index) + (f" ({quoted(title)})" if title else "")

    def error(self, row: Row, column: int | str | None, message: str) -> InputError:
        return InputError(f"{self.place(row, column)}: {message}")

    def header_error(self, message: str) -> InputError:
        if self.table.counts == "record":
            return InputError(f"{self.table.name}: {message}")
        return self.error(self.header, None, message)

    def missing(self, what: str, remedy: str) -> InputError:
        found = listed([title for title in self.titles[: len(self.header.cells)] if title])
        return self.header_error(f"there is no {what} among {found}. {remedy}")

    def index_of(self, title: str) -> int:
        """The column with this header. Any column also answers to its place, as "column 3"."""
        if (index := self._finder.index_of(title)) is None:
            number = re.fullmatch(r"column([1-9]\d{0,5})", key_of(title))
            if number and int(number[1]) <= len(self.header.cells):
                return int(number[1]) - 1
            hint = suggestion(title, self.titles)
            raise self.missing(f"column {quoted(title)}{hint}", "Correct the option that names it")
        return index

    @cached_property
    def _finder(self) -> "Titles":
        return Titles(self.titles)

    def spare(self) -> list[int]:
        """The columns that have content, and neither a role nor the units of another."""
        used = {*self.roles.values(), *self.unit_columns}
        return [index for index in self._filled if index not in used]

    @cached_property
    def _filled(self) -> list[int]:
        indexes = range(len(self.header.cells))
        return [index for index in indexes if any(row.cells[index] != "" for row in self.body)]

    @cached_property
    def unit_columns(self) -> list[int]:
        used = {*self.roles.values(), *self.reserved}
        return [
            index
            for index in self._filled
            if index not in used
            and holds_units(self.titles[index], (row.cells[index] for row in self.body))
        ]

    def unit_column_of(self, index: int) -> int | None:
        """The column that gives the unit of this one's times in each row."""
        found = unit_column_of(index, self.titles, self.unit_columns) if self.unit_columns else None
        return self.roles.get("unit") if found is None and not self._states_unit(index) else found

    def _states_unit(self, index: int) -> bool:
        return index != self.roles.get("duration") and bool(heading(self.titles[index]).unit)

    def report(self, draft: Draft, *, used: Collection[int] = ()) -> None:
        """Say which columns were read as what, and which were ignored."""
        roles = sorted(self.roles, key=self.roles.__getitem__)
        titles = (
            self.titles[self._origins.get(self.roles[role], self.roles[role])] for role in roles
        )
        pairs = ", ".join(map("{} = {}".format, roles, map(quoted, titles)))
        draft.details.append(f"{self.table.place(self.header)}: {pairs or 'the header'}")
        if units := [self.titles[index] for index in self.unit_columns]:
            draft.details.append(f"{self.table.name}: units of time are in {listed(units)}")
        for caution in self.table.cautions:
            draft.warn(caution)
        unused = sorted(set(self.spare()).difference(used))
        ignored = [self.titles[index] or f"column {index + 1}" for index in unused]
        width = len(self.header.cells)
        rows = (row for row in self.table.rows if len(row.cells) > width)
        if any(row.number > self.header.number and not is_blank(row.cells[width:]) for row in rows):
            ignored.append("cells right of the header")
        if ignored:
            draft.warn(f"{self.table.name}: ignored columns: {listed(ignored)}")

    def _check_widths(self, rows: list[Row]) -> None:
        """Too many or too few cells shift a row's values into the wrong columns."""
        width = len(self.titles)
        with Problems() as problems:
            for row in rows:
                if len(row.cells) > width and not is_blank(row.cells[width:]):
                    message = (
                        f"the line has {len(row.cells)} cells, but the header has {width}; put"
                        f" quotes around a cell that contains {quoted(self.table.delimiter)}"
                    )
                    problems.add(self.error(row, None, message))
        if not self.table.ends_mid_line or len(rows) < 2:
            return
        if 1 < len(rows[-1].cells) < min(width, *map(_width, rows[:-1])):
            message = "the last line has fewer cells than all others, so the file may be cut off"
            raise self.error(rows[-1], None, f"{message}; complete the line")


def damage_in(text: str) -> str:
    """The cause and the remedy, if a spreadsheet has put this in the place of a name."""
    if is_broken(text):
        return broken_cell(text)
    if (number := _ROUNDED.fullmatch(text)) and len(number[1] or "") < int(number[2]):
        return (
            f"{quoted(text)} is a long number that a spreadsheet has rounded, so different ones"
            " may look alike; export the column again, as text"
        )
    return ""


def _width(row: Row) -> int:
    return len(row.cells)


def _is_comment(row: Row, width: int) -> bool:
    """A job may be named "#12", but then its row is a full one."""
    spaced = text_of(row.cells[0])[:2] in ("#", "# ", "##")
    return spaced and (len(row.cells) != width or is_blank(row.cells[1:]))


class Titles:
    """Finds a column by its header as a user types it."""

    def __init__(self, titles: list[str]) -> None:
        backwards = list(enumerate(titles))[::-1]
        self.spellings = [
            (spell, {spell(title): index for index, title in backwards})
            for spell in (tidy, key_of, lambda text: "".join(heading(text).words))
        ]

    def index_of(self, title: str) -> int | None:
        for spell, indexes in self.spellings:
            if spell(title) and spell(title) in indexes:
                return indexes[spell(title)]
        return None
