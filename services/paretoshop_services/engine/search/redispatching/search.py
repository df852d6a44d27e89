"""Large neighbourhood search (Shaw, 1998) under annealed acceptance.

A move takes some work out and dispatches it anew, while all else keeps its time and its people.
Annealing a list pushes back all that follows a move, and where people work shifts, one push can
make an operation miss its shift, and the next its week.
"""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.constraints.batch import rides
from paretoshop_services.engine.constraints.overtime import overtime_cost
from paretoshop_services.engine.constraints.skills import copy_staff
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.decoding import schedule_of
from paretoshop_services.engine.insertion import inserted_at
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step
from paretoshop_services.engine.non_delay import (
    NONE_LEFT,
    NonDelay,
    dismiss,
    dispatch_next,
    new_non_delay,
)
from paretoshop_services.engine.objectives import (
    completion_cost,
    completion_of,
    score_schedule,
    thrift_of,
)
from paretoshop_services.engine.random_numbers import below, uniform
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import EXTRA_COST, TOTAL_TARDINESS
from paretoshop_services.engine.search.priorities.walk import (
    Walk,
    found_by,
    goes_on,
    is_accepted,
    most_accepted,
    new_walk,
    surcharges_of,
)
from paretoshop_services.engine.search.redispatching.journal import (
    Journal,
    commit,
    leaves_the_rest,
    make_trades,
    new_journal,
    note_put_in,
    remove,
    roll_back,
)
from paretoshop_services.engine.search.redispatching.priorities import (
    Priorities,
    keep_shifts,
    mind_prices,
    new_priorities,
    rank_all,
    rank_the_few,
    tie_breaker,
)
from paretoshop_services.engine.search.redispatching.ruins import (
    draw_favourite,
    list_favoured,
    ruin_around,
    ruin_onward,
)
from paretoshop_services.engine.search.redispatching.trades import buy_for, sell_one
from paretoshop_services.engine.search.task import Found, Front, Task

_WIDE_SHARE = 0.55  # of the effort
# A move is given up if it is behind by more than this share of what the jobs to come had cost.
_MOST_REGAINED = 0.4
_TRIALS_IN_A_MOVE = 30
_SALES, _PURCHASES = 0.08, 0.2  # shares of the moves, where overtime is on offer


class _Search(NamedTuple):
    dispatch: NonDelay
    journal: Journal
    priorities: Priorities
    lateness: Array  # scratch, for each job


def redispatch(
    shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array
) -> Found:
    walk, schedule = new_walk(shop, task, front, stop), schedule_of(shop, *start.row(0))
    dispatch, journal = new_non_delay(shop, surcharges_of(task)), new_journal(shop)
    search = _Search(dispatch, journal, new_priorities(shop, task, front), np.zeros(len(shop.jobs)))
    _anneal(shop, schedule, search, walk)
    return Found(found_by(shop, walk), int(walk.status["moves"][0]))


@kernel
def _anneal(shop: ShopArrays, schedule: Schedule, search: _Search, walk: Walk) -> None:
    shop, schedule = by_reference(shop), by_reference(schedule)
    search, walk = by_reference(search), by_reference(walk)
    status, dispatch = walk.status[0], search.dispatch
    # The first move is none.
    is_made, is_wide, wide_moves = True, False, 0
    while True:
        if is_made and _stays(shop, schedule, search, walk):
            commit(shop, schedule, search.journal)
            keep_shifts(search.priorities, is_wide)
        else:
            roll_back(shop, schedule, search.journal)
        dismiss(shop, dispatch)
        # A move counts for as many as its work would pay for.
        more, dispatch.status[0].trials = divmod(dispatch.status[0].trials, _TRIALS_IN_A_MOVE)
        status.moves = min(status.moves + more, status.most_moves)
        wide_moves += (1 + more) * is_wide
        if not goes_on(walk):
            return
        is_wide = wide_moves < _WIDE_SHARE * status.moves
        _ruin(shop, schedule, search, walk.rng, is_wide)
        is_made = _remove_all(shop, schedule, search)
        if is_made:
            make_trades(shop, schedule, search.journal)
            is_made = _recreate(shop, schedule, search, walk)


