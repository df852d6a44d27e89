"""A table under its header, with its mapping: the role and the unit of each column."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from operator import itemgetter
from typing import Any

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import HEADER_ROWS, Row, Table, cells_of, is_blank
from paretoshop.formats.notation.cell import Cell, damage_in, text_of
from paretoshop.formats.notation.headings import Basis, basis_in, heading
from paretoshop.formats.problems import Problems, RowError
from paretoshop.formats.schema import IGNORE, KINDS, Holds
from paretoshop.formats.wording import listed, quoted

Column = int | str
"""By its index, or by its role."""

RULES = {
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy"),
    "run_time": ("piece", "lot"),
    "lists": ("split", "whole"),
    "rows": ("operations", "jobs", "alternatives", "in order"),
    "unlisted_machines": ("refuse", "add"),
    "form": ("rows", "matrix"),
    "setups_by": (),
    "grid": ("skills", "workers"),
    "unskilled_machines": ("allow", "refuse"),
    "windows": ("downtime", "holidays"),
}
"""What a mapping can say of a whole table, and the choices, if there is a list of them."""


@dataclass(eq=False)
class Columns:
    """`roles` has the first column of each role. `further` has the others, and those to ignore.

    A plant file states all this, or else it is guessed. The builder cannot tell which.
    """

    table: Table
    header: Row
    kind: str
    roles: dict[str, int] = field(default_factory=dict)
    further: dict[int, str] = field(default_factory=dict)
    units: dict[int, Basis] = field(default_factory=dict)
    unit_columns: dict[int, int] = field(default_factory=dict)
    """For a column of times, the one that has their unit in each row."""
    words: dict[str, dict[str, str]] = field(default_factory=dict)
    """By role, what each text means. An empty meaning says nothing."""
    rules: dict[str, str] = field(default_factory=dict)
    whole_names: list[str] = field(default_factory=list)
    """Cells that look like lists, and are none."""
    not_for: list[str] = field(default_factory=list)
    """The calendars, work centres, machines and workers that its rows for all leave out."""
    least_level: float = 0
    """Below it, a worker does not have a skill."""
    doubts: dict[Column, str] = field(default_factory=dict)
    """Why the guess about a column or a rule may be wrong."""
    unused: dict[int, str] = field(default_factory=dict)
    """The reason for each row, by its number, that is not planned."""
    is_stated: bool = False
    _texts: dict[int, list[str]] = field(default_factory=dict, repr=False)
    _distinct: dict[int, set[str]] = field(default_factory=dict, repr=False)
    _origins: dict[int, int | list[int]] = field(default_factory=dict, repr=False)
    """The file's column for each that has moved. Of several, a row's last cell says which."""

    @cached_property
    def titles(self) -> list[str]:
        return list(map(text_of, self.header.cells))

    @cached_property
    def body(self) -> list[Row]:
        """The rows under the header, each as wide as it, without comments or repeated headers."""
        width, (top, titles) = len(self.titles), self.header
        rows = self.table.rows[bisect_right(self.table.rows, top, key=itemgetter(0)) :]
        firsts = set(map(itemgetter(0), map(cells_of, rows)))
        if firsts.intersection(titles[:1]):
            rows = [row for row in rows if row.cells != titles]
        if any(str(cell).startswith("#") for cell in firsts):
            rows = [row for row in rows if not _is_comment(row, width)]
        if set(map(len, map(cells_of, rows))) == {width}:
            return rows
        if self.table.delimiter:
            self._check_widths(rows)
        return [
            row if len(row.cells) == width else Row(row.number, (row.cells + [""] * width)[:width])
            for row in rows
        ]

    def names(self) -> list[str]:
        """As a user names the file's columns: one with no header of its own is "column 3"."""
        titles = list(enumerate(map(text_of, self.header.cells)))
        first = {title: index for index, title in reversed(titles) if title}
        return [title if first.get(title) == n else f"column {n + 1}" for n, title in titles]

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    def index(self, column: Column) -> int:
        return self.roles[column] if isinstance(column, str) else column

    def indexes(self, *roles: str) -> list[int]:
        """All the columns of these roles."""
        first = [self.roles[role] for role in roles if role in self.roles]
        return first + [index for index, role in self.further.items() if role in roles]

    def holding(self, *contents: Holds) -> list[int]:
        roles = KINDS[self.kind].roles.items()
        return self.indexes(*(name for name, role in roles if role.holds in contents))

    def roles_of(self, index: int) -> list[str]:
        own = [role for role, at in self.roles.items() if at == index]
        return own or ([self.further[index]] if index in self.further else [])

    def add(self, role: str, index: int) -> None:
        if role == IGNORE or self.roles.setdefault(role, index) != index:
            self.further[index] = role

    def unit(self, column: Column) -> Basis:
        """As the mapping says, or else as the header does."""
        index = self.index(column)
        return self.units.get(index) or heading(self.titles[index]).basis

    def measure(self, role: str, in_header: Callable[[str], str]) -> str:
        """The unit of a load or a price: as the mapping says, or else as the header does."""
        index = self.roles[role]
        return self.units[index].unit if index in self.units else in_header(self.titles[index])

    def cell(self, row: Row, role: str) -> Cell:
        return row.cells[self.roles[role]] if role in self.roles else ""

    def text(self, row: Row, role: str) -> str:
        cell = row.cells[self.roles[role]] if role in self.roles else ""
        return cell if isinstance(cell, str) else text_of(cell)

    def name(self, row: Row, column: Column) -> str:
        """The text of a cell that names something, unless a spreadsheet has destroyed it."""
        text = self.text(row, column) if isinstance(column, str) else text_of(row.cells[column])
        if damage := damage_in(text):
            raise self.error(row, column, damage)
        return text

    def title(self, column: Column) -> str:
        """In quotes, for a message."""
        return quoted(self.titles[self.index(column)])

    def cells(self, column: Column) -> list[Cell]:
        return list(map(itemgetter(self.index(column)), map(cells_of, self.body)))

    def texts(self, column: Column) -> list[str]:
        """The text of each row in a column."""
        if (index := self.index(column)) not in self._texts:
            cells: list[Any] = self.cells(index)
            types = {str} if self.table.delimiter and not self._origins else set(map(type, cells))
            spell: Callable[[Any], str] = str if types <= {str, int} else text_of
            self._texts[index] = cells if types == {str} else list(map(spell, cells))
        return self._texts[index]

    def distinct(self, column: Column) -> set[str]:
        """The texts in a column, without the empty one."""
        if (index := self.index(column)) not in self._distinct:
            self._distinct[index] = set(self.texts(index)) - {""}
        return self._distinct[index]

    def texts_of(self, *roles: str) -> set[str]:
        """Those in all the columns of these roles."""
        return set[str]().union(*map(self.distinct, self.indexes(*roles)))

    def jobs(self) -> list[str]:
        """Each row's job."""
        return self.filled_down("job")

    def filled_down(self, column: Column) -> list[str]:
        """The texts of a column, in which a blank repeats the one above."""
        texts, last = self.texts(column), ""
        return [last := text or last for text in texts] if "" in texts else texts

    def is_steady(self, column: Column) -> bool:
        """Whether each job has one value in the column, if it has any."""
        return determines(self.jobs(), self.texts(column))

    @cached_property
    def filled(self) -> list[int]:
        indexes = range(len(self.header.cells))
        return [index for index in indexes if any(row.cells[index] != "" for row in self.body)]

    def labels(self, shown: Collection[str] = ()) -> list[int]:
        """The columns that have content and no role, or only one of those that are `shown`."""
        used = {*self.roles.values(), *self.further} - set(self.indexes(*shown))
        return [index for index in self.filled if index not in used]

    @cached_property
    def shown(self) -> list[int]:
        """The columns that become labels."""
        return self.labels(KINDS[self.kind].labels or ())

    def drop(self, rows: Iterable[Row], reason: str) -> None:
        if numbers := {row.number: reason for row in rows}:
            self.unused.update(numbers)
            self.set_body([row for row in self.body if row.number not in numbers])

    def set_body(self, rows: list[Row]) -> None:
        self.body, self._texts, self._distinct = rows, {}, {}

    def derive(self, role: str, origin: int, cells: Iterable[Cell]) -> None:
        """Add a column that was worked out from another, to which its errors point."""
        pairs = zip(self.body, cells, strict=True)
        self.set_body([Row(row.number, [*row.cells, cell]) for row, cell in pairs])
        self.append(role, origin)

    def append(self, role: str, origin: int | list[int]) -> None:
        self.roles[role], self._origins[len(self.titles)] = len(self.titles), origin
        self.titles.append(role)

    def without(self, gone: Collection[int]) -> "Columns":
        """The mapping of the other columns, moved together. Its rows are yet to be set."""
        kept = (index for index in range(len(self.titles)) if index not in gone)
        moved, rest = {old: new for new, old in enumerate(kept)}, copy(self)
        rest.titles, rest.rules = [self.titles[old] for old in moved], dict(self.rules)
        rest.filled = [moved[old] for old in self.filled if old in moved]
        rest.roles = {role: moved[old] for role, old in self.roles.items() if old in moved}
        rest.further = {moved[old]: role for old, role in self.further.items() if old in moved}
        rest.units = {moved[old]: unit for old, unit in self.units.items() if old in moved}
        rest.unit_columns = {moved[a]: moved[b] for a, b in self.unit_columns.items() if a in moved}
        rest._origins = {new: self._origins.get(old, old) for old, new in moved.items()}
        return rest

    def origin(self, index: int, row: Row | None = None) -> int:
        """The file's column that a cell came from."""
        origin = self._origins.get(index, index)
        if isinstance(origin, int):
            return origin
        return origin[int(text_of(row.cells[-1])) if row else 0]

    def place(self, row: Row, column: Column | None = None) -> str:
        """Where a row stands, or its cell in a column."""
        index = self.roles.get(column) if isinstance(column, str) else column
        if index is None:
            return self.table.place(row)
        index = self.origin(index, row)
        title = text_of(self.header.cells[index]) if row is not self.header else ""
        return self.table.place(row, index) + (f" ({quoted(title)})" if title else "")

    def error(self, row: Row, column: Column | None, message: str) -> InputError:
        return RowError(self.place(row, column), message, self.table.name)

    def header_error(self, message: str) -> InputError:
        place = self.table.name if self.table.counts == "record" else self.table.place(self.header)
        return InputError(f"{place}: {message}")

    def missing(self, what: str, remedy: str) -> InputError:
        found = listed([title for title in self.titles[: len(self.header.cells)] if title])
        return self.header_error(f"there is no {what} among {found}. {remedy}")

    def lacking(self) -> list[str]:
        """A role for each of the table's needs that no column meets."""
        return [need[0] for need in KINDS[self.kind].needs if not self.indexes(*need)]

    def check_needs(self, more: str = "") -> None:
        if roles := self.lacking():
            scope = "" if self.kind == "operations" else f"{self.kind}."
            flags = " ".join(f"--column {scope}{role}=NAME" for role in roles)
            what = " and no ".join(f"{role.replace('_', ' ')} column" for role in roles)
            raise self.missing(what, KINDS[self.kind].form.format(flags=flags) + more)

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
        widths = [len(row.cells) for row in rows]
        if self.table.ends_mid_line and len(rows) > 1 and 1 < widths[-1] < min(width, *widths[:-1]):
            message = "the last line has fewer cells than all others, so the file may be cut off"
            raise self.error(rows[-1], None, f"{message}; complete the line")


