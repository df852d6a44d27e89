"""Fields that no ERP has a header for, as `convert` writes them and as they are read back."""

import json
import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.notation.cell import text_of
from paretoshop.formats.wording import quoted
from paretoshop.shop.fields import FIELDS, Field, Kind
from paretoshop.shop.limits import MAX_TICKS
from paretoshop.shop.model import Job, Operation, StandardTime
from paretoshop.shop.standard_times import durations_for
from paretoshop.shop.ticks import plain

JOB_LABEL, OPERATION_LABEL = "job label: ", "operation label: "
"""A header that starts so is a label's, whatever follows."""

FIELD_MARKS = JOB_FIELD, OPERATION_FIELD = "job field: ", "operation field: "
WRITTEN_FIELDS = {
    mark: {
        mark + field.name.replace("_", " "): field
        for field in FIELDS[owner]
        if (field.describes and field.kind is not Kind.LABELS) or field.name == "waiting_since"
    }
    for mark, owner in zip(FIELD_MARKS, ("Job", "Operation"), strict=True)
}
"""For each mark, its fields by their headers."""


def cell_of(part: Job | Operation, field: Field) -> str | float | None:
    value = getattr(part, field.name)
    if value == field.blank:
        return None
    if field.kind is Kind.PARTS:
        return _text_of_times(value)
    return value if isinstance(value, str) else plain(float(value))


@lru_cache(maxsize=2**14)
def _text_of_times(times: tuple[StandardTime, ...]) -> str:
    items = [[*(plain(float(number)) for number in time[:3]), time.machine] for time in times]
    return json.dumps(items, ensure_ascii=False)


@lru_cache(maxsize=2**14)
def _times_in(text: str) -> tuple[StandardTime, ...]:
    times = []
    for *numbers, machine in json.loads(text):
        per_piece, fixed, lot_size = (plain(float(number)) for number in numbers)
        times.append(StandardTime(per_piece, fixed, lot_size, str(machine)))
    return tuple(times)


class WrittenFields:
    def __init__(self, values: Values) -> None:
        self.columns, self.draft, self._values = values.columns, values.draft, values
        titles = {self.columns.titles[index]: index for index in self.columns.indexes("field")}
        self._found = {
            mark: {titles[title]: field for title, field in fields.items() if title in titles}
            for mark, fields in WRITTEN_FIELDS.items()
        }
        self.has_any = any(self._found.values())

    def added(self, job: Job, rows: list[Row], steps: list[list[Row]]) -> Job:
        job = replace(job, **self._fields(JOB_FIELD, rows))
        if not self._found[OPERATION_FIELD]:
            return job
        operations = []
        for operation, own in zip(job.operations, steps, strict=True):
            fields = self._fields(OPERATION_FIELD, own)
            if not self._still_hold(job, operation, fields):
                del fields["standard_times"]
                self.draft.warn(
                    f"{self.columns.place(own[0])}: standard times were left out where they no"
                    " longer give the durations",
                    topic="stale standard times",
                )
            operations.append(replace(operation, **fields))
        return replace(job, operations=operations)

    def _still_hold(self, job: Job, operation: Operation, fields: dict[str, Any]) -> bool:
        """A planner may have changed a duration or a machine since the table was written."""
        times, options = fields.get("standard_times"), operation.options
        if not times:
            return True
        if any(time.machine and time.machine not in options for time in times):
            return False
        if job.quantity is None or fields.get("progress"):
            return True
        durations = durations_for(times, options, job.quantity, self.draft.unit)
        # A plant may round them up to a whole unit.
        return all(options[m] in (time, math.ceil(time)) for m, time in durations.items())

    def _fields(self, mark: str, rows: list[Row]) -> dict[str, Any]:
        fields = {}
        for index, field in self._found[mark].items():
            if row := next((row for row in rows if row.cells[index] != ""), None):
                fields[field.name] = self._reader(field)(row, index)
        return fields

    def _reader(self, field: Field) -> Callable[[Row, int], object]:
        readers: dict[Kind, Callable[[Row, int], object]] = {
            Kind.TIME: self._values.moment,
            Kind.NUMBER: lambda row, index: plain(float(self._values.amount(row, index))),
            Kind.PARTS: self._standard_times,
        }
        return readers.get(field.kind, lambda row, index: text_of(row.cells[index]))

    def _standard_times(self, row: Row, index: int) -> tuple[StandardTime, ...]:
        text = text_of(row.cells[index])
        try:
            times = _times_in(text)
        except (ValueError, TypeError, OverflowError, RecursionError):
            times = ()
        if not times or not all(0 <= n <= MAX_TICKS for time in times for n in time[:3]):
            message = (
                f'{quoted(text)} is not like [[0.5, 10, 0, ""]]; correct it, or empty the cell'
            )
            raise self.columns.error(row, index, message)
        return times