@inline
def _stays(shop: ShopArrays, schedule: Schedule, search: _Search, walk: Walk) -> bool:
    score_schedule(shop, schedule)
    rest = tie_breaker(shop, schedule, search.priorities)
    if search.priorities.status[0].is_thrifty:
        rest += thrift_of(schedule.status[0].scores, walk.status[0].units)
    return is_accepted(shop, schedule, walk, rest)


@step
def _ruin(shop: ShopArrays, schedule: Schedule, search: _Search, rng: Array, is_wide: bool) -> None:
    dispatch, priorities = search.dispatch, search.priorities
    favourite = draw_favourite(shop, schedule, priorities, rng)
    count = list_favoured(shop, schedule, priorities.favoured, rng, favourite)
    favoured, is_sale = priorities.favoured[:count], False
    if shop.has_overtime:
        is_sale = uniform(rng) < _SALES and sell_one(shop, schedule, dispatch, search.journal, rng)
        if uniform(rng) < _PURCHASES:
            buy_for(shop, schedule, dispatch, search.journal, rng, favourite)
    if is_wide:
        ruin_onward(shop, schedule, dispatch, priorities, rng, favoured)
        rank_all(shop, schedule, dispatch, priorities, rng, favoured)
    else:
        if not is_sale or below(rng, 2):
            ruin_around(shop, schedule, dispatch, rng, favoured)
        rank_the_few(shop, schedule, dispatch, priorities, rng, favoured)
    if shop.has_option_costs or shop.has_early_costs:
        mind_prices(shop, schedule, dispatch, priorities, rng)


@step
def _remove_all(shop: ShopArrays, schedule: Schedule, search: _Search) -> bool:
    """Riders go first, so that their leaders need no heirs."""
    dispatch, staffing = search.dispatch, schedule.staffing
    is_rider = schedule.flags
    for only_riders in range(signed(shop.has_batches), -1, -1):
        for job in dispatch.jobs[: dispatch.status[0].waiting]:
            for operation in range(signed(shop.jobs[job].stop) - 1, dispatch.next[job] - 1, -1):
                if only_riders:
                    is_rider[operation] = rides(shop, schedule.nodes, operation)
                if is_rider[operation] == only_riders:
                    if not remove(shop, schedule, search.journal, operation):
                        return False
                    copy_staff(shop, operation, shop.planned_staff, staffing.staff)
    return True


@step
def _recreate(shop: ShopArrays, schedule: Schedule, search: _Search, walk: Walk) -> bool:
    """False if the rest of the schedule would not hold, or if it gave up as too late."""
    dispatch, lateness, expected = search.dispatch, search.lateness, 0.0
    is_priced = walk.archive.status[0].objective == EXTRA_COST
    is_tardiness = walk.archive.status[0].objective == TOTAL_TARDINESS
    most = most_accepted(walk) if is_tardiness or is_priced else np.inf
    if is_priced:
        expected += overtime_cost(shop)
    for number, job in enumerate(shop.jobs):
        lateness[number] = _lateness_of(schedule, job, is_priced)
        if dispatch.next[number] < job.stop:
            lateness[number] *= 1 - _MOST_REGAINED
        expected += lateness[number]
    while expected <= most:
        operation = dispatch_next(shop, schedule, dispatch)
        if operation == NONE_LEFT:
            return leaves_the_rest(shop, schedule, search.journal)
        first, stop = inserted_at(shop, operation)
        for member in range(first, stop):
            note_put_in(search.journal, member)
        number = shop.operations[operation].job
        if is_priced and shop.has_option_costs:
            expected += shop.option_costs[schedule.nodes[operation].mode]
        if operation + 1 == shop.jobs[number].stop:
            expected += _lateness_of(schedule, shop.jobs[number], is_priced) - lateness[number]
    return False


@inline
def _lateness_of(schedule: Schedule, job: Any, is_priced: bool) -> float:
    """By its weight, or else at its prices and with its storage."""
    completion = completion_of(schedule.nodes, job)
    if is_priced:
        return float(completion_cost(job, completion))
    return float(job.weight * max(0, completion - job.due))
