"""Runs that between them use every feature of a shop, every objective and every algorithm."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from benchmarks.problems.generated import EVERYTHING, TIMING, generated_plant
from paretoshop import Client, Result, ScheduledOperation, Shop, check
from paretoshop.replanning import prepare

_OPERATIONS = 30
# Enough for the search to work on windows of a schedule, and join them.
_WINDOWED_OPERATIONS = 700
_BRIEF = {"generations": 8, "width": 2}


@dataclass(frozen=True)
class Case:
    """A run, and its result when nothing disturbs it."""

    shop: Shop
    settings: dict[str, Any]
    warm_start: Sequence[ScheduledOperation]
    calm: Result

    def matches(self, result: Result) -> bool:
        return _essence(result) == _essence(self.calm)


def calm_cases(client: Client) -> list[Case]:
    def case(shop: Shop, warm_start: Sequence[ScheduledOperation] = (), **settings: Any) -> Case:
        settings = _BRIEF | settings
        calm = client.solve(shop, warm_start=warm_start, **settings)
        if faults := check(shop, calm):
            raise RuntimeError(f"an undisturbed run gave a faulty schedule: {faults[0]}")
        return Case(shop, settings, warm_start, calm)

    plant = generated_plant(_OPERATIONS, 1, EVERYTHING, load=1.5)
    unpausing = generated_plant(_OPERATIONS, 2, TIMING - {"pausing"}, load=1.5)
    plain = generated_plant(_OPERATIONS, 3, ())
    first = case(plant, objectives=["total_tardiness", "total_setup", "makespan"], planning=True)
    longest = max(each.objectives["makespan"] for each in first.calm.solutions)
    replan = prepare(plant, first.calm, now=longest // 4, freeze=60)
    return [
        first,
        case(
            replan.shop, replan.before.schedule, objectives=["moved_operations", "total_tardiness"]
        ),
        case(plant, objectives=["late_jobs", "max_tardiness", "total_flow_time"], seed=2),
        case(unpausing, objectives=["makespan", "total_tardiness"], focus="makespan"),
        case(plant, max={"makespan": 2 * longest}, width=5, generations=4),
        case(generated_plant(_WINDOWED_OPERATIONS, 4, EVERYTHING), generations=2),
        case(plain, stall=2, generations=20),
        case(plain, algorithm="paper", generations=2),
        case(unpausing, algorithm="paper-no-ls", generations=3),
        case(plant, algorithm="nsga2"),
    ]


def _essence(result: Result) -> object:
    """All but the times: the ids and schedules of the front, and the way there."""
    history = [(each.generation, each.evaluations, each.best) for each in result.history]
    return result.stop_reason, result.generations, result.evaluations, result.solutions, history
