"""The hours that the rows of a roster give: the same in every week, or for certain dates."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.shapes import day_columns
from paretoshop.formats.mapping.values import Values, calendar_advice
from paretoshop.formats.notation.cell import Cell, is_nothing, text_of
from paretoshop.formats.notation.dates import as_moment
from paretoshop.formats.notation.numbers import is_quantity, rough_number
from paretoshop.formats.notation.weekly import DAY, WEEK, Span, names_days, parse_week
from paretoshop.formats.wording import quoted
from paretoshop.formats.words import key_of
from paretoshop.shop.model import Window
from paretoshop.shop.ticks import SECONDS_PER_UNIT, plain

NamedHours = dict[str, dict[tuple[str, str], None]]
"""The days and the hours of shifts such as "Early", by the key of their name."""

_LONGEST = timedelta(days=3660)


@dataclass
class Hours:
    """A date's spans count from its midnight. It has none if it is off, and None if unsaid."""

    weekly: list[Span] = field(default_factory=list)
    dated: dict[date, list[Span] | None] = field(default_factory=dict)


class Roster:
    """A table with hours in words, in the columns from and to, or in a column for each day."""

    def __init__(self, columns: Columns, draft: Draft, named: NamedHours) -> None:
        self.columns, self.draft, self.named = columns, draft, named
        self.values, self.day_columns = Values(columns, draft), day_columns(columns, draft)

    def entries(self, row: Row) -> Iterator[tuple[Hours, int | None]]:
        """A row's hours, each with the day's column if that holds a count of people."""
        if not self.day_columns:
            yield self._hours(row), None
            return
        shared = self.clock_hours(row)
        for index, day in self.day_columns.items():
            cell = row.cells[index]
            is_count = is_quantity(cell) and not isinstance(cell, time | timedelta)
            if is_count or (shared and text_of(cell).lower() == "x"):
                yield self._on(row, index, day, shared), index if is_count else None
            elif shared and not is_nothing(cell):
                message = f"{quoted(shared)} stands beside a column for each day"
                raise self.columns.error(row, None, f"{message}; keep one of the two")
            else:
                yield self._on(row, index, day, "off" if is_nothing(cell) else text_of(cell)), None

    def _on(self, row: Row, index: int, day: str | date, hours: str) -> Hours:
        if isinstance(day, date):
            return self._dated(row, index, [day], hours)
        return Hours(self._week(row, index, day, hours or "0-24"))

    def _hours(self, row: Row) -> Hours:
        first, last = self._date(row, "from"), self._date(row, "to")
        if isinstance(first, datetime) and not self._date(row, "date"):
            return self._between(row, first, last)
        day, hours = self._date(row, "date") or self._date(row, "days"), self.clock_hours(row)
        if day:
            return self._dated(row, "shifts", [as_moment(day).date()], hours)
        if self.columns.cell(row, "date") not in ("", "-"):
            raise self.columns.error(row, "date", "this is not a date; write it as 2027-01-04")
        if first:
            if last is None or not timedelta(0) <= as_moment(last) - as_moment(first) <= _LONGEST:
                raise self.columns.error(
                    row, "to", "give a last date, within ten years of the first"
                )
            count = (as_moment(last) - as_moment(first)).days + 1
            days = [as_moment(first).date() + offset * DAY for offset in range(count)]
            return self._dated(row, "shifts", days, hours, self.columns.text(row, "days"))
        weekdays = self.columns.text(row, "days")
        if not (weekdays or hours):
            raise self.columns.error(row, "shifts", "there is no shift; write Mon-Fri 06:00-14:00")
        return Hours(self._week(row, "shifts", weekdays, hours or "off"))

    def _between(self, row: Row, first: datetime, last: date | None) -> Hours:
        midnight = as_moment(first.date())
        if last is None or as_moment(last, end_of_day=True) <= as_moment(first):
            raise self.columns.error(row, "to", "give a date and time after the shift's start")
        span = as_moment(first) - midnight, as_moment(last, end_of_day=True) - midnight
        return Hours(dated={first.date(): [span]})

    def _dated(
        self, row: Row, column: int | str, days: list[date], hours: str, weekdays: str = ""
    ) -> Hours:
        if not hours and not weekdays:
            return Hours(dated=dict.fromkeys(days))
        if not (weekdays or names_days(hours)):
            weekdays = "daily"
        week = self._week(row, column, weekdays, hours or "0-24")
        return Hours(dated={day: spans_on(day, week) for day in days})

    def _week(self, row: Row, column: int | str, days: str, hours: str) -> list[Span]:
        named = self.named.get(key_of(hours), [("", hours)])
        texts = dict.fromkeys(f"{days or usual} {own}".strip() for usual, own in named)
        if daily := {
            text for text in texts if text[:1].isdecimal() and not (days or names_days(text))
        }:
            message = f"{self.columns.place(row)}: hours with no days were taken for every day"
            self.draft.warn(message, topic=f"{self.columns.table.name} daily")
        try:
            return [
                span for text in texts for span in parse_week("daily " * (text in daily) + text)
            ]
        except InputError as error:
            raise self.columns.error(row, column, str(error)) from None

    def clock_hours(self, row: Row) -> str:
        """The row's times of day, as "06:00-14:00"."""
        cells = [self.columns.cell(row, role) for role in ("from", "to")]
        if cells == ["", ""] or (self._date(row, "from") and not self._date(row, "date")):
            return re.sub("^-$", "off", self.columns.text(row, "shifts"))
        if self.columns.unit(self.columns.indexes("from", "to")[0]).unit == "hours":
            # 11.5 is half past eleven.
            numbers = [rough_number(cell) for cell in cells]
            cells = [
                timedelta(minutes=round(60 * n)) if 0 <= n <= 24 else c
                for n, c in zip(numbers, cells, strict=True)
            ]
        return "-".join(map(clock_text, cells))

    def _date(self, row: Row, role: str) -> date | None:
        if role not in self.columns or _is_clock(self.columns.cell(row, role)):
            return None
        return self.values.date_in(row, self.columns.roles[role])

    def is_blank(self, row: Row) -> bool:
        """Whether a row says nothing of when."""
        roles = ("date", "days", "from", "to", "shifts")
        return not self.day_columns and all(self.columns.cell(row, role) == "" for role in roles)

    def calendar(self) -> "RosterCalendar":
        if not (self.draft.start and self.draft.unit):
            advice = calendar_advice(self.draft, date.today())
            raise self.columns.header_error(f"the shifts are weekly or dated, so {advice}")
        return RosterCalendar(self.draft.start, self.draft.unit)

    def warn_of_its_end(self, last: date) -> None:
        name = self.columns.table.name
        message = f"{name}: the roster ends on {last}, so its last week was taken to repeat"
        self.draft.warn(message, topic=f"{name} ends")


