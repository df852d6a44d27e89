"""The life of a change: `begin`, some edits, `apply`, `retiming.retime`, then `keep` or `undo`.

Each step costs in proportion to what the change reaches, and not to the size of the schedule.
"""

from typing import Any

from paretoshop_services.engine.constraints.precedence import edges_out_of
from paretoshop_services.engine.constraints.skills import copy_staff
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.objectives import busiest_load, running_cost
from paretoshop_services.engine.schedule import Schedule, add_load, is_operation, link, sentinel_of
from paretoshop_services.engine.scores import CRITICAL_WORKLOAD, OUTLAY, RUNNING_COST, SCORES


@inline
def begin(schedule: Schedule) -> None:
    status = schedule.status[0]
    status.change += 1
    status.low, status.high, status.reach, status.noted = status.stop, -1, 0, 0


@inline
def begin_anywhere(schedule: Schedule) -> None:
    """A change that counts as having touched the whole segment."""
    status = schedule.status[0]
    begin(schedule)
    status.low, status.high, status.reach = status.first, status.stop - 1, status.stop


@inline
def is_edited(schedule: Schedule) -> bool:
    return bool(schedule.status[0].low <= schedule.status[0].high)


@inline
def apply(shop: ShopArrays, schedule: Schedule) -> None:
    """Mend the queues, setups and loads after some edits, and flag whose time may have changed."""
    status, nodes, kept, queues = schedule.status[0], schedule.nodes, schedule.kept, schedule.queues
    opened, reassigned = 0, False
    for rank in range(status.low, status.high + 1):
        old = kept[schedule.kept_order[unsigned(rank)]]
        queue = queues[old.queue]
        schedule.spare[opened], is_first = old.queue, queue.opened_at != status.change
        opened += is_first
        queue.last = old.prev if is_first else queue.last
        queue.opened_at, queue.onward = status.change, old.next
    for rank in range(status.low, status.high + 1):
        operation = schedule.order[unsigned(rank)]
        node, old = nodes[operation], kept[operation]
        queue = queues[node.queue]
        if queue.opened_at != status.change:
            schedule.spare[opened] = node.queue
            opened += 1
            queue.last = last_up_to(schedule, node.queue, status.low - 1)
            queue.opened_at, queue.onward = status.change, kept[queue.last].next
        if node.mode != old.mode:
            _shift_load(shop, schedule, old, node)
            reassigned = True
            if shop.has_option_costs:
                status.scores[OUTLAY] += shop.option_costs[node.mode] - shop.option_costs[old.mode]
        if (
            (queue.last != old.prev)
            | (node.mode != old.mode)
            | (node.hold != old.hold)
            | (nodes[queue.last].mode != kept[queue.last].mode)
        ):
            _relink(shop, schedule, queue.last, operation)
        queue.last = operation
    for index in range(opened):
        queue = queues[schedule.spare[index]]
        _relink(shop, schedule, queue.last, queue.onward)
    if reassigned:
        status.scores[CRITICAL_WORKLOAD] = busiest_load(shop, schedule)


@inline
def keep(shop: ShopArrays, schedule: Schedule) -> None:
    """Make the schedule on trial the one to go back to."""
    status, nodes, kept = schedule.status[0], schedule.nodes, schedule.kept
    for rank in range(status.low, status.high + 1):
        operation = schedule.kept_order[unsigned(rank)] = schedule.order[unsigned(rank)]
        kept[operation] = nodes[operation]
    for index in range(status.noted):
        kept[schedule.noted[index]] = nodes[schedule.noted[index]]
    if shop.has_crews:
        _copy_changed_staff(shop, schedule, schedule.staffing.staff, schedule.staffing.kept)
    for column in range(SCORES):
        status.kept_scores[column] = status.scores[column]


@inline
def undo(shop: ShopArrays, schedule: Schedule, was_applied: bool) -> None:
    status, nodes, kept = schedule.status[0], schedule.nodes, schedule.kept
    for rank in range(status.low, status.high + 1):
        operation = schedule.order[unsigned(rank)] = schedule.kept_order[unsigned(rank)]
        if was_applied and nodes[operation].mode != kept[operation].mode:
            _shift_load(shop, schedule, nodes[operation], kept[operation])
        nodes[operation] = kept[operation]
    if shop.has_batches:
        # Its timing may have given others a new role.
        for node in schedule.noted[: status.noted]:
            if nodes[node].mode != kept[node].mode:
                _shift_load(shop, schedule, nodes[node], kept[node])
                nodes[node].mode = kept[node].mode
    for index in range(status.noted):
        nodes[schedule.noted[index]] = kept[schedule.noted[index]]
    if shop.has_crews:
        _copy_changed_staff(shop, schedule, schedule.staffing.kept, schedule.staffing.staff)
    for column in range(SCORES):
        status.scores[column] = status.kept_scores[column]


