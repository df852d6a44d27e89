"""Numbers and spans of time as people write them."""

import math
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from paretoshop.errors import InputError
from paretoshop.formats.notation.cell import Cell, text_of
from paretoshop.formats.notation.headings import SECONDS, UNITS
from paretoshop.formats.wording import quoted
from paretoshop.shop.limits import MAX_TICKS

DecimalMark = Callable[[str], str]
"""Given a number such as "1,500", which could be read either way, returns its decimal mark."""

_LONGEST = 60
_SPACED_GROUPS = re.compile(r"[-+]?\d{1,3}(?:[ '\u2019]\d{3})+(?:[.,]\d+)?")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_BY_MARK = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d{1,3})?"
    )
    for mark, group in (".,", ",.")
}
_CLOCK_SPAN = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,20})?))?")
_STOPWATCH = re.compile(r"()(\d{1,9}):([0-5]\d[.,]\d{1,6})")
_ISO_SPAN = re.compile(r"p(?:\d+d)?t(?:[\d.]+[hms]){1,3}")
_AMOUNT = re.compile(r"(-?[\d.,]+) ?([^\W\d]+)\.? ?")


def _marks(text: str) -> list[str]:
    """The decimal marks under which this is a number."""
    return [
        mark for mark, form in _BY_MARK.items() if len(text) < _LONGEST and form.fullmatch(text)
    ]


def mark_shown_by(text: str) -> str | None:
    marks = _marks(text)
    return marks[0] if len(marks) == 1 else None


def parse_number(cell: Cell, decimal_mark: DecimalMark) -> Fraction | None:
    """The exact value, or None if the cell is not a number."""
    if isinstance(cell, str) and cell.isdecimal() and len(cell) < _LONGEST:
        return Fraction(int(cell))
    if isinstance(cell, int | float):
        if abs(cell) > MAX_TICKS or math.isnan(cell):
            raise too_large(cell)
        return Fraction(repr(float(cell)))
    text = unicodedata.normalize("NFKC", text_of(cell)).replace("\u2212", "-")
    if _SPACED_GROUPS.fullmatch(text):
        text = re.sub(r"[^-+\d.,]", "", text)
    if not (marks := _marks(text)):
        return None
    mark = decimal_mark(text) if _EITHER_WAY.fullmatch(text) else marks[0]
    return Fraction(text.replace("," if mark == "." else ".", "").replace(mark, "."))


def parse_span(cell: Cell, decimal_mark: DecimalMark) -> tuple[Fraction, str] | None:
    """The seconds in a cell that has its own unit, such as "1h 30min" or 1:30, and that unit."""
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell.replace(tzinfo=None)) - datetime.min
    if isinstance(cell, timedelta):
        return Fraction(round(cell / timedelta(milliseconds=1)), 1000), "minutes"
    text = text_of(cell).lower()
    if text.isdecimal():
        return None
    if clock := _CLOCK_SPAN.fullmatch(text) or _STOPWATCH.fullmatch(text):
        hours, minutes, seconds = (Fraction(n.replace(",", ".") or 0) for n in clock.groups(""))
        return 3600 * hours + 60 * minutes + round(seconds, 6), "minutes"
    if _ISO_SPAN.fullmatch(text):
        span = parse_span(text[1:].replace("t", ""), lambda _: ".")
        return span and (span[0], "minutes")
    if not text or len(text) > _LONGEST or _AMOUNT.sub("", text):
        return None
    total, unit = Fraction(0), ""
    for number, word in _AMOUNT.findall(text):
        amount, unit = parse_number(number, decimal_mark), UNITS.get(word, "")
        if amount is None or not unit:
            return None
        total += amount * SECONDS[unit]
    return total, unit


def is_quantity(cell: Cell) -> bool:
    """Whether the cell is a number or a span, however its marks are to be read."""
    if not isinstance(cell, str):
        return isinstance(cell, int | float | time | timedelta)
    return (
        cell.isdecimal()
        or parse_number(cell, lambda _: ".") is not None
        or parse_span(cell, lambda _: ".") is not None
    )


def rough_number(cell: Cell) -> float:
    """For weighing a guess: NaN for what is no plain number."""
    with suppress(InputError, OverflowError):
        if (number := parse_number(cell, lambda text: text[-4])) is not None:
            return float(number)
    return math.nan


def is_ambiguous(text: str) -> bool:
    """Whether its mark may separate decimals or thousands."""
    return bool(_EITHER_WAY.fullmatch(text))


def too_large(cell: Cell) -> InputError:
    return InputError(f"{quoted(cell)} is over the limit of {MAX_TICKS:.0e}; use a larger unit")
