"""The rows of a chart for people, and their load by skill."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from msgspec import Struct

from paretoshop.charts.lanes import MAX_REPEATS, REPEATS_EACH, Part, give_lanes, parts_of
from paretoshop.charts.words import figure
from paretoshop.explaining.supply import Users
from paretoshop.schedule.activity import SETUP, Activity
from paretoshop.schedule.staffing import people_of, phase_of
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.capacity import shortages
from paretoshop.shop.model import Resource
from paretoshop.shop.ticks import from_ticks
from paretoshop.shop.working_time import holidays_of


class StintBar(Struct, gc=False):
    """A stretch of a person's work on the `bar` with that index. A group's may be side by side."""

    bar: int
    start: float
    end: float
    phase: str
    skill: str
    taken_over_from: str
    handed_over_to: str
    lane: int = 0


@dataclass
class PersonRow:
    """They are not at work in their `breaks`. `outages` are absences, less everybody's holidays."""

    name: str
    skills: Sequence[str]
    breaks: Sequence[Part]
    outages: Sequence[Part]
    stints: list[StintBar]
    lanes: int


@dataclass
class SkillLoad:
    """Those who have a skill are `available` for so long, for `work` with it and `other` work."""

    name: str
    work: float
    other: float
    available: float


def person_rows(table: Timetable, end: int) -> Iterator[PersonRow]:
    people, units = people_of(table.shop), table.calendar.units
    if not people:
        return
    first, *others = map(_absences, people.values())
    holidays = {*holidays_of(table.shop), *(set(first).intersection(*others) if others else ())}
    most = max(REPEATS_EACH, MAX_REPEATS // len(people))
    for name, person in people.items():
        capacity = table.calendar.capacity[name]
        is_dense = (
            end * (len(capacity.steps) - capacity.cycle_first) > 2 * most * capacity.period > 0
        )
        breaks = parts_of(table.calendar, [] if is_dense else shortages([(capacity, 1)], 0, end))
        stints = [
            StintBar(
                s.activity.number,
                units(s.start),
                units(s.end),
                s.phase,
                s.skill,
                s.taken_over_from,
                s.handed_over_to,
            )
            for s in table.stints[name]
        ]
        absences = [span for span in _absences(person) if span not in holidays]
        yield PersonRow(name, person.skills, breaks, absences, stints, give_lanes(stints, "lane"))


def skill_loads(table: Timetable) -> Iterator[SkillLoad]:
    """Over the whole plan, of the skills that it needs."""
    if not table.stints:
        return
    calendar, users = table.calendar, Users(table)
    there = {name: users.supply(name, 1).between(0, table.makespan) for name in table.stints}
    taken, needed = Counter[str](), Counter[str]()
    for stint in (stint for stints in table.stints.values() for stint in stints):
        taken[stint.person] += (work := stint.amount * (stint.end - stint.start))
        needed[stint.skill] += work
    for skill, able in calendar.workforce.able.items():
        if skill in users.of_skill:
            other = sum(map(taken.__getitem__, able)) - needed[skill]
            times = needed[skill], other, sum(map(there.__getitem__, able))
            scale = calendar.scale * calendar.amount_scale
            yield SkillLoad(skill, *(from_ticks(time, scale) for time in times))


def crew_of(activity: Activity, amount_scale: int) -> Sequence[tuple[str, str]]:
    """Lines for its details, such as ("Run by", "Ann, Bob (Turning)")."""
    row, setup_needs = activity.row, activity.mode.setting_up.needs
    if not (row.staff or setup_needs):
        return ()
    teams: dict[tuple[str, str], dict[str, None]] = {}
    for entry in row.staff:
        teams.setdefault((phase_of(row, entry), entry.skill), {})[entry.resource] = None
    lines = [
        ("Setup needs", f"{figure(amount / amount_scale)} of {name}")
        for name, amount in setup_needs.items()
        if activity.setup
    ]
    for (phase, skill), names in teams.items():
        lines.append(("Set up by" if phase == SETUP else "Run by", f"{', '.join(names)} ({skill})"))
    return lines


def _absences(person: Resource) -> list[Part]:
    return [(start, end) for start, end, capacity in person.overrides if not capacity]
