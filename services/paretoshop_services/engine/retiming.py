"""Time a change exactly, as far as it reaches, or until it is clearly too dear.

Past the ranks that a change touched, the guides of `sensitivity.py` still hold. An operation that
is delayed there costs at least its price, and `steepness` more for each tick past its latest start.
When that alone is above the budget plus all that the change could gain, the rest is not timed.
"""

from typing import Any

from paretoshop_services.engine.changes import flag, note
from paretoshop_services.engine.constraints.cumulative import clear_usage, has_needs, use
from paretoshop_services.engine.constraints.precedence import edges_out_of
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.jit import inline, unsigned
from paretoshop_services.engine.objectives import score_start
from paretoshop_services.engine.schedule import Schedule, is_operation
from paretoshop_services.engine.sensitivity import least_loss
from paretoshop_services.engine.timing import ALL_BUT_SUMS, NOTHING, earliest, slot_of


@inline
def retime(
    shop: ShopArrays, schedule: Schedule, guides: Array, steepness: float, budget: float
) -> bool:
    """False if it gave up."""
    status = schedule.status[0]
    dated = shop.has_pinned_starts or shop.has_planned_starts
    if dated or shop.has_breaks or shop.has_links or shop.has_needs:
        finished = _time_the_flagged(shop, schedule, guides, steepness, budget)
    else:
        finished = _time_all(shop, schedule, guides, steepness, budget)
    for rank in range(status.low, status.reach + 1):
        schedule.flags[unsigned(rank)] = 0
    return finished


@inline
def _time_all(
    shop: ShopArrays, schedule: Schedule, guides: Array, steepness: float, budget: float
) -> bool:
    """Where every time is a sum, it is quicker to work it out than to ask if it has changed."""
    status, nodes, order, noted = schedule.status[0], schedule.nodes, schedule.order, schedule.noted
    high, count, flags = status.high, status.noted, schedule.flags
    for rank in range(status.low, status.stop):
        operation = order[unsigned(rank)]
        node, guide = nodes[operation], guides[operation]
        slot = slot_of(operation, node.mode, node.prev, node.setup)
        start, end, _ = earliest(shop, schedule, slot, node.hold, ALL_BUT_SUMS, NEVER)
        loss = guide.price * (end - node.end)
        if rank <= high:
            budget -= min(loss, 0.0) * flags[unsigned(rank)]
        elif loss + steepness * max(0, start - max(guide.latest, node.start)) > max(budget, 0.0):
            status.noted = count
            return False
        noted[unsigned(count)] = operation
        count += end != node.end
        node.start, node.end = start, end
    status.noted, status.reached_end = count, True
    return True


@inline
def _time_the_flagged(
    shop: ShopArrays, schedule: Schedule, guides: Array, steepness: float, budget: float
) -> bool:
    """Flag what follows each that changes. With resources, anything may follow."""
    status, nodes, order, flags = schedule.status[0], schedule.nodes, schedule.order, schedule.flags
    floor = _recall_usage(shop, schedule) if shop.has_needs else 0
    # Until this time, resources are not used as they were.
    unsettled, high, is_shared = 0, status.high, shop.has_needs
    status.reach = max(status.reach, high)
    for rank in range(status.low, status.stop):
        if not (flags[unsigned(rank)] or is_shared):
            if rank > status.reach:
                break
            continue
        operation = order[unsigned(rank)]
        node, entry = nodes[operation], shop.operations[operation]
        if rank > status.reach and node.start >= unsettled:
            break
        mode, slot = shop.modes[node.mode], slot_of(operation, node.mode, node.prev, node.setup)
        hold = max(node.hold, floor if has_needs(mode) else 0)
        start, end, _ = earliest(shop, schedule, slot, hold, NOTHING, NEVER)
        use(shop, schedule.usage, mode, start, end, 1)
        if rank > high and start == node.start:
            continue
        guide = guides[operation]
        if rank <= high:
            budget += guide.price * max(0, node.end - end)
        elif start > node.start and _is_too_dear(shop, node, guide, start, steepness, budget):
            return False
        unsettled = max(unsettled, end, node.end)
        if shop.has_pinned_starts or shop.has_planned_starts:
            old = schedule.kept[operation]
            score_start(shop, entry, old.machine, old.start, -1, status.scores)
            score_start(shop, entry, node.machine, start, 1, status.scores)
        if end != node.end:
            if is_operation(schedule, node.next):
                flag(schedule, node.next)
            for row in edges_out_of(shop, operation):
                flag(schedule, shop.edges_by_tail[row].head)
        note(schedule, operation)
        node.start, node.end = start, end
    status.reached_end = status.reach >= status.stop
    return True


@inline
def _is_too_dear(
    shop: ShopArrays, node: Any, guide: Any, start: int, steepness: float, budget: float
) -> bool:
    overshoot = max(0, start - max(guide.latest, node.start))
    if guide.price * (start - node.start) + steepness * overshoot <= max(budget, 0.0):
        return False
    # A break between the two starts need not cost anything in the end.
    return least_loss(shop, node, guide, start, steepness) > max(budget, 0.0)


@inline
def _recall_usage(shop: ShopArrays, schedule: Schedule) -> int:
    """Enter what is still running when the change begins, and return that time.

    Nothing that needs a resource may then start earlier, so the past need not be entered.
    """
    status, nodes, order = schedule.status[0], schedule.nodes, schedule.order
    clear_usage(shop, schedule.usage)
    floor = 0
    for rank in (status.first, status.low):
        floor = max(floor, nodes[order[rank - 1]].start if rank else 0)
    for rank in range(status.earliest_running, status.low):
        node = nodes[order[unsigned(rank)]]
        if node.end > floor:
            use(shop, schedule.usage, shop.modes[node.mode], node.start, node.end, 1)
    return floor
