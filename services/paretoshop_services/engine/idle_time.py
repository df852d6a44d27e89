"""The cheapest starts for given queues, where storage and lateness cost and all times are sums.

That is the dual of a minimum-cost flow (Chrétienne and Sourd, 2003). From the earliest starts, an
early job presses to the right with its early rate, through all that follows it without slack, and
late jobs resist with their late rates. Where the pressure finds too little resistance, all that it
reaches moves later. No job is pushed past a promise, or into a penalty.
"""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.precedence import edges_into, edges_out_of
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step, unsigned
from paretoshop_services.engine.schedule import Schedule, is_operation

_NODE = record(
    start="i8",
    end="i8",
    surplus="i8",  # of the pressure on it. Below 0, it can resist so much more
    until="i8",  # the end at which its own slope changes
    slope="i8",
    seen="i8",  # the last search that reached it: from the node `parent`, by the flow `arc`
    parent="u4",
    arc="u4",
    is_backward="?",
)
_NOBODY = -1


class IdleTime(NamedTuple):
    nodes: Array
    flows: Array  # on each of `edges_by_tail`, and then into each operation from its queue
    arcs: Array  # for each of `edges`, its row in `edges_by_tail`
    reached: Array  # scratch


def new_idle_time(shop: ShopArrays, *, is_used: bool = True) -> IdleTime:
    count, edges = len(shop.operations) * is_used, len(shop.edges) * is_used
    arcs = np.zeros(edges, np.uint32)
    if is_used:
        by_head, by_tail = (
            np.lexsort((e["tail"], e["head"])) for e in (shop.edges, shop.edges_by_tail)
        )
        arcs[by_head] = by_tail
    flows, reached = np.zeros(edges + count, np.int64), np.zeros(count, np.uint32)
    return IdleTime(np.zeros(count, _NODE), flows, arcs, reached)


def cheapest_starts(shop: ShopArrays, earliest: Schedule) -> Array:
    idle_time = new_idle_time(shop)
    _insert_all(shop, earliest, idle_time)
    starts: Array = idle_time.nodes["start"]
    return starts


@kernel
def _insert_all(shop: ShopArrays, schedule: Schedule, idle_time: IdleTime) -> None:
    insert_idle_time(by_reference(shop), by_reference(schedule), by_reference(idle_time), np.inf)


@step
def insert_idle_time(
    shop: ShopArrays, schedule: Schedule, idle_time: IdleTime, most: float
) -> bool:
    """Time `idle_time.nodes`. False as soon as the jobs are sure to cost more than `most`."""
    nodes, cost, searches = idle_time.nodes, 0, 0
    for job in shop.jobs:
        late = max(0, schedule.nodes[unsigned(job.stop - 1)].end + job.wait - job.due)
        cost += job.late_rate * late + job.late_penalty * (late > 0)
    if cost > most:
        return False
    for arc in range(len(idle_time.flows)):
        idle_time.flows[arc] = 0
    for rank in range(len(nodes) - 1, -1, -1):
        operation = schedule.order[unsigned(rank)]
        node, earliest = nodes[operation], schedule.nodes[operation]
        node.start, node.end, node.surplus, node.slope = earliest.start, earliest.end, 0, 0
        node.seen = 0
        _renew_slope(shop, node, operation)
        job = shop.jobs[shop.operations[operation].job]
        if operation + 1 == job.stop:
            cost += job.early_rate * max(0, job.stored_until - job.wait - node.end)
        while node.surplus > 0:
            searches += 1
            cost -= _relieve(shop, schedule, idle_time, operation, searches)
        if cost > most:
            return False
    return True


@inline
def _relieve(
    shop: ShopArrays, schedule: Schedule, idle_time: IdleTime, source: int, search: int
) -> int:
    """Pass pressure on to a node that resists, or else move all it reaches. Returns the gain."""
    nodes, reached = idle_time.nodes, idle_time.reached
    reached[0], nodes[source].seen, count = source, search, 1
    # Resistance mostly lies straight ahead, so the ways back are tried last.
    ahead = back = 0
    while back < count:
        if ahead == count:
            count, back = _reach_back(shop, schedule, idle_time, reached[back], count), back + 1
        elif nodes[reached[ahead]].surplus < 0:
            _pass_on(idle_time, source, reached[ahead])
            return 0
        else:
            count, ahead = _reach_ahead(shop, schedule, idle_time, reached[ahead], count), ahead + 1
    room = NEVER
    for operation in reached[:count]:
        room = min(room, _room_of(shop, schedule, nodes, operation))
    gain = signed(room * nodes[source].surplus)
    for operation in reached[:count]:
        node = nodes[operation]
        node.start, node.end = node.start + room, node.end + room
        if node.end == node.until:
            _renew_slope(shop, node, operation)
    return gain


