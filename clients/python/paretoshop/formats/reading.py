"""Reading a shop: its format is detected, and then its other files are added to it."""

import logging
from typing import Any, Unpack

from paretoshop.errors import InputError
from paretoshop.formats.cells.records import records_table
from paretoshop.formats.cells.source import load
from paretoshop.formats.cells.workbooks import workbook_format, xlsx_tables
from paretoshop.formats.draft import Reading
from paretoshop.formats.guessing.kinds import cast_sheets
from paretoshop.formats.mapping.inputs import Input
from paretoshop.formats.options import (
    WORKBOOKS,
    ReadOptions,
    Source,
    Upload,
    is_plant_file,
)
from paretoshop.formats.pipeline import (
    has_routings,
    name_of,
    named_inputs,
    new_draft,
    read_inputs,
    read_text,
)
from paretoshop.formats.wording import listed
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.model import Shop

_log = logging.getLogger("paretoshop")


def read(path: Source, **options: Unpack[ReadOptions]) -> Shop:
    """Read a shop from a table (CSV, TSV, Excel or .ods), from JSON or from a benchmark file.

    The options are those of `paretoshop inspect`, such as `sheet="Orders"`,
    `columns={"job": "Ticket"}`, `start="2027-01-04 06:00"`, `unit="hours"` and
    `setups="setups.csv"`. With `routings`, and perhaps `work_centres`, `crews` and `progress`, the
    file holds a plant's orders. It may have `bom`, `stock`, `purchase_orders`, `items`, `recipes`,
    `transports`, `overtime` and `subcontracts` too. A plant file, plant.toml, says all that itself.
    What the file's author may not have meant is logged as a warning.
    """
    return _shop_of(read_with_report(path, **options))


@in_bulk()
def from_records(records: Any, **options: Unpack[ReadOptions]) -> Shop:
    """Build a shop from a DataFrame, or from dicts, with the columns of a CSV file.

    A plain tuple is (job, operation, machine, duration). The options are those of `read`, and
    those that name tables, such as `setups` and `routings`, may be DataFrames or records too.
    """
    draft = new_draft("records", options)
    inputs = named_inputs(draft)
    table = records_table(draft.source, records)
    own = Input(Upload(draft.source, b""), table, _kind_beside(inputs))
    return _shop_of(read_inputs([own, *inputs], draft))


@in_bulk()
def read_with_report(source: Source, **options: Unpack[ReadOptions]) -> Reading:
    file = load(source)
    draft = new_draft(file.name, options)
    if is_plant_file(file):
        # Most commands need none of the libraries behind it.
        from paretoshop.formats.plant_file.folder import folder_of
        from paretoshop.formats.plant_file.reading import read_plant

        return read_plant(file, folder_of(source), options, [])
    draft.name = name_of(file)
    draft.format = options.get("format") or workbook_format(file)
    inputs = named_inputs(draft)
    if draft.format in WORKBOOKS:
        tables, hidden = xlsx_tables(file, options.get("sheet") or "")
        own = [Input(file, table) for table in tables]
        cast_sheets(own, draft, has_routings=has_routings(inputs))
        ignored = [table.title for table, each in zip(tables, own, strict=True) if not each.kind]
        if ignored := [f"{title} (hidden)" for title in hidden] + ignored:
            draft.warn(f"{file.name}: ignored sheets: {listed(ignored)}")
    elif table := read_text(file, draft):
        own = [Input(file, table, _kind_beside(inputs))]
    elif has_routings(inputs):
        message = f"{file.name}: beside --routings, give a table of orders"
        raise InputError(message, field="routings")
    else:
        own = []
    return read_inputs([*own, *inputs], draft)


def _kind_beside(inputs: list[Input]) -> str:
    return "orders" if has_routings(inputs) else "operations"


def _shop_of(reading: Reading) -> Shop:
    for warning in reading.warnings:
        _log.warning("%s", warning)
    return reading.shop
