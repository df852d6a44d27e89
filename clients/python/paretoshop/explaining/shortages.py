"""When a schedule leaves too little of a resource for one more operation."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from functools import cache
from operator import itemgetter

from paretoshop.explaining.timetable import Timetable
from paretoshop.shop.capacity import Level, summed
from paretoshop.shop.spans import Span, merged


class Shortages:
    def __init__(self, table: Timetable) -> None:
        self._table = table
        self._free, self._short = cache(self._free_amounts), cache(self._short_spans)

    def between(self, needs: Mapping[str, int], start: int, end: int) -> list[tuple[int, int, str]]:
        """The shortages that reach into a span, by their starts, each with its resource."""
        found = []
        for name, amount in needs.items():
            spans = self._short(name, amount)
            first = bisect_right(spans, start, key=itemgetter(1))
            stop = bisect_left(spans, end, key=itemgetter(0))
            found += [(since, until, name) for since, until in spans[first:stop]]
        return sorted(found)

    def _short_spans(self, name: str, amount: int) -> list[Span]:
        return merged((start, end) for start, end, free in self._free(name) if free < amount)

    def _free_amounts(self, name: str) -> list[Level]:
        table = self._table
        taken = ((start, end, -amount) for start, end, amount in table.uses[name])
        return summed([*table.calendar.capacity[name].between(0, table.makespan), *taken])
