"""Seeded plants of any size, with a switch for each feature. Times are minutes from a Monday.

Orders are for parts from a catalogue, so routings repeat, and a routing may come back to a work
centre. The like machines of a centre differ in speed, and not each can make every part.
"""

import random
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from benchmarks.problems.factory import DAY, HOUR, OUTSIDE, WEEK, Centre, Factory
from paretoshop import Job, Machine, Need, Operation, Predecessor, Shop

TIMING = frozenset({"shifts", "pausing", "downtime", "setups", "releases"})
EVERYTHING = TIMING | {
    *("pins", "assemblies", "waits", "operation_setups", "outside", "crews", "tools"),
}
# Work that may not pause must fit in one shift, and pinned work must end within its shift.
_LONGEST_UNBROKEN = 6 * HOUR
_PINNED_AT = 8 * HOUR


class _Step(NamedTuple):
    """`piece` is the operation for one piece. Outside work has no centre."""

    centre: Centre | None
    piece: Operation


class _Part(NamedTuple):
    family: str
    steps: list[_Step]


def generated_plant(
    operations: int, seed: int = 1, features: Collection[str] = EVERYTHING, load: float = 0.9
) -> Shop:
    """`load` is the busiest centre's or crew's work over its time up to the last due date."""
    if unknown := set(features) - EVERYTHING:
        raise ValueError(f"no such feature: {', '.join(sorted(unknown))}")
    book = _OrderBook(random.Random(f"{operations} {seed}"), operations, features)
    factory = book.factory
    horizon = round(factory.time_for(book.work) / load)
    jobs, machines = book.dated(horizon), factory.machines(horizon)
    if "pins" in features:
        jobs = book.pinned(jobs, machines, horizon)
    return Shop(
        jobs,
        machines,
        name=f"generated{operations}",
        setups=factory.setups(),
        pause_over_breaks="pausing" in features,
        unit="minutes",
        resources=factory.resources(),
    )


class _OrderBook:
    def __init__(self, chance: random.Random, operations: int, has: Collection[str]) -> None:
        self._chance, self._has = chance, has
        self.factory = Factory(chance, operations, has)
        self.work: dict[str, float] = defaultdict(float)
        self._jobs: list[Job] = []
        self._lead_times: dict[str, float] = {}
        self._feeds: dict[str, str] = {}
        catalogue = [self._part() for _ in range(max(8, operations // 20))]
        while operations:
            part = chance.choice(catalogue)
            self._order(part._replace(steps=part.steps[:operations]))
            operations -= len(self._jobs[-1].operations)

    def dated(self, horizon: int) -> list[Job]:
        """A part that feeds an assembly has no due date, and may start when the assembly may."""
        chance, jobs = self._chance, []
        releases: dict[str, int] = {}
        for job in reversed(self._jobs):
            if job.name in self._feeds:
                releases[job.name] = releases[self._feeds[job.name]]
                jobs.append(replace(job, release=releases[job.name]))
                continue
            lead = self._lead_times[job.name]
            due = round(max(lead * chance.uniform(1, 1.5), horizon * chance.uniform(0.15, 1)))
            early = due - 2 * lead - horizon * chance.uniform(0.2, 0.7)
            releases[job.name] = max(0, int(early // DAY) * DAY) * ("releases" in self._has)
            weight = chance.choices([1, 2, 3, 8], [6, 3, 2, 1])[0]
            jobs.append(replace(job, release=releases[job.name], due=due, weight=weight))
        return jobs[::-1]

    def pinned(self, jobs: list[Job], machines: list[Machine], horizon: int) -> list[Job]:
        """A tenth of the jobs have their first machine pinned, and one a weekday its start too."""
        downtime = {machine.name: machine.downtime for machine in machines}
        days = [day for day in range(DAY, horizon // 2 + 2 * DAY, DAY) if day % WEEK < 5 * DAY]
        for index in self._chance.sample(range(len(jobs)), len(jobs) // 10):
            job = jobs[index]
            first, *rest = job.operations
            machine, duration = self._chance.choice(list(first.options.items()))
            first = replace(first, pinned_machine=machine)
            free = (
                day
                for day in days
                if job.release <= day
                and not any(down.start < day + DAY and day < down.end for down in downtime[machine])
            )
            can_start = duration <= _LONGEST_UNBROKEN and job.name not in self._feeds.values()
            if can_start and (day := next(free, None)):
                days.remove(day)
                first = replace(first, pinned_start=day + _PINNED_AT)
            jobs[index] = replace(job, operations=[first, *rest])
        return jobs

    def _part(self) -> _Part:
        chance, factory = self._chance, self.factory
        centres = factory.routing(chance.randint(3, 11))
        steps = [_Step(centre, self._piece(centre)) for centre in centres]
        if "outside" in self._has and chance.random() < 0.3:
            away = Operation({chance.choice(OUTSIDE): chance.randint(1, 4) * DAY})
            steps.insert(chance.randint(1, len(steps)), _Step(None, away))
        return _Part(chance.choice(factory.families), steps)

    def _piece(self, centre: Centre) -> Operation:
        chance, minutes = self._chance, self._chance.lognormvariate(1.2, 0.6)
        able = chance.sample(list(centre.paces), chance.randint(1, min(4, len(centre.paces))))
        piece = Operation({name: minutes * centre.paces[name] for name in able})
        if "operation_setups" in self._has and chance.random() < 0.5:
            piece = replace(piece, setup=chance.choice([5, 10, 15, 30, 45]))
        if "waits" in self._has and chance.random() < 0.15:
            piece = replace(piece, wait=chance.choice([HOUR, 4 * HOUR, 12 * HOUR, DAY]))
        if self.factory.tools and chance.random() < 0.15:
            piece = replace(piece, needs=[Need(chance.choice(list(self.factory.tools)))])
        return piece

    def _order(self, part: _Part) -> None:
        name, quantity = f"WO{len(self._jobs) + 1}", self._chance.choice([5, 10, 20, 25, 40, 60])
        longest = 3 * DAY if "pausing" in self._has else _LONGEST_UNBROKEN
        operations, lead = [], 0.0
        for centre, piece in part.steps:
            if centre:
                times = {m: min(longest, round(quantity * t) + 1) for m, t in piece.options.items()}
                operations.append(replace(piece, options=times))
                self.work[centre.name] += min(times.values()) + piece.setup
                lead += 2 * max(times.values()) * WEEK / centre.weekly_time
            else:
                operations.append(piece)
                lead += max(piece.options.values())
            lead += piece.wait
        if "assemblies" in self._has and self._chance.random() < 0.2:
            lead += self._assemble(name, operations)
        self._lead_times[name] = lead
        self._jobs.append(Job(name, operations, family=part.family))

    def _assemble(self, name: str, operations: list[Operation]) -> float:
        """Let the last few orders feed this one, and give the longest of their lead times."""
        recent = self._jobs[-self._chance.randint(1, 3) :]
        parts = [job.name for job in recent if job.name not in self._feeds]
        step = self._chance.randrange(min(3, len(operations)))
        after = [Predecessor(part) for part in parts]
        operations[step] = replace(operations[step], after=after)
        self._feeds |= dict.fromkeys(parts, name)
        return max((self._lead_times[part] for part in parts), default=0)
