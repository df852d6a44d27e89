"""Where an order's time goes, from its release to its completion. Each tick has one cause."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import chain

from paretoshop.explaining.findings import Share
from paretoshop.explaining.holds import PAST, Cause, Hold, Holds, add_holds, plain_hold
from paretoshop.explaining.lanes import Lane
from paretoshop.explaining.loads import centre_of
from paretoshop.explaining.materials import source_of
from paretoshop.explaining.obstacles import Obstacle, Obstacles
from paretoshop.schedule.activity import RUN, SETUP, Activity
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.model import Machine
from paretoshop.shop.spans import Span
from paretoshop.shop.working_time import holidays_of

_NAMED_AHEAD = 3


class Accounts:
    def __init__(self, table: Timetable) -> None:
        self._table, self._now, self._holidays = table, table.network.now, holidays_of(table.shop)
        self._lanes: dict[str, Lane] = {}
        self._holds, self._obstacles = Holds(table), Obstacles(table)
        self.shares = cache(self._shares)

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
                self._add_setup(lane, activity, max(ready, activity.begin), shares)
            work, end = activity.mode.duration, activity.end
            # Where operations overlap, the time is that of the earlier one.
            if activity.start < ready and activity is not activities[0]:
                end = max(end, ready)
                work = activity.mode.running.time.work_between(ready, end)
            time = max(end, activity.done)
            shares["work", centre] += work
            shares["wait", centre] += time - end
            self._add_breaks(lane, activity, (ready, end), shares)
        units = table.calendar.units
        return tuple(
            Share(cause, subject, units(ticks), _first(ahead[subject], cause), *source)
            for (cause, subject, *source), ticks in shares.most_common()
            if ticks
        )

    def _add_setup(
        self, lane: Lane, activity: Activity, start: int, shares: Counter[Cause]
    ) -> None:
        """Account for the machine's working time from `start` in the setup to the run."""
        phase, end = activity.mode.setting_up, activity.start
        work = phase.time.work_between(start, end)
        shares["setup", centre_of(lane.machine)] += work
        if phase.time is lane.time:
            return
        # It was set up before the setter left, and then waits for whatever its run does.
        ready = min(max(start, phase.time.end_of_work(start, work)), end)
        if paused := lane.time.work_between(start, ready) - work:
            cause = self._obstacles.lacking(
                lane.machine.name, phase, SETUP, lane.time, (start, ready)
            )
            shares[cause] += paused
        if lane.time.work_between(ready, end):
            obstacles = self._obstacles.of(activity, ready, end, setup=False)
            obstacles.append(Obstacle(end, end, plain_hold(activity), RUN))
            _charge(lane, activity, 0, obstacles, self._holds.of(activity), (ready, end), shares)

    def _add_breaks(
        self, lane: Lane, activity: Activity, span: Span, shares: Counter[Cause]
    ) -> None:
        """Those of the machine, and the pauses of the run for needs of its own."""
        (ready, end), hours, phase = span, lane.running_hours, activity.mode.running
        start = min(max(ready, activity.start), end)
        if hours is lane.hours:
            hours.add_breaks(ready, end, self._obstacles, shares)
        else:
            lane.hours.add_breaks(ready, start, self._obstacles, shares)
            hours.add_breaks(start, end, self._obstacles, shares)
        if phase.time is not hours.time and (
            paused := hours.time.work_between(start, end) - phase.time.work_between(start, end)
        ):
            cause = self._obstacles.lacking(lane.machine.name, phase, RUN, hours.time, (start, end))
            shares[cause] += paused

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
        self, lane: Lane, activity: Activity, ready: int, shares: Counter[Cause]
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

    def _waits_only_for_work(self, lane: Lane, activity: Activity) -> bool:
        """Whether no break, no resource and nobody can cut a gap short."""
        phases = activity.mode.setting_up, activity.mode.running
        return (lane.may_pause or lane.time.always) and not any(
            phase.needs or phase.skills or phase.time is not lane.time for phase in phases
        )

    def _add_idle(
        self,
        lane: Lane,
        activity: Activity,
        holds: Sequence[Hold],
        span: Span,
        shares: Counter[Cause],
    ) -> None:
        start, end = span
        is_last = end == activity.begin
        # Its setup is put off by what its run lacks until its start.
        obstacles = self._obstacles.of(
            activity, start, activity.start if is_last else end, setup=True
        )
        last = plain_hold(activity) if is_last else ("machine", centre_of(lane.machine))
        obstacles.append(Obstacle(end, end, last, RUN))
        _charge(lane, activity, activity.setup, obstacles, holds, span, shares)

    def _lane(self, machine: Machine) -> Lane:
        if machine.name not in self._lanes:
            holidays = [window for window in machine.downtime if window in self._holidays]
            self._lanes[machine.name] = Lane(self._table, machine, holidays)
        return self._lanes[machine.name]


def _charge(
    lane: Lane,
    activity: Activity,
    setup: int,
    obstacles: Sequence[Obstacle],
    holds: Sequence[Hold],
    span: Span,
    shares: Counter[Cause],
) -> None:
    """Free time that is too short for the operation is charged to whatever cuts it short.

    So much `setup` is still to do. The last obstacle is at the span's end, and stops the run.
    """
    time, mode, (start, end), held = lane.time, activity.mode, span, plain_hold(activity)
    for index, (since, until, cause, _) in enumerate(obstacles):
        opens, closes = max(start, min(since, end)), max(start, min(until, end))
        if opens > start:
            set_up = mode.setting_up.time.end_of_work(start, setup)
            ends = {SETUP: set_up, RUN: mode.running.time.end_of_work(set_up, mode.duration)}
            blamed = _first_in_the_way(obstacles, index, ends) or held
            if holds and blamed == held:
                start = add_holds(holds, time, start, opens, shares)
            shares[blamed] += time.work_between(start, opens)
        if closes > opens:
            shares[cause] += time.work_between(opens, closes)
        start = closes


def _first_in_the_way(obstacles: Sequence[Obstacle], first: int, ends: dict[str, int]) -> Cause:
    """Of work whose phases would have these `ends`. It is empty if the work would fit."""
    for index in range(first, len(obstacles)):
        since, _, cause, stops = obstacles[index]
        if since >= ends[RUN]:
            break
        if stops and since < ends[stops]:
            return cause
    return ()


def _first(ahead: Counter[str], cause: str) -> tuple[str, ...]:
    return tuple(job for job, _ in ahead.most_common(_NAMED_AHEAD)) if cause == "machine" else ()
