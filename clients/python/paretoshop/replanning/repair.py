"""Mending an earlier plan without a search, in two simple ways. The shop says where it had what."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from heapq import heapify, heappop, heappush

from paretoshop.replanning.bookings import Bookings, Floor, Slot
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.model import Shop


def pushed_later(shop: Shop) -> list[ScheduledOperation] | None:
    """The planned machines and order, later where it must be, with new operations in the gaps.

    None if that breaks a pin.
    """
    bookings = _mended(Floor(shop), _Repair.push_later)
    return bookings.schedule() if bookings else None


def with_few_moves(shop: Shop) -> list[ScheduledOperation] | None:
    """That schedule, or the one in which only displaced work moves, if it has fewer moves."""
    floor = Floor(shop)
    found = filter(None, (_mended(floor, way) for way in (_Repair.push_later, _Repair.fill_gaps)))
    best = min(found, key=_disturbance, default=None)
    return best.schedule() if best else None


def with_jobs_first(shop: Shop, jobs: Collection[str]) -> list[list[ScheduledOperation]]:
    """Schedules in which these jobs run as early as they can, and the rest is mended either way."""
    floor = Floor(shop)
    first = {
        number
        for number, (job, _) in enumerate(floor.keys)
        if job in jobs and floor.operations[number].pinned_start is None
    }
    first = first.union(*map(floor.ancestors, first))
    found = (_mended(floor, way, first) for way in (_Repair.push_later, _Repair.fill_gaps))
    return [bookings.schedule() for bookings in found if bookings]


class _Repair:
    """Pinned operations are booked first, and then the `urgent` ones, as early as can be."""

    def __init__(self, floor: Floor, urgent: set[int]) -> None:
        self.bookings = Bookings(floor)
        self._floor, self._ticks = floor, floor.calendar.ticks
        self._order = list(_in_planned_order(floor))
        self.keeps_pins = self._book_pins()
        for number in filter(urgent.__contains__, self._order):
            if number not in self.bookings.slots:
                self._book_first_to_end(number)
        self._order = [number for number in self._order if number not in self.bookings.slots]

    def push_later(self) -> None:
        free: dict[str, int] = {}
        for number in self._order:
            if not (planned := self._planned(number)):
                self._book_first_to_end(number)
                continue
            machine = planned.machine
            ready = max(self._ready(number), planned.start, free.get(machine, 0))
            self.bookings.book(slot := self.bookings.earliest(number, machine, ready))
            if machine not in self._floor.unlimited:
                free[machine] = slot.end

    def fill_gaps(self) -> None:
        bookings, now = self.bookings, self._floor.now
        for slot in filter(None, map(self._planned, self._order)):
            in_time = slot.start >= self._ready(slot.number) and not bookings.delays_successor(slot)
            if in_time and not bookings.clash(slot, now):
                bookings.book(slot)
        for number in self._order:
            if number in bookings.slots and bookings.slots[number].start < bookings.ready(number):
                bookings.cancel(number)
            if number not in bookings.slots:
                self._book_first_to_end(number)

    def _book_pins(self) -> bool:
        floor = self._floor
        pinned = [n for n in self._order if floor.operations[n].pinned_start is not None]
        options = {n: floor.calendar.usable_options(floor.operations[n]) for n in pinned}
        for number in sorted(pinned, key=lambda number: len(options[number]) > 1):
            step = floor.operations[number]
            machines = sorted(options[number], key=step.planned_machine.__ne__)
            slots = [floor.slot(number, m, self._ticks(step.pinned_start or 0)) for m in machines]
            if len(slots) > 1:
                slots = [slot for slot in slots if not self.bookings.clash(slot, 0)]
            if not slots:
                return False
            self.bookings.book(slots[0])
        return True

    def _planned(self, number: int) -> Slot | None:
        step = self._floor.operations[number]
        if step.planned_start is None or step.planned_machine not in self._usable(number):
            return None
        return self._floor.slot(number, step.planned_machine, self._ticks(step.planned_start))

    def _book_first_to_end(self, number: int) -> None:
        ready = self._ready(number)
        slots = (self.bookings.earliest(number, machine, ready) for machine in self._usable(number))
        self.bookings.book(min(slots, key=lambda slot: slot.end))

    def _ready(self, number: int) -> int:
        return max(self._floor.now, self.bookings.ready(number))

    def _usable(self, number: int) -> Iterable[str]:
        return self._floor.calendar.usable_options(self._floor.operations[number])


def _mended(
    floor: Floor, way: Callable[[_Repair], None], first: Iterable[int] = ()
) -> Bookings | None:
    """If a pin comes too early for the work before it, that work goes first in the next attempt."""
    urgent = set(first)
    while (repair := _Repair(floor, urgent)).keeps_pins:
        way(repair)
        bookings = repair.bookings
        early = [n for n, slot in bookings.slots.items() if slot.start < bookings.ready(n)]
        if not early:
            return bookings if bookings.has_room_for_setups() else None
        ancestors = set[int]().union(*map(floor.ancestors, early))
        movable = {n for n in ancestors if floor.operations[n].pinned_start is None}
        if movable <= urgent:
            break
        urgent |= movable
    return None


def _in_planned_order(floor: Floor) -> Iterator[int]:
    """Each after its predecessors. New operations come as late as they can, by due date."""

    def turn(number: int) -> tuple[float, float, int]:
        step, due = floor.operations[number], floor.jobs[number].due
        start = step.planned_start if step.pinned_start is None else step.pinned_start
        if start is None:
            return math.inf, math.inf if due is None else due, number
        return start, step.options.get(step.planned_machine, 0), number

    waiting = list(map(len, floor.before))
    heapify(ready := [turn(number) for number, count in enumerate(waiting) if not count])
    while ready:
        yield (number := heappop(ready)[2])
        for later in floor.after[number]:
            waiting[later] -= 1
            if not waiting[later]:
                heappush(ready, turn(later))


def _disturbance(bookings: Bookings) -> tuple[int, int]:
    """How many operations moved, and by how much in all."""
    floor, shifts = bookings.floor, []
    for number, slot in bookings.slots.items():
        step = floor.operations[number]
        if step.planned_start is not None:
            shift = abs(slot.start - floor.calendar.ticks(step.planned_start))
            if shift or slot.machine != step.planned_machine:
                shifts.append(shift)
    return len(shifts), sum(shifts)
