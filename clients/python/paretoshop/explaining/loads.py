"""Load against capacity, by work centre or resource and by day."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from paretoshop.explaining.days import Days
from paretoshop.explaining.findings import Load
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.capacity import Capacity
from paretoshop.shop.model import Machine
from paretoshop.shop.spans import merged
from paretoshop.shop.ticks import from_ticks
from paretoshop.shop.working_time import WorkingTime

FULL_PERCENT = 90
# Periods that meet too seldom to be written out together are taken to meet after so many rounds,
# for all days together.
_MOST_ROUNDS = 20_000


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


def centre_of(machine: Machine) -> str:
    """A machine with no work centre is one by itself."""
    return machine.work_centre or machine.name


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
            spans = ((activity.begin, activity.end) for activity in table.turns[machine.name])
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
    for activity in table.activities:
        for name, amount in table.uses(activity).items():
            time = calendar.working_time[activity.row.machine]
            users[name].add(activity.row.machine)
            for index, start, end in days.split(activity.start, activity.end):
                work = time.work_between(start, end) if activity.pauses else end - start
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


class Supply:
    """How much of a resource there is while one of its machines works.

    Whole periods are counted at once, as a plan may end centuries ahead.
    """

    def __init__(self, capacity: Capacity, times: Sequence[WorkingTime], days: int) -> None:
        self._capacity = capacity
        self._times = list({(t.period, t.cycle_first, *t.windows): t for t in times}.values())
        periods = [each.period or 1 for each in self._times] + [capacity.period or 1]
        self._period = min(math.lcm(*periods), max(periods) * max(1, _MOST_ROUNDS // days))

    def between(self, start: int, end: int) -> int:
        """The amount times the time."""
        edges = self._dated_edges
        inside = edges[bisect_right(edges, start) : bisect_left(edges, end)]
        if end - start <= self._period * (len(inside) + 1):
            return self._walked(start, end)
        total = 0
        for since, until in pairwise([start, *inside, end]):
            cycles, rest = divmod(until - since, self._period)
            total += self._walked(since, since + rest)
            if cycles:
                total += cycles * self._walked(since, since + self._period)
        return total

    @cached_property
    def _dated_edges(self) -> list[int]:
        """Between two of these, each calendar either repeats or does not change."""
        edges = {time for time, _ in self._capacity.steps[: self._capacity.cycle_first + 1]}
        for time in self._times:
            edges.update(*time.windows[: time.cycle_first + 1])
        return sorted(edges)

    def _walked(self, start: int, end: int) -> int:
        open_hours = merged(w for time in self._times for w in time.windows_between(start, end))
        levels = (level for window in open_hours for level in self._capacity.between(*window))
        return sum((until - since) * amount for since, until, amount in levels)
