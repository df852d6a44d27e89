"""The keys of a plant file, and what they may hold."""

import tomllib
from collections.abc import MutableMapping
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Struct

from paretoshop.errors import InputError
from paretoshop.formats.cells.source import load
from paretoshop.formats.mapping.columns import RULES
from paretoshop.formats.options import ReadOptions, Source, Upload
from paretoshop.formats.schema import IGNORE, KINDS, LABEL, MATRICES, WORK
from paretoshop.formats.wording import listed, one_line, quoted

FORMAT_VERSION = 1
WHOLE_SHOP = "shop"

_OF_PLANT = ("start", "unit", "breaks", "skip_bad_orders")
_OF_ALL_TABLES, _OF_WORK = ("encoding", "decimal", "date_order"), ("run_time", "lists", "rows")
_ELSEWHERE = ("format", "sheet", "machine_columns")
_ONLY_FOR = {
    **dict.fromkeys(("run_time", "rows"), WORK),
    "form": MATRICES,
    "setups_by": ("setups",),
    "unlisted_machines": ("work_centres",),
    **dict.fromkeys(("grid", "least_level", "unskilled_machines"), ("people", "skills")),
    **dict.fromkeys(("windows", "not_for"), ("downtime",)),
    "unused": (IGNORE,),
}
_LONGEST_CAUSE = 300
_PLAINER = {
    "`$.": "`",
    "Object contains unknown field": "there is no key",
    "Object missing required field": "it needs the key",
}


class ColumnEntry(Struct, forbid_unknown_fields=True):
    role: str | list[str]
    unit: str = ""
    unit_column: str = ""
    unused: str = ""


class TableEntry(Struct, forbid_unknown_fields=True):
    """Its `kind` is its name, unless it says otherwise."""

    kind: str = ""
    unsettled: str = ""
    file: str = ""
    sheet: str = ""
    encoding: str = ""
    delimiter: str = ""
    query: str = ""
    database: str = ""
    other_columns: Literal["refuse", "label", "ignore"] = "refuse"
    decimal: str = ""
    date_order: str = ""
    run_time: str = ""
    lists: str = ""
    rows: str = ""
    unlisted_machines: str = ""
    form: str = ""
    setups_by: str = ""
    grid: str = ""
    least_level: float = 0
    unskilled_machines: str = ""
    windows: str = ""
    not_for: list[str] = []
    unused: str = ""
    whole_names: list[str] = []
    columns: dict[str, str | ColumnEntry] = {}
    words: dict[str, dict[str, str]] = {}


class Database(Struct, forbid_unknown_fields=True):
    """A `file` of SQLite, or the `url` of a PostgreSQL server."""

    file: str = ""
    url: str = ""
    password_env: str = ""


class Plant(Struct, forbid_unknown_fields=True):
    tables: dict[str, TableEntry]
    format_version: int = FORMAT_VERSION
    name: str = ""
    start: Any = None
    as_of: Any = None
    unit: str = ""
    breaks: Literal["pause", "fit"] | None = None
    skip_bad_orders: bool = False
    currency: str = ""
    unbroken: bool | None = None
    setup_waits_for_job: bool | None = None
    keep_component_dates: bool = False
    round_up: bool = False
    early_cost_per_day: Annotated[float, msgspec.Meta(ge=0, le=1e9)] = 0
    databases: dict[str, Database] = {}


def text_in(file: Upload) -> str:
    try:
        return file.content.decode("utf-8-sig")
    except UnicodeError:
        raise InputError(f"{file.name}: a plant file must be saved as UTF-8") from None


def parse(file: Upload, options: ReadOptions) -> Plant:
    text = text_in(file)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError, OverflowError) as error:
        raise InputError(f"{file.name}: this is not valid TOML: {error}") from None
    # The version comes first: a newer file has keys that would be taken for mistakes.
    if isinstance(version := document.get("format_version"), int) and version > FORMAT_VERSION:
        raise InputError(f"{file.name}: format_version {version} needs a newer paretoshop")
    tables = document.get("tables")
    for key, entry in tables.items() if isinstance(tables, dict) else ():
        place = f"{file.name}, table {quoted(key)}"
        columns = entry.get("columns") if isinstance(entry, dict) else None
        for header, column in columns.items() if isinstance(columns, dict) else ():
            _converted(column, str | ColumnEntry, f"{place}, column {quoted(header)}")
        _check(_converted(entry, TableEntry, place), key, place)
    _converted(document, Plant, file.name)
    put_options(document, options)
    plant: Plant = _converted(document, Plant, file.name)
    for key, entry in plant.tables.items():
        entry.kind = entry.kind or key
    return plant


def put_options(document: MutableMapping[str, Any], options: ReadOptions) -> None:
    """An option overrules the file."""
    for name in filter(options.get, _ELSEWHERE):
        message = f"{name}: a plant file says this for each table; leave the option out"
        raise InputError(message, field=name)
    for name, value in options.items():
        if value and name in _OF_PLANT:
            document[name] = value if isinstance(value, bool) else str(value)
        for key, entry in document["tables"].items() if value else ():
            is_work = entry.get("kind", key) in WORK
            if name in _OF_ALL_TABLES or (name in _OF_WORK and is_work):
                entry[name] = value


def _converted(value: object, kind: Any, place: str) -> Any:
    try:
        return msgspec.convert(value, kind)
    except msgspec.ValidationError as error:
        cause = one_line(str(error)[:_LONGEST_CAUSE])
        for theirs, ours in _PLAINER.items():
            cause = cause.replace(theirs, ours)
        raise InputError(f"{place}: {cause}; see docs/plant-file.md") from None


def _check(entry: TableEntry, key: str, place: str) -> None:
    kinds = (*KINDS, WHOLE_SHOP, IGNORE)
    if (kind := entry.kind or key) not in kinds:
        remedy = f"set kind to one of {', '.join(kinds)}"
        raise InputError(f"{place}: {quoted(kind)} is no kind of table; {remedy}")
    if bool(entry.file) == bool(entry.query) or (entry.database and not entry.query):
        raise InputError(f"{place}: give it either a file, or a query and perhaps its database")
    if len(entry.delimiter) > 1 or entry.delimiter in ('"', "\n", "\r"):
        raise InputError(f"{place}: the delimiter must be one character, such as ;")
    for rule, choices in RULES.items():
        if choices and getattr(entry, rule) not in ("", *choices):
            raise InputError(f"{place}: {rule} must be one of {listed(choices)}")
    for rule, own in _ONLY_FOR.items():
        if getattr(entry, rule) and kind not in own:
            raise InputError(f"{place}: {rule} is only for {' and '.join(own)}")
    for header, column in entry.columns.items():
        if isinstance(column, ColumnEntry) and column.unused and column.role not in (LABEL, IGNORE):
            cause = f"{place}, column {quoted(header)}: it has a role, so it is not unused"
            raise InputError(f'{cause}; make it "label" or "ignore"')
    if entry.form == "matrix" and entry.columns:
        raise InputError(f"{place}: a matrix has no columns; write its unit in its corner")


def stated_in(source: Source) -> Plant:
    """For a command that has defaults of its own, which must not overrule a plant file."""
    return parse(load(source), {})
