"""Reading a shop: its format is detected, and then its other files are added to it."""

import logging
import re
from pathlib import PurePath
from typing import Any, Unpack

from paretoshop.errors import InputError
from paretoshop.formats.benchmarks.detection import BENCHMARK_FORMATS, read_benchmark
from paretoshop.formats.benchmarks.numbered import find_header
from paretoshop.formats.draft import Draft, Reading
from paretoshop.formats.options import (
    WORKBOOKS,
    ReadOptions,
    Source,
    Upload,
    check_options,
    sources,
)
from paretoshop.formats.plant.table_set import TableSet, read_table_set
from paretoshop.formats.plant.workbook import file_sheets, side_sheets
from paretoshop.formats.shop_json import read_json
from paretoshop.formats.source import decode, load
from paretoshop.formats.tables.calendar import start_from, unit_from
from paretoshop.formats.tables.csv import DELIMITERS, csv_table, has_headers
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.records import records_table
from paretoshop.formats.tables.table import Table
from paretoshop.formats.tables.xlsx import is_workbook, workbook_format
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.limits import MAX_NAME_LENGTH
from paretoshop.shop.model import Shop

_log = logging.getLogger("paretoshop")
_JSON_START = re.compile(r"\s*(?://.*\n\s*)?(?:\{|\[\s*[\[\]{])")
_SIDE_TABLES = ("routings", "work_centres", "crews", "progress", "setups", "downtime", "shifts")
_TABLE_OPTIONS = ("columns", "machine_columns", "ignore_columns")


def read(path: Source, **options: Unpack[ReadOptions]) -> Shop:
    """Read a shop from a table (CSV, TSV, Excel or .ods), from JSON or from a benchmark file.

    The options are those of `paretoshop inspect`, such as `sheet="Orders"`,
    `columns={"job": "Ticket"}`, `start="2027-01-04 06:00"`, `unit="hours"` and
    `setups="setups.csv"`. With `routings`, and perhaps `work_centres`, `crews` and `progress`, the
    file holds a plant's orders. What the file's author may not have meant is logged as a warning.
    """
    return _shop_of(read_with_report(path, **options))


@in_bulk()
def from_records(records: Any, **options: Unpack[ReadOptions]) -> Shop:
    """Build a shop from a DataFrame, or from dicts, with the columns of a CSV file.

    A plain tuple is (job, operation, machine, duration). The options are those of `read`, and
    those that name tables, such as `setups` and `routings`, may be DataFrames or records too.
    """
    draft = new_draft("records", options)
    table_set = side_tables(draft)
    table_set["orders" if table_set["routings"] else "operations"] = [
        records_table(draft.source, records)
    ]
    return _shop_of(_finish(table_set, draft))


@in_bulk()
def read_with_report(source: Source, **options: Unpack[ReadOptions]) -> Reading:
    file = load(source)
    draft = new_draft(file.name, options)
    draft.name = name_of(file)
    draft.format = options.get("format") or workbook_format(file)
    table_set = side_tables(draft)
    if draft.format in WORKBOOKS:
        file_sheets(file, table_set, draft)
    elif table := read_text(decode(file, draft), draft):
        table_set["orders" if table_set["routings"] else "operations"] = [table]
    elif table_set["routings"]:
        raise InputError(
            f"{file.name}: beside --routings, give a table of orders", field="routings"
        )
    return _finish(table_set, draft)


def name_of(file: Upload) -> str:
    # A file's name need not be valid Unicode, but a shop's must.
    return PurePath(file.name).stem[:MAX_NAME_LENGTH].encode(errors="replace").decode()


def _shop_of(reading: Reading) -> Shop:
    for warning in reading.warnings:
        _log.warning("%s", warning)
    return reading.shop


def new_draft(source: str, options: ReadOptions) -> Draft:
    check_options(options)
    draft = Draft(source, options)
    if unit := options.get("unit"):
        draft.unit = unit_from(unit, "--unit")
    if start := options.get("start"):
        draft.start = start_from(start, options.get("date_order"), "--start")
    return draft


def read_text(text: str, draft: Draft) -> Table | None:
    """Read a whole shop into the draft, or else return the table that the text is."""
    if draft.options.get("sheet"):
        raise InputError(f"{draft.source}: only a workbook has sheets; leave out --sheet")
    if draft.format == "json" or (not draft.format and _JSON_START.match(text)):
        draft.format = "json"
        read_json(text, draft)
    elif draft.format in BENCHMARK_FORMATS or (
        not draft.format and _is_benchmark(text, draft.source)
    ):
        read_benchmark(text, draft)
    else:
        table = csv_table(draft.source, text, "\t" if draft.format == "tsv" else "")
        draft.format = "tsv" if table.delimiter == "\t" else "csv"
        separator = DELIMITERS.get(table.delimiter, repr(table.delimiter))
        draft.details.append(f"cells are separated by {separator}")
        return table
    if any(draft.options.get(option) for option in _TABLE_OPTIONS):
        draft.warn(f"{draft.source} is not a table, so the options about columns had no effect")
    return None


def _is_benchmark(text: str, name: str) -> bool:
    """The extension only chooses the complaint about a file that is nothing we know."""
    header = find_header(text)
    if header is None:
        return name.lower().endswith(".fjs") and not has_headers(text)
    above = "\n".join(text.split("\n", header.number)[: header.number - 1])
    # A table with unknown headers may well have nothing but numbers under them.
    is_row = re.match(r"\d+ *([,;\t]) *\d+ *\1", header.text)
    if is_row and is_row[1] != "\t" and name.lower().endswith(".csv"):
        return False
    if is_row and above.rstrip("\n").rpartition("\n")[2].count(is_row[1]) > 1:
        return "nb of jobs" in above.lower() or above.lstrip().startswith("#")
    uncommented = re.sub(r"(?m)^\s*(#|//|%).*", "", above)
    return not has_headers(uncommented)


def _finish(table_set: TableSet, draft: Draft) -> Reading:
    read_table_set(table_set, draft)
    return draft.finish()


def side_tables(draft: Draft) -> TableSet:
    """The tables that options name."""
    table_set = TableSet()
    with Problems() as problems:
        for kind in _SIDE_TABLES:
            given = draft.options.get(kind)
            files = sources(given)
            if files is None:
                table_set[kind].append(records_table(kind, given))
            for source in files or ():
                with problems.noted():
                    table_set[kind] += _tables_in(load(source), kind, draft)
    return table_set


def _tables_in(file: Upload, kind: str, draft: Draft) -> list[Table]:
    if is_workbook(file):
        return side_sheets(file, kind, draft)
    return [csv_table(file.name, decode(file, draft))]
