"""Where an order's time goes, from its release to its completion. Each tick has one cause."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, pairwise
from operator import itemgetter

from paretoshop.explaining.findings import Share
from paretoshop.explaining.holds import PAST, Cause, Hold, Holds, add_holds, plain_hold
from paretoshop.explaining.loads import centre_of
from paretoshop.explaining.materials import source_of
from paretoshop.schedule.timetable import Activity, Timetable
from paretoshop.shop.capacity import shortages
from paretoshop.shop.limits import MAX_CYCLES
from paretoshop.shop.model import Machine, Window
from paretoshop.shop.spans import Span, merged
from paretoshop.shop.working_time import holidays_of, on_shift

_NAMED_AHEAD = 3


class _Lane:
    """What a machine does while an operation waits for it.

    `holidays` are the downtime that the whole shop has, which is nobody's fault.
    """

    def __init__(self, table: Timetable, machine: Machine, holidays: Sequence[Window]) -> None:
        calendar = table.calendar
        self.machine, self.time = machine, calendar.working_time[machine.name]
        self.may_pause = calendar.pauses_on(machine.name)
        self._open = on_shift(replace(machine, downtime=holidays), calendar.scale)
        self._up = on_shift(machine, calendar.scale)
        self._is_ever_down, self._is_ever_unmanned = self._open != self._up, self._up != self.time
        needs = calendar.machine_needs[machine.name].items()
        self._crews = {
            name: (calendar.capacity[name], amount)
            for name, amount in needs
            if amount > calendar.capacity[name].least
        }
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
        end = min(end, max(start, self.time.cycle_start) + MAX_CYCLES * self.time.period)

        def time_short(name: str) -> int:
            spans = shortages([self._crews[name]], start, end)
            return sum(self._up.work_between(*span) for span in spans)

        return max(self._crews, key=time_short) if len(self._crews) > 1 else min(self._crews)


class Accounts:
    def __init__(self, table: Timetable) -> None:
        self._table, self._now, self._holidays = table, table.network.now, holidays_of(table.shop)
        self._lanes: dict[str, _Lane] = {}
        self._holds = Holds(table)
        self.shares, self._short = cache(self._shares), cache(self._short_spans)

    def _shares(self, name: str) -> tuple[Share, ...]:
        table = self._table
        activities = table.jobs[name]
        shares: Counter[Cause] = Counter()
        ahead: dict[str, Counter[str]] = defaultdict(Counter)
        time = table.network.releases[activities[0].number]
        for activity in activities:
            lane, centre = self._lane(activity.machine), centre_of(activity.machine)
            ready = self._add_transport(activity, time, shares)
            ready = self._add_parts(activity, ready, shares)
            ready = self._add_material(activity, ready, shares)
            if ready < activity.begin:
                self._add_queue(lane, activity, ready, shares)
                for other in lane.longest_between(ready, activity.begin, _NAMED_AHEAD):
                    ahead[centre][other.job.name] += other.end - max(other.begin, ready)
            if activity.setup and ready < activity.start:
                shares["setup", centre] += lane.time.work_between(
                    max(ready, activity.begin), activity.start
                )
            work, end = activity.mode.duration, activity.end
            # Where operations overlap, the time is that of the earlier one.
            if activity.start < ready and activity is not activities[0]:
                end = max(end, ready)
                work = lane.time.work_between(ready, end)
            time = max(end, activity.done)
            shares["work", centre] += work
            shares["wait", centre] += time - end
            lane.add_breaks(ready, end, shares)
        units = table.calendar.units
        return tuple(
            Share(cause, subject, units(ticks), _first(ahead[subject], cause), *source)
            for (cause, subject, *source), ticks in shares.most_common()
            if ticks
        )

    def _add_transport(self, activity: Activity, ready: int, shares: Counter[Cause]) -> int:
        """When its job is at its machine."""
        if not self._table.shop.transports:
            return ready
        arrival = max(ready, min(self._table.arrival(activity), activity.start))
        shares["transport", centre_of(activity.machine)] += arrival - ready
        return arrival

    def _add_material(self, activity: Activity, ready: int, shares: Counter[Cause]) -> int:
        """When it has its materials. The wait is charged to the one that comes last."""
        peggings = self._table.peggings(activity)
        if not peggings or (supply := peggings[-1].supply).time <= ready:
            return ready
        source = source_of(self._table, supply)
        shares["material", peggings[-1].material, source] += supply.time - ready
        return supply.time

    def _add_parts(self, activity: Activity, ready: int, shares: Counter[Cause]) -> int:
        """When the operation is ready. The wait is charged to the part that comes last."""
        if not activity.operation.after:
            return ready
        parts = (
            self._table.activities[number] for number in self._table.network.before[activity.number]
        )
        last = max(parts, key=lambda part: part.done)
        if last.done > ready:
            shares["parts", last.job.name] += last.done - ready
        return max(ready, last.done)

    def _add_queue(
        self, lane: _Lane, activity: Activity, ready: int, shares: Counter[Cause]
    ) -> None:
        """Account for the machine's working time before the operation's setup begins."""
        busy = lane.time.work_between(ready, activity.begin)
        spans, holds = lane.idle_spans(ready, activity.begin), self._holds.of(activity)
        # A long wait passes thousands of gaps, so they are summed at once where that is right.
        if (
            not holds
            and self._waits_only_for_work(lane, activity)
            and (
                inside := lane.room_between(
                    max(ready, self._now),
                    activity.begin,
                    activity.setup + activity.mode.duration,
                )
            )
        ):
            (since, until), room = inside
            busy -= room
            shares[plain_hold(activity)] += room
            spans = chain(lane.idle_spans(ready, since), lane.idle_spans(until, activity.begin))
        for start, end in spans:
            busy -= lane.time.work_between(start, end)
            if start < self._now and activity.operation.pinned_start is None:
                shares["held", PAST] += lane.time.work_between(start, min(end, self._now))
                start = self._now
            if start < end:
                self._add_idle(lane, activity, holds, (start, end), shares)
        shares["machine", centre_of(lane.machine)] += busy

    def _waits_only_for_work(self, lane: _Lane, activity: Activity) -> bool:
        """Whether no break and no resource can cut a gap short."""
        return (lane.may_pause or lane.time.always) and not activity.mode.needs

    def _add_idle(
        self,
        lane: _Lane,
        activity: Activity,
        holds: Sequence[Hold],
        span: Span,
        shares: Counter[Cause],
    ) -> None:
        """Free time that is too short for the operation is charged to whatever cuts it short."""
        time, (start, end) = lane.time, span
        is_last = end == activity.begin
        # Its own setup needs no resource, but is put off by a shortage that lasts until its start.
        reach = activity.start if is_last else end
        obstacles: list[tuple[int, int, Cause]] = [
            (since, until, ("resource", name))
            for since, until, name in self._shortages(activity.mode.needs, start, reach)
            if activity.mode.duration and time.work_between(since, until)
        ]
        if not lane.may_pause:
            breaks = time.breaks_between(
                start, min(reach, start + (MAX_CYCLES * time.period or reach))
            )
            obstacles += [(*pause, ("break", "")) for pause in breaks]
            obstacles.sort()
        held, needed = plain_hold(activity), activity.setup + activity.mode.duration
        obstacles.append((end, end, held if is_last else ("machine", centre_of(lane.machine))))
        for since, until, cause in obstacles:
            opens, closes = (max(start, min(at, end)) for at in (since, until))
            if opens > start:
                is_enough = time.work_between(start, since) >= needed
                if holds and (is_enough or cause == held):
                    start = add_holds(holds, time, start, opens, shares)
                shares[held if is_enough else cause] += time.work_between(start, opens)
            shares[cause] += time.work_between(opens, closes)
            start = closes

    def _shortages(
        self, needs: Mapping[str, int], start: int, end: int
    ) -> list[tuple[int, int, str]]:
        """Those that reach into a span, by their starts, each with its resource."""
        found = []
        for name, amount in needs.items():
            spans = self._short(name, amount)
            first = bisect_right(spans, start, key=itemgetter(1))
            stop = bisect_left(spans, end, key=itemgetter(0))
            found += [(since, until, name) for since, until in spans[first:stop]]
        return sorted(found)

    def _short_spans(self, name: str, amount: int) -> list[Span]:
        return merged(self._table.profiles[name].shortages(0, self._table.makespan, amount))

    def _lane(self, machine: Machine) -> _Lane:
        if machine.name not in self._lanes:
            holidays = [window for window in machine.downtime if window in self._holidays]
            self._lanes[machine.name] = _Lane(self._table, machine, holidays)
        return self._lanes[machine.name]


def _first(ahead: Counter[str], cause: str) -> tuple[str, ...]:
    return tuple(job for job, _ in ahead.most_common(_NAMED_AHEAD)) if cause == "machine" else ()
