"""The start, the unit and other times that are given outside a table."""

from datetime import date, datetime

from paretoshop.errors import InputError
from paretoshop.formats.notation.dates import as_moment, has_zone, parse_date
from paretoshop.formats.notation.headings import UNITS
from paretoshop.formats.notation.numbers import parse_number
from paretoshop.formats.wording import quoted
from paretoshop.formats.words import key_of
from paretoshop.shop.model import Shop
from paretoshop.shop.ticks import SECONDS_PER_UNIT, plain


def unit_from(text: str, place: str) -> str:
    unit = UNITS.get(key_of(str(text)), "")
    if unit not in SECONDS_PER_UNIT:
        message = f"{place}: {quoted(text)} is not one of {', '.join(SECONDS_PER_UNIT)}"
        raise InputError(message, field="unit")
    return unit


def start_from(given: date | str, date_order: str | None, place: str) -> datetime:
    try:
        return _moment(given, date_order)
    except InputError as error:
        raise InputError(f"{place}: {error}", field="start") from None


def parse_time(text: str, shop: Shop, date_order: str | None = None) -> float:
    """A time in a shop, from a number or a date. A date alone is the start of its day."""

    def decimal_mark(number: str) -> str:
        if "," in number:
            raise InputError(f"the comma in {quoted(number)} is ambiguous; write a decimal point")
        return "."

    number = parse_number(text.strip(), decimal_mark)
    if number is not None and abs(number) < 2**63:
        return plain(float(number))
    moment = _moment(text, date_order)
    if shop.start is None:
        raise InputError(f"{quoted(text)} is a date, but the shop has none; add --start and --unit")
    return plain(shop.time_of(moment))


def _moment(given: date | str, date_order: str | None) -> datetime:
    day = given if isinstance(given, date) else parse_date(str(given), date_order)
    if day is None:
        raise InputError(f"{quoted(given)} is not a date; write it as 2027-01-04 06:00")
    if getattr(day, "tzinfo", None) or has_zone(str(given)):
        raise InputError(f"{quoted(given)} has a time zone; give the local time without it")
    return as_moment(day)
