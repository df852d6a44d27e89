"""The mapping that a plant file states for a table. Nothing is guessed."""

from collections.abc import Mapping

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row, Table
from paretoshop.formats.draft import Draft
from paretoshop.formats.guessing.headers import roles_in
from paretoshop.formats.guessing.side_tables import is_list_of_setups
from paretoshop.formats.mapping.columns import (
    RULES,
    Columns,
    first_full_row,
    header_rows,
    with_row_below,
)
from paretoshop.formats.mapping.shapes import data_columns, drop_totals
from paretoshop.formats.notation.cell import text_of
from paretoshop.formats.notation.headings import (
    CALENDAR_WEEKS,
    PERCENT,
    SHARE,
    WHOLE_DAYS,
    WORKING_DAYS,
    Basis,
    basis_in,
)
from paretoshop.formats.notation.measures import MEASURES, PERIODS
from paretoshop.formats.plant_file.document import ColumnEntry, TableEntry
from paretoshop.formats.problems import Problems
from paretoshop.formats.reports import STATES
from paretoshop.formats.schema import (
    DELAYS,
    IGNORE,
    KINDS,
    LABEL,
    RESOURCE_TYPES,
    SETUP_BY,
    WORKER_ROLES,
    Holds,
)
from paretoshop.formats.wording import listed, one_line, quoted, suggestion
from paretoshop.formats.words import known, words_of

_MEANINGS = {
    "status": tuple(STATES),
    "resource_type": RESOURCE_TYPES,
    "role": WORKER_ROLES,
    "setup_by": SETUP_BY,
}
_RUN_TIMES = ("duration", "machine_column", "labour_time", "alternative_time")
_OTHER_UNITS = {
    Holds.MOMENT: (WHOLE_DAYS, CALENDAR_WEEKS),
    Holds.SHARE: (PERCENT, SHARE),
    Holds.LOAD: MEASURES,
    Holds.RATE: tuple(PERIODS),
    Holds.PRICE: ("per piece", "per 100 pieces", "per lot"),
}


def headed_as_stated(table: Table, entry: TableEntry) -> Columns:
    """The header is the first row that has the most of the stated ones."""
    rules = {rule: value for rule in RULES if (value := getattr(entry, rule))}
    wanted = {*entry.columns, *KINDS[entry.kind].roles}
    rows = (with_row_below(row, table) for row in header_rows(table))
    header = max(rows, key=lambda row: len(wanted.intersection(map(text_of, row.cells))))
    header = with_row_below(first_full_row(table), table) if entry.kind == "skills" else header
    header = Row(0, []) if entry.form == "matrix" else header
    columns = Columns(table, header, entry.kind, rules=rules, is_stated=True)
    columns.whole_names, columns.not_for = entry.whole_names, entry.not_for
    columns.least_level = entry.least_level
    return columns


def state_mapping(columns: Columns, entry: TableEntry, place: str, draft: Draft) -> None:
    """`place` is that of the entry."""
    table = columns.table
    if entry.form == "matrix":
        if is_list_of_setups(roles_in(table, columns.kind, {})):
            raise InputError(f"{table.name}: this has a row for each pair, but {place} is a matrix")
        return
    indexes = {name: index for index, name in enumerate(columns.names())}
    if len(entry.columns) > 1 and indexes.keys().isdisjoint(entry.columns):
        cause = f"this has none of the columns of {place}"
        raise InputError(f"{table.name}: {cause}; check the export, and the delimiter or sheet")
    with Problems() as problems:
        for header, column in entry.columns.items():
            said = column if isinstance(column, ColumnEntry) else ColumnEntry(column)
            own = f"{place}, column {quoted(header)}"
            if header in indexes:
                with problems.noted():
                    _state_roles(columns, indexes[header], said, own)
                    _state_unit(columns, indexes[header], said, indexes, own)
                if said.unused and columns.distinct(indexes[header]):
                    cause = f"{table.name}: {quoted(header)} does not change the plan"
                    draft.warn(f"{cause}: {one_line(said.unused)}")
        others = _unlisted(columns, entry, indexes, draft)
        for header in (header for header in entry.columns if header not in indexes):
            cause = f"there is no column {quoted(header)}{suggestion(header, others)}"
            remedy = "correct the export, or the plant file"
            problems.add(columns.header_error(f"{cause}, which {place} has; {remedy}"))
        if others and entry.other_columns == "refuse":
            cause = f"{place} does not have the columns {listed(others)}"
            remedy = 'add each with its role, or "label" or "ignore"'
            problems.add(columns.header_error(f"{cause}; {remedy}"))
        for name in others if entry.other_columns == IGNORE else ():
            columns.add(IGNORE, indexes[name])
    _state_words(columns, entry, place)
    _complete_units(columns, place)
    drop_totals(columns, draft)


