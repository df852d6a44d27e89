"""The faults of one solution."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import starmap
from operator import attrgetter

from paretoshop.checking.batches import batch_faults, form_batches
from paretoshop.checking.calendars import Calendar
from paretoshop.checking.exact import ExactShop, Step, same
from paretoshop.checking.fault import Fault, Finding
from paretoshop.checking.handovers import Handovers
from paretoshop.checking.purchases import Purchases
from paretoshop.checking.queues import Task, running_order
from paretoshop.checking.resources import Phase, named_holds, overuses
from paretoshop.checking.scores import Changeover, Scores
from paretoshop.checking.setups import Setups
from paretoshop.checking.staff import Staffing
from paretoshop.checking.stock import stock_faults
from paretoshop.runs.solutions import ScheduledOperation, Solution, stated_bill
from paretoshop.shop.model import Need, Option
from paretoshop.shop.parts import detailed_options


class Inspection:
    def __init__(self, exact: ExactShop, solution: Solution) -> None:
        self._purchases = Purchases(exact, solution)
        self._exact = exact = exact.with_overtime(self._purchases.bought)
        self._shop, self._solution = exact.shop, solution
        self._tasks: dict[Step, Task] = {}
        self._handovers = Handovers(exact, self._tasks)
        self._setups = Setups(exact, self._handovers, solution.schedule)
        self._changeovers: list[Changeover] = []
        # What is not where it should be has no phase, since nobody can tell when it works.
        self._phases: list[Phase] = []
        self._mistimed: set[Task] = set()
        self._badly_set_up: set[Task] = set()

    def faults(self) -> Iterator[Fault]:
        if not self._solution.schedule:
            yield self._fault("missing", "it has no schedule")
            return
        for message in self._purchases.faults():
            yield self._fault("overtime", message)
        yield from (strays := list(self._match_rows()))
        for leader in form_batches(self._exact, self._tasks.values()):
            for task, message in batch_faults(self._exact, leader):
                yield self._at(task, ("batch", message))
        queues = defaultdict(list)
        for task in self._tasks.values():
            if not task.is_rider:
                queues[task.row.machine].append(task)
            for finding in self._misplaced(task):
                yield self._at(task, finding)
            if mistimed := self._run_fault(task):
                self._mistimed.add(task)
                yield self._at(task, mistimed)
        for machine, queue in queues.items():
            if self._exact.machines[machine].unlimited:
                yield from self._unlimited_faults(queue)
            else:
                yield from self._machine_faults(queue)
        yield from self._resource_faults()
        if not strays:
            for task, message in (
                stock_faults(self._exact, self._tasks.values()) if self._shop.materials else ()
            ):
                yield self._at(task, ("stock", message))
            yield from self._objective_faults()

    def _match_rows(self) -> Iterator[Fault]:
        """Make a task of each row that puts an operation of the shop on one of its machines."""
        ticks, rows = self._exact.ticks, self._solution.schedule
        unseen, calendars = dict(self._exact.steps), self._exact.run_calendars
        jobs, operations, machines, *times = zip(*rows, strict=True)
        starts, ends = map(self._exact.all_ticks, times[:2])
        for row, job, operation, machine, start, end in zip(
            rows, jobs, operations, machines, starts, ends, strict=True
        ):
            if step := unseen.pop((job, operation), None):
                if (duration := step.operation.options.get(machine)) is None:
                    yield self._fault("machine", f"{machine!r:.60} cannot run it", job, operation)
                elif not detailed_options(step.operation) and row.option is None:
                    task = Task(row, step, start, end, ticks(duration), calendars[machine])
                    self._tasks[step] = self._with_needs(task, ()) if step.operation.needs else task
                elif isinstance(option := _option_of(row, step.operation.all_options), str):
                    yield self._fault("option", option, job, operation)
                else:
                    work, setup = ticks(option.duration), ticks(option.setup)
                    task = Task(row, step, start, end, work, calendars[machine], setup, option.cost)
                    self._tasks[step] = self._with_needs(task, option.needs)
            elif (job, operation) in self._exact.steps:
                yield self._fault("repeated", "it is scheduled twice", job, operation)
            else:
                yield self._fault("unknown", "the shop has no such operation", job, operation)
        for key in unseen:
            yield self._fault("missing", "it is not scheduled", *key)

    def _with_needs(self, task: Task, of_option: Sequence[Need]) -> Task:
        task.needs = *task.step.operation.needs, *of_option
        needs = *self._exact.run_needs(task.row.machine), *task.needs
        task.calendar = self._exact.while_met(task.calendar, needs)
        return task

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

    def _run_fault(self, task: Task) -> Finding | None:
        exact, row = self._exact, task.row
        if finding := self._timing_fault(task, task.calendar):
            if self._timing_fault(task, calendar := exact.run_calendars[row.machine]):
                return finding
            # It works on while its needs cannot be met. That is found as a lack, which names them.
            task.calendar = calendar
        is_started = exact.machines[row.machine].unattended and not task.step.has_begun
        if is_started and task.duration and not exact.calendars[row.machine].is_open_at(task.start):
            cause = f"{row.machine!r} runs unattended, and can be started only in its working time"
            return "unattended", f"it starts at {row.start}, but {cause}"
        return None

    def _timing_fault(self, task: Task, calendar: Calendar) -> Finding | None:
        row, duration = task.row, task.duration
        end = task.start + duration if calendar.always else calendar.finish(task.start, duration)
        if end != task.start + duration:
            pause = f"a break of {row.machine!r}"
            if calendar is not self._exact.run_calendars[row.machine]:
                pause += " or of what it needs"
            if not calendar.works_at(task.start):
                return "break", f"it starts at {row.start}, in {pause}"
            if not self._shop.pause_over_breaks or self._exact.machines[row.machine].unbroken:
                return "break", f"from {row.start} it runs into {pause}"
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
        setups, has_setups = self._setups, self._exact.has_setups
        queue = running_order(tasks, setups.can_follow)
        last_to_end: Task | None = None
        for before, task in zip([None, *queue], queue, strict=False):
            setup = setups.time(before, task) if has_setups else 0
            if has_setups:
                cost = setups.changeover(before, task).cost
                self._changeovers.append(Changeover(task, setup, cost))
            if last_to_end and task.start < last_to_end.end:
                other = last_to_end.row
                message = (
                    f"it starts at {task.row.start}, while {other.machine!r} runs"
                    f" job {other.job!r}, operation {other.operation!r} until {other.end}"
                )
                self._badly_set_up.add(task)
                yield self._at(task, ("overlap", message))
            elif setup or setups.are_mentioned:
                if isinstance(found := setups.phase(before, task, setup), str):
                    self._badly_set_up.add(task)
                    yield self._at(task, ("setup", found))
                elif found:
                    self._phases.append(found)
            if not last_to_end or task.end > last_to_end.end:
                last_to_end = task

    def _resource_faults(self) -> Iterator[Fault]:
        has_staff = any(map(attrgetter("staff"), self._solution.schedule))
        if not (self._shop.resources or has_staff):
            return
        phases = [*self._phases, *self._runs()]
        holds = list(named_holds(phases))
        if has_staff:
            staffing = Staffing(self._exact, phases, self._mistimed, self._badly_set_up)
            yield from starmap(self._at, staffing.faults(self._tasks.values()))
            holds += staffing.holds
        elif needy := next(
            (p for p in phases if p.demand.skills and p.less_overtime().stretches), None
        ):
            row, (skill, _) = needy.task.row, needy.demand.skills[0]
            example = f"job {row.job!r}, operation {row.operation!r} needs the skill {skill!r}"
            message = f"no row has `staff`, which says who serves each need by skill; {example}"
            yield self._fault("staff", message)
        yield from starmap(self._at, overuses(self._exact, holds))

    def _runs(self) -> Iterator[Phase]:
        """Those that need anything. A batch has its machine's needs once."""
        for task in self._tasks.values():
            needs = *(() if task.is_rider else self._exact.run_needs(task.row.machine)), *task.needs
            if needs and task.duration and task not in self._mistimed:
                stretches = [(task.start, task.end)]
                if task.end - task.start != task.duration:
                    stretches = task.calendar.stretches(task.start, task.end)
                yield Phase(task, "run", stretches, self._exact.demand(needs), task.calendar)

    def _objective_faults(self) -> Iterator[Fault]:
        actual = Scores(self._exact, self._tasks, self._changeovers, self._purchases.bought)
        for name, stated in self._solution.objectives.items():
            if (value := actual.of(name)) is None:
                yield self._fault("objective", f"there is no objective {name!r:.60}")
            elif not same(stated, value):
                yield self._fault("objective", f"its {name} is {_shown(value)}, not {stated}")
        for name, stated in stated_bill(self._solution).items():
            if (value := actual.bill.get(name)) is None:
                yield self._fault("bill", f"a bill has no part {name!r:.60}")
            elif not same(stated, value):
                yield self._fault("bill", f"its bill for {name} is {_shown(value)}, not {stated}")

    def _at(self, task: Task, finding: Finding) -> Fault:
        return self._fault(*finding, task.row.job, task.row.operation)

    def _fault(self, kind: str, message: str, job: str = "", operation: str = "") -> Fault:
        return Fault(kind, message, self._solution.id, job, operation)


def _shown(value: Fraction) -> float:
    return int(value) if value.denominator == 1 else float(value)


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
