"""Seeded tiny shops with skills, rosters, absences, setters and unattended machines."""

import random
from dataclasses import replace
from fractions import Fraction

from paretoshop import Need, Resource
from tests.planning.people_enumeration import OBJECTIVES
from tests.planning.tiny import sketch
from tests.planning.tiny_flows import tiny_flow

_FEATURES = "rosters", "absences", "teams", "groups", "by_name", "setters", "unattended"
_SKILLS = "turn", "mill", "set"
_JOB_SIZES = [(2, 2), (2, 1), (2, 1, 1), (1, 1, 1), (1, 1, 1, 1)]


def tiny_shop_with_people(seed):
    """A sketch, and an objective for it."""
    rng = random.Random(f"people {seed}")
    period = rng.randint(8, 12)
    drawn = sketch(seed, pins=False, job_sizes=_JOB_SIZES, period=period)
    jobs = [replace(job, due=rng.randint(2, 14), weight=job.weight or 3) for job in drawn.jobs]
    machines = [
        replace(each, unbroken=rng.random() < 0.1, setup_waits_for_job=rng.random() < 0.15)
        for each in drawn.machines
    ]
    machines[-1] = replace(machines[-1], unlimited=rng.random() < 0.2)
    drawn = replace(drawn, jobs=jobs, machines=machines, tick=Fraction(1))
    return _with_people(rng, drawn, period), rng.choice(OBJECTIVES)


def tiny_flow_with_people(seed):
    """A sketch in which people meet every other rule, and one to three objectives for it."""
    drawn, objectives = tiny_flow(seed)
    periods = [machine.shifts.period for machine in drawn.machines if machine.shifts]
    periods += [resource.period for resource in drawn.resources if resource.period]
    return _with_people(random.Random(f"mixed {seed}"), drawn, max(periods, default=10)), objectives


def _with_people(rng, drawn, period):
    has = {feature for feature in _FEATURES if rng.random() < 0.5}
    names = ["Ann", "Bob", "Cat"][: rng.randint(2, 3)]
    people = [_person(rng, name, period, has) for name in names]
    skills = sorted({skill for person in people for skill in person.skills})

    def needs(chance):
        if rng.random() >= chance:
            return []
        own = [Need(skill=rng.choice(skills))]
        if "teams" in has and rng.random() < 0.25:
            own = rng.choice([[own[0]._replace(amount=2)], [*own, Need(skill=rng.choice(skills))]])
        if "by_name" in has and rng.random() < 0.3:
            own = [*own[: rng.randint(0, 1)], Need(rng.choice(names), rng.choice([1, 1, 0.5]))]
        return own

    setting, on_machines = 0.5 * ("setters" in has), rng.choice([0, 0.4, 0.9])

    def staffed(machine):
        is_unattended = "unattended" in has and rng.random() < 0.5
        holiday = rng.randrange(15)
        return replace(
            machine,
            needs=[*machine.needs, *needs(on_machines)],
            setup_needs=needs(setting),
            unattended=is_unattended,
            holidays=[(holiday, holiday + rng.randint(1, 6))] * (rng.random() < 0.2),
        )

    def served(step):
        return replace(
            step,
            needs=[*step.needs, *needs(0.9 - 0.8 * on_machines)],
            setup=step.setup or rng.choice([0, 1, 2]) * ("setters" in has),
            setup_needs=needs(setting / 2),
        )

    return replace(
        drawn,
        jobs=[replace(job, operations=list(map(served, job.operations))) for job in drawn.jobs],
        machines=list(map(staffed, drawn.machines)),
        resources=(*drawn.resources, *people),
    )


def _person(rng, name, period, has):
    """A roster has a lunch now and then, and in a group it may leave one behind."""
    heads = rng.choice([1, 2]) if "groups" in has else 1
    person = Resource(name, heads, skills=rng.sample(_SKILLS, rng.randint(1, 3)))
    if "rosters" in has and rng.random() < 0.8:
        start, hours = rng.randrange(period), rng.randint(6, period - 1)
        lunch = start + rng.randint(2, 4)
        spans = rng.choice([[(start, start + hours)], [(start, lunch), (lunch + 1, start + hours)]])
        shifts = [(*span, heads) for span in spans]
        person = replace(person, capacity=rng.randrange(heads), period=period, shifts=shifts)
    if "absences" in has and rng.random() < 0.6:
        start = rng.randrange(12)
        person = replace(person, overrides=[(start, start + rng.randint(1, 6), 0)])
    return person
