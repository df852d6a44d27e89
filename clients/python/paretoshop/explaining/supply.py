"""The time that resources and people have to give."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from itertools import pairwise

from paretoshop.schedule.activity import RUN
from paretoshop.schedule.staffing import people_of
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.capacity import Capacity
from paretoshop.shop.spans import merged
from paretoshop.shop.working_time import ALWAYS, WorkingTime

# Periods that meet too seldom to be written out together are taken to meet after so many rounds,
# for all days together.
_MOST_ROUNDS = 20_000


class Users:
    """The machines on which each resource is needed by name, and each skill."""

    def __init__(self, table: Timetable) -> None:
        self._table, self._people = table, people_of(table.shop)
        self.of_resource: dict[str, set[str]] = defaultdict(set)
        self.of_skill: dict[str, set[str]] = defaultdict(set)
        # The resources that are needed in a run on an unattended machine, with its time.
        self._at_night: dict[str, set[WorkingTime]] = defaultdict(set)
        for machine in table.shop.machines:
            for need in machine.needs:
                users = self.of_skill[need.skill] if need.skill else self.of_resource[need.resource]
                users.add(machine.name)
        for activity, stage in table.holdings:
            for name in stage.needs:
                self.of_resource[name].add(activity.machine.name)
                if activity.machine.unattended:
                    self._at_night[name].add(stage.time)
        for name, stints in table.stints.items():
            for stint in (stint for stint in stints if stint.skill):
                self.of_skill[stint.skill].add(stint.activity.machine.name)
                if stint.activity.machine.unattended and stint.phase == RUN:
                    self._at_night[name].add(stint.activity.mode.running.time)

    def machines_of(self, resource: str) -> set[str]:
        """For a person, also those that need one of their skills."""
        skills = self._people[resource].skills if resource in self._people else ()
        none: set[str] = set()
        return self.of_resource.get(resource, none).union(
            *(self.of_skill.get(skill, none) for skill in skills)
        )

    def supply(self, resource: str, days: int) -> "Supply":
        """A person with shifts counts for all of them, and anything else while it can be used."""
        calendar = self._table.calendar
        phases = map(calendar.phases.without_needs, self.machines_of(resource))
        # Overtime comes with its own people, and takes only those whom it needs by name.
        times = {p.time if resource in self.of_resource else p.staffed for p in phases}
        times |= self._at_night[resource]
        if resource in self._people and self._people[resource].shifts:
            times = {ALWAYS}
        return Supply(calendar.capacity[resource], times, days)


class Supply:
    """How much of a resource there is while one of its machines works.

    Whole periods are counted at once, as a plan may end centuries ahead.
    """

    def __init__(self, capacity: Capacity, times: Collection[WorkingTime], days: int) -> None:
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
