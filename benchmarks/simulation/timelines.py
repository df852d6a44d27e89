"""Amounts and working time, written out up to a horizon."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from paretoshop.shop.model import Machine, Resource

Span = tuple[float, float]
NOISE = 1e-7


class Level:
    """An amount that changes in steps."""

    def __init__(self, amount: float = 0, spans: Iterable[Sequence[float]] = ()) -> None:
        """Each of the `spans` adds 1."""
        self.times, self.amounts = [-math.inf], [amount]
        for start, end, *_ in spans:
            self.add(start, end, 1)

    def copy(self) -> "Level":
        copy = Level()
        copy.times, copy.amounts = self.times.copy(), self.amounts.copy()
        return copy

    def at(self, time: float) -> float:
        return self.amounts[bisect_right(self.times, time) - 1]

    def next_change(self, time: float) -> float:
        step = bisect_right(self.times, time)
        return self.times[step] if step < len(self.times) else math.inf

    def add(self, start: float, end: float, amount: float) -> None:
        for step in range(self._cut(start), self._cut(end)):
            self.amounts[step] += amount

    def set(self, start: float, end: float, amount: float) -> None:
        for step in range(self._cut(start), self._cut(end)):
            self.amounts[step] = amount

    def short_until(self, start: float, end: float, amount: float) -> float | None:
        """The end of the last step of this span that has less than the amount."""
        first, last = bisect_right(self.times, start + NOISE), bisect_left(self.times, end - NOISE)
        for step in reversed(range(first - 1, last)):
            if self.amounts[step] < amount - NOISE:
                return self.times[step + 1] if step + 1 < len(self.times) else math.inf
        return None

    def _cut(self, time: float) -> int:
        step = bisect_left(self.times, time)
        if time < math.inf and self.times[step : step + 1] != [time]:
            self.times.insert(step, time)
            self.amounts.insert(step, self.amounts[step - 1])
        return step


class Calendar:
    """The stretches of time in which something `holds`. That changes only with the `levels`."""

    def __init__(
        self, levels: Iterable[Level], holds: Callable[[float], bool], horizon: float
    ) -> None:
        times = {time for level in levels for time in level.times if 0 < time < horizon}
        self._starts, self._ends = list[float](), list[float]()
        for start, end in pairwise(sorted({0, horizon, *times})):
            if not holds(start):
                continue
            if self._ends[-1:] == [start]:
                self._ends[-1] = end
            else:
                self._starts.append(start)
                self._ends.append(end)
        self.longest = max(end - start for start, end in self.after(0))

    def after(self, time: float) -> Iterator[Span]:
        for index in range(bisect_right(self._ends, time + NOISE), len(self._ends)):
            yield max(time, self._starts[index]), self._ends[index]

    def work_from(self, time: float, work: float) -> list[Span]:
        spans = []
        for start, end in self.after(time):
            spans.append((start, min(end, start + work)))
            if (work := work - (end - start)) <= NOISE:
                return spans
        raise OverflowError("the work goes on past the horizon")

    def work_until(self, time: float, work: float) -> list[Span]:
        spans, index = list[Span](), bisect_left(self._starts, time - NOISE)
        while work > NOISE and (index := index - 1) >= 0:
            start, end = self._starts[index], min(time, self._ends[index])
            spans.insert(0, (max(start, end - work), end))
            work -= end - start
        return spans


def capacity_of(resource: Resource, horizon: float) -> Level:
    level = Level(resource.capacity)
    shifts = list(_repeated(resource.shifts, resource.period, horizon))
    for start, end, _ in shifts:
        level.set(start, end, 0)
    for shift in shifts:
        level.add(*shift)
    for override in resource.overrides:
        level.set(*override)
    return level


def shifts_of(machine: Machine, horizon: float) -> Level:
    level = Level(1)
    if shifts := machine.shifts:
        usual = _repeated(shifts.windows, shifts.period, horizon)
        level = Level(0, [*usual, *machine.extra_shifts])
    for start, end in machine.holidays:
        level.set(start, end, 0)
    return level


def _repeated(
    windows: Sequence[Sequence[float]], period: float, horizon: float
) -> Iterator[Sequence[float]]:
    for start, end, *rest in windows:
        for cycle in range(-1, math.ceil(horizon / period)):
            yield start + cycle * period, end + cycle * period, *rest
