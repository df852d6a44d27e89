"""The best value of each objective that a run finds."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Unpack

from benchmarks.methods.method import Method, Rig, watched
from benchmarks.problems.problem import Problem
from benchmarks.trials import Figures, Trial
from benchmarks.validity import require_valid
from paretoshop import Client, Result, Shop, Update
from paretoshop.runs.arguments import SettingsKeywords

EARLY_SECONDS = 3


def ends_of(client: Client, run_id: str, shop: Shop, objectives: Sequence[str]) -> Result:
    """A run's best solution in each objective, checked. The run is then deleted."""
    result = client.result(run_id, schedules=False)
    ends = {result.pick(name).id for name in objectives if result.solutions}
    result = replace(result, solutions=[client.get_solution(run_id, end) for end in ends])
    client.delete(run_id)
    require_valid(shop, result)
    return result


def solve(
    client: Client,
    problem: Problem,
    at_first_plan: Callable[[], object] = lambda: None,
    **settings: Unpack[SettingsKeywords],
) -> tuple[Figures, Result]:
    """The run is stopped once it reaches the problem's bound, of which the solver knows nothing."""
    figures: Figures = {"best": problem.best}
    objective, started = problem.objective, time.perf_counter()

    def is_settled(update: Update) -> bool:
        if "first_plan" not in figures:
            figures["first_plan"] = time.perf_counter() - started
            at_first_plan()
        leader = min(update.front, key=lambda solution: solution.objectives[objective])
        if update.run.progress.seconds <= EARLY_SECONDS:
            figures["early"] = leader.objectives[objective]
        return problem.bound is not None and problem.value(leader) <= problem.bound

    settings.setdefault("objectives", [objective])
    run_id = watched(client, problem.shop, is_settled, **settings)
    result = ends_of(client, run_id, problem.shop, [objective])
    figures["value"] = problem.value(result.solutions[0])
    figures["bound"] = result.lower_bounds[objective]
    return figures | {"seconds": result.seconds, "generations": result.generations}, result


def best_value(name: str, problem_of: Callable[[str], Problem], *, release: bool = False) -> Method:
    def measure(trial: Trial, rig: Rig) -> Figures:
        problem, cluster = problem_of(trial.shop), rig.release if release else rig.cluster
        return solve(cluster.client, problem, seed=trial.seed, time_limit=trial.limit)[0]

    return Method(name, measure)
