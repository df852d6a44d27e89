"""How much of a resource is taken at each time."""

from bisect import bisect_left, bisect_right

from paretoshop.shop.capacity import Capacity
from paretoshop.shop.spans import Span


class Usage:
    """A step function that starts at zero, beside the capacity that it must stay within."""

    def __init__(self, capacity: Capacity) -> None:
        self._capacity = capacity
        self._times, self._taken = [0], [0]

    def add(self, span: Span, amount: int) -> None:
        first, stop = self._split(span[0]), self._split(span[1])
        for index in range(first, stop):
            self._taken[index] += amount

    def short_until(self, span: Span, amount: int) -> int | None:
        """The end of the last stretch of `span` in which this amount is not free, if any is."""
        start, end = span
        for index in reversed(range(bisect_right(self._times, start) - 1, self._stop(end))):
            since = max(start, self._times[index])
            wanted = self._taken[index] + amount
            if wanted > self._capacity.least:
                short = [b for _, b, there in self._capacity.between(since, end) if there < wanted]
                if short:
                    return short[-1]
            end = since
        return None

    def _stop(self, end: int) -> int:
        return bisect_left(self._times, end)

    def _split(self, time: int) -> int:
        index = self._stop(time)
        if self._times[index : index + 1] != [time]:
            self._times.insert(index, time)
            self._taken.insert(index, self._taken[index - 1])
        return index
