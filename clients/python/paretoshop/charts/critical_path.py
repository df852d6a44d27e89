"""The chain of operations, each waiting for the one before, that ends a schedule."""

from bisect import bisect_right
from itertools import chain
from operator import attrgetter

from paretoshop.schedule.timetable import Activity, Timetable


def critical_path(table: Timetable) -> set[Activity]:
    """Walks back from the last operation, each time to the one that it had to wait for."""
    queues = (
        queue for name, queue in table.turns.items() if not table.network.machines[name].unlimited
    )
    on_machine = dict(chain.from_iterable(zip(own[1:], own, strict=False) for own in queues))
    by_end = sorted(table.activities, key=attrgetter("end")) if table.shop.resources else []
    path = set()
    activity: Activity | None = max(reversed(table.activities), key=attrgetter("done"))
    while activity and activity not in path:
        path.add(activity)
        first = activity
        if batch := table.batch_of.get(activity.number):
            members = [table.activities[number] for number in batch.members]
            first, activity = members[0], _last_to_join(table, members, activity)
            path.add(activity)
        activity = _waited_for(table, activity, on_machine.get(first), by_end)
    return path


def _last_to_join(table: Timetable, members: list[Activity], known: Activity) -> Activity:
    """The member that a batch waited for. Of equals, the one that is on the path already."""
    pinned = (each for each in members if each.operation.pinned_start is not None)
    return next(pinned, None) or max([known, *members], key=table.supplied)


def _waited_for(
    table: Timetable, activity: Activity, previous: Activity | None, by_end: list[Activity]
) -> Activity | None:
    if activity.operation.pinned_start is not None:
        return None
    time = table.calendar.working_time[activity.row.machine]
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
        by_end
        and time.work_between(could_start, activity.start) > 0
        and (user := _last_user(table, activity, by_end))
    ):
        return user
    return latest if latest and ready[latest] >= allowed else None


def _last_user(table: Timetable, activity: Activity, by_end: list[Activity]) -> Activity | None:
    """An operation that gives back a resource just when this one takes it."""
    wanted, time = activity.mode.needs.keys(), table.calendar.working_time[activity.row.machine]
    for index in reversed(range(bisect_right(by_end, activity.start, key=attrgetter("end")))):
        other = by_end[index]
        if not wanted or time.work_between(other.end, activity.start):
            break
        if other.mode.duration and wanted & other.mode.needs.keys():
            return other
    return None
