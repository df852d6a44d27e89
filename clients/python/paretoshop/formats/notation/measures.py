"""What a header or a cell says of a load or a price: "Max load (kg)", "Cost per hour", "35 EUR"."""

import re
from fractions import Fraction

from paretoshop.formats.notation.cell import Cell
from paretoshop.formats.notation.headings import SECONDS, UNITS, heading
from paretoshop.formats.words import key_of, known, meanings, words_of

KILOGRAMS = {
    "kg": Fraction(1),
    "g": Fraction(1, 1000),
    "t": Fraction(1000),
    "lb": Fraction("0.45359237"),
}
IN_PIECES, IN_ORDERS = "pieces", "orders"
MEASURES = (*KILOGRAMS, IN_PIECES, IN_ORDERS)
"""What a load can be counted in."""

PERIODS = {f"per {unit[:-1]}": unit for unit in SECONDS if unit != "milliseconds"}
"""What a price can be for, each with its unit of time."""

_SIGNS = "$€£¥"
_NUMBER_AMONG_WORDS = re.compile(r"(\D*?) ?([-+]?[\d.,' ]*\d) ?(\D*)")


def name_in(title: str) -> str:
    """The key of a header without its measure: "late_cost_per_day" has "latecost"."""
    words = list(heading(title).words)
    while words and (words[-1] in known("measure_words") or words[-1] in UNITS):
        words.pop()
    return "".join(words)


def measure_in(text: str) -> str:
    """One of MEASURES, or nothing. "Weight (kg/pc)" is in kg."""
    found = [meanings("measures").get(word, "") for word in words_of(text)]
    return next((each for each in found if each in KILOGRAMS), "".join(found[-1:]))


def period_in(title: str) -> str:
    """One of PERIODS, or nothing."""
    words = words_of(title)
    units = [*map(meanings("periods").get, words), *map(UNITS.get, words[1:])]
    return next((period for unit in units for period in PERIODS if PERIODS[period] == unit), "")


def says_money(title: str) -> bool:
    return not (known("money").isdisjoint(words_of(title)) and set(title).isdisjoint(_SIGNS))


def with_measure(cell: Cell) -> tuple[Cell, str]:
    """The number and the measure of a cell such as "600 kg"."""
    match = _NUMBER_AMONG_WORDS.fullmatch(cell) if isinstance(cell, str) else None
    if match and not match[1] and (measure := meanings("measures").get(key_of(match[3]))):
        return match[2], measure
    return cell, ""


def without_currency(cell: Cell) -> Cell:
    match = _NUMBER_AMONG_WORDS.fullmatch(cell) if isinstance(cell, str) else None
    mark = match[1] + match[3] if match else ""
    return match[2] if match and (mark in _SIGNS or mark.lower() in known("currencies")) else cell
