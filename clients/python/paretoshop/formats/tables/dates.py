"""Dates and times as people write them."""

import re
from datetime import date, datetime, time, timedelta

from paretoshop.errors import InputError
from paretoshop.formats.wording import quoted

_MONTHS = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz maerz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
_CLOCK = (
    r"(?P<hour>\d\d?)(?:[:.h](?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d{1,9})?))?|(?=\s*[ap]))"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?"
)
_DAYS = (
    r"(?P<year>\d{4})[-/.年년] ?(?P<month>\d\d?)[-/.月월] ?(?P<day>\d\d?)[.日일]?",
    r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<other>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)",
    r"(?P<day>\d\d?)(?:st|nd|rd|th|er| de)?[-/. ]*(?P<name>[a-zäçéû]{3,10})(?: de)?[-/., ]*"
    r"(?P<year>\d{4}|\d\d)",
    r"(?P<name>[a-z]{3,9})\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{4})",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* |[a-zàáéíì]{2,10}\.?, )?"
_ZONE = r"(?P<zone>z|utc|gmt|[-+]\d\d:?\d\d)?"
_DATES = [re.compile(rf"{_WEEKDAY}{day}(?:(?:t|,? |, | at ){_CLOCK}\s*{_ZONE})?") for day in _DAYS]


def _parts(text: str) -> dict[str, str]:
    if text.isdecimal():
        return {}
    spaced = " ".join(text.lower().split())
    match = next(filter(None, (pattern.fullmatch(spaced) for pattern in _DATES)), None)
    return {name: part for name, part in match.groupdict().items() if part} if match else {}


def order_shown_by(text: str) -> str | None:
    """ "dmy" or "mdy" if this date can only be read one way, as 13/01/2027 can."""
    parts = _parts(text)
    if "first" not in parts or (int(parts["first"]) > 12) == (int(parts["other"]) > 12):
        return None
    return "dmy" if int(parts["first"]) > 12 else "mdy"


def has_date_form(text: str) -> bool:
    return bool(_parts(text))


def has_zone(text: str) -> bool:
    return "zone" in _parts(text)


def parse_date(text: str, order: str | None) -> date | None:
    """A date, or a datetime if the text has a time of day. None if it has the form of neither."""
    parts = _parts(text)
    if not parts:
        return None
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    try:
        day = date(year, *_month_and_day(text, parts, order))
        return datetime.combine(day, time()) + _since_midnight(parts) if "hour" in parts else day
    except InputError:
        raise
    except (ValueError, OverflowError):
        under = f" in the order {order}" if order and "first" in parts else ""
        message = f"{quoted(text)} is not a real date{under}; write it as 2027-01-04 06:00"
        raise InputError(message) from None


def parse_clock(text: str) -> timedelta | None:
    """The time since midnight of "06:00", "6am", "6" or "24:00", or None."""
    text = text.strip().lower()
    if digits := re.fullmatch(r"(\d\d?)(\d\d)?h?", text):
        text = f"{digits[1]}:{digits[2] or '00'}"
    match = re.fullmatch(_CLOCK, text)
    try:
        return _since_midnight(match.groupdict("")) if match else None
    except ValueError:
        return None


def as_moment(day: date, *, end_of_day: bool = False) -> datetime:
    if isinstance(day, datetime):
        return datetime.combine(day.date(), day.time())
    return datetime.combine(day, time()) + timedelta(days=end_of_day and day < date.max)


def _month_and_day(text: str, parts: dict[str, str], order: str | None) -> tuple[int, int]:
    if "name" in parts:
        fits = [f" {parts['name']}" in f" {names}" for names in _MONTHS]
        if sum(fits) > 1:
            raise ValueError(text)
        return fits.index(True) + 1, int(parts["day"])
    if "month" in parts:
        return int(parts["month"]), int(parts["day"])
    first, other = int(parts["first"]), int(parts["other"])
    order = order or order_shown_by(text)
    if not order and first != other and max(first, other) <= 12:
        raise InputError(
            f"{quoted(text)} is ambiguous: the day or the month may come first. Add"
            " --date-order dmy or --date-order mdy, or write the year first, as in 2027-01-04"
        )
    return (first, other) if order == "mdy" else (other, first)


def _since_midnight(parts: dict[str, str]) -> timedelta:
    hour, minute, second = (float(parts.get(name) or 0) for name in ("hour", "minute", "second"))
    if half := parts.get("half"):
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if half == "p" else 0)
    span = timedelta(hours=hour, minutes=minute, seconds=second)
    if minute >= 60 or second >= 60 or span > timedelta(days=1):
        raise ValueError(span)
    return span
