"""How much of a resource there is while one of its machines works."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from paretoshop.shop.capacity import Capacity
from paretoshop.shop.spans import merged
from paretoshop.shop.working_time import WorkingTime

# Periods that meet too seldom to be written out together are taken to meet after so many rounds,
# for all days together.
_MOST_ROUNDS = 20_000


class Supply:
    """Whole periods are counted at once, as a plan may end centuries ahead."""

    def __init__(self, capacity: Capacity, times: Sequence[WorkingTime], days: int) -> None:
        self._capacity = capacity
        self._times = list({(t.period, t.cycle_first, *t.windows): t for t in times}.values())
        periods = [each.period or 1 for each in self._times] + [capacity.period or 1]
        self._period = min(math.lcm(*periods), max(periods) * max(1, _MOST_ROUNDS // days))

    def between(self, start: int, end: int) -> int:
        """The amount times the time."""
        edges = self._dated_edges
        inside = edges[bisect_right(edges, start) : bisect_left(edges, end)]
        if end - start <= self._period * (len(inside) + 1):
            return self._walked(start, end)
        total = 0
        for since, until in pairwise([start, *inside, end]):
            cycles, rest = divmod(until - since, self._period)
            total += self._walked(since, since + rest)
            if cycles:
                total += cycles * self._walked(since, since + self._period)
        return total

    @cached_property
    def _dated_edges(self) -> list[int]:
        """Between two of these, each calendar either repeats or does not change."""
        edges = {time for time, _ in self._capacity.steps[: self._capacity.cycle_first + 1]}
        for time in self._times:
            edges.update(*time.windows[: time.cycle_first + 1])
        return sorted(edges)

    def _walked(self, start: int, end: int) -> int:
        open_hours = merged(w for time in self._times for w in time.windows_between(start, end))
        levels = (level for window in open_hours for level in self._capacity.between(*window))
        return sum((until - since) * amount for since, until, amount in levels)
