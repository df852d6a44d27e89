"""Begun and pinned work on the shop's calendar: what is booked, and what still fits."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from paretoshop.replanning.usage import Usage
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.parts import ShopData
from paretoshop.shop.precedence import predecessors, successors
from paretoshop.shop.spans import FOREVER


class Slot(NamedTuple):
    """Where an operation runs. Operations are numbered job by job, and times are ticks."""

    start: int
    end: int
    number: int
    machine: str


class Cause(Enum):
    STARTS_IN_BREAK = auto()
    RUNS_INTO_BREAK = auto()
    MACHINE_TAKEN = auto()
    NO_TIME_FOR_SETUP = auto()
    RESOURCE_SHORT = auto()


class Clash(NamedTuple):
    """Why a slot cannot be booked. No start before `retry` can be either."""

    cause: Cause
    retry: int
    operation: int | None = None
    resource: str = ""


class Floor:
    """What all bookings in one shop share: its operations by number, their order, its calendar."""

    def __init__(self, shop: ShopData, starts: Iterable[float]) -> None:
        self.shop, self.calendar = shop, ShopCalendar(shop, starts)
        self.now = self.calendar.ticks(shop.now)
        self.jobs = [job for job in shop.jobs for _ in job.operations]
        self.operations = [step for job in shop.jobs for step in job.operations]
        self.keys = [(job.name, step.name) for job in shop.jobs for step in job.operations]
        self.numbers = {key: number for number, key in enumerate(self.keys)}
        self.before = predecessors(shop)
        self.after = successors(self.before)
        self.unlimited = {machine.name for machine in shop.machines if machine.unlimited}
        self._changeovers = {(s.machine, s.before, s.after): s.duration for s in shop.setups}

    def slot(self, number: int, machine: str, start: int) -> Slot:
        end = self.calendar.working_time[machine].end_of_work(start, self.work(number, machine))
        return Slot(start, end, number, machine)

    def work(self, number: int, machine: str) -> int:
        return self.calendar.ticks(self.operations[number].options[machine])

    def done(self, slot: Slot) -> int:
        """When what follows the operation may start."""
        return slot.end + self.calendar.ticks(self.operations[slot.number].wait)

    def setup(self, previous: Slot | None, slot: Slot) -> int:
        if slot.machine in self.unlimited:
            return 0
        pair = (self._family(previous) if previous else "", self._family(slot))
        changeover = self._changeovers.get(
            (slot.machine, *pair), self._changeovers.get(("", *pair), 0)
        )
        ticks = self.calendar.ticks
        return ticks(changeover) + ticks(self.operations[slot.number].setup)

    def name(self, number: int) -> str:
        job, operation = self.keys[number]
        return f"job {job!r}, operation {operation!r}"

    def _family(self, slot: Slot) -> str:
        return self.jobs[slot.number].family_of(self.operations[slot.number])


class Bookings:
    """Slots on machines, with the resources that they hold. The caller minds precedence."""

    def __init__(self, floor: Floor) -> None:
        self.floor, self._calendar = floor, floor.calendar
        self.slots: dict[int, Slot] = {}
        self._queues: dict[str, list[Slot]] = defaultdict(list)
        self._usage = {name: Usage(each) for name, each in floor.calendar.capacity.items()}

    def book(self, slot: Slot) -> None:
        self.slots[slot.number] = slot
        if slot.machine not in self.floor.unlimited:
            self._queues[slot.machine].insert(self._position(slot), slot)
        for name, amount, span in self._holds(slot):
            self._usage[name].add(span, amount)

    def cancel(self, number: int) -> None:
        slot = self.slots.pop(number)
        if slot.machine not in self.floor.unlimited:
            self._queues[slot.machine].remove(slot)
        for name, amount, span in self._holds(slot):
            self._usage[name].add(span, -amount)

    def ready(self, number: int) -> int:
        """When its job is released, and those of its predecessors that are booked are done."""
        floor = self.floor
        booked = (self.slots[other] for other in floor.before[number] if other in self.slots)
        return max([self._calendar.ticks(floor.jobs[number].release), *map(floor.done, booked)])

    def delays_successor(self, slot: Slot) -> bool:
        later = (self.slots[n] for n in self.floor.after[slot.number] if n in self.slots)
        return any(other.start < self.floor.done(slot) for other in later)

    def clash(self, slot: Slot, setup_from: int | None) -> Clash | None:
        """What forbids the slot, if its setup may not begin before `setup_from`.

        With None, setups are not minded: work that is not booked may come between, and shorten one.
        """
        return self._with_breaks(slot) or self._on_machine(slot, setup_from) or self.shortage(slot)

    def earliest(self, number: int, machine: str, ready: int) -> Slot:
        """No slot from `ready` on is sooner. The machine is one of the usable options."""
        slot = self.floor.slot(number, machine, ready)
        while clash := self.clash(slot, None):
            slot = self.floor.slot(number, machine, clash.retry)
        return slot

    def shortage(self, slot: Slot) -> Clash | None:
        for name, amount, span in reversed(list(self._holds(slot))):
            if (until := self._usage[name].short_until(span, amount)) is not None:
                return Clash(Cause.RESOURCE_SHORT, until, resource=name)
        return None

    def earlier_on_machine(self, slot: Slot) -> list[Slot]:
        """The slot before it, or all that may be: those that take no time have no order."""
        queue, stop = self._queues[slot.machine], self._position(slot)
        first = max(stop - 1, 0)
        while first and queue[first].start == queue[first].end:
            first -= 1
        return queue[first:stop]

    def _with_breaks(self, slot: Slot) -> Clash | None:
        time, pauses = self._calendar.working_time[slot.machine], self.floor.shop.pause_over_breaks
        start = time.earliest_start(slot.start, self.floor.work(slot.number, slot.machine), pauses)
        if start == slot.start:
            return None
        in_shift = time.left_at(slot.start)
        return Clash(Cause.RUNS_INTO_BREAK if in_shift else Cause.STARTS_IN_BREAK, start)

    def _on_machine(self, slot: Slot, setup_from: int | None) -> Clash | None:
        queue, position = self._queues[slot.machine], self._position(slot)
        previous = queue[position - 1] if position else None
        following = queue[position] if position < len(queue) else None
        if previous and slot.start < previous.end:
            return Clash(Cause.MACHINE_TAKEN, previous.end, previous.number)
        # After the following operation, the setup may be a shorter one.
        past = max(following.end, slot.start + 1) if following else FOREVER
        if following and following.start < slot.end:
            return Clash(Cause.MACHINE_TAKEN, past, following.number)
        if setup_from is None:
            return None
        if (set_up := self._setup_end(previous, slot, setup_from)) > slot.start:
            return Clash(Cause.NO_TIME_FOR_SETUP, min(set_up, past), previous and previous.number)
        if following and self._setup_end(slot, following, 0) > following.start:
            return Clash(Cause.MACHINE_TAKEN, past, following.number)
        return None

    def _setup_end(self, previous: Slot | None, slot: Slot, setup_from: int) -> int:
        if not (setup := self.floor.setup(previous, slot)):
            return 0
        free = max(previous.end if previous else 0, setup_from)
        return self._calendar.working_time[slot.machine].end_of_work(free, setup)

    def _position(self, slot: Slot) -> int:
        return bisect_right(self._queues[slot.machine], slot[:2], key=lambda other: other[:2])

    def _holds(self, slot: Slot) -> Iterator[tuple[str, int, tuple[int, int]]]:
        if needs := self._calendar.needs(self.floor.operations[slot.number], slot.machine):
            time = self._calendar.working_time[slot.machine]
            for span in time.windows_between(slot.start, slot.end):
                yield from ((name, amount, span) for name, amount in needs.items())
