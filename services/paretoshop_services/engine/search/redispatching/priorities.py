"""In which order, and in which modes, work that was taken out is dispatched again."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.construct.job_by_job import job_dates
from paretoshop_services.engine.data import NO_MODE, UNPLANNED, Array, ShopArrays, record
from paretoshop_services.engine.gaps import ANY_MODE
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.non_delay import NonDelay, handicap_of
from paretoshop_services.engine.objectives import completion_of, upset_of
from paretoshop_services.engine.random_numbers import below, draw_threshold, spread_out, uniform
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import (
    MAKESPAN,
    MOVED_OPERATIONS,
    RESHUFFLED_OPERATIONS,
    counts_due_dates,
)
from paretoshop_services.engine.search.task import Front, Task

_STATUS = record(
    is_calm="?",  # an earlier plan counts
    lowers_moves="?",
    after_the_imminent="i8",
)
# `date` is by when it should be complete. It is dispatched as if that were `shift` later.
_JOB = record(date="f8", shift="f8", kept_shift="f8")
_STRICT = 100.0  # a patience at which one job follows another whole
_NEARLY_LATE = 6  # in typical durations


class Priorities(NamedTuple):
    status: Array
    jobs: Array
    favoured: Array  # scratch: an operation of each job that a move is to bring forward


def new_priorities(shop: ShopArrays, task: Task, front: Front) -> Priorities:
    status, jobs = np.zeros(1, _STATUS), np.zeros(len(shop.jobs), _JOB)
    status["is_calm"] = front.wanted[[MOVED_OPERATIONS, RESHUFFLED_OPERATIONS]].any()
    status["lowers_moves"] = task.objective in (MOVED_OPERATIONS, RESHUFFLED_OPERATIONS)
    imminent = shop.operations["planned_start"][shop.operations["is_imminent"]]
    status["after_the_imminent"] = imminent.max(initial=-1) + 1
    is_dated = any(map(counts_due_dates, [task.objective, *np.flatnonzero(front.wanted)]))
    dates = job_dates(shop, is_dated and task.objective != MAKESPAN)
    jobs["date"] = np.minimum(dates, shop.jobs["promised"])
    return Priorities(status, jobs, np.zeros(len(shop.jobs), np.int64))


@step
def rank_all(
    shop: ShopArrays,
    schedule: Schedule,
    dispatch: NonDelay,
    priorities: Priorities,
    rng: Array,
    favoured: Array,
    P: Array,
) -> None:
    """By their dates, of which those of the favoured are brought forward, and a few others moved.

    In a replan it is often by their present starts, and on their present machines.
    """
    jobs, size = priorities.jobs, shop.typical_duration * P[10]
    for own in jobs:
        own.shift = own.kept_shift
    lead = draw_threshold(rng, size)
    for operation in favoured:
        jobs[shop.operations[operation].job].shift -= lead
    for _ in range(below(rng, 3)):
        jobs[below(rng, len(jobs))].shift += size * 3 * (uniform(rng) - 0.5)
    is_calm = priorities.status[0].is_calm
    is_loyal, stays = is_calm and uniform(rng) < P[8], is_calm and uniform(rng) < P[16]
    patience = P[9] * (spread_out(rng, P[17]) if is_loyal else 1.0)
    waits = is_loyal and uniform(rng) < P[20]
    for job in dispatch.jobs[: dispatch.status[0].waiting]:
        own, is_favoured = jobs[job], _is_among(shop, favoured, job)
        for operation in range(dispatch.next[job], signed(shop.jobs[job].stop)):
            node, key = schedule.nodes[operation], own.date + own.shift
            if is_loyal:
                key = node.start - node.setup + own.shift - own.kept_shift
            dispatch.handicaps[operation] = handicap_of(key, patience)
            dispatch.choice[operation] = node.mode if stays and not is_favoured else ANY_MODE
            dispatch.holds[operation] = 0
            if waits and not is_favoured:
                dispatch.holds[operation] = max(
                    0, min(node.start, shop.operations[operation].planned_start)
                )


@step
def rank_the_few(
    shop: ShopArrays,
    schedule: Schedule,
    dispatch: NonDelay,
    priorities: Priorities,
    rng: Array,
    favoured: Array,
    P: Array,
) -> None:
    """Job after job, by date or by lot, and often the favoured first."""
    by_lot, are_first, status = uniform(rng) < P[12], uniform(rng) < P[11], priorities.status[0]
    horizon = 1.0 + schedule.status[0].scores[MAKESPAN]
    for job in dispatch.jobs[: dispatch.status[0].waiting]:
        key = uniform(rng) * horizon if by_lot else priorities.jobs[job].date
        is_favoured = _is_among(shop, favoured, job)
        goes_back = status.is_calm and (status.lowers_moves or uniform(rng) < P[14])
        for operation in range(dispatch.next[job], signed(shop.jobs[job].stop)):
            entry, choice, hold = shop.operations[operation], signed(ANY_MODE), 0
            if goes_back and entry.planned_mode != NO_MODE and entry.planned_start != UNPLANNED:
                choice, hold = signed(entry.planned_mode), max(0, entry.planned_start)
            elif uniform(rng) < P[13]:
                choice = entry.first_mode + below(rng, entry.mode_stop - entry.first_mode)
            dispatch.handicaps[operation] = handicap_of(
                key * (not (are_first and is_favoured)), _STRICT
            )
            dispatch.choice[operation], dispatch.holds[operation] = choice, hold


@inline
def keep_shifts(priorities: Priorities, were_used: bool) -> None:
    for own in priorities.jobs[: len(priorities.jobs) * were_used]:
        own.kept_shift = own.shift


@inline
def tie_breaker(shop: ShopArrays, schedule: Schedule, priorities: Priorities, P: Array) -> float:
    """Most moves leave the objective as it is. Jobs that are nearly late then show the way."""
    width, total = _NEARLY_LATE * shop.typical_duration, 0.0
    for number, job in enumerate(shop.jobs):
        late = completion_of(schedule.nodes, job) - priorities.jobs[number].date
        total += late + np.sqrt(late * late + width * width)
    upset = upset_of(shop, schedule.status[0].scores, True) if priorities.status[0].is_calm else 0.0
    return float(P[15] * total / 2 + upset)


@inline
def _is_among(shop: ShopArrays, operations: Array, job: int) -> bool:
    found = False
    for operation in operations:
        found |= shop.operations[operation].job == job
    return found
