"""How a job goes from one operation to the next: transport, transfer batches and longest waits."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from paretoshop.checking.calendars import Ticks
from paretoshop.checking.exact import ExactShop, Step
from paretoshop.checking.fault import Finding
from paretoshop.checking.queues import Task

# A share is a float, so a part of the work is met within this part of a tick.
_NOISE = Fraction(1, 10**6)


class Handovers:
    """An operation that has begun is a fact, and has none of these faults."""

    def __init__(self, exact: ExactShop, tasks: Mapping[Step, Task]) -> None:
        self._exact, self._tasks = exact, tasks

    def overlaps(self, before: Task, task: Task) -> bool:
        """Whether the one hands its pieces to the other in transfer batches."""
        if not before.step.operation.transfer_share or before.step is not task.step.previous:
            return False
        return task.step.has_begun or not (self._goes_whole(before) or self._goes_whole(task))

    def arrival(self, task: Task) -> Ticks:
        """When its job is at its machine, with at least one transfer batch."""
        step, times = task.step, [task.step.release + self._trip(None, task)]
        for before in filter(None, map(self._tasks.get, step.before)):
            end = before.end
            if self.overlaps(before, task):
                end = before.calendar.finish(before.start, _transfer_work(before, before))
            times.append(end + before.step.wait + self._trip(before, task))
        return max(times)

    def faults(self, task: Task) -> Iterator[Finding]:
        step, units = task.step, self._exact.units
        before = self._tasks.get(step.previous) if step.previous else None
        if step.has_begun or (step.previous and not before):
            return
        trip, subject = self._trip(before, task), f"it starts at {task.row.start}"
        whole = before.end + before.step.wait if before else step.release
        if before and self.overlaps(before, task):
            yield from self._transfer_faults(before, task, whole + trip)
        elif whole <= task.start < whole + trip:
            way = f"from {before.row.machine!r} " if before else ""
            cause = f"before its job can get {way}to {task.row.machine!r} at {units(whole + trip)}"
            yield "transport", f"{subject}, {cause}"
        # After work that has begun, there may be no way to keep it.
        longest = step.operation.max_wait
        if not before or longest is None or before.step.has_begun:
            return
        if (wait := task.start - before.end) > self._exact.ticks(longest):
            cause = f"{units(wait)} after {before.row.operation!r} ends, and may wait {longest}"
            yield "max_wait", f"{subject}, {cause}"

    def _goes_whole(self, task: Task) -> bool:
        """In a batch, or to a subcontractor."""
        machine = self._exact.machines[task.row.machine]
        return bool(machine.batch_capacity or (machine.unlimited and task.cost))

    def _transfer_faults(self, before: Task, task: Task, last: Ticks) -> Iterator[Finding]:
        name = before.row.operation
        sent = task.start - (last - before.end)
        done = before.calendar.work_between(before.start, max(sent, before.start))
        if sent < before.start or done < _transfer_work(before, before):
            yield (
                "transfer",
                f"it starts at {task.row.start}, before a transfer batch of {name!r} is there",
            )
        left = task.calendar.work_between(max(last, task.start), max(last, task.end))
        if task.end < last or left < _transfer_work(before, task):
            cause = f"too soon after the last transfer batch of {name!r} is there at"
            yield "transfer", f"it ends at {task.row.end}, {cause} {self._exact.units(last)}"

    def _trip(self, before: Task | None, task: Task) -> Ticks:
        step = task.step
        if (before and before.step) is not step.previous or (
            not before and step.job.operations_done
        ):
            return 0
        return self._exact.trips.get((before.row.machine if before else "", task.row.machine), 0)


def _transfer_work(giver: Task, task: Task) -> Ticks:
    return max(
        Fraction(), Fraction(giver.step.operation.transfer_share or 1) * task.duration - _NOISE
    )
