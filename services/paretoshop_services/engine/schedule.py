"""The general schedule, on which every method works but the plain tabu search.

It is an activity list: `order` has each operation after all that it follows, and each queue keeps
that order. So any such list is a schedule, and no change can close a cycle.

There is a node for each operation, then the origin, then a sentinel for each queue. A queue is a
ring through its sentinel, which ends before all of its operations and starts after them all.

`decoding.py` and `insertion.py` fill a schedule. `edits.py` changes it, and `changes.py` applies,
keeps or undoes such a change.
"""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.batch import role_of, whole_setup
from paretoshop_services.engine.constraints.crew import use_crew
from paretoshop_services.engine.constraints.cumulative import Usage, clear_usage, new_usage, use
from paretoshop_services.engine.constraints.overtime import buy_as_staffed
from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.setup import setup_time
from paretoshop_services.engine.constraints.skills import (
    Staffing,
    new_staffing,
    prefer_planned_staff,
)
from paretoshop_services.engine.constraints.stock import move_stock, open_stock
from paretoshop_services.engine.data import NEVER, RIDER, Array, ShopArrays, Span, record
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.scores import SCORES, TOTAL_SETUP, TOTAL_WORKLOAD

_NODE = record(
    start="i8",
    end="i8",
    setup="i8",
    hold="i8",  # it does not start before this
    mode="u4",
    machine="u4",  # these three are copies from its mode
    queue="u4",
    setup_row="u4",
    prev="u4",  # in its queue
    next="u4",
    rank="u4",  # its place in `order`
    marked="u4",  # scratch, and 0 between steps
)
_QUEUE = record(
    load="i8",
    widest_gap="i8",  # no gap between its operations is wider
    finger="u4",  # one of its nodes, near where it was last searched
    oldest="u4",  # no gap before this node is tried
    length="u4",  # counted only where that moves on
    entry="u4",  # its last node before the segment
    # While a change is applied: the node linked last, and the first past the ranks that it touched.
    last="u4",
    onward="u4",
    opened_at="i8",  # the change for which those two hold
    marked="?",  # scratch, and False between steps
)
_STATUS = record(
    first="i8",  # only the ranks from `first` up to `stop`, the segment, may change
    stop="i8",
    earliest_running="i8",  # no operation before this rank uses a resource in the segment
    change="i8",  # the number of the change on trial
    low="i8",  # it touched the ranks from `low` to `high`
    high="i8",
    reach="i8",  # the last rank that is flagged
    reached_end="?",  # whether it may have changed anything past the segment
    noted="i8",
    scores=("i8", (SCORES,)),
    kept_scores=("i8", (SCORES,)),
)

_INSERTION_SORTED = 32  # runs of so many items


class Schedule(NamedTuple):
    """`kept` and `kept_order` are what `nodes` and `order` go back to if a change is undone."""

    status: Array
    nodes: Array
    order: Array
    queues: Array
    usage: Usage
    staffing: Staffing
    kept: Array
    kept_order: Array
    flags: Array  # by rank: the operations to time again
    noted: Array  # the nodes that differ from their kept selves
    key: Array  # scratch, as is `spare`
    spare: Array

    @property
    def operations(self) -> Array:
        """The nodes without the stand-ins."""
        return self.nodes[: len(self.order)]

    @property
    def scores(self) -> Array:
        scores: Array = self.status["scores"][0]
        return scores


