"""A workbook holds dates and times as numbers. Only a cell's format says which it is."""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from functools import partial

from paretoshop.formats.notation.cell import Cell, Percentage, ShownNumber

EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)

# Formats that a file names only by number. From 27 on they vary by country, but not in kind.
BUILT_IN = {
    2: "0.00",
    **dict.fromkeys([9, 10], "0%"),
    **dict.fromkeys([14, 15, 16, 17, *range(27, 37), *range(50, 59), *range(71, 75), 81], "ymd"),
    **dict.fromkeys([18, 20, 32, 75], "h:mm"),
    **dict.fromkeys([19, 21, 33, 76], "h:mm:ss"),
    **dict.fromkeys([22, 77], "ymd h:mm"),
    **dict.fromkeys([45, 47, 78, 80], "mm:ss"),
    **dict.fromkeys([46, 79], "[h]:mm:ss"),
}

_DIGITS = re.compile(r"(0{1,20})(?:\.(0{1,20}))?")
# Quoted or escaped text, padding, and a colour or a locale in brackets.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|am/pm|a/p|general|standard')
_DAY = timedelta(days=1)
_LONGEST_SPAN = 366 * _DAY


def reader_of(code: str, epoch: datetime) -> Callable[[float], Cell] | None:
    """What turns a number in this format into a cell, or None if it is just a number."""
    if digits := _DIGITS.fullmatch(code):
        return partial(_as_shown, f"0{len(digits[0])}.{len(digits[2] or '')}f")
    if not re.search("[dmyhs]", bare := _bare(code)):
        return Percentage if "%" in bare else None
    return partial(_as_time, bare, epoch)


def shows_clock(code: str) -> bool:
    return "h" in _bare(code)


def _bare(code: str) -> str:
    return _LITERALS.sub("", code.lower()).partition(";")[0]


def _as_shown(form: str, number: float) -> Cell:
    shown = ShownNumber(number)
    shown.shown = format(number, form)
    return shown if float(shown.shown) == number else number


def _as_time(code: str, epoch: datetime, serial: float) -> Cell:
    try:
        span = timedelta(milliseconds=round(serial * 86_400_000))
        if "[" in code:
            return span
        if timedelta() <= span < _DAY:
            return time_of_day((datetime.min + span).time(), shows_seconds="s" in code)
        # 24:00 is a whole day, whichever day the workbook counts from.
        if ("h" in code or "s" in code) and "y" not in code and span < _LONGEST_SPAN:
            return span
        moment = epoch + span
    except OverflowError:
        return "#NUM!"
    return moment if "h" in code or moment.time() != time() else moment.date()


def time_of_day(clock: time, *, shows_seconds: bool) -> Cell:
    """Who typed 12:30 may have meant minutes and seconds, so it stays the text that they see."""
    is_vague = not (shows_seconds or clock.second or clock.microsecond) and clock != time()
    return f"{clock:%H:%M}" if is_vague else clock
