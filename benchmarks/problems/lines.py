"""Flow lines: every job passes the same stages, and each stage has a few like machines."""

import random
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

from benchmarks.problems.factory import DAY, HOUR, WEEK
from benchmarks.problems.problem import Problem
from paretoshop import Job, Machine, Operation, Setup, Shifts, Shop, Window

_FAMILIES, _SKIPPED = "ABCDEF", 0.15
# The hours of a weekday that a stage may work.
_HOURS = (6, 14), (6, 18), (6, 22), (6, 22)


def line_of(machines: Sequence[int], times: Sequence[Sequence[int]]) -> Shop:
    """`machines` counts those of each stage. `times` has a row for each job."""
    stages = [[f"S{s + 1}M{m + 1}" for m in range(count)] for s, count in enumerate(machines)]

    def job(number: int, row: Sequence[int]) -> Job:
        steps = zip(stages, row, strict=True)
        return Job(f"J{number}", [Operation(dict.fromkeys(stage, time)) for stage, time in steps])

    return Shop(
        [job(number, row) for number, row in enumerate(times, 1)],
        [Machine(name) for stage in stages for name in stage],
    )


def generated_line(name: str) -> Problem:
    """Such as "80x6" for jobs by stages, with due dates that many jobs must miss.

    In "80x6-real" the stages differ in their shifts, some have changeovers, and jobs skip some.
    """
    size, _, kind = name.partition("-")
    jobs, stages = map(int, size.split("x"))
    chance = random.Random(size)
    machines = [chance.randint(2, 4) for _ in range(stages)]
    times = [[chance.randint(1, 33 * count) for count in machines] for _ in range(jobs)]
    shop, span = line_of(machines, times), 17 * jobs + 50 * stages
    if kind == "real":
        shop, span = _with_shifts_and_setups(shop, chance), 3 * span
    dated = [
        replace(
            job, due=round(span * chance.uniform(0.15, 0.9)), weight=chance.choice([1, 1, 2, 4])
        )
        for job in shop.jobs
    ]
    return Problem(replace(shop, jobs=dated), "total_tardiness")


def _with_shifts_and_setups(shop: Shop, chance: random.Random) -> Shop:
    machines, setups = [], []
    for number, stage in enumerate(step.options for step in shop.jobs[0].operations):
        start, end = chance.choice(_HOURS)
        days = [Window(day * DAY + start * HOUR, day * DAY + end * HOUR) for day in range(5)]
        machines += [Machine(name, shifts=Shifts(WEEK, days)) for name in stage]
        for before, after in permutations(_FAMILIES if number % 2 else "", 2):
            minutes = chance.randint(10, 40)
            setups += [Setup(before, after, minutes, name) for name in stage]

    def varied(job: Job) -> Job:
        *steps, last = job.operations
        kept = [step for step in steps if chance.random() >= _SKIPPED]
        return replace(job, operations=[*kept, last], family=chance.choice(_FAMILIES))

    jobs = list(map(varied, shop.jobs))
    return Shop(jobs, machines, setups=setups, pause_over_breaks=True, unit="minutes")
