"""A shop's times and names as a planner says them."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta

from paretoshop.shop.parts import ShopData
from paretoshop.shop.ticks import SECONDS_PER_UNIT

_HOUR, _DAY = SECONDS_PER_UNIT["hours"], SECONDS_PER_UNIT["days"]
_LONGEST_NAME = 60


def length(shop: ShopData, span: float, *, in_days: bool = True) -> str:
    """A length of time, such as "3.5 days", "7 h" or "20 min". Working time is not `in_days`."""
    if not (shop.unit and span):
        return _number(span)
    seconds = span * SECONDS_PER_UNIT[shop.unit]
    if in_days and abs(seconds) >= _DAY:
        days = _number(seconds / _DAY)
        return f"{days} day" if days == "1" else f"{days} days"
    if abs(seconds) >= _HOUR:
        return f"{_number(seconds / _HOUR)} h"
    return f"{_number(seconds / 60)} min" if abs(seconds) >= 60 else f"{_number(seconds)} s"


def moment(shop: ShopData, at: float) -> str:
    """An instant, such as "Tue 23 Mar 14:30", or the time since zero in a shop without dates."""
    instant = date_or_none(shop, at)
    return f"{day_text(shop, instant)} {instant:%H:%M}" if instant else length(shop, at)


def listed(names: Sequence[str], most: int = 6) -> str:
    """Such as "A, B and C", or "A, B and 7 more"."""
    *first, last = names if len(names) <= most else [*names[:most], f"{len(names) - most:,} more"]
    return f"{', '.join(first)} and {last}" if first else last


def suggestion(name: str, known: Iterable[str], most: int = 1) -> str:
    """The end of a message about an unknown name: those that are like it, or else contain it."""
    from difflib import get_close_matches

    text, names = str(name)[:_LONGEST_NAME], list(known)
    like = get_close_matches(text, names, most)
    like = like or [each for each in names if text and text.casefold() in each.casefold()][:most]
    shown = (repr(each[:_LONGEST_NAME] + "..." * (len(each) > _LONGEST_NAME)) for each in like)
    return f" (did you mean {' or '.join(shown)}?)" if like else ""


def day_text(shop: ShopData, day: date) -> str:
    """Such as "Tue 23 Mar", with the year if it is not that of the shop's start."""
    year = "" if shop.start and day.year == shop.start.year else f" {day.year}"
    return f"{day:%a} {day.day} {day:%b}{year}"


def due_day(shop: ShopData, due: float) -> date | None:
    """A job due on a day is due at that day's end, so midnight stands for the day before."""
    instant = date_or_none(shop, due)
    if instant and instant.time() == time.min and instant > datetime.min:
        return instant.date() - timedelta(days=1)
    return None


def due_text(shop: ShopData, due: float | None) -> str:
    if due is None:
        return ""
    return day_text(shop, day) if (day := due_day(shop, due)) else moment(shop, due)


def date_or_none(shop: ShopData, at: float) -> datetime | None:
    """None if the shop has no dates, or the calendar does not reach that far."""
    try:
        return shop.date_of(at) if shop.start else None
    except OverflowError:
        return None


def dates_text(shop: ShopData, due: float | None, promised: float | None) -> str:
    """A due date, and beside it the one that was promised."""
    promise = "" if promised is None else f"promised {due_text(shop, promised)}"
    return ", ".join(filter(None, (due_text(shop, due), promise)))


def _number(value: float) -> str:
    if 0 < abs(value) < 1:
        return f"{value:.2g}"
    text = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.1f}"
    return text.removesuffix(".0")
