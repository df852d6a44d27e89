"""Load against capacity, by work centre, resource, skill or person, and by day."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from operator import add, sub
from typing import Any

from paretoshop.explaining.days import Days
from paretoshop.explaining.findings import Load
from paretoshop.explaining.supply import Users
from paretoshop.schedule.activity import far_from
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.model import Machine
from paretoshop.shop.spans import Span, merged
from paretoshop.shop.ticks import from_ticks
from paretoshop.shop.working_time import WorkingTime

FULL_PERCENT = 90
PERSON, SKILL = "person", "skill"


def loads(table: Timetable, days: Days) -> list[Load]:
    """Work centres, resources, skills and people. One is the bottleneck, unless none is limited.

    A person is none, since others with the same skills could take over. Skills of the same people
    are equally full, so only the one that takes most of their time can be.
    """
    found = [*_centre_loads(table, days), *_ResourceLoads(table, days).all()]
    skills = sorted((e for e in found if e.kind == SKILL), key=lambda load: sum(load.load))
    candidates = [e for e in found if e.kind not in (SKILL, PERSON)]
    candidates += {load.people: load for load in skills}.values()
    limited = (load for load in candidates if any(load.capacity) and any(load.load))
    worst = max(limited, key=lambda load: (load.full_days, use_of(load)), default=None)
    return [replace(load, is_bottleneck=True) if load is worst else load for load in found]


def use_of(load: Load) -> float:
    """The share of its capacity that is taken over the whole plan."""
    return (sum(load.load) + sum(load.other_work)) / (sum(load.capacity) or 1)


def taken_on(load: Load, day: int) -> float:
    return load.load[day] + (load.other_work[day] if load.other_work else 0)


def is_full(load: Load, day: int) -> bool:
    """Not on a day on which a skill is not needed, or a work centre only runs unattended."""
    if not (load.capacity and load.load[day]):
        return False
    capacity, unattended = load.capacity[day], load.unattended[day] if load.unattended else 0
    return capacity > unattended and round(100 * taken_on(load, day) / capacity, 9) >= FULL_PERCENT


def centre_of(machine: Machine) -> str:
    """A machine with no work centre is one by itself."""
    return machine.work_centre or machine.name


def outside_shifts(shifts: WorkingTime, running: WorkingTime, start: int, end: int) -> int:
    """The time that an unattended run works in a span while its machine has no shift."""
    windows = running.windows_between(start, end)
    if end > far_from(start, running):
        return max(0, running.work_between(start, end) - shifts.work_between(start, end))
    return sum(until - since - shifts.work_between(since, until) for since, until in windows)


def _centre_loads(table: Timetable, days: Days) -> Iterator[Load]:
    centres: dict[str, list[Machine]] = defaultdict(list)
    for machine in table.shop.machines:
        centres[centre_of(machine)].append(machine)
    for name, machines in centres.items():
        load, capacity, unattended = ([0] * len(days.days) for _ in range(3))
        for machine in machines:
            shifts = table.calendar.working_time[machine.name]
            for index, (start, end) in enumerate(pairwise(map(shifts.worked, days.edges))):
                capacity[index] += end - start
            for time, spans in _busy_spans(table, machine).items():
                for span in spans if machine.unlimited else merged(spans):
                    for index, start, end in days.split(*span):
                        load[index] += time.work_between(start, end)
                        if machine.unattended:
                            unattended[index] += outside_shifts(shifts, time, start, end)
        is_unlimited = any(machine.unlimited for machine in machines)
        yield _load(
            name,
            "work_centre",
            [machine.name for machine in machines],
            table.calendar.scale,
            load=load,
            capacity=[] if is_unlimited else list(map(add, capacity, unattended)),
            unattended=unattended if any(unattended) else [],
        )


def _busy_spans(table: Timetable, machine: Machine) -> dict[WorkingTime, list[Span]]:
    """Its setups and runs, by the time on which each works."""
    spans: dict[WorkingTime, list[Span]] = defaultdict(list)
    for activity in table.turns[machine.name]:
        setting_up, running = activity.mode.setting_up.time, activity.mode.running.time
        if setting_up is running:
            spans[running].append((activity.begin, activity.end))
        else:
            spans[setting_up].append((activity.begin, activity.start))
            spans[running].append((activity.start, activity.end))
    return spans


class _ResourceLoads:
    def __init__(self, table: Timetable, days: Days) -> None:
        self._table, self._users, count = table, Users(table), len(days.days)
        self._taken: dict[str, list[int]] = defaultdict(lambda: [0] * count)
        self._needed: dict[str, list[int]] = defaultdict(lambda: [0] * count)
        for _, stage in table.holdings:
            for index, start, end in days.split(stage.start, stage.end):
                for name, amount in stage.needs.items():
                    self._taken[name][index] += amount * stage.work_between(start, end)
        for stint in (s for stints in table.stints.values() for s in stints if s.skill):
            for index, start, end in days.split(stint.start, stint.end):
                self._taken[stint.person][index] += stint.amount * (end - start)
                self._needed[stint.skill][index] += stint.amount * (end - start)
        supplies = {name: self._users.supply(name, count) for name in table.calendar.capacity}
        self._there = {
            name: [supply.between(*day) for day in pairwise(days.edges)]
            for name, supply in supplies.items()
        }

    def all(self) -> Iterator[Load]:
        """Somebody who is needed by name counts as a resource."""
        people = [name for name in self._table.stints if name not in self._users.of_resource]
        yield from (self._of(name, "resource") for name in self._there if name not in people)
        for skill, able in self._table.calendar.workforce.able.items():
            if skill in self._users.of_skill:
                yield self._of_skill(skill, able)
        yield from (self._of(name, PERSON) for name in people)

    def _of(self, name: str, kind: str) -> Load:
        machines = self._users.machines_of(name)
        return self._load(name, kind, machines, load=self._taken[name], capacity=self._there[name])

    def _of_skill(self, skill: str, able: Sequence[str]) -> Load:
        needed, taken = self._needed[skill], _sum(self._taken[name] for name in able)
        load = self._load(
            skill,
            SKILL,
            self._users.of_skill[skill],
            load=needed,
            capacity=_sum(self._there[name] for name in able),
            other_work=list(map(sub, taken, needed)),
        )
        return replace(load, people=tuple(able))

    def _load(self, name: str, kind: str, machines: Collection[str], **by_day: list[int]) -> Load:
        calendar, in_order = self._table.calendar, filter(machines.__contains__, self._table.queues)
        return _load(name, kind, in_order, calendar.scale * calendar.amount_scale, **by_day)


def _sum(series: Iterable[list[int]]) -> list[int]:
    return list(map(sum, zip(*series, strict=True)))


def _load(name: str, kind: str, machines: Iterable[str], scale: int, **by_day: list[int]) -> Load:
    times: dict[str, Any] = {
        field: tuple(from_ticks(ticks, scale) for ticks in days) for field, days in by_day.items()
    }
    load = Load(name=name, kind=kind, machines=tuple(machines), full_days=0, **times)
    return replace(load, full_days=sum(is_full(load, day) for day in range(len(load.load))))
