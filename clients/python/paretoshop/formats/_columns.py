"""Finding a table's header, and what each of its columns is for."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from paretoshop.errors import InputError
from paretoshop.formats._draft import Draft
from paretoshop.formats._table import HEADER_ROWS, Cell, Row, Table, is_blank, text_of, tidy
from paretoshop.formats._vocabulary import UNITS, Vocabulary, heading, key_of
from paretoshop.formats._wording import listed, quoted, suggestion

_NAME_ROLES = ("job", "step", "operation", "machine", "family")


@dataclass
class Columns:
    """A table with a header. `roles` gives the column that has each role."""

    table: Table
    header: Row
    roles: dict[str, int]

    @cached_property
    def titles(self) -> list[str]:
        return list(map(text_of, self.header.cells))

    @cached_property
    def body(self) -> list[Row]:
        """The rows under the header, each as wide as it, without comments or repeated headers."""
        width = len(self.titles)
        rows = [
            row
            for row in self.table.rows
            if row.number > self.header.number
            and row.cells != self.header.cells
            and not (text_of(row.cells[0]).startswith("#") and _is_comment(row, width))
        ]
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
        return text_of(self.cell(row, role))

    def place(self, row: Row, column: int | str | None = None) -> str:
        """Where a row stands, or its cell in the column with this index or role."""
        index = self.roles.get(column) if isinstance(column, str) else column
        title = self.titles[index] if index is not None and row is not self.header else ""
        return self.table.place(row, index) + (f" ({quoted(title)})" if title else "")

    def error(self, row: Row, column: int | str | None, message: str) -> InputError:
        return InputError(f"{self.place(row, column)}: {message}")

    def header_error(self, message: str) -> InputError:
        if self.table.counts == "record":
            return InputError(f"{self.table.name}: {message}")
        return self.error(self.header, None, message)

    def missing(self, what: str, remedy: str) -> InputError:
        found = listed([title for title in self.titles if title])
        return self.header_error(f"there is no {what} among {found}. {remedy}")

    def index_of(self, title: str) -> int:
        if (index := _index_of(title, self.titles)) is None:
            hint = suggestion(title, self.titles)
            raise self.missing(f"column {quoted(title)}{hint}", "Correct the option that names it")
        return index

    def spare(self) -> list[int]:
        """The columns that have content and no role."""
        free = sorted(set(range(len(self.titles))) - set(self.roles.values()))
        return [index for index in free if any(row.cells[index] != "" for row in self.body)]

    def report(self, draft: Draft, *, used: Collection[int] = ()) -> None:
        """Say which columns were read as what, and which were ignored."""
        roles = sorted(self.roles, key=self.roles.__getitem__)
        pairs = ", ".join(f"{role} = {quoted(self.titles[self.roles[role]])}" for role in roles)
        draft.details.append(f"{self.table.place(self.header)}: {pairs or 'the header'}")
        ignored = [self.titles[i] or f"column {i + 1}" for i in self.spare() if i not in used]
        rows = (row for row in self.table.rows if row.number > self.header.number)
        if any(not is_blank(row.cells[len(self.titles) :]) for row in rows):
            ignored.append("cells right of the header")
        if ignored:
            draft.warn(f"{self.table.name}: ignored columns: {listed(ignored)}")

    def _check_widths(self, rows: list[Row]) -> None:
        """Too many or too few cells shift a row's values into the wrong columns."""
        width = len(self.titles)
        for row in rows:
            if not is_blank(row.cells[width:]):
                raise self.error(
                    row,
                    None,
                    f"the line has {len(row.cells)} cells, but the header has {width}; put quotes"
                    f" around a cell that contains {quoted(self.table.delimiter)}",
                )
        if not self.table.ends_mid_line or len(rows) < 2:
            return
        if 1 < len(rows[-1].cells) < min(width, *map(_width, rows[:-1])):
            message = "the last line has fewer cells than all others, so the file may be cut off"
            raise self.error(rows[-1], None, f"{message}; complete the line")


def _width(row: Row) -> int:
    return len(row.cells)


