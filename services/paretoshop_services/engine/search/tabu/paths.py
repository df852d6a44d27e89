"""Questions about paths in the graph, each answered for a plain shop and for a plant."""

from paretoshop_services.engine.data import UNPINNED, Array
from paretoshop_services.engine.jit import inline
from paretoshop_services.engine.search.tabu.plant import Plant
from paretoshop_services.engine.timing import clock, setup_time


@inline
def head_on(nodes: Array, plant: Plant | None, operation: int, machine: int) -> int:
    """When its job lets an operation start, on a machine's clock."""
    if plant is None:
        head: int = nodes[nodes[operation].job_prev].end
        return head
    pin = plant.shop.operations[operation].pinned_start
    earliest = plant.shop.now if pin == UNPINNED else pin
    return clock(plant.shop, machine, max(plant.times[operation].ready, earliest))


@inline
def tail_on(nodes: Array, plant: Plant | None, operation: int, machine: int) -> int:
    """The longest path from an operation's end through its job, on a machine's clock."""
    if plant is None:
        tail: int = nodes[nodes[operation].job_next].tail
        return tail
    shop = plant.shop
    tail, pin = -clock(shop, machine, plant.times[operation].deadline), shop.operations[operation]
    if pin.pinned_start != UNPINNED:
        tail = max(tail, -clock(shop, machine, pin.pinned_start) - nodes[operation].duration)
    return tail


@inline
def setup_behind(plant: Plant | None, before: int, option: int) -> int:
    """The setup for an option behind the node `before`, which may be a machine's source."""
    if plant is None:
        return 0
    shop = plant.shop
    return setup_time(shop.setups, plant.times[before].setup_row, shop.options[option])


@inline
def setup_ahead(nodes: Array, plant: Plant | None, option: int, after: int) -> int:
    """The setup between an option and the node `after`, which may be the sink."""
    if plant is None:
        return 0
    shop = plant.shop
    if after >= len(shop.operations):
        return 0
    following = shop.options[nodes[after].option]
    return setup_time(shop.setups, shop.options[option].setup_row, following)


@inline
def setup_between(nodes: Array, plant: Plant | None, before: int, after: int) -> int:
    if plant is None:
        return 0
    is_sink = after >= len(plant.shop.operations)
    return 0 if is_sink else setup_behind(plant, before, nodes[after].option)


@inline
def setup_now(plant: Plant | None, operation: int) -> int:
    if plant is None:
        return 0
    setup: int = plant.times[operation].setup
    return setup


@inline
def is_unlimited(plant: Plant | None, machine: int) -> bool:
    if plant is None:
        return False
    return bool(plant.shop.machines[machine].unlimited)


@inline
def through(nodes: Array, operation: int) -> int:
    """The longest path through an operation."""
    length: int = nodes[operation].end - nodes[operation].duration + nodes[operation].tail
    return length


@inline
def may_reach(nodes: Array, plant: Plant | None, source: int, target: int) -> bool:
    """False only if no path leads from `source` to `target`. Holds for zero durations too."""
    before, after = nodes[source], nodes[target]
    possible: bool = before.rank < after.rank
    if plant is None:
        possible &= before.end <= after.end - after.duration
    else:
        possible &= plant.times[source].finish <= plant.times[target].start
    return bool(possible | (source == target))


@inline
def _may_hold_up(nodes: Array, plant: Plant | None, source: int, target: int) -> bool:
    """`may_reach`, made sharper by what is known of the paths to the end."""
    if plant is None:
        possible: bool = nodes[source].tail - nodes[source].duration >= nodes[target].tail
    else:
        possible = plant.times[source].latest + nodes[source].duration <= plant.times[target].latest
    return source == target or (possible and may_reach(nodes, plant, source, target))


@inline
def may_follow(nodes: Array, plant: Plant | None, operation: int, other: int) -> bool:
    """False only if `other` does not wait for the operation by way of its job or its links."""
    follows = _may_hold_up(nodes, plant, nodes[operation].job_next, other)
    if plant is not None:
        entry = plant.shop.operations[operation]
        for link in range(entry.first_onward, entry.link_stop):
            follows |= _may_hold_up(nodes, plant, plant.shop.links[link], other)
    return follows


@inline
def may_precede(nodes: Array, plant: Plant | None, operation: int, other: int) -> bool:
    """False only if the operation does not wait for `other` by way of its job or its links."""
    precedes = _may_hold_up(nodes, plant, other, nodes[operation].job_prev)
    if plant is not None:
        entry = plant.shop.operations[operation]
        for link in range(entry.first_link, entry.first_onward):
            precedes |= _may_hold_up(nodes, plant, other, plant.shop.links[link])
    return precedes
