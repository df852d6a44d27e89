"""What has happened so far: the earlier schedule, played against the shop as it is now known."""

from collections.abc import Iterable, Sequence

from paretoshop.replanning.bookings import Bookings, Cause, Clash, Floor, Slot
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.history import Key, operations_of, reports_progress, with_room_for
from paretoshop.shop.model import Shop

_CAUSES = {
    Cause.STARTS_IN_BREAK: "{machine!r} is down at its planned start",
    Cause.RUNS_INTO_BREAK: "{machine!r} goes down under it, so it starts again",
    Cause.MACHINE_TAKEN: "{machine!r} is not ready at its planned start",
    Cause.NO_TIME_FOR_SETUP: "{machine!r} is not ready at its planned start",
    Cause.RESOURCE_SHORT: "there is too little of {resource!r} while it runs",
}


class Replay:
    """`pins` holds the machine and start of each operation that went as planned, or is to.

    Those are the ones whose work or setup has begun by `now`, and those that are `frozen`. One that
    cannot go so, for instance because its machine failed, is left free, and so is whatever has to
    wait for it. `notes` says which had begun, and why. `let_go` has the others, by name and cause.
    """

    def __init__(
        self,
        shop: Shop,
        earlier: Shop,
        rows: Sequence[ScheduledOperation],
        now: float,
        frozen: Iterable[Key] = (),
    ) -> None:
        self.pins: dict[Key, tuple[str, float]] = {}
        self.notes: list[str] = []
        self.let_go: dict[Key, tuple[str, str]] = {}
        self._steps, self._now, self._frozen = operations_of(shop), now, set(frozen)
        if reports_progress(shop):
            # The shop knows better than the plan what had happened by its own time.
            rows = [row for row in rows if _key(row) in self._steps and row.start >= shop.now]
        stated, planned = self._stated(rows), list(filter(self._is_due, rows))
        starts = {_key(row): (row.machine, row.start) for row in (*planned, *stated)}
        self._floor = Floor(with_room_for(shop, earlier, starts, now))
        self._bookings = Bookings(self._floor)
        # The past is played before the pins that lie ahead, and those before the rest of the plan.
        for row in sorted([*stated, *planned], key=lambda row: self._turn(row, stated)):
            self._play(row, is_stated=row in stated)

    def _stated(self, rows: Iterable[ScheduledOperation]) -> set[ScheduledOperation]:
        """The shop's own pinned starts, which tell what really happened or must happen."""
        machines = {_key(row): row.machine for row in rows}
        stated = set()
        for key, step in self._steps.items():
            if (start := step.pinned_start) is not None:
                machine = step.pinned_machine or machines.get(key, "")
                if machine not in step.options and len(step.options) == 1:
                    [machine] = step.options
                if machine in step.options:
                    stated.add(
                        ScheduledOperation(*key, machine, start, start + step.options[machine])
                    )
        return stated

    def _is_due(self, row: ScheduledOperation) -> bool:
        if (step := self._steps.get(_key(row))) is None:
            # A setup for a cancelled operation is abandoned.
            return row.start < self._now
        return step.pinned_start is None and (begins(row) < self._now or _key(row) in self._frozen)

    def _turn(self, row: ScheduledOperation, stated: set[ScheduledOperation]) -> tuple[float, ...]:
        phase = 0 if row.start < self._now else 1 if row in stated else 2
        return phase, row.start, row.end, self._floor.ranks[self._floor.numbers[_key(row)]]

    def _play(self, row: ScheduledOperation, is_stated: bool) -> None:
        floor, key = self._floor, _key(row)
        slot = floor.slot(floor.numbers[key], row.machine, floor.calendar.ticks(row.start))
        obstacle = "" if is_stated else self._in_job(slot) or self._in_shop(slot, row)
        if not obstacle:
            self._bookings.book(slot)
            if not is_stated or row.start < self._now:
                self.pins[key] = (row.machine, row.start)
        elif row.start < self._now:
            self.notes.append(f"{floor.name(slot.number)} is planned anew: {obstacle}")
        else:
            self.let_go[key] = (floor.name(slot.number), obstacle)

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
        clash = self._clash(slot, setup_from=0 if begins(row) < self._now else self._floor.now)
        if not clash:
            return ""
        if clash.cause is Cause.RUNS_INTO_BREAK and row.start >= self._now:
            return f"{slot.machine!r} goes down under it"
        return _CAUSES[clash.cause].format(machine=slot.machine, resource=clash.resource)

    def _clash(self, slot: Slot, setup_from: int) -> Clash | None:
        """Operations that take no time may have run in any order, so their setups are trusted."""
        clash = self._bookings.clash(slot, setup_from)
        if clash and clash.cause is Cause.NO_TIME_FOR_SETUP:
            earlier = self._bookings.earlier_on_machine(slot)
            time = self._floor.calendar.working_time[slot.machine]
            room = time.work_between(max([setup_from, *(o.end for o in earlier)]), slot.start)
            if slot.start == slot.end or any(self._floor.setup(o, slot) <= room for o in earlier):
                return self._bookings.shortage(slot)
        return clash


def begins(row: ScheduledOperation) -> float:
    """When its machine turns to the operation."""
    return row.start if row.setup_start is None else row.setup_start


def _key(row: ScheduledOperation) -> Key:
    return row.job, row.operation
