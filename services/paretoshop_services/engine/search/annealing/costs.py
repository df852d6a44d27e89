"""What a schedule costs a task, in ticks."""

from typing import Any

from paretoshop_services.engine.data import (
    BROKEN_PROMISES,
    CRITICAL_WORKLOAD,
    LATE_JOBS,
    MOVED_OPERATIONS,
    NEWLY_LATE_JOBS,
    PIN_DELAY,
    RESHUFFLED_OPERATIONS,
    SCORES,
    STABILITY_PENALTY,
    TOTAL_SETUP,
    TOTAL_WORKLOAD,
    ShopArrays,
)
from paretoshop_services.engine.jit import inline, unsigned
from paretoshop_services.engine.objectives import FULL_STABILITY_PENALTY
from paretoshop_services.engine.search.annealing.state import State
from paretoshop_services.engine.timing import setup_end

PIN_WEIGHT = 100.0
# In typical durations: what a broken promise costs, and as much again as it is missed by more.
PROMISE_WEIGHT = 200.0
_RESHUFFLE_IN_DURATIONS = 0.2
_UPHEAVAL_IN_DURATIONS = 0.2
_HALF_LATE = 4  # typical durations


@inline
def weight_of(status: Any, column: int) -> float:
    """What one more of a score costs at present."""
    over = status.scores[column] > status.caps[column]
    weight: float = status.units[column] * ((column == status.goal) + status.penalty * over)
    return weight


@inline
def excess_of(state: State) -> float:
    """How far the schedule is above the task's caps, and misses its pins."""
    status = state.status[0]
    excess: float = PIN_WEIGHT * status.scores[PIN_DELAY]
    for column in range(SCORES):
        if status.scores[column] > status.caps[column] and column != CRITICAL_WORKLOAD:
            excess += status.units[column] * (status.scores[column] - status.caps[column])
    if status.scores[CRITICAL_WORKLOAD] > status.caps[CRITICAL_WORKLOAD]:
        for lane in state.lanes:
            excess += max(0, lane.load - status.caps[CRITICAL_WORKLOAD])
    return excess


@inline
def tie_breaker(shop: ShopArrays, state: State) -> float:
    """Most moves leave the goal as it is. Less work, and jobs less late, then show the way on."""
    status, scores = state.status[0], state.status[0].scores
    cost: float = status.workload_weight * (scores[TOTAL_WORKLOAD] + scores[TOTAL_SETUP])
    typical = shop.typical_duration
    counts_jobs = status.goal == LATE_JOBS or status.goal == NEWLY_LATE_JOBS
    if counts_jobs or scores[BROKEN_PROMISES]:
        for job in state.jobs[: status.jobs_inside]:
            done = state.nodes[unsigned(job.stop - 1)].done
            if counts_jobs:
                due = job.due if status.goal == LATE_JOBS else job.newly_due
                cost += status.units[LATE_JOBS] * _share_missed(shop, done - due)
            cost += PROMISE_WEIGHT * typical * _share_missed(shop, done - job.promised)
        cost += PROMISE_WEIGHT * typical * scores[BROKEN_PROMISES]
    if status.wanted[MOVED_OPERATIONS] or status.wanted[RESHUFFLED_OPERATIONS]:
        cost += (
            scores[STABILITY_PENALTY] * typical * (_UPHEAVAL_IN_DURATIONS / FULL_STABILITY_PENALTY)
        )
    if status.wanted[RESHUFFLED_OPERATIONS]:
        cost += scores[RESHUFFLED_OPERATIONS] * typical * _RESHUFFLE_IN_DURATIONS
    return cost


@inline
def _share_missed(shop: ShopArrays, late: int) -> float:
    """From 0 toward 1, so that a date that is out of reach pulls ever less."""
    late = max(0, late)
    return late / (late + _HALF_LATE * shop.typical_duration)


@inline
def exit_cost(shop: ShopArrays, state: State) -> float:
    """What the machines hand on to the work after the window."""
    cost = 0.0
    for lane in state.lanes:
        if lane.exit < len(state.order):
            after = state.nodes[lane.exit]
            ready = setup_end(shop, after.machine, state.nodes[after.prev].end, after.setup)
            cost += lane.exit_price * (max(ready, lane.exit_floor) - after.start)
            latest = max(state.guides[lane.exit].latest, after.start)
            cost += state.status[0].overshoot_price * max(0, ready - latest)
    return cost


@inline
def work_price(status: Any, column: int) -> float:
    """What a tick of setup or of a workload cost in the kept schedule."""
    over = status.kept_scores[column] > status.caps[column]
    weight: float = (column == status.goal) + status.penalty * over
    return weight if column == CRITICAL_WORKLOAD else weight + status.workload_weight


@inline
def untimed_gain(status: Any) -> float:
    """What a move has saved before it is timed, in setups and workloads."""
    gain = 0.0
    for column in (CRITICAL_WORKLOAD, TOTAL_WORKLOAD, TOTAL_SETUP):
        gain += (status.kept_scores[column] - status.scores[column]) * work_price(status, column)
    return gain


@inline
def border_cost(state: State) -> float:
    """What the jobs hand on to the work after the window."""
    cost = 0.0
    for border in state.borders:
        done = state.nodes[border.operation].done
        cost += border.price * max(done, border.floor)
        cost += state.status[0].overshoot_price * max(0, done - border.latest)
    return cost
