"""Time a change to the schedule of a tied shop: `retiming.py`, with the steps of `settling.py`."""

from paretoshop_services.engine.changes import differs, flag, flag_followers, mark_noted, note_once
from paretoshop_services.engine.constraints.batch import leader_of, rides, role_of
from paretoshop_services.engine.constraints.crew import is_past
from paretoshop_services.engine.constraints.max_wait import is_awaited, score_wait
from paretoshop_services.engine.constraints.precedence import edges_out_of
from paretoshop_services.engine.constraints.skills import has_other_staff
from paretoshop_services.engine.constraints.stock import gives_stock, shortage
from paretoshop_services.engine.data import ALONE, Array, ShopArrays, Span
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.objectives import busiest_load, score_start, score_ties
from paretoshop_services.engine.schedule import Schedule, is_operation
from paretoshop_services.engine.scores import BREACH, CRITICAL_WORKLOAD, SHORTAGE
from paretoshop_services.engine.sensitivity import is_too_dear
from paretoshop_services.engine.settling import NOBODY, hold_back, recall, release, settle

# A change that goes back more often has most likely made an operation wait for itself.
_MOST_RETURNS = 12


@step
def resettle(
    shop: ShopArrays, schedule: Schedule, guides: Array, steepness: float, budget: float
) -> bool:
    """False if it gave up, which a change of the whole segment never does."""
    status, nodes, order, flags = schedule.status[0], schedule.nodes, schedule.order, schedule.flags
    is_forced = status.high - status.low + 1 == status.stop - status.first
    mark_noted(schedule)
    status.reach = max(status.reach, status.high)
    if shop.has_batches and not _flag_batches(shop, schedule):
        return False
    if status.kept_scores[SHORTAGE]:
        # Only the whole of it shows how much is short.
        status.low, status.reach = status.first, status.stop
    is_shared, rank = shop.has_needs or shop.has_stock, signed(status.low)
    floor = recall(shop, schedule, rank) if is_shared else 0
    # Until this time, resources and materials are not used as they were.
    unsettled, returns_left = 0, _MOST_RETURNS
    while rank < status.stop:
        leader = signed(order[unsigned(rank)])
        node, guide = nodes[leader], guides[leader]
        if rank > status.reach and (not is_shared or is_past(shop, node.start, unsettled)):
            break
        is_flagged, is_touched = flags[unsigned(rank)], rank <= status.high
        back = rank = rank + 1
        if not (is_flagged or is_shared) or rides(shop, nodes, leader):
            continue
        note_once(schedule, leader)
        start, end, last = settle(shop, schedule, leader, floor)
        _note_batch(schedule, leader, last)
        if is_touched:
            budget += guide.price * max(0, node.end - end)
        elif start > node.start and is_too_dear(shop, node, guide, start, steepness, budget):
            return False
        member = leader
        while True:
            unsettled = max(unsettled, _store(shop, schedule, member, (start, end)))
            held = hold_back(shop, schedule, member) if returns_left > 0 else NOBODY
            if held != NOBODY:
                note_once(schedule, member - 1)
                flag(schedule, held)
                flag(schedule, leader)
                back = min(back, signed(nodes[held].rank))
            if member == last:
                break
            member = signed(nodes[member].next)
        if back == rank:
            continue
        returns_left -= 1
        if not (returns_left or status.kept_scores[BREACH] or is_forced):
            return False
        if back >= status.low:
            release(shop, schedule, order[back:rank])
        else:
            status.low, floor = back, recall(shop, schedule, back) if is_shared else 0
        rank = back
    status.reached_end = status.reach >= status.stop
    _rescore(shop, schedule)
    # Only where a segment ends up counts, so it must not stray where no schedule is.
    is_whole = status.stop - status.first == len(order)
    return is_whole or is_forced or _faults(status.scores) <= _faults(status.kept_scores)


@inline
def _faults(scores: Array) -> int:
    return signed(scores[BREACH] + scores[SHORTAGE])


@inline
def _flag_batches(shop: ShopArrays, schedule: Schedule) -> bool:
    """The leaders of those whose members may have changed. False if one lies before the segment."""
    status, nodes, low = schedule.status[0], schedule.nodes, schedule.status[0].low
    for rank in range(status.low, status.high + 1 if len(shop.edges) > len(shop.jobs) else 0):
        operation = schedule.order[unsigned(rank)]
        # One that it follows may have passed its leader.
        if role_of(shop, nodes, operation) != ALONE:
            note_once(schedule, operation)
    for node in schedule.noted[: status.noted]:
        if role_of(shop, nodes, node) != ALONE:
            leader = leader_of(shop, nodes, node)
            if nodes[leader].rank >= status.first:
                flag(schedule, leader)
                low = min(low, signed(nodes[leader].rank))
            elif nodes[node].rank >= status.first or rides(shop, nodes, nodes[node].next):
                status.low = low
                return False
    status.low = low
    return True


@inline
def _note_batch(schedule: Schedule, leader: int, last: int) -> None:
    """With those behind it that have been made leaders."""
    nodes, member = schedule.nodes, leader
    while member != last:
        member = signed(nodes[member].next)
        note_once(schedule, member)
    after = nodes[last].next
    while is_operation(schedule, after) and nodes[after].mode != schedule.kept[after].mode:
        note_once(schedule, after)
        flag(schedule, after)
        after = nodes[after].next


@inline
def _store(shop: ShopArrays, schedule: Schedule, operation: int, span: Span) -> int:
    """Give it its times, and flag what that may change. Returns until when it may."""
    node = schedule.nodes[operation]
    if span[1] == node.end and not differs(schedule, operation, span[0]):
        is_touched = node.rank <= schedule.status[0].high
        if not (is_touched or has_other_staff(shop, schedule.staffing, operation)):
            return 0
    else:
        flag_followers(shop, schedule, operation)
        if shop.has_batches:
            for row in edges_out_of(shop, operation):
                flag(schedule, leader_of(shop, schedule.nodes, shop.edges_by_tail[row].head))
    until = max(span[1], signed(node.end))
    node.start, node.end = span
    return until + (shop.flows[operation].wait + 1 if gives_stock(shop, operation) else 0)


@inline
def _rescore(shop: ShopArrays, schedule: Schedule) -> None:
    """From the nodes that are noted. It clears their marks."""
    status, nodes, kept = schedule.status[0], schedule.nodes, schedule.kept
    noted, scores = schedule.noted[: status.noted], status.scores
    for operation in noted:
        if not is_operation(schedule, operation):
            continue
        for state, sign in ((kept, -1), (nodes, 1)):
            node = state[operation]
            score_ties(shop, state, operation, sign, scores)
            if shop.has_pinned_starts or shop.has_planned_starts:
                score_start(
                    shop, shop.operations[operation], node.machine, node.start, sign, scores
                )
            if (
                shop.has_max_waits
                and is_awaited(shop, operation)
                and not nodes[operation + 1].marked
            ):
                score_wait(shop, state, operation + 1, sign, scores)
    for operation in noted:
        nodes[operation].marked = 0
    scores[SHORTAGE] = shortage(shop, schedule.usage)
    if shop.has_batches:
        scores[CRITICAL_WORKLOAD] = busiest_load(shop, schedule)
