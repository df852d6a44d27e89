"""Where in a queue an operation would do least harm, by an estimate from the guides."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.changes import last_up_to
from paretoshop_services.engine.constraints.precedence import job_edge
from paretoshop_services.engine.constraints.setup import setup_time
from paretoshop_services.engine.constraints.transport import trip
from paretoshop_services.engine.data import NEVER, NO_MODE, ShopArrays
from paretoshop_services.engine.edits import is_movable
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.random_numbers import uniform
from paretoshop_services.engine.schedule import Schedule, is_operation
from paretoshop_services.engine.sensitivity import least_loss
from paretoshop_services.engine.timing import (
    CUMULATIVE,
    HANDOVER,
    PIN,
    PRECEDENCE,
    earliest,
    slot_of,
)

_NOISE = 0.6  # in typical durations
# What a tick of delay, and of work, is taken to cost on top of its known price.
_LEAST_PRICE, _LEAST_WORK_PRICE = 0.2, 0.4
_RELAXED = PRECEDENCE | PIN | CUMULATIVE | HANDOVER


class Place(NamedTuple):
    cost: float
    before: int
    after: int
    start: int
    end: int
    loss: float  # the least that others lose


@step
def good_place(
    shop: ShopArrays,
    schedule: Schedule,
    neighbourhood: Neighbourhood,
    operation: int,
    choice: int,
    times: tuple[int, int],
    reach: int,
) -> Place:
    """The best of the `reach` places on each side of a time, give or take some noise.

    `times` are when the operation is ready, and the time to look near.
    """
    terms, guides, rng = neighbourhood.terms[0], neighbourhood.guides, neighbourhood.rng
    (ready, near), kept, mode = times, schedule.kept, shop.modes[choice]
    own, guide = kept[operation], guides[operation]
    if shop.has_transports:
        ready += trip(
            shop, schedule.nodes[job_edge(shop, operation).tail].machine, operation, mode.machine
        )
    before = _other_than(operation, last_started_by(schedule, mode.queue, near), own.prev)
    tries = reach + 1
    for _ in range(reach):
        if kept[before].end <= ready or not is_movable(schedule, before):
            break
        before = _other_than(operation, kept[before].prev, own.prev)
        tries += 1
    best, noise = Place(np.inf, 0, 0, 0, 0, 0.0), _NOISE * shop.typical_duration * uniform(rng)
    for _ in range(tries):
        after = _other_than(operation, kept[before].next, own.next)
        added = setup_time(shop, kept[before].setup_row, mode)
        slot = slot_of(operation, choice, before, added)
        start, end, _ = earliest(shop, schedule, slot, ready, _RELAXED, NEVER)
        cost = (guide.job_price + _LEAST_PRICE) * (end - own.end) + max(0, end - guide.deadline)
        loss = 0.0
        if is_operation(schedule, after):
            setup = setup_time(shop, mode.setup_row, shop.modes[kept[after].mode])
            delay = max(0, end + setup - kept[after].start)
            added += setup - kept[after].setup
            cost += (guides[after].price + _LEAST_PRICE) * delay
            cost += max(0, end + setup - guides[after].latest)
            if delay and cost < best.cost:
                loss = least_loss(shop, kept[after], guides[after], end + setup, terms.steepness)
        cost += (terms.work_price + _LEAST_WORK_PRICE) * (added + mode.duration)
        cost += noise * uniform(rng)
        if cost < best.cost:
            best = Place(cost, before, after, start, end, loss)
        if not is_movable(schedule, after):
            break
        before = after
    return best


@inline
def _other_than(operation: int, neighbour: int, beyond: int) -> int:
    return signed(beyond) if neighbour == operation else signed(neighbour)


@inline
def last_started_by(schedule: Schedule, queue: int, time: int) -> int:
    status, kept, order = schedule.status[0], schedule.kept, schedule.kept_order
    low, count = status.first - 1, status.stop - status.first + 1
    while count > 1:
        half = count >> 1
        low = low + half if kept[order[unsigned(low + half)]].start <= time else low
        count -= half
    return last_up_to(schedule, queue, low)


@inline
def mode_in(shop: ShopArrays, operation: int, queue: int) -> int:
    """The operation's fastest mode in a queue, or NO_MODE."""
    entry = shop.operations[operation]
    for mode in range(signed(entry.first_mode), signed(entry.mode_stop)):
        if shop.modes[mode].queue == queue:
            return mode
    return NO_MODE
