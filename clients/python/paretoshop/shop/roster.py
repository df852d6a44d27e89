"""Who serves the needs by skill of the work that is booked. Times are ticks.

People are found by augmenting paths, as in a bipartite matching, but over time. That can fail where
a choice exists, so only a `Shortfall` that `is_sure` proves anything.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple

from paretoshop.shop.network import Network
from paretoshop.shop.phases import Phase
from paretoshop.shop.profile import Profile
from paretoshop.shop.resources import Assignment
from paretoshop.shop.spans import Span, merged

# So many people at most make way for each other, which also keeps the recursion shallow.
_LONGEST_CHAIN = 100


class Hold(NamedTuple):
    """A setup or a run has the needs of its phase, in its working time from `start` to `end`."""

    phase: Phase
    start: int
    end: int

    def uses(self) -> Iterator[tuple[str, int, int, int]]:
        """Each named resource, from when to when, and how much."""
        if self.phase.needs:
            for start, end in self.phase.time.windows_between(self.start, self.end):
                for name, amount in self.phase.needs.items():
                    yield name, start, end, amount


class Shortfall(NamedTuple):
    """Nobody was found for a `skill`. If it `is_sure`, nobody could be, however people are chosen.

    `rival` is an operation that has such people then.
    """

    skill: str
    since: int
    until: int
    is_sure: bool = False
    rival: int | None = None


@dataclass(eq=False, slots=True)
class _Seat:
    """One person's place in a team, between two changes of shift. It `follows` that before."""

    number: int
    skill: str
    spans: list[Span]
    follows: "_Seat | None"
    person: str = ""

    def overlap(self, start: int, end: int) -> int:
        return sum(max(0, min(end, until) - max(start, since)) for since, until in self.spans)


