"""Time a change exactly, as far as it reaches, or until it is clearly too dear.

Past the ranks that a change touched, the guides of `sensitivity.py` still hold. An operation that
is delayed there costs at least its price, and `steepness` more for each tick past its latest start.
When that alone is above the budget plus all that the change could gain, the rest is not timed.
"""

from paretoshop_services.engine.changes import differs, flag_followers, note
from paretoshop_services.engine.constraints.crew import is_past
from paretoshop_services.engine.constraints.cumulative import has_needs
from paretoshop_services.engine.constraints.skills import copy_staff, has_other_staff
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.jit import inline, unsigned
from paretoshop_services.engine.objectives import score_start
from paretoshop_services.engine.resettling import resettle
from paretoshop_services.engine.schedule import Schedule, use_resources
from paretoshop_services.engine.sensitivity import is_too_dear
from paretoshop_services.engine.settling import recall
from paretoshop_services.engine.timing import ALL_BUT_SUMS, NOTHING, earliest, slot_of


@inline
def retime(
    shop: ShopArrays, schedule: Schedule, guides: Array, steepness: float, budget: float
) -> bool:
    """False if it gave up."""
    status = schedule.status[0]
    dated = shop.has_pinned_starts or shop.has_planned_starts
    if shop.is_tied:
        finished = resettle(shop, schedule, guides, steepness, budget)
    elif dated or shop.has_breaks or shop.has_links or shop.has_needs or shop.has_handovers:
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
    floor = recall(shop, schedule, status.low) if shop.has_needs else 0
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
        if rank > status.reach and is_past(shop, node.start, unsettled):
            break
        mode, slot = shop.modes[node.mode], slot_of(operation, node.mode, node.prev, node.setup)
        hold = max(node.hold, floor if has_needs(mode) else 0)
        start, end, _ = earliest(shop, schedule, slot, hold, NOTHING, NEVER)
        use_resources(shop, schedule, operation, (start, end), 1)
        if (
            rank > high
            and start == node.start
            and not has_other_staff(shop, schedule.staffing, operation)
        ):
            continue
        guide = guides[operation]
        if rank <= high:
            budget += guide.price * max(0, node.end - end)
        elif start > node.start and is_too_dear(shop, node, guide, start, steepness, budget):
            copy_staff(shop, operation, schedule.staffing.kept, schedule.staffing.staff)
            return False
        unsettled = max(unsettled, end, node.end)
        if shop.has_pinned_starts or shop.has_planned_starts:
            old = schedule.kept[operation]
            score_start(shop, entry, old.machine, old.start, -1, status.scores)
            score_start(shop, entry, node.machine, start, 1, status.scores)
        # A trip or a transfer batch may differ though the end does not.
        if end != node.end or (shop.has_handovers and differs(schedule, operation, start)):
            flag_followers(shop, schedule, operation)
        note(schedule, operation)
        node.start, node.end = start, end
    status.reached_end = status.reach >= status.stop
    return True