def new_schedule(shop: ShopArrays) -> Schedule:
    """It must be cleared before it is filled."""
    count, queues = len(shop.operations), np.zeros(len(shop.queues), _QUEUE)
    nodes, status = np.zeros(count + 1 + len(queues), _NODE), np.zeros(1, _STATUS)
    status["stop"], nodes["rank"][count:] = count, count
    sentinels, nodes["machine"][count] = nodes[count + 1 :], len(shop.machines)
    sentinels["start"], sentinels["setup_row"] = NEVER, shop.queues["first_setup_row"]
    # Without pins this is all that there is to say of the present, so PIN can be relaxed.
    sentinels["end"] = 0 if shop.has_pinned_starts else shop.now
    queues["entry"] = count + 1 + np.arange(len(queues))
    return Schedule(
        status,
        nodes,
        np.zeros(count, np.uint32),
        queues,
        new_usage(shop),
        new_staffing(shop),
        kept=np.zeros(len(nodes), _NODE),
        kept_order=np.zeros(count, np.uint32),
        flags=np.zeros(count + 1, np.uint8),
        noted=np.zeros(3 * len(nodes), np.uint32),
        key=np.zeros(count, np.int64),
        spare=np.zeros(len(nodes), np.uint32),
    )


@inline
def is_operation(schedule: Schedule, node: int) -> bool:
    return bool(node < len(schedule.order))


@inline
def sentinel_of(schedule: Schedule, queue: int) -> int:
    return unsigned(len(schedule.order) + 1 + queue)


@inline
def last_in(schedule: Schedule, queue: int) -> int:
    """The queue's last node, which is its sentinel if it is empty."""
    return unsigned(schedule.nodes[sentinel_of(schedule, queue)].prev)


@inline
def clear(shop: ShopArrays, schedule: Schedule) -> None:
    for number in range(len(schedule.queues)):
        queue, sentinel = schedule.queues[number], sentinel_of(schedule, number)
        queue.load, queue.widest_gap, queue.length = 0, 0, 0
        queue.finger = queue.oldest = sentinel
        schedule.nodes[sentinel].prev = schedule.nodes[sentinel].next = sentinel
    for column in range(SCORES):
        schedule.status[0].scores[column] = 0
    vacate(shop, schedule)


@inline
def vacate(shop: ShopArrays, schedule: Schedule) -> None:
    """As if no operation had taken any resource or material."""
    clear_usage(shop, schedule.usage)
    if shop.has_stock:
        open_stock(shop, schedule.usage)


@inline
def occupy(shop: ShopArrays, schedule: Schedule, operation: int, span: Span, sign: int) -> None:
    """Take an operation's resources and materials, or with a `sign` of -1 give them back."""
    use_resources(shop, schedule, operation, span, sign)
    if shop.has_stock:
        move_stock(shop, schedule.usage, signed(operation), span, signed(sign))


@inline
def use_resources(
    shop: ShopArrays, schedule: Schedule, operation: int, span: Span, sign: int
) -> None:
    mode, usage = shop.modes[schedule.nodes[operation].mode], schedule.usage
    if mode.has_crew:
        staffing = schedule.staffing
        if sign > 0:
            staffing.setups[operation] = whole_setup(shop, schedule.nodes, operation)
            if is_pinned(shop.operations[operation]):
                prefer_planned_staff(shop, staffing, operation)
        use_crew(shop, usage, staffing, signed(operation), mode, span, signed(sign))
    use(shop, usage, shop.needs, mode, span, mode.duration, sign)


@inline
def prefer_staff(shop: ShopArrays, schedule: Schedule, staff: Array) -> None:
    """And buy its overtime. The schedule must then be filled anew."""
    if shop.has_overtime:
        buy_as_staffed(shop, staff)
    for post, person in enumerate(staff):
        schedule.staffing.staff[post] = schedule.staffing.kept[post] = person


@inline
def tell_staff(schedule: Schedule, staff: Array) -> None:
    for post, person in enumerate(schedule.staffing.staff):
        staff[post] = person


@inline
def put_in(
    shop: ShopArrays, schedule: Schedule, operation: int, choice: int, before: int, span: Span
) -> None:
    """Commit an operation in a mode to a span of time: in its queue, and with its resources."""
    put_in_queue(shop, schedule, operation, choice, before, span)
    occupy(shop, schedule, operation, span, 1)


