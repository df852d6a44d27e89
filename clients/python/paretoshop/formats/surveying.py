"""Telling what each of several files is, for a user who may then correct it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Unpack

from paretoshop.errors import InputError
from paretoshop.formats.benchmarks.detection import BENCHMARK_FORMATS
from paretoshop.formats.draft import Draft, Reading
from paretoshop.formats.options import (
    WORKBOOKS,
    ReadOptions,
    Source,
    Upload,
    chosen_columns,
    headers,
)
from paretoshop.formats.plant.kinds import VOCABULARIES, kind_of, must_be_joined, needs_orders
from paretoshop.formats.plant.table_set import TableSet, read_table_set
from paretoshop.formats.plant.workbook import sheet_kinds
from paretoshop.formats.reading import name_of, new_draft, read_text, side_tables
from paretoshop.formats.source import decode, load
from paretoshop.formats.tables.chosen import IGNORE, LABEL
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import without_unit
from paretoshop.formats.tables.problems import SeveralProblemsError
from paretoshop.formats.tables.roles import find_columns, roles_in
from paretoshop.formats.tables.table import Table, text_of
from paretoshop.formats.tables.vocabulary import OPERATIONS
from paretoshop.formats.tables.xlsx import is_workbook, workbook_format, xlsx_tables
from paretoshop.formats.wording import listed, quoted

TABLE_ROLES = (*VOCABULARIES, "shop", IGNORE)
"""What a file or a sheet can be. A "shop" is whole and no table, as a JSON or .fjs file is."""

_MACHINE_COLUMN = "machine_column"
_LABELLED = ("orders", "routings", "operations")
_SAMPLES = 3
_MOST_COLUMNS = 200


@dataclass(frozen=True, slots=True)
class Correction:
    """A table's role, unless it is empty, and the roles of some of its columns by their headers."""

    role: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class SurveyedColumn:
    header: str
    role: str
    samples: Sequence[str]


@dataclass(frozen=True, slots=True)
class SurveyedTable:
    """A file or a sheet. A correction goes under its `name`, and may use its `column_roles`."""

    name: str
    file: str
    sheet: str
    role: str
    rows: int = 0
    columns: Sequence[SurveyedColumn] = ()
    column_roles: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Survey:
    """It has either a reading or problems."""

    tables: Sequence[SurveyedTable]
    reading: Reading | None
    problems: Sequence[str]


@dataclass
class _Entry:
    file: Upload
    table: Table | None
    role: str = ""

    @property
    def name(self) -> str:
        return self.table.name if self.table else self.file.name


def survey(
    files: Sequence[Source],
    corrections: Mapping[str, Correction] | None = None,
    **options: Unpack[ReadOptions],
) -> Survey:
    """Read a shop from files in any order, and say what each table and column was taken for.

    `corrections` are by the names of tables, and the options are those of `read`. What is wrong
    with the files is not raised, but listed.
    """
    corrections = corrections or {}
    draft = new_draft("the files", options)
    draft.corrections = {name: each.columns for name, each in corrections.items()}
    entries: list[_Entry] = []
    problems: list[InputError] = []
    for source in files:
        try:
            entries += _entries(load(source), draft, is_alone=len(files) == 1)
        except InputError as error:
            name = source.name if isinstance(source, Upload) else str(source)
            entries.append(_Entry(Upload(name, b""), None))
            if corrections.get(name, Correction()).role != IGNORE:
                problems.append(error)
    reading = None
    try:
        _cast(entries, corrections, draft)
        if not problems:
            reading = _read(entries, draft)
    except InputError as error:
        problems += error.problems if isinstance(error, SeveralProblemsError) else [error]
    return Survey(
        [_described(entry, draft) for entry in entries], reading, list(map(str, problems))
    )


