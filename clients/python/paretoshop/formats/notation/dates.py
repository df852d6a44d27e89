"""Dates and times as people write them."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from paretoshop.errors import InputError
from paretoshop.formats.notation.cell import Cell, text_of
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
    r"(?P<hour>\d\d?)(?:[:.h](?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d{1,20})?))?|(?=\s*[ap]))"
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
_ZONE = r"(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?"
_DATES = [re.compile(rf"{_WEEKDAY}{day}(?:(?:t|,? |, | at ){_CLOCK}\s*{_ZONE})?") for day in _DAYS]
_STAMP = re.compile(
    r"(?P<year>20\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>[0-3]\d)[T _-]?"
    r"(?P<hour>[0-2]\d):?(?P<minute>[0-5]\d)(?::?(?P<second>[0-5]\d)(?:\.?\d{3})?)?(?P<zone>Z)?"
)
_WEEK = re.compile(r"(?:(20\d\d)[-/ ]?)?(?:w|wk|kw|cw|week)? ?(\d\d?)(?:[-/. ](20\d\d))?")
_ZEROS = re.compile(r"0{6,}|0+(?:[-./: T]0+){2,}")
# What systems store for "no date": the first day that their calendar or their database has.
_NO_DATES = {date.min, date(1753, 1, 1), date(1970, 1, 1), date(1901, 1, 1)}
_NO_DATES |= {date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1)}
_WEEKS_BACK = 13


def _parts(text: str) -> dict[str, str]:
    if stamp := _STAMP.fullmatch(text):
        return {name: part for name, part in stamp.groupdict().items() if part}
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


def is_no_date(cell: Cell) -> bool:
    """Whether it is what an ERP stores in the place of an empty date."""
    if len(text := text_of(cell)) < len("1/1/01"):
        return False
    if _ZEROS.fullmatch(text) or cell == time():
        return True
    spelled = re.sub(r"^(\d{4})(\d\d)(\d\d)(?:0{4,6})?$", r"\1-\2-\3", text)
    with suppress(InputError):
        day = parse_date(spelled, order_shown_by(text) or "dmy")
        return day is not None and as_moment(day).date() in _NO_DATES
    return False


def monday_of(text: str, near: date) -> date | None:
    """Of a week such as "9", "KW 9" or "2027-W09". Without a year, it is at most a quarter past."""
    if match := _WEEK.fullmatch(text.lower()):
        stated = match[1] or match[3]
        for year in [int(stated)] if stated else range(near.year - 1, near.year + 2):
            with suppress(ValueError):
                monday = date.fromisocalendar(year, int(match[2]), 1)
                if stated or near - monday <= timedelta(weeks=_WEEKS_BACK):
                    return monday
    return None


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
