"""Run a task by its method."""

from paretoshop_services.engine.data import Array, Chromosomes, ShopArrays
from paretoshop_services.engine.scores import CRITICAL_WORKLOAD, TOTAL_WORKLOAD
from paretoshop_services.engine.search.annealing.search import anneal
from paretoshop_services.engine.search.compaction import compact
from paretoshop_services.engine.search.ejection_chains import rebalance
from paretoshop_services.engine.search.ruin_and_recreate import ruin_and_recreate
from paretoshop_services.engine.search.tabu.search import is_plain_task, tabu_search
from paretoshop_services.engine.search.task import Front, Method, Task

_METHODS = {
    Method.TABU_SEARCH: tabu_search,
    Method.SIMULATED_ANNEALING: anneal,
    Method.RUIN_AND_RECREATE: ruin_and_recreate,
}


def run_task(
    shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array
) -> tuple[Chromosomes, int]:
    """The task's best and then what it adds to the front, and the moves made. `start` has one row.

    Another thread can end the search early by setting `stop[0]`.
    """
    if task.rebalance_steps:
        bounds = task.epsilons[CRITICAL_WORKLOAD], task.epsilons[TOTAL_WORKLOAD]
        choice = rebalance(shop, start.choices[0], bounds, task.rebalance_steps, task.seed, stop)
        start = start._replace(choices=choice[None])
    found, moves = start.take([0]), 0
    if task.moves:
        found, moves = _METHODS[task.method](shop, found, task, front, stop)
    # Most tasks in a plain shop add nothing to the front, and to compact one costs a twentieth.
    is_unseen = task.moves and len(found.orders) == 1 and is_plain_task(shop, task, front)
    if not (task.segment or is_unseen):
        compact(shop, found, front.wanted)
    return found, moves
