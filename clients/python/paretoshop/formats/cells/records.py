"""Tables in Python: a DataFrame, or any iterable of records."""

import dataclasses
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row, Table, check_table_size, is_blank
from paretoshop.formats.notation.cell import Cell, text_of, tidy
from paretoshop.formats.notation.lists import as_list_item

_MISSING = {"nan", "NaN", "NaT", "<NA>", "None"}


def records_table(name: str, records: Any) -> Table:
    return rows_table(
        name, *(_frame(records) if hasattr(records, "columns") else _records(name, records))
    )


def rows_table(name: str, header: list[Any], values: Iterable[Iterable[Any]]) -> Table:
    """The header is row 0, so that the records count from 1."""
    rows = [Row(0, [text_of(_cell(title)) for title in header])]
    for number, record in enumerate(values, 1):
        check_table_size(name, number, number * len(header))
        if not is_blank(cells := list(map(_cell, record))):
            rows.append(Row(number, cells))
    for column in range(len(header)):
        _restore_dates(rows[1:], column)
    return Table(name, rows, "record")


def _frame(frame: Any) -> tuple[list[Any], Iterable[Iterable[Any]]]:
    """pandas or Polars, neither of which is imported."""
    if hasattr(frame, "iter_rows"):
        return list(frame.columns), frame.iter_rows()
    if not hasattr(frame, "itertuples"):
        raise InputError("give a pandas or Polars DataFrame, or a list of dicts")
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    return list(frame.columns), frame.itertuples(index=False, name=None)


def _records(name: str, records: Any) -> tuple[list[Any], Iterable[Iterable[Any]]]:
    if isinstance(records, str | bytes | Mapping) or not isinstance(records, Iterable):
        raise InputError(f"{name}: give a DataFrame or a list of dicts; for a file, use read()")
    fields = []
    for number, record in enumerate(records, 1):
        check_table_size(name, number, 0)
        fields.append(_fields(record, f"{name}, record {number}"))
    if not fields:
        raise InputError(f"{name}: there are none; give one for each operation and machine")
    header = list(dict.fromkeys(key for record in fields for key in record))
    return header, ([record.get(key) for key in header] for record in fields)


def _fields(record: Any, place: str) -> Mapping[Any, Any]:
    if dataclasses.is_dataclass(record) and not isinstance(record, type):
        return dataclasses.asdict(record)
    if hasattr(record, "_asdict"):
        return dict(record._asdict())
    if hasattr(record, "keys"):
        return dict(record)
    if isinstance(record, tuple | list) and len(record) == 4:
        return dict(zip(("job", "operation", "machine", "duration"), record, strict=True))
    raise InputError(f"{place}: give a dict, or a tuple of job, operation, machine and duration")


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return tidy(value)
    if str(value) in _MISSING:
        return ""
    if isinstance(value, date | time | timedelta):
        return value
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        # By way of its text, a float32 0.1 stays 0.1.
        return float(str(value) if hasattr(value, "dtype") else value)
    if isinstance(value, Iterable):
        items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
        return " | ".join(as_list_item(text_of(_cell(item))) for item in items)
    return tidy(str(value))


def _restore_dates(rows: list[Row], column: int) -> None:
    """pandas has no type for dates, so a column of nothing but midnights is one of dates."""
    moments = [(row, cell) for row in rows if isinstance(cell := row.cells[column], datetime)]
    if all(hasattr(cell, "to_pydatetime") and cell.time() == time() for _, cell in moments):
        for row, cell in moments:
            row.cells[column] = cell.date()
