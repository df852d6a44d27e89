"""Capacities and working time, worked out apart from the shop's own calendar.

Each is a list of the moments at which something may change, with what holds from each on. The list
goes on for one period past the last dated window, and that period repeats.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise
from operator import ge

# A time in ticks. It is a Fraction only when a schedule has finer times than its shop.
Ticks = int | Fraction
Span = tuple[Ticks, Ticks]
# A start, an end, and a whole amount.
Entry = tuple[int, int, int]


class Timeline:
    """A value at each time from zero on. From `settled` on it repeats every `period`."""

    def __init__(self, moments: list[int], values: list[int], settled: int, period: int) -> None:
        self.moments, self.values = moments, values
        self.settled, self.period = settled, period
        self._cycle_first = bisect_left(moments, settled)
        self.least = min(values)
        self.is_steady = len(set(values[self._cycle_first :])) == 1

    @classmethod
    def of(cls, usual: int, period: int, shifts: list[Entry], dated: list[Entry]) -> "Timeline":
        """Shifts add up, and `usual` holds outside them. Dated entries overwrite, in turn."""
        period = period if shifts else 1
        settled = max([0, *(end for _, end, _ in dated)])
        stop = settled + period
        repeats = [
            (at, at + end - start, amount)
            for start, end, amount in shifts
            for at in range(start % period - period, stop, period)
        ]
        edges = (time for start, end, _ in (*repeats, *dated) for time in (start, end))
        moments = sorted({0, settled, *(time for time in edges if 0 < time < stop)})
        amounts, counts = [0] * (len(moments) + 1), [0] * (len(moments) + 1)
        for start, end, amount in repeats:
            for time, sign in ((start, 1), (end, -1)):
                amounts[index := bisect_left(moments, time)] += sign * amount
                counts[index] += sign
        sums = zip(accumulate(amounts[:-1]), accumulate(counts[:-1]), strict=True)
        values = [amount if count else usual for amount, count in sums]
        for start, end, amount in dated:
            first, last = bisect_left(moments, start), bisect_left(moments, end)
            values[first:last] = [amount] * (last - first)
        return cls(moments, values, settled, period)

    @classmethod
    def where(
        cls, lines: Sequence["Timeline"], holds: Callable[[tuple[int, ...]], bool]
    ) -> "Timeline":
        """1 while something `holds` of the values of these, and else 0."""
        settled = max((line.settled for line in lines), default=0)
        period = math.lcm(*(line.period for line in lines if not line.is_steady))
        changes: dict[int, list[tuple[int, int]]] = defaultdict(list, {0: [], settled: []})
        for index, line in enumerate(lines):
            for time, _, value in line.pieces(0, settled + period):
                changes[int(time)].append((index, value))
        moments: list[int] = []
        values: list[int] = []
        present, holds = [0] * len(lines), cache(holds)
        for time in sorted(changes):
            for index, value in changes[time]:
                present[index] = value
            value = int(holds(tuple(present)))
            if time in (0, settled) or value != values[-1]:
                moments.append(time)
                values.append(value)
        return cls(moments, values, settled, period)

    def at(self, time: Ticks) -> int:
        return self.values[self.locate(time)[0]]

    def locate(self, time: Ticks) -> tuple[int, int]:
        """The last moment up to `time`, and how many periods later it applies."""
        if time < self.settled:
            return max(0, bisect_right(self.moments, time) - 1), 0
        cycles, rest = divmod(time - self.settled, self.period)
        return bisect_right(self.moments, self.settled + rest) - 1, cycles

    def pieces(self, start: Ticks, end: Ticks) -> Iterator[tuple[Ticks, Ticks, int]]:
        """The values from `start` to `end`, each with its own start and end."""
        index, cycles = self.locate(start)
        while start < end:
            value = self.values[index]
            if self.is_steady and index >= self._cycle_first:
                yield start, end, value
                return
            index += 1
            if index == len(self.moments):
                index, cycles = self._cycle_first, cycles + 1
            until = min(end, self.moments[index] + cycles * self.period)
            yield start, until, value
            start = until


class Calendar:
    """When work can go on: while each timeline has at least its amount.

    People are needed in the part of it that is `staffed`. That is all, unless it has `overtime`.
    """

    def __init__(self, conditions: Sequence[tuple[Timeline, int]]) -> None:
        self.staffed = self
        self.overtime: Timeline | None = None
        binding = [(line, least) for line, least in conditions if line.least < least]
        self._conditions = set(binding)
        self.always, amounts = not binding, [least for _, least in binding]
        self._line = line = Timeline.where(
            [line for line, _ in binding], lambda values: all(map(ge, values, amounts))
        )
        spans = zip(line.values, pairwise([*line.moments, line.settled + line.period]), strict=True)
        self._before = [0, *accumulate(works * (end - start) for works, (start, end) in spans)]
        self._settled_work = self._before[bisect_left(line.moments, line.settled)]
        self._cycle_work = self._before[-1] - self._settled_work

    def narrowed(self, conditions: Sequence[tuple[Timeline, int]]) -> "Calendar":
        """Conditions that are in the end never met make no breaks: work must be done by then."""
        new = [each for each in conditions if each not in self._conditions]
        if all(line.least >= least for line, least in new):
            return self
        narrow = Calendar([(self._line, 1), *new])
        narrow._conditions |= self._conditions
        return narrow if narrow._cycle_work else self

    def with_overtime(self, conditions: Sequence[tuple[Timeline, int]]) -> "Calendar":
        """This time, and also that in which all the conditions are met."""
        overtime = Calendar(conditions)._line
        wide = Calendar([(Timeline.where([self._line, overtime], any), 1)])
        wide.staffed, wide.overtime = self, overtime
        return wide

    def shared_by(self, parts: Iterable["Calendar"]) -> "Calendar":
        """The time that these parts of it have in common."""
        first, *others = distinct = set(parts)
        if not others:
            return first
        if self.overtime:
            staffed = self.staffed.shared_by(part.staffed for part in distinct)
            return staffed.with_overtime([(p.overtime, 1) for p in distinct if p.overtime])
        return self.narrowed([(part._line, 1) for part in distinct])

    def is_open_at(self, time: Ticks) -> bool:
        """Also at the very end of a stretch of work."""
        return self.works_at(time) or self.works_at(math.ceil(time) - 1)

    def works_at(self, time: Ticks) -> bool:
        return self.always or bool(self._line.at(time))

    def work_between(self, start: Ticks, end: Ticks) -> Ticks:
        return end - start if self.always else self._worked(end) - self._worked(start)

    def finish(self, start: Ticks, work: Ticks) -> Ticks:
        """When `work` is done, if it begins at `start` and pauses over breaks."""
        if self.always or not work or start < 0:
            return start + work
        return self._time_of(self._worked(start) + work)

    def latest_start(self, end: Ticks, work: Ticks) -> Ticks:
        """Of whole ticks of work, for which there is time before `end`."""
        if self.always:
            return end - work
        before = self._worked(end) - work
        # The tick in which it begins is unbroken.
        rest = math.floor(before) + 1 - before
        return self._time_of(before + rest) - rest

    def stretches(self, start: Ticks, end: Ticks) -> list[Span]:
        """Of work. One may end where the next begins."""
        return [(since, until) for since, until, works in self._line.pieces(start, end) if works]

    def _time_of(self, worked: Ticks) -> Ticks:
        """The first at which so much has been worked."""
        cycles = max(0, -((self._settled_work - worked) // self._cycle_work) - 1)
        worked -= cycles * self._cycle_work
        index = bisect_left(self._before, worked) - 1
        return self._line.moments[index] + worked - self._before[index] + cycles * self._line.period

    def _worked(self, time: Ticks) -> Ticks:
        line = self._line
        index, cycles = line.locate(time)
        worked = self._before[index] + cycles * self._cycle_work
        inside = time - cycles * line.period - line.moments[index]
        return worked + inside if line.values[index] else worked
