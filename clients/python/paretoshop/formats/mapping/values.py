"""From a table's cells to the shop's values: exact, in its unit, and counted from its start."""

import math
import re
from collections.abc import Callable, Collection, Iterable
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from operator import itemgetter
from typing import Any, Generic, NamedTuple, TypeVar

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Column, Columns
from paretoshop.formats.norms import Time
from paretoshop.formats.notation.cell import (
    Cell,
    Percentage,
    damage_in,
    is_broken,
    is_nothing,
    text_of,
    tick_of,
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
    PERCENT,
    PIECES,
    SECONDS,
    WHOLE_DAYS,
    WORKING_DAYS,
    Basis,
    basis_in,
)
from paretoshop.formats.notation.measures import (
    PERIODS,
    measure_in,
    period_in,
    with_measure,
    without_currency,
)
from paretoshop.formats.notation.numbers import mark_shown_by, parse_number, parse_span, too_large
from paretoshop.formats.wording import listed, quoted
from paretoshop.formats.words import key_of
from paretoshop.shop.limits import MAX_TICKS
from paretoshop.shop.ticks import SECONDS_PER_UNIT, exact, exact_money, plain

T = TypeVar("T")

_EXCEL_EPOCH, _UNIX_EPOCH = datetime(1899, 12, 30), datetime(1970, 1, 1)
_FLOAT_DIGITS = 15
# A cent a day, in a shop that counts in seconds.
_FINEST_PRICE = Fraction(1, 100 * SECONDS_PER_UNIT["days"])
_WITH_WORDS = re.compile(r"([\d.,' ]*\d) ?([^\W\d].*)")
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
    match = _WITH_WORDS.fullmatch(cell) if isinstance(cell, str) and "/" in cell else None
    basis = basis_in(match[2]) if match else None
    return (match[1], basis) if match and basis else (cell, None)


class Load(NamedTuple):
    """`measure` is empty if neither the cell nor its column gives one."""

    amount: Fraction
    measure: str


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


class Values:
    """Reads a table's cells as its mapping says. Most repeat others, and are worked out once."""

    def __init__(self, columns: Columns, draft: Draft) -> None:
        self.columns, self.draft = columns, draft
        self._known: dict[tuple[object, ...], Any] = {}
        self._cell = columns.header, 0

    def has(self, row: Row, role: str) -> bool:
        return role in self.columns.roles and not is_nothing(self.columns.cell(row, role))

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

    def load(self, row: Row, role: str) -> Load | None:
        if not self.has(row, role):
            return None
        number, measure = with_measure(self.columns.cell(row, role))
        return Load(self.amount(row, role, number), measure or self._unit_of(role, measure_in))

    def price(self, row: Row, role: str) -> float | None:
        return self._read(row, role, None, self._price, 1) if self.has(row, role) else None

    def rate(self, row: Row, role: str) -> float | None:
        """The price of one of the shop's units of time."""
        if not self.has(row, role):
            return None
        columns, period, unit = self.columns, self._unit_of(role, period_in), self.draft.unit
        if bool(period) != bool(unit):
            cause = f"{columns.table.name}: {columns.title(role)} is a cost"
            if period:
                raise InputError(f"{cause} {period}, but the shop has no unit; add --unit")
            raise InputError(f'{cause} for no length of time; give it unit = "per hour" or so')
        share = Fraction(SECONDS[unit]) / SECONDS[PERIODS[period]] if unit else 1
        return self._read(row, role, None, self._price, share)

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

    def _unit_of(self, role: str, read: Callable[[str], str]) -> str:
        """As the mapping says, or else as the header does."""
        columns, index = self.columns, self.columns.roles[role]
        return columns.units[index].unit if index in columns.units else read(columns.titles[index])

    def _price(self, cell: Cell, share: Fraction | int) -> float:
        price = self._amount(without_currency(cell)) * share
        if (nearest := exact_money(float(price))) is None:
            nearest = round(price / _FINEST_PRICE) * _FINEST_PRICE
            self._warn("price", f"{quoted(cell)} is finer than can be counted, and was rounded")
        return plain(float(nearest))

    def _pieces(self, cell: Cell) -> Fraction | None:
        match = _WITH_WORDS.fullmatch(text_of(cell))
        number = match[1] if match and key_of(match[2]) in PIECES else cell
        return None if is_nothing(cell) else self._amount(number)

    def _amount(self, cell: Cell) -> Fraction:
        return _in_range(cell, self._number(cell, "a number"))

    def _duration(self, cell: Cell, unit: str) -> Fraction:
        return _in_range(cell, self._span(cell, unit, "a duration"))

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


def _in_range(cell: Cell, value: Fraction) -> Fraction:
    if abs(value) > MAX_TICKS:
        raise too_large(cell)
    if value < 0:
        raise InputError(f"{plain(float(value))} is negative; it must be 0 or more")
    return value


def _system_of(cell: Cell, value: Fraction, start: datetime) -> str:
    """The system in which the number is a date near the start, if there is one."""
    days = {
        "Excel": value - (start - _EXCEL_EPOCH).days,
        "Unix": value / SECONDS["days"] - (start - _UNIX_EPOCH).days,
    }
    near = [name for name, ahead in days.items() if -100 < ahead < 366 and value > 10_000]
    return near[0] if near and not text_of(cell)[-1].isalpha() else ""
