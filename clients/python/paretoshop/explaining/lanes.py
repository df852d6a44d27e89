"""What a machine does while an operation waits for it, and why it does not work."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from paretoshop.explaining.holds import Cause
from paretoshop.explaining.obstacles import Obstacles
from paretoshop.schedule.activity import RUN, Activity
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.model import Machine, Window
from paretoshop.shop.phases import Phase
from paretoshop.shop.spans import Span, merged
from paretoshop.shop.working_time import on_shift


class Hours:
    """When a machine works, which is the time of the phase that has only its own `needs`.

    `holidays` are the downtime that the whole shop has, which is nobody's fault.
    """

    def __init__(
        self, table: Timetable, machine: Machine, needs: Phase, holidays: Sequence[Window]
    ) -> None:
        self._name, self._needs, self.time = machine.name, needs, needs.time
        scale, overtime = table.calendar.scale, table.overtime[machine.name]
        self._open = on_shift(replace(machine, downtime=holidays), scale).with_spans(overtime)
        self._up = on_shift(machine, scale).with_spans(overtime)
        self._is_ever_down, self._is_ever_unmanned = self._open != self._up, self._up != self.time

    def add_breaks(
        self, start: int, end: int, obstacles: Obstacles, shares: Counter[Cause]
    ) -> None:
        """Account for the time in which the machine does not work."""
        working = self.time.work_between(start, end)
        if working == end - start:
            return
        up = self._up.work_between(start, end) if self._is_ever_unmanned else working
        in_hours = self._open.work_between(start, end) if self._is_ever_down else up
        shares["break", ""] += end - start - in_hours
        shares["break", self._name] += in_hours - up
        if up > working:
            cause = obstacles.lacking(self._name, self._needs, RUN, self._up, (start, end))
            shares[cause] += up - working


class Lane:
    """`running_hours` differ from `hours` on an unattended machine."""

    def __init__(self, table: Timetable, machine: Machine, holidays: Sequence[Window]) -> None:
        calendar = table.calendar
        self.machine, self.time = machine, calendar.working_time[machine.name]
        self.may_pause = calendar.pauses_on(machine.name)
        running = calendar.phases.running(machine.name)
        self.hours = self.running_hours = Hours(table, machine, _manned(table, machine), holidays)
        if machine.unattended:
            all_day = replace(machine, shifts=None, holidays=())
            self.running_hours = Hours(table, all_day, running, holidays)
        self._queue = [] if machine.unlimited else table.turns[machine.name]
        self._ends = [activity.end for activity in self._queue]
        self._begins = [activity.begin for activity in self._queue]
        self._lengths = [activity.setup + activity.mode.duration for activity in self._queue]
        busy = [(0, 0), *merged(zip(self._begins, self._ends, strict=True))]
        gaps = ((earlier[1], later[0]) for earlier, later in pairwise(busy))
        sizes = {gap: size for gap in gaps if (size := self.time.work_between(*gap)) > 0}
        self._gaps, self._gap_sizes = list(sizes), list(sizes.values())
        self._gap_ends = [end for _, end in self._gaps]

    def idle_spans(self, start: int, end: int) -> Iterator[Span]:
        """When no operation has the machine, up to some operation's begin at `end`."""
        if self.machine.unlimited:
            yield start, end
        first, stop = bisect_right(self._gap_ends, start), bisect_right(self._gap_ends, end)
        for since, until in self._gaps[first:stop]:
            yield max(since, start), until

    def room_between(self, start: int, end: int, needed: int) -> tuple[Span, int] | None:
        """The span of the gaps inside, and the working time in those that `needed` fits in."""
        first, stop = bisect_right(self._gap_ends, start) + 1, bisect_left(self._gap_ends, end)
        if first >= stop:
            return None
        room = sum(size for size in self._gap_sizes[first:stop] if size >= needed)
        return (self._gaps[first][0], self._gap_ends[stop - 1]), room

    def longest_between(self, start: int, end: int, count: int) -> list[Activity]:
        first, stop = bisect_right(self._ends, start), bisect_left(self._begins, end)
        longest = sorted(range(first, stop), key=self._lengths.__getitem__, reverse=True)
        return [self._queue[index] for index in longest[:count]]


def _manned(table: Timetable, machine: Machine) -> Phase:
    """Its own needs, which limit its working time even if its runs do not hold them."""
    calendar = table.calendar
    phase = calendar.phases.running(machine.name, tuple(machine.needs) * machine.unattended)
    return replace(phase, time=calendar.working_time[machine.name])
