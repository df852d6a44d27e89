"""The faults of one solution."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from paretoshop._check.exact import ExactShop, Ticks, fraction_of, same
from paretoshop._check.fault import Fault
from paretoshop._check.queues import Task, running_order
from paretoshop.result import Solution

# A fault's kind and message.
Findings = Iterator[tuple[str, str]]


class Inspection:
    def __init__(self, exact: ExactShop, solution: Solution) -> None:
        self._exact, self._shop, self._solution = exact, exact.shop, solution
        self._tasks: dict[tuple[str, int], Task] = {}
        self._total_setup: Ticks = 0
        # A schedule from elsewhere may leave room for its setups without saying so.
        self._states_setups = any(row.setup for row in solution.schedule)

    def faults(self) -> Iterator[Fault]:
        if not self._solution.schedule:
            yield self._fault("missing", "it has no schedule")
            return
        yield from (strays := list(self._match_rows()))
        queues = defaultdict(list)
        for task in self._tasks.values():
            queues[task.row.machine].append(task)
            yield from self._at(task, self._too_early(task))
            yield from self._at(task, self._off_its_pins(task))
            yield from self._at(task, self._mistimed(task))
        for queue in queues.values():
            yield from self._machine_faults(queue)
        if not strays:
            yield from self._objective_faults()

    def _match_rows(self) -> Iterator[Fault]:
        """Make a task of each row that puts an operation of the shop on one of its machines."""
        ticks = self._exact.ticks
        steps = {
            (job.name, operation.name): (job, operation, step)
            for job in self._shop.jobs
            for step, operation in enumerate(job.operations)
        }
        unseen = dict(steps)
        for row in self._solution.schedule:
            key = (row.job, row.operation)
            if key not in steps:
                yield self._fault("unknown", "the shop has no such operation", *key)
            elif key not in unseen:
                yield self._fault("repeated", "it is scheduled twice", *key)
            else:
                job, operation, step = unseen.pop(key)
                if row.machine in operation.options:
                    task = Task(row, job, operation, step, ticks(row.start), ticks(row.end))
                    self._tasks[job.name, step] = task
                else:
                    yield self._fault("machine", f"{row.machine!r:.60} cannot run it", *key)
        for key in unseen:
            yield self._fault("missing", "it is not scheduled", *key)

    def _too_early(self, task: Task) -> Findings:
        start = task.row.start
        if task.start < self._exact.ticks(task.job.release):
            yield "release", f"it starts at {start}, before its release at {task.job.release}"
        elif task.start < self._exact.now and task.operation.pinned_start is None:
            yield "now", f"it starts at {start}, but it is {self._shop.now} already"
        before = self._tasks.get((task.job.name, task.step - 1))
        if before and task.start < before.end:
            name, end = before.row.operation, before.row.end
            yield "order", f"it starts at {start}, before {name!r} ends at {end}"

    def _off_its_pins(self, task: Task) -> Findings:
        machine, start = task.operation.pinned_machine, task.operation.pinned_start
        if machine and machine != task.row.machine:
            yield "pin", f"it is on {task.row.machine!r}, but pinned to {machine!r}"
        if start is not None and self._exact.ticks(start) != task.start:
            yield "pin", f"it starts at {task.row.start}, but is pinned to start at {start}"

    def _mistimed(self, task: Task) -> Findings:
        row, duration = task.row, self._duration(task)
        calendar = self._exact.calendars[row.machine]
        end = calendar.finish(task.start, duration)
        if duration and not calendar.works_at(task.start):
            yield "break", f"it starts at {row.start}, in a break of {row.machine!r}"
        elif end != task.start + duration and not self._shop.pause_over_breaks:
            yield "break", f"from {row.start} it runs into a break of {row.machine!r}"
        elif end != task.end:
            work, done = self._exact.units(duration), self._exact.units(end)
            cause = f"it takes {work} on {row.machine!r}, so from {row.start} it ends at {done}"
            yield "duration", f"{cause}, not at {row.end}"

    def _machine_faults(self, tasks: list[Task]) -> Iterator[Fault]:
        def follows(before: Task | None, task: Task) -> bool:
            return not any(self._setup_faults(before, task))

        queue = running_order(tasks, follows)
        last_to_end: Task | None = None
        for before, task in zip([None, *queue], queue, strict=False):
            self._total_setup += self._setup(before, task)
            if last_to_end and task.start < last_to_end.end:
                other = last_to_end.row
                message = (
                    f"it starts at {task.row.start}, while {other.machine!r} runs"
                    f" job {other.job!r}, operation {other.operation!r} until {other.end}"
                )
                yield self._fault("overlap", message, task.row.job, task.row.operation)
            else:
                yield from self._at(task, self._setup_faults(before, task))
            if not last_to_end or task.end > last_to_end.end:
                last_to_end = task

    def _setup_faults(self, before: Task | None, task: Task) -> Findings:
        row, setup, exact = task.row, self._setup(before, task), self._exact
        if not (setup or row.setup or row.setup_start is not None):
            return
        calendar = exact.calendars[row.machine]
        free = before.end if before else 0
        if task.operation.pinned_start is None:
            free = max(free, exact.now)
        subject = f"its setup on {row.machine!r}" + (f" after {before.family!r}" if before else "")
        if setup and (room := calendar.work_between(free, task.start)) < setup:
            cause = f"there is time for only {exact.units(max(room, 0))}"
            yield "setup", f"{subject} takes {exact.units(setup)}, but {cause}"
        elif self._states_setups and exact.ticks(row.setup) != setup:
            yield "setup", f"{subject} takes {exact.units(setup)}, not {row.setup}"
        elif row.setup_start is not None:
            start = exact.ticks(row.setup_start)
            if calendar.work_between(start, task.start) != setup or (
                setup and not calendar.works_at(start)
            ):
                cause = f"its latest start is not {row.setup_start}"
                yield "setup", f"{subject} takes {exact.units(setup)}, so {cause}"

    def _objective_faults(self) -> Iterator[Fault]:
        actual = self._objectives()
        for name, stated in self._solution.objectives.items():
            if name not in actual:
                yield self._fault("objective", f"there is no objective {name!r:.60}")
            elif not same(stated, Fraction(actual[name], self._exact.scale)):
                value = self._exact.units(actual[name])
                yield self._fault("objective", f"its {name} is {value}, not {stated}")

    def _objectives(self) -> dict[str, Ticks]:
        workloads: dict[str, Ticks] = defaultdict(int)
        for task in self._tasks.values():
            workloads[task.row.machine] += self._duration(task)
        tardiness: Ticks = 0
        for job in self._shop.jobs:
            if job.due is not None:
                end = self._tasks[job.name, len(job.operations) - 1].end
                tardiness += fraction_of(job.weight) * max(0, end - self._exact.ticks(job.due))
        return {
            "makespan": max(task.end for task in self._tasks.values()),
            "critical_workload": max(workloads.values()),
            "total_workload": sum(workloads.values()),
            "total_tardiness": tardiness,
            "total_setup": self._total_setup,
        }

    def _duration(self, task: Task) -> Ticks:
        return self._exact.ticks(task.operation.options[task.row.machine])

    def _setup(self, before: Task | None, task: Task) -> Ticks:
        return self._exact.setup(task.row.machine, before.family if before else "", task.family)

    def _at(self, task: Task, findings: Findings) -> Iterator[Fault]:
        for kind, message in findings:
            yield self._fault(kind, message, task.row.job, task.row.operation)

    def _fault(self, kind: str, message: str, job: str = "", operation: str = "") -> Fault:
        return Fault(kind, message, self._solution.id, job, operation)
