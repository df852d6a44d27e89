"""The annealing itself. It serves every objective that is a sum over many paths."""

import math

import numpy as np

from paretoshop_services.engine.data import (
    MOVED_OPERATIONS,
    NEVER,
    RESHUFFLED_OPERATIONS,
    Array,
    ShopArrays,
)
from paretoshop_services.engine.jit import by_reference, inline, kernel, unsigned
from paretoshop_services.engine.objectives import count_reshuffled, score_jobs
from paretoshop_services.engine.random_numbers import uniform
from paretoshop_services.engine.search.annealing.costs import (
    border_cost,
    excess_of,
    exit_cost,
    tie_breaker,
    untimed_gain,
)
from paretoshop_services.engine.search.annealing.guides import renew_guides
from paretoshop_services.engine.search.annealing.moves import make_move
from paretoshop_services.engine.search.annealing.relinking import (
    keep,
    relink,
    sort_by_start,
    take_back,
)
from paretoshop_services.engine.search.annealing.retiming import retime
from paretoshop_services.engine.search.annealing.state import State
from paretoshop_services.engine.search.epsilon_constraints import adapted
from paretoshop_services.engine.search.local_archive import (
    BEST,
    NOT_KEPT,
    LocalArchive,
    is_best,
    row_for_find,
)

_TRIALS_PER_PENALTY_STEP = 8
_COOLING = 0.95


@kernel
def anneal(
    shop: ShopArrays, state: State, finds: LocalArchive, moves: int, temperature: float, stop: Array
) -> None:
    """A move stays if it costs less than an allowance, which is drawn first, and ever smaller."""
    shop, state, finds = by_reference(shop), by_reference(state), by_reference(finds)
    status = state.status[0]
    score_jobs(state.jobs[status.jobs_inside :], state.nodes, status.outside, status.outside)
    can_estimate = status.can_give_up and not (shop.has_needs or status.wanted[MOVED_OPERATIONS])
    # The first trial changes nothing, and is kept whatever it costs.
    status.low, status.high, status.reach = status.first, status.stop - 1, status.stop
    status.noted, status.changes = 0, NEVER
    allowance, is_made = np.inf, True
    while True:
        if is_made and _is_worth_it(shop, state, finds, allowance):
            _keep(shop, state)
        elif status.low <= status.high:
            take_back(shop, state, is_made)
        if status.clock >= moves or stop[0]:
            break
        status.clock += 1
        if status.clock % _TRIALS_PER_PENALTY_STEP == 0:
            status.penalty = adapted(status.penalty, status.kept_excess > 0)
        status.low, status.high, status.reach, status.noted = status.stop, -1, 0, 0
        heat = temperature * (1 - _COOLING * status.clock / moves)
        allowance = -heat * math.log(1 - uniform(status.rng))
        status.allowance = allowance if can_estimate else np.inf
        is_made = make_move(shop, state)
    if _is_in_a_window(state):
        _save(state, finds, BEST)


@inline
def _is_worth_it(shop: ShopArrays, state: State, finds: LocalArchive, allowance: float) -> bool:
    """Time and score the move on trial. If it is to stay, its cost is the next to compare with."""
    status, in_window = state.status[0], _is_in_a_window(state)
    relink(shop, state)
    if not retime(shop, state, allowance + untimed_gain(status) if status.can_give_up else np.inf):
        return False
    score_jobs(state.jobs[: status.jobs_inside], state.nodes, status.outside, status.scores)
    if status.wanted[RESHUFFLED_OPERATIONS]:
        reshuffled = count_reshuffled(shop.imminent, state.nodes, state.spare)
        status.scores[RESHUFFLED_OPERATIONS] = reshuffled
    leaving = exit_cost(shop, state) if in_window and status.reached_exits else status.kept_exit
    promise, excess = tie_breaker(shop, state) + leaving + border_cost(state), excess_of(state)
    cost = status.units[status.goal] * status.scores[status.goal] + promise
    # The scores of a window are in part estimates, so only where it ends up counts.
    if not in_window:
        is_record = is_best(finds, status.scores, status.caps, status.goal, promise)
        for row in (row_for_find(finds, status.scores), BEST if is_record else NOT_KEPT):
            if row != NOT_KEPT:
                _save(state, finds, row)
    if cost - status.kept_cost + status.penalty * (excess - status.kept_excess) > allowance:
        return False
    status.kept_cost, status.kept_excess, status.kept_exit = cost, excess, leaving
    return True


@inline
def _keep(shop: ShopArrays, state: State) -> None:
    status = state.status[0]
    keep(state)
    status.changes += status.noted
    is_stale = status.changes > status.mix.staleness * (status.stop - status.first)
    # Resources rely on the list being in order of start. The guides only profit by it.
    if is_stale or shop.has_needs:
        sort_by_start(state, status.low if shop.has_needs else status.first)
    if is_stale:
        renew_guides(shop, state)
        status.changes = 0


@inline
def _is_in_a_window(state: State) -> bool:
    return bool(state.status[0].stop - state.status[0].first < len(state.order))


@inline
def _save(state: State, finds: LocalArchive, row: int) -> None:
    order, choice, starts = finds.orders[row], finds.choices[row], finds.starts[row]
    for rank in range(state.status[0].first, state.status[0].stop):
        operation = order[unsigned(rank)] = state.order[unsigned(rank)]
        node = state.nodes[operation]
        choice[operation], starts[operation] = node.option, node.start
