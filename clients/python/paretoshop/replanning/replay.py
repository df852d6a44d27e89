"""What has happened so far: the earlier schedule, played against the shop as it is now known."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from paretoshop.replanning.commitments import overtime_used
from paretoshop.replanning.obstacles import in_job, in_routing, in_shop
from paretoshop.replanning.pins import obstacle_to, refusal, too_early, when
from paretoshop.replanning.stock_book import StockBook
from paretoshop.replanning.time_fence import TimeFence
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.schedule.timetable import begins, mode_of
from paretoshop.shop.bookings import Bookings, Cause, Slot
from paretoshop.shop.calendar import ShopCalendar, obeys_pins
from paretoshop.shop.history import Key, Staff, operations_of, with_changed, with_room_for
from paretoshop.shop.network import Network
from paretoshop.shop.overtime import Purchase
from paretoshop.shop.parts import BEGUN, RUNNING, ShopData
from paretoshop.shop.precedence import with_ancestors
from paretoshop.shop.roster import Roster
from paretoshop.shop.spans import FOREVER

NO_WAY = "no way was found to fit the other work around it and the other pins"
_BREAKS = Cause.STARTS_IN_BREAK, Cause.RUNS_INTO_BREAK


class Wishes(NamedTuple):
    """The fence within which work is to stay where it was planned, the operations that have just
    been pinned, and why the search could not keep some where they were pinned or frozen.
    """

    fence: TimeFence | None = None
    newly_pinned: Collection[Key] = ()
    impossible: Mapping[Key, str] = {}


class Replay:
    """`pins` has the machine, start and option of each operation that went as planned, or is to.

    Those are the ones whose work or setup has begun by `now`, and those that are frozen. One that
    cannot go so, for instance because its machine failed, is left free, and so is whatever has to
    wait for it. `notes` says which had begun, and why. `thawed` says it of the frozen ones.
    `let_go` has the cause for each of the shop's own pins that cannot be kept, but one that is
    newly pinned is refused. `resumed` has the new start of each member of a batch that the shop
    reports as running, if its machine has stopped. The shop's stock is that of the time `counted`.

    Work keeps the `staff` that the plan gave it. Where one of them is away, somebody who is free
    stands in: for begun work anybody whom other begun work leaves, and for frozen work the rest.
    """

    def __init__(
        self,
        shop: ShopData,
        earlier: ShopData,
        rows: Sequence[ScheduledOperation],
        now: float,
        wishes: Wishes,
        counted: float,
        staff: Staff,
    ) -> None:
        self._steps, self._now, self._wishes = operations_of(shop), now, wishes
        self._frozen = wishes.fence.frozen if wishes.fence else set()
        self._rows, self._last_replan = {_key(row): row for row in rows}, earlier.now
        self._stated = {
            key: step.pinned_start
            for key, step in self._steps.items()
            if step.pinned_start is not None and not self._passed_as_planned(key)
        }
        self._new_pins = [key for key in wishes.newly_pinned if key in self._stated]
        self.let_go = {key: why for key, why in wishes.impossible.items() if key in self._stated}
        due = list(filter(self._is_due, rows))
        starts = {_key(row): (row.machine, row.start, row.option) for row in due}
        whole = replace(with_room_for(shop, earlier, starts), now=now)
        # Until it is played, such work has not begun, and so it is held to every rule.
        if passed := [key for key in starts if self._has_pin(key)]:
            whole = with_changed(whole, {key: {"pinned_start": None} for key in passed})
        calendar = ShopCalendar(whole, [counted, *(row.start for row in due)])
        self._network = network = Network(whole, calendar)
        self._counted = calendar.ticks(counted)
        self._staff = {
            number: staff.get(network.keys[number]) or step.planned_staff
            for number, step in enumerate(network.operations if calendar.workforce.able else ())
        }
        self.resumed = self._resumed() if calendar.batch_capacity else {}
        self._stated |= self.resumed
        in_order = with_ancestors(network.before, map(network.numbers.__getitem__, starts))
        ranks = {network.keys[number]: rank for rank, number in enumerate(in_order)}
        due.sort(key=lambda row: (row.start, row.end, ranks[_key(row)]))
        while not self._play_past([row for row in due if row.start < now]):
            pass
        pinned = self._book_pins_ahead()
        self._freeze([row for row in due if row.start >= now], pinned)

    def counted_movements(self) -> dict[Key, dict[str, Any]]:
        """For begun work, empty fields in place of what the shop's stock is net of already."""
        fields: dict[Key, dict[str, Any]] = {}
        for number, slot in self._bookings.slots.items():
            if self._network.shop.materials and self._stock.has_counted_input(slot):
                own = fields[self._network.keys[number]] = {"consumes": ()}
                if self._stock.has_counted_output(slot):
                    own["produces"] = ()
        return fields

    def planned_staff(self) -> dict[Key, dict[str, Any]]:
        """That field for all pinned work. The people fit together, so the search can keep them."""
        network, roster, fields = self._network, self._bookings.roster, {}
        if not roster:
            return {}
        for number, slot in self._bookings.slots.items():
            has_begun = slot.start < network.now or network.has_begun(number)
            staff = roster.staff(number, since=slot.start * has_begun)
            fields[network.keys[number]] = {"planned_staff": staff}
        return fields

    def overtime_used(self) -> dict[Purchase, Key]:
        """By all pinned work."""
        return overtime_used(self._bookings, self._rows)

    def _keep_staff_of(self, keys: Iterable[Key]) -> None:
        if roster := self._bookings.roster:
            roster.firm.update(map(self._network.numbers.__getitem__, keys))

    def _has_pin(self, key: Key) -> bool:
        return key in self._steps and self._steps[key].pinned_start is not None

    def _resumed(self) -> dict[Key, float]:
        """Were the members let go one by one, as other running work is, they could part."""
        self._bookings = empty = Bookings(self._network)
        batches: dict[tuple[str, int], list[Slot]] = defaultdict(list)
        for key in self._stated:
            if self._steps[key].progress == RUNNING and self._is_fact(key):
                slot = self._slots(key)[0]
                if slot.mode.machine in self._network.calendar.batch_capacity:
                    batches[slot.mode.machine, slot.start].append(slot)
        resumed: dict[Key, float] = {}
        for slots in batches.values():
            clash = empty.clash(max(slots), None)
            if clash and clash.cause in _BREAKS and clash.retry < FOREVER:
                start = self._network.calendar.units(clash.retry)
                resumed |= {self._network.keys[slot.number]: start for slot in slots}
        return resumed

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

    def _play_past(self, rows: Sequence[ScheduledOperation]) -> bool:
        """What the shop states outranks the plan. False if some of that proves impossible."""
        self._bookings = Bookings(self._network, Roster(self._network, self._staff))
        self._stock = StockBook(self._network, self._counted)
        self.pins: dict[Key, tuple[str, float, int | None]] = {}
        self.notes: list[str] = []
        self.thawed: list[str] = []
        stated = list(filter(self._is_fact, self._stated))
        facts = self._book_as_staffed(stated, rows) if self._bookings.roster else set()
        facts |= self._book(key for key in stated if self._network.numbers[key] not in facts)
        self._keep_staff_of([*stated, *map(_key, rows)])
        for key in map(self._network.keys.__getitem__, facts):
            if (start := self._stated[key]) < self._now:
                mode = self._bookings.slots[self._network.numbers[key]].mode
                self.pins[key] = mode.machine, start, mode.option
        self._enter(facts)
        self._play(rows)
        self._stock.correct()
        return self._are_in_time(facts)

    def _book_as_staffed(self, keys: Sequence[Key], rows: Sequence[ScheduledOperation]) -> set[int]:
        """Those of these pins that take nobody from other begun work. The rest may, after them."""
        self._keep_staff_of([*keys, *map(_key, rows)])
        for key in sorted(set(keys) - set(self.let_go), key=self._turn):
            if free := self._free_slot(self._slots(key), None, surely=False):
                self._bookings.book(free)
        if roster := self._bookings.roster:
            roster.firm.clear()
        return set(self._bookings.slots)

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
        self._enter(pinned)
        self._keep_staff_of(map(_key, rows))
        self._play(rows)
        if fence := self._wishes.fence:
            # What was frozen only for the sake of an operation that cannot stay is freed with it.
            for key in (self.pins.keys() & map(_key, rows)) - fence.leading_up_to(self.pins):
                del self.pins[key]
                self._bookings.cancel(self._network.numbers[key])
        if rows and not self._are_in_time(pinned) and self._new_pins:
            raise refusal(self._new_pins[-1], NO_WAY)

    def _enter(self, numbers: Iterable[int]) -> None:
        for number in numbers if self._network.shop.materials else ():
            self._stock.enter(self._bookings.slots[number])

    def _book(self, keys: Iterable[Key]) -> set[int]:
        """Book these pins, the earliest first, and let go of those that clash."""
        booked = set()
        for key in sorted(set(keys) - set(self.let_go), key=self._turn):
            # Whether people can be found for a pin that lies ahead, the search finds out.
            slots, surely = self._slots(key), not self._is_fact(key)
            if free := self._free_slot(slots, None, surely=surely):
                self._bookings.book(free)
                booked.add(free.number)
            else:
                self.let_go[key] = obstacle_to(self._bookings, slots[0], None, surely=surely)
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

    def _free_slot(
        self, slots: Sequence[Slot], setup_from: int | None, *, surely: bool = True
    ) -> Slot | None:
        """On the first machine that has one. For work to come, the search chooses the option."""
        free = (slot for slot in slots if not self._bookings.clash(slot, setup_from, surely=surely))
        first = next(free, None)
        if first is None or first.start < self._network.now:
            return first
        modes = [slot.mode for slot in (first, *free) if slot.mode.machine == first.mode.machine]
        least = self._bookings.network.calendar.least_of(modes)
        return self._bookings.slot_at(first.number, least, first.start)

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

    def _play(self, rows: Iterable[ScheduledOperation]) -> None:
        for (start, end), equals in groupby(rows, attrgetter("start", "end")):
            tried = list(equals)
            obstacles = self._play_equals(tried)
            # Work that takes no time has no order, and one piece of it may supply another.
            while start == end and self._network.shop.materials and 0 < len(obstacles) < len(tried):
                obstacles = self._play_equals(tried := list(obstacles))
            for row, obstacle in obstacles.items():
                self._tell(row, obstacle)

    def _play_equals(self, rows: Sequence[ScheduledOperation]) -> dict[ScheduledOperation, str]:
        """Rows of one start and end. Returns the obstacle to each that is not booked."""
        batches: dict[object, list[ScheduledOperation]] = defaultdict(list)
        for row in rows:
            is_shared = row.machine in self._network.calendar.batch_capacity and row.start < row.end
            batches[row.machine if is_shared else row].append(row)
        return {row: why for own in batches.values() for row, why in self._play_batch(own).items()}

    def _play_batch(self, rows: Sequence[ScheduledOperation]) -> dict[ScheduledOperation, str]:
        """A row alone, or a batch. That goes without a member that is not ready, or not at all."""
        ready: dict[ScheduledOperation, Slot] = {}
        obstacles = {}
        # The first to be booked gets the machine's people, so it is the one that had them.
        rows = sorted(rows, key=lambda row: -len(row.staff))
        for row, slot in zip(rows, self._together(rows), strict=True):
            if obstacle := (
                in_job(self._bookings, slot, row)
                or self._in_stock(slot, ready.values())
                or self._in_routing(slot, row)
                or self._wishes.impossible.get(_key(row))
            ):
                obstacles[row] = obstacle
            else:
                ready[row] = slot
        slots = self._together(list(ready)) if obstacles else list(ready.values())
        begin = min(map(begins, rows))
        for place, (row, slot) in enumerate(zip(ready, slots, strict=True)):
            if obstacle := in_shop(self._bookings, slot, row, self._setup_from(slot, begin)):
                for booked in slots[:place]:
                    self._bookings.cancel(booked.number)
                return obstacles | dict.fromkeys(ready, obstacle)
            self._bookings.book(slot)
        self._enter(slot.number for slot in slots)
        for row, slot in ready.items():
            self.pins[_key(row)] = row.machine, row.start, slot.mode.option
        return obstacles

    def _together(self, rows: Sequence[ScheduledOperation]) -> list[Slot]:
        """Their slots, each with the longest duration and setup of any."""
        slots = list(map(self._planned_slot, rows))
        if len(slots) < 2:
            return slots
        work = max(slot.mode.duration for slot in slots)
        setup = max(slot.mode.setup for slot in slots)
        changeover = max(slot.mode.setup + slot.changeover for slot in slots) - setup
        alike = (
            s._replace(mode=s.mode._replace(setup=setup), changeover=changeover) for s in slots
        )
        return [self._bookings.lasting(slot, work) for slot in alike]

    def _planned_slot(self, row: ScheduledOperation) -> Slot:
        number = self._network.numbers[_key(row)]
        mode = mode_of(row, self._network.modes[number])
        assert mode, "the shop was given room for each row that is played"
        calendar = self._network.calendar
        if row.start < self._last_replan:
            # Its setup was past by then, so the plan no longer says who did it.
            mode = mode._replace(setting_up=calendar.phases.without_needs(row.machine))
        slot = self._bookings.slot_at(number, mode, calendar.ticks(row.start))
        changeover = calendar.ticks(row.setup) - mode.setup if self._network.shop.setups else 0
        return slot._replace(changeover=changeover) if changeover > 0 else slot

    def _tell(self, row: ScheduledOperation, obstacle: str) -> None:
        key = _key(row)
        name = self._network.name(self._network.numbers[key])
        if row.start >= self._now:
            if self._wishes.fence and key in self._wishes.fence.within:
                self.thawed.append(f"{name} cannot stay frozen: {obstacle}")
        elif self._has_pin(key):
            self.let_go[key] = obstacle
        else:
            self.notes.append(f"{name} is planned anew: {obstacle}")

    def _in_stock(self, slot: Slot, beside: Iterable[Slot]) -> str:
        if self._network.shop.materials and (material := self._stock.lacking(slot, beside)):
            return f"there is too little of {material!r} at its planned start"
        return ""

    def _in_routing(self, slot: Slot, row: ScheduledOperation) -> str:
        step = self._steps.get(_key(row))
        return in_routing(step, slot, self._network) if step else ""

    def _setup_from(self, slot: Slot, begin: float) -> int:
        """A setup that had to wait for its people cannot have been done sooner instead."""
        if begin >= self._now:
            return self._network.now
        phase = slot.mode.setting_up
        return max(0, self._network.calendar.ticks(begin)) if phase.needs or phase.skills else 0


def _key(row: ScheduledOperation) -> Key:
    return row.job, row.operation
