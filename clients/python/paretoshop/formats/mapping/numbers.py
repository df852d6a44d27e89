"""A table's numbers, shares, words and ticks, with errors that name their cell."""

import re
from collections.abc import Callable, Collection, Iterable
from fractions import Fraction
from operator import itemgetter
from typing import Any, Generic, TypeVar

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Column, Columns
from paretoshop.formats.notation.cell import (
    Cell,
    Percentage,
    damage_in,
    is_broken,
    is_nothing,
    text_of,
    tick_of,
)
from paretoshop.formats.notation.headings import (
    PERCENT,
    PIECES,
)
from paretoshop.formats.notation.numbers import mark_shown_by, parse_number, too_large
from paretoshop.formats.wording import listed, quoted
from paretoshop.formats.words import key_of
from paretoshop.shop.limits import MAX_TICKS
from paretoshop.shop.ticks import exact, plain

T = TypeVar("T")

WITH_WORDS = re.compile(r"([\d.,' ]*\d) ?([^\W\d].*)")
_FLOAT_DIGITS = 15


class ByCells(Generic[T]):
    """What was read of a row, for every other row that has the same cells in some columns."""

    def __init__(self, columns: Columns, roles: Iterable[str]) -> None:
        indexes = columns.indexes(*roles)
        self._cells_of = itemgetter(*indexes) if indexes else len
        self._known: dict[object, T] = {}

    def get(self, row: Row, read: Callable[..., T], *more: object) -> T:
        if (key := (self._cells_of(row.cells), more)) not in self._known:
            self._known[key] = read(row, *more)
        return self._known[key]


