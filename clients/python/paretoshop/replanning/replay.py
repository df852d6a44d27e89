"""What has happened so far: the earlier schedule, played against the shop as it is now known."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from paretoshop.replanning.pins import obstacle_to, refusal, too_early, when
from paretoshop.replanning.time_fence import TimeFence
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.schedule.timetable import begins, mode_of
from paretoshop.shop.bookings import Bookings, Cause, Clash, Slot
from paretoshop.shop.calendar import ShopCalendar, least_of, obeys_pins
from paretoshop.shop.history import Key, operations_of, with_room_for
from paretoshop.shop.network import Network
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
    """The fence within which work is to stay where it was planned, the operations that have just
    been pinned, and those that the search could not keep where they were pinned or frozen.
    """

    fence: TimeFence | None = None
    newly_pinned: Collection[Key] = ()
    impossible: Collection[Key] = ()


class Replay:
    """`pins` has the machine, start and option of each operation that went as planned, or is to.

    Those are the ones whose work or setup has begun by `now`, and those that are frozen. One that
    cannot go so, for instance because its machine failed, is left free, and so is whatever has to
    wait for it. `notes` says which had begun, and why. `thawed` says it of the frozen ones.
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
        self._frozen = wishes.fence.frozen if wishes.fence else set()
        self._rows = {_key(row): row for row in rows}
        self._stated = {
            key: step.pinned_start
            for key, step in self._steps.items()
            if step.pinned_start is not None and not self._passed_as_planned(key)
        }
        self._new_pins = [key for key in wishes.newly_pinned if key in self._stated]
        self.let_go = {key: NO_WAY for key in wishes.impossible if key in self._stated}
        due = list(filter(self._is_due, rows))
        starts = {_key(row): (row.machine, row.start, row.option) for row in due}
        whole = replace(with_room_for(shop, earlier, starts), now=now)
        calendar = ShopCalendar(whole, (row.start for row in due))
        self._network = network = Network(whole, calendar)
        in_order = with_ancestors(network.before, map(network.numbers.__getitem__, starts))
        ranks = {network.keys[number]: rank for rank, number in enumerate(in_order)}
        due.sort(key=lambda row: (row.start, row.end, ranks[_key(row)]))
        while not self._play_past([row for row in due if row.start < now]):
            pass
        pinned = self._book_pins_ahead()
        self._freeze([row for row in due if row.start >= now], pinned)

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
        return key not in self._stated and (begins(row) < self._now or key in self._frozen)

    def _is_fact(self, key: Key) -> bool:
        return self._stated[key] < self._now or self._steps[key].pin_kind == BEGUN

    def _play_past(self, rows: Iterable[ScheduledOperation]) -> bool:
        """What the shop states outranks the plan. False if some of that proves impossible."""
        self._bookings = Bookings(self._network)
        self.pins: dict[Key, tuple[str, float, int | None]] = {}
        self.notes: list[str] = []
        self.thawed: list[str] = []
        facts = self._book(filter(self._is_fact, self._stated))
        for key in map(self._network.keys.__getitem__, facts):
            if (start := self._stated[key]) < self._now:
                mode = self._bookings.slots[self._network.numbers[key]].mode
                self.pins[key] = mode.machine, start, mode.option
        for row in rows:
            self._play(row)
        return self._are_in_time(facts)

    def _book_pins_ahead(self) -> set[int]:
        new = self._new_pins
        old = self._book(key for key in self._stated if not self._is_fact(key) and key not in new)
        self._are_in_time(old)
        booked = old & self._bookings.slots.keys()
        for key in new:
            self._book_new(key, booked)
            booked.add(self._network.numbers[key])
        return booked

    def _freeze(self, rows: Sequence[ScheduledOperation], pinned: set[int]) -> None:
        """Frozen work may keep a job from being ready for one of the `pinned` operations."""
        for row in rows:
            self._play(row)
        if fence := self._wishes.fence:
            # What was frozen only for the sake of an operation that cannot stay is freed with it.
            for key in (self.pins.keys() & map(_key, rows)) - fence.leading_up_to(self.pins):
                del self.pins[key]
                self._bookings.cancel(self._network.numbers[key])
        if rows and not self._are_in_time(pinned) and self._new_pins:
            raise refusal(self._new_pins[-1], NO_WAY)

    def _book(self, keys: Iterable[Key]) -> set[int]:
        """Book these pins, the earliest first, and let go of those that clash."""
        booked = set()
        for key in sorted(set(keys) - set(self.let_go), key=self._turn):
            slots = self._slots(key)
            if free := self._free_slot(slots, None):
                self._bookings.book(free)
                booked.add(free.number)
            else:
                self.let_go[key] = obstacle_to(self._bookings, slots[0], None)
        return booked

    def _turn(self, key: Key) -> tuple[int, float, int]:
        """One that has a choice of modes takes what the others leave."""
        slots = self._slots(key)
        return len(slots) > 1, self._stated[key], slots[0].number

    def _slots(self, key: Key) -> list[Slot]:
        """Where the pin may put it, in the planned mode first."""
        number, step, row = self._network.numbers[key], self._steps[key], self._rows.get(key)
        modes = [mode for mode in self._network.modes[number] if obeys_pins(step, mode)]
        planned = row and mode_of(row, modes)
        modes.sort(key=lambda mode: mode is not planned)
        start = self._network.calendar.ticks(self._stated[key])
        return [self._bookings.slot_at(number, mode, start) for mode in modes]

    def _free_slot(self, slots: Sequence[Slot], setup_from: int | None) -> Slot | None:
        """On the first machine that has one. For work to come, the search chooses the option."""
        free = (slot for slot in slots if not self._bookings.clash(slot, setup_from))
        first = next(free, None)
        if first is None or first.start < self._network.now:
            return first
        modes = [slot.mode for slot in (first, *free) if slot.mode.machine == first.mode.machine]
        return self._bookings.slot_at(first.number, least_of(modes), first.start)

    def _are_in_time(self, pinned: set[int]) -> bool:
        late = {
            self._network.keys[slot.number]: why for slot, why in too_early(self._bookings, pinned)
        }
        self.let_go |= late
        return not late

    def _book_new(self, key: Key, others: set[int]) -> None:
        network, slots, was = self._network, self._slots(key), self._rows.get(key)
        setup_from: int | None = network.now
        if was and was.machine == slots[0].mode.machine:
            stays = was.start == self._stated[key]
            setup_from = None if stays else min(network.calendar.ticks(begins(was)), network.now)
        if not (slot := self._free_slot(slots, setup_from)):
            raise refusal(key, obstacle_to(self._bookings, slots[0], setup_from))
        self._bookings.book(slot)
        for missed, reason in too_early(self._bookings, {slot.number, *others}):
            if missed.number != slot.number:
                pin = f"is pinned to {when(network, missed.start)}"
                follows = slot.number in with_ancestors(network.before, [missed.number])
                tie = "must follow it, and" if follows else "could then not be ready, and"
                reason = f"{network.name(missed.number)} {tie} {pin}"
            raise refusal(key, reason)

    def _play(self, row: ScheduledOperation) -> None:
        network, key = self._network, _key(row)
        number = network.numbers[key]
        mode = mode_of(row, network.modes[number])
        assert mode, "the shop was given room for each row that is played"
        slot = self._bookings.slot_at(number, mode, network.calendar.ticks(row.start))
        obstacle = self._in_job(slot) or self._in_shop(slot, row)
        if key in self._wishes.impossible:
            obstacle = obstacle or NO_WAY
        if not obstacle:
            self._bookings.book(slot)
            self.pins[key] = row.machine, row.start, mode.option
        elif row.start >= self._now:
            if self._wishes.fence and key in self._wishes.fence.within:
                self.thawed.append(f"{network.name(number)} cannot stay frozen: {obstacle}")
        elif key in self._steps and self._steps[key].pinned_start is not None:
            self.let_go[key] = obstacle
        else:
            self.notes.append(f"{network.name(number)} is planned anew: {obstacle}")

    def _in_job(self, slot: Slot) -> str:
        network = self._network
        if (awaited := self._bookings.awaited(slot)) is not None:
            job = network.jobs[awaited]
            is_own = job is network.jobs[slot.number]
            if awaited not in self._bookings.slots:
                own = "an earlier operation of its job is not done"
                return own if is_own else f"it waits for job {job.name!r}"
            own = "the operation before it in its job ends too late"
            return own if is_own else f"job {job.name!r}, which it follows, is too late"
        if slot.start < network.releases[slot.number]:
            return "its job is released after its planned start"
        if slot.start >= network.now and self._bookings.delays_successor(slot):
            return "an operation that follows it is pinned too early"
        return ""

    def _in_shop(self, slot: Slot, row: ScheduledOperation) -> str:
        if step := self._steps.get(_key(row)):
            if slot.end > self._network.now and row.machine not in step.options:
                return f"{row.machine!r} can no longer run it"
            if step.pinned_machine not in ("", row.machine):
                return f"it is pinned to {step.pinned_machine!r}"
            if step.pinned_option not in (None, slot.mode.option):
                return f"it is pinned to option {step.pinned_option}"
        clash = self._clash(slot, row, 0 if begins(row) < self._now else self._network.now)
        if not clash:
            return ""
        if clash.cause is Cause.RUNS_INTO_BREAK and row.start >= self._now:
            return f"{row.machine!r} goes down under it"
        return _CAUSES[clash.cause].format(machine=row.machine, resource=clash.resource)

    def _clash(self, slot: Slot, row: ScheduledOperation, setup_from: int) -> Clash | None:
        clash = self._bookings.clash(slot, setup_from)
        if clash and clash.cause is Cause.NO_TIME_FOR_SETUP:
            setup = self._network.calendar.ticks(row.setup)
            if self._bookings.is_set_up_in_some_order(slot, setup_from, setup):
                return self._bookings.shortage(slot)
        return clash


def _key(row: ScheduledOperation) -> Key:
    return row.job, row.operation
