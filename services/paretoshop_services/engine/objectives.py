"""The scores that follow from times. Every kernel scores its schedules here."""

from typing import Any

from paretoshop_services.engine.data import (
    ANY_MACHINE,
    BROKEN_PROMISES,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MOVED_OPERATIONS,
    NEWLY_LATE_JOBS,
    PIN_DELAY,
    STABILITY_PENALTY,
    TOTAL_FLOW_TIME,
    TOTAL_TARDINESS,
    UNPINNED,
    UNPLANNED,
    Array,
    ShopArrays,
)
from paretoshop_services.engine.jit import inline, unsigned

# The upheaval of the smallest move of an operation that is about to start.
FULL_STABILITY_PENALTY = 1000


@inline
def score_jobs(jobs: Array, times: Array, others: Array, scores: Array) -> None:
    """Set the scores of whole jobs: these ones, and any that `others` already holds.

    `times` has each operation's `start`, and when it is `done`.
    """
    makespan, tardiness, late_jobs = others[MAKESPAN], others[TOTAL_TARDINESS], others[LATE_JOBS]
    max_tardiness, flow_time = others[MAX_TARDINESS], others[TOTAL_FLOW_TIME]
    newly_late, broken = others[NEWLY_LATE_JOBS], others[BROKEN_PROMISES]
    for job in jobs:
        completion = times[unsigned(job.stop - 1)].done
        late = max(0, completion - job.due)
        makespan = max(makespan, completion)
        tardiness += job.weight * late
        late_jobs += late > 0
        newly_late += completion > job.newly_due
        broken += completion > job.promised
        max_tardiness = max(max_tardiness, late)
        flow_time += completion - times[job.first].start
    scores[MAKESPAN], scores[TOTAL_TARDINESS], scores[LATE_JOBS] = makespan, tardiness, late_jobs
    scores[MAX_TARDINESS], scores[TOTAL_FLOW_TIME] = max_tardiness, flow_time
    scores[NEWLY_LATE_JOBS], scores[BROKEN_PROMISES] = newly_late, broken


@inline
def count_reshuffled(imminent: Array, times: Array, tails: Array) -> int:
    """Those that change machine, and the fewest to take out for each queue to keep its order.

    The others are a longest run whose starts do not fall, found by patience sorting (Fredman,
    1975): `tails[n]` ends the best run of n + 1 so far. `times` has each `machine` and `start`.
    """
    kept = longest = 0
    for entry in imminent:
        if entry.opens_queue:
            kept, longest = kept + longest, 0
        own = times[entry.operation]
        if own.machine == entry.machine:
            place = longest
            while place and times[tails[unsigned(place - 1)]].start > own.start:
                place -= 1
            tails[unsigned(place)] = entry.operation
            longest += place == longest
    return len(imminent) - kept - longest


@inline
def score_start(
    shop: ShopArrays, entry: Any, machine: int, start: int, sign: int, scores: Array
) -> None:
    """Add what one operation's machine and start cost, or with a `sign` of -1 take it away."""
    if entry.pinned_start != UNPINNED:
        scores[PIN_DELAY] += sign * (start - entry.pinned_start)
    if is_moved(entry, machine, start):
        typical = shop.typical_duration
        size = abs(start - entry.planned_start) + typical * (not is_planned_on(entry, machine))
        ahead = max(0, min(start, entry.planned_start) - shop.now)
        upheaval = (
            FULL_STABILITY_PENALTY * (1 + size / (size + typical)) / (1 + ahead / (8 * typical))
        )
        scores[MOVED_OPERATIONS] += sign
        scores[STABILITY_PENALTY] += sign * int(1 + upheaval)


@inline
def is_planned_on(entry: Any, machine: int) -> bool:
    planned: bool = (entry.planned_machine == machine) | (entry.planned_machine == ANY_MACHINE)
    return planned and entry.planned_start != UNPLANNED


@inline
def is_moved(entry: Any, machine: int, start: int) -> bool:
    if entry.planned_start == UNPLANNED:
        return False
    return bool(start != entry.planned_start or not is_planned_on(entry, machine))
