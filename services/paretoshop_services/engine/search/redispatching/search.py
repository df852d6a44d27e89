"""Large neighbourhood search (Shaw, 1998) under annealed acceptance.

A move takes some work out and dispatches it anew, while all else keeps its time and its people.
Annealing a list pushes back all that follows a move, and where people work shifts, one push can
make an operation miss its shift, and the next its week.
"""

import os
from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.batch import rides
from paretoshop_services.engine.constraints.skills import copy_staff
from paretoshop_services.engine.construct.job_by_job import job_dates
from paretoshop_services.engine.data import Array, Chromosomes, ShopArrays
from paretoshop_services.engine.decoding import schedule_of
from paretoshop_services.engine.gaps import ANY_MODE
from paretoshop_services.engine.insertion import inserted_at
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step
from paretoshop_services.engine.non_delay import (
    NONE_LEFT,
    PARTS_OF_A_TICK,
    NonDelay,
    dismiss,
    dispatch_next,
    new_non_delay,
)
from paretoshop_services.engine.objectives import completion_of, score_schedule
from paretoshop_services.engine.random_numbers import below, spread_out, uniform
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import MAKESPAN, TOTAL_TARDINESS, counts_due_dates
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
from paretoshop_services.engine.search.redispatching.ruins import (
    draw_favourite,
    maker_for,
    ruin_around,
    ruin_from,
    take,
    take_successors,
)
from paretoshop_services.engine.search.task import Found, Front, Task

TUNE = dict(
    aim=0.5,
    back=0.3,
    k=7,
    own=0.5,
    mach=0.6,
    rival=0.5,
    maker=0.5,
    tail=0.5,
    lam=0.5,
    al=0.01,
    step=12,
    first=0.5,
    rand=0.5,
    mode=0.1,
    forget=0.5,
    soft=0.03,
    stay=0,
    sal=1.0,
    fresh=1.0,
    noise=0.0,
)
TUNE |= eval(f"dict({os.environ.get('TUNE', '')})")
_TRIALS_IN_A_MOVE = 30


class _Search(NamedTuple):
    dispatch: NonDelay
    journal: Journal
    dates: Array  # for each job, by when it should be complete
    shifts: Array  # for each job, by how much its date is moved for the move on trial
    kept_shifts: Array
    P: Array


def redispatch(
    shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array
) -> Found:
    walk, schedule = new_walk(shop, task, front, stop), schedule_of(shop, *start.row(0))
    dates = job_dates(shop, counts_due_dates(task.objective))
    dispatch = new_non_delay(shop, surcharges_of(task))
    P = np.array(list(TUNE.values()), float)
    _anneal(
        shop,
        schedule,
        _Search(dispatch, new_journal(shop), dates, *np.zeros((2, len(dates))), P),
        walk,
    )
    return Found(found_by(shop, walk), int(walk.status["moves"][0]))


@kernel
def _anneal(shop: ShopArrays, schedule: Schedule, search: _Search, walk: Walk) -> None:
    shop, schedule = by_reference(shop), by_reference(schedule)
    search, walk = by_reference(search), by_reference(walk)
    status, dispatch, rng, P = walk.status[0], search.dispatch, walk.rng, search.P
    is_made, is_wide, spent_on_tails = True, False, 0
    while True:
        if is_made:
            score_schedule(shop, schedule)
        if is_made and is_accepted(shop, schedule, walk, _pressure(shop, schedule, search)):
            commit(shop, schedule, search.journal)
            for job in range(len(shop.jobs) * is_wide):
                search.kept_shifts[job] = search.shifts[job]
        else:
            roll_back(shop, schedule, search.journal)
        dismiss(shop, dispatch)
        effort = dispatch.status[0].trials // _TRIALS_IN_A_MOVE
        dispatch.status[0].trials -= effort * _TRIALS_IN_A_MOVE
        status.moves = min(status.moves + effort, status.most_moves)
        spent_on_tails += (1 + effort) * is_wide
        if not goes_on(walk):
            return
        is_wide = spent_on_tails < P[7] * status.moves
        favourite = supplied = draw_favourite(shop, schedule, search.dates, rng, P)
        if (shop.has_links or shop.has_stock) and uniform(rng) < P[6]:
            favourite = maker_for(shop, schedule, rng, favourite)
        if is_wide:
            _ruin_widely(shop, schedule, search, rng, favourite)
        else:
            if supplied != favourite:
                take(shop, dispatch, signed(shop.jobs[shop.operations[supplied].job].first))
            ruin_around(shop, schedule, dispatch, rng, favourite, P)
            take_successors(shop, dispatch)
            _rank_the_few(shop, schedule, search, rng, favourite)
        is_made = _remove_all(shop, schedule, search) and _recreate(shop, schedule, search, walk)


