"""A shop's rules in exact numbers. The engine shares none of this, so each tests the other."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

from paretoshop.model import Machine, Shop

# A time in ticks. It is a Fraction only when a schedule has finer times than its shop.
Ticks = int | Fraction
Span = tuple[Ticks, Ticks]

_DECIMALS = 10**6
_SECONDS_A_DAY = 86_400
_NOISE = 1e-9


def same(stated: float, exact: Ticks) -> bool:
    """Whether a float stands for an exact number, give or take the noise of adding floats."""
    return abs(stated - float(exact)) <= max(_NOISE, 2 * math.ulp(stated))


def fraction_of(number: float) -> Fraction:
    """What a float stands for: six decimals, whole seconds, a sum of those, or else itself."""
    number = float(number)
    written = Fraction(repr(number))
    for grid in (_DECIMALS, _SECONDS_A_DAY, math.lcm(_DECIMALS, _SECONDS_A_DAY)):
        if same(number, nearest := Fraction(round(written * grid), grid)):
            return nearest
    return written


class ExactShop:
    """A shop's times, setups and calendars in ticks."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.scale = math.lcm(*(fraction_of(n).denominator for n in set(_times(shop)) if n % 1))
        self._from_float = lru_cache(maxsize=65_536)(self._nearest_ticks)
        self.now = self.ticks(shop.now)
        self.calendars = {machine.name: Calendar(machine, self.ticks) for machine in shop.machines}
        self._setups = {(s.machine, s.before, s.after): self.ticks(s.duration) for s in shop.setups}

    def ticks(self, time: float) -> Ticks:
        return time * self.scale if type(time) is int else self._from_float(time)

    def units(self, ticks: Ticks) -> float:
        time = Fraction(ticks, self.scale)
        return int(time) if time.denominator == 1 else float(time)

    def setup(self, machine: str, before: str, after: str) -> Ticks:
        """The setup between two families. `before` is empty for a machine's first operation."""
        return self._setups.get((machine, before, after), self._setups.get(("", before, after), 0))

    def _nearest_ticks(self, time: float) -> Ticks:
        whole = round(float(time) * self.scale)
        return whole if same(time, Fraction(whole, self.scale)) else fraction_of(time) * self.scale


class Calendar:
    """When a machine works. Working time is counted as time on shift less downtime on shift."""

    def __init__(self, machine: Machine, ticks: Callable[[float], Ticks]) -> None:
        self._always = not (machine.shifts or machine.downtime)
        self._period = ticks(machine.shifts.period) if machine.shifts else 1
        shifts = (
            [(ticks(a), ticks(b)) for a, b in machine.shifts.windows]
            if machine.shifts
            else [(0, 1)]
        )
        self._shifts = _Spans(_folded(shifts, self._period), lambda time: time)
        self._down = _Spans([(ticks(a), ticks(b)) for a, b in machine.downtime], self._on_shift)

    def works_at(self, time: Ticks) -> bool:
        if self._always:
            return True
        return self._shifts.covers(time % self._period) and not self._down.covers(time)

    def work_between(self, start: Ticks, end: Ticks) -> Ticks:
        return end - start if self._always else self._worked(end) - self._worked(start)

    def finish(self, start: Ticks, work: Ticks) -> Ticks:
        """When `work` is done, if it begins at `start` and pauses over breaks."""
        if self.work_between(start, start + work) == work:
            return start + work
        # Breaks begin and end on whole ticks, so the work ends within the tick that this finds.
        early, late = math.floor(start), math.ceil(start + work)
        while self.work_between(start, late) < work:
            early, late = late, late + 2 * (late - early)
        while late - early > 1:
            middle = (early + late) // 2
            done = self.work_between(start, middle) >= work
            early, late = (early, middle) if done else (middle, late)
        return late - (self.work_between(start, late) - work)

    def _worked(self, time: Ticks) -> Ticks:
        return self._on_shift(time) - self._down.measure_until(time)

    def _on_shift(self, time: Ticks) -> Ticks:
        periods, rest = divmod(time, self._period)
        return periods * self._shifts.total + self._shifts.measure_until(rest)


class _Spans:
    """A union of spans, which are measured on the given clock."""

    def __init__(self, spans: Iterable[Span], clock: Callable[[Ticks], Ticks]) -> None:
        self._starts: list[Ticks] = []
        self._ends: list[Ticks] = []
        for start, end in sorted(spans):
            if self._ends and start <= self._ends[-1]:
                self._ends[-1] = max(self._ends[-1], end)
            else:
                self._starts.append(start)
                self._ends.append(end)
        self._clock = clock
        lengths = [clock(b) - clock(a) for a, b in zip(self._starts, self._ends, strict=True)]
        self._before: list[Ticks] = [0, *accumulate(lengths)]
        self.total = self._before[-1]

    def covers(self, time: Ticks) -> bool:
        last = bisect_right(self._starts, time) - 1
        return last >= 0 and time < self._ends[last]

    def measure_until(self, time: Ticks) -> Ticks:
        last = bisect_right(self._starts, time) - 1
        if last < 0:
            return 0
        part = self._clock(min(time, self._ends[last])) - self._clock(self._starts[last])
        return self._before[last] + part


def _folded(shifts: Iterable[Span], period: Ticks) -> Iterator[Span]:
    """The shifts within the first period. What runs over its end comes back in at its start."""
    for start, end in shifts:
        opens = start % period
        closes = opens + min(end - start, period)
        yield opens, min(closes, period)
        if closes > period:
            yield 0, closes - period


def _times(shop: Shop) -> Iterator[float]:
    yield shop.now
    yield from (setup.duration for setup in shop.setups)
    for machine in shop.machines:
        for window in (*machine.downtime, *(machine.shifts.windows if machine.shifts else ())):
            yield from window
        yield machine.shifts.period if machine.shifts else 0
    for job in shop.jobs:
        yield from (job.release, job.due or 0)
        for operation in job.operations:
            yield from (operation.pinned_start or 0, *operation.options.values())
