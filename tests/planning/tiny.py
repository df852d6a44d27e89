"""Seeded tiny shops with releases, setups, breaks and pins."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from paretoshop import Job, Machine, Material, Operation, Resource, Setup, Shifts, Shop, Transport
from paretoshop.runs.settings import OBJECTIVES

# The later objectives are drawn in tiny_plants.py.
OBJECTIVE_CHOICES = [names for size in (1, 2, 3, 4) for names in combinations(OBJECTIVES[:5], size)]
JOB_SIZES = [(2, 2), (3, 2), (2, 2, 1), (3, 3), (2, 2, 2), (3, 2, 1), (2, 1, 1, 1)]
TICKS = [Fraction(1), Fraction(1), Fraction(1, 10), Fraction(1, 4), Fraction(7, 60)]


@dataclass(frozen=True)
class Sketch:
    """A shop in whole ticks that nothing has validated. `tick` is one in the user's unit."""

    jobs: list[Job]
    machines: list[Machine]
    setups: list[Setup]
    pauses: bool
    now: int
    tick: Fraction
    resources: tuple[Resource, ...] = ()
    # With these, the other rules on how parts flow, or holidays, `tick` must be 1.
    transports: Sequence[Transport] = ()
    materials: Sequence[Material] = ()

    def shop(self):
        return Shop(
            [self._job(job) for job in self.jobs],
            [self._machine(machine) for machine in self.machines],
            setups=[replace(setup, duration=self.time(setup.duration)) for setup in self.setups],
            pause_over_breaks=self.pauses,
            now=self.time(self.now),
            resources=[self._resource(resource) for resource in self.resources],
            transports=self.transports,
            materials=self.materials,
        )

    def time(self, ticks):
        return None if ticks is None else float(ticks * self.tick)

    def _job(self, job):
        operations = [
            replace(
                step,
                options=[
                    replace(
                        option, duration=self.time(option.duration), setup=self.time(option.setup)
                    )
                    for option in step.all_options
                ],
                pinned_start=self.time(step.pinned_start),
                planned_start=self.time(step.planned_start),
                wait=self.time(step.wait),
                setup=self.time(step.setup),
            )
            for step in job.operations
        ]
        release, due = self.time(job.release), self.time(job.due)
        return replace(job, operations=operations, release=release, due=due)

    def _machine(self, machine):
        shifts = machine.shifts
        shifts = shifts and Shifts(self.time(shifts.period), self._windows(shifts.windows))
        return replace(machine, downtime=self._windows(machine.downtime), shifts=shifts)

    def _resource(self, resource):
        shifts, overrides = self._windows(resource.shifts), self._windows(resource.overrides)
        return replace(
            resource, period=self.time(resource.period), shifts=shifts, overrides=overrides
        )

    def _windows(self, windows):
        return [(self.time(start), self.time(end), *rest) for start, end, *rest in windows]


def sketch(seed, pins=True, job_sizes=JOB_SIZES, period=None):
    """Each feature of a shop of machines and chains is in about half of these."""
    rng = random.Random(seed)
    features = ("zeros", "releases", "setups", "downtime", "shifts", "now", "pins")
    has = {feature for feature in features if rng.random() < 0.5} - (set() if pins else {"pins"})
    machines = [_machine(rng, name, has, period) for name in "ABC"[: rng.randint(2, 3)]]
    names = [machine.name for machine in machines]
    sizes = rng.choice(job_sizes)
    jobs = [_job(rng, f"J{number}", size, names, has) for number, size in enumerate(sizes, 1)]
    return Sketch(
        jobs,
        machines,
        setups=_setups(rng, jobs, names) if "setups" in has else [],
        pauses=rng.random() < 0.5,
        now=rng.randint(1, 5) if "now" in has else 0,
        tick=rng.choice(TICKS),
    )


def _machine(rng, name, has, period):
    downtime, shifts = [], None
    if "downtime" in has:
        starts = rng.sample(range(-2, 20), rng.randint(0, 3))
        downtime = [(start, start + rng.randint(1, 5)) for start in starts]
    if "shifts" in has and rng.random() < 0.8:
        period = period or rng.randint(8, 14)
        first, second = rng.randrange(period), rng.randrange(period)
        windows = [(first, first + rng.randint(5, 8)), (second, second + rng.randint(1, 3))]
        shifts = Shifts(period, windows[: rng.randint(1, 2)])
    return Machine(name, downtime=downtime, shifts=shifts)


def _job(rng, name, size, machines, has):
    return Job(
        name,
        [_operation(rng, machines, has) for _ in range(size)],
        release=rng.randint(0, 6) if "releases" in has else 0,
        due=rng.randint(-4, 18) if rng.random() < 0.8 else None,
        weight=rng.choice([1, 1, 2, 5, 0.5, 0]),
        family=rng.choice(["", "red", "blue"]),
    )


def _operation(rng, machines, has):
    def duration():
        return 0 if "zeros" in has and rng.random() < 0.3 else rng.randint(1, 6)

    able = rng.sample(machines, rng.choice([1, 2, 2]))
    pin = "pins" in has
    return Operation(
        {machine: duration() for machine in able},
        family=rng.choice(["", "", "", "green"]),
        pinned_machine=rng.choice(able) if pin and rng.random() < 0.15 else "",
        pinned_start=rng.randint(0, 20) if pin and rng.random() < 0.2 else None,
    )


def _setups(rng, jobs, machines):
    """Independent draws, so that a detour is often quicker than the direct changeover."""
    families = sorted({job.family_of(step) for job in jobs for step in job.operations})
    return [
        Setup(before, after, rng.choice([0, 0, 1, 1, 2, 3, 7]), machine)
        for before in ["", *families]
        for after in families
        for machine, chance in (("", 0.7), (rng.choice(machines), 0.3))
        if rng.random() < (chance if before not in ("", after) else chance / 2)
    ]
