"""Who does what in a schedule. A person is a resource with skills."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import attrgetter

from msgspec import Struct

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.schedule.activity import RUN, SETUP, Activity, Stage
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.parts import ShopData
from paretoshop.shop.resources import Assignment, Resource


class Stint(Struct, eq=False, gc=False):
    """A stretch of one person's work on an operation's setup or run, in ticks.

    It takes an `amount` of the person, in parts. It has no `skill` if the person is needed by name.
    """

    person: str
    activity: Activity
    phase: str
    skill: str
    start: int
    end: int
    amount: int
    taken_over_from: str = ""
    handed_over_to: str = ""


def people_of(shop: ShopData) -> dict[str, Resource]:
    return {resource.name: resource for resource in shop.resources if resource.skills}


def phase_of(row: ScheduledOperation, entry: Assignment) -> str:
    return SETUP if entry.start < row.start else RUN


def staff_of(
    row: ScheduledOperation, phase: str, since: float = -math.inf, until: float = math.inf
) -> list[str]:
    """Each name once, in the order in which they come to it."""
    within = (entry for entry in row.staff if entry.start < until and entry.end > since)
    return list(dict.fromkeys(e.resource for e in within if phase_of(row, e) == phase))


def staff_in_words(row: ScheduledOperation) -> str:
    """Such as "setup Sam; run Ann, Bob"."""
    teams = ((phase, staff_of(row, phase)) for phase in (SETUP, RUN))
    return "; ".join(f"{phase} {', '.join(names)}" for phase, names in teams if names)


def stints_by_skill(calendar: ShopCalendar, activity: Activity) -> Iterator[Stint]:
    row, ticks = activity.row, calendar.ticks
    teams: dict[tuple[str, str], list[Stint]] = defaultdict(list)
    for entry in row.staff:
        work = phase_of(row, entry), entry.skill
        span = ticks(entry.start), ticks(entry.end)
        teams[work].append(Stint(entry.resource, activity, *work, *span, calendar.amount_scale))
    for team in teams.values():
        if len(team) > 1:
            _hand_over(team)
        yield from team


def stints_by_name(activity: Activity, stage: Stage, people: Iterable[str]) -> Iterator[Stint]:
    for person in people:
        for start, end in stage.spans():
            yield Stint(person, activity, stage.phase, "", start, end, stage.needs[person])


def _hand_over(team: list[Stint]) -> None:
    """Those who leave pass the work to those who come next, at once or after a pause."""
    coming: dict[int, list[Stint]] = defaultdict(list)
    for stint in sorted(team, key=attrgetter("start")):
        coming[stint.start].append(stint)
    starts = list(coming)
    leaving: dict[int, list[Stint]] = defaultdict(list)
    for stint in team:
        if (index := bisect_left(starts, stint.end)) < len(starts):
            leaving[starts[index]].append(stint)
    for start, old in leaving.items():
        new = []
        for stint in coming[start]:
            if stays := next((each for each in old if each.person == stint.person), None):
                old.remove(stays)
            else:
                new.append(stint)
        for giver, taker in zip(old, new, strict=False):
            giver.handed_over_to, taker.taken_over_from = taker.person, giver.person
