"""The objectives of a whole schedule, each from its definition."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from paretoshop.checking.calendars import Ticks
from paretoshop.checking.exact import ExactShop, Step, fraction_of
from paretoshop.checking.queues import Task
from paretoshop.shop.model import Job
from paretoshop.shop.overtime import Purchase

_IN_A_DAY = {"seconds": 86_400, "minutes": 1440, "hours": 24, "days": 1}


class Changeover(NamedTuple):
    """The whole setup before a task, and its listed cost."""

    task: Task
    time: Ticks
    cost: float


class Scores:
    def __init__(
        self,
        exact: ExactShop,
        tasks: Mapping[Step, Task],
        setups: Sequence[Changeover],
        bought: Sequence[Purchase],
    ) -> None:
        self._exact, self._tasks, self._setups, self._jobs = exact, tasks, setups, exact.shop.jobs
        self._bought = bought

    def of(self, objective: str) -> Fraction | None:
        """A time is in the shop's unit. None if there is no such objective."""
        times: dict[str, Callable[[], Ticks]] = {
            "makespan": lambda: max(map(self._completion, self._jobs)),
            "critical_workload": lambda: max(self._workloads, default=0),
            "total_workload": lambda: sum(self._workloads),
            "total_tardiness": lambda: sum(fraction_of(j.weight) * by for j, by in self._late),
            "total_setup": lambda: sum(setup.time for setup in self._setups),
            "max_tardiness": lambda: max((by for _, by in self._late), default=0),
            "total_flow_time": lambda: sum(map(self._flow_time, self._jobs)),
        }
        others: dict[str, Callable[[], Fraction | int]] = {
            "late_jobs": lambda: len(self._late),
            "moved_operations": lambda: sum(map(self._has_moved, self._tasks.values())),
            "reshuffled_operations": self._reshuffled,
            "newly_late_jobs": lambda: sum(not self._was_late(job) for job, _ in self._late),
            "total_cost": lambda: sum(self.bill.values()),
            "extra_cost": lambda: sum(self.bill.values()) - self.bill["machine_time"],
        }
        if objective in times:
            return Fraction(times[objective](), self._exact.scale)
        return Fraction(others[objective]()) if objective in others else None

    @cached_property
    def _workloads(self) -> list[Ticks]:
        work: dict[str, Ticks] = defaultdict(int)
        for task in self._tasks.values():
            work[task.row.machine] += 0 if task.is_rider else task.duration
        return [time for name, time in work.items() if not self._exact.machines[name].unlimited]

    @cached_property
    def _late(self) -> list[tuple[Job, Ticks]]:
        """The late jobs, and by how much."""
        ticks = self._exact.ticks
        dated = ((j, self._completion(j) - ticks(j.due)) for j in self._jobs if j.due is not None)
        return [(job, by) for job, by in dated if by > 0]

    @cached_property
    def bill(self) -> dict[str, Fraction]:
        """Each part is a sum of prices, each for so many ticks. What is paid once lasts a unit."""
        machines, once = self._exact.machines, self._exact.scale
        tasks = self._tasks.values()
        machine_time = [(machines[t.row.machine].rate, t.duration) for t in tasks if not t.is_rider]
        for task, time, cost in self._setups:
            machine_time += (machines[task.row.machine].setup_rate, time), (cost, once)
        lateness: list[tuple[float, Ticks]] = []
        for job, by in self._late:
            lateness += (job.late_rate, by), (job.late_penalty, once)
        parts: dict[str, Sequence[tuple[float, Ticks]]] = {
            "lateness": lateness,
            "overtime": [(purchase.cost, once) for purchase in self._bought],
            "outside_work": [(task.cost, once) for task in tasks],
            "storage": [(j.early_rate, self._earliness(j)) for j in self._jobs if j.early_rate],
            "machine_time": machine_time,
        }
        return {
            name: Fraction(sum(_price(price) * ticks for price, ticks in priced if price), once)
            for name, priced in parts.items()
        }

    def _earliness(self, job: Job) -> Ticks:
        date = job.due if job.deliver_from is None else job.deliver_from
        return 0 if date is None else max(0, self._exact.ticks(date) - self._completion(job))

    def _task(self, job: Job, position: int) -> Task:
        return self._tasks[self._exact.steps[job.name, job.operations[position].name]]

    def _completion(self, job: Job) -> Ticks:
        last = self._task(job, -1)
        return last.end + last.step.wait

    def _flow_time(self, job: Job) -> Ticks:
        return self._completion(job) - self._task(job, 0).start

    def _has_moved(self, task: Task) -> bool:
        machine, start = task.step.operation.planned_machine, task.step.operation.planned_start
        if start is None:
            return False
        return machine not in ("", task.row.machine) or self._exact.ticks(start) != task.start

    def _was_late(self, job: Job) -> bool:
        return job.planned_finish is not None and job.planned_finish > (job.due or 0)

    def _reshuffled(self) -> int:
        """All that were to start within a day, less the most that keep their machine and order."""
        imminent = sorted(filter(self._is_imminent, self._tasks.values()), key=self._planned_turn)
        runs: dict[object, list[Ticks]] = defaultdict(list)
        for task in imminent:
            if (machine := task.row.machine) == task.step.operation.planned_machine:
                run = runs[task.step if self._exact.machines[machine].unlimited else machine]
                place = bisect_right(run, task.start)
                run[place : place + 1] = [task.start]
        return len(imminent) - sum(map(len, runs.values()))

    def _is_imminent(self, task: Task) -> bool:
        exact, operation = self._exact, task.step.operation
        if operation.planned_start is None or not operation.planned_machine:
            return False
        if operation.pinned_start is not None and exact.ticks(operation.pinned_start) < exact.now:
            return False
        ahead = exact.ticks(operation.planned_start) - exact.now
        return not exact.shop.unit or ahead < _IN_A_DAY[exact.shop.unit] * exact.scale

    def _planned_turn(self, task: Task) -> tuple[float, bool, int]:
        operation = task.step.operation
        return operation.planned_start or 0, all(operation.options.values()), task.step.number


def _price(price: float) -> Fraction:
    """It may be in cents for an hour, divided into minutes."""
    return min(
        fraction_of(price), fraction_of(price * 100) / 100, key=lambda each: each.denominator
    )
