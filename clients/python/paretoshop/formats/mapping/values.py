"""A table's times and dates: exact, in the shop's unit, and counted from its start."""

import math
import re
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Column
from paretoshop.formats.mapping.numbers import WITH_WORDS, Numbers, in_range
from paretoshop.formats.norms import Time
from paretoshop.formats.notation.cell import (
    Cell,
    text_of,
)
from paretoshop.formats.notation.dates import (
    as_moment,
    has_date_form,
    has_zone,
    is_no_date,
    monday_of,
    parse_date,
)
from paretoshop.formats.notation.headings import (
    CALENDAR_WEEKS,
    SECONDS,
    WHOLE_DAYS,
    WORKING_DAYS,
    Basis,
    basis_in,
)
from paretoshop.formats.notation.numbers import parse_span
from paretoshop.formats.wording import quoted
from paretoshop.shop.ticks import SECONDS_PER_UNIT

_EXCEL_EPOCH, _UNIX_EPOCH = datetime(1899, 12, 30), datetime(1970, 1, 1)
_MONTH = re.compile(r"\d\d\.20\d\d")
DIGITS_OF_DAY = re.compile(r"(20\d\d)(0[1-9]|1[0-2])([0-3]\d)")


def calendar_advice(draft: Draft, example: date) -> str:
    needs = []
    if not draft.start:
        needs.append(f'the date of time zero, as in --start "{example:%Y-%m-%d} 06:00"')
    if not draft.unit:
        needs.append("the unit of its durations, as in --unit hours")
    return "the shop needs " + ", and ".join(needs)


def with_basis(cell: Cell) -> tuple[Cell, Basis | None]:
    """The number and the rest of a cell such as "0.5 min/pc"."""
    match = WITH_WORDS.fullmatch(cell) if isinstance(cell, str) and "/" in cell else None
    basis = basis_in(match[2]) if match else None
    return (match[1], basis) if match and basis else (cell, None)


