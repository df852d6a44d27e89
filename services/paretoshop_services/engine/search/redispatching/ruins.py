"""Which work to take out: a job with a few that are in its way, or all from some time on.

A job is always taken out to its end, so that nothing of it must be put back by a deadline.
"""

from typing import Any

from paretoshop_services.engine.constraints.cumulative import has_needs
from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.precedence import (
    edges_out_of,
    job_edge,
    last_awaited,
    links_into,
)
from paretoshop_services.engine.constraints.stock import shares_material, takes_stock
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.non_delay import NonDelay, enter, is_waiting
from paretoshop_services.engine.objectives import completion_of, is_moved
from paretoshop_services.engine.random_numbers import below, uniform
from paretoshop_services.engine.schedule import Schedule, is_operation, sentinel_of
from paretoshop_services.engine.search.redispatching.priorities import Priorities

_NOBODY = -1
_MOST_DRAWS, _MOST_OBSTACLES = 30, 6
# Shares of the moves.
_LATE, _WITH_SUPPLIERS, _FROM_EARLIER, _FROM_ANY_TIME, _SPARING = 0.5, 0.5, 0.3, 0.4, 0.5
# Shares of the obstacles.
_AT_ITS_WAIT, _FOR_STOCK, _ON_A_MACHINE = 0.5, 0.5, 0.6


@step
def draw_favourite(shop: ShopArrays, schedule: Schedule, priorities: Priorities, rng: Array) -> int:
    """An operation to bring forward: often of a job that misses its date, and one that waits.

    Where the moves are to be fewer, it is one that has moved.
    """
    nodes, number = schedule.nodes, below(rng, len(shop.jobs))
    for _ in range(_MOST_DRAWS * priorities.status[0].lowers_moves):
        operation = below(rng, len(shop.operations))
        if is_moved(shop.operations[operation], nodes[operation].machine, nodes[operation].start):
            return operation
    for _ in range(_MOST_DRAWS if uniform(rng) < _LATE else 0):
        completion = completion_of(nodes, shop.jobs[number])
        is_early = (
            priorities.status[0].minds_storage and completion < shop.jobs[number].stored_until
        )
        if completion > priorities.jobs[number].date or is_early:
            break
        number = below(rng, len(shop.jobs))
    one, other = _draw_from(shop.jobs[number], rng), _draw_from(shop.jobs[number], rng)
    return one if _wait_of(shop, nodes, one) >= _wait_of(shop, nodes, other) else other


@step
def list_favoured(
    shop: ShopArrays, schedule: Schedule, listed: Array, rng: Array, favourite: int
) -> int:
    """The favourite, and often an operation of each job that its job has just waited for.

    An assembly gains nothing unless all of its last parts come sooner. Returns how many there are.
    """
    nodes, job, count = schedule.nodes, shop.jobs[shop.operations[favourite].job], 1
    listed[0] = favourite
    if not (shop.has_links or shop.has_stock) or uniform(rng) >= _WITH_SUPPLIERS:
        return count
    reach = uniform(rng)
    for own in range(signed(job.first), signed(job.stop)):
        edge = job_edge(shop, own)
        since = nodes[own].start - reach * (nodes[own].start - nodes[edge.tail].end - edge.lag)
        was = count
        for row in links_into(shop, own):
            if since <= nodes[shop.edges[row].tail].end:
                count = _list_one_of_its_job(shop, listed, count, rng, signed(shop.edges[row].tail))
        for maker in shop.movers[: len(shop.movers) * takes_stock(shop, own)]:
            if since <= nodes[maker].end <= nodes[own].start and _makes_for(shop, maker, own):
                count = _list_one_of_its_job(shop, listed, count, rng, signed(maker))
        if count > was:
            listed[0] = min(listed[0], own)
    return count


@inline
def _list_one_of_its_job(
    shop: ShopArrays, listed: Array, count: int, rng: Array, member: int
) -> int:
    if count == len(listed):
        return count
    listed[count] = _draw_from(shop.jobs[shop.operations[member].job], rng)
    return count + 1


@step
def ruin_around(
    shop: ShopArrays, schedule: Schedule, dispatch: NonDelay, rng: Array, favoured: Array
) -> None:
    for operation in favoured:
        steps_before = operation - shop.jobs[shop.operations[operation].job].first
        back = below(rng, steps_before + 1) if uniform(rng) < _FROM_EARLIER else 0
        take(shop, dispatch, operation - back)
    for _ in range(below(rng, _MOST_OBSTACLES + 1)):
        waiter = favoured[below(rng, len(favoured))]
        if uniform(rng) >= _AT_ITS_WAIT:
            waiter += below(rng, shop.jobs[shop.operations[waiter].job].stop - waiter)
        obstacle = _draw_obstacle(shop, schedule, rng, waiter)
        if obstacle != _NOBODY:
            take(shop, dispatch, obstacle)
    take_successors(shop, dispatch)