def _is_comment(row: Row, width: int) -> bool:
    """A job may be named "#12", but then its row is a full one."""
    spaced = text_of(row.cells[0])[1:2] in ("", " ", "#")
    return spaced and (len(row.cells) != width or is_blank(row.cells[1:]))


def find_columns(
    table: Table,
    vocabulary: Vocabulary,
    chosen: Mapping[str, str] | None = None,
    reserved: Iterable[str] = (),
) -> Columns:
    """The header is the first row that names the most roles.

    `chosen` gives roles to titles, whatever they are. `reserved` titles get no role.
    """
    if not table.rows:
        raise InputError(f"{table.name}: the table is empty; check that it was saved")
    chosen = chosen or {}
    header = max(_header_rows(table), key=lambda row: _score(row, vocabulary, chosen))
    columns = Columns(table, _with_units(header, table), {})
    columns.roles.update({role: columns.index_of(title) for role, title in chosen.items()})
    taken = {*columns.roles.values(), *map(columns.index_of, reserved)}
    for role in vocabulary:
        ranked = [c for c in candidates(columns.titles, vocabulary, role) if c[1] not in taken]
        if role in chosen or not ranked:
            continue
        if len(ranked) > 1 and ranked[0][0] == ranked[1][0]:
            first, second = (quoted(columns.titles[index]) for _, index in ranked[:2])
            raise columns.header_error(
                f"both {first} and {second} could be the {role} column; rename one, or choose with"
                f" --column {role}=NAME"
            )
        columns.roles[role] = ranked[0][1]
        taken.add(ranked[0][1])
    return columns


def _with_units(header: Row, table: Table) -> Row:
    """The header, joined with the row below it if that has nothing but units or dashes."""
    below = next((row for row in table.rows if row.number > header.number), None)
    if below is None or table.counts == "record":
        return header
    texts = enumerate(map(text_of, below.cells))
    units = {index: text for index, text in texts if text.strip("-[]()")}
    if not all(unit.strip("()[].").lower() in UNITS and i > 0 for i, unit in units.items()):
        return header
    cells: list[Cell] = [
        f"{title} ({units[index].strip('()[].')})" if index in units else title
        for index, title in enumerate(header.cells)
    ]
    return Row(below.number, cells)


def roles_in(table: Table, vocabulary: Vocabulary, chosen: Mapping[str, str]) -> set[str]:
    """The roles that the table's likeliest header names."""
    return max((_named_roles(row, vocabulary, chosen) for row in _header_rows(table)), key=len)


def candidates(
    titles: list[str], vocabulary: Vocabulary, role: str
) -> list[tuple[tuple[int, int], int]]:
    """The rank and index of each title that could have this role, best first."""
    names, found = vocabulary[role], []
    for index, title in enumerate(titles):
        # "Machine hours" is not the machine in hours.
        spellings = heading(title).keys[: 1 if role in _NAME_ROLES else None]
        if ranks := [names[key] for key in spellings if key in names]:
            found.append((min(ranks), index))
    return sorted(found)


def _header_rows(table: Table) -> list[Row]:
    return table.rows[: 1 if table.counts == "record" else HEADER_ROWS]


def _score(row: Row, vocabulary: Vocabulary, chosen: Mapping[str, str]) -> tuple[int, bool]:
    return len(_named_roles(row, vocabulary, chosen)), len(row.cells) - row.cells.count("") > 1


def _named_roles(row: Row, vocabulary: Vocabulary, chosen: Mapping[str, str]) -> set[str]:
    titles = [cell for cell in row.cells if isinstance(cell, str) and cell]
    named = {role for role, title in chosen.items() if _index_of(title, titles) is not None}
    return named | {role for role in vocabulary if candidates(titles, vocabulary, role)}


def _index_of(title: str, titles: list[str]) -> int | None:
    for spell in (tidy, key_of, lambda text: "".join(heading(text).words)):
        spelled = list(map(spell, titles))
        if spell(title) and spell(title) in spelled:
            return spelled.index(spell(title))
    return None
