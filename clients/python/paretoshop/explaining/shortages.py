"""When a schedule leaves too little of a resource for one more operation."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from functools import cache
from operator import itemgetter

from paretoshop.explaining.timetable import MOST_CYCLES, Timetable
from paretoshop.shop.capacity import Capacity, Level, summed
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
        capacity = table.calendar.capacity[name]
        return [
            (since, until, amount - taken)
            for start, end, taken in summed([(0, table.makespan, 0), *table.uses[name]])
            for since, until, amount in _levels(capacity, max(start, 0), end)
        ]


def _levels(capacity: Capacity, start: int, end: int) -> Iterator[Level]:
    """Far from both ends of a long span, the shifts are not looked at and the peak is taken."""
    reach = MOST_CYCLES * capacity.period
    since, until = max(start, capacity.cycle_start) + reach, end - reach
    if since < until:
        yield from capacity.between(start, since)
        yield since, until, capacity.usual_peak
        start = until
    yield from capacity.between(start, end)
