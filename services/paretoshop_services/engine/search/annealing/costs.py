"""What a schedule costs the annealing, in ticks, and the prices that this gives its moves.

The cost is a smooth stand-in for `ranking.rank`, which alone decides what a task brings back.
"""

from paretoshop_services.engine.constraints.max_wait import overrun
from paretoshop_services.engine.constraints.pin import pin_delay
from paretoshop_services.engine.data import NEVER, ShopArrays
from paretoshop_services.engine.edits import is_movable
from paretoshop_services.engine.jit import inline, step, unsigned
from paretoshop_services.engine.objectives import (
    completion_of,
    completion_slope,
    is_planned_on,
    thrift_of,
    upset_of,
)
from paretoshop_services.engine.schedule import is_operation
from paretoshop_services.engine.scores import (
    BREACH,
    BROKEN_PROMISES,
    CRITICAL_WORKLOAD,
    EXTRA_COST,
    LATE_JOBS,
    MOVED_OPERATIONS,
    NEWLY_LATE_JOBS,
    OUTLAY,
    RESHUFFLED_OPERATIONS,
    RISK,
    SCORES,
    SHORTAGE,
    TOTAL_SETUP,
    TOTAL_WORKLOAD,
)
from paretoshop_services.engine.search.annealing.segment import price_borders
from paretoshop_services.engine.search.annealing.state import Annealing
from paretoshop_services.engine.search.epsilon_constraints import (
    PIN_WEIGHT,
    PROMISE_WEIGHT,
    harmless_completion,
)
from paretoshop_services.engine.sensitivity import propagate, reset

_HALF_LATE = 4  # a job that is late by so many typical durations pulls half as much as it can


@inline
def excess_of(shop: ShopArrays, state: Annealing) -> float:
    """How far the schedule passes its ε-constraints, and breaks the rules."""
    units, scores = state.status[0].units, state.schedule.status[0].scores
    epsilons = state.archive.status[0].epsilons
    excess: float = PIN_WEIGHT * (scores[BREACH] + scores[SHORTAGE])
    for column in range(SCORES):
        if scores[column] > epsilons[column] and column != CRITICAL_WORKLOAD:
            excess += units[column] * (scores[column] - epsilons[column])
    if scores[CRITICAL_WORKLOAD] > epsilons[CRITICAL_WORKLOAD]:
        for machine in range(len(shop.machines)):
            excess += max(0, state.schedule.queues[machine].load - epsilons[CRITICAL_WORKLOAD])
    return excess


@inline
def tie_breaker(shop: ShopArrays, state: Annealing) -> float:
    """Most moves leave the objective as it is. Less work, and jobs less late, then show the way."""
    status, scores = state.status[0], state.schedule.status[0].scores
    objective, typical = state.archive.status[0].objective, shop.typical_duration
    work = scores[TOTAL_WORKLOAD] + scores[TOTAL_SETUP]
    cost: float = state.neighbourhood.terms[0].work_price * work + PIN_WEIGHT * scores[RISK]
    counts_jobs = objective in (LATE_JOBS, NEWLY_LATE_JOBS)
    if counts_jobs or scores[BROKEN_PROMISES]:
        for job in state.jobs[: status.jobs_inside]:
            completion = completion_of(state.schedule.nodes, job)
            if counts_jobs:
                due = job.due if objective == LATE_JOBS else job.newly_due
                cost += status.units[LATE_JOBS] * _share_missed(shop, completion - due)
            # A broken promise costs as much again as it is missed by more.
            cost += PROMISE_WEIGHT * typical * _share_missed(shop, completion - job.promised)
        cost += PROMISE_WEIGHT * typical * scores[BROKEN_PROMISES]
    if status.wanted[MOVED_OPERATIONS] or status.wanted[RESHUFFLED_OPERATIONS]:
        cost += upset_of(shop, scores, status.wanted[RESHUFFLED_OPERATIONS] > 0)
    if status.is_thrifty:
        cost += thrift_of(scores, status.units)
    return cost


