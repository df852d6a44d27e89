"""The chain of operations, each waiting for the one before, that ends a schedule."""

from bisect import bisect_right
from itertools import chain
from operator import attrgetter

from paretoshop.explaining.timetable import Booking, Timetable


def critical_path(table: Timetable) -> set[Booking]:
    """Walks back from the last operation, each time to the one that it had to wait for."""
    queues = (queue for name, queue in table.queues.items() if not table.machines[name].unlimited)
    on_machine = dict(chain.from_iterable(zip(own[1:], own, strict=False) for own in queues))
    by_end = sorted(table.bookings, key=attrgetter("end")) if table.shop.resources else []
    path = set()
    booking: Booking | None = max(reversed(table.bookings), key=attrgetter("done"))
    while booking and booking not in path:
        path.add(booking)
        booking = _waited_for(table, booking, on_machine.get(booking), by_end)
    return path


def _waited_for(
    table: Timetable, booking: Booking, previous: Booking | None, by_end: list[Booking]
) -> Booking | None:
    if booking.operation.pinned_start is not None:
        return None
    time = table.calendar.working_time[booking.row.machine]
    ready = {table.bookings[n]: table.bookings[n].done for n in table.before[booking.number]}
    if previous:
        was_idle = booking.setup and time.work_between(previous.end, booking.begin) > 0
        freed = booking.start if booking.setup and not was_idle else previous.end + booking.setup
        ready[previous] = max(freed, ready.get(previous, 0))
    latest = max(ready, key=ready.__getitem__, default=None)
    allowed = max(table.now, table.calendar.ticks(booking.job.release))
    could_start = max([allowed, *ready.values()])
    if (
        by_end
        and time.work_between(could_start, booking.start) > 0
        and (holder := _last_holder(table, booking, by_end))
    ):
        return holder
    return latest if latest and ready[latest] >= allowed else None


def _last_holder(table: Timetable, booking: Booking, by_end: list[Booking]) -> Booking | None:
    """An operation that gives back a resource just when this one takes it."""
    needs, time = table.calendar.needs, table.calendar.working_time[booking.row.machine]
    wanted = needs(booking.operation, booking.row.machine).keys()
    for index in reversed(range(bisect_right(by_end, booking.start, key=attrgetter("end")))):
        other = by_end[index]
        if not wanted or time.work_between(other.end, booking.start):
            break
        if other.work and wanted & needs(other.operation, other.row.machine).keys():
            return other
    return None
