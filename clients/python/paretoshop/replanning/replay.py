"""What has happened so far: the earlier schedule, played against the shop as it is now known."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from paretoshop.replanning.bookings import Bookings, Cause, Clash, Floor, Slot
from paretoshop.replanning.pins import obstacle_to, refusal, too_early, when
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.history import Key, operations_of, with_room_for
from paretoshop.shop.parts import BEGUN, ShopData
from paretoshop.shop.precedence import with_ancestors

NO_WAY = "no way was found to fit the other work around it and the other pins"
_CAUSES = {
    Cause.STARTS_IN_BREAK: "{machine!r} is down at its planned start",
    Cause.RUNS_INTO_BREAK: "{machine!r} goes down under it, so it starts again",
    Cause.MACHINE_TAKEN: "{machine!r} is not ready at its planned start",
    Cause.NO_TIME_FOR_SETUP: "{machine!r} is not ready at its planned start",
    Cause.RESOURCE_SHORT: "there is too little of {resource!r} while it runs",
}


class Wishes(NamedTuple):
    """Operations that are to stay where they were planned, that have just been pinned, and that
    the search could not keep where they were pinned or held.
    """

    frozen: Collection[Key] = ()
    newly_pinned: Collection[Key] = ()
    impossible: Collection[Key] = ()


class Replay:
    """`pins` holds the machine and start of each operation that went as planned, or is to.

    Those are the ones whose work or setup has begun by `now`, and those that are frozen. One that
    cannot go so, for instance because its machine failed, is left free, and so is whatever has to
    wait for it. `notes` says which had begun, and why. `thawed` has the others, by name and cause.
    `let_go` has the cause for each of the shop's own pins that cannot be kept, but one that is
    newly pinned is refused.
    """

    def __init__(
        self,
        shop: ShopData,
        earlier: ShopData,
        rows: Sequence[ScheduledOperation],
        now: float,
        wishes: Wishes,
    ) -> None:
        self._steps, self._now, self._wishes = operations_of(shop), now, wishes
        self._rows = {_key(row): row for row in rows}
        self._stated = {
            key: step.pinned_start
            for key, step in self._steps.items()
            if step.pinned_start is not None and not self._passed_as_planned(key)
        }
        self.let_go = {key: NO_WAY for key in wishes.impossible if key in self._stated}
        due = list(filter(self._is_due, rows))
        starts = {_key(row): (row.machine, row.start) for row in due}
        whole = replace(with_room_for(shop, earlier, starts), now=now)
        self._floor = floor = Floor(whole, (row.start for row in due))
        in_order = with_ancestors(floor.before, map(floor.numbers.__getitem__, starts))
        ranks = {floor.keys[number]: rank for rank, number in enumerate(in_order)}
        due.sort(key=lambda row: (row.start, row.end, ranks[_key(row)]))
        while not self._play_past([row for row in due if row.start < now]):
            pass
        self._book_pins_ahead()
        for row in due:
            if row.start >= now:
                self._play(row)

    def _passed_as_planned(self, key: Key) -> bool:
        """Such a pin is no report of what happened: its work may have been held up too."""
        step, row = self._steps[key], self._rows.get(key)
        if not row or step.pin_kind == BEGUN or step.pinned_machine not in ("", row.machine):
            return False
        return row.start == step.pinned_start and row.start < self._now

    def _is_due(self, row: ScheduledOperation) -> bool:
        if (key := _key(row)) not in self._steps:
            # A setup for a cancelled operation is abandoned.
            return row.start < self._now
        return key not in self._stated and (begins(row) < self._now or key in self._wishes.frozen)

    def _is_fact(self, key: Key) -> bool:
        return self._stated[key] < self._now or self._steps[key].pin_kind == BEGUN

    def _play_past(self, rows: Iterable[ScheduledOperation]) -> bool:
        """What the shop states outranks the plan. False if some of that proves impossible."""
        self._bookings = Bookings(self._floor)
        self.pins: dict[Key, tuple[str, float]] = {}
        self.notes: list[str] = []
        self.thawed: dict[Key, tuple[str, str]] = {}
        facts = self._book(filter(self._is_fact, self._stated))
        for key in map(self._floor.keys.__getitem__, facts):
            if (start := self._stated[key]) < self._now:
                self.pins[key] = self._bookings.slots[self._floor.numbers[key]].machine, start
        for row in rows:
            self._play(row)
        return self._are_in_time(facts)

    def _book_pins_ahead(self) -> None:
        new = [key for key in self._wishes.newly_pinned if key in self._stated]
        old = self._book(key for key in self._stated if not self._is_fact(key) and key not in new)
        self._are_in_time(old)
        for key in new:
            self._book_new(key, {number for number in old if number in self._bookings.slots})
            old.add(self._floor.numbers[key])

    def _book(self, keys: Iterable[Key]) -> set[int]:
        """Book these pins, the earliest first, and let go of those that clash."""
        booked = set()
        for key in sorted(set(keys) - set(self.let_go), key=self._turn):
            slots = self._slots(key)
            if free := next((each for each in slots if not self._bookings.clash(each, None)), None):
                self._bookings.book(free)
                booked.add(free.number)
            else:
                self.let_go[key] = obstacle_to(self._bookings, slots[0], None)
        return booked

    def _turn(self, key: Key) -> tuple[int, float, int]:
        """One that has a choice of machines takes what the others leave."""
        slots = self._slots(key)
        return len(slots) > 1, self._stated[key], slots[0].number

    def _slots(self, key: Key) -> list[Slot]:
        """Where the pin may put it, on the planned machine first."""
        floor, step, row = self._floor, self._steps[key], self._rows.get(key)
        machines = [step.pinned_machine] if step.pinned_machine else list(step.options)
        machines.sort(key=lambda machine: not row or machine != row.machine)
        start = floor.calendar.ticks(self._stated[key])
        return [floor.slot(floor.numbers[key], machine, start) for machine in machines]

    def _are_in_time(self, pinned: set[int]) -> bool:
        late = {
            self._floor.keys[slot.number]: why for slot, why in too_early(self._bookings, pinned)
        }
        self.let_go |= late
        return not late

    def _book_new(self, key: Key, others: set[int]) -> None:
        floor, [slot], was = self._floor, self._slots(key), self._rows.get(key)
        setup_from: int | None = floor.now
        if was and was.machine == slot.machine:
            stays = was.start == self._stated[key]
            setup_from = None if stays else min(floor.calendar.ticks(begins(was)), floor.now)
        if reason := obstacle_to(self._bookings, slot, setup_from):
            raise refusal(key, reason)
        self._bookings.book(slot)
        for missed, reason in too_early(self._bookings, {slot.number, *others}):
            if missed.number != slot.number:
                pin = f"is pinned to {when(floor, missed.start)}"
                follows = slot.number in with_ancestors(floor.before, [missed.number])
                tie = "must follow it, and" if follows else "could then not be ready, and"
                reason = f"{floor.name(missed.number)} {tie} {pin}"
            raise refusal(key, reason)

    def _play(self, row: ScheduledOperation) -> None:
        floor, key = self._floor, _key(row)
        slot = floor.slot(floor.numbers[key], row.machine, floor.calendar.ticks(row.start))
        obstacle = self._in_job(slot) or self._in_shop(slot, row)
        if key in self._wishes.impossible:
            obstacle = obstacle or NO_WAY
        if not obstacle:
            self._bookings.book(slot)
            self.pins[key] = (row.machine, row.start)
        elif row.start >= self._now:
            self.thawed[key] = (floor.name(slot.number), obstacle)
        elif key in self._steps and self._steps[key].pinned_start is not None:
            self.let_go[key] = obstacle
        else:
            self.notes.append(f"{floor.name(slot.number)} is planned anew: {obstacle}")

    def _in_job(self, slot: Slot) -> str:
        floor, booked = self._floor, self._bookings.slots
        job = floor.jobs[slot.number]
        for number in floor.before[slot.number]:
            other = floor.jobs[number]
            if number not in booked:
                own = "an earlier operation of its job is not done"
                return own if other is job else f"it waits for job {other.name!r}"
            if slot.start < floor.done(booked[number]):
                own = "the operation before it in its job ends too late"
                return own if other is job else f"job {other.name!r}, which it follows, is too late"
        if slot.start < floor.calendar.ticks(job.release):
            return "its job is released after its planned start"
        if slot.start >= floor.now and self._bookings.delays_successor(slot):
            return "an operation that follows it is pinned too early"
        return ""

    def _in_shop(self, slot: Slot, row: ScheduledOperation) -> str:
        if step := self._steps.get(_key(row)):
            if slot.end > self._floor.now and slot.machine not in step.options:
                return f"{slot.machine!r} can no longer run it"
            if step.pinned_machine not in ("", slot.machine):
                return f"it is pinned to {step.pinned_machine!r}"
        clash = self._clash(slot, row, 0 if begins(row) < self._now else self._floor.now)
        if not clash:
            return ""
        if clash.cause is Cause.RUNS_INTO_BREAK and row.start >= self._now:
            return f"{slot.machine!r} goes down under it"
        return _CAUSES[clash.cause].format(machine=slot.machine, resource=clash.resource)

    def _clash(self, slot: Slot, row: ScheduledOperation, setup_from: int) -> Clash | None:
        """What takes no time may have run in any order, so any of its setups will do."""
        clash = self._bookings.clash(slot, setup_from)
        if clash and clash.cause is Cause.NO_TIME_FOR_SETUP:
            earlier = self._bookings.earlier_on_machine(slot)
            time = self._floor.calendar.working_time[slot.machine]
            room = time.work_between(max([setup_from, *(o.end for o in earlier)]), slot.start)
            setups = [self._floor.setup(other, slot) for other in earlier]
            if slot.start == slot.end:
                setups.append(self._floor.calendar.ticks(row.setup))
            if any(setup <= room for setup in setups):
                return self._bookings.shortage(slot)
        return clash


def begins(row: ScheduledOperation) -> float:
    """When its machine turns to the operation."""
    return row.start if row.setup_start is None else row.setup_start


def _key(row: ScheduledOperation) -> Key:
    return row.job, row.operation