@inline
def untimed_gain(state: Annealing) -> float:
    """What a move has saved before it is timed, in setups, workloads and outlay."""
    status, weights = state.schedule.status[0], state.status[0].weights
    gain: float = (status.kept_scores[OUTLAY] - status.scores[OUTLAY]) * weights[EXTRA_COST]
    for column in (CRITICAL_WORKLOAD, TOTAL_WORKLOAD, TOTAL_SETUP):
        price = weights[column]
        if column != CRITICAL_WORKLOAD:
            price += state.neighbourhood.terms[0].work_price
        gain += (status.kept_scores[column] - status.scores[column]) * price
    return gain


@step
def renew_terms(state: Annealing) -> None:
    """Tell the moves what things cost, now that the kept schedule or the penalty has changed."""
    status, aim, terms = state.status[0], state.archive.status[0], state.neighbourhood.terms[0]
    scores, weights = state.schedule.status[0].kept_scores, status.weights
    for column in range(SCORES):
        share = (column == aim.objective) + status.penalty * (scores[column] > aim.epsilons[column])
        weights[column] = status.units[column] * share
    terms.setup_price = weights[TOTAL_SETUP] + terms.work_price
    terms.relief_price = weights[TOTAL_WORKLOAD] + weights[CRITICAL_WORKLOAD]
    terms.most_load, terms.minds_loads = aim.epsilons[CRITICAL_WORKLOAD], terms.relief_price > 0
    terms.minds_setups, terms.minds_moves = weights[TOTAL_SETUP] > 0, weights[MOVED_OPERATIONS] > 0
    status.terms_are_stale = False


@inline
def renew_guides(shop: ShopArrays, state: Annealing) -> None:
    """Price what the cost depends on directly, and have that handed back to all before it."""
    status, schedule, guides = state.status[0], state.schedule, state.neighbourhood.guides
    plan_price = status.weights[MOVED_OPERATIONS] / shop.typical_duration
    for place in range(schedule.status[0].first, schedule.status[0].stop):
        operation = schedule.order[unsigned(place)]
        node, guide, entry = (
            schedule.nodes[operation],
            guides[operation],
            shop.operations[operation],
        )
        reset(guide)
        is_missed = shop.has_pinned_starts and pin_delay(entry, node.start) > 0
        if is_missed or overrun(shop, schedule.nodes, operation):
            guide.price += PIN_WEIGHT * status.penalty
        if plan_price and is_planned_on(entry, node.machine):
            guide.price += plan_price * (node.start > entry.planned_start)
            guide.latest = node.start if node.start == entry.planned_start else NEVER
    scores, kept_scores = schedule.status[0].scores, schedule.status[0].kept_scores
    aim = state.archive.status[0]
    for job in state.jobs[: status.jobs_inside]:
        if is_movable(schedule, unsigned(job.stop - 1)):
            guide, completion = guides[job.stop - 1], completion_of(schedule.nodes, job)
            guide.price += completion_slope(shop, job, completion, scores, status.weights)
            if completion > job.promised:
                missed_by = (completion - job.promised) / shop.typical_duration
                guide.price += PROMISE_WEIGHT / (1 + missed_by)
            guide.deadline = harmless_completion(aim, kept_scores, job, completion) - job.wait
    price_borders(state)
    count = propagate(shop, schedule, guides, state.neighbourhood.critical)
    if status.inserts_idle_time:
        count = _list_the_pressed(state)
    state.neighbourhood.terms[0].critical = count


@step
def _list_the_pressed(state: Annealing) -> int:
    """With idle time, only an operation that has no gap before it can gain by passing another."""
    timed, count = state.idle_time.nodes, 0
    for operation in range(len(timed)):
        node = state.schedule.nodes[operation]
        is_second = is_operation(state.schedule, node.prev)
        if is_second and timed[node.prev].end + node.setup == timed[operation].start:
            state.neighbourhood.guides[operation].cause = node.prev
            state.neighbourhood.critical[count] = operation
            count += 1
    return count


@inline
def _share_missed(shop: ShopArrays, late: int) -> float:
    """From 0 toward 1, so that a date that is out of reach pulls ever less."""
    late = max(0, late)
    return late / (late + _HALF_LATE * shop.typical_duration)
