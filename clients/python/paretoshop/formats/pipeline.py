"""The steps that every way of reading shares: cells, their mappings, and the builder."""

import re
from dataclasses import replace
from pathlib import PurePath

from paretoshop.errors import InputError
from paretoshop.formats.benchmarks.detection import BENCHMARK_FORMATS, read_benchmark
from paretoshop.formats.benchmarks.numbered import find_header
from paretoshop.formats.building.settings import read_settings
from paretoshop.formats.building.shop import build
from paretoshop.formats.building.unread import offering_to_skip
from paretoshop.formats.cells.csv import DELIMITERS, csv_table, has_headers
from paretoshop.formats.cells.records import records_table
from paretoshop.formats.cells.source import decode, load
from paretoshop.formats.cells.table import Table, is_blank
from paretoshop.formats.cells.workbooks import is_workbook, xlsx_tables
from paretoshop.formats.draft import Draft, Reading
from paretoshop.formats.guessing.kinds import sheets_of_kind
from paretoshop.formats.guessing.tables import guess_mappings
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.inputs import Input, mapped
from paretoshop.formats.notation.calendar import start_from, unit_from
from paretoshop.formats.options import (
    COLUMN_OPTIONS,
    SIDE_TABLES,
    ReadOptions,
    Upload,
    check_options,
    sources,
)
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import KINDS, WORK
from paretoshop.formats.shop_json import read_json
from paretoshop.formats.wording import listed
from paretoshop.shop.limits import MAX_NAME_LENGTH

_JSON_START = re.compile(r"\s*(?://.*\n\s*)?(?:\{|\[\s*[\[\]{])")


def new_draft(source: str, options: ReadOptions) -> Draft:
    check_options(options)
    draft = Draft(source, options)
    if unit := options.get("unit"):
        draft.unit = unit_from(unit, "--unit")
    if start := options.get("start"):
        draft.start = start_from(start, options.get("date_order"), "--start")
    return draft


def name_of(file: Upload) -> str:
    # A file's name need not be valid Unicode, but a shop's must.
    return PurePath(file.name).stem[:MAX_NAME_LENGTH].encode(errors="replace").decode()


def named_inputs(draft: Draft) -> list[Input]:
    """The tables that options name."""
    inputs = []
    with Problems() as problems:
        for kind in SIDE_TABLES:
            given = draft.options.get(kind)
            if (files := sources(given)) is None:
                table = records_table(kind, given)
                inputs.append(Input(Upload(kind, b""), table, kind, is_named=True))
            for source in files or ():
                with problems.noted():
                    tables = tables_in(file := load(source), draft)
                    tables = sheets_of_kind(file.name, tables, kind, draft.options)
                    inputs += (Input(file, table, kind, is_named=True) for table in tables)
    return inputs


def tables_in(
    file: Upload, draft: Draft, sheet: str = "", encoding: str = "", delimiter: str = ""
) -> list[Table]:
    """The table of a text file, or the sheets of a workbook. A hidden one must be named."""
    if is_workbook(file):
        return xlsx_tables(file, sheet)[0]
    text, encoding = decode(file, draft, encoding)
    return [replace(csv_table(file.name, text, delimiter), encoding=encoding)]


def read_text(file: Upload, draft: Draft) -> Table | None:
    """Read a whole shop into the draft, or else return the table that the text is."""
    text, encoding = decode(file, draft)
    if draft.options.get("sheet"):
        raise InputError(f"{draft.source}: only a workbook has sheets; leave out --sheet")
    if draft.format == "json" or (not draft.format and _JSON_START.match(text)):
        draft.format = "json"
        read_json(text, draft)
    elif draft.format in BENCHMARK_FORMATS if draft.format else _is_benchmark(text, draft.source):
        read_benchmark(text, draft)
    else:
        table = csv_table(draft.source, text, "\t" if draft.format == "tsv" else "")
        table.encoding = encoding
        draft.format = "tsv" if table.delimiter == "\t" else "csv"
        separator = DELIMITERS.get(table.delimiter, repr(table.delimiter))
        draft.details.append(f"cells are separated by {separator}")
        return table
    if any(draft.options.get(option) for option in COLUMN_OPTIONS):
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


def read_inputs(inputs: list[Input], draft: Draft) -> Reading:
    """Guess the mapping of each table that has none, and build the shop."""
    # A batch may well take longer than a shift.
    draft.pause_over_breaks |= has_routings(inputs)
    for each in inputs:
        if each.table and each.kind == "settings":
            read_settings(each.table, draft)
    with offering_to_skip(draft), Problems() as problems:
        guess_mappings(inputs, draft, problems)
        # Without these, the other tables cannot even be checked.
        if any(each.unsettled for each in inputs if each.kind in (*WORK, "orders", "work_centres")):
            problems.check()
        for columns in mapped(inputs, *KINDS):
            _describe(columns, draft)
        return build(inputs, draft, problems)


def _describe(columns: Columns, draft: Draft) -> None:
    table, header, width = columns.table, columns.header, len(columns.header.cells)
    roles = sorted((at, role) for role, at in columns.roles.items() if role != "machine_column")
    if pairs := ", ".join(f"{role} = {columns.title(at)}" for at, role in roles if at < width):
        draft.details.append(f"{table.place(header)}: {pairs}")
    for role, what in (("unit", "units of time are in"), ("machine_column", "the machines are")):
        if titles := [columns.titles[index] for index in columns.indexes(role)]:
            draft.details.append(f"{table.name}: {what} {listed(titles)}")
    wide = (row for row in table.rows if len(row.cells) > width > 0)
    if any(row.number > header.number and not is_blank(row.cells[width:]) for row in wide):
        draft.warn(f"{table.name}: ignored the cells right of the header")
    for caution in table.cautions:
        draft.warn(caution)


def has_routings(inputs: list[Input]) -> bool:
    return any(each.kind == "routings" for each in inputs)