def _entries(file: Upload, draft: Draft, *, is_alone: bool) -> list[_Entry]:
    if is_workbook(file):
        tables, hidden = xlsx_tables(file, draft.options.get("sheet") or "")
        if hidden:
            draft.warn(f"{file.name}: ignored hidden sheets: {listed(hidden)}")
        return [_Entry(file, table) for table in tables]
    own = new_draft(file.name, _for_text(draft.options))
    if is_alone:
        own.format = draft.options.get("format") or ""
    table = read_text(decode(file, draft), own)
    return [_Entry(file, table, "" if table else "shop")]


def _for_text(options: ReadOptions) -> ReadOptions:
    return {**options, "sheet": None}


def _cast(entries: list[_Entry], corrections: Mapping[str, Correction], draft: Draft) -> None:
    """Give each entry its role."""
    chosen = chosen_columns(draft.options)
    tables = [(entry, entry.table) for entry in entries if entry.table]
    for entry, table in tables:
        own = {role: title for title, role in draft.corrections.get(table.name, {}).items()}
        entry.role = kind_of(table, chosen | own)
    sheets = [table for _, table in tables if table.title]
    # One workbook, uncorrected, is read just as `read` would.
    if len(sheets) == len(entries) and len({e.file for e in entries}) == 1 and not corrections:
        with suppress(InputError):
            kinds = sheet_kinds(draft.source, sheets, draft, has_routings=False)
            for entry, kind in zip(entries, kinds, strict=True):
                entry.role = kind
    given = {}
    for entry in entries:
        correction = corrections.get(entry.name) or corrections.get(entry.file.name) or Correction()
        if correction.role:
            possible = (*VOCABULARIES, IGNORE) if entry.table else ("shop", IGNORE)
            if correction.role not in possible:
                raise InputError(f"{entry.name}: this cannot be read as {quoted(correction.role)}")
            entry.role = given[entry.name] = correction.role
    orders, routings = ([t for e, t in tables if e.role == role] for role in ("orders", "routings"))
    is_meant = "routings" in given.values() or any(needs_orders(each, chosen) for each in routings)
    if not (is_meant or must_be_joined(orders, routings, draft.options)):
        _find_operations(entries, [pair for pair in tables if pair[0].name not in given], chosen)


def _find_operations(
    entries: list[_Entry], free: list[tuple[_Entry, Table]], chosen: dict[str, str]
) -> None:
    """With no routings to join to orders, one table must hold the operations themselves."""
    if any(entry.role in ("shop", "operations") for entry in entries):
        return
    likely = []
    for entry, table in free:
        named = roles_in(table, OPERATIONS, chosen)
        has_work = "job" in named and not named.isdisjoint(("step", "operation", "machine"))
        is_all_there_is = len(entries) == 1 and "quantity" not in named
        if (
            entry.role in ("", "routings")
            or (entry.role == "orders" and has_work)
            or is_all_there_is
        ):
            likely.append(((entry.role == "routings", len(named)), entry))
    if likely:
        max(likely, key=lambda pair: pair[0])[1].role = "operations"


def _read(entries: list[_Entry], draft: Draft) -> Reading:
    table_set = side_tables(draft)
    own = TableSet()
    for entry in entries:
        if entry.table and entry.role not in ("", IGNORE):
            own[entry.role].append(entry.table)
    for kind, tables in own.items():
        table_set[kind][:0] = tables
    main = _main(entries, table_set)
    draft.source, draft.name = main.file.name, name_of(main.file)
    if main.table is None:
        draft.options, draft.format = _for_text(draft.options), draft.options.get("format") or ""
        read_text(decode(main.file, draft), draft)
    else:
        draft.format = workbook_format(main.file) or (
            "tsv" if main.table.delimiter == "\t" else "csv"
        )
    _check_format(main, draft)
    if main.role == "operations":
        draft.options = _with_corrections(draft.options, draft.corrections.get(main.name, {}))
    if unknown := [entry.name for entry in entries if not entry.role]:
        draft.warn(f"ignored, as it is unclear what they are for: {listed(unknown)}")
    read_table_set(table_set, draft)
    return draft.finish()


