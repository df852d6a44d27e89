"""The faults of one solution."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter

from paretoshop.checking.batches import batch_faults, form_batches
from paretoshop.checking.calendars import Ticks
from paretoshop.checking.exact import ExactShop, Step, same
from paretoshop.checking.fault import Fault
from paretoshop.checking.handovers import Handovers
from paretoshop.checking.queues import Task, running_order
from paretoshop.checking.resources import overuses
from paretoshop.checking.scores import Changeover, Scores
from paretoshop.checking.stock import stock_faults
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.shop.model import Option, Setup
from paretoshop.shop.parts import detailed_options

# A fault's kind and message.
Finding = tuple[str, str]


class Inspection:
    def __init__(self, exact: ExactShop, solution: Solution) -> None:
        self._exact, self._shop, self._solution = exact, exact.shop, solution
        self._tasks: dict[Step, Task] = {}
        self._handovers = Handovers(exact, self._tasks)
        self._setups: list[Changeover] = []
        # A schedule from elsewhere may leave room for its setups without saying so.
        self._states_setups = any(map(attrgetter("setup"), solution.schedule))
        setup_starts = set(map(attrgetter("setup_start"), solution.schedule))
        self._mentions_setups = self._states_setups or setup_starts != {None}

    def faults(self) -> Iterator[Fault]:
        if not self._solution.schedule:
            yield self._fault("missing", "it has no schedule")
            return
        yield from (strays := list(self._match_rows()))
        for leader in form_batches(self._exact, self._tasks.values()):
            for task, message in batch_faults(self._exact, leader):
                yield self._at(task, ("batch", message))
        queues, well_timed = defaultdict(list), []
        for task in self._tasks.values():
            if not task.is_rider:
                queues[task.row.machine].append(task)
            for finding in self._misplaced(task):
                yield self._at(task, finding)
            if mistimed := self._mistimed(task):
                yield self._at(task, mistimed)
            else:
                well_timed.append(task)
        for machine, queue in queues.items():
            if self._exact.machines[machine].unlimited:
                yield from self._unlimited_faults(queue)
            else:
                yield from self._machine_faults(queue)
        for task, message in overuses(self._exact, well_timed) if self._shop.resources else ():
            yield self._at(task, ("resource", message))
        if not strays:
            for task, message in (
                stock_faults(self._exact, self._tasks.values()) if self._shop.materials else ()
            ):
                yield self._at(task, ("stock", message))
            yield from self._objective_faults()

    def _match_rows(self) -> Iterator[Fault]:
        """Make a task of each row that puts an operation of the shop on one of its machines."""
        ticks, rows = self._exact.ticks, self._solution.schedule
        unseen = dict(self._exact.steps)
        jobs, operations, machines, *times = zip(*rows, strict=True)
        starts, ends = map(self._exact.all_ticks, times[:2])
        for row, job, operation, machine, start, end in zip(
            rows, jobs, operations, machines, starts, ends, strict=True
        ):
            if step := unseen.pop((job, operation), None):
                if (duration := step.operation.options.get(machine)) is None:
                    yield self._fault("machine", f"{machine!r:.60} cannot run it", job, operation)
                elif not detailed_options(step.operation) and row.option is None:
                    self._tasks[step] = Task(row, step, start, end, ticks(duration))
                elif isinstance(option := _option_of(row, step.operation.all_options), str):
                    yield self._fault("option", option, job, operation)
                else:
                    work, setup = ticks(option.duration), ticks(option.setup)
                    self._tasks[step] = Task(row, step, start, end, work, setup, option.needs)
            elif (job, operation) in self._exact.steps:
                yield self._fault("repeated", "it is scheduled twice", job, operation)
            else:
                yield self._fault("unknown", "the shop has no such operation", job, operation)
        for key in unseen:
            yield self._fault("missing", "it is not scheduled", *key)

    def _misplaced(self, task: Task) -> Iterator[Finding]:
        step, start = task.step, task.row.start
        machine, pin = step.operation.pinned_machine, step.operation.pinned_start
        option = step.operation.pinned_option
        if task.start < step.release:
            yield "release", f"it starts at {start}, before its release at {step.job.release}"
        elif task.start < self._exact.now and pin is None:
            yield "now", f"it starts at {start}, but it is {self._shop.now} already"
        for earlier in step.before:
            before = self._tasks.get(earlier)
            is_early = before and task.start < before.end + earlier.wait
            if before and is_early and not self._handovers.overlaps(before, task):
                yield self._out_of_turn(before, task)
        is_fed = step.previous and step.previous.operation.transfer_share
        if is_fed or self._exact.trips or step.operation.max_wait is not None:
            yield from self._handovers.faults(task)
        if machine and machine != task.row.machine:
            yield "pin", f"it is on {task.row.machine!r}, but pinned to {machine!r}"
        elif option is not None and task.row.option not in (None, option):
            yield "pin", f"it has option {task.row.option}, but is pinned to option {option}"
        if pin is not None and self._exact.ticks(pin) != task.start:
            yield "pin", f"it starts at {start}, but is pinned to start at {pin}"

    def _out_of_turn(self, before: Task, task: Task) -> Finding:
        same_job = before.row.job == task.row.job
        name = repr(before.row.operation) + ("" if same_job else f" of job {before.row.job!r}")
        subject = f"it starts at {task.row.start}, before"
        if task.start < before.end:
            return (
                "order" if same_job else "precedence",
                f"{subject} {name} ends at {before.row.end}",
            )
        over = self._exact.units(before.end + before.step.wait)
        return "wait", f"{subject} the wait after {name} is over at {over}"

    def _mistimed(self, task: Task) -> Finding | None:
        row, duration = task.row, task.duration
        calendar = self._exact.calendars[row.machine]
        end = task.start + duration if calendar.always else calendar.finish(task.start, duration)
        if end != task.start + duration:
            if not calendar.works_at(task.start):
                return "break", f"it starts at {row.start}, in a break of {row.machine!r}"
            if not self._shop.pause_over_breaks or self._exact.machines[row.machine].unbroken:
                return "break", f"from {row.start} it runs into a break of {row.machine!r}"
        if end == task.end:
            return None
        work, done = self._exact.units(duration), self._exact.units(end)
        cause = f"it takes {work} on {row.machine!r}, so from {row.start} it ends at {done}"
        return "duration", f"{cause}, not at {row.end}"

    def _unlimited_faults(self, tasks: list[Task]) -> Iterator[Fault]:
        for task in tasks:
            if task.row.setup:
                cause = f"{task.row.machine!r} is unlimited, and has no setups"
                yield self._at(task, ("setup", f"it has a setup of {task.row.setup}, but {cause}"))

    def _machine_faults(self, tasks: list[Task]) -> Iterator[Fault]:
        def follows(before: Task | None, task: Task) -> bool:
            return not self._setup_fault(before, task, self._setup(before, task))

        queue = running_order(tasks, follows)
        last_to_end: Task | None = None
        for before, task in zip([None, *queue], queue, strict=False):
            setup = self._setup(before, task) if self._exact.has_setups else 0
            if self._exact.has_setups:
                self._setups.append(Changeover(task, setup, self._changeover(before, task).cost))
            if last_to_end and task.start < last_to_end.end:
                other = last_to_end.row
                message = (
                    f"it starts at {task.row.start}, while {other.machine!r} runs"
                    f" job {other.job!r}, operation {other.operation!r} until {other.end}"
                )
                yield self._at(task, ("overlap", message))
            elif (setup or self._mentions_setups) and (
                cause := self._setup_fault(before, task, setup)
            ):
                after = f" after {before.step.family!r}" if before else ""
                subject = f"its setup on {task.row.machine!r}{after}"
                yield self._at(
                    task, ("setup", f"{subject} takes {self._exact.units(setup)}, {cause}")
                )
            if not last_to_end or task.end > last_to_end.end:
                last_to_end = task

    def _setup_fault(self, before: Task | None, task: Task, setup: Ticks) -> str:
        row, exact = task.row, self._exact
        if not (setup or row.setup or row.setup_start is not None):
            return ""
        calendar = exact.calendars[row.machine]
        free = before.end if before else 0
        members, machine = [task, *task.riders], exact.machines[row.machine]
        if free < exact.now and all(m.step.operation.pinned_start is None for m in members):
            free = exact.now
        is_bound = bool(setup) and not task.step.has_begun
        if is_bound and machine.setup_waits_for_job:
            free = max(free, *map(self._handovers.arrival, members))
        if (
            is_bound
            and machine.unbroken
            and calendar.work_between(max(0, task.start - setup), task.start) < setup
        ):
            return "and must run right before it, with no break"
        start = None if row.setup_start is None else exact.ticks(row.setup_start)
        is_latest = start is None or (
            calendar.work_between(start, task.start) == setup
            and (not setup or calendar.works_at(start))
        )
        has_room = not setup or (is_latest and start is not None and start >= free)
        if not has_room and (room := calendar.work_between(free, task.start)) < setup:
            return f"but there is time for only {exact.units(max(room, 0))}"
        if self._states_setups and exact.ticks(row.setup) != setup:
            return f"not {row.setup}"
        return "" if is_latest else f"so its latest start is not {row.setup_start}"

    def _objective_faults(self) -> Iterator[Fault]:
        actual = Scores(self._exact, self._tasks, self._setups)
        for name, stated in self._solution.objectives.items():
            if (value := actual.of(name)) is None:
                yield self._fault("objective", f"there is no objective {name!r:.60}")
            elif not same(stated, value):
                shown = int(value) if value.denominator == 1 else float(value)
                yield self._fault("objective", f"its {name} is {shown}, not {stated}")

    def _setup(self, before: Task | None, task: Task) -> Ticks:
        own = max(member.step.setup + member.option_setup for member in (task, *task.riders))
        return own + self._exact.ticks(self._changeover(before, task).duration)

    def _changeover(self, before: Task | None, task: Task) -> Setup:
        family = before.step.family if before else ""
        return self._exact.changeover(task.row.machine, family, task.step.family)

    def _at(self, task: Task, finding: Finding) -> Fault:
        return self._fault(*finding, task.row.job, task.row.operation)

    def _fault(self, kind: str, message: str, job: str = "", operation: str = "") -> Fault:
        return Fault(kind, message, self._solution.id, job, operation)


def _option_of(row: ScheduledOperation, options: Sequence[Option]) -> Option | str:
    """The one that the row means, or why it means none."""
    here = [index for index, option in enumerate(options) if option.machine == row.machine]
    if row.option is None:
        if len(here) == 1:
            return options[here[0]]
        listed = ", ".join(map(str, here))
        return f"it does not say which of its options on {row.machine!r} it has: {listed}"
    if row.option not in range(len(options)):
        return f"it has option {row.option!r:.60}, but they are numbered 0 to {len(options) - 1}"
    option = options[int(row.option)]
    if option.machine != row.machine:
        return f"it is on {row.machine!r}, but its option {row.option} is on {option.machine!r}"
    return option