class Numbers:
    """Reads a table's cells as its mapping says. Most repeat others, and are worked out once."""

    def __init__(self, columns: Columns, draft: Draft) -> None:
        self.columns, self.draft = columns, draft
        self._known: dict[tuple[object, ...], Any] = {}
        self._cell = columns.header, 0

    def has(self, row: Row, role: str) -> bool:
        return role in self.columns.roles and not is_nothing(self.columns.cell(row, role))

    def amount(self, row: Row, column: Column, part: Cell | None = None) -> Fraction:
        return self._read(row, column, part, self._amount)

    def weight(self, row: Row, column: Column) -> float:
        return self._read(row, column, None, self._as_float, self.amount(row, column))

    def pieces(self, row: Row, role: str) -> Fraction | None:
        """The number in a cell such as 400 or "400 pcs", or None if it is empty."""
        return self._read(row, role, None, self._pieces) if role in self.columns.roles else None

    def quantity(self, rows: Iterable[Row], *, is_strict: bool) -> Fraction | None:
        """The first that these rows give. Unless it must be a number, any other text is none."""
        for row in rows if "quantity" in self.columns else ():
            try:
                if (pieces := self.pieces(row, "quantity")) is not None:
                    return pieces
            except InputError:
                if is_strict:
                    raise
        return None

    def share(self, row: Row, role: str) -> Fraction | None:
        """Where 1 is all."""
        if is_nothing(cell := self.columns.cell(row, role)):
            return None
        if text_of(cell).endswith("%"):
            return self.amount(row, role, text_of(cell).rstrip("% ")) / 100
        is_percent = self.columns.unit(role).unit == PERCENT and not isinstance(cell, Percentage)
        return self.amount(row, role) / (100 if is_percent else 1)

    def word(self, row: Row, role: str, meanings: Collection[str]) -> str:
        """What the mapping says of the cell's text, unless that is itself one of the meanings."""
        if (text := self.columns.name(row, role)) in ("", "-"):
            return ""
        if text in (words := self.columns.words.get(role, {})):
            return words[text]
        if text.lower() in meanings:
            return text.lower()
        cause = f"{quoted(text)} is not among the words of this column"
        remedy = f"correct the cell, or add it to them as one of {listed(meanings)}"
        raise self.columns.error(row, role, f"{cause}; {remedy}")

    def tick(self, row: Row, role: str) -> bool | None:
        """None for a blank."""
        text = self.columns.text(row, role)
        tick = tick_of(self.columns.words.get(role, {}).get(text, text))
        if tick is None and text not in ("", "-"):
            raise self.columns.error(row, role, f"{quoted(text)} is neither yes nor no; correct it")
        return tick

    def one_value(
        self, rows: Iterable[Row], role: str, owner: str, read: Callable[[Row, str], T | None]
    ) -> T | None:
        """The value that some of these rows give in a column, and none contradicts."""
        columns = self.columns
        if role not in columns:
            return None
        index = columns.roles[role]
        cells = {row.cells[index]: row for row in rows}
        found = {read(row, role): row for cell, row in cells.items() if cell not in ("", "-")}
        found.pop(None, None)
        if len(found) > 1:
            first, second = list(found.values())[:2]
            raise columns.error(
                second,
                role,
                f"{owner} has {quoted(columns.text(second, role))} here, but"
                f" {quoted(columns.text(first, role))} in {columns.table.counts} {first.number};"
                " keep one",
            )
        return next(iter(found), None)

    def _read(
        self, row: Row, column: Column, part: Cell | None, read: Callable[..., T], *more: object
    ) -> T:
        """Errors and warnings that come of `read` name this cell."""
        index = self.columns.index(column)
        cell = row.cells[index] if part is None else part
        if (key := (read.__name__, cell, *more)) not in self._known:
            self._cell = row, index
            try:
                self._known[key] = read(cell, *more)
            except InputError as error:
                raise self.columns.error(row, index, str(error)) from None
        value: T = self._known[key]
        return value

    def _as_float(self, cell: Cell, value: Fraction) -> float:
        if abs(value.numerator) > MAX_TICKS * value.denominator:
            raise too_large(cell)
        if value.denominator == 1:
            return value.numerator
        if (nearest := exact(float(value))) is not None and (nearest or not value):
            return plain(float(nearest))
        # A number that fills a float is the result of a division, and was never exact.
        if len(re.sub(r"\D", "", text_of(cell)).strip("0")) >= _FLOAT_DIGITS and round(value, 6):
            self._warn("rounded", f"{quoted(cell)} and others like it were rounded to six decimals")
            return plain(float(round(value, 6)))
        unit = f" in {self.draft.unit}" if self.draft.unit else ""
        raise InputError(
            f"{quoted(cell)} has more than six decimals{unit}; round it, or use a smaller unit"
        )

    def _pieces(self, cell: Cell) -> Fraction | None:
        match = WITH_WORDS.fullmatch(text_of(cell))
        number = match[1] if match and key_of(match[2]) in PIECES else cell
        return None if is_nothing(cell) else self._amount(number)

    def _amount(self, cell: Cell) -> Fraction:
        return in_range(cell, self._number(cell, "a number"))

    def _number(self, cell: Cell, expected: str) -> Fraction:
        if (number := parse_number(cell, self._decimal_mark)) is not None:
            self._check_mark(cell)
            return number
        if cell == "":
            raise InputError(f"the cell is empty; fill in {expected}")
        if is_broken(text_of(cell)):
            raise InputError(damage_in(text_of(cell)))
        if text_of(cell).startswith("="):
            raise InputError("the formula has no value; open the file in a spreadsheet and save it")
        raise InputError(f"{quoted(cell)} is not {expected}; correct the cell")

    def _decimal_mark(self, text: str) -> str:
        if mark := self.columns.rules.get("decimal"):
            return mark
        raise InputError(
            f"{quoted(text)} is ambiguous: its mark may separate decimals or thousands."
            " Say which mark is decimal, with --decimal . or --decimal ,"
        )

    def _check_mark(self, cell: Cell) -> None:
        """If an export has changed its mark, 1.125 would pass for a thousand and more."""
        mark = self.columns.rules.get("decimal") if self.columns.is_stated else None
        if mark and isinstance(cell, str) and mark_shown_by(cell) not in (mark, "", None):
            cause = f"{quoted(cell)} does not have the decimal mark {quoted(mark)}"
            raise InputError(f"{cause}; correct the export, or the key `decimal`")

    def _warn(self, topic: str, message: str) -> None:
        place = self.columns.place(*self._cell)
        self.draft.warn(f"{place}: {message}", topic=f"{self.columns.table.name} {topic}")


def in_range(cell: Cell, value: Fraction) -> Fraction:
    if abs(value) > MAX_TICKS:
        raise too_large(cell)
    if value < 0:
        raise InputError(f"{plain(float(value))} is negative; it must be 0 or more")
    return value
