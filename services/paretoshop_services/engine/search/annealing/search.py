"""Simulated annealing (Kirkpatrick and others, 1983). It serves every objective.

Most moves fail, so the work is in failing fast. The loss that the Metropolis rule would accept is
drawn before each move, and a move is given up as soon as it is sure to cost more.
"""

import numpy as np

from paretoshop_services.engine.changes import (
    apply,
    begin,
    begin_anywhere,
    is_edited,
    keep,
    reprice,
    sort_kept_order,
    undo,
)
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.decoding import schedule_of
from paretoshop_services.engine.idle_time import cheapest_starts, insert_idle_time
from paretoshop_services.engine.jit import by_reference, inline, kernel, step
from paretoshop_services.engine.moves.drawing import draw_move
from paretoshop_services.engine.moves.purchase import settle_trades
from paretoshop_services.engine.objectives import count_reshuffled, score_jobs
from paretoshop_services.engine.random_numbers import draw_threshold
from paretoshop_services.engine.retiming import retime
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import (
    EXTRA_COST,
    MOVED_OPERATIONS,
    RESHUFFLED_OPERATIONS,
    TOTAL_COST,
)
from paretoshop_services.engine.search.annealing.costs import (
    excess_of,
    renew_guides,
    renew_terms,
    tie_breaker,
    untimed_gain,
)
from paretoshop_services.engine.search.annealing.segment import border_cost, exit_cost, narrowed
from paretoshop_services.engine.search.annealing.state import Annealing, new_annealing
from paretoshop_services.engine.search.epsilon_constraints import adapted
from paretoshop_services.engine.search.local_archive import BEST, offer, save
from paretoshop_services.engine.search.task import Found, Front, Method, Task, keeps_starts

_MOVES_PER_PENALTY_STEP = 8
_COOLING = 0.95  # the share of its temperature that a task loses
_BEFORE_TRADES = 0.2  # the share of its moves


def anneal(shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array) -> Found:
    state = new_annealing(shop, start, task, front)
    if task.segment:
        # A search of no moves works out the guides, and saves the schedule outside the segment.
        make_moves(shop, state, 0, 0.0, stop)
        state.archive.points[: len(state.archive.orders)] = NEVER
        state = narrowed(shop, state, task.segment.start, task.segment.stop)
    make_moves(shop, state, task.moves, task.temperature, stop)
    found = state.archive.chromosomes(held=True)
    # In order of start, each operation is sure to find its resources free again.
    for order, starts in zip(
        found.orders[:, task.segment or slice(None)], found.holds, strict=True
    ):
        order[:] = order[np.argsort(starts[order], kind="stable")]
    if task.method == Method.JUST_IN_TIME:
        for order, choice, holds, staff in zip(*found, strict=True):
            holds[:] = cheapest_starts(shop, schedule_of(shop, order, choice, 0 * holds, staff))
    holds = found.holds * keeps_starts(shop, front.wanted)
    return Found(found._replace(holds=holds), int(state.status["moves"][0]))


@kernel
def make_moves(
    shop: ShopArrays, state: Annealing, moves: int, temperature: float, stop: Array
) -> None:
    shop, state = by_reference(shop), by_reference(state)
    status, schedule, neighbourhood = state.status[0], state.schedule, state.neighbourhood
    score_jobs(
        shop, state.jobs[status.jobs_inside :], schedule.nodes, status.outside, status.outside
    )
    can_estimate = status.can_give_up and not (
        shop.has_needs or shop.is_tied or status.wanted[MOVED_OPERATIONS]
    )
    # The first change is none, and is kept whatever it costs.
    begin_anywhere(schedule)
    status.terms_are_stale = True
    threshold, is_made, status.changes = np.inf, True, NEVER
    while True:
        is_accepted = is_made and _is_accepted(shop, state, threshold)
        if shop.has_overtime:
            settle_trades(shop, schedule, neighbourhood, is_accepted)
            # Work first adapts to the overtime that the task began with.
            neighbourhood.terms[0].may_trade = status.moves > _BEFORE_TRADES * moves
        if is_accepted:
            _keep(shop, state)
        elif is_edited(schedule):
            undo(shop, schedule, is_made)
        if status.moves >= moves or stop[0]:
            break
        status.moves += 1
        if status.moves % _MOVES_PER_PENALTY_STEP == 0:
            status.penalty = adapted(status.penalty, status.kept_excess > 0)
            if status.kept_excess:
                renew_terms(state)
        heat = temperature * (1 - _COOLING * status.moves / moves)
        threshold = draw_threshold(neighbourhood.rng, heat)
        neighbourhood.terms[0].budget = threshold if can_estimate else np.inf
        begin(schedule)
        is_made = draw_move(shop, schedule, neighbourhood)
    if _is_segment(schedule) or not moves:
        save(state.archive, schedule, BEST)