def determines(keys: Iterable[object], values: Iterable[str]) -> bool:
    """Whether rows with one key have one value, if they have any."""
    given = [key for key, value in set(zip(keys, values, strict=True)) if value]
    return len(given) == len(set(given))


def header_rows(table: Table) -> list[Row]:
    """The rows that may be the header."""
    if not table.rows:
        raise InputError(f"{table.name}: the table is empty; check that it was saved")
    return table.rows[: 1 if table.counts == "record" else HEADER_ROWS]


def first_full_row(table: Table) -> Row:
    """The first that is more than half as full as any, and so no title."""
    counts = [(len(row.cells) - row.cells.count(""), row) for row in header_rows(table)]
    most = max(count for count, _ in counts)
    return next(row for count, row in counts if 2 * count > most)


def with_row_below(header: Row, table: Table) -> Row:
    """The header, joined with the row below if that has only units or dashes, or is part of it."""
    below = next((row for row in table.rows if row.number > header.number), None)
    if below is None or table.counts == "record":
        return header
    merged = {index for index in range(len(below.cells)) if (below.number, index) in table.merged}
    texts = enumerate(map(text_of, below.cells))
    own = {index: text for index, text in texts if text.strip("-[]()") and index not in merged}
    units = {index: text.strip("()[].") for index, text in own.items() if index and basis_in(text)}
    if len(units) < len(own) and not merged:
        return header
    titles = zip_longest(header.cells, range(len(below.cells)) if merged else (), fillvalue="")
    cells: list[Cell] = [
        f"{title} ({units[index]})" if index in units else own.get(index, title)
        for index, (title, _) in enumerate(titles)
    ]
    return Row(below.number, cells)


def _is_comment(row: Row, width: int) -> bool:
    """A job may be named "#12", but then its row is a full one."""
    spaced = text_of(row.cells[0])[:2] in ("#", "# ", "##")
    return spaced and (len(row.cells) != width or is_blank(row.cells[1:]))
