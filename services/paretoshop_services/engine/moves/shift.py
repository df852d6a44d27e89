"""Shift along a queue: an operation goes ahead of what it waits for, or that goes behind it."""

import numpy as np

from paretoshop_services.engine.constraints.calendar import clock
from paretoshop_services.engine.constraints.precedence import last_awaited
from paretoshop_services.engine.constraints.setup import setup_time
from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.edits import carry, hold_until, is_movable
from paretoshop_services.engine.jit import inline, signed
from paretoshop_services.engine.moves.hold import draw_hold_shift
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.random_numbers import below, spread_out, uniform
from paretoshop_services.engine.schedule import Schedule, is_operation

# Shares of these moves.
_IN_SPITE_OF_ITS_JOB = 0.06
_EARLIER, _IN_A_RUN, _TIDY = 0.4, 0.7, 0.3
_LONGEST_RUN = 20.0
_ONE_IN_SO_MANY_PASSES_ANYONE = 3  # of those that wait for a resource
_FARTHEST_FOR_A_RESOURCE = 32.0  # places in the order

# The first and the last operation of a run in one queue.
_Run = tuple[int, int]


@inline
def shift(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, operation: int
) -> bool:
    """It moves alone, with a run of its neighbours, or in exchange for the one that it passes."""
    terms, mix, rng = neighbourhood.terms[0], neighbourhood.mix[0], neighbourhood.rng
    kept, ahead = schedule.kept, _draw_obstacle(shop, schedule, neighbourhood, operation)
    if not is_movable(schedule, ahead) or kept[ahead].rank >= kept[operation].rank:
        return False
    earlier, run, exchanges = uniform(rng) < _EARLIER, 1, False
    near, passed = (operation, ahead) if earlier else (ahead, operation)
    far = near
    if ahead == kept[operation].prev:
        if shop.has_setups and uniform(rng) < _IN_A_RUN:
            far, run = _run_from(shop, schedule, neighbourhood, near, earlier)
        if uniform(rng) < mix.far:
            passed = _far_place(shop, schedule, neighbourhood, (near, far), passed, earlier)
            exchanges = passed not in (ahead, operation) and uniform(rng) < mix.exchange
        left = (passed if earlier else far), ahead
        right = operation, (far if earlier else passed)
        if not exchanges and _least_cost(shop, schedule, neighbourhood, left, right) > terms.budget:
            return False
    if earlier and (
        terms.holds_jobs or terms.holds_to_plan or (terms.holds_stored and below(rng, 2))
    ):
        hold_until(schedule, near, kept[near].hold - draw_hold_shift(shop, rng))
    if not carry(shop, schedule, far, passed, run, uniform(rng) < _TIDY):
        return False
    return not exchanges or carry(shop, schedule, passed, ahead if earlier else operation, 1, True)


@inline
def _draw_obstacle(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, operation: int
) -> int:
    """What an operation might gain to pass: in its queue, or in the wait for a resource."""
    rng, node, guide = neighbourhood.rng, schedule.kept[operation], neighbourhood.guides[operation]
    waits_for_job = guide.cause == last_awaited(shop, schedule.kept, operation)[0]
    if waits_for_job and guide.price > 0 and uniform(rng) > _IN_SPITE_OF_ITS_JOB:
        return len(schedule.order)
    if not (shop.has_needs or shop.has_stock) or guide.cause == node.prev:
        return signed(node.prev)
    if waits_for_job or not below(rng, _ONE_IN_SO_MANY_PASSES_ANYONE):
        rank = node.rank - int(spread_out(rng, _FARTHEST_FOR_A_RESOURCE))
        return signed(schedule.order[max(0, rank)])
    return signed(guide.cause)


@inline
def _run_from(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, near: int, later: bool
) -> tuple[int, int]:
    """The far end and the length of a run in one queue: often the rest of one family."""
    rng, kept = neighbourhood.rng, schedule.kept
    length, far, run = int(spread_out(rng, _LONGEST_RUN)) + 1, near, 1
    if uniform(rng) < neighbourhood.mix[0].closing:
        return _run_that_leaves_least_setup(shop, schedule, neighbourhood, near, later, length)
    by_family = below(rng, 2)
    while run < length:
        beyond = signed(kept[far].next if later else kept[far].prev)
        if not is_movable(schedule, beyond):
            break
        second = kept[beyond if later else far]
        if by_family and second.setup > shop.modes[second.mode].setup:
            break
        far, run = beyond, run + 1
    return far, run