@inline
def _reach_ahead(
    shop: ShopArrays, schedule: Schedule, idle_time: IdleTime, operation: int, count: int
) -> int:
    """All that follows it without slack."""
    nodes, placed, queued = idle_time.nodes, schedule.nodes[operation], len(shop.edges)
    after, end = placed.next, nodes[operation].end
    if is_operation(schedule, after) and nodes[after].start - schedule.nodes[after].setup == end:
        count = _reach(idle_time, count, operation, after, queued + after, False)
    for row in edges_out_of(shop, operation):
        edge = shop.edges_by_tail[row]
        if nodes[edge.head].start - edge.lag == end:
            count = _reach(idle_time, count, operation, edge.head, row, False)
    return count


@inline
def _reach_back(
    shop: ShopArrays, schedule: Schedule, idle_time: IdleTime, operation: int, count: int
) -> int:
    """All that presses on it."""
    queued = len(shop.edges) + operation
    if idle_time.flows[queued]:
        count = _reach(idle_time, count, operation, schedule.nodes[operation].prev, queued, True)
    for row in edges_into(shop, operation):
        arc = idle_time.arcs[row]
        if idle_time.flows[arc]:
            count = _reach(idle_time, count, operation, shop.edges[row].tail, arc, True)
    return count


@inline
def _reach(
    idle_time: IdleTime, count: int, parent: int, operation: int, arc: int, is_backward: bool
) -> int:
    node, search = idle_time.nodes[operation], idle_time.nodes[parent].seen
    if node.seen == search:
        return count
    node.seen, node.parent, node.arc, node.is_backward = search, parent, arc, is_backward
    idle_time.reached[count] = operation
    return count + 1


@inline
def _room_of(shop: ShopArrays, schedule: Schedule, nodes: Array, operation: int) -> int:
    """How far it can move until its slope changes, or it meets a node that stays."""
    node, after = nodes[operation], schedule.nodes[operation].next
    last_end: int = node.until
    if is_operation(schedule, after) and nodes[after].seen != node.seen:
        last_end = min(last_end, nodes[after].start - schedule.nodes[after].setup)
    for row in edges_out_of(shop, operation):
        edge = shop.edges_by_tail[row]
        if nodes[edge.head].seen != node.seen:
            last_end = min(last_end, nodes[edge.head].start - edge.lag)
    return signed(last_end - node.end)


@inline
def _pass_on(idle_time: IdleTime, source: int, sink: int) -> None:
    nodes, flows = idle_time.nodes, idle_time.flows
    amount, operation = min(nodes[source].surplus, -nodes[sink].surplus), unsigned(sink)
    while operation != source:
        node = nodes[operation]
        amount = min(amount, flows[node.arc]) if node.is_backward else amount
        operation = node.parent
    nodes[source].surplus -= amount
    nodes[sink].surplus += amount
    operation = unsigned(sink)
    while operation != source:
        node = nodes[operation]
        flows[node.arc] += -amount if node.is_backward else amount
        operation = node.parent


@inline
def _renew_slope(shop: ShopArrays, node: Any, operation: int) -> None:
    """What a tick later costs, and until when."""
    job, slope, until = shop.jobs[shop.operations[operation].job], 0, NEVER
    if operation + 1 == job.stop:
        completion = node.end + job.wait
        slope = job.late_rate * (completion >= job.due)
        slope -= job.early_rate * (completion < job.stored_until)
        if completion == job.promised or (completion == job.due and job.late_penalty):
            slope = NEVER
        for date in (job.stored_until, job.due, job.promised):
            until = min(until, date - job.wait) if date > completion else until
    node.surplus -= slope - node.slope
    node.slope, node.until = slope, until
