"""A plan's standing changes: all that the planner has said, and the export does not.

They are applied to the latest export anew for each replan. So any of them can be ended, corrected
or dropped, and none counts twice.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.replanning import what_if
from paretoshop.replanning.absences import dated
from paretoshop.replanning.changing import DATED, applied, in_words, subject_of
from paretoshop.replanning.deliveries import identified, receipts_moved
from paretoshop.replanning.moments import time_in
from paretoshop.replanning.pins import refusal
from paretoshop.replanning.reconciling import Reconciler, date_in
from paretoshop.runs import shop_changes as kinds
from paretoshop.runs.shop_changes import ChangeOfList, ChangeOfShop, ShopChange, StandingChange
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.history import Key
from paretoshop.shop.parts import RUNNING, Job, ShopData
from paretoshop.shop.words import moment
from paretoshop.shop.working_time import holidays_of


class ChangeList:
    """`shop` is the export with the `entries` applied. `notes` tell of those that left the list."""

    def __init__(self, export: ShopData, rows: Sequence[ScheduledOperation], now: float) -> None:
        self.shop = self._export = export
        self.entries: list[StandingChange] = []
        self.notes: list[str] = []
        self.newly_pinned: list[Key] = []
        self._rows, self._now = rows, now
        self._numbered: dict[int, StandingChange] = {}

    def carry(self, entries: Sequence[StandingChange], reconciler: Reconciler | None) -> None:
        """Take over an earlier plan's entries. A newer export comes with a `reconciler`."""
        for entry in entries:
            self._numbered[entry.number] = entry
            rest = reconciler.rest_of(entry, self.shop) if reconciler else entry
            if not rest:
                self._note(entry, "is off the list, as the export now tells of that itself")
                continue
            if rest.change != entry.change:
                self._note(entry, "counts for less, as the export now has some of it")
            self._append(rest)

    def enter(self, change: ShopChange) -> str:
        """Take in a change, or raise InputError. Returns what it did, in words."""
        match change:
            case kinds.DroppedChange(number):
                old = self._entry(number)
                self._replace(old, None)
                return f"dropped: {old.summary}"
            case kinds.EndedChange(number, end):
                old = self._entry(number)
                return self._replace(old, _ended(old, self._now if end is None else end))
            case kinds.CorrectedChange(number, correction):
                if isinstance(correction, ChangeOfList):
                    raise InputError("change: give a change of the shop", field="change")
                return self._replace(self._entry(number), correction)
            case kinds.CancelledOrder(job) if added := self._adding(job):
                self._replace(added, None)
                return in_words(self.shop, change)
            case kinds.LateDelivery():
                change = identified(self._export, change)
            case kinds.Absence():
                change = dated(self._export, change, self._now)
        return self._replace(self._with_subject(change), change)

    def let_go(self, key: Key, cause: str) -> None:
        """Free an operation from a pin that is impossible. Running work keeps its machine."""
        step = what_if.operation_named(self.shop, key)
        name = f"job {key[0]!r}, operation {key[1]!r}"
        free: ChangeOfShop = kinds.UnpinnedOperation(*key)
        if step.progress == RUNNING and step.pinned_machine:
            self.notes.append(f"{name} is running, but its rest is planned anew: {cause}")
            free = kinds.PinnedOperation(*key, step.pinned_machine)
        else:
            pin = moment(self.shop, step.pinned_start or 0)
            self.notes.append(f"the pin of {name} to {pin} is let go: {cause}")
        self._replace(self._with_subject(free), free, is_asked=False)

    def resume(self, key: Key, start: float) -> None:
        """Running work goes on at `start`, on its machine."""
        machine = what_if.operation_named(self.shop, key).pinned_machine
        self.notes.append(
            f"job {key[0]!r}, operation {key[1]!r} is in a batch that {machine!r} cannot go on"
            f" with before {moment(self.shop, start)}"
        )
        pin = kinds.PinnedOperation(*key, machine, start)
        self._replace(self._with_subject(pin), pin, is_asked=False)

    def _replace(
        self, old: StandingChange | None, change: ChangeOfShop | None, *, is_asked: bool = True
    ) -> str:
        """Put `change`, if any, in the place of `old`, or else last."""
        numbers, rest = [entry.number for entry in self.entries], []
        if old and old.number in numbers:
            place = numbers.index(old.number)
            before, rest = self.entries[:place], self.entries[place + 1 :]
            self.shop, self.entries = self._export, []
            self.carry(before, None)
        words = f"dropped: {old.summary}" if old else ""
        if change:
            number = old.number if old else max(self._numbered, default=0) + 1
            entry = self._resolved(StandingChange(number, change), old, is_asked)
            self.shop, words = applied(self.shop, entry), in_words(self.shop, entry.change)
            # Where the export has no pin, there is nothing to remember.
            if not isinstance(change, kinds.UnpinnedOperation) or self._has_own_pin(change):
                self._list(entry)
        self.carry(rest, None)
        return words

    def _resolved(
        self, entry: StandingChange, old: StandingChange | None, is_asked: bool
    ) -> StandingChange:
        """The entry with all that its change leaves to the moment at which it is made."""
        shop = self.shop
        match change := entry.change:
            case kinds.NewOrder():
                return self._with_copies(entry, change, old)
            case kinds.MachineDown(machine, start) if start <= self._now:
                # If the export has it down from that very moment, this is the same event.
                own = set(what_if.named(shop.machines, machine, "machine").downtime)
                ends = (w.end for w in own - holidays_of(shop) if w.start == start)
                return replace(entry, replaced=max(ends, default=None))
            case kinds.LateDelivery():
                change = identified(self._export, change)
                if receipts_moved(shop, change) != receipts_moved(self._export, change):
                    cause = "another change has moved a receipt to or from that time"
                    raise InputError(f"name: {cause}; correct that one first", field="name")
            case kinds.Absence():
                change = dated(self._export, change, self._now)
            case kinds.ExtraMachine(like, ""):
                change = replace(change, name=what_if.name_for_copy(shop, like))
            case kinds.ExtraCapacity(_, _, None, end) if end is not None:
                change = replace(change, start=self._now)
            case kinds.PinnedOperation() if is_asked:
                change = self._placed(change)
        return replace(entry, change=change, replaced=date_in(shop, change))

    def _with_copies(
        self, entry: StandingChange, order: kinds.NewOrder, old: StandingChange | None
    ) -> StandingChange:
        shop, like = self.shop, order.like
        if old and isinstance(old.change, kinds.NewOrder) and old.change.like == like:
            # Its model may have begun since, so it is copied from its own earlier self.
            shop, like = replace(shop, jobs=old.jobs), old.change.job
        jobs = what_if.new_order(
            shop,
            order.job,
            like=like,
            due=order.due,
            release=order.release,
            weight=order.weight,
            quantity=order.quantity,
        )
        return replace(entry, jobs=jobs)

    def _placed(self, pin: kinds.PinnedOperation) -> kinds.PinnedOperation:
        """What the pin does not say, it takes from the plan."""
        key = pin.job, pin.operation
        step = what_if.operation_named(self.shop, key)
        was = next((row for row in self._rows if (row.job, row.operation) == key), None)
        if step.progress == RUNNING:
            raise refusal(key, "it is running")
        known_until = self.shop.now if self._reported(pin.job) else -math.inf
        if was and known_until <= was.start < self._now:
            raise refusal(key, f"it began at {moment(self.shop, was.start)}")
        if was and not pin.machine:
            pin = replace(
                pin, machine=was.machine, start=was.start if pin.start is None else pin.start
            )
        if not pin.machine:
            raise refusal(key, "the plan does not have it yet, so name its machine")
        if pin.start is not None and time_in(self.shop, pin.start, "start") < self._now:
            cause = f"the plan runs from {moment(self.shop, self._now)}"
            raise refusal(key, f"that is in the past: {cause}")
        self.newly_pinned.append(key)
        return pin

    def _append(self, entry: StandingChange) -> None:
        """An entry that no longer fits leaves the list, in silence if its work is finished."""
        change = entry.change
        if getattr(change, "job", None) in self.shop.finished_jobs:
            return None
        if isinstance(change, kinds.PinnedOperation) and (job := self._reported(change.job)):
            if all(step.name != change.operation for step in job.operations):
                return None
            if change.start is not None and change.start < self.shop.now:
                return self._note(entry, "is let go: its time has passed, and it has not begun")
        try:
            self.shop = applied(self.shop, entry)
        except InputError as error:
            self._note(entry, f"is off the list: {error}")
        else:
            self._list(entry)

    def _reported(self, name: str) -> Job | None:
        """The order, if the export says how far it is."""
        jobs = (job for job in self.shop.jobs if job.name == name)
        return next((job for job in jobs if job.operations_done is not None), None)

    def _list(self, entry: StandingChange) -> None:
        entry = replace(entry, summary=in_words(self.shop, entry.change))
        self.entries.append(entry)
        self._numbered[entry.number] = entry

    def _note(self, entry: StandingChange, fate: str) -> None:
        self.notes.append(f"change {entry.number} ({entry.summary}) {fate}")

    def _entry(self, number: int) -> StandingChange:
        if number not in self._numbered:
            known = ", ".join(str(entry.number) for entry in self.entries) or "none"
            raise InputError(
                f"number: there is no change {number}; the plan has {known}", field="number"
            )
        return self._numbered[number]

    def _adding(self, job: str) -> StandingChange | None:
        return next(
            (entry for entry in self.entries if entry.jobs and entry.jobs[0].name == job), None
        )

    def _with_subject(self, change: ChangeOfShop) -> StandingChange | None:
        subject = subject_of(change)
        return next((e for e in self.entries if subject and subject_of(e.change) == subject), None)

    def _has_own_pin(self, change: kinds.UnpinnedOperation) -> bool:
        steps = (
            step for job in self._export.jobs if job.name == change.job for step in job.operations
        )
        return any(
            step.name == change.operation and (step.pinned_machine or step.pinned_start is not None)
            for step in steps
        )


def _ended(entry: StandingChange, end: float) -> ChangeOfShop | None:
    """None if it ends before it has begun."""
    if not isinstance(change := entry.change, DATED):
        message = f"number: change {entry.number} ({entry.summary}) has no end; drop it instead"
        raise InputError(message, field="number")
    start = change.start or 0
    return replace(change, start=start, end=end) if end > max(start, 0) else None
