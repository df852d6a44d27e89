"""What work needs of resources and people, and when an idle shop could meet that."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from paretoshop.checking.calendars import Calendar, Timeline
from paretoshop.shop.model import Resource

Amounts = tuple[tuple[str, int], ...]


class Demand(NamedTuple):
    """Whole parts of named resources, and so many people of each skill."""

    named: Amounts = ()
    skills: Amounts = ()


def most_of(demands: Iterable[Demand]) -> Demand:
    """For each resource and each skill, the most that any of them has."""
    named, skills = Counter[str](), Counter[str]()
    for demand in demands:
        named |= Counter(dict(demand.named))
        skills |= Counter(dict(demand.skills))
    return Demand(tuple(named.items()), tuple(skills.items()))


class Supply:
    """Capacities are in parts, `person` to one."""

    def __init__(
        self, resources: Sequence[Resource], capacities: Mapping[str, Timeline], person: int
    ) -> None:
        self._capacities, self._person = capacities, person
        self.skills_of = {resource.name: resource.skills for resource in resources}
        self._able: dict[str, list[str]] = defaultdict(list)
        for resource in resources:
            for skill in resource.skills:
                self._able[skill].append(resource.name)
        self.while_met: Callable[[Calendar, Demand], Calendar] = cache(self._while_met)
        self._presence = cache(self._find_presence)

    def _while_met(self, calendar: Calendar, demand: Demand) -> Calendar:
        conditions = [(self._capacities[name], amount) for name, amount in demand.named]
        if calendar.overtime:
            # It comes with its own people, but not with its own tools.
            staffed = self.while_met(calendar.staffed, demand)
            if staffed is calendar.staffed and all(line.least >= n for line, n in conditions):
                return calendar
            return staffed.with_overtime([(calendar.overtime, 1), *conditions])
        if demand.skills:
            people = tuple(need for need in demand.named if self.skills_of[need[0]])
            conditions.append((self._presence(Demand(people, demand.skills)), 1))
        return calendar.narrowed(conditions)

    def _find_presence(self, demand: Demand) -> Timeline:
        """1 while the people who are at work, and are not needed by name, could be the team."""
        named = dict(demand.named)
        able = list(dict.fromkeys(name for skill, _ in demand.skills for name in self._able[skill]))

        def has_team(amounts: Sequence[int]) -> bool:
            there = zip(able, amounts, strict=True)
            free = {name: (amount - named.get(name, 0)) // self._person for name, amount in there}
            seated: dict[str, list[str]] = defaultdict(list)
            seats = (skill for skill, count in demand.skills for _ in range(count))
            return all(self._seat(skill, free, seated, set()) for skill in seats)

        return Timeline.where([self._capacities[name] for name in able], has_team)

    def _seat(
        self, skill: str, free: dict[str, int], seated: dict[str, list[str]], tried: set[str]
    ) -> bool:
        """Kuhn's matching: take somebody who is free, or one whose seat another can take."""
        tried.add(skill)
        for name in self._able[skill]:
            if free[name] > 0:
                free[name] -= 1
                seated[name].append(skill)
                return True
        for name in self._able[skill]:
            for other in dict.fromkeys(seated[name]):
                if other not in tried and self._seat(other, free, seated, tried):
                    seated[name][seated[name].index(other)] = skill
                    return True
        return False
