"""Times as dates, in any message: `due_date` stands beside `due`, and so on.

Only the protos say which times have such a twin. Dates become numbers as a request comes in, so
that no other code meets one.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache
from typing import Any, NamedTuple

from paretoshop.errors import InputError
from paretoshop.shop.ticks import SECONDS_PER_UNIT

_SUFFIX = "_date"
_DAY_ALONE = len("2027-03-05")
# Where in its day a date without a time lies, as in a table. For any other time it is unclear.
_WITHIN_A_DAY = {"due": timedelta(days=1), "promised": timedelta(days=1), "release": timedelta()}
_HALF_A_SECOND = timedelta(seconds=0.5)


class Clock(NamedTuple):
    """The date of a shop's time zero, and its unit."""

    start: datetime
    unit: timedelta

    @staticmethod
    def of(shop: Any) -> "Clock | None":
        """That of a shop, or of its message. Whether those are well formed is not judged here."""
        with suppress(KeyError, TypeError, ValueError):
            start = datetime.fromisoformat(str(shop.start)).replace(tzinfo=None)
            return Clock(start, timedelta(seconds=SECONDS_PER_UNIT[shop.unit]))
        return None


class _Place(NamedTuple):
    """A message with times. `clock` is that of the shop that it is in, or that it comes with."""

    message: Any
    path: str
    clock: Clock | None


def plain_fields(descriptor: Any) -> list[Any]:
    """A message's fields, less the dates."""
    dates = {time + _SUFFIX for time in _times(descriptor)}
    return [field for field in descriptor.fields if field.name not in dates]


def has_dates(message: Any) -> bool:
    return any(True for _ in _given(message, None))


def read_dates(message: Any, clock: Clock | None = None) -> None:
    """Put a number in the place of each date. `clock` is for those that are in no shop."""
    given = list(_given(message, clock))
    for (part, path, _), time in given:
        if time == "end" and _lacks_its_start(part):
            field = f"{path}start_date"
            raise InputError(f"{field}: give it too, as `end_date` is given", field=field)
    for (part, path, own), time in given:
        name = time + _SUFFIX
        field, date = path + name, _parsed(getattr(part, name), time, path + name)
        if own is None:
            raise InputError(f"{field}: a date takes a shop with a start and a unit", field=field)
        number = (date - own.start) / own.unit
        if not _is_set(part, time):
            setattr(part, time, number)
        # What was sent with both can be sent back as it is.
        elif not abs(getattr(part, time) - number) <= _HALF_A_SECOND / own.unit:
            raise InputError(f"{field}: `{time}` is another time; give only one", field=field)
        part.ClearField(name)


def add_dates(message: Any, clock: Clock | None) -> None:
    for part, _, own in _places(message, "", clock):
        for time in _times(part.DESCRIPTOR):
            has_time = not part.DESCRIPTOR.fields_by_name[time].has_presence or part.HasField(time)
            # A time may lie beyond the calendar's last year.
            with suppress(OverflowError):
                if own and has_time:
                    date = own.start + getattr(part, time) * own.unit + _HALF_A_SECOND
                    setattr(part, time + _SUFFIX, date.isoformat(timespec="seconds"))


def _given(message: Any, clock: Clock | None) -> Iterator[tuple[_Place, str]]:
    for place in _places(message, "", clock):
        for time in _times(place.message.DESCRIPTOR):
            if getattr(place.message, time + _SUFFIX):
                yield place, time


def _places(message: Any, path: str, clock: Clock | None) -> Iterator[_Place]:
    descriptor = message.DESCRIPTOR
    if descriptor.name == "Shop":
        clock = Clock.of(message)
    elif "shop" in descriptor.fields_by_name:
        clock = Clock.of(message.shop) or clock
    yield _Place(message, path, clock)
    for field in _leading_to_times(descriptor):
        name, value = field.name, getattr(message, field.name)
        if not field.is_repeated:
            if message.HasField(name):
                yield from _places(value, f"{path}{name}.", clock)
        elif value:
            for index, part in enumerate(value):
                yield from _places(part, f"{path}{name}[{index}].", clock)


def _is_set(message: Any, time: str) -> bool:
    has_presence = message.DESCRIPTOR.fields_by_name[time].has_presence
    return bool(message.HasField(time) if has_presence else getattr(message, time))


def _lacks_its_start(span: Any) -> bool:
    """It would count as time zero, and a breakdown would then undo all work since."""
    start = span.DESCRIPTOR.fields_by_name.get("start")
    return bool(start) and not (start.has_presence or span.start or span.start_date)


def _parsed(text: str, time: str, field: str) -> datetime:
    with suppress(KeyError, OverflowError, ValueError):
        if not (date := datetime.fromisoformat(text)).tzinfo:
            return date if len(text) > _DAY_ALONE else date + _WITHIN_A_DAY[time]
    form = "a local date with its time of day and no time zone, as in 2027-03-05T14:00"
    raise InputError(f"{field}: {text!r:.60} is not {form}", field=field)


@cache
def _times(descriptor: Any) -> list[str]:
    names = descriptor.fields_by_name
    return [
        f.name for f in descriptor.fields if f.type == f.TYPE_DOUBLE and f.name + _SUFFIX in names
    ]


@cache
def _leading_to_times(descriptor: Any) -> list[Any]:
    return [field for field in descriptor.fields if _holds_times(field.message_type, ())]


def _holds_times(descriptor: Any, seen: tuple[Any, ...]) -> bool:
    if descriptor is None or descriptor in seen:
        return False
    inner = (_holds_times(field.message_type, (*seen, descriptor)) for field in descriptor.fields)
    return bool(_times(descriptor)) or any(inner)
