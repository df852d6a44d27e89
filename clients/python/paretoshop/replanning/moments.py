"""Times as callers give them: numbers in the shop's unit, dates, and lengths of time."""

from datetime import datetime, timedelta
from numbers import Real

from paretoshop.errors import InputError
from paretoshop.shop.limits import MAX_TICKS
from paretoshop.shop.parts import ShopData
from paretoshop.shop.ticks import SECONDS_PER_UNIT, plain

Moment = float | datetime


def time_in(shop: ShopData, given: object, name: str) -> float:
    """The argument `name` as a time of the shop."""
    if isinstance(given, datetime) and not given.tzinfo:
        given = shop.time_of(given.replace(microsecond=0))
    if not isinstance(given, Real) or not abs(float(given)) <= MAX_TICKS:
        message = f"{name}: give a number, or a local date with no time zone, not {given!r:.60}"
        raise InputError(message, field=name)
    return plain(float(given))


def length_in(shop: ShopData, given: object, name: str) -> float:
    """The argument `name` as a length of time in the shop's unit."""
    if isinstance(given, timedelta):
        if not shop.unit:
            raise InputError(f"{name}: the shop has no unit, so give a plain number", field=name)
        given = given.total_seconds() / SECONDS_PER_UNIT[shop.unit]
    if not isinstance(given, Real) or not float(given) >= 0:
        message = f"{name}: give a length of time that is 0 or more, not {given!r:.60}"
        raise InputError(message, field=name)
    return float(given)