@inline
def _run_that_leaves_least_setup(
    shop: ShopArrays,
    schedule: Schedule,
    neighbourhood: Neighbourhood,
    near: int,
    later: bool,
    longest: int,
) -> tuple[int, int]:
    rng, kept = neighbourhood.rng, schedule.kept
    noise = neighbourhood.mix[0].noise * shop.typical_duration * uniform(rng)
    stays = signed(kept[near].prev if later else kept[near].next)
    far, best, least = near, (near, 1), np.inf
    for run in range(1, longest + 1):
        beyond = signed(kept[far].next if later else kept[far].prev)
        before, after = (stays, beyond) if later else (beyond, stays)
        added = noise * uniform(rng) - kept[beyond if later else far].setup
        added += _setup_between(shop, schedule, before, after)
        if added < least:
            best, least = (far, run), added
        if not is_movable(schedule, beyond):
            break
        far = beyond
    return best


@inline
def _far_place(
    shop: ShopArrays,
    schedule: Schedule,
    neighbourhood: Neighbourhood,
    ends: _Run,
    passed: int,
    earlier: bool,
) -> int:
    """An operation further along the queue to pass. With setups, one that adds little."""
    rng, mix, kept = neighbourhood.rng, neighbourhood.mix[0], schedule.kept
    first, last = ends if earlier else (ends[1], ends[0])
    best, least, noise = passed, np.inf, mix.noise * shop.typical_duration * uniform(rng)
    for _ in range(int(spread_out(rng, mix.farthest))):
        passed = signed(kept[passed].prev if earlier else kept[passed].next)
        if not is_movable(schedule, passed):
            break
        added = 0.0
        if shop.has_setups:
            before = signed(kept[passed].prev) if earlier else passed
            after = signed(kept[before].next)
            added = noise * uniform(rng) + _setup_between(shop, schedule, before, first)
            added += _setup_between(shop, schedule, last, after) - kept[after].setup
        if added <= least:
            best, least = passed, added
    return best


@inline
def _setup_between(shop: ShopArrays, schedule: Schedule, before: int, after: int) -> int:
    if not (shop.has_setups and is_operation(schedule, after)):
        return 0
    return setup_time(shop, schedule.kept[before].setup_row, shop.modes[schedule.kept[after].mode])


@inline
def _least_cost(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, left: _Run, right: _Run
) -> float:
    """For putting a run ahead of the one just before it, so that most moves need never be made.

    It is the estimate of Balas and Vazacopoulos (1998), on the machine's clock and with prices. A
    schedule's cost is convex in its times, so prices times delays never overstate it.
    """
    terms, guides, kept = neighbourhood.terms[0], neighbourhood.guides, schedule.kept
    before, operation = signed(kept[left[0]].prev), signed(right[0])
    machine = kept[operation].machine
    free, cost, overshoot, added = clock(shop, machine, kept[before].end), 0.0, 0, 0
    while True:
        node, guide = kept[operation], guides[operation]
        setup = _setup_between(shop, schedule, before, operation)
        ready = clock(shop, machine, max(node.hold, last_awaited(shop, kept, operation)[1]))
        free = max(ready, free + setup) + shop.modes[node.mode].duration
        end = clock(shop, machine, node.end)
        cost += guide.job_price * (free - end)
        if free > end:
            overshoot = max(overshoot, free - max(end, clock(shop, machine, guide.deadline)))
        before, added = operation, added + setup - node.setup
        if operation == left[1]:
            break
        operation = signed(left[0] if operation == right[1] else node.next)
    after = signed(kept[right[1]].next)
    if is_operation(schedule, after):
        node, guide = kept[after], guides[after]
        setup = _setup_between(shop, schedule, before, after)
        start, added = clock(shop, machine, node.start), added + setup - node.setup
        delay = free + setup - start
        cost += guide.price * (delay if guide.cause == right[1] else max(0, delay))
        overshoot = max(overshoot, delay - max(0, clock(shop, machine, guide.latest) - start))
    return float(cost + terms.steepness * overshoot + terms.setup_price * added)
