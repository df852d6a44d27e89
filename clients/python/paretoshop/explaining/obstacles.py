"""What is in the way of an operation whose machine is free: resources and people that it lacks."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from paretoshop.explaining.holds import Cause
from paretoshop.schedule.activity import RUN, SETUP, Activity, far_from
from paretoshop.schedule.staffing import staff_of
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.capacity import Demand, Level, shortages, summed
from paretoshop.shop.phases import Phase
from paretoshop.shop.spans import Span, merged, without
from paretoshop.shop.working_time import WorkingTime

BUSY, AWAY = "skill_busy", "skill_away"


class Obstacle(NamedTuple):
    """The phase that it `stops` must be over before it. Work pauses over one that stops none."""

    since: int
    until: int
    cause: Cause
    stops: str


class Obstacles:
    def __init__(self, table: Timetable) -> None:
        self._table, self._calendar = table, table.calendar
        self._short, self._demands = cache(self._short_spans), cache(self._demands_of)
        self._busy, self._free = cache(self._busy_spans), cache(self._free_heads)
        self._teams, self._heads = cache(self._teams_of), cache(self._heads_among)

    def of(self, activity: Activity, start: int, end: int, *, setup: bool) -> list[Obstacle]:
        """Those that reach into a span, by their starts. Those of its `setup` too, if asked for."""
        mode, machine = activity.mode, activity.machine
        found: list[Obstacle] = []
        if setup and activity.setup and (mode.setting_up.needs or mode.setting_up.skills):
            until = min(end, activity.begin)
            found += self._taken(mode.setting_up, SETUP, start, until)
            found += self._breaks(activity, SETUP, start, until, pauses=not machine.unbroken)
        if mode.duration and (mode.needs or mode.running.skills):
            # Had it begun sooner, whoever sets it up would be free.
            until = min(end, activity.begin) if self._shares_hands(activity) else end
            found += self._taken(mode.running, RUN, start, until)
        found += self._breaks(activity, RUN, start, end, self._calendar.pauses_on(machine.name))
        return sorted(found)

    def lacking(
        self, machine: str, phase: Phase, name: str, within: WorkingTime, span: Span
    ) -> Cause:
        """The need that is above all capacity for longest, in a span of some working time."""
        demands = self._demands(phase, name)
        if len(demands) < 2:
            return next(iter(demands), ("break", ""))
        start, end = span[0], min(span[1], far_from(span[0], phase.time))

        def time_short(cause: Cause) -> int:
            spans = shortages([demands[cause]], start, end)
            if cause[0] == AWAY:
                spans = without(spans, self._table.overtime[machine])
            return sum(within.work_between(*each) for each in spans)

        return max(demands, key=time_short)

    def _demands_of(self, phase: Phase, name: str) -> dict[Cause, Demand]:
        """Skills come first, and the rarest of them, which is named if only a team is lacking."""
        capacity, workforce = self._calendar.capacity, self._calendar.workforce
        demands: dict[Cause, Demand] = {}
        for skill in sorted(phase.skills, key=lambda skill: len(workforce.able[skill])):
            presence = workforce.presence({skill: phase.skills[skill]}, phase.needs)
            demands[AWAY, skill, "", name] = presence, 1
        for resource, amount in phase.needs.items():
            if amount > capacity[resource].least:
                demands["resource", resource] = capacity[resource], amount
        return demands

    def _breaks(
        self, activity: Activity, name: str, start: int, end: int, pauses: bool
    ) -> Iterator[Obstacle]:
        """Those of a phase. Of those that it pauses over, only the ones that its machine lacks."""
        phase = activity.mode.running if name == RUN else activity.mode.setting_up
        time, shifts = phase.time, self._calendar.working_time[activity.machine.name]
        if start >= end or (
            pauses and (time is shifts or (not activity.mode.duration and name == RUN))
        ):
            return
        for since, until in time.breaks_between(start, min(end, far_from(start, time))):
            if time is not shifts and shifts.work_between(since, until):
                cause = self.lacking(activity.machine.name, phase, name, shifts, (since, until))
                yield Obstacle(since, until, cause, "" if pauses else name)
            elif not pauses:
                yield Obstacle(since, until, ("break", ""), name)

    def _taken(self, phase: Phase, name: str, start: int, end: int) -> Iterator[Obstacle]:
        """When others have what a phase needs."""
        named = ((("resource", r), self._short(r, amount)) for r, amount in phase.needs.items())
        skilled = (
            ((BUSY, skill, "", name), self._busy(*team)) for skill, team in self._teams(phase)
        )
        for cause, spans in chain(named, skilled):
            first = bisect_right(spans, start, key=itemgetter(1))
            time = phase.staffed if cause[0] == BUSY else phase.time
            for since, until in spans[first : bisect_left(spans, end, key=itemgetter(0))]:
                if time.work_between(since, until):
                    yield Obstacle(since, until, cause, name)

    def _teams_of(self, phase: Phase) -> list[tuple[str, tuple[frozenset[str], int]]]:
        """Each skill with the able, of whom so many must be free.

        Where some have several of the skills, all the able together must also be enough for all
        (Hall's condition), and that goes by the name of the rarest.
        """
        able, person = self._calendar.workforce.able, self._calendar.amount_scale

        def team(skills: Mapping[str, int]) -> tuple[frozenset[str], int]:
            people = frozenset(self._calendar.workforce.able_in(skills))
            named = sum(amount // person for name, amount in phase.needs.items() if name in people)
            return people, sum(skills.values()) + named

        teams = [(skill, team({skill: count})) for skill, count in phase.skills.items()]
        if len((whole := team(phase.skills))[0]) < sum(len(able[skill]) for skill in phase.skills):
            teams.append((min(phase.skills, key=lambda skill: len(able[skill])), whole))
        return teams

    def _shares_hands(self, activity: Activity) -> bool:
        """Whether its setup takes somebody or something that its run could use."""
        mode, row = activity.mode, activity.row
        if not (activity.setup and (mode.setting_up.needs or mode.setting_up.skills)):
            return False
        takes = {*mode.setting_up.needs, *staff_of(row, SETUP)}
        teams = (people for _, (people, _) in self._teams(mode.running))
        return not all(map(takes.isdisjoint, (mode.needs, *teams)))

    def _short_spans(self, name: str, amount: int) -> list[Span]:
        return merged(self._table.profiles[name].shortages(0, self._table.makespan, amount))

    def _busy_spans(self, people: frozenset[str], count: int) -> list[Span]:
        """When so many of them are at work, and fewer are free."""
        there, free = self._heads(people)
        few = merged((since, until) for since, until, heads in free if heads < count)
        return without(few, [(since, until) for since, until, heads in there if heads < count])

    def _heads_among(self, people: frozenset[str]) -> tuple[list[Level], list[Level]]:
        """How many are at work, and how many are free."""
        there, free = zip(*map(self._free, people), strict=True)
        whole = [(0, self._horizon, 0)]
        return summed(chain(whole, *there)), summed(chain(whole, *free))

    def _free_heads(self, name: str) -> tuple[list[Level], list[Level]]:
        person, capacity = self._calendar.amount_scale, self._calendar.capacity[name]
        there = [level for level in capacity.between(0, self._horizon) if level[2]]
        used = (
            (since, until, -amount) for since, until, amount in self._table.profiles[name].levels()
        )
        return _in_heads(there, person), _in_heads(summed(chain(there, used)), person)

    @cached_property
    def _horizon(self) -> int:
        """The plan's end, unless that is very many rounds of shifts away."""
        capacities = map(self._calendar.capacity.__getitem__, self._table.stints)
        return min([self._table.makespan, *(far_from(0, each) for each in capacities)])


def _in_heads(levels: Sequence[Level], person: int) -> list[Level]:
    return [(since, until, amount // person) for since, until, amount in levels if amount >= person]
