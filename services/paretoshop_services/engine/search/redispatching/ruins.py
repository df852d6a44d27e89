"""Which work to take out: a job with a few that are in its way, or all from some time on.

A job is always taken out to its end, so that nothing of it must be put back by a deadline.
"""

from typing import Any

from paretoshop_services.engine.constraints.cumulative import has_needs
from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.precedence import edges_out_of, last_awaited
from paretoshop_services.engine.constraints.stock import shares_material, takes_stock
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.non_delay import NonDelay, enter, is_waiting
from paretoshop_services.engine.objectives import completion_of
from paretoshop_services.engine.random_numbers import below, uniform
from paretoshop_services.engine.schedule import Schedule, is_operation, sentinel_of

_NOBODY = -1
_DRAWS_FOR_A_LATE_JOB = 30


@step
def draw_favourite(shop: ShopArrays, schedule: Schedule, dates: Array, rng: Array, P: Array) -> int:
    """An operation to bring forward: often of a job that misses its date, and one that waits."""
    nodes, number = schedule.nodes, below(rng, len(shop.jobs))
    for _ in range(_DRAWS_FOR_A_LATE_JOB if uniform(rng) < P[0] else 0):
        if completion_of(nodes, shop.jobs[number]) > dates[number]:
            break
        number = below(rng, len(shop.jobs))
    one, other = _draw_from(shop.jobs[number], rng), _draw_from(shop.jobs[number], rng)
    return one if _wait_of(shop, nodes, one) >= _wait_of(shop, nodes, other) else other


@step
def maker_for(shop: ShopArrays, schedule: Schedule, rng: Array, operation: int) -> int:
    """An operation of the job that was about the last to supply its job, or else itself."""
    nodes, job = schedule.nodes, shop.jobs[shop.operations[operation].job]
    found, latest = operation, -1.0
    for own in range(signed(job.first), signed(job.stop)):
        awaited = signed(last_awaited(shop, nodes, own)[0])
        if is_operation(schedule, awaited) and not job.first <= awaited < job.stop:
            found = awaited
        for mover in shop.movers[: len(shop.movers) * takes_stock(shop, own)]:
            flow, end = shop.flows[mover], nodes[mover].end
            if end <= nodes[own].start and shares_material(
                shop, own, flow.first_given, flow.given_stop
            ):
                blurred = end + uniform(rng) * _wait_of(shop, nodes, own) / 2
                if blurred > latest:
                    found, latest = signed(mover), blurred
    return found if found == operation else _draw_from(shop.jobs[shop.operations[found].job], rng)


@step
def ruin_around(
    shop: ShopArrays, schedule: Schedule, dispatch: NonDelay, rng: Array, favourite: int, P: Array
) -> None:
    job = shop.jobs[shop.operations[favourite].job]
    first = favourite
    if uniform(rng) < P[1]:
        first = job.first + below(rng, favourite - job.first + 1)
    take(shop, dispatch, signed(first))
    for _ in range(below(rng, int(P[2]))):
        waiter = favourite if uniform(rng) < P[3] else first + below(rng, job.stop - first)
        obstacle = _draw_obstacle(shop, schedule, rng, signed(waiter), P)
        if obstacle != _NOBODY:
            take(shop, dispatch, obstacle)


@step
def ruin_from(shop: ShopArrays, schedule: Schedule, dispatch: NonDelay, time: int) -> None:
    for job in shop.jobs:
        for operation in range(signed(job.first), signed(job.stop)):
            if schedule.nodes[operation].start >= time:
                take(shop, dispatch, operation)
                break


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
def _draw_obstacle(shop: ShopArrays, schedule: Schedule, rng: Array, waiter: int, P: Array) -> int:
    """Work that has one of its machines, a resource or its material, while it waits or runs."""
    nodes, entry = schedule.nodes, shop.operations[waiter]
    ready = max(shop.now, last_awaited(shop, nodes, waiter)[1])
    time = ready + int(uniform(rng) * (nodes[waiter].end - ready))
    if takes_stock(shop, waiter) and uniform(rng) < P[5]:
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
    if uniform(rng) < P[4] or not shop.has_needs:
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
