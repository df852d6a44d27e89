"""What one more machine, shift or person might gain, and how sure a measured gain is."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean, variance
from typing import NamedTuple

from paretoshop.explaining.days import Days
from paretoshop.explaining.findings import Load
from paretoshop.explaining.loads import PERSON, SKILL, loads, use_of
from paretoshop.explaining.obstacles import AWAY, BUSY
from paretoshop.explaining.shares import Accounts
from paretoshop.replanning.changing import in_words
from paretoshop.runs.objectives import EXTRA_COST, TARDINESS
from paretoshop.runs.shop_changes import ChangeOfShop, ExtraCapacity, ExtraMachine, ExtraShift
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.history import next_day
from paretoshop.shop.parts import ShopData
from paretoshop.shop.precedence import with_parts
from paretoshop.shop.prices import prices_lateness
from paretoshop.shop.words import length, listed, moment
from paretoshop.shop.working_time import on_shift

SECONDS = 10
PAIRS = 3

_CANDIDATES, _OF_PEOPLE = 6, 2
_EXTRA_SHIFTS, _SHIFTS_IN_A_DAY = 4, 3
_CENTRE = "work_centre"
_KINDS_BLAMED = {"machine": _CENTRE, "resource": "resource", BUSY: SKILL, AWAY: SKILL}
# The 95th percentile of Student's t, by degrees of freedom.
_STUDENT = {1: 6.314, 2: 2.92, 4: 2.132, 6: 1.943, 8: 1.86, 10: 1.812, 14: 1.761}


class Candidate(NamedTuple):
    summary: str
    changes: Sequence[ChangeOfShop]


class Estimate(NamedTuple):
    """A mean gain, and half the width of its 90% confidence interval."""

    gain: float
    noise: float


def objective_of(*shops: ShopData) -> str:
    if any(map(prices_lateness, shops)):
        return EXTRA_COST
    is_dated = any(job.due is not None for shop in shops for job in shop.jobs)
    return TARDINESS if is_dated else "makespan"


def estimates(without: Sequence[float], series: Sequence[Sequence[float]]) -> list[Estimate]:
    """Of each series of values with some changes, against those `without`, seed by seed.

    A few differences may agree by luck. So their variance counts as at least what the scatter of
    all the searches, pooled, leads one to expect.
    """
    pairs, everything = len(without), [without, *series]
    pooled, freedom = 2 * fmean(map(variance, everything)), len(everything) * (pairs - 1)
    student = _STUDENT[max(known for known in _STUDENT if known <= freedom)]
    found = []
    for values in series:
        gains = [before - after for before, after in zip(without, values, strict=True)]
        noise = student * math.sqrt(max(variance(gains), pooled) / pairs)
        found.append(Estimate(round(fmean(gains), 6), round(noise, 6)))
    return found


def candidates(table: Timetable) -> list[Candidate]:
    """More of what late orders wait for longest, and then of what is fullest."""
    blame, found = _blame(table), loads(table, Days(table))
    limited = [load for load in found if any(load.capacity) and any(load.load)]
    limited.sort(key=lambda load: (-blame[load.kind, load.name], -use_of(load)))
    crews: dict[str, Candidate] = {}
    for load in limited:
        if load.kind not in (_CENTRE, PERSON):
            name = _model_of(table, load)
            crews.setdefault(name, _one_more(table.shop, name))
    people = list(crews.values())[:_OF_PEOPLE]
    centres = (load for load in limited if load.kind == _CENTRE)
    rooms = [each for load in list(centres)[:_CANDIDATES] for each in _more_room(table, load)]
    return [*rooms[: _CANDIDATES - len(people)], *people]


def _blame(table: Timetable) -> Counter[tuple[str, str]]:
    """No wait is blamed for more than its order is late."""
    accounts, blame = Accounts(table), Counter[tuple[str, str]]()
    for job in table.shop.jobs:
        if late := table.lateness.get(job.name):
            for part in with_parts(table.shop, job):
                for share in accounts.shares(part.name):
                    if kind := _KINDS_BLAMED.get(share.cause):
                        blame[kind, share.subject] += math.ceil(min(share.duration, late))
    return blame


def _model_of(table: Timetable, load: Load) -> str:
    """A crew itself, or the person who uses a skill most."""

    def work(person: str) -> int:
        return sum(
            each.end - each.start for each in table.stints[person] if each.skill == load.name
        )

    return max(load.people, key=work) if load.kind == SKILL else load.name


def _one_more(shop: ShopData, name: str) -> Candidate:
    change = ExtraCapacity(name)
    skills = next(each.skills for each in shop.resources if each.name == name)
    skilled = f" ({listed(list(skills))})" if skills else ""
    return Candidate(in_words(shop, change) + skilled, [change])


def _more_room(table: Timetable, centre: Load) -> Iterator[Candidate]:
    def work(machine: str) -> int:
        return sum(activity.mode.duration for activity in table.turns[machine])

    shop, busiest = table.shop, max(centre.machines, key=work)
    yield Candidate(in_words(shop, ExtraMachine(busiest)), [ExtraMachine(busiest)])
    if spans := _free_shifts(table, busiest):
        starts = listed([moment(shop, start) for start, _ in spans])
        long = length(shop, max(end - start for start, end in spans), in_days=False)
        summary = f"an extra shift of {long} on {centre.name}, from {starts}"
        yield Candidate(summary, [ExtraShift(*span, centre.machines) for span in spans])


def _free_shifts(table: Timetable, name: str) -> list[tuple[float, float]]:
    """On the first free day of the coming weekends, or else at the start of the longest breaks."""
    calendar, shop = table.calendar, table.shop
    time = on_shift(replace(table.network.machines[name], downtime=()), calendar.scale)
    if not time.period:
        return []
    until = min(table.makespan, table.network.now + _EXTRA_SHIFTS * time.period) + time.period
    windows = list(time.windows_between(table.network.now, until))
    breaks = [
        (calendar.units(close), calendar.units(opening))
        for (_, close), (opening, _) in pairwise(windows)
        if close < table.makespan
    ]
    day = next_day(shop)
    shift = round(day / _SHIFTS_IN_A_DAY, 2) if shop.unit else calendar.units(time.longest)
    least = min(day, max((end - start for start, end in breaks), default=0))
    spans = []
    for start, end in breaks:
        if end - start >= least:
            # At the time of day at which work begins again.
            first = end - (end - start) // day * day if end - start >= day else start
            spans.append((first, round(min(first + shift, end), 6)))
    return spans[:_EXTRA_SHIFTS]
