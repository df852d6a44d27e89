"""In which order, and in which modes, work that was taken out is dispatched again."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.storage import is_stored, unstored_start
from paretoshop_services.engine.data import NO_MODE, Array, ShopArrays, record
from paretoshop_services.engine.gaps import ANY_MODE
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.non_delay import NonDelay, handicap_of
from paretoshop_services.engine.objectives import completion_of, upset_of
from paretoshop_services.engine.random_numbers import below, draw_threshold, spread_out, uniform
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import (
    COSTS,
    MAKESPAN,
    MOVED_OPERATIONS,
    RESHUFFLED_OPERATIONS,
    counts_due_dates,
)
from paretoshop_services.engine.search.task import Front, Task, minds_storage
from paretoshop_services.engine.urgency import cheapness, job_dates

_STATUS = record(
    is_calm="?",  # an earlier plan counts
    lowers_moves="?",
    minds_storage="?",
    is_thrifty="?",  # a cost is among the objectives
    after_the_imminent="i8",
    offset="f8",  # keeps the keys of overdue work above 0
)
# `date` is by when it should be complete. It is dispatched as if that were `shift` later.
_JOB = record(date="f8", shift="f8", kept_shift="f8", cheapness="f8")
# In typical durations: the size of a shift; the most by which a job of average weight is put off,
# and by which it is brought forward for each step to go; and how early it is still nearly late.
_SHIFT, _MOST_THRIFT, _MOST_STEP, _NEARLY_LATE = 12, 64.0, 2, 6
_NEARLY_LATE_WEIGHT, _OFFSET = 0.03, 1000
# The least patience, the factors by which it may be more, and one at which whole jobs take turns.
_LEAST_PATIENCE, _PATIENCE, _LOYAL_PATIENCE, _STRICT_PATIENCE = 0.003, 8.0, 256.0, 100.0
# Shares of a replan's wide moves, and then of the others.
_LOYAL, _STAYING, _WAITING = 0.12, 0.15, 0.5
_BY_LOT, _FIRST, _BACK_TO_THE_PLAN, _IN_A_DRAWN_MODE = 0.5, 0.5, 0.5, 0.1
# Shares of the work that is sent out, and of the jobs that cost storage.
_SENT_OUT_AGAIN, _AS_EARLY_AS_IT_WAS, _UNHELD = 0.85, 0.1, 0.03


class Priorities(NamedTuple):
    status: Array
    jobs: Array
    favoured: Array  # scratch: an operation of each job that a move is to bring forward


def new_priorities(shop: ShopArrays, task: Task, front: Front) -> Priorities:
    status, jobs = np.zeros(1, _STATUS), np.zeros(len(shop.jobs), _JOB)
    status["is_calm"] = front.wanted[[MOVED_OPERATIONS, RESHUFFLED_OPERATIONS]].any()
    status["lowers_moves"] = task.objective in (MOVED_OPERATIONS, RESHUFFLED_OPERATIONS)
    status["minds_storage"] = minds_storage(shop, front.wanted)
    status["is_thrifty"] = front.wanted[COSTS].any()
    imminent = shop.operations["planned_start"][shop.operations["is_imminent"]]
    status["after_the_imminent"] = imminent.max(initial=-1) + 1
    is_dated = any(map(counts_due_dates, [task.objective, *np.flatnonzero(front.wanted)]))
    dates = job_dates(shop, is_dated and task.objective != MAKESPAN)
    jobs["date"] = np.minimum(dates, shop.jobs["promised"])
    jobs["cheapness"] = cheapness(shop)
    status["offset"] = _OFFSET * shop.typical_duration - min(0, jobs["date"].min())
    return Priorities(status, jobs, np.zeros(len(shop.jobs), np.int64))


@step
def rank_all(
    shop: ShopArrays,
    schedule: Schedule,
    dispatch: NonDelay,
    priorities: Priorities,
    rng: Array,
    favoured: Array,
) -> None:
    """By a rule that is drawn anew each time, and weighs a job's date, weight and steps to go.

    In a replan it is often by their present starts, and on their present machines.
    """
    _shift_dates(shop, priorities, rng, favoured)
    typical, is_calm = shop.typical_duration, priorities.status[0].is_calm
    thrift, step_time = typical * spread_out(rng, _MOST_THRIFT), typical * _MOST_STEP * uniform(rng)
    is_loyal, stays = is_calm and uniform(rng) < _LOYAL, is_calm and uniform(rng) < _STAYING
    patience = _LEAST_PATIENCE * spread_out(rng, _LOYAL_PATIENCE if is_loyal else _PATIENCE)
    waits = is_loyal and uniform(rng) < _WAITING
    for job in dispatch.jobs[: dispatch.status[0].waiting]:
        own, stop = priorities.jobs[job], signed(shop.jobs[job].stop)
        is_favoured = _is_among(shop, favoured, job)
        for operation in range(dispatch.next[job], stop):
            node, planned = schedule.nodes[operation], shop.operations[operation].planned_start
            key = own.date + own.shift + thrift * own.cheapness - step_time * (stop - operation)
            if is_loyal:
                key = node.start - node.setup + own.shift - own.kept_shift
            dispatch.handicaps[operation] = handicap_of(key + priorities.status[0].offset, patience)
            dispatch.choice[operation] = node.mode if stays and not is_favoured else ANY_MODE
            dispatch.holds[operation] = max(0, min(node.start, planned)) * (
                waits and not is_favoured
            )


@inline
def _shift_dates(shop: ShopArrays, priorities: Priorities, rng: Array, favoured: Array) -> None:
    """Bring those of the favoured forward, and move a few others either way."""
    jobs, size = priorities.jobs, shop.typical_duration * _SHIFT
    for own in jobs:
        own.shift = own.kept_shift
    lead = draw_threshold(rng, size)
    for operation in favoured:
        jobs[shop.operations[operation].job].shift -= lead
    for _ in range(below(rng, 3)):
        jobs[below(rng, len(jobs))].shift += 3 * size * (uniform(rng) - 0.5)


@step
def rank_the_few(
    shop: ShopArrays,
    schedule: Schedule,
    dispatch: NonDelay,
    priorities: Priorities,
    rng: Array,
    favoured: Array,
) -> None:
    """Job after job, by date or by lot, and often the favoured first."""
    by_lot, are_first = uniform(rng) < _BY_LOT, uniform(rng) < _FIRST
    status, horizon = priorities.status[0], 1.0 + schedule.status[0].scores[MAKESPAN]
    for job in dispatch.jobs[: dispatch.status[0].waiting]:
        key = uniform(rng) * horizon if by_lot else priorities.jobs[job].date + status.offset
        if are_first and _is_among(shop, favoured, job):
            key = 0.0
        goes_back = status.is_calm and (status.lowers_moves or uniform(rng) < _BACK_TO_THE_PLAN)
        for operation in range(dispatch.next[job], signed(shop.jobs[job].stop)):
            entry, choice, hold = shop.operations[operation], signed(ANY_MODE), 0
            if goes_back and entry.planned_mode != NO_MODE:
                choice, hold = signed(entry.planned_mode), max(0, entry.planned_start)
            elif uniform(rng) < _IN_A_DRAWN_MODE:
                choice = entry.first_mode + below(rng, entry.mode_stop - entry.first_mode)
            dispatch.handicaps[operation] = handicap_of(key, _STRICT_PATIENCE)
            dispatch.choice[operation], dispatch.holds[operation] = choice, hold


@step
def mind_prices(
    shop: ShopArrays, schedule: Schedule, dispatch: NonDelay, priorities: Priorities, rng: Array
) -> None:
    """Work that was sent out mostly stays so, and a job mostly waits until it needs no storage."""
    for job in dispatch.jobs[: dispatch.status[0].waiting]:
        last = signed(shop.jobs[job].stop) - 1
        for operation in range(dispatch.next[job], last + 1 if shop.has_option_costs else 0):
            choice = schedule.nodes[operation].mode
            if shop.premiums[choice] and uniform(rng) < _SENT_OUT_AGAIN:
                dispatch.choice[operation] = choice
        if priorities.status[0].minds_storage and is_stored(shop, last):
            node, lot = schedule.nodes[last], uniform(rng)
            start = unstored_start(shop, last, signed(node.mode))
            if lot < _AS_EARLY_AS_IT_WAS:
                start = min(start, node.start)
            if lot < 1 - _UNHELD:
                dispatch.holds[last] = max(dispatch.holds[last], start)


@inline
def keep_shifts(priorities: Priorities, were_used: bool) -> None:
    for own in priorities.jobs[: len(priorities.jobs) * were_used]:
        own.kept_shift = own.shift


@inline
def tie_breaker(shop: ShopArrays, schedule: Schedule, priorities: Priorities) -> float:
    """Most moves leave the objective as it is. Jobs that are nearly late then show the way."""
    width, total = _NEARLY_LATE * shop.typical_duration, 0.0
    for number, job in enumerate(shop.jobs):
        late = completion_of(schedule.nodes, job) - priorities.jobs[number].date
        total += late + np.sqrt(late * late + width * width)
    upset = upset_of(shop, schedule.status[0].scores, True) if priorities.status[0].is_calm else 0.0
    return float(_NEARLY_LATE_WEIGHT * total / 2 + upset)


@inline
def _is_among(shop: ShopArrays, operations: Array, job: int) -> bool:
    found = False
    for operation in operations:
        found |= shop.operations[operation].job == job
    return found