@step
def ruin_onward(
    shop: ShopArrays,
    schedule: Schedule,
    dispatch: NonDelay,
    priorities: Priorities,
    rng: Array,
    favoured: Array,
) -> None:
    """All from an operation of a favoured job on, or sooner. A replan may spare its first day."""
    operation = favoured[below(rng, len(favoured))]
    job = shop.jobs[shop.operations[operation].job]
    earlier = operation - below(rng, operation - job.first + 2)
    time = schedule.nodes[earlier].start if earlier >= job.first else job.release
    if uniform(rng) < _FROM_ANY_TIME:
        time = shop.now + int((time - shop.now) * uniform(rng))
    if priorities.status[0].is_calm and uniform(rng) < _SPARING:
        time = max(time, priorities.status[0].after_the_imminent)
    for job in shop.jobs:
        for operation in range(signed(job.first), signed(job.stop)):
            if schedule.nodes[operation].start >= time:
                take(shop, dispatch, operation)
                break
    take_successors(shop, dispatch)


@inline
def _makes_for(shop: ShopArrays, maker: int, taker: int) -> bool:
    return shares_material(shop, taker, shop.flows[maker].first_given, shop.flows[maker].given_stop)


@step
def take(shop: ShopArrays, dispatch: NonDelay, operation: int) -> None:
    """With its chain, and the rest of its job. But what comes before a pin stays."""
    stop = signed(shop.jobs[shop.operations[operation].job].stop)
    first = signed(shop.flows[operation].chain_first) if shop.has_max_waits else operation
    for later in range(first, stop if shop.has_pinned_starts else 0):
        if is_pinned(shop.operations[later]):
            first = signed(shop.flows[later].chain_stop) if shop.has_max_waits else later + 1
    if first < stop:
        enter(shop, dispatch, first)


@step
def take_successors(shop: ShopArrays, dispatch: NonDelay) -> None:
    """Those in other jobs of all that is taken, and theirs."""
    turn = 0
    while shop.has_links and turn < dispatch.status[0].waiting:
        job = dispatch.jobs[turn]
        turn += 1
        for operation in range(dispatch.next[job], signed(shop.jobs[job].stop)):
            for row in edges_out_of(shop, operation):
                if not is_waiting(shop, dispatch, shop.edges_by_tail[row].head):
                    take(shop, dispatch, signed(shop.edges_by_tail[row].head))


@inline
def _draw_obstacle(shop: ShopArrays, schedule: Schedule, rng: Array, waiter: int) -> int:
    """Work that has one of its machines, a resource or its material, while it waits or runs."""
    nodes, entry = schedule.nodes, shop.operations[waiter]
    ready = max(shop.now, last_awaited(shop, nodes, waiter)[1])
    time = ready + int(uniform(rng) * (nodes[waiter].end - ready))
    if takes_stock(shop, waiter) and uniform(rng) < _FOR_STOCK:
        found, latest = _NOBODY, -1.0
        for mover in shop.movers:
            flow, start = shop.flows[mover], nodes[mover].start
            if start < nodes[waiter].start and shares_material(
                shop, waiter, flow.first_taken, flow.taken_stop
            ):
                blurred = start * uniform(rng)
                if blurred > latest:
                    found, latest = signed(mover), blurred
        return found
    if uniform(rng) < _ON_A_MACHINE or not shop.has_needs:
        mode = shop.modes[entry.first_mode + below(rng, entry.mode_stop - entry.first_mode)]
        other = signed(nodes[sentinel_of(schedule, mode.queue)].next)
        while is_operation(schedule, other) and nodes[other].end <= time:
            other = signed(nodes[other].next)
        return other if is_operation(schedule, other) else _NOBODY
    count = len(shop.operations)
    other = below(rng, count)
    for _ in range(count):
        other = other + 1 if other + 1 < count else 0
        node = nodes[other]
        if node.start - node.setup <= time < node.end and has_needs(shop.modes[node.mode]):
            return other
    return _NOBODY


@inline
def _draw_from(job: Any, rng: Array) -> int:
    return signed(job.first + below(rng, job.stop - job.first))


@inline
def _wait_of(shop: ShopArrays, nodes: Array, operation: int) -> int:
    return signed(nodes[operation].start) - max(shop.now, last_awaited(shop, nodes, operation)[1])
