"""When a machine can work, in ticks: its shifts less its downtime."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from paretoshop._ticks import to_ticks

if TYPE_CHECKING:
    from paretoshop.model import Machine, Operation, Window

FOREVER = 2**60
Span = tuple[int, int]


@dataclass(frozen=True)
class WorkingTime:
    """The windows in which a machine works, in order.

    With a `period`, those from position `cycle_first` on repeat. Without, the last never closes.
    """

    windows: list[Span]
    cycle_first: int
    period: int

    @cached_property
    def longest(self) -> int:
        """The longest stretch of work that can always be found."""
        return max(close - opening for opening, close in self.windows[self.cycle_first :])

    @cached_property
    def cycle_work(self) -> int:
        return sum(close - opening for opening, close in self.windows[self.cycle_first :])

    def left_at(self, time: int) -> int:
        """How long the machine works on from `time`, which is 0 in a break."""
        cycle_start = self.windows[self.cycle_first][0]
        if self.period and time > cycle_start:
            time = cycle_start + (time - cycle_start) % self.period
        index = bisect_right(self.windows, (time, FOREVER)) - 1
        return max(0, self.windows[index][1] - time) if index >= 0 else 0


def working_time(machine: "Machine", scale: int) -> WorkingTime:
    downtime = _merged([(-FOREVER, 0), *_spans(machine.downtime, scale)])
    period = to_ticks(machine.shifts.period, scale) if machine.shifts else 0
    pattern = _pattern(_spans(machine.shifts.windows, scale), period) if machine.shifts else []
    if not pattern:
        windows = _without([(0, FOREVER)], downtime)
        return WorkingTime(windows, len(windows) - 1, 0)
    # The shifts are written out until a whole period lies past the last downtime.
    last_cycle = -(-downtime[-1][1] // period)
    shifts = [
        (opening + cycle * period, close + cycle * period)
        for cycle in range(-1, last_cycle + 1)
        for opening, close in pattern
    ]
    windows = _without(shifts, downtime)
    return WorkingTime(windows, len(windows) - len(pattern), period)


def usable_options(
    operation: "Operation", calendars: Mapping[str, WorkingTime], scale: int, pauses: bool
) -> dict[str, int]:
    """The durations, in ticks, of the options that the operation's pins and the breaks leave."""
    usable = {}
    for machine, time in operation.options.items():
        if operation.pinned_machine not in ("", machine):
            continue
        duration = to_ticks(time, scale)
        if operation.pinned_start is None:
            room = calendars[machine].longest
        else:
            room = calendars[machine].left_at(to_ticks(operation.pinned_start, scale))
        if duration <= room or (pauses and room):
            usable[machine] = duration
    return usable


def _spans(windows: Iterable["Window"], scale: int) -> list[Span]:
    return [(to_ticks(start, scale), to_ticks(end, scale)) for start, end in windows]


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged


def _pattern(shifts: list[Span], period: int) -> list[Span]:
    """The unbroken stretches of work that open in the first period. None if work never stops."""
    stretches = _merged(
        (start % period + offset, start % period + offset + end - start)
        for start, end in shifts
        for offset in (-period, 0, period)
    )
    if any(end - start >= period for start, end in stretches):
        return []
    return [(start, end) for start, end in stretches if 0 <= start < period]


def _without(spans: list[Span], holes: list[Span]) -> list[Span]:
    kept = []
    hole = 0
    for start, end in spans:
        while hole < len(holes) and holes[hole][0] < end:
            if holes[hole][0] > start:
                kept.append((start, holes[hole][0]))
            start = max(start, holes[hole][1])
            if start >= end:
                break
            hole += 1
        if start < end:
            kept.append((start, end))
    return kept
