"""Seeded tiny plants with ovens, transport, transfers, longest waits, stock and prices."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from paretoshop import Material, Setup, Transport
from tests.planning.tiny_plants import tiny_plant, with_detailed_options

_FEATURES = "ovens", "transport", "transfers", "max_waits", "stock", "unbroken", "waiting_setups"
_OBJECTIVES = (
    *("makespan", "critical_workload", "total_workload", "total_tardiness"),
    *("total_setup", "late_jobs", "total_cost"),
)
_CHOICES = [names for size in (1, 2, 3) for names in combinations(_OBJECTIVES, size)]
_JOB_SIZES = [(2, 2), (2, 1, 1), (3, 1), (2, 2, 1), (1, 1, 1, 1)]

# No tick is a whole number of these shares, so the engine takes no finer ones for them.
_THIRD, _NEARLY_HALF = 0.3333331, 0.4999991


def tiny_flow(seed):
    """A sketch, and one to three objectives for it."""
    rng = random.Random(f"flow {seed}")
    has = {feature for feature in _FEATURES if rng.random() < 0.45}
    drawn, _ = tiny_plant(seed, job_sizes=_JOB_SIZES)
    if rng.random() < 0.25:
        drawn = with_detailed_options(drawn, seed)
    names = [machine.name for machine in drawn.machines]
    jobs = [_job(rng, job, has, drawn.now) for job in drawn.jobs]
    pairs = [(origin, to) for origin in ["", *names] for to in names if "transport" in has]
    return replace(
        drawn,
        tick=Fraction(1),
        jobs=jobs,
        machines=[_machine(rng, machine, has) for machine in drawn.machines],
        setups=[replace(setup, cost=rng.choice([0, 2, 5])) for setup in _setups(drawn, has)],
        transports=[Transport(*pair, rng.choice([0, 1, 1, 2, 5])) for pair in pairs],
        materials=[_material(rng, name) for name in "xy" if "stock" in has],
    ), rng.choice(_CHOICES)


def _setups(drawn, has):
    return drawn.setups or [Setup("red", "red", 1), Setup("", "red", 2)] * ("ovens" in has)


def _machine(rng, machine, has):
    is_oven = "ovens" in has and not machine.unlimited and rng.random() < 0.7
    return replace(
        machine,
        batch_capacity=rng.choice([2, 3, 3.5]) if is_oven else None,
        unbroken="unbroken" in has and rng.random() < 0.6,
        setup_waits_for_job="waiting_setups" in has and rng.random() < 0.7,
        rate=rng.choice([0, 1, 2.5]),
        setup_rate=rng.choice([0, 0, 3]),
    )


def _material(rng, name):
    receipts = [(rng.randint(1, 14), rng.randint(1, 3)) for _ in range(rng.randint(0, 2))]
    return Material(name, rng.randint(0, 3), receipts)


def _job(rng, job, has, now):
    def amounts(chance):
        return [
            (m, rng.choice([1, 1.5, 2])) for m in "xy" if "stock" in has and rng.random() < chance
        ]

    steps = []
    for step in job.operations:
        has_max_wait = "max_waits" in has and steps and rng.random() < 0.5
        is_past = step.pinned_start is not None and step.pinned_start < now
        steps.append(
            replace(
                step,
                pinned_start=None if is_past else step.pinned_start,
                max_wait=steps[-1].wait + rng.choice([0, 0, 1, 3]) if has_max_wait else None,
                transfer_share=rng.choice([None, _THIRD, _NEARLY_HALF])
                if "transfers" in has
                else None,
                size=rng.choice([1, 1, 1.5, 2]),
                max_duration=rng.choice([None, None, 4, 6]),
                consumes=amounts(0.3),
                produces=amounts(0.25),
            )
        )
    return replace(
        job,
        operations=steps,
        family="red" if "ovens" in has and rng.random() < 0.8 else job.family,
        late_rate=rng.choice([0, 1, 4]),
        late_penalty=rng.choice([0, 0, 10]),
    )