def _check_format(main: _Entry, draft: Draft) -> None:
    """Among several files, the one that `format` is about is known only once they are read."""
    found = draft.format if main.table else "text"
    possible = {"text": ("json", *BENCHMARK_FORMATS), "csv": ("csv",), "tsv": ("csv", "tsv")}
    if (stated := draft.options.get("format")) and stated not in possible.get(found, WORKBOOKS):
        raise InputError(f"{main.file.name}: this is not {stated}; leave out --format")


def _main(entries: list[_Entry], table_set: TableSet) -> _Entry:
    """The entry that holds the jobs."""
    whole = [entry for entry in entries if entry.role in ("shop", "operations")]
    orders = [entry for entry in entries if entry.role == "orders"]
    rivals = [entry.name for entry in whole] + [table.name for table in table_set["routings"][:1]]
    if len(rivals) > 1:
        raise InputError(f"each of these holds operations: {listed(rivals)}; keep one")
    if whole:
        return whole[0]
    if orders and rivals:
        return orders[0]
    lacking = "routings" if orders else "orders" if rivals else "orders and routings"
    raise InputError(f"no table holds the {lacking}; add that file, or say which one it is")


def _with_corrections(options: ReadOptions, roles: Mapping[str, str]) -> ReadOptions:
    def having(*wanted: str) -> list[str]:
        return [header for header, role in roles.items() if role in wanted]

    others = (LABEL, IGNORE, _MACHINE_COLUMN)
    named = {role: header for header, role in roles.items() if role not in others}
    return {
        **options,
        "columns": chosen_columns(options) | named,
        "ignore_columns": [*headers(options.get("ignore_columns")), *having(LABEL, IGNORE)],
        "machine_columns": [*headers(options.get("machine_columns")), *having(_MACHINE_COLUMN)],
    }


def _described(entry: _Entry, draft: Draft) -> SurveyedTable:
    table, role = entry.table, entry.role or IGNORE
    if table is None or not table.rows:
        return SurveyedTable(entry.name, entry.file.name, "", role)
    vocabulary = VOCABULARIES.get(role, {})
    columns = find_columns(table, vocabulary, lenient=vocabulary)
    columns.roles = draft.roles.get(table.name, columns.roles)
    is_open = bool(vocabulary) and role != "setups"
    extra = [_MACHINE_COLUMN] * (role == "operations") + [LABEL] * (role in _LABELLED)
    choices = [*vocabulary, *extra, IGNORE] if is_open else []
    body = [row for row in table.rows if row.number > columns.header.number]
    roles = _column_roles(columns, role, draft)
    described = []
    for index, header in enumerate(columns.titles[: min(len(columns.header.cells), _MOST_COLUMNS)]):
        texts = (text_of(row.cells[index]) for row in body[:100] if index < len(row.cells))
        samples = list(islice(filter(None, dict.fromkeys(texts)), _SAMPLES))
        if header or samples:
            name = (
                header if header and header not in columns.titles[:index] else f"column {index + 1}"
            )
            said = draft.corrections.get(table.name, {}).get(name)
            found = said or roles.get(index) or (LABEL if role in _LABELLED else IGNORE)
            described.append(SurveyedColumn(name, found, samples))
            choices += [found] * (is_open and found not in choices)
    return SurveyedTable(
        table.name, entry.file.name, table.title, role, len(body), described, choices
    )


def _column_roles(columns: Columns, kind: str, draft: Draft) -> dict[int, str]:
    unwanted = headers(draft.options.get("ignore_columns"))
    roles = {index: IGNORE for index, title in enumerate(columns.titles) if title in unwanted}
    with suppress(InputError):
        roles |= dict.fromkeys(columns.unit_columns if kind in _LABELLED else (), "unit")
    if kind == "operations" and "machine" not in columns:
        named = enumerate(without_unit(title)[0] for title in columns.titles)
        roles |= {index: _MACHINE_COLUMN for index, name in named if name in draft.machines}
    return roles | {index: role for role, index in columns.roles.items()}
