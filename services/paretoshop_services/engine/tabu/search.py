"""One tabu task: from a start schedule, minimise one score while the others stay under caps."""

from typing import NamedTuple

from paretoshop_services.engine.layout import (
    CRITICAL_WORKLOAD,
    NEVER,
    TOTAL_TARDINESS,
    TOTAL_WORKLOAD,
    Array,
    ShopArrays,
)
from paretoshop_services.engine.tabu.by_estimate import search_by_estimate
from paretoshop_services.engine.tabu.by_trial import new_timings, search_by_trial
from paretoshop_services.engine.tabu.finds import BEST, Front, new_finds
from paretoshop_services.engine.tabu.graph import new_graph
from paretoshop_services.engine.tabu.rebalance import rebalance
from paretoshop_services.engine.tabu.state import new_state


class Task(NamedTuple):
    goal: int  # the score to minimise
    caps: Array  # for every score, NEVER where there is none
    moves: int
    rebalance_steps: int
    workload_weight: float
    temperature: float  # in ticks, for the search by trial
    seed: int


def run_task(
    shop: ShopArrays, order: Array, choice: Array, task: Task, front: Front, stop: Array
) -> tuple[Array, Array, int]:
    """The orders and choices of the task's best and then its other finds, and the moves made.

    Another thread can end the search early by setting `stop[0]`.
    """
    if task.rebalance_steps:
        caps = task.caps[CRITICAL_WORKLOAD], task.caps[TOTAL_WORKLOAD]
        choice = rebalance(shop, choice, caps, task.rebalance_steps, task.seed, stop)
    graph, finds = new_graph(shop, order, choice), new_finds(len(order), front)
    state = new_state(shop, task.caps, task.workload_weight, task.seed)
    if shop.is_plain and not _minds_tardiness(task, front):
        search_by_estimate(
            shop.operations, shop.options, graph, state, finds, task.goal, task.moves, stop
        )
    else:
        timings = new_timings(len(order))
        search_by_trial(
            shop, graph, state, finds, timings, task.goal, task.moves, task.temperature, stop
        )
    rows = [BEST, *finds.rows_in_use()]
    return finds.orders[rows], finds.choices[rows], int(state.status["clock"][0])


def _minds_tardiness(task: Task, front: Front) -> bool:
    capped = min(task.caps[TOTAL_TARDINESS], front.limits[TOTAL_TARDINESS]) < NEVER
    return bool(task.goal == TOTAL_TARDINESS or capped or front.wanted[TOTAL_TARDINESS])
