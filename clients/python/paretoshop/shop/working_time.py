"""When a machine can work, in ticks."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from paretoshop.shop.capacity import Demand, shortages
from paretoshop.shop.parts import Machine, ShopData, Window
from paretoshop.shop.spans import FOREVER, Span, length, merged, without
from paretoshop.shop.ticks import to_ticks


@dataclass(frozen=True)
class WorkingTime:
    """The windows in which a machine works, in order.

    With a `period`, those from position `cycle_first` on repeat. Without, the last never closes.
    The machine has a clock of its own, which starts at time zero and runs only in these windows.
    """

    windows: list[Span]
    cycle_first: int
    period: int

    @cached_property
    def always(self) -> bool:
        """Whether it has no break at all."""
        return self.windows == [(0, FOREVER)]

    @cached_property
    def longest(self) -> int:
        """The longest stretch of work that can always be found."""
        return max(close - opening for opening, close in self.windows[self.cycle_first :])

    @cached_property
    def cycle_start(self) -> int:
        return self.windows[self.cycle_first][0]

    @cached_property
    def cycle_work(self) -> int:
        return length(self.windows[self.cycle_first :])

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.period, *self.windows))

    def left_at(self, time: int) -> int:
        """How long the machine works on from `time`, which is 0 in a break."""
        index, cycles = self._last_opened(time)
        return max(0, self.windows[index][1] + cycles * self.period - time) if index >= 0 else 0

    def worked(self, time: int) -> int:
        """What the machine's own clock shows at `time`."""
        if self.always:
            return min(max(time, 0), FOREVER)
        index, cycles = self._last_opened(time)
        if index < 0:
            return 0
        opening, close = self.windows[index]
        inside = min(time - cycles * self.period, close) - opening
        return self._worked_before[index] + cycles * self.cycle_work + inside

    def work_between(self, start: int, end: int) -> int:
        if self.always and 0 <= start <= end <= FOREVER:
            return end - start
        return self.worked(end) - self.worked(start)

    def end_of_work(self, start: int, work: int) -> int:
        """When `work` is done, if it begins at `start` and pauses over breaks."""
        return self._time_of_tick(self.worked(start) + work - 1) + 1 if work else start

    def start_of_work(self, end: int, work: int) -> int:
        """The latest start of `work` that pauses over breaks and is done by `end`: a setup's.

        It is negative if the machine does not work for that long before `end`.
        """
        tick = self.worked(end) - work
        return end if not work else tick if tick < 0 else self._time_of_tick(tick)

    def earliest_start(self, ready: int, work: int, pauses: bool) -> int:
        """The first start from `ready` on. FOREVER if the work may not pause and fits nowhere."""
        if not work or self.always:
            return ready
        last = max(ready, self.cycle_start) + 2 * self.period if self.period else FOREVER
        for opening, close in self.windows_between(ready, last):
            if pauses or close - opening >= work:
                return opening
        return FOREVER

    def is_open_at(self, time: int) -> bool:
        """Also at the very end of a window."""
        return bool(self.left_at(time) or self.left_at(time - 1))

    def earliest_end(self, ready: int, work: int, pauses: bool) -> int:
        """The end that follows from that start."""
        if self.always or work <= self.left_at(ready):
            return ready + work
        if pauses:
            return self.end_of_work(ready, work)
        return self.earliest_start(ready, work, pauses) + work

    def pauses_in(self, work: int) -> int:
        """About how many breaks so much work runs over."""
        return work * (len(self.windows) - self.cycle_first) // self.cycle_work

    def windows_between(self, start: int, end: int) -> Iterator[Span]:
        """The working time from `start` to `end`."""
        index, cycles = self._last_opened(start)
        index, shift = max(index, 0), cycles * self.period
        while start < end and (opening := self.windows[index][0] + shift) < end:
            if (close := self.windows[index][1] + shift) > start:
                yield max(opening, start), min(close, end)
            index += 1
            if index == len(self.windows):
                if not self.period:
                    return
                index, shift = self.cycle_first, shift + self.period

    def written_out(self, until: int) -> "WorkingTime":
        """The same time, in windows that begin to repeat only after `until`."""
        if not self.period or self.cycle_start > until:
            return self
        cycle, times = self.windows[self.cycle_first :], (until - self.cycle_start) // self.period
        shifts = range(self.period, (times + 2) * self.period, self.period)
        windows = self.windows + [(a + shift, b + shift) for shift in shifts for a, b in cycle]
        return WorkingTime(windows, len(windows) - len(cycle), self.period)

    def with_spans(self, spans: Sequence[Span]) -> "WorkingTime":
        """This time, and those spans too."""
        if not spans:
            return self
        whole = self.written_out(max(end for _, end in spans))
        windows = merged([*whole.windows, *spans])
        repeating = len(whole.windows) - whole.cycle_first
        return WorkingTime(windows, len(windows) - repeating, self.period)

    def breaks_between(self, start: int, end: int) -> list[Span]:
        return without([(start, end)], list(self.windows_between(start, end)))

    @cached_property
    def _openings(self) -> list[int]:
        return [opening for opening, _ in self.windows]

    @cached_property
    def _worked_before(self) -> list[int]:
        return [0, *accumulate(close - opening for opening, close in self.windows[:-1])]

    def _last_opened(self, time: int) -> tuple[int, int]:
        """The last window to open by `time`, or -1, and how many periods later it applies."""
        repeats = self.period and time > self.cycle_start
        cycles = (time - self.cycle_start) // self.period if repeats else 0
        return bisect_right(self._openings, time - cycles * self.period) - 1, cycles

    def _time_of_tick(self, tick: int) -> int:
        """The last time at which the machine's own clock shows `tick`."""
        before = self._worked_before
        cycles = max(0, (tick - before[self.cycle_first]) // self.cycle_work) if self.period else 0
        tick -= cycles * self.cycle_work
        index = bisect_right(before, tick) - 1
        return self._openings[index] + tick - before[index] + cycles * self.period


ALWAYS = WorkingTime([(0, FOREVER)], 0, 0)


def on_shift(machine: Machine, scale: int) -> WorkingTime:
    """The machine's shifts, usual and extra, less its downtime and its holidays."""
    downtime = merged([(-FOREVER, 0), *_spans((*machine.downtime, *machine.holidays), scale)])
    period = to_ticks(machine.shifts.period, scale) if machine.shifts else 0
    pattern = _pattern(_spans(machine.shifts.windows, scale), period) if machine.shifts else []
    if not pattern:
        windows = without([(0, FOREVER)], downtime)
        return WorkingTime(windows, len(windows) - 1, 0)
    extra = _spans(machine.extra_shifts, scale)
    # The shifts are written out until a whole period lies clear of all dated windows.
    last_cycle = -(-max([downtime[-1][1], *(end + 1 for _, end in extra)]) // period)
    shifts = [
        (opening + cycle * period, close + cycle * period)
        for cycle in range(-1, last_cycle + 1)
        for opening, close in pattern
    ]
    windows = without(merged([*shifts, *extra]), downtime)
    return WorkingTime(windows, len(windows) - len(pattern), period)


def holidays_of(shop: ShopData) -> set[Window]:
    """The downtime that all of several machines in the house have."""
    first, *others = [(*m.downtime, *m.holidays) for m in shop.machines if not m.unlimited] or [()]
    return set(first).intersection(*others) if others else set()


def common_cycle(time: WorkingTime, demands: Sequence[Demand]) -> tuple[int, int]:
    """From when the working time and the capacities all repeat, and with what period."""
    start = max([time.cycle_start, *(capacity.cycle_start for capacity, _ in demands)])
    return start, math.lcm(time.period or 1, *(capacity.period or 1 for capacity, _ in demands))


def while_met(time: WorkingTime, demands: Sequence[Demand]) -> WorkingTime | None:
    """The working time in which every demand can be met. None if in the end there is none."""
    settled, period = common_cycle(time, demands)
    horizon = settled + 2 * period
    windows = without(time.windows_between(0, horizon), shortages(demands, 0, horizon))
    if not windows or windows[-1][1] <= settled:
        return None
    if windows[-1][0] <= settled and windows[-1][1] == horizon:
        return WorkingTime([*windows[:-1], (windows[-1][0], FOREVER)], len(windows) - 1, 0)
    # A window that is open at `settled` may be unlike its repeats, so the cycle starts after it.
    first, stop = (bisect_left(windows, (at + 1, 0)) for at in (settled, settled + period))
    return WorkingTime(windows[:stop], first, period)


def _spans(windows: Iterable[Window], scale: int) -> list[Span]:
    return [(to_ticks(start, scale), to_ticks(end, scale)) for start, end in windows]


def _pattern(shifts: list[Span], period: int) -> list[Span]:
    """The unbroken stretches of work that open in the first period. None if work never stops."""
    stretches = merged(
        (start % period + offset, start % period + offset + end - start)
        for start, end in shifts
        for offset in (-period, 0, period)
    )
    if any(end - start >= period for start, end in stretches):
        return []
    return [(start, end) for start, end in stretches if 0 <= start < period]
