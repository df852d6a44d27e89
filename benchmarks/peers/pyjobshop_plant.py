"""A plant with every feature but pausing, modelled with PyJobShop. Times are whole numbers.

Its setups only keep two operations apart, so they may run during a break, and a machine's first
operation has none. All its other rules are ours, which `check` confirms of each plan.
"""

import math
import threading
import time
from collections import defaultdict
from dataclasses import replace
from itertools import permutations
from typing import Any

from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpSolver
from pyjobshop import Model
from pyjobshop.solvers.ortools.CPModel import CPModel

from benchmarks.peers.solutions import result_of
from benchmarks.validity import require_valid
from paretoshop import Job, Operation, ScheduledOperation, Shop, Solution
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.precedence import predecessors

_CORES = 2
# Its calendars cannot repeat, so they are written out to so many times the last due date.
_HORIZON = 3


def least_tardiness(shop: Shop, seconds: float, seed: int, workers: int) -> float | None:
    """None if it finds no plan. The limit is on processor time, so a busy host costs it nothing."""
    built = CPModel(_Plant(shop).model.data())
    solver, done = CpSolver(), threading.Event()
    solver.parameters.num_workers, solver.parameters.random_seed = workers, seed
    deadline = time.process_time() + _CORES * seconds

    def watch() -> None:
        while not done.wait(0.05):
            if time.process_time() >= deadline:
                solver.stop_search()

    threading.Thread(target=watch, daemon=True).start()
    status = solver.solve(built.model)
    done.set()
    if status not in (OPTIMAL, FEASIBLE):
        return None
    solution = _solution(shop, built, solver)
    require_valid(_without_setups(shop), result_of([solution]))
    return solution.objectives["total_tardiness"]


class _Plant:
    """Tasks are added job by job, and modes option by option, as `_solution` expects."""

    def __init__(self, shop: Shop) -> None:
        self._shop, self._calendar = shop, ShopCalendar(shop)
        self._horizon = _HORIZON * int(max(job.due or 0 for job in shop.jobs))
        self.model = model = Model()
        self._machines = {machine.name: self._machine(machine) for machine in shop.machines}
        self._levels = {resource.name: self._level(resource.name) for resource in shop.resources}
        self._resources = {
            name: model.add_renewable(max(level for _, _, level in steps))
            for name, steps in self._levels.items()
        }
        self._candidates: dict[str, list[tuple[Any, str, int]]] = defaultdict(list)
        tasks = [task for job in shop.jobs for task in self._job(job)]
        waits = [int(step.wait) for job in shop.jobs for step in job.operations]
        for task, earlier in zip(tasks, predecessors(shop), strict=True):
            for index in earlier:
                model.add_end_before_start(tasks[index], task, waits[index])
        self._add_setups()
        self._add_absences()
        model.set_objective(weight_total_tardiness=1)

    def _machine(self, machine: Any) -> Any:
        breaks = list(self._calendar.working_time[machine.name].breaks_between(0, self._horizon))
        if machine.unlimited:
            return self.model.add_renewable(1, breaks)
        return self.model.add_machine(breaks)

    def _level(self, resource: str) -> list[tuple[int, int, int]]:
        return list(self._calendar.capacity[resource].between(0, self._horizon))

    def _job(self, job: Job) -> list[Any]:
        weight, due = (0, 0) if job.due is None else (job.weight, job.due - job.operations[-1].wait)
        order = self.model.add_job(weight, job.release, due_date=due)
        return [self._task(order, step, job.family_of(step)) for step in job.operations]

    def _task(self, order: Any, operation: Operation, family: str) -> Any:
        pin = operation.pinned_start
        window = {} if pin is None else {"earliest_start": pin, "latest_start": pin}
        task = self.model.add_task(order, latest_end=self._horizon, **window)
        for _, machine, duration, setup, needs in self._calendar.usable_modes(operation):
            used = [self._machines[machine], *(self._resources[name] for name in needs)]
            self.model.add_mode(task, used, duration, [0, *needs.values()])
            self._candidates[machine].append((task, family, setup))
        return task

    def _add_setups(self) -> None:
        changeovers = {(s.machine, s.before, s.after): s.duration for s in self._shop.setups}
        for name in (machine.name for machine in self._shop.machines if not machine.unlimited):
            for (first, before, _), (second, after, own) in permutations(self._candidates[name], 2):
                if setup := own + changeovers.get((name, before, after), 0):
                    self.model.add_setup_time(self._machines[name], first, second, setup)

    def _add_absences(self) -> None:
        """Its capacities are constant, so fixed tasks take up what is missing at each time."""
        for name, steps in self._levels.items():
            resource = self._resources[name]
            for start, end, level in steps:
                if level < resource.capacity:
                    absence = self.model.add_task(earliest_start=start, latest_start=start)
                    self.model.add_mode(absence, resource, end - start, resource.capacity - level)


def _solution(shop: Shop, built: CPModel, solver: CpSolver) -> Solution:
    calendar, tardiness, rows = ShopCalendar(shop), 0.0, []
    modes, tasks = iter(built.variables.mode_vars), iter(built.variables.task_vars)
    for job in shop.jobs:
        for step in job.operations:
            (machine,) = [
                m.machine for m in calendar.usable_modes(step) if solver.value(next(modes))
            ]
            task = next(tasks)
            start, end = solver.value(task.start), solver.value(task.end)
            rows.append(ScheduledOperation(job.name, step.name, machine, start, end))
        completion = rows[-1].end + job.operations[-1].wait
        tardiness += job.weight * max(0, completion - (math.inf if job.due is None else job.due))
    return Solution(1, {"total_tardiness": tardiness}, rows)


def _without_setups(shop: Shop) -> Shop:
    jobs = [
        replace(job, operations=[replace(step, setup=0) for step in job.operations])
        for job in shop.jobs
    ]
    return replace(shop, jobs=jobs, setups=())