def _state_roles(columns: Columns, index: int, said: ColumnEntry, place: str) -> None:
    roles = KINDS[columns.kind].roles
    for role in [said.role] if isinstance(said.role, str) else said.role:
        if role not in (*roles, LABEL, IGNORE):
            cause = f"{quoted(role)} is not a role of {columns.kind}{suggestion(role, roles)}"
            raise InputError(f"{place}: {cause}; see docs/plant-file.md")
        if role in columns and not roles[role].is_repeatable:
            raise InputError(f"{place}: {columns.title(role)} is the {role} already; keep one")
        if role != LABEL:
            columns.add(role, index)


def _state_unit(
    columns: Columns, index: int, said: ColumnEntry, indexes: Mapping[str, int], place: str
) -> None:
    holds = next((each for each in Holds if index in columns.holding(each)), Holds.NAME)
    is_run = index in columns.indexes(*_RUN_TIMES, "rate")
    others = (WORKING_DAYS,) if index in columns.indexes(*DELAYS) else _OTHER_UNITS.get(holds, ())
    if holds is Holds.PRICE and (basis := basis_in(said.unit)) and not basis.unit:
        columns.units[index] = basis
    elif said.unit in others:
        columns.units[index] = Basis(said.unit)
    elif said.unit:
        basis = basis_in(said.unit) if holds in (Holds.TIME, Holds.MOMENT) else None
        if not basis or (basis.counts_pieces and not is_run):
            examples = (
                ["minutes"] * (holds is Holds.TIME) + ["hours per piece"] * is_run + [*others]
            )
            remedy = f"use one such as {listed(examples)}" if examples else "leave it out"
            raise InputError(f"{place}: {quoted(said.unit)} is no unit for it; {remedy}")
        # In "Mill (S)", the S is no unit.
        of_header = "" if index in columns.indexes("machine_column") else columns.unit(index).unit
        columns.units[index] = basis._replace(unit=basis.unit or of_header)
    if said.unit_column:
        if said.unit_column not in indexes or holds is not Holds.TIME:
            raise InputError(f"{place}: unit_column must be a header, and is only for times")
        columns.unit_columns[index] = indexes[said.unit_column]


def _unlisted(
    columns: Columns, entry: TableEntry, indexes: Mapping[str, int], draft: Draft
) -> list[str]:
    """A header that is the very name of a role needs no entry, and nor does one that is data."""
    roles = KINDS[columns.kind].roles
    free = {name: index for name, index in indexes.items() if name not in entry.columns}
    for name in [name for name in free if name in roles and name not in columns]:
        columns.add(name, free.pop(name))
    for name in [name for name, index in free.items() if index in columns.unit_columns.values()]:
        columns.further[free.pop(name)] = "unit"
    data = data_columns(columns, draft)
    used = (at for at in free.values() if columns.titles[at] or at in columns.filled)
    names = columns.names()
    return [names[index] for index in used if index not in data]


def _state_words(columns: Columns, entry: TableEntry, place: str) -> None:
    for role, words in entry.words.items():
        is_there = role in columns or (role == "level" and "grid" in columns.rules)
        is_tick = is_there and KINDS[columns.kind].roles[role].holds is Holds.TICK
        meanings = ("yes", "no") if is_tick else _MEANINGS.get(role, ())
        if not (is_there and meanings):
            raise InputError(f"{place}: it has no column of the role {quoted(role)} with words")
        for text in (text for text, meaning in words.items() if meaning not in meanings):
            raise InputError(f"{place}: {quoted(text)} must mean one of {listed(meanings)}")
        columns.words[role] = words


def _complete_units(columns: Columns, place: str) -> None:
    """Where the header does not say, and a mistake would rescale work in silence, the file must."""

    def lacking(index: int, remedy: str) -> InputError:
        return InputError(f"{place}, column {columns.title(index)}: give it {remedy}")

    if len(units := columns.indexes("unit")) == 1 and not columns.unit_columns:
        times = (index for index in columns.holding(Holds.TIME) if not columns.unit(index).unit)
        columns.unit_columns |= dict.fromkeys(times, units[0])
    for index in (index for index in columns.holding(Holds.SHARE) if index not in columns.units):
        title = columns.titles[index]
        if "%" not in title and known("percent").isdisjoint(words_of(title)):
            raise lacking(index, 'unit = "%" or unit = "share"')
        columns.units[index] = Basis(PERCENT)
    for index in columns.indexes("lead_time"):
        if not columns.unit(index).unit and index not in columns.unit_columns:
            raise lacking(index, 'a unit, such as "days"')


def check_bases(columns: Columns, place: str) -> None:
    """In a plant with quantities, a run time must say whether they multiply it."""
    if "run_time" in columns.rules or "lot_size" in columns:
        return
    for index in columns.indexes(*_RUN_TIMES):
        basis = columns.unit(index)
        if "base_quantity" in columns and not (basis.counts_pieces or basis.is_lot):
            columns.units[index] = basis._replace(pieces=1)
        elif not (basis.counts_pieces or basis.is_lot):
            raise InputError(
                f"{place}, column {columns.title(index)}: say whether the quantity multiplies it,"
                ' with a unit such as "minutes per piece" or "minutes per lot"'
            )
