"""What a machine does while an operation waits for it."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from paretoshop.explaining.timetable import MOST_CYCLES, Booking, Timetable
from paretoshop.shop.capacity import shortages
from paretoshop.shop.model import Machine, Window
from paretoshop.shop.spans import Span, merged
from paretoshop.shop.working_time import on_shift

# A cause and its subject, as in a Share.
Cause = tuple[str, str]


class Lane:
    """`holidays` are the downtime that the whole shop has, which is nobody's fault."""

    def __init__(self, table: Timetable, machine: Machine, holidays: Sequence[Window]) -> None:
        calendar = table.calendar
        self.machine, self.time = machine, calendar.working_time[machine.name]
        self._open = on_shift(replace(machine, downtime=holidays), calendar.scale)
        self._up = on_shift(machine, calendar.scale)
        self._is_ever_down, self._is_ever_unmanned = self._open != self._up, self._up != self.time
        needs = calendar.machine_needs[machine.name].items()
        self._crews = {
            name: (calendar.capacity[name], amount)
            for name, amount in needs
            if amount > calendar.capacity[name].least
        }
        self._queue = [] if machine.unlimited else table.queues[machine.name]
        self._ends = [booking.end for booking in self._queue]
        self._begins = [booking.begin for booking in self._queue]
        self._lengths = [booking.setup + booking.work for booking in self._queue]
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
        """The span of the gaps inside, and the working time in those that would hold `needed`."""
        first, stop = bisect_right(self._gap_ends, start) + 1, bisect_left(self._gap_ends, end)
        if first >= stop:
            return None
        room = sum(size for size in self._gap_sizes[first:stop] if size >= needed)
        return (self._gaps[first][0], self._gap_ends[stop - 1]), room

    def longest_between(self, start: int, end: int, count: int) -> list[Booking]:
        first, stop = bisect_right(self._ends, start), bisect_left(self._begins, end)
        longest = sorted(range(first, stop), key=self._lengths.__getitem__, reverse=True)
        return [self._queue[index] for index in longest[:count]]

    def add_breaks(self, start: int, end: int, shares: Counter[Cause]) -> None:
        """Account for the time in which the machine does not work."""
        working = self.time.work_between(start, end)
        if working == end - start:
            return
        up = self._up.work_between(start, end) if self._is_ever_unmanned else working
        in_hours = self._open.work_between(start, end) if self._is_ever_down else up
        shares["break", ""] += end - start - in_hours
        shares["break", self.machine.name] += in_hours - up
        if up > working:
            shares["resource", self._shortest_crew(start, end)] += up - working

    def _shortest_crew(self, start: int, end: int) -> str:
        end = min(end, max(start, self.time.cycle_start) + MOST_CYCLES * self.time.period)

        def time_short(name: str) -> int:
            spans = shortages([self._crews[name]], start, end)
            return sum(self._up.work_between(*span) for span in spans)

        return max(self._crews, key=time_short) if len(self._crews) > 1 else min(self._crews)
