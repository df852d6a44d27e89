"""One cell, and the ways in which it says nothing or is broken."""

import re
import unicodedata
from datetime import date, time, timedelta

from paretoshop.formats.wording import quoted
from paretoshop.formats.words import key_of, known
from paretoshop.shop.ticks import plain

Cell = str | float | date | time | timedelta
"""An empty cell is the empty string."""

UNCALCULATED = "=(a formula with no saved value)"

_ERROR_VALUE = re.compile(
    r"#(N/A|NV|N/D|N/B|Н/Д|GETTING_DATA|NAME\?|NOM\?|NOME\?|NAAM\?|¿NOMBRE\?|ИМЯ\?|#{2,}"  # noqa: RUF001
    r"|¡?[^\W\d_]{3,12}(/0)?!)|Err:5\d\d"
)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_ROUNDED = re.compile(r"\d(?:[.,](\d+))?[Ee]\+(0[5-9]|[1-9]\d)")
_NOTHING = ("x", "na", "none", "null", "nan")


class ShownNumber(float):
    """A number that a workbook shows in its own way, such as 1.10 or 007. As a name it is that."""

    shown: str


class Percentage(float):
    """A share that a workbook shows in percent: it holds 3% as 0.03."""


def tidy(text: str) -> str:
    """Text in which what looks the same is the same."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ")
    # A carriage return, as a workbook spells it and as some programs then pass it on.
    return text.replace("_x000D_", "").strip()


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, ShownNumber):
        return cell.shown
    return str(plain(cell) if isinstance(cell, float) else cell)


def is_broken(text: str) -> bool:
    """Whether a spreadsheet put this in place of a value, as #N/A."""
    return text == UNCALCULATED or _ERROR_VALUE.fullmatch(text) is not None


def damage_in(text: str) -> str:
    """The cause and the remedy, if a spreadsheet has put this in the place of a name or a value."""
    if text == UNCALCULATED:
        return (
            "the formula has no value, as it was never calculated; open the workbook in a"
            " spreadsheet program, let it calculate, and save it"
        )
    if is_broken(text):
        return f"the cell holds the error {text}, which is not a name or a value; mend its formula"
    if (number := _ROUNDED.fullmatch(text)) and len(number[1] or "") < int(number[2]):
        return (
            f"{quoted(text)} is a long number that a spreadsheet has rounded, so different ones"
            " may look alike; export the column again, as text"
        )
    return ""


def is_nothing(cell: Cell) -> bool:
    """Whether a cell says "none": a blank, a dash, an x or N/A."""
    if not isinstance(cell, str) or cell.isdecimal():
        return False
    return not cell.strip("-\u2013\u2014\u2212\u00d7") or cell.lower().replace("/", "") in _NOTHING


def is_zero(cell: Cell) -> bool:
    """Whether it is nothing, or a zero in any notation."""
    return is_nothing(cell) or not text_of(cell).strip("0.,:")


def tick_of(text: str) -> bool | None:
    """Yes or no, or None if the text says neither."""
    if (key := key_of(text)) in known("yes") or text in ("✓", "✔"):
        return True
    return False if key in known("no") else None