@inline
def _is_accepted(shop: ShopArrays, state: Annealing, threshold: float) -> bool:
    """Time and score the move on trial. If it is to stay, its cost is the next to compare with."""
    status, schedule, neighbourhood = state.status[0], state.schedule, state.neighbourhood
    scores, objective = schedule.status[0].scores, state.archive.status[0].objective
    apply(shop, schedule)
    can_give_up = status.can_give_up and not neighbourhood.terms[0].trades
    budget = threshold + untimed_gain(state) if can_give_up else np.inf
    if not retime(shop, schedule, neighbourhood.guides, neighbourhood.terms[0].steepness, budget):
        return False
    if status.minds_cost:
        reprice(shop, schedule)
    if not status.inserts_idle_time:
        score_jobs(shop, state.jobs[: status.jobs_inside], schedule.nodes, status.outside, scores)
    elif not _score_with_idle_time(shop, state, threshold):
        return False
    if status.wanted[RESHUFFLED_OPERATIONS]:
        reshuffled = count_reshuffled(shop.imminent, schedule.nodes, schedule.spare)
        scores[RESHUFFLED_OPERATIONS] = reshuffled
    leaving = exit_cost(shop, state) if schedule.status[0].reached_end else status.kept_exit
    rest, excess = tie_breaker(shop, state) + leaving + border_cost(state), excess_of(shop, state)
    cost = status.units[objective] * scores[objective] + rest
    # The scores of a segment are in part estimates, so only where it ends up counts.
    if not _is_segment(schedule):
        offer(state.archive, schedule, rest)
    if cost - status.kept_cost + status.penalty * (excess - status.kept_excess) > threshold:
        return False
    status.terms_are_stale |= excess + status.kept_excess > 0
    status.kept_cost, status.kept_excess, status.kept_exit = cost, excess, leaving
    return True


@step
def _score_with_idle_time(shop: ShopArrays, state: Annealing, threshold: float) -> bool:
    """False as soon as the jobs cost more than the move may, if a cost is the objective."""
    status, scores, most = state.status[0], state.schedule.status[0].scores, np.inf
    objective = state.archive.status[0].objective
    if objective in (TOTAL_COST, EXTRA_COST) and not status.kept_excess:
        others = tie_breaker(shop, state) * (not shop.has_promises)
        most = (status.kept_cost + threshold - others) / status.units[objective]
    if not insert_idle_time(shop, state.schedule, state.idle_time, most + 1):
        return False
    score_jobs(shop, state.jobs, state.idle_time.nodes, status.outside, scores)
    return True


@inline
def _keep(shop: ShopArrays, state: Annealing) -> None:
    status, schedule, change = state.status[0], state.schedule, state.schedule.status[0]
    keep(shop, schedule)
    if status.terms_are_stale:
        renew_terms(state)
    status.changes += change.noted
    is_stale = status.changes > status.stale_after * (change.stop - change.first)
    # Resources and ties rely on the order being that of the starts. The guides only profit by it.
    is_sorted = shop.has_needs or shop.is_tied
    if is_stale or is_sorted:
        sort_kept_order(schedule, change.low if is_sorted else change.first)
    if is_stale:
        renew_guides(shop, state)
        status.changes = 0


@inline
def _is_segment(schedule: Schedule) -> bool:
    return bool(schedule.status[0].stop - schedule.status[0].first < len(schedule.order))
