"""The chain of operations, each waiting for the one before, that ends a schedule."""

from bisect import bisect_right
from collections.abc import Collection
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from paretoshop.schedule.activity import RUN, SETUP, Activity, Stage
from paretoshop.schedule.staffing import staff_of
from paretoshop.schedule.timetable import Timetable


class _Release(NamedTuple):
    """At a time, an operation's setup or run gives back resources or people."""

    time: int
    activity: Activity
    names: Collection[str]


def critical_path(table: Timetable) -> set[Activity]:
    """Walks back from the last operation, each time to the one that it had to wait for."""
    queues = (
        queue for name, queue in table.turns.items() if not table.network.machines[name].unlimited
    )
    on_machine = dict(chain.from_iterable(zip(own[1:], own, strict=False) for own in queues))
    releases = _releases(table)
    path = set()
    activity: Activity | None = max(reversed(table.activities), key=attrgetter("done"))
    while activity and activity not in path:
        path.add(activity)
        first = activity
        if batch := table.batch_of.get(activity.number):
            members = [table.activities[number] for number in batch.members]
            first, activity = members[0], _last_to_join(table, members, activity)
            path.add(activity)
        activity = _waited_for(table, activity, on_machine.get(first), releases)
    return path


def _last_to_join(table: Timetable, members: list[Activity], known: Activity) -> Activity:
    """The member that a batch waited for. Of equals, the one that is on the path already."""
    pinned = (each for each in members if each.operation.pinned_start is not None)
    return next(pinned, None) or max([known, *members], key=table.supplied)


def _waited_for(
    table: Timetable, activity: Activity, previous: Activity | None, releases: list[_Release]
) -> Activity | None:
    if activity.operation.pinned_start is not None:
        return None
    time = activity.mode.setting_up.time
    ready = table.ready_after(activity)
    allowed = max(table.network.now, table.network.releases[activity.number])
    if table.network.previous(activity.number) is None:
        allowed = max(allowed, table.arrival(activity))
    for _, _, supply in table.peggings(activity):
        if supply.number is None:
            allowed = max(allowed, supply.time)
        else:
            ready.setdefault(table.activities[supply.number], supply.time)
    if previous:
        was_idle = activity.setup and time.work_between(previous.end, activity.begin) > 0
        freed = activity.start if activity.setup and not was_idle else previous.end + activity.setup
        ready[previous] = max(freed, ready.get(previous, 0))
    latest = max(ready, key=ready.__getitem__, default=None)
    could_start = max([allowed, *ready.values()])
    if previous and activity.operation.max_wait is not None and ready[previous] == could_start:
        # Its job's previous operation may end just then only because it was held back for this.
        latest = previous
    if (
        releases
        and activity.mode.running.time.work_between(could_start, activity.start) > 0
        and (user := _last_user(table, activity, releases))
    ):
        return user
    return latest if latest and ready[latest] >= allowed else None


def _releases(table: Timetable) -> list[_Release]:
    """In order."""
    releases = [
        _Release(_end_of(stage), activity, stage.needs)
        for activity, stage in table.holdings
        if stage.work
    ]
    for name, stints in table.stints.items():
        releases += (_Release(s.end, s.activity, (name,)) for s in stints if s.skill)
    return sorted(releases, key=attrgetter("time"))


def _end_of(stage: Stage) -> int:
    """A setup may be over before its run starts, where its own time has a break."""
    return stage.end if stage.phase == RUN else stage.time.end_of_work(stage.start, stage.work)


def _last_user(table: Timetable, activity: Activity, releases: list[_Release]) -> Activity | None:
    """An operation that gives back a resource or a person just when its run or setup takes them."""
    batch = table.batch_of.get(activity.number)
    members = [table.activities[n] for n in batch.members] if batch else [activity]
    mode = activity.mode
    phases = [(RUN, mode.running, activity.start)]
    if activity.setup:
        phases.append((SETUP, mode.setting_up, activity.begin))
    for name, phase, start in phases:
        wanted = {*phase.needs, *(each for m in members for each in staff_of(m.row, name))}
        for index in reversed(range(bisect_right(releases, start, key=attrgetter("time")))):
            time, other, names = releases[index]
            if not wanted or phase.time.work_between(time, start):
                break
            if other not in members and not wanted.isdisjoint(names):
                return other
    return None
