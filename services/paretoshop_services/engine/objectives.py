"""The value of each objective, and the slope of those that follow from the jobs' completions.

Total setup and total workload are kept up by the schedule itself, as its queues change.
"""

from typing import Any

import numpy as np

from paretoshop.runs.objectives import OBJECTIVE_TABLE, Unit
from paretoshop_services.engine.constraints.batch import rides
from paretoshop_services.engine.constraints.calendar import is_unbroken
from paretoshop_services.engine.constraints.max_wait import score_wait
from paretoshop_services.engine.constraints.overtime import overtime_cost
from paretoshop_services.engine.constraints.pin import pin_delay
from paretoshop_services.engine.constraints.stock import shortage
from paretoshop_services.engine.data import (
    ANY_MACHINE,
    DURATIONS_IN_A_COUNT,
    UNPLANNED,
    Array,
    ShopArrays,
)
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import (
    BREACH,
    BROKEN_PROMISES,
    CRITICAL_WORKLOAD,
    EXTRA_COST,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MOVED_OPERATIONS,
    NEWLY_LATE_JOBS,
    OUTLAY,
    RESHUFFLED_OPERATIONS,
    RUNNING_COST,
    SCORE_NAMES,
    SCORES,
    SHORTAGE,
    STABILITY_PENALTY,
    TOTAL_COST,
    TOTAL_FLOW_TIME,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
    TOTAL_WORKLOAD,
)

# The stability penalty of the smallest move of an operation that is about to start.
FULL_STABILITY_PENALTY = 1000
# In typical durations: a move so far ahead counts half.
_HALF_AS_UPSETTING = 8
_RESHUFFLE_WEIGHT, _STABILITY_WEIGHT = 0.2, 0.2  # in typical durations
_OUTLAY_WEIGHT = 0.05


def ticks_in_scores(shop: ShopArrays) -> Array:
    """What one of each score is worth in ticks, so that one temperature suits them all."""
    weights = shop.jobs["weight"][shop.jobs["weight"] > 0]
    ticks = {
        Unit.TIME: 1.0,
        Unit.WEIGHTED_TIME: 1 / weights.mean() if len(weights) else 1.0,
        Unit.COUNT: DURATIONS_IN_A_COUNT * shop.typical_duration,
        Unit.MONEY: 1 / shop.cost_of_a_tick,
    }
    rows = map(OBJECTIVE_TABLE.get, SCORE_NAMES)
    return np.array([ticks[row.unit] if row else 0 for row in rows])


@inline
def score_schedule(shop: ShopArrays, schedule: Schedule) -> None:
    """Complete the scores of a schedule that has just been filled."""
    nodes, scores = schedule.nodes, schedule.status[0].scores
    for column in range(SCORES):
        scores[column] *= (column == TOTAL_SETUP) | (column == TOTAL_WORKLOAD)
    if shop.has_pinned_starts or shop.has_planned_starts:
        for operation in range(len(shop.operations)):
            node = nodes[operation]
            score_start(shop, shop.operations[operation], node.machine, node.start, 1, scores)
    if shop.is_tied or shop.has_costs:
        _score_flow(shop, schedule)
    score_jobs(shop, shop.jobs, nodes, scores, scores)
    scores[CRITICAL_WORKLOAD] = busiest_load(shop, schedule)
    scores[RESHUFFLED_OPERATIONS] = count_reshuffled(shop.imminent, nodes, schedule.spare)


@step
def _score_flow(shop: ShopArrays, schedule: Schedule) -> None:
    nodes, scores = schedule.nodes, schedule.status[0].scores
    for operation in range(len(shop.operations)):
        score_ties(shop, nodes, operation, 1, scores)
        if shop.has_costs:
            scores[RUNNING_COST] += running_cost(shop, nodes, operation)
            scores[OUTLAY] += shop.option_costs[nodes[operation].mode]
    scores[OUTLAY] += overtime_cost(shop)
    scores[SHORTAGE] = shortage(shop, schedule.usage)


@inline
def score_ties(shop: ShopArrays, nodes: Array, operation: int, sign: int, scores: Array) -> None:
    """Add what an operation counts for waiting too long, or for pausing where it may not."""
    node = nodes[operation]
    score_wait(shop, nodes, operation, sign, scores)
    if is_unbroken(shop, node.machine) and not rides(shop, nodes, operation):
        scores[BREACH] += sign * (node.end - node.start - shop.modes[node.mode].duration)


@inline
def running_cost(shop: ShopArrays, nodes: Array, operation: int) -> int:
    """Of an operation's mode and of its setup."""
    node = nodes[operation]
    changeover = shop.setup_costs[nodes[node.prev].setup_row + shop.modes[node.mode].setup_column]
    setup = shop.stations[node.machine].setup_rate * node.setup
    return signed(shop.mode_costs[node.mode] + changeover + setup)


@inline
def busiest_load(shop: ShopArrays, schedule: Schedule) -> int:
    busiest = 0
    for machine in range(len(shop.machines)):
        busiest = max(busiest, schedule.queues[machine].load)
    return busiest


@inline
def completion_of(nodes: Array, job: Any) -> int:
    completion: int = nodes[unsigned(job.stop - 1)].end + job.wait
    return completion


