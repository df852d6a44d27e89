"""A schedule to and from JSON. A front may have millions of rows, so all work is by columns."""

import sys
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import lru_cache, partial
from itertools import repeat
from typing import Annotated, Any

import msgspec
from msgspec import UNSET, Meta, Struct, UnsetType

from paretoshop.formats.json_text import one_line
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.limits import MAX_OPTIONS
from paretoshop.shop.model import Shop
from paretoshop.shop.resources import Assignment
from paretoshop.shop.ticks import plain
from paretoshop.shop.words import date_or_none

LARGEST = 1e30
_CACHED_DATES = 262_144
_Time = (
    Annotated[int, Meta(gt=-(2**62), lt=2**62)] | Annotated[float, Meta(gt=-LARGEST, lt=LARGEST)]
)
_Date = datetime | UnsetType | None


class _Assignment(Struct, gc=False):
    resource: str
    skill: str
    start: _Time
    end: _Time


class _Row(Struct, omit_defaults=True, gc=False):
    job: str
    operation: str
    machine: str
    start: _Time
    end: _Time
    setup: _Time = 0
    setup_start: _Time | None = None
    option: Annotated[int, Meta(ge=0, lt=MAX_OPTIONS)] | None = None
    staff: tuple[_Assignment, ...] = ()


class _DatedRow(_Row, omit_defaults=True, gc=False):
    """A date is null where the calendar does not reach."""

    start_date: _Date = UNSET
    end_date: _Date = UNSET
    setup_start_date: _Date = UNSET


_decode = msgspec.json.Decoder(list[_Row]).decode
_new_row: Callable[[Iterable[Any]], ScheduledOperation] = partial(tuple.__new__, ScheduledOperation)


def read_rows(text: msgspec.Raw) -> list[ScheduledOperation]:
    """Raises a MsgspecError unless all are sound."""
    if not (rows := _decode(text)):
        return []
    *columns, options, staffs = zip(*map(msgspec.structs.astuple, rows), strict=True)
    names = (map(sys.intern, column) for column in columns[:3])
    schedule = list(map(_new_row, zip(*names, *map(_plain, columns[3:]), strict=True)))
    for index, (option, staff) in enumerate(zip(options, staffs, strict=True)):
        if option is not None or staff:
            people = [Assignment(a.resource, a.skill, plain(a.start), plain(a.end)) for a in staff]
            schedule[index] = ScheduledOperation(*schedule[index], option=option, staff=people)
    return schedule


class RowWriter:
    def __init__(self, shop: Shop | None) -> None:
        def date(time: float | None) -> _Date:
            return UNSET if time is None or shop is None else date_or_none(shop, time)

        self._date = lru_cache(_CACHED_DATES)(date) if shop and shop.start else None

    def text(self, schedule: Sequence[ScheduledOperation], indent: str) -> str:
        """A list with a line for each row."""
        if not schedule:
            return "[]"
        columns: list[Any] = list(zip(*schedule, strict=True))
        columns[3:] = map(_plain, columns[3:])
        columns.append(map(getattr, schedule, repeat("option"), repeat(None)))
        columns.append(map(_written, map(getattr, schedule, repeat("staff"), repeat(()))))
        if self._date:
            columns += [map(self._date, columns[index]) for index in (3, 4, 6)]
        line = one_line(list(map(_DatedRow if self._date else _Row, *columns)))
        # No name can hold this text, since its quotes would be escaped.
        lines = line[1:-1].replace('}, {"job": ', f'}},\n{indent}  {{"job": ')
        return f"[\n{indent}  {lines}\n{indent}]"


def _written(staff: Sequence[Assignment]) -> tuple[_Assignment, ...]:
    if not staff:
        return ()
    return tuple(_Assignment(name, skill, plain(a), plain(b)) for name, skill, a, b in staff)


def _plain(times: Sequence[float | None]) -> Sequence[float | None]:
    if set(map(type, times)) <= {int, type(None)}:
        return times
    return [time if time is None else plain(time) for time in times]
