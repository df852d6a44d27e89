"""How much there is of a resource at each time, in ticks and whole amounts."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import accumulate

from paretoshop.shop.parts import CapacityWindow, Resource
from paretoshop.shop.spans import FOREVER, Span, merged
from paretoshop.shop.ticks import to_ticks

# A time, and the amount from then until the next step.
Step = tuple[int, int]
# A start, an end, and the amount between them.
Level = tuple[int, int, int]


@dataclass(frozen=True)
class Capacity:
    """A step function, whose first step is at time zero.

    With a `period`, the steps from position `cycle_first` on repeat. Without, the last holds on.
    """

    steps: list[Step]
    cycle_first: int
    period: int

    @cached_property
    def cycle_start(self) -> int:
        return self.steps[self.cycle_first][0]

    @property
    def is_steady(self) -> bool:
        return len(self.steps) == 1

    @cached_property
    def least(self) -> int:
        return min(amount for _, amount in self.steps)

    @cached_property
    def usual_peak(self) -> int:
        """The most that there is, again and again, once the overrides are past."""
        return max(amount for _, amount in self.steps[self.cycle_first :])

    def at(self, time: int) -> int:
        return next(self.between(time, time + 1))[2]

    def between(self, start: int, end: int) -> Iterator[Level]:
        """The levels from `start`, which is 0 or more, to `end`."""
        steps, period = self.steps, self.period
        shift = max(0, (start - self.cycle_start) // period) * period if period else 0
        index = bisect_right(steps, (start - shift, FOREVER)) - 1
        while start < end:
            amount = steps[index][1]
            index += 1
            if index == len(steps):
                index, shift = self.cycle_first, shift + (period or FOREVER)
            until = min(end, steps[index][0] + shift)
            yield start, until, amount
            start = until


# A resource's capacity, and the amount of it that is wanted.
Demand = tuple[Capacity, int]


def shortages(demands: Iterable[Demand], start: int, end: int) -> list[Span]:
    """When some demand is above the whole capacity."""
    return merged(
        (since, until)
        for capacity, wanted in demands
        for since, until, amount in capacity.between(start, end)
        if amount < wanted
    )


def summed(levels: Iterable[Level]) -> list[Level]:
    """Levels that may overlap, added up into levels that follow each other."""
    changes: dict[int, int] = defaultdict(int)
    for start, end, amount in levels:
        changes[start] += amount
        changes[end] -= amount
    times = sorted(changes)
    return list(zip(times, times[1:], accumulate(map(changes.__getitem__, times)), strict=False))


def capacity_of(resource: Resource, scale: int, amount_scale: int) -> Capacity:
    def levels(windows: Iterable[CapacityWindow]) -> list[Level]:
        return [
            (to_ticks(start, scale), to_ticks(end, scale), to_ticks(amount, amount_scale))
            for start, end, amount in windows
        ]

    period = to_ticks(resource.period, scale)
    pattern = _pattern(levels(resource.shifts), period, to_ticks(resource.capacity, amount_scale))
    usual = Capacity(pattern, 0, period if len(pattern) > 1 else 0)
    overrides = [(max(a, 0), b, amount) for a, b, amount in levels(resource.overrides) if b > 0]
    settled = max((end for _, end, _ in overrides), default=0)
    settled += -settled % (usual.period or 1)
    dated = _topmost([*usual.between(0, settled), *overrides])
    cycle = [(settled + time, amount) for time, amount in pattern]
    return Capacity(dated + cycle, len(dated), usual.period)


def _pattern(shifts: list[Level], period: int, otherwise: int) -> list[Step]:
    """The steps of the first period. A shift that runs over its end comes back in at its start."""
    amounts: Counter[int] = Counter({0: 0})
    counts: Counter[int] = Counter()
    for start, end, amount in shifts:
        for opening in (start % period, start % period - period):
            for time, sign in ((opening, 1), (opening + end - start, -1)):
                if time < period:
                    amounts[max(time, 0)] += sign * amount
                    counts[max(time, 0)] += sign
    steps, amount, count = [], 0, 0
    for time in sorted(amounts):
        amount, count = amount + amounts[time], count + counts[time]
        steps.append((time, amount if count else otherwise))
    return _changes(steps)


def _topmost(levels: list[Level]) -> list[Step]:
    """Levels that leave no gap, as steps. Where they overlap, the last listed wins."""
    waiting = sorted(range(len(levels)), key=lambda index: -levels[index][0])
    begun: list[int] = []
    steps = []
    for time in sorted({time for start, end, _ in levels for time in (start, end)})[:-1]:
        while waiting and levels[waiting[-1]][0] <= time:
            heappush(begun, -waiting.pop())
        while levels[-begun[0]][1] <= time:
            heappop(begun)
        steps.append((time, levels[-begun[0]][2]))
    return _changes(steps)


def _changes(steps: list[Step]) -> list[Step]:
    return [step for index, step in enumerate(steps) if not index or step[1] != steps[index - 1][1]]
