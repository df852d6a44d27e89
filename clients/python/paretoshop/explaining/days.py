"""The days of a plan, from its present to its end."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime, time
from fractions import Fraction
from itertools import pairwise

from paretoshop.explaining.findings import Day
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.ticks import SECONDS_PER_UNIT
from paretoshop.shop.words import date_or_none, day_text

_MOST_DAYS = 1_000
_MOST_PERIODS = 20
_DAYS_A_WEEK = 7
_ROUND_FACTORS = (1, 2, 5, 10, 20)


class Days:
    """`edges` are in ticks, and one more than the `days`. `noun` says what each is."""

    def __init__(self, table: Timetable) -> None:
        self._table, shop = table, table.shop
        first, last = table.network.now, max(table.makespan, table.network.now + 1)
        if shop.unit:
            self._day = Fraction(SECONDS_PER_UNIT["days"] * table.calendar.scale)
            self._day /= SECONDS_PER_UNIT[shop.unit]
            weeks = math.ceil((last - first) / self._day / _MOST_DAYS / _DAYS_A_WEEK)
            is_short = last - first <= _MOST_DAYS * self._day
            step = self._day if is_short else _DAYS_A_WEEK * weeks * self._day
            self.noun = "day" if is_short else "week" if weeks == 1 else "period"
        else:
            step, self.noun = _round_step(table, last - first), "period"
        origin = self._midnight()
        counts = range(
            math.floor((first - origin) / step) + 1, math.ceil((last - origin) / step) + 1
        )
        # Where a tick is longer than what is left of a day, the day ends with that tick.
        self.edges = sorted({first, *(math.ceil(origin + count * step) for count in counts)})
        units = table.calendar.units
        self.days = [Day(self._label(a, b), units(a), units(b)) for a, b in pairwise(self.edges)]

    def index_of(self, instant: int) -> int:
        """The plan's end belongs to its last day, and the past to its first."""
        return max(0, min(bisect_right(self.edges, instant), len(self.days)) - 1)

    def split(self, start: int, end: int) -> Iterator[tuple[int, int, int]]:
        """The parts of a span, each with the index of its day. The past is left out."""
        start, end = max(start, self.edges[0]), min(end, self.edges[-1])
        index = self.index_of(start)
        while start < end:
            until = min(end, self.edges[index + 1])
            yield index, start, until
            index, start = index + 1, until

    def _midnight(self) -> Fraction:
        """The last one before time zero."""
        if (start := self._table.shop.start) is None:
            return Fraction(0)
        seconds = (start - datetime.combine(start, time.min)).seconds
        return -self._day * seconds / SECONDS_PER_UNIT["days"]

    def _label(self, start: int, end: int) -> str:
        shop, units = self._table.shop, self._table.calendar.units
        if date := date_or_none(shop, units(start)):
            return day_text(shop, date)
        if shop.unit:
            return f"Day {start // self._day + 1:,}"
        return f"{units(start):,} to {units(end):,}"


def _round_step(table: Timetable, span: int) -> Fraction:
    least = Fraction(span, _MOST_PERIODS * table.calendar.scale)
    power = Fraction(10) ** math.floor(math.log10(least))
    step = next(n * power for n in _ROUND_FACTORS if n * power >= least)
    return max(step * table.calendar.scale, Fraction(1))
