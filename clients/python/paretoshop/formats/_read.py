"""Reading a shop: its format is detected, and then its other files are added to it."""

import logging
import re
from pathlib import PurePath
from typing import Any, Unpack

from paretoshop._limits import MAX_NAME_LENGTH
from paretoshop.errors import InputError
from paretoshop.formats._benchmarks import PARSERS, read_benchmark
from paretoshop.formats._calendar import start_from, unit_from
from paretoshop.formats._csv import DELIMITERS, csv_table, has_headers
from paretoshop.formats._draft import Draft, Reading
from paretoshop.formats._json import read_json
from paretoshop.formats._numbered import find_header
from paretoshop.formats._operations import read_operations
from paretoshop.formats._options import ReadOptions, Source, Upload, check_options, sources
from paretoshop.formats._records import records_table
from paretoshop.formats._source import decode, load
from paretoshop.formats._table import Table
from paretoshop.formats._workbook import read_side_table, read_workbook, side_sheets
from paretoshop.formats._xlsx import is_workbook
from paretoshop.model import Shop

_log = logging.getLogger("paretoshop")
_JSON_START = re.compile(r"\s*(?://.*\n\s*)?(?:\{|\[\s*[\[\]{])")
_TABLE_OPTIONS = ("columns", "machine_columns", "ignore_columns")


def read(path: Source, **options: Unpack[ReadOptions]) -> Shop:
    """Read a shop from a .fjs, OR-Library, Taillard, JSON, CSV, TSV or Excel file.

    The options are those of `paretoshop inspect`, such as `sheet="Orders"`,
    `columns={"job": "Ticket"}`, `start="2027-01-04 06:00"`, `unit="hours"` and
    `setups="setups.csv"`. What the file's author may not have meant is logged as a warning.
    """
    return _shop_of(read_with_report(path, **options))


def from_records(records: Any, **options: Unpack[ReadOptions]) -> Shop:
    """Build a shop from a DataFrame, or from dicts, with the columns of a CSV file.

    A plain tuple is (job, operation, machine, duration). The options are those of `read`, and
    `setups`, `downtime` and `shifts` may be DataFrames or records too.
    """
    draft = _new_draft("records", options)
    read_operations(records_table(draft.source, records), draft)
    return _shop_of(_finish(draft))


def read_with_report(source: Source, **options: Unpack[ReadOptions]) -> Reading:
    file = load(source)
    draft = _new_draft(file.name, options)
    # A file's name need not be valid Unicode, but a shop's must.
    draft.name = PurePath(file.name).stem[:MAX_NAME_LENGTH].encode(errors="replace").decode()
    draft.format = options.get("format") or ("xlsx" if is_workbook(file) else "")
    if draft.format == "xlsx":
        read_workbook(file, draft)
    else:
        _read_text(decode(file, draft), draft)
    return _finish(draft)


def _shop_of(reading: Reading) -> Shop:
    for warning in reading.warnings:
        _log.warning("%s", warning)
    return reading.shop


def _new_draft(source: str, options: ReadOptions) -> Draft:
    check_options(options)
    draft = Draft(source, options)
    if unit := options.get("unit"):
        draft.unit = unit_from(unit, "--unit")
    if start := options.get("start"):
        draft.start = start_from(start, options.get("date_order"), "--start")
    return draft


def _read_text(text: str, draft: Draft) -> None:
    if draft.options.get("sheet"):
        raise InputError(f"{draft.source}: only a workbook has sheets; leave out --sheet")
    if draft.format == "json" or (not draft.format and _JSON_START.match(text)):
        draft.format = "json"
        read_json(text, draft)
    elif draft.format in PARSERS or (not draft.format and _is_benchmark(text, draft.source)):
        read_benchmark(text, draft)
    else:
        table = csv_table(draft.source, text, "\t" if draft.format == "tsv" else "")
        draft.format = "tsv" if table.delimiter == "\t" else "csv"
        separator = DELIMITERS.get(table.delimiter, repr(table.delimiter))
        draft.details.append(f"cells are separated by {separator}")
        read_operations(table, draft)
        return
    if any(draft.options.get(option) for option in _TABLE_OPTIONS):
        draft.warn(f"{draft.source} is not a table, so the options about columns had no effect")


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


def _finish(draft: Draft) -> Reading:
    options = draft.options
    for kind, given in (
        ("setups", options.get("setups")),
        ("downtime", options.get("downtime")),
        ("shifts", options.get("shifts")),
    ):
        for table in _side_tables(kind, given, draft):
            read_side_table(table, kind, draft)
    return draft.finish()


def _side_tables(kind: str, given: Any, draft: Draft) -> list[Table]:
    files = sources(given)
    if files is None:
        return [records_table(kind, given)]
    return [table for file in files for table in _tables_in(load(file), kind, draft)]


def _tables_in(file: Upload, kind: str, draft: Draft) -> list[Table]:
    if is_workbook(file):
        return side_sheets(file, kind)
    return [csv_table(file.name, decode(file, draft))]
