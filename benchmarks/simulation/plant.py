"""When each setup and run can go on, and whom and what it needs."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from benchmarks.simulation.timelines import NOISE, Calendar, Level, Span, capacity_of, shifts_of
from paretoshop.shop.model import Machine, Need, Shop

# The amount of each resource by its name, and of each skill.
Amounts = tuple[tuple[str, float], ...]


class Phase(NamedTuple):
    """Outside its `staffed` time, work is in overtime, which comes with its own people."""

    time: Calendar
    staffed: Calendar
    named: Amounts
    skilled: Amounts


class Plant:
    def __init__(self, shop: Shop, overtime: Iterable[Sequence[Any]], horizon: float) -> None:
        """`overtime` has the machine, the start and the end of each window that is bought."""
        self.capacity = {each.name: capacity_of(each, horizon) for each in shop.resources}
        self.able: dict[str, list[str]] = {}
        # Of those who could stand in, the one with the fewest skills is asked first.
        for person in sorted(shop.resources, key=lambda each: len(each.skills)):
            for skill in person.skills:
                self.able.setdefault(skill, []).append(person.name)
        self._changes = {
            skill: sorted({time for person in people for time in self.capacity[person].times})
            for skill, people in self.able.items()
        }
        self._machines = {machine.name: machine for machine in shop.machines}
        self._overtime, self._horizon = list(overtime), horizon
        self._calendars = cache(self._calendars_of)

    def attended(self, machine: Machine) -> Calendar:
        return self._phase(machine, (), machine.needs).time

    def setting_up(self, machine: Machine, needs: Sequence[Need]) -> Phase:
        return self._phase(machine, [*machine.setup_needs, *needs], machine.needs)

    def running(self, machine: Machine, needs: Sequence[Need]) -> Phase:
        if machine.unattended:
            return self._phase(machine, needs, in_shifts=False)
        return self._phase(machine, [*machine.needs, *needs])

    def stints(self, skill: str, spans: Iterable[Span]) -> Iterator[Span]:
        """The spans, cut wherever somebody with the skill comes or goes."""
        changes = self._changes[skill]
        for start, end in spans:
            within = changes[
                bisect_right(changes, start + NOISE) : bisect_left(changes, end - NOISE)
            ]
            yield from pairwise([start, *within, end])

    def _phase(
        self,
        machine: Machine,
        needs: Sequence[Need],
        present: Sequence[Need] = (),
        in_shifts: bool = True,
    ) -> Phase:
        """What is needed only to be `present` is not taken."""
        named, skilled = _amounts(needs)
        more_named, more_skilled = _amounts(present)
        times = self._calendars(machine.name, named + more_named, skilled + more_skilled, in_shifts)
        return Phase(*times, named, skilled)

    def _calendars_of(
        self, name: str, named: Amounts, skilled: Amounts, in_shifts: bool
    ) -> tuple[Calendar, Calendar]:
        machine, capacity = self._machines[name], self.capacity
        shifts = shifts_of(machine, self._horizon) if in_shifts else Level(1)
        down = Level(0, machine.downtime)
        bought = Level(0, [window[1:] for window in self._overtime if window[0] == name])

        def is_possible(time: float) -> bool:
            return not down.at(time) and all(capacity[n].at(time) >= a for n, a in named)

        def is_staffed(time: float) -> bool:
            return bool(shifts.at(time)) and all(
                sum(capacity[person].at(time) for person in self.able[skill]) >= amount
                for skill, amount in skilled
            )

        def is_working(time: float) -> bool:
            return is_possible(time) and (bought.at(time) > 0 or is_staffed(time))

        levels = [shifts, down, bought, *capacity.values()]
        return (
            Calendar(levels, is_working, self._horizon),
            Calendar(levels, is_staffed, self._horizon),
        )


def _amounts(needs: Sequence[Need]) -> tuple[Amounts, Amounts]:
    named, skilled = defaultdict[str, float](float), defaultdict[str, float](float)
    for need in needs:
        (skilled if need.skill else named)[need.skill or need.resource] += need.amount
    return tuple(named.items()), tuple(skilled.items())