@inline
def _ruin_widely(
    shop: ShopArrays, schedule: Schedule, search: _Search, rng: Array, favourite: int
) -> None:
    dispatch, nodes, P = search.dispatch, schedule.nodes, search.P
    number = shop.operations[favourite].job
    earlier = favourite - below(rng, favourite - shop.jobs[number].first + 2)
    time = nodes[earlier].start if earlier >= shop.jobs[number].first else shop.jobs[number].release
    ruin_from(shop, schedule, dispatch, signed(time))
    take_successors(shop, dispatch)
    for job in range(len(shop.jobs)):
        search.shifts[job] = search.kept_shifts[job]
    size = shop.typical_duration * P[10]
    search.shifts[number] += size * np.log(1 - uniform(rng))
    for _ in range(below(rng, 3)):
        search.shifts[below(rng, len(shop.jobs))] += size * 3 * (uniform(rng) - 0.5)
    loyalty = 1.0 if uniform(rng) < P[8] else 0.0
    weight = P[9] * PARTS_OF_A_TICK * spread_out(rng, P[17]) if loyalty else P[9] * PARTS_OF_A_TICK
    stays = uniform(rng) < P[16]
    for job in dispatch.jobs[: dispatch.status[0].waiting]:
        for operation in range(dispatch.next[job], signed(shop.jobs[job].stop)):
            node = nodes[operation]
            key = search.dates[job] + search.shifts[job]
            if loyalty:
                key = node.start - node.setup + search.shifts[job] - search.kept_shifts[job]
            dispatch.handicaps[operation] = int(weight * max(0.0, key))
            dispatch.choice[operation] = node.mode if stays and job != number else ANY_MODE


@inline
def _rank_the_few(
    shop: ShopArrays, schedule: Schedule, search: _Search, rng: Array, favourite: int
) -> None:
    dispatch, P = search.dispatch, search.P
    by_lot, is_first = uniform(rng) < P[12], uniform(rng) < P[11]
    horizon = 1.0 + schedule.status[0].scores[MAKESPAN]
    weight = PARTS_OF_A_TICK * (100.0 if uniform(rng) >= P[19] else 0.05)
    for job in dispatch.jobs[: dispatch.status[0].waiting]:
        key = uniform(rng) * horizon if by_lot else float(search.dates[job])
        if is_first and job == shop.operations[favourite].job:
            key = 0.0
        for operation in range(dispatch.next[job], signed(shop.jobs[job].stop)):
            entry = shop.operations[operation]
            dispatch.handicaps[operation], dispatch.choice[operation] = int(weight * key), ANY_MODE
            if uniform(rng) < P[13]:
                dispatch.choice[operation] = entry.first_mode + below(
                    rng, entry.mode_stop - entry.first_mode
                )


@step
def _remove_all(shop: ShopArrays, schedule: Schedule, search: _Search) -> bool:
    """Riders go first, so that their leaders need no heirs."""
    dispatch, staffing = search.dispatch, schedule.staffing
    for only_riders in range(signed(shop.has_batches), -1, -1):
        for job in dispatch.jobs[: dispatch.status[0].waiting]:
            for operation in range(signed(shop.jobs[job].stop) - 1, dispatch.next[job] - 1, -1):
                if only_riders:
                    schedule.flags[operation] = rides(shop, schedule.nodes, operation)
                if schedule.flags[operation] == only_riders:
                    if not remove(shop, schedule, search.journal, operation):
                        return False
                    copy_staff(shop, operation, shop.planned_staff, staffing.staff)
    return True


@step
def _recreate(shop: ShopArrays, schedule: Schedule, search: _Search, walk: Walk) -> bool:
    """False if it gave up, or if the rest of the schedule would not hold."""
    dispatch, tardiness = search.dispatch, 0
    most = most_accepted(walk) if walk.archive.status[0].objective == TOTAL_TARDINESS else np.inf
    for number, job in enumerate(shop.jobs):
        if dispatch.next[number] == job.stop:
            tardiness += job.weight * max(0, completion_of(schedule.nodes, job) - job.due)
    while tardiness <= most:
        operation = dispatch_next(shop, schedule, dispatch)
        if operation == NONE_LEFT:
            return leaves_the_rest(shop, schedule, search.journal)
        first, stop = inserted_at(shop, operation)
        for member in range(first, stop):
            note_put_in(search.journal, member)
        job = shop.jobs[shop.operations[operation].job]
        if operation + 1 == job.stop:
            tardiness += job.weight * max(0, completion_of(schedule.nodes, job) - job.due)
    return False


@inline
def _pressure(shop: ShopArrays, schedule: Schedule, search: _Search) -> float:
    """Most moves leave the objective as it is. Jobs that are nearly late then show the way."""
    width, total = 6 * shop.typical_duration, 0.0
    for number, job in enumerate(shop.jobs):
        late = float(completion_of(schedule.nodes, job) - search.dates[number])
        total += late + np.sqrt(late * late + width * width)
    return float(search.P[15] * total / 2)
