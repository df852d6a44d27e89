"""Load against capacity, by work centre or resource and by day."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from paretoshop.explaining.days import Days
from paretoshop.explaining.findings import Load
from paretoshop.explaining.supply import Supply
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
    taken = {name: [0] * len(days.days) for name in calendar.capacity}
    for booking in table.bookings if table.shop.resources else ():
        time = calendar.working_time[booking.row.machine]
        is_unbroken = booking.end - booking.start == booking.work
        for name, amount in calendar.needs(booking.operation, booking.row.machine).items():
            users[name].add(booking.row.machine)
            for index, start, end in days.split(booking.start, booking.end):
                work = end - start if is_unbroken else time.work_between(start, end)
                taken[name][index] += amount * work
    for machine in table.shop.machines:
        for need in machine.needs:
            users[need.resource].add(machine.name)
    for name, capacity in calendar.capacity.items():
        machines = [machine for machine in table.queues if machine in users[name]]
        supply = Supply(capacity, [calendar.working_time[m] for m in machines], len(days.days))
        by_day = taken[name], [supply.between(*day) for day in pairwise(days.edges)]
        yield _load(name, "resource", machines, *by_day, calendar.scale * calendar.amount_scale)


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