@inline
def put_in_queue(
    shop: ShopArrays, schedule: Schedule, operation: int, choice: int, before: int, span: Span
) -> None:
    nodes, node, mode = schedule.nodes, schedule.nodes[operation], shop.modes[choice]
    queue, after = schedule.queues[mode.queue], nodes[before].next
    set_mode(shop, node, choice)
    node.start, node.end, node.setup, queue.finger = span[0], span[1], 0, operation
    link(shop, schedule, unsigned(before), unsigned(operation))
    link(shop, schedule, unsigned(operation), after)
    if not is_operation(schedule, after):
        queue.widest_gap = max(queue.widest_gap, node.start - nodes[before].end)
    add_load(schedule, mode, 1)


@inline
def take_out(shop: ShopArrays, schedule: Schedule, operation: int) -> None:
    """Release its queue and its resources. Its node still says where it was."""
    nodes, node = schedule.nodes, schedule.nodes[operation]
    queue, mode = schedule.queues[node.queue], shop.modes[node.mode]
    schedule.status[0].scores[TOTAL_SETUP] -= node.setup
    queue.finger = node.prev
    link(shop, schedule, node.prev, node.next)
    if is_operation(schedule, node.next):
        queue.widest_gap = max(queue.widest_gap, nodes[node.next].start - nodes[node.prev].end)
    add_load(schedule, mode, -1)
    occupy(shop, schedule, operation, (node.start, node.end), -1)


@inline
def set_mode(shop: ShopArrays, node: Any, choice: int) -> None:
    mode = shop.modes[choice]
    node.mode, node.machine = choice, mode.machine
    node.queue, node.setup_row = mode.queue, mode.setup_row


@inline
def link(shop: ShopArrays, schedule: Schedule, before: int, after: int) -> None:
    """Make two nodes neighbours in their queue, with the setup that this takes."""
    node = schedule.nodes[after]
    schedule.nodes[before].next, node.prev = after, before
    if shop.has_setups and is_operation(schedule, after):
        setup = setup_time(shop, schedule.nodes[before].setup_row, shop.modes[node.mode])
        schedule.status[0].scores[TOTAL_SETUP] += setup - node.setup
        node.setup = setup


@inline
def add_load(schedule: Schedule, mode: Any, sign: int) -> None:
    schedule.queues[mode.queue].load += sign * mode.load
    schedule.status[0].scores[TOTAL_WORKLOAD] += sign * mode.load


@step
def sort_by_start(shop: ShopArrays, schedule: Schedule, order: Array) -> None:
    """Sort `order` in place, and make it the schedule's."""
    for operation in range(len(order)):
        node = schedule.nodes[operation]
        # Of those that start together, one that takes no time goes first, and a rider last.
        is_rider = role_of(shop, schedule.nodes, operation) == RIDER
        schedule.key[operation] = 3 * node.start + (node.end > node.start) + is_rider
    merge_sort(order, schedule.key, schedule.spare)
    for rank in range(len(order)):
        schedule.order[rank], schedule.nodes[order[rank]].rank = order[rank], rank


@step
def merge_sort(items: Array, key: Array, spare: Array) -> None:
    """Stable, by `key[item]`. numba's own sorts allocate."""
    count, width = len(items), _INSERTION_SORTED
    for index in range(count):
        item, place = items[index], index
        while place % width and key[items[unsigned(place - 1)]] > key[item]:
            items[unsigned(place)] = items[unsigned(place - 1)]
            place -= 1
        items[unsigned(place)] = item
    while width < count:
        for low in range(0, count - width, 2 * width):
            middle, high = low + width, min(low + 2 * width, count)
            # The orders that come here are nearly sorted, so the two runs overlap only a little.
            first_right = key[items[middle]]
            while low < middle and key[items[unsigned(low)]] <= first_right:
                low += 1
            for index in range(low, middle):
                spare[index] = items[index]
            left, right = low, middle
            while left < middle:
                if right < high and key[items[right]] < key[spare[left]]:
                    items[left + right - middle] = items[right]
                    right += 1
                else:
                    items[left + right - middle] = spare[left]
                    left += 1
        width *= 2
