"""Questions about paths in the graph, each answered for a plain shop and for any other."""

from paretoshop_services.engine.constraints.calendar import clock
from paretoshop_services.engine.constraints.pin import first_start, is_pinned
from paretoshop_services.engine.constraints.precedence import edges_into, edges_out_of
from paretoshop_services.engine.constraints.setup import setup_time
from paretoshop_services.engine.data import Array
from paretoshop_services.engine.jit import inline
from paretoshop_services.engine.search.tabu.exact_times import ExactTimes, deadline_on, ready_on


@inline
def head_on(nodes: Array, exact: ExactTimes | None, operation: int, queue: int) -> int:
    """When its job lets an operation start, on the clock of a queue's machine."""
    if exact is None:
        head: int = nodes[nodes[operation].job_prev].end
        return head
    shop, machine = exact.shop, exact.shop.queues[queue].machine
    head = max(ready_on(exact, operation, machine), first_start(shop, shop.operations[operation]))
    return clock(shop, machine, head)


@inline
def tail_on(nodes: Array, exact: ExactTimes | None, operation: int, queue: int) -> int:
    """The longest path from an operation's end through its job, on that same clock."""
    if exact is None:
        tail: int = nodes[nodes[operation].job_next].tail
        return tail
    shop, entry = exact.shop, exact.shop.operations[operation]
    machine = shop.queues[queue].machine
    tail = -clock(shop, machine, deadline_on(nodes, exact, operation, machine))
    if is_pinned(entry):
        tail = max(tail, -clock(shop, machine, entry.pinned_start) - nodes[operation].duration)
    return tail


@inline
def setup_behind(exact: ExactTimes | None, before: int, mode: int) -> int:
    """The setup for a mode behind the node `before`, which may be a queue's source."""
    if exact is None:
        return 0
    shop = exact.shop
    return setup_time(shop, exact.schedule.nodes[before].setup_row, shop.modes[mode])


@inline
def setup_ahead(nodes: Array, exact: ExactTimes | None, mode: int, after: int) -> int:
    """The setup between a mode and the node `after`, which may be the sink."""
    if exact is None:
        return 0
    shop = exact.shop
    if after >= len(shop.operations):
        return 0
    following = shop.modes[nodes[after].mode]
    return setup_time(shop, shop.modes[mode].setup_row, following)


@inline
def setup_between(nodes: Array, exact: ExactTimes | None, before: int, after: int) -> int:
    if exact is None:
        return 0
    is_sink = after >= len(exact.shop.operations)
    return 0 if is_sink else setup_behind(exact, before, nodes[after].mode)


@inline
def setup_now(exact: ExactTimes | None, operation: int) -> int:
    if exact is None:
        return 0
    setup: int = exact.schedule.nodes[operation].setup
    return setup


@inline
def through(nodes: Array, operation: int) -> int:
    """The longest path through an operation."""
    length: int = nodes[operation].end - nodes[operation].duration + nodes[operation].tail
    return length


@inline
def may_reach(nodes: Array, exact: ExactTimes | None, source: int, target: int) -> bool:
    """False only if no path leads from `source` to `target`. Holds for zero durations too."""
    before, after = nodes[source], nodes[target]
    possible: bool = before.rank < after.rank
    if exact is None:
        possible &= before.end <= after.end - after.duration
    else:
        possible &= exact.schedule.nodes[source].end <= exact.schedule.nodes[target].start
    return bool(possible | (source == target))


@inline
def _may_hold_up(nodes: Array, exact: ExactTimes | None, source: int, target: int) -> bool:
    """`may_reach`, made sharper by what is known of the paths to the end."""
    if exact is None:
        possible: bool = nodes[source].tail - nodes[source].duration >= nodes[target].tail
    else:
        bounds = exact.bounds
        possible = bounds[source].latest + nodes[source].duration <= bounds[target].latest
    return source == target or (possible and may_reach(nodes, exact, source, target))


@inline
def may_follow(nodes: Array, exact: ExactTimes | None, operation: int, other: int) -> bool:
    """False only if `other` does not wait for the operation by way of its edges."""
    if exact is None:
        return _may_hold_up(nodes, exact, nodes[operation].job_next, other)
    follows = False
    for row in edges_out_of(exact.shop, operation):
        follows |= _may_hold_up(nodes, exact, exact.shop.edges_by_tail[row].head, other)
    return follows


@inline
def may_precede(nodes: Array, exact: ExactTimes | None, operation: int, other: int) -> bool:
    """False only if the operation does not wait for `other` by way of its edges."""
    if exact is None:
        return _may_hold_up(nodes, exact, other, nodes[operation].job_prev)
    precedes = False
    for row in edges_into(exact.shop, operation):
        tail = exact.shop.edges[row].tail
        if tail < len(exact.shop.operations):
            precedes |= _may_hold_up(nodes, exact, other, tail)
    return precedes
