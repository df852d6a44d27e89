"""Batches: operations of one family that start and end together, as a load does in an oven.

A batch is a run in a queue: a leader, which is its longest member, and then its riders. The
leader's mode has the batch's time, workload, changeover and cost, and the machine's needs. A
rider's has none of those. So who is in a batch is a choice of modes and of order, like any other.
"""

from typing import NamedTuple

from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.precedence import edges_into
from paretoshop_services.engine.constraints.setup import setup_phase
from paretoshop_services.engine.data import ALONE, LEADER, NEVER, RIDER, Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed


class Batch(NamedTuple):
    """`max_duration` is the least of its members'. An operation that runs alone is one too."""

    leader: int
    last: int
    size: int
    max_duration: int


@inline
def may_batch(shop: ShopArrays, operation: int) -> bool:
    return shop.has_batches and bool(shop.flows[operation].may_batch)


@inline
def role_of(shop: ShopArrays, nodes: Array, node: int) -> int:
    if not shop.has_batches or node >= len(shop.operations):
        return ALONE
    return signed(shop.modes[nodes[node].mode].role)


@inline
def in_role(shop: ShopArrays, choice: int, role: int) -> int:
    """The mode of the same option that has this role, if it is on a machine that runs batches."""
    own = signed(shop.modes[choice].role)
    return signed(choice) + (0 if own == ALONE else role - own)


@inline
def rides(shop: ShopArrays, nodes: Array, node: int) -> bool:
    """A rider's mode is not enough: there must be a batch ahead of it."""
    return role_of(shop, nodes, node) == RIDER and role_of(shop, nodes, nodes[node].prev) != ALONE


@inline
def leader_of(shop: ShopArrays, nodes: Array, node: int) -> int:
    leader = signed(node)
    while rides(shop, nodes, leader):
        leader = signed(nodes[leader].prev)
    return leader


@inline
def batch_of_one(shop: ShopArrays, leader: int) -> Batch:
    return with_rider(shop, Batch(leader, leader, 0, NEVER), leader)


@inline
def with_rider(shop: ShopArrays, batch: Batch, rider: int) -> Batch:
    flow = shop.flows[rider]
    limit = min(batch.max_duration, flow.max_duration)
    return Batch(batch.leader, rider, batch.size + flow.size, limit)


@inline
def batch_led_by(shop: ShopArrays, nodes: Array, leader: int) -> Batch:
    batch = batch_of_one(shop, leader)
    while rides(shop, nodes, nodes[batch.last].next):
        batch = with_rider(shop, batch, signed(nodes[batch.last].next))
    return batch


@inline
def is_compatible(shop: ShopArrays, nodes: Array, leader: int, operation: int, choice: int) -> bool:
    """Whether an operation could be in one batch with that leader, if there were room."""
    flow, own, led = shop.flows[operation], shop.modes[choice], shop.modes[nodes[leader].mode]
    if flow.family != shop.flows[leader].family or own.role == ALONE or led.role == ALONE:
        return False
    if (shop.has_own_calendars or shop.has_crews) and not _is_alike(
        shop, nodes[leader].mode, choice
    ):
        return False
    return bool(led.duration <= flow.max_duration) and not shop.operations[leader].has_begun


@inline
def _is_alike(shop: ShopArrays, choice: int, other: int) -> bool:
    """Whether two modes have the same breaks, and need the same for their setups."""
    own, led = shop.modes[in_role(shop, choice, LEADER)], shop.modes[in_role(shop, other, LEADER)]
    first, second = setup_phase(shop, own), setup_phase(shop, led)
    # Equal lists are stored once, and an empty one stops at 0.
    is_same = first.need_stop == second.need_stop and first.seat_stop == second.seat_stop
    return bool(is_same and own.calendar == led.calendar)


@inline
def has_room(shop: ShopArrays, batch: Batch, operation: int, choice: int) -> bool:
    """For an operation that is compatible. If it is the longest, it would have to lead."""
    mode = shop.modes[choice]
    size = batch.size + shop.flows[operation].size
    capacity = shop.stations[mode.machine].batch_capacity
    return bool(size <= capacity and mode.duration <= batch.max_duration)


@inline
def may_ride(shop: ShopArrays, nodes: Array, batch: Batch, operation: int, choice: int) -> bool:
    leader = batch.leader
    return (
        is_compatible(shop, nodes, leader, operation, choice)
        and shop.modes[choice].duration <= shop.modes[nodes[leader].mode].duration
        and has_room(shop, batch, operation, choice)
    )


@inline
def boards(shop: ShopArrays, nodes: Array, batch: Batch, node: int) -> bool:
    """Whether the next node in its queue is to be a member of a batch, by its mode or by its pin.

    The batch is timed at its leader's turn, so all that a rider follows must come before that.
    """
    role = role_of(shop, nodes, node)
    if role == ALONE or role_of(shop, nodes, batch.leader) == ALONE:
        return False
    entry, led, choice = shop.operations[node], shop.operations[batch.leader], nodes[node].mode
    shares_pin = is_pinned(entry) and entry.pinned_start == led.pinned_start
    if not shares_pin and (
        role == LEADER or entry.has_begun or (is_pinned(entry) and is_pinned(led))
    ):
        return False
    for row in edges_into(shop, node):
        tail = shop.edges[row].tail
        if tail < len(shop.operations) and nodes[tail].rank >= nodes[batch.leader].rank:
            return False
    if entry.has_begun and led.has_begun:
        return bool(shop.modes[choice].duration <= shop.modes[nodes[batch.leader].mode].duration)
    return may_ride(shop, nodes, batch, node, choice)


@inline
def whole_setup(shop: ShopArrays, nodes: Array, leader: int) -> int:
    """With the parts that its riders add."""
    setup, member = signed(nodes[leader].setup), nodes[leader].next
    while rides(shop, nodes, member):
        setup, member = setup + nodes[member].setup, nodes[member].next
    return setup


@inline
def own_setup(shop: ShopArrays, choice: int) -> int:
    """A batch has the longest of its members'."""
    return signed(shop.modes[in_role(shop, choice, LEADER)].setup)
