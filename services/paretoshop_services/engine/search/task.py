"""One task: from a start schedule, minimise one score while the others stay under caps."""

import numpy as np

from paretoshop_services.engine.data import (
    BROKEN_PROMISES,
    CRITICAL_WORKLOAD,
    MAKESPAN,
    NON_REGULAR,
    OF_PLAIN_SHOPS,
    SCORES,
    TOTAL_WORKLOAD,
    Array,
    Chromosomes,
    Method,
    ShopArrays,
    Task,
)
from paretoshop_services.engine.search.annealing import state as annealing
from paretoshop_services.engine.search.annealing.search import anneal
from paretoshop_services.engine.search.annealing.window import narrowed
from paretoshop_services.engine.search.compaction import compact
from paretoshop_services.engine.search.ejection_chains import rebalance
from paretoshop_services.engine.search.local_archive import BEST, Front, new_local_archive
from paretoshop_services.engine.search.ruin_and_recreate import ruin_and_recreate
from paretoshop_services.engine.search.tabu import state as tabu
from paretoshop_services.engine.search.tabu.allowances import draw_allowances
from paretoshop_services.engine.search.tabu.graph import new_graph
from paretoshop_services.engine.search.tabu.one_clock import on_one_clock
from paretoshop_services.engine.search.tabu.plant import new_plant
from paretoshop_services.engine.search.tabu.search import tabu_search


def run_task(
    shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array
) -> tuple[Chromosomes, int]:
    """The task's best and then its other finds, and the moves made. `start` has one row.

    Another thread can end the search early by setting `stop[0]`.
    """
    if task.rebalance_steps:
        caps = task.caps[CRITICAL_WORKLOAD], task.caps[TOTAL_WORKLOAD]
        choice = rebalance(shop, start.choices[0], caps, task.rebalance_steps, task.seed, stop)
        start = start._replace(choices=choice[None])
    if not task.moves:
        found, moves = start.take([0]), 0
    elif task.method == Method.TABU_SEARCH:
        found, moves = _by_estimate(shop, start, task, front, stop)
    elif task.method == Method.RUIN_AND_RECREATE:
        found, moves = ruin_and_recreate(shop, start, task, front, stop)
    else:
        found, moves = _by_trial(shop, start, task, front, stop)
    # Most tasks in a plain shop add nothing to the front, and to compact one costs a twentieth.
    is_unseen = task.moves and len(found.orders) == 1 and _is_plain(shop, task, front)
    if not (task.window or is_unseen):
        compact(shop, found, front.wanted)
    return found, moves


def _is_plain(shop: ShopArrays, task: Task, front: Front) -> bool:
    return shop.is_plain and {task.goal, *np.flatnonzero(front.wanted)} <= set(OF_PLAIN_SHOPS)


def _by_estimate(
    shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array
) -> tuple[Chromosomes, int]:
    if task.goal == MAKESPAN and not front.wanted[OF_PLAIN_SHOPS].any() and shop.is_plain:
        # It only serves other objectives, which are worked out for its best alone.
        unbeatable = np.zeros((1, SCORES), np.int64)
        front = Front(unbeatable, np.bincount([MAKESPAN], minlength=SCORES), front.limits)
    is_plain = _is_plain(shop, task, front)
    if is_plain and shop.has_breaks:
        shop, task, front = on_one_clock(shop, task, front)
    graph = new_graph(shop, start.orders[0], start.choices[0])
    plant = None if is_plain else new_plant(shop, graph.nodes, draw_allowances(shop, start, task))
    state = tabu.new_state(shop, task.caps, task.workload_weight, task.seed)
    finds = new_local_archive(len(shop.operations), front)
    tabu_search(
        shop.operations, shop.options, graph, plant, state, finds, task.goal, task.moves, stop
    )
    rows, moves = finds.rows_in_use(), int(state.status["clock"][0])
    return Chromosomes.unheld(finds.orders[rows], finds.choices[rows]), moves


def _by_trial(
    shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array
) -> tuple[Chromosomes, int]:
    state = annealing.new_state(shop, start, task, front.wanted)
    finds, window = new_local_archive(len(shop.operations), front), task.window or slice(None)
    finds.limits[BROKEN_PROMISES] = state.status["scores"][0, BROKEN_PROMISES]
    if task.window:
        # A search of no moves works out the guides, and saves the schedule outside the window.
        anneal(shop, state, finds, 0, 0.0, stop)
        whole, finds = finds, new_local_archive(len(shop.operations), front)
        for own, given in zip(finds[:3], whole[:3], strict=True):
            own[BEST] = given[BEST]
        state = narrowed(shop, state, window.start, window.stop)
    anneal(shop, state, finds, task.moves, task.temperature, stop)
    rows = finds.rows_in_use()
    orders, starts = finds.orders[rows], finds.starts[rows]
    # In order of start, each operation is sure to find its resources free again.
    for order, times in zip(orders[:, window], starts, strict=True):
        order[:] = order[np.argsort(times[order], kind="stable")]
    holds = starts * front.wanted[NON_REGULAR].any()
    return Chromosomes(orders, finds.choices[rows], holds), int(state.status["clock"][0])
