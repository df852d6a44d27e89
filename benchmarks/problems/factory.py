"""The equipment of a generated plant: work centres, calendars, changeovers, crews and tools."""

import math
import random
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

from paretoshop import CapacityWindow, Machine, Need, Resource, Setup, Shifts, Window

HOUR, DAY, WEEK = 60, 1440, 10080
OUTSIDE = "Coater", "Hardener"
# Days a week, and the hours of each. All of them hold the weekdays' hours from 6 to 14.
_PATTERNS = (5, 6, 14), (5, 6, 16), (5, 6, 22), (6, 6, 22), (5, 6, 30), (7, 0, 24)
_CENTRES_A_CREW = 3
# A crew's roster, Monday to Saturday: the hours of a shift, and the share of its machines staffed.
_ROSTER = (6, 14, 0.75), (14, 22, 0.5)


class Centre(NamedTuple):
    """`paces` scales the time on each machine. `attention` is the part of an operator it needs."""

    name: str
    paces: dict[str, float]
    shifts: Shifts | None
    attention: float
    crew: str

    @property
    def weekly_time(self) -> float:
        return sum(end - start for start, end in self.shifts.windows) if self.shifts else WEEK


class Factory:
    def __init__(self, chance: random.Random, operations: int, has: Collection[str]) -> None:
        self._chance, self._has = chance, has
        count = max(4, round(operations**0.6 / 7))
        self._centres = [self._centre(number) for number in range(count)]
        self._demand = [self._weekly_work(each) * chance.uniform(0.6, 1) for each in self._centres]
        self.families = [f"F{number}" for number in range(chance.randint(5, 12))]
        tools = range(max(2, count // 2) if "tools" in has else 0)
        self.tools = {f"Tool{number}": chance.randint(1, 2) for number in tools}

    def routing(self, steps: int) -> list[Centre]:
        """Work mostly flows from the first centres to the last."""
        stops = self._chance.choices(range(len(self._centres)), self._demand, k=steps)
        spread = len(self._centres) / 4
        stops.sort(key=lambda stop: self._chance.gauss(stop, spread))
        return [self._centres[stop] for stop in stops]

    def time_for(self, work: Mapping[str, float]) -> float:
        """The calendar time in which the busiest centre could do its work."""
        return WEEK * max(work[centre.name] / self._weekly_work(centre) for centre in self._centres)

    def machines(self, horizon: int) -> list[Machine]:
        machines = []
        for centre in self._centres:
            for name in centre.paces:
                machine = Machine(name, downtime=self._downtime(horizon), shifts=centre.shifts)
                if centre.attention:
                    needs = [Need(centre.crew, centre.attention)]
                    machine = replace(machine, needs=needs)
                machines.append(machine)
        if "outside" in self._has:
            machines += [Machine(name, unlimited=True) for name in OUTSIDE]
        return machines

    def setups(self) -> list[Setup]:
        """Half of the centres have changeovers, which are longer from a late family to an early."""
        setups = []
        for centre in self._centres[::2] if "setups" in self._has else []:
            usual = self._chance.choice([10, 20, 40])
            for (one, before), (other, after) in permutations(enumerate(self.families), 2):
                minutes = round(usual * self._chance.uniform(0.5, 1) * (2 if other < one else 1))
                setups += [Setup(before, after, minutes, machine) for machine in centre.paces]
        return setups

    def resources(self) -> list[Resource]:
        resources = [Resource(name, count) for name, count in self.tools.items()]
        for crew in dict.fromkeys(centre.crew for centre in self._centres if centre.attention):
            full = sum(c.attention * len(c.paces) for c in self._centres if c.crew == crew)
            roster = [
                CapacityWindow(day + start * HOUR, day + end * HOUR, math.ceil(share * full))
                for day in range(0, 6 * DAY, DAY)
                for start, end, share in _ROSTER
            ]
            course = self._chance.randrange(4) * DAY + WEEK
            thinned = CapacityWindow(course + 6 * HOUR, course + 14 * HOUR, 1)
            resources.append(Resource(crew, 0, period=WEEK, shifts=roster, overrides=[thinned]))
        return resources

    def _centre(self, number: int) -> Centre:
        chance, name = self._chance, f"C{number}"
        paces = {f"{name}M{m}": chance.uniform(0.8, 1.4) for m in range(chance.randint(1, 5))}
        days, start, end = chance.choice(_PATTERNS)
        windows = [Window(d * DAY + start * HOUR, d * DAY + end * HOUR) for d in range(days)]
        shifts = Shifts(WEEK, windows) if "shifts" in self._has and days < 7 else None
        attention = chance.choice([1, 1, 0.5, 0]) * ("crews" in self._has)
        return Centre(name, paces, shifts, attention, f"Crew{number // _CENTRES_A_CREW}")

    def _weekly_work(self, centre: Centre) -> float:
        staffed = 5 * HOUR * sum((end - start) * share for start, end, share in _ROSTER)
        hours = min(0.75 * centre.weekly_time, staffed) if centre.attention else centre.weekly_time
        return hours * len(centre.paces)

    def _downtime(self, horizon: int) -> list[Window]:
        count = self._chance.randint(0, 1 + horizon // (3 * WEEK)) * ("downtime" in self._has)
        starts = sorted(self._chance.randrange(horizon) for _ in range(count))
        return [Window(start, start + self._chance.randint(2, 20) * HOUR) for start in starts]
