"""Seeded plants in which people are scarcer than machines. Times are minutes from a Monday.

Each work centre is a skill of operators, and each setter's skill covers a few centres.
"""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

from benchmarks.problems.factory import DAY, HOUR, WEEK
from paretoshop import (
    CapacityWindow,
    Job,
    Machine,
    Need,
    Operation,
    Resource,
    Setup,
    Shifts,
    Shop,
    Window,
)

# The hours at which the early, the late and the night shift begin, and the turn in which they fill.
_SHIFT_STARTS, _SHIFT_HOURS = (6, 14, 22), 8
_TURN = 0, 1, 0, 1, 2
_SETTER_SKILLS, _SETTERS = 0.2, 0.15  # shares of the skills and of the people
_MACHINES_AN_OPERATOR = 1.6  # at work, on average
_FAMILIES = [f"F{number}" for number in range(6)]
_LOAD = 0.9  # the operators' work over their time up to the last due date


def people_plant(
    operations: int, people: int = 200, skills: int = 30, seed: int = 1, has_shifts: bool = True
) -> Shop:
    """Without shifts, machines and people are always at work, and nobody is absent."""
    chance = random.Random(f"people {operations} {people} {skills} {seed}")
    setting = [f"Setting{n}" for n in range(math.ceil(_SETTER_SKILLS * skills))]
    running = [f"C{n}" for n in range(skills - len(setting))]
    setters = math.ceil(_SETTERS * people)
    operators = people - setters
    if not running or operators < len(running) or setters < len(setting):
        raise ValueError("it takes two skills, and somebody for each")
    at_work = operators / (len(_SHIFT_STARTS) if has_shifts else 1)
    size = math.ceil(_MACHINES_AN_OPERATOR * at_work / len(running))
    centres = [
        _centre(number, skill, setting[number % len(setting)], size)
        for number, skill in enumerate(running)
    ]
    jobs = _orders(chance, operations, centres, running)
    work = sum(min(step.options.values()) for job in jobs for step in job.operations)
    open_share = 5 / 7 if has_shifts else 1
    horizon = round(work / (at_work * open_share * _LOAD))
    machines = [machine for centre in centres for machine in centre]
    staff = _people(chance, "Operator", operators, running)
    staff += _people(chance, "Setter", setters, setting)
    if has_shifts:
        machines = [_on_shifts(machine) for machine in machines]
        staff = [_rostered(chance, each, number, horizon) for number, each in enumerate(staff)]
    return Shop(
        [_dated(chance, job, horizon, open_share) for job in jobs],
        machines,
        name=f"people{operations}",
        setups=_changeovers(chance, centres[::2]),
        pause_over_breaks=True,
        unit="minutes",
        resources=staff,
    )


def _centre(number: int, skill: str, setting: str, size: int) -> list[Machine]:
    """Operators set up every third centre themselves, and every sixth runs unattended."""
    return [
        Machine(
            f"{skill}M{index}",
            work_centre=skill,
            needs=[Need(skill=skill)],
            setup_needs=[Need(skill=skill if number % 3 == 2 else setting)],
            unattended=number % 6 == 1,
        )
        for index in range(size)
    ]


def _people(chance: random.Random, role: str, count: int, skills: Sequence[str]) -> list[Resource]:
    """Each has one skill in turn, and up to three more."""
    people = []
    for number in range(count):
        more = chance.sample(skills, chance.randint(0, min(3, len(skills) // 2)))
        own = dict.fromkeys([skills[number * len(skills) // count], *more])
        people.append(Resource(f"{role}{number + 1}", skills=list(own)))
    return people


def _on_shifts(machine: Machine) -> Machine:
    """It is open whenever anybody is at work, but for a holiday in the second week."""
    opening = _SHIFT_STARTS[0] * HOUR
    holiday = Window(WEEK + 2 * DAY + opening, WEEK + 3 * DAY + opening)
    week = Shifts(WEEK, [Window(opening, opening + 5 * DAY)])
    return replace(machine, shifts=week, holidays=[holiday])


def _rostered(chance: random.Random, person: Resource, number: int, horizon: int) -> Resource:
    """Half have a lunch, at one of two times, and one in seven is away for some days."""
    start = _SHIFT_STARTS[_TURN[number % len(_TURN)]] * HOUR
    end, lunch = start + _SHIFT_HOURS * HOUR, start + chance.choice([210, 240])
    spans = [(start, lunch), (lunch + 30, end)] if chance.random() < 0.5 else [(start, end)]
    shifts = [CapacityWindow(d * DAY + a, d * DAY + b, 1) for d in range(5) for a, b in spans]
    away = chance.randrange(horizon // DAY + 1) * DAY
    absence = CapacityWindow(away, away + chance.randint(1, 5) * DAY, 0)
    absences = [absence] if chance.random() < 1 / 7 else []
    return replace(person, capacity=0, period=WEEK, shifts=shifts, overrides=absences)


def _orders(
    chance: random.Random, operations: int, centres: list[list[Machine]], skills: Sequence[str]
) -> list[Job]:
    """One operation in twenty needs a second pair of hands, with the next centre's skill."""

    def operation(centre: int) -> Operation:
        able = chance.sample(centres[centre], min(chance.randint(2, 4), len(centres[centre])))
        minutes = min(chance.lognormvariate(4.7, 0.7), DAY)
        times = {machine.name: round(minutes * chance.uniform(1, 1.3)) + 1 for machine in able}
        needs = [Need(skill=skills[centre - 1])] if chance.random() < 0.05 else []
        return Operation(times, setup=chance.choice([0, 0, 15, 30, 45]), needs=needs)

    jobs: list[Job] = []
    while operations:
        stops = chance.choices(range(len(centres)), k=min(chance.randint(3, 11), operations))
        stops.sort(key=lambda stop: chance.gauss(stop, len(centres) / 4))
        steps = list(map(operation, stops))
        jobs.append(Job(f"WO{len(jobs) + 1}", steps, family=chance.choice(_FAMILIES)))
        operations -= len(stops)
    return jobs


def _dated(chance: random.Random, job: Job, horizon: int, open_share: float) -> Job:
    lead = 1.5 * sum(max(step.options.values()) for step in job.operations) / open_share
    due = round(max(lead, horizon * chance.uniform(0.15, 1)))
    release = max(0, int(due - 2 * lead - horizon * chance.uniform(0.2, 0.7)) // DAY * DAY)
    return replace(job, release=release, due=due, weight=chance.choices([1, 2, 5], [6, 3, 1])[0])


def _changeovers(chance: random.Random, centres: list[list[Machine]]) -> list[Setup]:
    setups = []
    for centre in centres:
        for before, after in permutations(_FAMILIES, 2):
            minutes = chance.randint(5, 30)
            setups += [Setup(before, after, minutes, machine.name) for machine in centre]
    return setups
