"""The staff of an operation, to and from the engine's posts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.model import Assignment, Shop
from paretoshop.shop.spans import Span
from paretoshop_services.codec.phases import Seating
from paretoshop_services.engine.data import (
    NO_MODE,
    RUNNING,
    SETTING_UP,
    UNPINNED,
    UNPLANNED,
    VACANT,
    Array,
    ShopArrays,
)


class _Planned(NamedTuple):
    operation: int
    mode: int
    staff: Sequence[Assignment]


class StaffCodec:
    """Operations and modes are by their numbers, and times in ticks."""

    def __init__(self, shop: Shop, arrays: ShopArrays, seatings: Sequence[Seating]) -> None:
        self._shop, self._arrays, self._calendar = shop, arrays, calendar_of(shop)
        self._seatings, self._phases = seatings, arrays.modes["phases"]
        self._posts = arrays.posts.tolist()
        self._names = [*self._calendar.working_time, *self._calendar.capacity]
        self._numbers = {each.name: n for n, each in enumerate(shop.resources, len(shop.machines))}

    def assignments(
        self, staff: Sequence[int], operation: int, mode: int, times: tuple[int, int, int]
    ) -> list[Assignment]:
        """`times` are its setup's start, its start and its end."""
        found: list[tuple[int, str, int, int]] = []
        for shifts in self._shifts(operation, mode, times):
            # Where the last stretch of each person in each skill ends, its place in `found`.
            ends: dict[tuple[int, str, int], list[int]] = {}
            for post, skill, stretches in shifts:
                if (person := staff[post]) == VACANT:
                    continue
                for start, end in stretches:
                    if going_on := ends.get((person, skill, start)):
                        place = going_on.pop()
                        found[place] = (*found[place][:3], end)
                    else:
                        place = len(found)
                        found.append((person, skill, start, end))
                    ends.setdefault((person, skill, end), []).append(place)
        units, names = self._calendar.units, self._names
        found.sort(key=itemgetter(2))
        return [Assignment(names[who], skill, units(a), units(b)) for who, skill, a, b in found]

    def post(
        self, staff: Array, operation: int, mode: int, start: int, given: Sequence[Assignment]
    ) -> None:
        """Enter into `staff` who has each post, by the assignments of a plan with this start."""
        ticks, numbers = self._calendar.ticks, self._numbers
        known = [(ticks(a), ticks(b), skill, numbers.get(who)) for who, skill, a, b in given]
        times = min(start, *(each[0] for each in known)), start, max(each[1] for each in known)
        for shifts in self._shifts(operation, mode, times):
            taken: set[tuple[int, int]] = set()
            for post, skill, ((since, _), *_) in shifts:
                for index, (first, last, own, person) in enumerate(known):
                    if own == skill and first <= since < last and (index, since) not in taken:
                        taken.add((index, since))
                        staff[post] = person or VACANT
                        break

    def planned(self) -> Array:
        """The posts as the shop's earlier plan had them."""
        staff = self._arrays.planned_staff.copy()
        for start, members in self._planned_batches():
            # One member lists what a batch needs once, and another may lead it now.
            for member in members:
                others = (each for other in members if other is not member for each in other.staff)
                if given := [*member.staff, *others]:
                    self.post(staff, member.operation, member.mode, start, given)
        return staff

    def _planned_batches(self) -> Iterator[tuple[int, list[_Planned]]]:
        """Each with its start. Work on a machine without batches is alone in its own."""
        batches: dict[tuple[str, int], list[_Planned]] = defaultdict(list)
        ovens = {machine.name for machine in self._shop.machines if machine.batch_capacity}
        steps = (step for job in self._shop.jobs for step in job.operations)
        for number, step in enumerate(steps):
            entry = self._arrays.operations[number]
            mode = entry["first_mode" if entry["planned_mode"] == NO_MODE else "planned_mode"]
            start = entry["planned_start" if entry["pinned_start"] == UNPINNED else "pinned_start"]
            machine = step.pinned_machine or step.planned_machine
            planned = _Planned(number, mode, step.planned_staff)
            if start != UNPLANNED and machine in ovens:
                batches[machine, int(start)].append(planned)
            elif step.planned_staff:
                first = self._calendar.ticks(step.planned_staff[0].start)
                yield first if start == UNPLANNED else int(start), [planned]
        yield from ((start, members) for (_, start), members in batches.items())

    def _shifts(
        self, operation: int, mode: int, times: tuple[int, int, int]
    ) -> Iterator[list[tuple[int, str, list[Span]]]]:
        """For each phase, the posts that it fills, each with its skill and stretches of work."""
        posts = self._posts[operation]
        for phase in (SETTING_UP, RUNNING):
            seating = self._seatings[self._phases[mode] + phase]
            shifts = seating.shifts_between(times[phase], times[phase + 1])
            seats = ((skill, stretches) for stretches in shifts for skill in seating.seats)
            numbers = range(posts[phase], posts[phase + 1])
            yield [(post, *seat) for post, seat in zip(numbers, seats, strict=False)]