class Roster:
    """Work has the people that were `planned` for it where it can: by default, its planned staff.

    The operations in `firm` lose theirs to no stand-in, whether they are booked yet or not.
    """

    def __init__(
        self, network: Network, planned: Mapping[int, Sequence[Assignment]] | None = None
    ) -> None:
        self._calendar = calendar = network.calendar
        self._workforce, self._person = calendar.workforce, calendar.amount_scale
        if planned is None:
            planned = dict(enumerate(step.planned_staff for step in network.operations))
        self._planned = planned
        self.firm: set[int] = set()
        people = {name for able in self._workforce.able.values() for name in able}
        self._profiles = {name: Profile(calendar.capacity[name]) for name in people}
        self._holds: dict[int, Sequence[Hold]] = {}
        self._seats: dict[int, list[_Seat]] = {}
        self._seats_of: dict[str, dict[_Seat, None]] = defaultdict(dict)
        self._journal: list[tuple[_Seat, str]] = []

    def book(self, number: int, holds: Sequence[Hold]) -> None:
        """A seat for which nobody is found stays empty."""
        self._take(number, holds)

    def cancel(self, number: int) -> None:
        for seat in self._seats.pop(number):
            self._move(seat, "")
        self._use_named(self._holds.pop(number), -1)

    def shortfall(self, number: int, holds: Sequence[Hold]) -> Shortfall | None:
        """What booking it would lack. Nothing changes."""
        empty = self._take(number, holds)
        found = next(filter(None, map(self._proof, empty)), None)
        if empty and not found:
            found = Shortfall(empty[0].skill, *empty[0].spans[0])
        for seat, person in self._journal[::-1]:
            self._move(seat, person)
        self.cancel(number)
        return found

    def staff(self, number: int, since: int = 0) -> list[Assignment]:
        """Of a booked operation, from that time on and in the shop's unit."""
        stints: dict[_Seat, list[Span]] = {}
        for seat in self._seats[number]:
            if seat.person and seat.spans[0][0] >= since:
                stints[seat] = seat.spans
                if seat.follows and seat.follows.person == seat.person:
                    stints[seat] = stints.pop(seat.follows, []) + seat.spans
        units = self._calendar.units
        entries = (
            Assignment(seat.person, seat.skill, units(start), units(end))
            for seat, spans in stints.items()
            for start, end in merged(spans)
        )
        return sorted(entries, key=lambda entry: entry.start)

    def _take(self, number: int, holds: Sequence[Hold]) -> list[_Seat]:
        """Returns the seats that are left empty."""
        self._journal = []
        self._holds[number] = holds
        self._seats[number] = seats = [s for hold in holds for s in self._seats_in(number, hold)]
        self._use_named(holds, 1)
        waiting = [*self._displaced(holds), *seats]
        # Planned people sit down first, lest one stands in for another of the same team.
        for seat in seats:
            self._move(seat, next(self._free(seat, self._planned_for(seat)), ""))
        return [seat for seat in waiting if not (seat.person or self._fill(seat, set()))]

    def _seats_in(self, number: int, hold: Hold) -> Iterator[_Seat]:
        if not (skills := hold.phase.skills):
            return
        wanted = list(Counter(skills).elements())
        team: Sequence[_Seat | None] = [None] * len(wanted)
        shifts = self._workforce.presence(skills, hold.phase.needs)
        for since, until, _ in shifts.between(hold.start, hold.end):
            if spans := list(hold.phase.staffed.windows_between(since, until)):
                places = zip(wanted, team, strict=True)
                team = seats = [_Seat(number, skill, spans, before) for skill, before in places]
                yield from seats

    def _use_named(self, holds: Iterable[Hold], sign: int) -> None:
        for hold in holds:
            for name, start, end, amount in hold.uses():
                if name in self._profiles:
                    self._profiles[name].add(start, end, sign * amount)

    def _displaced(self, holds: Iterable[Hold]) -> Iterator[_Seat]:
        """Empty the seats of those who are needed by name."""
        for hold in holds:
            for name in hold.phase.needs:
                for seat in list(self._seats_of.get(name, ())):
                    if seat.overlap(hold.start, hold.end) and not self._has_room(name, seat, 0):
                        self._move(seat, "")
                        yield seat

    def _fill(self, seat: _Seat, moved: set[_Seat], depth: int = 0) -> bool:
        """With somebody who is free, or who can be freed. If not, nothing has changed."""
        people = self._candidates(seat)
        if person := next(self._free(seat, people), ""):
            self._move(seat, person)
            return True
        moved.add(seat)
        for person in people if depth < _LONGEST_CHAIN else ():
            for rival in list(self._seats_of[person]):
                if rival in moved or not rival.overlap(seat.spans[0][0], seat.spans[-1][1]):
                    continue
                if rival.number in self.firm and person in self._planned_for(rival):
                    continue
                self._move(rival, "")
                if self._has_room(person, seat, self._person):
                    self._move(seat, person)
                    if self._fill(rival, moved, depth + 1):
                        return True
                    self._move(seat, "")
                self._move(rival, person)
        return False

    def _candidates(self, seat: _Seat) -> list[str]:
        """Who was planned, who has the seat before, and then who is missed least elsewhere."""
        planned, before = self._planned_for(seat), seat.follows and seat.follows.person
        team = {entry.resource for entry in self._planned.get(seat.number, ())}
        ranks = {}
        for person in self._workforce.able[seat.skill]:
            missed = Counter[int]() if person in planned else self._missed(person, seat)
            firmly = sum(number in self.firm for number in missed)
            is_new = person not in team
            if not firmly or self._has_room(person, seat, (firmly + 1) * self._person):
                ranks[person] = person not in planned, person != before, is_new, missed.total()
        return sorted(ranks, key=ranks.__getitem__)

    def _missed(self, person: str, seat: _Seat) -> Counter[int]:
        """For how long work that is not booked was to have this person, during the seat."""
        missed = Counter[int]()
        for number, start, end in self._claims.get(person, ()):
            if start < seat.spans[-1][1] and seat.spans[0][0] < end and number not in self._seats:
                missed[number] += seat.overlap(start, end)
        return +missed

    @cached_property
    def _claims(self) -> dict[str, list[tuple[int, int, int]]]:
        claims, ticks = defaultdict(list), self._calendar.ticks
        for number, staff in self._planned.items():
            for person, _, start, end in staff:
                claims[person].append((number, ticks(start), ticks(end)))
        return claims

    def _planned_for(self, seat: _Seat) -> list[str]:
        able, ticks = self._workforce.able[seat.skill], self._calendar.ticks
        return [
            person
            for person, skill, start, end in self._planned.get(seat.number, ())
            if skill == seat.skill and person in able and seat.overlap(ticks(start), ticks(end))
        ]

    def _free(self, seat: _Seat, people: Iterable[str]) -> Iterator[str]:
        return (person for person in people if self._has_room(person, seat, self._person))

    def _has_room(self, person: str, seat: _Seat, amount: int) -> bool:
        profile = self._profiles[person]
        return not any(any(profile.shortages(start, end, amount)) for start, end in seat.spans)

    def _move(self, seat: _Seat, person: str) -> None:
        self._journal.append((seat, seat.person))
        for name, amount in ((seat.person, -self._person), (person, self._person)):
            if name:
                for start, end in seat.spans:
                    self._profiles[name].add(start, end, amount)
        self._seats_of[seat.person].pop(seat, None)
        seat.person = person
        if person:
            self._seats_of[person][seat] = None

    def _proof(self, empty: _Seat) -> Shortfall | None:
        """A time in it when the seats cannot all be filled, even if people could swap at will."""
        first, last = empty.spans[0][0], empty.spans[-1][1]
        booked = chain.from_iterable(self._seats.values())
        seats = [seat for seat in booked if seat.spans[0][0] < last and first < seat.spans[-1][1]]
        people = self._workforce.able_in(Counter(seat.skill for seat in seats))
        edges = {time for seat in seats for span in seat.spans for time in span}
        for profile in map(self._profiles.__getitem__, people):
            edges.update(time for time, _, _ in profile.capacity.between(first, last))
            edges.update(profile.changes_between(first, last))
        for since, until in pairwise(sorted(edges)):
            if empty.overlap(since, until):
                taken = [seat for seat in seats if seat.overlap(since, until)]
                if not self._can_fill(taken, people, since):
                    able = self._workforce.able[empty.skill]
                    rivals = (s for s in taken if s.number != empty.number and s.person in able)
                    rival = next((seat.number for seat in rivals), None)
                    return Shortfall(empty.skill, since, until, is_sure=True, rival=rival)
        return None

    def _can_fill(self, seats: Sequence[_Seat], people: Iterable[str], time: int) -> bool:
        seated, free = Counter(seat.person for seat in seats), {}
        for name in people:
            profile = self._profiles[name]
            left = (profile.capacity.at(time) - profile.at(time)) // self._person
            free[name] = max(0, left + seated[name])
        return self._workforce.team(Counter(seat.skill for seat in seats), free) is not None
