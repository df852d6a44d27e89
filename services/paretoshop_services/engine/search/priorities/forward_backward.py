"""Anneal an activity list, with a forward-backward pass after each move.

The backward pass puts every operation as late as it can go without harm, the last to end first. The
forward pass then puts each as early as it can go, in the order that this gave. Together they close
the gaps in a crew's work, which no single move can. It is the double justification of Valls,
Ballestín and Quintanilla (2005).
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.bundling import bundled
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.skills import copy_staff
from paretoshop_services.engine.data import RUNNING, VACANT, Array, ShopArrays, needs_of
from paretoshop_services.engine.decoding import schedule_of
from paretoshop_services.engine.gaps import ANY_MODE, Surcharges
from paretoshop_services.engine.insertion import fill
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, unsigned
from paretoshop_services.engine.mirror import mirrored
from paretoshop_services.engine.moves.restaff import draw_posting
from paretoshop_services.engine.objectives import completion_of, score_schedule
from paretoshop_services.engine.ordering import mend_order, new_scratch
from paretoshop_services.engine.random_numbers import below, spread_out, uniform
from paretoshop_services.engine.schedule import (
    Schedule,
    merge_sort,
    new_schedule,
    prefer_staff,
    tell_staff,
)
from paretoshop_services.engine.scores import MAKESPAN, SCORES
from paretoshop_services.engine.search.epsilon_constraints import harmless_completion
from paretoshop_services.engine.search.priorities.walk import (
    Walk,
    found_by,
    goes_on,
    is_accepted,
    new_walk,
    surcharges_of,
)
from paretoshop_services.engine.search.task import Found, Front, Task

_MOST_SHIFTS = 2  # in a move
_LONGEST_SHIFT = 64.0  # in quarters of a typical duration
_WHOLE_JOB, _REASSIGNED = 0.5, 0.5  # shares of the shifts
# What it costs, against the objective, if all the work ends a tick later.
_LOOSENESS_WEIGHT = 3.0
_MOST_REGAINED = 0.35  # by a forward pass, in typical durations
_MOST_SEEN = 1021
_LOYALTY = 3


class _Pass(NamedTuple):
    """Forward in the shop, or backward in its mirror image."""

    shop: ShopArrays
    schedule: Schedule
    choice: Array
    holds: Array


class _Passes(NamedTuple):
    """The forward schedule's `kept` nodes and `kept_order` are where the walk stands."""

    forward: _Pass
    backward: _Pass
    horizon: int
    prices: Array  # of a tick by which each operation ends later
    surcharges: Surcharges
    scratch: Array
    staff: Array  # of where the walk stands
    seen: Array  # the looseness of backward schedules, each in a place that it picks


def anneal_forward_backward(
    shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array
) -> Found:
    order, choice, holds, staff = start.row(0)
    prices, shop = _LOOSENESS_WEIGHT * _shares_of_work(shop), bundled(shop)
    schedule = schedule_of(shop, order, choice, holds * shop.has_crews, staff)
    horizon = int(schedule.scores[MAKESPAN])
    mirror = mirrored(shop, horizon)
    passes = _Passes(
        _Pass(shop, schedule, choice.copy(), np.zeros_like(holds)),
        _Pass(mirror, new_schedule(mirror), choice.copy(), np.zeros_like(holds)),
        horizon,
        prices,
        surcharges_of(task),
        new_scratch(shop),
        staff.copy(),
        np.zeros(_MOST_SEEN),
    )
    walk = new_walk(shop, task, front, stop)
    _anneal(passes, walk)
    return Found(found_by(shop, walk), int(walk.status["moves"][0]))


def _shares_of_work(shop: ShopArrays) -> Array:
    """Work is time, by the share that it takes of its machine and of each resource."""
    modes = shop.modes[shop.operations["first_mode"]]
    work, (users, rows) = modes["load"].astype(float), needs_of(modes)
    spans = shop.resources[["first_window", "window_stop"]].tolist()
    capacities = np.array([shop.windows["capacity"][first:stop].max() for first, stop in spans])
    taken = shop.needs["amount"][rows] / capacities[shop.needs["resource"][rows]]
    np.add.at(work, users, modes["duration"][users] * taken)
    seats = shop.phases[modes["phases"] + RUNNING]
    work += (
        modes["duration"]
        * (seats["seat_stop"] - seats["first_seat"])
        / max(1, len(np.unique(shop.able)))
    )
    shares: Array = work / max(work.sum(), 1)
    return shares


