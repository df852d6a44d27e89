"""From a table's cells to the shop's times: exact, in its unit, and counted from its start."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cached_property

from paretoshop._limits import MAX_TICKS
from paretoshop._ticks import SECONDS_PER_UNIT, exact, plain
from paretoshop.errors import InputError
from paretoshop.formats._columns import Columns
from paretoshop.formats._dates import as_moment, has_zone, order_shown_by, parse_date
from paretoshop.formats._draft import Draft
from paretoshop.formats._numbers import mark_shown_by, parse_number, parse_span, too_large
from paretoshop.formats._table import Cell, Row, text_of
from paretoshop.formats._vocabulary import SECONDS, heading, keys
from paretoshop.formats._wording import quoted

_NOTHING = keys("x na none null nan")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_FLOAT_DIGITS = 15


def is_nothing(cell: Cell) -> bool:
    """Whether a cell says "none": a blank, a dash, an x or N/A."""
    if not isinstance(cell, str):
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
        self._durations: dict[tuple[Cell, int], float] = {}
        self._place = ""

    @classmethod
    def of_roles(cls, columns: Columns, draft: Draft, *roles: str) -> "Values":
        return cls(columns, draft, [columns.roles[role] for role in roles if role in columns])

    def adopt_unit(self, indexes: list[int]) -> None:
        """Give a shop that has no unit the smallest that these columns of durations state."""
        stated = {self.units[index] for index in indexes} - {""}
        if not stated:
            for cell in {row.cells[index] for row in self.columns.body for index in indexes}:
                if span := parse_span(cell, lambda _: "."):
                    stated.add(span[1])
                elif not is_nothing(cell) and text_of(cell) != "0":
                    return
        if stated and not self.draft.unit:
            unit = min(stated, key=SECONDS.__getitem__)
            self.draft.unit = unit if unit in SECONDS_PER_UNIT else ""

    def duration(self, row: Row, index: int, part: Cell | None = None) -> float:
        """The duration in a cell, or in this part of it."""
        cell = row.cells[index] if part is None else part
        if (cell, index) not in self._durations:
            value = self._read(row, index, cell, lambda: self._span(cell, index, "a duration"))
            self._durations[cell, index] = self._not_negative(row, index, value)
        return self._durations[cell, index]

    def weight(self, row: Row, index: int) -> float:
        cell = row.cells[index]
        value = self._read(row, index, cell, lambda: self._number(cell, "a number"))
        return self._not_negative(row, index, value)

    def moment(self, row: Row, index: int, *, end_of_day: bool = False) -> float:
        """A time from a number or a date. A date alone stands for one end of its day."""
        cell = row.cells[index]
        return self._read(row, index, cell, lambda: self._moment(cell, index, end_of_day))

    def date_in(self, row: Row, index: int) -> date | None:
        try:
            return self._date(row.cells[index])
        except InputError as error:
            raise self.columns.error(row, index, str(error)) from None

    def _read(self, row: Row, index: int, cell: Cell, parse: Callable[[], Fraction]) -> float:
        self._place = self.columns.place(row, index)
        try:
            return self._as_float(parse(), cell)
        except InputError as error:
            raise InputError(f"{self._place}: {error}") from None

    def _not_negative(self, row: Row, index: int, value: float) -> float:
        if value < 0:
            raise self.columns.error(row, index, f"{value} is negative; it must be 0 or more")
        return value

    def _as_float(self, value: Fraction, cell: Cell) -> float:
        if abs(value) > MAX_TICKS:
            raise too_large(cell)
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
        if text_of(cell).startswith("="):
            raise InputError("the formula has no value; open the file in a spreadsheet and save it")
        raise InputError(f"{quoted(cell)} is not {expected}; correct the cell")

    def _span(self, cell: Cell, index: int, expected: str) -> Fraction:
        stated, unit = self.units[index], self.draft.unit
        if span := parse_span(cell, self._decimal_mark):
            if not unit:
                raise InputError(f"{quoted(cell)} has a unit, but the shop has none; add --unit")
            if isinstance(cell, str) and cell.count(":") == 1:
                if stated in ("minutes", "seconds"):
                    raise InputError(f"{quoted(cell)} is ambiguous in {stated}; write h:mm:ss")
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
            value = self._span(cell, index, "a number or a date such as 2027-01-04 06:00")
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
            self._warn("day", "a date without a time of day was read as the end of that day")
        elapsed = as_moment(day, end_of_day=end_of_day) - start
        return Fraction(round(elapsed / timedelta(seconds=1)), SECONDS_PER_UNIT[unit])

    def _date(self, cell: Cell) -> date | None:
        text = text_of(cell)
        if getattr(cell, "tzinfo", None) or has_zone(text):
            self._warn("zone", "time zones were ignored: each time was read as local, as written")
        if isinstance(cell, date):
            return cell
        if self.draft.start and (compact := re.fullmatch(r"(20\d\d)([01]\d)([0-3]\d)", text)):
            self._warn("compact", f"{quoted(cell)} was read as a date")
            text = "-".join(compact.groups())
        order = self.draft.options.get("date_order") or self._date_order
        if not order and re.match(r"\d\d?\. ?\d\d?\. ?\d\d", text):
            self._warn("dots", f"{quoted(cell)} was read day first; if not, add --date-order mdy")
            order = "dmy"
        return parse_date(text, order)

    @cached_property
    def _texts(self) -> list[str]:
        cells = (row.cells[index] for row in self.columns.body for index in self.units)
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
            name = self.columns.table.name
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
        self.draft.warn(f"{self._place or name}: {message}", topic=f"{name} {topic}")
