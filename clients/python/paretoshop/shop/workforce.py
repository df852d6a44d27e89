"""A shop's people: who has a skill, and when a team can be made of those who are at work."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from paretoshop.errors import InputError
from paretoshop.shop import limits
from paretoshop.shop.capacity import Capacity, Step
from paretoshop.shop.resources import Resource

# So many people of each skill.
Skills = Mapping[str, int]


class Workforce:
    """Capacities are in parts, `person` to one."""

    def __init__(
        self, resources: Sequence[Resource], capacity: Mapping[str, Capacity], person: int
    ) -> None:
        self._capacity, self._person = capacity, person
        self.able: dict[str, list[str]] = {}
        for resource in resources:
            for skill in resource.skills:
                self.able.setdefault(skill, []).append(resource.name)
        self._presences: dict[object, Capacity] = {}

    def able_in(self, skills: Skills) -> list[str]:
        """Those who have any of them."""
        return list(dict.fromkeys(name for skill in skills for name in self.able[skill]))

    def team(self, skills: Skills, free: Mapping[str, int]) -> list[tuple[str, str]] | None:
        """A resource and a skill for each seat, of so many `free` people, or None if there is none.

        It is a bipartite matching by augmenting paths, and prefers those who come first in `free`.
        """
        seats = [skill for skill, count in skills.items() for _ in range(count)]
        able = {skill: [name for name in free if name in self.able[skill]] for skill in skills}
        taken: list[str] = []
        for seat in range(len(seats)):
            left = Counter(free) - Counter(taken)
            taken.append("")
            # For each seat whose person could make way, the seat that this person would take.
            leads_to, waiting = {seat: seat}, deque([seat])
            while not (name := next((n for n in able[seats[waiting[0]]] if left[n]), "")):
                current = waiting.popleft()
                for other in range(seat):
                    if other not in leads_to and taken[other] in able[seats[current]]:
                        leads_to[other] = current
                        waiting.append(other)
                if not waiting:
                    return None
            current = waiting[0]
            while name:
                taken[current], name, current = name, taken[current], leads_to[current]
        return list(zip(taken, seats, strict=True))

    def presence(self, skills: Skills, named: Mapping[str, int]) -> Capacity:
        """1 while those at work could be such a team, besides the `named` amounts of them, else 0.

        It has a step at each change of shift among the able, whether or not its value changes.
        """
        people = {name: named.get(name, 0) for name in self.able_in(skills)}
        if (key := (*skills.items(), *people.values())) not in self._presences:
            self._presences[key] = self._presence(skills, people)
        return self._presences[key]

    def _presence(self, skills: Skills, people: Mapping[str, int]) -> Capacity:
        capacities = [self._capacity[name] for name in people]
        settled = max(capacity.cycle_start for capacity in capacities)
        period = math.lcm(*(capacity.period or 1 for capacity in capacities))
        horizon = settled + 2 * period + 1
        cycles = (
            horizon // c.period * (len(c.steps) - c.cycle_first) for c in capacities if c.period
        )
        if sum(cycles) > limits.MAX_WINDOWS:
            raise InputError(
                f"the shifts of those with the skill {next(iter(skills))!r} make over"
                f" {limits.MAX_WINDOWS:,} working windows before they repeat; give them one period,"
                " and drop absences that lie far ahead",
                field="resources",
            )
        steps = list(self._steps(skills, people, horizon))
        # The cycle begins at a change of shift, so that its repeats add none.
        first = next((index for index, (time, _) in enumerate(steps) if time > settled), None)
        if first is None:
            return Capacity(steps, len(steps) - 1, 0)
        return Capacity([s for s in steps if s[0] < steps[first][0] + period], first, period)

    def _steps(self, skills: Skills, people: Mapping[str, int], horizon: int) -> Iterator[Step]:
        changes: dict[int, dict[str, int]] = defaultdict(dict)
        for name, named in people.items():
            levels = self._capacity[name].between(0, horizon)
            for (_, _, was), (time, _, amount) in pairwise([(0, 0, -1), *levels]):
                if amount != was:
                    changes[time][name] = max(0, amount - named) // self._person
        at_work: dict[str, int] = {}
        known: dict[tuple[int, ...], bool] = {}
        for time in sorted(changes):
            at_work |= changes[time]
            if (heads := tuple(at_work.values())) not in known:
                known[heads] = self.team(skills, at_work) is not None
            yield time, int(known[heads])
