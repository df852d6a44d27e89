"""Columns that give the unit of the times in another column, row by row."""

from collections import Counter
from collections.abc import Iterable, Sequence

from paretoshop.formats.tables.headings import basis_in, heading, keys
from paretoshop.formats.tables.table import Cell, text_of

_UNIT_WORDS = keys(
    "unit units uom um un meas measure einheit eh ze unité unidad unidade unità eenheid jednostka"
    " единица 单位 単位 basis format method"
)
_TIME_WORDS = keys("time duration zeit temps tiempo tempo")
_COMPOUNDS = keys("zeiteinheit tijdseenheid timeunit 时间单位 時間単位")
_FILLERS = _UNIT_WORDS | _TIME_WORDS | _COMPOUNDS | keys("of code de di")


def holds_units(title: str, cells: Iterable[Cell]) -> bool:
    """Under "Unit" there may as well be pieces or metres, and under "Size" an S and an M."""
    words = set(heading(title).words)
    is_named_so = bool(words & _UNIT_WORDS)
    texts = (text_of(cell) for cell in cells if cell not in ("", "-"))
    if (first := next(texts, None)) is None:
        return False
    says_time = words & _COMPOUNDS or (is_named_so and words & _TIME_WORDS and words <= _FILLERS)
    if not (says_time or is_named_so or basis_in(first)):
        return False
    counts = Counter([first, *texts])
    if says_time:
        return not any(text[0].isdecimal() for text in counts)
    units = {text: count for text, count in counts.items() if basis_in(text)}
    if is_named_so:
        return 2 * sum(units.values()) >= counts.total() and bool(units.keys() - {"m", "M"})
    return len(units) == len(counts) and max(map(len, units)) > 2


def unit_column_of(index: int, titles: Sequence[str], units: Sequence[int]) -> int | None:
    """Of the columns of `units`, the one that is named for this column, follows it, or is alone."""
    owners = {unit: _owners(unit, titles, units) for unit in units}
    if named := [unit for unit in units if index in owners[unit]]:
        return named[0]
    free = [unit for unit in units if not owners[unit]]
    if index + 1 in free:
        return index + 1
    return free[0] if len(free) == 1 and not heading(titles[index]).unit else None


def _owners(unit: int, titles: Sequence[str], units: Sequence[int]) -> list[int]:
    """The columns that "Setup unit" is for: those whose header says "Setup" too."""
    words = {word for word in heading(titles[unit]).words if not word.isdecimal()} - _FILLERS
    others = (index for index in range(len(titles)) if words and index not in units)
    return [index for index in others if words <= set(heading(titles[index]).words)]
