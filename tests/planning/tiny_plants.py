"""Seeded tiny shops that add assemblies, waits, outside work and crews to those of `tiny`."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from paretoshop import Option, Resource
from paretoshop.runs.objectives import objectives_of_version
from tests.planning.enumeration import PATIENT
from tests.planning.tiny import sketch

_FEATURES = "links", "waits", "own_setups", "unlimited", "tools", "crews", "rosters"
_JOB_SIZES = [(2, 2), (3, 2), (2, 2, 1), (2, 1, 1), (2, 1, 1, 1), (2, 2, 2)]
# To try every start takes far longer than to try every order.
_PATIENT_JOB_SIZES = [(2, 1), (2, 2), (2, 1, 1), (3, 1)]
# The later objectives are compared with every order of a queue in test_reshuffles.py.
_CHOICES = [names for size in (1, 2, 3) for names in combinations(objectives_of_version(2), size)]


def tiny_plant(seed, job_sizes=None):
    """A sketch, and one to three objectives for it."""
    rng = random.Random(f"plant {seed}")
    objectives = rng.choice(_CHOICES)
    has, period = {feature for feature in _FEATURES if rng.random() < 0.4}, rng.randint(8, 12)
    is_patient = bool(PATIENT & set(objectives))
    sizes = job_sizes or (_PATIENT_JOB_SIZES if is_patient else _JOB_SIZES)
    drawn = sketch(seed, pins=rng.random() < 0.7, job_sizes=sizes, period=period)
    if is_patient:
        # Each possible start can be a point of the front, so the ticks must be the engine's.
        drawn = replace(drawn, tick=Fraction(1))
    resources = [Resource("tool", rng.choice([1, 1, 2]))] * ("tools" in has)
    resources += [_crew(rng, period, "rosters" in has)] * bool({"crews", "rosters"} & has)
    machines = [_staffed(rng, machine, resources) for machine in drawn.machines]
    if "unlimited" in has:
        machines[-1] = replace(machines[-1], unlimited=True)
    if "moved_operations" in objectives:
        has.add("plan")
    jobs = _jobs(rng, drawn.jobs, resources, has)
    return replace(drawn, jobs=jobs, machines=machines, resources=tuple(resources)), objectives


def tiny_plant_with_options(seed):
    drawn, objectives = tiny_plant(seed)
    return with_detailed_options(drawn, seed), objectives


def with_detailed_options(drawn, seed):
    """The sketch, where options have setups and needs of their own, and may share a machine."""
    rng = random.Random(f"options {seed}")
    resources = (*drawn.resources, Resource("jig"))
    jobs = [
        replace(job, operations=[_with_options(rng, step, resources) for step in job.operations])
        for job in drawn.jobs
    ]
    return replace(drawn, jobs=jobs, resources=resources)


def _with_options(rng, operation, resources):
    """One more option is a quick way that needs more, so that neither is always the better."""

    def needs(chance):
        return [(each.name, rng.choice([0.5, 1])) for each in resources if rng.random() < chance]

    options = [
        Option(machine, duration, rng.choice([0, 0, 0, 1, 2]), needs(0.15))
        for machine, duration in operation.options.items()
    ]
    if rng.random() < 0.6:
        slow = rng.choice(options)
        quick = Option(slow.machine, slow.duration // 2, rng.choice([0, 1, 3]), needs(0.6))
        options.insert(rng.randint(0, len(options)), quick)

    def index_on(machine, chance):
        here = [index for index, option in enumerate(options) if option.machine == machine]
        return rng.choice(here) if len(here) > 1 and rng.random() < chance else None

    return replace(
        operation,
        options=options,
        pinned_option=index_on(operation.pinned_machine, 0.5),
        planned_option=index_on(operation.planned_machine, 1),
    )


def _crew(rng, period, has_roster):
    if not has_roster:
        return Resource("crew", rng.choice([1, 1.5, 2]))
    day, late, dated = rng.randrange(period), rng.randrange(period), rng.sample(range(14), 2)
    shifts = [(day, day + rng.randint(6, 8), rng.choice([1, 2]))]
    shifts += [(late, late + rng.randint(1, 4), rng.choice([0.5, 1]))] * rng.randint(0, 1)
    overrides = [(start, start + rng.randint(1, 5), rng.choice([0, 0.5, 3])) for start in dated]
    capacity = rng.choice([0, 0.5, 1])
    return Resource(
        "crew", capacity, period=period, shifts=shifts, overrides=overrides[: rng.randint(0, 2)]
    )


def _staffed(rng, machine, resources):
    is_staffed = any(resource.name == "crew" for resource in resources) and rng.random() < 0.6
    return replace(machine, needs=[("crew", rng.choice([0.5, 1]))] * is_staffed)


def _jobs(rng, jobs, resources, has):
    """Links follow one shuffle of the operations, so jobs may wait for each other with no cycle."""
    turns = [job for job in jobs for _ in job.operations]
    rng.shuffle(turns)
    made, earlier, clock = {job.name: [] for job in jobs}, [], 0
    for job in turns:
        operation = _operation(rng, job.operations[len(made[job.name])], resources, has)
        others = [link for link in earlier if link[0] != job.name]
        if "links" in has and others and rng.random() < 0.5:
            operation = replace(
                operation, after=rng.sample(others, min(len(others), rng.randint(1, 2)))
            )
        if "plan" in has and (not earlier or rng.random() < 0.85):
            machine, duration = rng.choice(list(operation.options.items()))
            start = clock + rng.randint(0, 3)
            operation = replace(operation, planned_machine=machine, planned_start=start)
            clock = start + rng.randint(0, duration)
        made[job.name].append(operation)
        is_last = len(made[job.name]) == len(job.operations)
        earlier.append((job.name, "" if is_last else operation.name))
    return [replace(job, operations=made[job.name]) for job in jobs]


def _operation(rng, operation, resources, has):
    needs = [
        (resource.name, 1 if resource.name == "tool" else 0.5)
        for resource in resources
        if rng.random() < (0.6 if resource.name == "tool" else 0.25)
    ]
    wait = rng.choice([0, 0, 1, 2, 5]) if "waits" in has else 0
    setup = rng.choice([0, 1, 2]) if "own_setups" in has else 0
    return replace(operation, needs=needs, wait=wait, setup=setup)