class Values(Numbers):
    """Reads lengths of time and moments too."""

    def basis(self, row: Row, index: int) -> Basis | None:
        """What a column of units says of this cell."""
        columns = self.columns
        if (column := columns.unit_columns.get(index)) is None:
            return None
        if (text := text_of(row.cells[column])) not in ("", "-"):
            if basis := basis_in(text):
                return basis
            message = f"{quoted(text)} is not a unit of time; write s, min, h or days"
            raise columns.error(row, column, message)
        if columns.unit(index).unit or not (texts := columns.distinct(column) - {"-"}):
            return None
        if len(bases := set(map(basis_in, texts))) > 1 and text_of(row.cells[index]) != "0":
            raise columns.error(row, column, "the time has no unit, as others do; fill it in")
        return bases.pop()

    def span(self, row: Row, column: Column, part: Cell | None = None, unit: str = "") -> Fraction:
        """The time in a cell or a part of it, which may be finer than a shop can hold."""
        index = self.columns.index(column)
        if not unit:
            basis = self.basis(row, index)
            unit = (basis and basis.unit) or self.columns.unit(index).unit
        return self._read(row, index, part, self._duration, unit)

    def total(self, row: Row, *roles: str) -> Time:
        """Of those times that the row has."""
        return sum(self.span(row, role) for role in roles if self.has(row, role))

    def duration(self, row: Row, column: Column, part: Cell | None = None) -> float:
        """A time that is to be used as it stands."""
        span = self.span(row, column, part)
        if span.denominator == 1:
            return int(span)
        return self._read(row, column, part, self._as_float, span)

    def duration_if_any(self, row: Row, role: str) -> float | None:
        return self.duration(row, role) if self.has(row, role) else None

    def moment(self, row: Row, column: Column, *, end_of_day: bool = False) -> float:
        """A time from a number or a date. A date alone stands for one end of its day."""
        unit = self.columns.unit(column).unit
        return self._read(row, column, None, self._moment, unit, end_of_day)

    def has_moment(self, row: Row, role: str) -> bool:
        is_recent = not self.draft.start or self.draft.start.year > _UNIX_EPOCH.year
        return self.has(row, role) and not (is_recent and self._read(row, role, None, is_no_date))

    def moment_if_any(self, row: Row, role: str, *, end_of_day: bool = False) -> float | None:
        return self.moment(row, role, end_of_day=end_of_day) if self.has_moment(row, role) else None

    def date_in(self, row: Row, column: Column) -> date | None:
        return self._read(row, column, None, self._date, "")

    def _duration(self, cell: Cell, unit: str) -> Fraction:
        return in_range(cell, self._span(cell, unit, "a duration"))

    def _span(self, cell: Cell, stated: str, expected: str) -> Fraction:
        unit = self.draft.unit
        if span := parse_span(cell, self._decimal_mark):
            if not unit:
                raise InputError(f"{quoted(cell)} has a unit, but the shop has none; add --unit")
            is_clock = isinstance(cell, str) and re.fullmatch(r"\d+:\d\d", cell)
            if is_clock and stated in ("minutes", "seconds"):
                raise InputError(
                    f"{quoted(cell)} is ambiguous in {stated}: it may be hours and minutes, or"
                    f" minutes and seconds. Write it as a number of {stated}, or as h:mm:ss"
                )
            # Typed as 25:30, it is shown as 25:30:00.
            was_typed_so = stated == "minutes" and isinstance(cell, timedelta) and not span[0] % 60
            if is_clock or was_typed_so:
                self._warn("clock", f"{quoted(cell)} was read as hours and minutes")
            return span[0] / SECONDS[unit]
        number = self._number(cell, expected)
        if stated == WORKING_DAYS:
            number, stated = Fraction(math.ceil(number * 7 / 5)), "days"
        if stated in SECONDS and unit:
            return number * SECONDS[stated] / SECONDS[unit]
        if stated in SECONDS_PER_UNIT:
            message = f"the durations were taken to be in {stated} too; if not, add --unit"
            self._warn("unit", message)
        return number

    def _moment(self, cell: Cell, stated: str, end_of_day: bool) -> float:
        start, unit = self.draft.start, self.draft.unit
        if isinstance(cell, str) and cell.isdecimal() and len(cell) < 9 and not (start or stated):
            return int(cell)
        if (day := self._date(cell, stated)) is None:
            value = self._span(cell, stated, "a number or a date such as 2027-01-04 06:00")
            if start and not stated and _MONTH.fullmatch(text_of(cell)):
                raise InputError(f"{quoted(cell)} has no day; write it as 2027-01-04")
            if start and ":" in text_of(cell):
                raise InputError(f"{quoted(cell)} has no date; write it as 2027-01-04 06:00")
            if start and stated not in SECONDS and (system := _system_of(cell, value, start)):
                raise InputError(
                    f"{quoted(cell)} may be {unit} from the start, or {system}'s number for a date."
                    f" Format the column as dates, or add ({unit}) to its header"
                )
            return self._as_float(cell, value)
        if not (start and unit):
            raise InputError(f"{quoted(cell)} is a date, so {calendar_advice(self.draft, day)}")
        if end_of_day and stated == CALENDAR_WEEKS and not has_date_form(text_of(cell)):
            day += timedelta(days=6)
        elapsed = as_moment(day, end_of_day=end_of_day) - start
        seconds = round(elapsed / timedelta(seconds=1))
        return self._as_float(cell, Fraction(seconds, SECONDS_PER_UNIT[unit]))

    def _date(self, cell: Cell, stated: str) -> date | None:
        text, start = text_of(cell), self.draft.start
        if stated == CALENDAR_WEEKS and not has_date_form(text):
            if not (monday := monday_of(text, start.date() if start else date.today())):
                raise InputError(f"{quoted(cell)} is not a week of the calendar; correct the cell")
            return monday
        if (start or stated == WHOLE_DAYS) and (digits := DIGITS_OF_DAY.fullmatch(text)):
            self._warn("compact", f"{quoted(cell)} was read as a date")
            text = "-".join(digits.groups())
        if getattr(cell, "tzinfo", None) or has_zone(text):
            self._warn("zone", "time zones were ignored: each time was read as local, as written")
        order = self.columns.rules.get("date_order")
        day = cell if isinstance(cell, date) else parse_date(text, order)
        is_day = stated == WHOLE_DAYS and isinstance(day, datetime) and day.time() == time()
        return as_moment(day).date() if day and is_day and "24:00" not in text else day


def _system_of(cell: Cell, value: Fraction, start: datetime) -> str:
    """The system in which the number is a date near the start, if there is one."""
    days = {
        "Excel": value - (start - _EXCEL_EPOCH).days,
        "Unix": value / SECONDS["days"] - (start - _UNIX_EPOCH).days,
    }
    near = [name for name, ahead in days.items() if -100 < ahead < 366 and value > 10_000]
    return near[0] if near and not text_of(cell)[-1].isalpha() else ""