@dataclass(frozen=True)
class RosterCalendar:
    start: datetime
    unit: str

    def time_of(self, span: timedelta) -> float:
        return plain(span / timedelta(seconds=SECONDS_PER_UNIT[self.unit]))

    def window(self, day: date, span: Span) -> Window:
        midnight = as_moment(day) - self.start
        return Window(self.time_of(midnight + span[0]), self.time_of(midnight + span[1]))


def spans_on(day: date, weekly: list[Span]) -> list[Span]:
    """The weekly shifts that start on a day, counted from its midnight."""
    midnight = day.weekday() * DAY
    return [(a - midnight, b - midnight) for a, b in weekly if midnight <= a < midnight + DAY]


def as_weekly(day: date, span: Span, last: date) -> list[Span]:
    """A dated shift as a weekly one, if it lies in the roster's last week."""
    midnight = day.weekday() * DAY
    return [(midnight + span[0], midnight + span[1])] if last - day < WEEK else []


def _is_clock(cell: Cell) -> bool:
    # Excel holds 24:00 as a span of a day, or as the first date of its calendar.
    return isinstance(cell, time | timedelta) or (isinstance(cell, date) and cell.year <= 1904)


def clock_text(cell: Cell) -> str:
    if isinstance(cell, timedelta):
        cell = datetime.min + cell % DAY
    if isinstance(cell, date):
        cell = as_moment(cell).time() if _is_clock(cell) else cell
    return f"{cell:%H:%M:%S}" if isinstance(cell, time) else text_of(cell)
