"""Anneal the order in which jobs are dispatched, by swaps and insertions (Osman and Potts, 1989).

For the makespan it can also work in the shop's mirror image, which often has another optimum.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.decoding import schedule_of
from paretoshop_services.engine.jit import by_reference, inline, kernel
from paretoshop_services.engine.mirror import mirrored
from paretoshop_services.engine.objectives import score_schedule
from paretoshop_services.engine.random_numbers import uniform
from paretoshop_services.engine.schedule import Schedule, new_schedule
from paretoshop_services.engine.scores import LATE_JOBS, MAKESPAN, TOTAL_TARDINESS
from paretoshop_services.engine.search.priorities.dispatcher import (
    Dispatcher,
    begin,
    dispatch_from,
    new_dispatcher,
)
from paretoshop_services.engine.search.priorities.forecast import (
    expected_tardiness,
    new_forecast,
    renew_forecast,
)
from paretoshop_services.engine.search.priorities.job_moves import (
    JobMoves,
    make_move,
    new_job_moves,
)
from paretoshop_services.engine.search.priorities.walk import (
    Walk,
    found_by,
    goes_on,
    is_accepted,
    most_accepted,
    new_walk,
    surcharges_of,
)
from paretoshop_services.engine.search.task import Found, Front, Method, Task

# A move is given up if it is behind by more than this share of what the later jobs cost.
_MOST_REGAINED = 0.3
# The share of the moves that are tried whatever the forecast says.
_UNFORESEEN = 0.05


class _Kept(NamedTuple):
    """Where the walk stands."""

    order: Array
    values: Array  # of the objective, as each turn came and at the end
    forecast: Array


def anneal_job_order(
    shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array
) -> Found:
    """From the task's `job_order`, or else from the order in which jobs begin in `start`."""
    order = task.job_order
    if not len(order):
        _, firsts = np.unique(shop.operations["job"][start.orders[0]], return_index=True)
        order = firsts.argsort()
    if shop.has_overtime:
        # This buys what `start` does.
        schedule_of(shop, *start.row(0))
    if not task.is_mirrored:
        return _search(shop, order, task, front, stop)
    mirror = mirrored(shop, int(schedule_of(shop, *start.row(0)).scores[MAKESPAN]))
    rows, moves, last_order = _search(mirror, _reflected(order), task, front.closed(), stop)
    late = schedule_of(mirror, *rows.row(0))
    by_end = late.order[np.argsort(late.operations["end"][late.order], kind="stable")]
    best = Chromosomes.unheld(shop, _reflected(by_end)[None], rows.choices[:1, ::-1].copy())
    return Found(best._replace(staff=rows.staff[:1]), moves, _reflected(last_order))


def _reflected(order: Array) -> Array:
    """Jobs or operations as the mirror image numbers them, last first."""
    return (len(order) - 1 - order[::-1]).astype(np.uint32)


def _search(shop: ShopArrays, order: Array, task: Task, front: Front, stop: Array) -> Found:
    surcharges = surcharges_of(task)
    by_arrival = task.method == Method.FIRST_COME_FIRST_SERVED
    dispatcher = new_dispatcher(shop, order, task.objective, surcharges, by_arrival=by_arrival)
    kept = _Kept(dispatcher.order.copy(), np.zeros(len(order) + 1), new_forecast(shop, task.seed))
    walk = new_walk(shop, task, front, stop)
    _anneal(shop, new_schedule(shop), dispatcher, new_job_moves(len(order)), kept, walk)
    return Found(found_by(shop, walk), int(walk.status["moves"][0]), kept.order)


@kernel
def _anneal(
    shop: ShopArrays,
    schedule: Schedule,
    dispatcher: Dispatcher,
    moves: JobMoves,
    kept: _Kept,
    walk: Walk,
) -> None:
    shop, schedule, walk = by_reference(shop), by_reference(schedule), by_reference(walk)
    dispatcher, moves, kept = by_reference(dispatcher), by_reference(moves), by_reference(kept)
    order, jobs = dispatcher.order, len(dispatcher.order)
    begin(shop, schedule, dispatcher)
    # The schedule is that of the kept order before the turn `unchanged`.
    low, high, unchanged = 0, 0, 0
    while True:
        stays = dispatch_from(shop, schedule, dispatcher, min(low, unchanged))
        if stays:
            score_schedule(shop, schedule)
            stays = is_accepted(shop, schedule, walk, 0.0)
        if stays:
            for turn in range(jobs):
                kept.order[turn], kept.values[turn] = order[turn], dispatcher.turns[turn].value
            kept.values[jobs] = schedule.status[0].scores[dispatcher.status[0].objective]
            renew_forecast(shop, schedule, order, kept.forecast)
        unchanged = jobs if stays else min(low, dispatcher.status[0].entered - 1)
        if jobs == 1 or not goes_on(walk):
            return
        while True:
            for turn in range(low, high + 1):
                order[turn] = kept.order[turn]
            low, high = make_move(shop, order, moves, walk.rng, kept.values)
            if _is_worth_trying(dispatcher, kept, walk):
                break
        _set_limits(dispatcher, kept, walk, high)


@inline
def _is_worth_trying(dispatcher: Dispatcher, kept: _Kept, walk: Walk) -> bool:
    if dispatcher.status[0].objective != TOTAL_TARDINESS or uniform(walk.rng) < _UNFORESEEN:
        return True
    return expected_tardiness(dispatcher.order, kept.forecast) <= most_accepted(walk)


@inline
def _set_limits(dispatcher: Dispatcher, kept: _Kept, walk: Walk, high: int) -> None:
    """Past the turn `high`, the same jobs have entered as in the kept order, and so a sum over the
    jobs shows early whether a move is behind.
    """
    most, whole = most_accepted(walk), kept.values[-1]
    is_sum = dispatcher.status[0].objective in (TOTAL_TARDINESS, LATE_JOBS)
    for turn in range(len(kept.order)):
        to_come = (whole - kept.values[turn]) * (is_sum and turn > high)
        dispatcher.turns[turn].limit = most - (1 - _MOST_REGAINED) * to_come
