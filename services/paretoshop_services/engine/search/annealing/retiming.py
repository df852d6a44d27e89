"""Time a move exactly, as far as it changes anything, or until it is clearly too dear.

Past the stretch that a move touched, the guides still hold. An operation that is delayed there
costs at least its price, and more once it is past its latest start. When that alone is above the
budget plus all that the move could gain, the rest need not be timed.
"""

from paretoshop_services.engine.constraints.cumulative import clear, place_with_needs, use
from paretoshop_services.engine.constraints.precedence import last_to_be_done
from paretoshop_services.engine.data import NEVER, UNPINNED, ShopArrays
from paretoshop_services.engine.jit import inline, unsigned
from paretoshop_services.engine.objectives import score_start
from paretoshop_services.engine.search.annealing.relinking import flag, note
from paretoshop_services.engine.search.annealing.state import State
from paretoshop_services.engine.timing import clock, machine_ready


@inline
def retime(shop: ShopArrays, state: State, budget: float) -> bool:
    """False if it gave up."""
    status = state.status[0]
    dated = shop.has_pinned_starts or shop.has_planned_starts
    if dated or shop.has_breaks or shop.has_links or shop.has_needs:
        finished = _retime_fully(shop, state, budget)
    else:
        finished = _retime_simply(shop, state, budget)
    for rank in range(status.low, status.reach + 1):
        state.flags[unsigned(rank)] = 0
    return finished


@inline
def _retime_simply(shop: ShopArrays, state: State, budget: float) -> bool:
    """Where every time is a sum, it is quicker to work it out than to ask if it has changed."""
    status, nodes, order, noted = state.status[0], state.nodes, state.order, state.noted
    guides, options, flags = state.guides, shop.options, state.flags
    high, count, steepness = status.high, status.noted, status.steepness
    for rank in range(status.low, status.stop):
        operation = order[unsigned(rank)]
        node, guide = nodes[operation], guides[operation]
        start = max(node.hold, nodes[node.job_prev].done, nodes[node.prev].end + node.setup)
        end = start + options[node.option].duration
        loss = guide.price * (end - node.end)
        if rank <= high:
            budget -= min(loss, 0.0) * flags[unsigned(rank)]
        elif loss + steepness * max(0, start - max(guide.latest, node.start)) > max(budget, 0.0):
            status.noted = count
            return False
        noted[unsigned(count)] = operation
        count += end != node.end
        node.start, node.end, node.done = start, end, end + node.done - node.end
    status.noted, status.reached_exits = count, True
    return True


@inline
def _retime_fully(shop: ShopArrays, state: State, budget: float) -> bool:
    """Time the flagged operations, and flag what follows each that changes."""
    status, nodes, order, flags = state.status[0], state.nodes, state.order, state.flags
    floor = _recall_usage(shop, state) if shop.has_needs else 0
    # Until this time, resources are not used as they were.
    unsettled, high, has_needs = 0, status.high, shop.has_needs
    status.reach = max(status.reach, high)
    for rank in range(status.low, status.stop):
        if not (flags[unsigned(rank)] or has_needs):
            if rank > status.reach:
                break
            continue
        operation = order[unsigned(rank)]
        node, entry = nodes[operation], shop.operations[operation]
        if rank > status.reach and node.start >= unsettled:
            break
        option = shop.options[node.option]
        ready = max(
            node.hold,
            nodes[last_to_be_done(shop, nodes, operation, node.job_prev)].done,
            machine_ready(shop, entry, node.machine, nodes[node.prev].end, node.setup),
            floor if option.first_need else 0,
        )
        is_pinned = entry.pinned_start != UNPINNED
        start, end = place_with_needs(shop, state.usage, option, ready, NEVER, is_pinned)
        use(shop, state.usage, option, start, end, 1)
        if rank > high and start == node.start:
            continue
        guide = state.guides[operation]
        if rank <= high:
            budget += guide.price * max(0, node.end - end)
        elif start > node.start and _is_too_dear(shop, state, operation, start, budget):
            return False
        unsettled = max(unsettled, end, node.end)
        if shop.has_pinned_starts or shop.has_planned_starts:
            score_start(shop, entry, state.kept[operation].machine, node.start, -1, status.scores)
            score_start(shop, entry, node.machine, start, 1, status.scores)
        if end != node.end:
            flag(state, node.next)
            flag(state, guide.job_next)
            for link in range(entry.first_onward, entry.link_stop):
                flag(state, shop.links[link])
        note(state, operation)
        node.start, node.end, node.done = start, end, end + entry.wait
    status.reached_exits = status.reach >= status.stop
    return True


@inline
def _is_too_dear(shop: ShopArrays, state: State, operation: int, start: int, budget: float) -> bool:
    status, node, guide = state.status[0], state.nodes[operation], state.guides[operation]
    was, latest = node.start, max(guide.latest, node.start)
    if guide.price * (start - was) + status.steepness * max(0, start - latest) <= max(budget, 0.0):
        return False
    # A night between the two starts need not cost anything in the end.
    start, latest = clock(shop, node.machine, start), clock(shop, node.machine, min(latest, start))
    loss = guide.price * (start - clock(shop, node.machine, was)) + status.steepness * (
        start - latest
    )
    return bool(loss > max(budget, 0.0))


@inline
def _recall_usage(shop: ShopArrays, state: State) -> int:
    """Enter what is still running when the move begins, and return that time.

    Nothing that needs a resource may then start earlier, so the past need not be entered.
    """
    status, nodes, order = state.status[0], state.nodes, state.order
    clear(state.usage)
    floor = 0
    for rank in (status.first, status.low):
        floor = max(floor, nodes[order[rank - 1]].start if rank else 0)
    for rank in range(status.earliest_running, status.low):
        node = nodes[order[unsigned(rank)]]
        if node.end > floor:
            use(shop, state.usage, shop.options[node.option], node.start, node.end, 1)
    return floor
