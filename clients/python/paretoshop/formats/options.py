"""What a user can say about how a shop is to be read."""

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple, TypedDict

from paretoshop.errors import InputError
from paretoshop.files import StrPath
from paretoshop.formats.schema import FLOW_TABLES, MONEY_TABLES, PEOPLE_TABLES
from paretoshop.formats.wording import quoted

WORKBOOKS = ("xlsx", "xls", "xlsb", "ods")
SIDE_TABLES = (
    *("routings", "work_centres", "crews", "progress", "setups", "downtime", "shifts"),
    *FLOW_TABLES,
    *PEOPLE_TABLES,
    *MONEY_TABLES,
)
COLUMN_OPTIONS = ("columns", "machine_columns", "ignore_columns")
FORMATS = ("fjs", "orlib", "taillard", "graph", "json", "csv", "tsv", *WORKBOOKS)
CHOICES = {
    "format": FORMATS,
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy"),
    "breaks": ("pause", "fit"),
    "run_time": ("piece", "lot"),
    "lists": ("split", "whole"),
    "rows": ("jobs", "operations", "alternatives"),
}


class Upload(NamedTuple):
    """A file that is in memory. Its name is for messages, and is never opened."""

    name: str
    content: bytes


Source = StrPath | Upload
SideTable = Source | Iterable[Any]
"""A file, a list of files, a DataFrame or a list of records."""


class ReadOptions(TypedDict, total=False):
    """Each is named as its command-line flag, and None is the same as leaving it out."""

    format: str | None
    sheet: str | None
    columns: Mapping[str, str] | None
    machine_columns: Sequence[str] | None
    ignore_columns: Sequence[str] | None
    encoding: str | None
    decimal: str | None
    unit: str | None
    start: date | str | None
    date_order: str | None
    setups: SideTable | None
    downtime: SideTable | None
    shifts: SideTable | None
    breaks: str | None
    routings: SideTable | None
    work_centres: SideTable | None
    crews: SideTable | None
    progress: SideTable | None
    as_of: date | float | str | None
    run_time: str | None
    lists: str | None
    rows: str | None
    skip_bad_orders: bool | None
    bom: SideTable | None
    stock: SideTable | None
    purchase_orders: SideTable | None
    items: SideTable | None
    recipes: SideTable | None
    transports: SideTable | None
    people: SideTable | None
    skills: SideTable | None
    absences: SideTable | None
    overtime: SideTable | None
    subcontracts: SideTable | None


def check_options(options: ReadOptions) -> None:
    for name, value in options.items():
        if name not in ReadOptions.__annotations__:
            known = ", ".join(ReadOptions.__annotations__)
            raise InputError(f"there is no option {quoted(name)}; use {known}", field=name)
        if name in CHOICES and value and value not in CHOICES[name]:
            choices = ", ".join(map(repr, CHOICES[name]))
            raise InputError(f"{name}: {quoted(value)} is not one of {choices}", field=name)


def sources(given: object) -> Sequence[Source] | None:
    """The files that an option names, or None if it holds a table itself."""
    files = given if isinstance(given, list | tuple) and not isinstance(given, Upload) else [given]
    named = [file for file in files if isinstance(file, str | os.PathLike | Upload)]
    return [file for file in named if file] if given is None or len(named) == len(files) else None


def chosen_columns(options: ReadOptions) -> dict[str, str]:
    """The header that the user names for each role, however they spell the role."""
    return role_pairs((options.get("columns") or {}).items())


def role_pairs(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for spelled, header in pairs:
        role = "_".join(str(spelled).lower().replace("-", " ").split())
        if chosen.setdefault(role, header) != header:
            raise InputError(
                f"--column: {quoted(role)} is given both {quoted(chosen[role])} and"
                f" {quoted(header)}; keep one, or name the table of each, as in orders.{role}",
                field="columns",
            )
    return chosen


def titles_in(given: Sequence[str] | None) -> Sequence[str]:
    return [given] if isinstance(given, str) else given or ()


def is_plant_file(source: Source) -> bool:
    return str(source.name if isinstance(source, Upload) else source).lower().endswith(".toml")