@kernel
def _anneal(passes: _Passes, walk: Walk) -> None:
    passes, walk = by_reference(passes), by_reference(walk)
    forward, backward = passes.forward, passes.backward
    shop, schedule = forward.shop, forward.schedule
    is_new = True
    while True:
        if is_new and is_accepted(shop, schedule, walk, _looseness(schedule, passes.prices)):
            _keep(passes, walk)
        if not goes_on(walk):
            return
        _turn_round(schedule.kept, schedule.kept_order, backward)
        prefer_staff(backward.shop, backward.schedule, passes.staff)
        # The first move is the two passes alone.
        if walk.status[0].moves > 1:
            for _ in range(1 + below(walk.rng, _MOST_SHIFTS)):
                _shift(backward, walk.rng)
        merge_sort(backward.schedule.order, backward.schedule.key, backward.schedule.spare)
        mend_order(backward.shop, backward.schedule.order, passes.scratch)
        _fill(backward, passes.surcharges)
        is_new = _is_promising(passes, walk)
        if is_new:
            _turn_round(backward.schedule.nodes, backward.schedule.order, forward)
            prefer_staff(shop, schedule, backward.schedule.staffing.staff)
            merge_sort(schedule.order, schedule.key, schedule.spare)
            _fill(forward, passes.surcharges)
            score_schedule(shop, schedule)


@inline
def _looseness(schedule: Schedule, prices: Array) -> float:
    """Most moves leave the objective as it is. Work that is packed sooner then shows the way."""
    looseness = 0.0
    for operation in range(len(prices)):
        looseness += prices[operation] * schedule.nodes[operation].end
    return looseness


@inline
def _is_promising(passes: _Passes, walk: Walk) -> bool:
    """Most backward schedules are far too long, or have been turned round before."""
    schedule, status, last_end = passes.backward.schedule, walk.status[0], 0
    for operation in range(len(passes.prices)):
        last_end = max(last_end, schedule.nodes[operation].end)
    regained = _MOST_REGAINED * passes.forward.shop.typical_duration
    if status.moves > 1 and last_end > passes.horizon + status.threshold + regained:
        return False
    looseness = _looseness(schedule, passes.prices)
    place = int(looseness % 1 * _MOST_SEEN)
    is_new: bool = passes.seen[place] != looseness
    passes.seen[place] = looseness
    return is_new


@inline
def _keep(passes: _Passes, walk: Walk) -> None:
    """Stand on the forward schedule, and say how late the backward pass may put its work."""
    shop, schedule, holds = passes.forward.shop, passes.forward.schedule, passes.backward.holds
    status, last = schedule.status[0], len(holds) - 1
    for column in range(SCORES):
        status.kept_scores[column] = status.scores[column]
    for operation in range(len(holds)):
        node = schedule.kept[operation] = schedule.nodes[operation]
        schedule.kept_order[operation] = schedule.order[operation]
        if is_pinned(shop.operations[operation]):
            holds[last - operation] = passes.horizon - node.end
    tell_staff(schedule, passes.staff)
    for job in shop.jobs:
        if not is_pinned(shop.operations[job.stop - 1]):
            completion = completion_of(schedule.nodes, job)
            deadline = harmless_completion(walk.archive.status[0], status.scores, job, completion)
            holds[last + 1 - job.stop] = passes.horizon - deadline + job.wait


@inline
def _turn_round(nodes: Array, order: Array, into: _Pass) -> None:
    """Give a pass the modes of the other's schedule, and keys by which the last to end is first."""
    last = len(order) - 1
    for operation in range(len(order)):
        into.schedule.order[last - operation] = last - order[operation]
        into.schedule.key[last - operation] = -nodes[operation].end
        into.choice[last - operation] = nodes[operation].mode


@inline
def _shift(into: _Pass, rng: Array) -> None:
    """Let an operation, or its whole job, have its turn sooner or later."""
    shop, first = into.shop, below(rng, len(into.choice))
    stop, job = first + 1, shop.jobs[shop.operations[first].job]
    if uniform(rng) < _WHOLE_JOB:
        first, stop = signed(job.first), signed(job.stop)
    shift = 1 + int(shop.typical_duration * spread_out(rng, _LONGEST_SHIFT) / 4)
    shift, is_reassigned = shift if below(rng, 2) else -shift, uniform(rng) < _REASSIGNED
    for operation in range(first, stop):
        into.schedule.key[unsigned(operation)] += shift
        if is_reassigned:
            into.choice[unsigned(operation)] = ANY_MODE
    if len(shop.planned_staff):
        _restaff(into, rng, first)


@inline
def _restaff(into: _Pass, rng: Array, shifted: int) -> None:
    """Let some operations choose their people anew, and offer a post to somebody."""
    shop, staffing, share = into.shop, into.schedule.staffing, uniform(rng) ** _LOYALTY
    for operation in range(len(into.choice)):
        if operation == shifted or uniform(rng) < share:
            copy_staff(shop, operation, shop.planned_staff, staffing.staff)
            copy_staff(shop, operation, shop.planned_staff, staffing.kept)
    operation = below(rng, len(into.choice))
    post, person = draw_posting(shop, rng, operation, signed(shop.operations[operation].first_mode))
    if person != VACANT:
        staffing.staff[post] = person


@inline
def _fill(this: _Pass, surcharges: Surcharges) -> None:
    fill(this.shop, this.schedule, this.schedule.order, this.choice, this.holds, surcharges, False)
