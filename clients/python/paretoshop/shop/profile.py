"""A resource profile: how much of a resource is in use at each time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator

from paretoshop.shop.capacity import Capacity, Level, summed
from paretoshop.shop.limits import MAX_CYCLES
from paretoshop.shop.spans import FOREVER, Span


class Profile:
    """A step function in ticks, beside the capacity that it must stay within."""

    def __init__(self, capacity: Capacity, uses: Iterable[Level] = ()) -> None:
        self.capacity = capacity
        levels = summed([(-FOREVER, FOREVER, 0), *uses])
        self._times = [*(since for since, _, _ in levels), FOREVER]
        self._used = [used for _, _, used in levels]

    def add(self, start: int, end: int, amount: int) -> None:
        for index in range(self._split(start), self._split(end)):
            self._used[index] += amount

    def at(self, time: int) -> int:
        return self._used[bisect_right(self._times, time) - 1]

    def changes_between(self, start: int, end: int) -> list[int]:
        """The times at which the use may change."""
        return self._times[bisect_left(self._times, start) : bisect_left(self._times, end)]

    def levels(self) -> list[Level]:
        """From the first use to the last."""
        return list(zip(self._times[1:], self._times[2:], self._used[1:-1], strict=False))

    def shortages(self, start: int, end: int, amount: int) -> Iterator[Span]:
        """When this amount is not free, in order. The spans may touch."""
        times = self._times
        for index in range(bisect_right(times, start) - 1, bisect_left(times, end)):
            wanted = self._used[index] + amount
            if wanted > self.capacity.least:
                step = max(start, times[index]), min(end, times[index + 1])
                for since, until, there in self._capacity_between(*step):
                    if there < wanted:
                        yield since, until

    def _capacity_between(self, start: int, end: int) -> Iterator[Level]:
        """Far from both ends of a long span, the shifts are not looked at and the peak is taken."""
        capacity = self.capacity
        reach = MAX_CYCLES * capacity.period
        since, until = max(start, capacity.cycle_start) + reach, end - reach
        if since < until:
            yield from capacity.between(start, since)
            yield since, until, capacity.usual_peak
            start = until
        yield from capacity.between(start, end)

    def _split(self, time: int) -> int:
        """The index of the step that begins at this time, which is made if there is none."""
        index = bisect_left(self._times, time)
        if self._times[index] != time:
            self._times.insert(index, time)
            self._used.insert(index, self._used[index - 1])
        return index
