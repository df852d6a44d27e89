"""Run a task by its method."""

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.scores import CRITICAL_WORKLOAD, TOTAL_WORKLOAD
from paretoshop_services.engine.search.annealing.search import anneal
from paretoshop_services.engine.search.compaction import compact
from paretoshop_services.engine.search.ejection_chains import rebalance
from paretoshop_services.engine.search.priorities.forward_backward import anneal_forward_backward
from paretoshop_services.engine.search.priorities.job_order import anneal_job_order
from paretoshop_services.engine.search.redispatching.search import redispatch
from paretoshop_services.engine.search.ruin_and_recreate import ruin_and_recreate
from paretoshop_services.engine.search.tabu.search import is_plain_task, tabu_search
from paretoshop_services.engine.search.task import Found, Front, Method, Task

_METHODS = {
    Method.TABU_SEARCH: tabu_search,
    Method.SIMULATED_ANNEALING: anneal,
    Method.JUST_IN_TIME: anneal,
    Method.RUIN_AND_RECREATE: ruin_and_recreate,
    Method.FORWARD_BACKWARD: anneal_forward_backward,
    Method.FIRST_COME_FIRST_SERVED: anneal_job_order,
    Method.JOB_BY_JOB: anneal_job_order,
    Method.REDISPATCHING: redispatch,
}


def run_task(shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array) -> Found:
    """`start` has one row. Another thread can end the search early by setting `stop[0]`."""
    if task.rebalance_steps:
        bounds = task.epsilons[CRITICAL_WORKLOAD], task.epsilons[TOTAL_WORKLOAD]
        choice = rebalance(shop, start.choices[0], bounds, task.rebalance_steps, task.seed, stop)
        start = start._replace(choices=choice[None])
    found = Found(start.take([0]), 0)
    if task.moves:
        found = _METHODS[task.method](shop, found.rows, task, front, stop)
    # Most tasks in a plain shop add nothing to the front, and to compact one costs a twentieth.
    is_unseen = task.moves and len(found.rows.orders) == 1 and is_plain_task(shop, task, front)
    if not (task.segment or is_unseen):
        compact(shop, found.rows, front.wanted)
    return found