@step
def _copy_changed_staff(shop: ShopArrays, schedule: Schedule, source: Array, target: Array) -> None:
    status = schedule.status[0]
    for rank in range(status.low, status.high + 1):
        copy_staff(shop, schedule.order[unsigned(rank)], source, target)
    for node in schedule.noted[: status.noted]:
        copy_staff(shop, node, source, target)


@inline
def sort_kept_order(schedule: Schedule, first: int) -> None:
    """Put a kept order, which is nearly so, in order of start from rank `first` on."""
    status, nodes, order = schedule.status[0], schedule.nodes, schedule.order
    last_start = nodes[order[first - 1]].start if first > status.first else 0
    for rank in range(first, status.stop):
        operation, target = order[unsigned(rank)], rank
        start = nodes[operation].start
        if start >= last_start:
            last_start = start
            continue
        while target > status.first and nodes[order[unsigned(target - 1)]].start > start:
            _set_rank(schedule, order[unsigned(target - 1)], target)
            target -= 1
        _set_rank(schedule, operation, target)


@inline
def last_up_to(schedule: Schedule, queue: int, rank: int) -> int:
    """The queue's last node up to a rank of the kept order."""
    kept, sentinel = schedule.kept, sentinel_of(schedule, queue)
    only = kept[sentinel].next
    if only == kept[sentinel].prev:
        return signed(only if kept[only].rank <= rank else sentinel)
    for earlier in range(rank, schedule.status[0].first - 1, -1):
        if kept[schedule.kept_order[unsigned(earlier)]].queue == queue:
            return signed(schedule.kept_order[unsigned(earlier)])
    return signed(schedule.queues[queue].entry)


@inline
def flag(schedule: Schedule, operation: int) -> None:
    """Have an operation timed again. All that lies past the segment counts as one."""
    status = schedule.status[0]
    rank = min(signed(schedule.nodes[operation].rank), status.stop)
    schedule.flags[unsigned(rank)] = 1
    status.reach = max(status.reach, rank)


@inline
def differs(schedule: Schedule, operation: int, start: int) -> bool:
    """Whether an operation is to have another start, or has another mode than its kept self."""
    node = schedule.nodes[operation]
    return bool(start != node.start or node.mode != schedule.kept[operation].mode)


@inline
def flag_followers(shop: ShopArrays, schedule: Schedule, operation: int) -> None:
    """In its queue, and by its edges."""
    if is_operation(schedule, schedule.nodes[operation].next):
        flag(schedule, schedule.nodes[operation].next)
    for row in edges_out_of(shop, operation):
        flag(schedule, shop.edges_by_tail[row].head)


@inline
def note(schedule: Schedule, node: int) -> None:
    """Remember that a node differs from its kept self."""
    status = schedule.status[0]
    schedule.noted[unsigned(status.noted)] = node
    status.noted += 1


@inline
def mark_noted(schedule: Schedule) -> None:
    """Note each node only once, and mark it. The caller must clear the marks, or undo it all."""
    status, count = schedule.status[0], 0
    for node in schedule.noted[: status.noted]:
        schedule.noted[count] = node
        count += not schedule.nodes[node].marked
        schedule.nodes[node].marked = 1
    status.noted = count


@inline
def note_once(schedule: Schedule, node: int) -> None:
    """After `mark_noted`."""
    if not schedule.nodes[node].marked:
        schedule.nodes[node].marked = 1
        note(schedule, node)


@step
def reprice(shop: ShopArrays, schedule: Schedule) -> None:
    """Bring the running cost up to date, once a change is timed."""
    status, nodes = schedule.status[0], schedule.nodes
    mark_noted(schedule)
    for node in schedule.noted[: status.noted]:
        nodes[node].marked = 0
        if is_operation(schedule, node):
            was = running_cost(shop, schedule.kept, node)
            status.scores[RUNNING_COST] += running_cost(shop, nodes, node) - was


@inline
def _relink(shop: ShopArrays, schedule: Schedule, before: int, after: int) -> None:
    link(shop, schedule, before, after)
    note(schedule, before)
    note(schedule, after)
    if is_operation(schedule, after):
        flag(schedule, after)


@inline
def _shift_load(shop: ShopArrays, schedule: Schedule, old: Any, new: Any) -> None:
    add_load(schedule, shop.modes[old.mode], -1)
    add_load(schedule, shop.modes[new.mode], 1)


@inline
def _set_rank(schedule: Schedule, operation: int, rank: int) -> None:
    schedule.order[unsigned(rank)] = schedule.kept_order[unsigned(rank)] = operation
    schedule.nodes[operation].rank = schedule.kept[operation].rank = rank
