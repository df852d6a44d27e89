"""From a table's cells to the shop's times: exact, in its unit, and counted from its start."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.dates import as_moment, has_zone, order_shown_by, parse_date
from paretoshop.formats.tables.headings import SECONDS, Basis, basis_in, heading, keys
from paretoshop.formats.tables.numbers import mark_shown_by, parse_number, parse_span, too_large
from paretoshop.formats.tables.table import Cell, Row, broken_cell, is_broken, text_of
from paretoshop.formats.wording import quoted
from paretoshop.shop.limits import MAX_TICKS
from paretoshop.shop.ticks import SECONDS_PER_UNIT, exact, plain

T = TypeVar("T")

_NOTHING = keys("x na none null nan")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_FLOAT_DIGITS = 15


def is_nothing(cell: Cell) -> bool:
    """Whether a cell says "none": a blank, a dash, an x or N/A."""
    if not isinstance(cell, str) or cell.isdecimal():
        return False
    return not cell.strip("-\u2013\u2014\u2212\u00d7") or cell.lower().replace("/", "") in _NOTHING


def calendar_advice(draft: Draft, example: date) -> str:
    needs = []
    if not draft.start:
        needs.append(f'the date of time zero, as in --start "{example:%Y-%m-%d} 06:00"')
    if not draft.unit:
        needs.append("the unit of its durations, as in --unit hours")
    return "the shop needs " + ", and ".join(needs)


def _is_serial_near(cell: Cell, value: Fraction, start: datetime) -> bool:
    days_ahead = value - (start - _EXCEL_EPOCH).days
    return -100 < days_ahead < 366 and not text_of(cell)[-1].isalpha()


class Values:
    """Reads the columns that hold quantities. Their cells settle each other's ambiguities."""

    def __init__(self, columns: Columns, draft: Draft, indexes: Iterable[int]) -> None:
        self.columns, self.draft = columns, draft
        self.units = {index: heading(columns.titles[index]).unit for index in indexes}
        self._unit_columns = {index: columns.unit_column_of(index) for index in self.units}
        self._durations: dict[tuple[Cell, int, Cell], float] = {}
        self._spans: dict[tuple[Cell, int, str], Fraction] = {}
        self._amounts: dict[tuple[Cell, int], Fraction] = {}
        self._moments: dict[tuple[Cell, int, bool], float] = {}
        self._cell: tuple[Row, int] | None = None

    @classmethod
    def of_roles(cls, columns: Columns, draft: Draft, *roles: str) -> "Values":
        return cls(columns, draft, [columns.roles[role] for role in roles if role in columns])

    def adopt_unit(self, indexes: list[int]) -> None:
        """Give a shop that has no unit the smallest that these columns of durations state."""
        if self.draft.unit:
            return
        stated = {self.units[index] for index in indexes} - {""}
        texts = {text for index in indexes for text in self.unit_texts(index)}
        stated |= {basis.unit for basis in map(basis_in, texts) if basis and basis.unit}
        if not stated:
            for cell in {row.cells[index] for row in self.columns.body for index in indexes}:
                if span := parse_span(cell, lambda _: "."):
                    stated.add(span[1])
                elif (basis := basis_in(text_of(cell).lstrip("0123456789., "))) and basis.unit:
                    stated.add(basis.unit)
                elif not is_nothing(cell) and text_of(cell) != "0":
                    return
        if stated:
            unit = min(stated, key=SECONDS.__getitem__)
            if len(stated) > 1 or texts:
                unit = {"milliseconds": "seconds", "weeks": "days"}.get(unit, unit)
            self.draft.unit = unit if unit in SECONDS_PER_UNIT else ""

    def unit_cell(self, row: Row, index: int) -> Cell:
        """What a column of units says of this cell."""
        column = self._unit_columns.get(index)
        return "" if column is None else row.cells[column]

    def unit_texts(self, index: int) -> set[str]:
        column = self._unit_columns.get(index)
        return set() if column is None else self.columns.distinct(column)

    def basis_at(self, row: Row, index: int) -> Basis | None:
        text, column = text_of(self.unit_cell(row, index)), self._unit_columns.get(index)
        if text not in ("", "-"):
            if basis := basis_in(text):
                return basis
            message = f"{quoted(text)} is not a unit of time; write s, min, h or days"
            raise self.columns.error(row, column, message)
        if self.units[index] or not (texts := self.unit_texts(index) - {"-"}):
            return None
        if len(bases := set(map(basis_in, texts))) > 1 and text_of(row.cells[index]) != "0":
            raise self.columns.error(row, column, "the time has no unit, as others do; fill it in")
        return bases.pop()

    def duration(self, row: Row, index: int, part: Cell | None = None) -> float:
        """The duration in a cell, or in this part of it."""
        cell = row.cells[index] if part is None else part
        key = cell, index, self.unit_cell(row, index)
        if (value := self._durations.get(key)) is None:
            span = self.span(row, index, cell)
            value = self._durations[key] = self._at(row, index, lambda: self._as_float(span, cell))
        return value

    def span(self, row: Row, index: int, part: Cell | None = None, unit: str = "") -> Fraction:
        """A duration that may be finer than a shop can hold. `unit` replaces the column's."""
        cell = row.cells[index] if part is None else part
        if not unit:
            basis = self.basis_at(row, index)
            unit = (basis and basis.unit) or self.units[index]
        if (key := (cell, index, unit)) not in self._spans:
            value = self._at(row, index, lambda: self._span(cell, unit, "a duration"))
            self._spans[key] = self._in_range(row, index, value)
        return self._spans[key]

    def amount(self, row: Row, index: int, part: Cell | None = None) -> Fraction:
        """A number without a unit, such as a quantity."""
        cell = row.cells[index] if part is None else part
        if (cell, index) not in self._amounts:
            value = self._at(row, index, lambda: self._number(cell, "a number"))
            self._amounts[cell, index] = self._in_range(row, index, value)
        return self._amounts[cell, index]

    def weight(self, row: Row, index: int) -> float:
        value = self.amount(row, index)
        return self._at(row, index, lambda: self._as_float(value, row.cells[index]))

    def moment(self, row: Row, index: int, *, end_of_day: bool = False) -> float:
        """A time from a number or a date. A date alone stands for one end of its day."""
        cell = row.cells[index]
        is_count = isinstance(cell, str) and cell.isdecimal() and len(cell) < _FLOAT_DIGITS
        if is_count and not (self.draft.start or self.units[index]):
            return int(text_of(cell))
        if (key := (cell, index, end_of_day)) not in self._moments:
            value = self._at(row, index, lambda: self._moment(cell, index, end_of_day))
            self._moments[key] = self._at(row, index, lambda: self._as_float(value, cell))
        return self._moments[key]

    def date_in(self, row: Row, index: int) -> date | None:
        return self._at(row, index, lambda: self._date(row.cells[index]))

    def _at(self, row: Row, index: int, read: Callable[[], T]) -> T:
        """Errors and warnings that come of `read` name this cell."""
        self._cell = row, index
        try:
            return read()
        except InputError as error:
            raise self.columns.error(row, index, str(error)) from None

    def _in_range(self, row: Row, index: int, value: Fraction) -> Fraction:
        if abs(value) > MAX_TICKS:
            raise self.columns.error(row, index, str(too_large(row.cells[index])))
        if value < 0:
            message = f"{plain(float(value))} is negative; it must be 0 or more"
            raise self.columns.error(row, index, message)
        return value

    def _as_float(self, value: Fraction, cell: Cell) -> float:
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

    def _number(self, cell: Cell, expected: str) -> Fraction:
        if (number := parse_number(cell, self._decimal_mark)) is not None:
            return number
        if cell == "":
            raise InputError(f"the cell is empty; fill in {expected}")
        if is_broken(text_of(cell)):
            raise InputError(broken_cell(text_of(cell)))
        if text_of(cell).startswith("="):
            raise InputError("the formula has no value; open the file in a spreadsheet and save it")
        raise InputError(f"{quoted(cell)} is not {expected}; correct the cell")

    def _span(self, cell: Cell, stated: str, expected: str) -> Fraction:
        unit = self.draft.unit
        if span := parse_span(cell, self._decimal_mark):
            if not unit:
                raise InputError(f"{quoted(cell)} has a unit, but the shop has none; add --unit")
            if isinstance(cell, str) and re.fullmatch(r"\d+:\d\d", cell):
                if stated in ("minutes", "seconds"):
                    raise InputError(
                        f"{quoted(cell)} is ambiguous in {stated}: it may be hours and minutes, or"
                        f" minutes and seconds. Write it as a number of {stated}, or as h:mm:ss"
                    )
                self._warn("clock", f"{quoted(cell)} was read as hours and minutes")
            elif stated == "minutes" and isinstance(cell, timedelta) and not span[0] % 60:
                # Typed as 25:30, it is shown as 25:30:00.
                self._warn("clock", f"{quoted(cell)} was read as hours and minutes")
            return span[0] / SECONDS[unit]
        number = self._number(cell, expected)
        if stated and unit:
            return number * SECONDS[stated] / SECONDS[unit]
        if stated in SECONDS_PER_UNIT:
            self._warn(
                "unit", f"the durations were taken to be in {stated} too; if not, add --unit"
            )
        return number

    def _moment(self, cell: Cell, index: int, end_of_day: bool) -> Fraction:
        start, unit = self.draft.start, self.draft.unit
        if (day := self._date(cell)) is None:
            value = self._span(
                cell, self.units[index], "a number or a date such as 2027-01-04 06:00"
            )
            if start and ":" in text_of(cell):
                raise InputError(f"{quoted(cell)} has no date; write it as 2027-01-04 06:00")
            if start and not self.units[index] and _is_serial_near(cell, value, start):
                raise InputError(
                    f"{quoted(cell)} may be {unit} from the start, or Excel's number for a date."
                    f" Format the column as dates, or add ({unit}) to its header"
                )
            return value
        if not (start and unit):
            advice = calendar_advice(self.draft, day)
            raise InputError(f"{quoted(cell)} is a date, so {advice}")
        if end_of_day and not isinstance(day, datetime):
            self._warn_of_whole_day(index)
        elapsed = as_moment(day, end_of_day=end_of_day) - start
        return Fraction(round(elapsed / timedelta(seconds=1)), SECONDS_PER_UNIT[unit])

    def _warn_of_whole_day(self, index: int) -> None:
        """A holiday is plainly its whole day. A due date or a last day might end earlier."""
        if index in (self.columns.roles.get("due"), self.columns.roles.get("promised")):
            self._warn("day", "a date without a time of day was read as the end of that day")
        elif "date" not in self.columns:
            self._warn("day", "a last day without a time of day was included whole")

    def _date(self, cell: Cell) -> date | None:
        text = text_of(cell)
        if text.isdecimal() and len(text) != len("20270104"):
            return None
        if getattr(cell, "tzinfo", None) or has_zone(text):
            self._warn("zone", "time zones were ignored: each time was read as local, as written")
        if isinstance(cell, date):
            return cell
        if self.draft.start and (compact := re.fullmatch(r"(20\d\d)([01]\d)([0-3]\d)", text)):
            self._warn("compact", f"{quoted(cell)} was read as a date")
            text = "-".join(compact.groups())
        order = self.draft.options.get("date_order") or self._date_order
        if not order and self.draft.date_order and re.match(r"\d\d?[-/]\d\d?[-/]\d", text):
            order = self.draft.date_order
            self._warn("order", f"{quoted(cell)} was read as {order}, as another table's dates are")
        if not order and re.match(r"\d\d?\. ?\d\d?\. ?\d\d", text):
            self._warn("dots", f"{quoted(cell)} was read day first; if not, add --date-order mdy")
            order = "dmy"
        return parse_date(text, order)

    @cached_property
    def _texts(self) -> list[str]:
        cells = [row.cells[index] for row in self.columns.body for index in self.units]
        return list(dict.fromkeys(cell for cell in cells if isinstance(cell, str)))

    @cached_property
    def _date_order(self) -> str | None:
        proofs = {order: text for text in self._texts if (order := order_shown_by(text))}
        if len(proofs) > 1:
            raise InputError(
                f"{quoted(proofs['dmy'])} has the day first, but {quoted(proofs['mdy'])} the month;"
                " write all dates in one order"
            )
        for order, text in proofs.items():
            name, self.draft.date_order = self.columns.table.name, order
            self.draft.details.append(f"{name}: dates are {order}, as {quoted(text)} shows")
        return next(iter(proofs), None)

    @cached_property
    def marks_shown(self) -> set[str]:
        """The decimal marks of the numbers that can be read in only one way."""
        return set(filter(None, map(mark_shown_by, self._texts)))

    def _decimal_mark(self, text: str) -> str:
        if chosen := self.draft.options.get("decimal"):
            return chosen
        if len(self.marks_shown) == 1:
            return next(iter(self.marks_shown))
        delimiter = self.columns.table.delimiter
        if self.draft.decimal_mark and delimiter and not self.marks_shown:
            how = "a decimal" if self.draft.decimal_mark in text else "thousands"
            self._warn("mark", f"{quoted(text)} was read as {how}, like the routings' numbers")
            return self.draft.decimal_mark
        usual = "," if delimiter == ";" else "."
        if self.marks_shown or usual not in text:
            raise InputError(
                f"{quoted(text)} is ambiguous: its mark may separate decimals or thousands."
                " Say which mark is decimal, with --decimal . or --decimal ,"
            )
        if delimiter != ",":
            self._warn("mark", f"{quoted(text)} was read as a decimal; if not, add --decimal")
        return usual

    def _warn(self, topic: str, message: str) -> None:
        name = self.columns.table.name
        place = self.columns.place(*self._cell) if self._cell else name
        self.draft.warn(f"{place}: {message}", topic=f"{name} {topic}")
