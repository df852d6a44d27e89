"""CP-SAT for the whole front: the least makespan under one pair of workload caps after another."""

import os
import time
from collections.abc import Iterator

from ortools.sat.python import cp_model

from benchmarks.peers.solutions import solution_of, with_solution
from benchmarks.points import point_of
from paretoshop import Shop, Solution

_FIRST_SHARE = 0.3
_LATER_SHARE = 0.1
_BALANCING_SHARE = 0.02
_MOST_CAPS = 200
_GOLDEN_RATIO = 0.618034


class _Model:
    """Without `timed` it has only the assignment, which is all that the workloads depend on."""

    def __init__(self, shop: Shop, total_cap: int | None, *, timed: bool = True) -> None:
        self.model = model = cp_model.CpModel()
        steps = [operation for job in shop.jobs for operation in job.operations]
        self._durations = [{m: int(time) for m, time in step.options.items()} for step in steps]
        self.horizon = sum(max(options.values()) for options in self._durations)
        self.uses = [{m: model.new_bool_var("") for m in options} for options in self._durations]
        self.starts = [model.new_int_var(0, self.horizon, "") for _ in steps]
        self.makespan, self.critical = (model.new_int_var(0, self.horizon, "") for _ in range(2))
        work: dict[str, list[cp_model.LinearExpr]] = {machine.name: [] for machine in shop.machines}
        for uses, durations in zip(self.uses, self._durations, strict=True):
            model.add_exactly_one(uses.values())
            for machine, used in uses.items():
                work[machine].append(durations[machine] * used)
        for terms in work.values():
            model.add(sum(terms) <= self.critical)
        self.total = sum(term for terms in work.values() for term in terms)
        model.add(self.total <= (total_cap or self.horizon))
        if timed:
            self._add_timing(shop)

    def _add_timing(self, shop: Shop) -> None:
        model, operations = self.model, zip(self.starts, self.uses, self._durations, strict=True)
        booked: dict[str, list[cp_model.IntervalVar]] = {m.name: [] for m in shop.machines}
        for job in shop.jobs:
            ready: cp_model.LinearExprT = 0
            for _, (start, uses, durations) in zip(job.operations, operations, strict=False):
                model.add(start >= ready)
                ready = start + sum(durations[machine] * used for machine, used in uses.items())
                for m, used in uses.items():
                    span = model.new_optional_fixed_size_interval_var(start, durations[m], used, "")
                    booked[m].append(span)
            model.add(self.makespan >= ready)
        for spans in booked.values():
            model.add_no_overlap(spans)
        model.add(self.makespan >= self.critical)

    def hint(self, solution: Solution) -> None:
        for start, uses, row in zip(self.starts, self.uses, solution.schedule, strict=True):
            self.model.add_hint(start, int(row.start))
            for machine, used in uses.items():
                self.model.add_hint(used, machine == row.machine)


class _Collector(cp_model.CpSolverSolutionCallback):
    """Offers the front every schedule on the way to the best."""

    def __init__(self, shop: Shop, model: _Model, front: list[Solution]) -> None:
        super().__init__()
        self._shop, self._model, self.front = shop, model, front

    def on_solution_callback(self) -> None:
        machines = (next(m for m in uses if self.value(uses[m])) for uses in self._model.uses)
        placements = zip(machines, map(self.value, self._model.starts), strict=True)
        self.front = with_solution(self.front, solution_of(self._shop, placements))


def fronts(shop: Shop, seconds: float, seed: int) -> Iterator[list[Solution]]:
    deadline = time.perf_counter() + seconds
    least = int(sum(min(step.options.values()) for job in shop.jobs for step in job.operations))
    front: list[Solution] = []

    def solver(share: float) -> cp_model.CpSolver:
        made = cp_model.CpSolver()
        left = max(0.0, deadline - time.perf_counter())
        made.parameters.max_time_in_seconds = min(share * seconds, left)
        made.parameters.num_workers, made.parameters.random_seed = os.cpu_count() or 1, seed
        return made

    for turn in range(_MOST_CAPS):
        if time.perf_counter() >= deadline:
            return
        # After the two ends, caps spread evenly between them however soon the time runs out.
        most = max((point_of(solution)[2] for solution in front), default=least)
        total_cap = least + round((turn - 1) * _GOLDEN_RATIO % 1 * (most - least)) if turn else None
        capped = _Model(shop, total_cap)
        if turn > 1 and turn % 2 == 0:
            balance, balancer = _Model(shop, total_cap, timed=False), solver(_BALANCING_SHARE)
            balance.model.minimize(balance.critical)
            if balancer.solve(balance.model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                capped.model.add(capped.critical <= balancer.value(balance.critical))
        if within := [old for old in front if point_of(old)[2] <= (total_cap or most)]:
            capped.hint(min(within, key=point_of))
        capped.model.minimize(capped.horizon * capped.makespan + capped.total)
        collector = _Collector(shop, capped, front)
        solver(_LATER_SHARE if front else _FIRST_SHARE).solve(capped.model, collector)
        if front := collector.front:
            yield front
