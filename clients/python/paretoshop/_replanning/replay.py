"""What has happened so far: the earlier schedule, played against the shop as it is now known."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from paretoshop._check.exact import Calendar, ExactShop, Ticks
from paretoshop._history import Key
from paretoshop.model import Job, Operation, Shop
from paretoshop.result import ScheduledOperation


class _Begun(NamedTuple):
    """An operation whose start, or whose setup's start, has passed."""

    start: Ticks
    planned_end: Ticks
    step: int
    row: ScheduledOperation
    job: Job
    operation: Operation
    duration: Ticks
    is_stated: bool


@dataclass
class _MachineState:
    free: Ticks = 0
    # Operations that take no time may have run in any order, so several families may be the last.
    families: set[str] = field(default_factory=lambda: {""})


class Replay:
    """`pins` holds the machine and start of each operation that went as planned.

    One that cannot have gone so, for instance because its machine failed, is left free, and so is
    whatever had to wait for it. `notes` says which, and why.
    """

    def __init__(
        self, shop: Shop, earlier: Shop, rows: Iterable[ScheduledOperation], now: float
    ) -> None:
        self.pins: dict[Key, tuple[str, float]] = {}
        self.notes: list[str] = []
        self._shop, self._exact = shop, ExactShop(shop)
        self._now = self._exact.ticks(now)
        self._steps, self._old_steps = _steps(shop), _steps(earlier)
        self._calendars = {m.name: Calendar(m, self._exact.ticks) for m in earlier.machines}
        self._calendars |= self._exact.calendars
        self._machines: dict[str, _MachineState] = defaultdict(_MachineState)
        self._ends: dict[Key, Ticks] = {}
        self._job_ends: dict[str, Ticks] = defaultdict(int)
        self._stopped_jobs: set[str] = set()
        for begun in sorted(self._begun(rows), key=lambda begun: begun[:3]):
            self._play(begun)

    def _begun(self, rows: Iterable[ScheduledOperation]) -> Iterator[_Begun]:
        ticks = self._exact.ticks
        for row in self._as_stated(rows):
            key = (row.job, row.operation)
            job, operation, step = self._steps.get(key) or self._old_steps[key]
            is_stated = key in self._steps and operation.pinned_start is not None
            # A setup for a cancelled operation is abandoned.
            setup_start = row.setup_start if key in self._steps else None
            if ticks(row.start if setup_start is None else setup_start) < self._now:
                duration = operation.options.get(row.machine)
                if duration is None:
                    duration = self._old_steps[key][1].options[row.machine]
                times = ticks(row.start), ticks(row.end)
                old_step = self._old_steps[key][2] if key in self._old_steps else step
                yield _Begun(*times, old_step, row, job, operation, ticks(duration), is_stated)

    def _as_stated(self, rows: Iterable[ScheduledOperation]) -> Iterable[ScheduledOperation]:
        """The rows, corrected by the shop's own pinned starts, which tell what really happened."""
        stated = {(row.job, row.operation): row for row in rows}
        for key, (_, operation, _) in self._steps.items():
            if (start := operation.pinned_start) is not None:
                planned = stated.pop(key, None)
                machine = operation.pinned_machine or (planned.machine if planned else "")
                if machine not in operation.options and len(operation.options) == 1:
                    [machine] = operation.options
                if machine in operation.options:
                    stated[key] = ScheduledOperation(
                        *key, machine, start, start + operation.options[machine]
                    )
        return stated.values()

    def _play(self, begun: _Begun) -> None:
        row = begun.row
        end = self._calendars[row.machine].finish(begun.start, begun.duration)
        obstacle = "" if begun.is_stated else self._in_job(begun) or self._on_machine(begun, end)
        if obstacle:
            self._stopped_jobs.add(row.job)
            if begun.start < self._now:
                place = f"job {row.job!r}, operation {row.operation!r}"
                self.notes.append(f"{place} is planned anew: {obstacle}")
            return
        machine, family = self._machines[row.machine], begun.job.family_of(begun.operation)
        machine.families = {family} if begun.duration else {family, *machine.families}
        machine.free = self._job_ends[row.job] = self._ends[row.job, row.operation] = end
        self.pins[row.job, row.operation] = (row.machine, row.start)

    def _in_job(self, begun: _Begun) -> str:
        name = begun.job.name
        _, _, step = self._steps.get((name, begun.operation.name), (None, None, 0))
        if name in self._stopped_jobs or (
            step and (name, begun.job.operations[step - 1].name) not in self._ends
        ):
            return "an earlier operation of its job is not done"
        if begun.start < self._job_ends[name]:
            return "the operation before it in its job ends too late"
        if begun.start < self._exact.ticks(begun.job.release):
            return "its job is released after its planned start"
        return ""

    def _on_machine(self, begun: _Begun, end: Ticks) -> str:
        name, operation = begun.row.machine, begun.operation
        calendar, machine = self._calendars[name], self._machines[name]
        if end > self._now and name not in operation.options:
            return f"{name!r} can no longer run it"
        if operation.pinned_machine not in ("", name):
            return f"it is pinned to {operation.pinned_machine!r}"
        if begun.duration and not calendar.works_at(begun.start):
            return f"{name!r} is down at its planned start"
        if end > begun.start + begun.duration and not self._shop.pause_over_breaks:
            return f"{name!r} goes down under it, so it starts again"
        family = begun.job.family_of(operation)
        setup = min(self._exact.setup(name, before, family) for before in machine.families)
        room = calendar.work_between(machine.free, begun.start)
        if begun.start < machine.free or (begun.duration and room < setup):
            return f"{name!r} is not ready at its planned start"
        return ""


def _steps(shop: Shop) -> dict[Key, tuple[Job, Operation, int]]:
    return {
        (job.name, operation.name): (job, operation, step)
        for job in shop.jobs
        for step, operation in enumerate(job.operations)
    }
