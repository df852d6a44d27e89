"""Large neighbourhood search (Shaw, 1998) under annealed acceptance.

A move takes some work out and dispatches it anew, while all else keeps its time and its people.
Annealing a list pushes back all that follows a move, and where people work shifts, one push can
make an operation miss its shift, and the next its week.
"""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.constraints.batch import rides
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
from paretoshop_services.engine.objectives import completion_of, score_schedule
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import TOTAL_TARDINESS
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
    new_journal,
    note_put_in,
    remove,
    roll_back,
)
from paretoshop_services.engine.search.redispatching.priorities import (
    Priorities,
    keep_shifts,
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
from paretoshop_services.engine.search.task import Found, Front, Task

_WIDE_SHARE = 0.55  # of the effort
# A move is given up if it is behind by more than this share of what the jobs to come had cost.
_MOST_REGAINED = 0.4
_TRIALS_IN_A_MOVE = 30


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
        is_made = _remove_all(shop, schedule, search) and _recreate(shop, schedule, search, walk)


@inline
def _stays(shop: ShopArrays, schedule: Schedule, search: _Search, walk: Walk) -> bool:
    score_schedule(shop, schedule)
    return is_accepted(shop, schedule, walk, tie_breaker(shop, schedule, search.priorities))


@step
def _ruin(shop: ShopArrays, schedule: Schedule, search: _Search, rng: Array, is_wide: bool) -> None:
    dispatch, priorities = search.dispatch, search.priorities
    favourite = draw_favourite(shop, schedule, priorities, rng)
    count = list_favoured(shop, schedule, priorities.favoured, rng, favourite)
    favoured = priorities.favoured[:count]
    if is_wide:
        ruin_onward(shop, schedule, dispatch, priorities, rng, favoured)
        rank_all(shop, schedule, dispatch, priorities, rng, favoured)
    else:
        ruin_around(shop, schedule, dispatch, rng, favoured)
        rank_the_few(shop, schedule, dispatch, priorities, rng, favoured)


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
    is_tardiness = walk.archive.status[0].objective == TOTAL_TARDINESS
    most = most_accepted(walk) if is_tardiness else np.inf
    for number, job in enumerate(shop.jobs):
        lateness[number] = _weighted_lateness(schedule, job)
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
        if operation + 1 == shop.jobs[number].stop:
            expected += _weighted_lateness(schedule, shop.jobs[number]) - lateness[number]
    return False


@inline
def _weighted_lateness(schedule: Schedule, job: Any) -> float:
    return float(job.weight * max(0, completion_of(schedule.nodes, job) - job.due))