@inline
def score_jobs(shop: ShopArrays, jobs: Array, nodes: Array, others: Array, scores: Array) -> None:
    """Set the scores of whole jobs: these ones, and any that `others` already holds."""
    makespan, tardiness, late_jobs = others[MAKESPAN], others[TOTAL_TARDINESS], others[LATE_JOBS]
    max_tardiness, flow_time = others[MAX_TARDINESS], others[TOTAL_FLOW_TIME]
    newly_late, broken = others[NEWLY_LATE_JOBS], others[BROKEN_PROMISES]
    cost = others[EXTRA_COST] + scores[OUTLAY]
    for job in jobs:
        completion = completion_of(nodes, job)
        late = max(0, completion - job.due)
        makespan = max(makespan, completion)
        tardiness += job.weight * late
        late_jobs += late > 0
        if shop.has_late_costs or shop.has_early_costs:
            cost += completion_cost(job, completion)
        newly_late += completion > job.newly_due
        broken += completion > job.promised
        max_tardiness = max(max_tardiness, late)
        flow_time += completion - nodes[job.first].start
    scores[MAKESPAN], scores[TOTAL_TARDINESS], scores[LATE_JOBS] = makespan, tardiness, late_jobs
    scores[MAX_TARDINESS], scores[TOTAL_FLOW_TIME] = max_tardiness, flow_time
    scores[NEWLY_LATE_JOBS], scores[BROKEN_PROMISES] = newly_late, broken
    scores[EXTRA_COST], scores[TOTAL_COST] = cost, cost + scores[RUNNING_COST]


@inline
def completion_cost(job: Any, completion: int) -> int:
    """Of its lateness and its storage."""
    late, early = max(0, completion - job.due), max(0, job.stored_until - completion)
    return signed(job.late_rate * late + job.late_penalty * (late > 0) + job.early_rate * early)


@inline
def completion_slope(
    shop: ShopArrays, job: Any, completion: int, scores: Array, weights: Array
) -> float:
    """What a weighted sum of the scores gains if the job is complete a tick sooner.

    A count has no slope, so it is spread over the job's lateness.
    """
    late, slope = completion - job.due, weights[TOTAL_FLOW_TIME]
    if late > 0:
        is_worst = late == scores[MAX_TARDINESS]
        slope += weights[TOTAL_TARDINESS] * job.weight + weights[MAX_TARDINESS] * is_worst
        counted = weights[LATE_JOBS] + weights[NEWLY_LATE_JOBS] * (completion > job.newly_due)
        money = weights[TOTAL_COST] + weights[EXTRA_COST]
        counted += money * job.late_penalty
        slope += money * job.late_rate + counted / (late + shop.typical_duration)
    return float(slope + weights[MAKESPAN] * (completion == scores[MAKESPAN]))


@inline
def count_reshuffled(imminent: Array, nodes: Array, tails: Array) -> int:
    """Those that change machine, and the fewest to take out for each queue to keep its order.

    The others are a longest run whose starts do not fall, found by patience sorting (Fredman,
    1975): `tails[n]` ends the best run of n + 1 so far.
    """
    kept = longest = 0
    for entry in imminent:
        if entry.opens_queue:
            kept, longest = kept + longest, 0
        own = nodes[entry.operation]
        if own.machine == entry.machine:
            place = longest
            while place and nodes[tails[unsigned(place - 1)]].start > own.start:
                place -= 1
            tails[unsigned(place)] = entry.operation
            longest += place == longest
    return len(imminent) - kept - longest


@inline
def score_start(
    shop: ShopArrays, entry: Any, machine: int, start: int, sign: int, scores: Array
) -> None:
    """Add what one operation's machine and start cost, or with a `sign` of -1 take it away."""
    scores[BREACH] += sign * pin_delay(entry, start)
    if is_moved(entry, machine, start):
        typical = shop.typical_duration
        size = abs(start - entry.planned_start) + typical * (not is_planned_on(entry, machine))
        ahead = max(0, min(start, entry.planned_start) - shop.now)
        penalty = FULL_STABILITY_PENALTY * (1 + size / (size + typical))
        penalty /= 1 + ahead / (_HALF_AS_UPSETTING * typical)
        scores[MOVED_OPERATIONS] += sign
        scores[STABILITY_PENALTY] += sign * int(1 + penalty)


@inline
def upset_of(shop: ShopArrays, scores: Array, with_reshuffles: bool) -> float:
    """In ticks, what a search that keeps to an earlier plan holds against leaving it."""
    penalty = scores[STABILITY_PENALTY] * (_STABILITY_WEIGHT / FULL_STABILITY_PENALTY)
    reshuffles = scores[RESHUFFLED_OPERATIONS] * with_reshuffles * _RESHUFFLE_WEIGHT
    return float(shop.typical_duration * (penalty + reshuffles))


@inline
def thrift_of(scores: Array, units: Array) -> float:
    """In ticks, what a search for another objective holds against buying, where costs count."""
    return float(_OUTLAY_WEIGHT * units[EXTRA_COST] * scores[OUTLAY])


@inline
def is_planned_on(entry: Any, machine: int) -> bool:
    planned: bool = (entry.planned_machine == machine) | (entry.planned_machine == ANY_MACHINE)
    return planned and entry.planned_start != UNPLANNED


@inline
def is_moved(entry: Any, machine: int, start: int) -> bool:
    if entry.planned_start == UNPLANNED:
        return False
    return bool(start != entry.planned_start or not is_planned_on(entry, machine))
