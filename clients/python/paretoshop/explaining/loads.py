"""Load against capacity, by work centre or resource and by day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from paretoshop.explaining.days import Days
from paretoshop.explaining.findings import Load
from paretoshop.explaining.timetable import Timetable, centre_of
from paretoshop.shop.model import Machine
from paretoshop.shop.spans import merged
from paretoshop.shop.ticks import from_ticks

FULL_PERCENT = 90


def loads(table: Timetable, days: Days) -> list[Load]:
    """The work centres, then the resources. One is the bottleneck, unless none is limited."""
    found = [*_centre_loads(table, days), *_resource_loads(table, days)]
    limited = (load for load in found if any(load.capacity) and any(load.load))
    worst = max(limited, key=lambda load: (load.full_days, use_of(load)), default=None)
    return [replace(load, is_bottleneck=True) if load is worst else load for load in found]


def use_of(load: Load) -> float:
    """The share of its capacity that is taken over the whole plan."""
    return sum(load.load) / (sum(load.capacity) or 1)


def is_full(load: float, capacity: float) -> bool:
    return capacity > 0 and round(100 * load / capacity, 9) >= FULL_PERCENT


def _centre_loads(table: Timetable, days: Days) -> Iterator[Load]:
    centres: dict[str, list[Machine]] = defaultdict(list)
    for machine in table.shop.machines:
        centres[centre_of(machine)].append(machine)
    for name, machines in centres.items():
        load, capacity = [0] * len(days.days), [0] * len(days.days)
        for machine in machines:
            time = table.calendar.working_time[machine.name]
            for index, (start, end) in enumerate(pairwise(map(time.worked, days.edges))):
                capacity[index] += end - start
            spans = ((booking.begin, booking.end) for booking in table.queues[machine.name])
            for span in spans if machine.unlimited else merged(spans):
                for index, start, end in days.split(*span):
                    load[index] += time.work_between(start, end)
        if any(machine.unlimited for machine in machines):
            capacity = []
        names = [machine.name for machine in machines]
        yield _load(name, "work_centre", names, load, capacity, table.calendar.scale)


def _resource_loads(table: Timetable, days: Days) -> Iterator[Load]:
    calendar = table.calendar
    users: dict[str, set[str]] = defaultdict(set)
    for booking in table.bookings if table.shop.resources else ():
        for name in calendar.needs(booking.operation, booking.row.machine):
            users[name].add(booking.row.machine)
    for machine in table.shop.machines:
        for need in machine.needs:
            users[need.resource].add(machine.name)
    for name, capacity in calendar.capacity.items():
        machines = [machine for machine in table.queues if machine in users[name]]
        times = (calendar.working_time[machine] for machine in machines)
        span = days.edges[0], days.edges[-1]
        open_hours = merged(window for time in times for window in time.windows_between(*span))
        levels = (level for window in open_hours for level in capacity.between(*window))
        by_day = _by_day(table.uses[name], days), _by_day(levels, days)
        yield _load(name, "resource", machines, *by_day, calendar.scale * calendar.amount_scale)


def _by_day(levels: Iterable[tuple[int, int, int]], days: Days) -> list[int]:
    sums = [0] * len(days.days)
    for since, until, amount in levels:
        for index, start, end in days.split(since, until):
            sums[index] += amount * (end - start)
    return sums


def _load(
    name: str, kind: str, machines: list[str], load: list[int], capacity: list[int], scale: int
) -> Load:
    return Load(
        name=name,
        kind=kind,
        machines=tuple(machines),
        capacity=tuple(from_ticks(ticks, scale) for ticks in capacity),
        load=tuple(from_ticks(ticks, scale) for ticks in load),
        full_days=sum(map(is_full, load, capacity)),
    )
