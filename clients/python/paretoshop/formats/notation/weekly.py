"""Weekly shifts as text, such as "Mon-Fri 06:00-14:00, 14:30-22:00; Sat 06:00-12:00"."""

import re
import unicodedata
from datetime import datetime, timedelta

from paretoshop.errors import InputError
from paretoshop.formats.notation.dates import parse_clock
from paretoshop.formats.wording import quoted
from paretoshop.shop.model import Shifts, Window
from paretoshop.shop.ticks import SECONDS_PER_UNIT, plain

DAY, WEEK = timedelta(days=1), timedelta(weeks=1)
DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

Span = tuple[timedelta, timedelta]
"""When a shift starts and ends, since Monday's midnight."""

_GROUPS = {
    "daily": range(7),
    "everyday": range(7),
    "all": range(7),
    "weekdays": range(5),
    "weekend": range(5, 7),
    "weekends": range(5, 7),
}
# In German, French, Spanish, Italian, Portuguese and Dutch.
_FOREIGN_DAYS = {
    name: day
    for day, names in enumerate(
        (
            "montag lun lundi lunes lunedi seg segunda maandag",
            "di dienstag mar mardi martes martedi ter terca dinsdag",
            "mi mittwoch mer mercredi mie miercoles mercoledi qua quarta wo woensdag",
            "do donnerstag jeu jeudi jue jueves gio giovedi qui quinta donderdag",
            "freitag ven vendredi vie viernes venerdi sex sexta vr vrijdag",
            "samstag sam samedi sab sabado sabato za zaterdag",
            "so sonntag dim dimanche dom domingo domenica zo zondag",
        )
    )
    for name in names.split()
}
_OFF = ("off", "closed", "frei", "geschlossen", "ferme", "cerrado", "chiuso")
_PHRASES = {"24/7": "daily 0-24", "every day": "daily", " and ": ",", " uhr": "", "m-f ": "mo-fr "}
_TIME = r"\d{1,4}(?:[:.h]\d\d){0,2}(?: ?[ap]\.?m\.?|h)?"
_TOKEN = re.compile(
    rf"(?P<opens>{_TIME}) ?- ?(?P<closes>{_TIME})"
    r"|(?P<first>[a-z]+)\.?(?: ?- ?(?P<last>[a-z]+)\.?)?"
    r"|(?P<other>[^ ,;:/&+|])"
)


def weekday_of(word: str) -> int | None:
    word = _spelled(word).removesuffix(".")
    days = (day for day, name in enumerate(DAY_NAMES) if len(word) > 1 and name.startswith(word))
    return next(days, _FOREIGN_DAYS.get(word))


def _spelled(text: str) -> str:
    letters = unicodedata.normalize("NFKD", " ".join(text.lower().split()))
    spelled = "".join(letter for letter in letters if not unicodedata.combining(letter))
    spelled = re.sub("[\u2013\u2014]| (?:to|through|bis|au?) ", "-", spelled)
    for phrase, meaning in _PHRASES.items():
        spelled = spelled.replace(phrase, meaning)
    return spelled


def names_days(text: str) -> bool:
    tokens = _TOKEN.finditer(_spelled(text))
    return any(token["first"] and _days(token["first"], token["last"]) for token in tokens)


def parse_week(text: str) -> list[Span]:
    """A shift that ends no later than it starts runs into the next day."""
    unclear = InputError(f"{quoted(text)} is not a shift; write it as Mon-Fri 06:00-14:00")
    spans: list[Span] = []
    days: list[int] = []
    has_hours = False
    for token in _TOKEN.finditer(_spelled(text)):
        if token["first"] in _OFF and days:
            has_hours = True
        elif token["first"] and (named := _days(token["first"], token["last"])):
            days, has_hours = (named if has_hours else days + named), False
        elif token["opens"] and days:
            opens, closes = parse_clock(token["opens"]), parse_clock(token["closes"])
            if opens is None or closes is None:
                raise unclear
            closes += DAY * (closes <= opens)
            spans += [(day * DAY + opens, day * DAY + closes) for day in days]
            has_hours = True
        else:
            raise unclear
    if not has_hours or any(end <= start for start, end in spans):
        raise unclear
    return spans


def _days(first: str, last: str | None) -> list[int]:
    if first in _GROUPS and not last:
        return list(_GROUPS[first])
    start, end = weekday_of(first), weekday_of(last or first)
    if start is None or end is None:
        return []
    return [(start + offset) % 7 for offset in range((end - start) % 7 + 1)]


def shifts_from(spans: list[Span], start: datetime, unit: str) -> Shifts:
    step = timedelta(seconds=SECONDS_PER_UNIT[unit])
    windows = set()
    for opens, closes in spans:
        offset = (opens - _time_of_week(start)) % WEEK
        windows.add(Window(plain(offset / step), plain((offset + closes - opens) / step)))
    return Shifts(plain(WEEK / step), sorted(windows))


def week_text(shifts: Shifts, start: datetime, unit: str) -> str | None:
    """The text that reads back as exactly these shifts, if there is one."""
    step = timedelta(seconds=SECONDS_PER_UNIT[unit])
    if any(abs(time) > 2 * WEEK / step for window in shifts.windows for time in window):
        return None
    days_by_hours: dict[str, list[str]] = {}
    for window in shifts.windows:
        opens, closes = (start + time * step for time in window)
        day = DAY_NAMES[opens.weekday()][:3].title()
        days_by_hours.setdefault(f"{opens:%H:%M}-{closes:%H:%M}", []).append(day)
    text = "; ".join(f"{', '.join(days)} {hours}" for hours, days in days_by_hours.items())
    return text if shifts_from(parse_week(text), start, unit) == shifts else None


def _time_of_week(moment: datetime) -> timedelta:
    return moment.weekday() * DAY + (moment - datetime.combine(moment, datetime.min.time()))
