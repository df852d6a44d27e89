"""The timing of a tied shop, in which an operation may hold up others that come before it.

A batch is timed as one, at its leader's turn. An operation that has waited too long holds back its
job's previous one, and the timing goes back to that. Decoding and retiming both take these steps.
"""

from paretoshop_services.engine.constraints.batch import (
    batch_of_one,
    boards,
    in_role,
    leader_of,
    own_setup,
    rides,
    role_of,
    with_rider,
)
from paretoshop_services.engine.constraints.crew import earliest_use
from paretoshop_services.engine.constraints.cumulative import has_needs
from paretoshop_services.engine.constraints.handover import job_ready
from paretoshop_services.engine.constraints.max_wait import needed_end, start_to_end_at
from paretoshop_services.engine.constraints.pin import first_start
from paretoshop_services.engine.constraints.precedence import last_awaited
from paretoshop_services.engine.constraints.stock import move_stock, takes_stock
from paretoshop_services.engine.data import ALONE, LEADER, NEVER, RIDER, Array, ShopArrays, Span
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.schedule import (
    Schedule,
    add_load,
    link,
    occupy,
    set_mode,
    use_resources,
    vacate,
)
from paretoshop_services.engine.scores import TOTAL_SETUP
from paretoshop_services.engine.timing import NOTHING, earliest, end_of_want, slot_of

NOBODY = -1
# If its members' resources and materials are never there together, a batch must be split.
_MOST_TRIES = 100


@step
def settle(shop: ShopArrays, schedule: Schedule, leader: int, floor: int) -> tuple[int, int, int]:
    """Time an operation that does not ride, with its batch, and take what they need.

    Returns their start and end, which it does not store, and the last member. If the next in the
    queue cannot ride as it was to, it is made a leader. What is shared is not used before `floor`.
    """
    node = schedule.nodes[leader]
    last = (
        leader
        if role_of(shop, schedule.nodes, leader) == ALONE
        else _gather(shop, schedule, leader)
    )
    while True:
        setup = node.setup if last == leader else _share_setup(shop, schedule, leader, last)
        slot = slot_of(leader, node.mode, node.prev, setup)
        hold = _hold_of(shop, schedule.nodes, leader, floor)
        rider = leader
        while rider != last:
            rider = signed(schedule.nodes[rider].next)
            hold = max(hold, _rider_ready(shop, schedule.nodes, rider, setup, floor))
        for _ in range(_MOST_TRIES):
            start, end, _ = earliest(shop, schedule, slot, hold, NOTHING, NEVER)
            if not (shop.has_needs or shop.has_stock):
                return start, end, last
            hold = _occupy_all(shop, schedule, leader, last, (start, end))
            if hold == start:
                return start, end, last
            if hold >= NEVER:
                break
        _cast(shop, schedule, last, LEADER)
        last = signed(schedule.nodes[last].prev)


@step
def release(shop: ShopArrays, schedule: Schedule, operations: Array) -> None:
    """Give back what `settle` took for these operations of an order."""
    nodes = schedule.nodes
    if not (shop.has_needs or shop.has_stock):
        return
    for operation in operations:
        member, is_member = signed(operation), not rides(shop, nodes, operation)
        while is_member:
            occupy(shop, schedule, member, (nodes[member].start, nodes[member].end), -1)
            member = signed(nodes[member].next)
            is_member = rides(shop, nodes, member)


@step
def recall(shop: ShopArrays, schedule: Schedule, since: int) -> int:
    """Enter what is still running when the rank `since` has its turn, and return that time.

    Nothing that needs a resource or a material may then start earlier, so the past need not be
    entered, but for the stock that it has left, and as far as setups reach back into it.
    """
    status, nodes, order = schedule.status[0], schedule.nodes, schedule.order
    vacate(shop, schedule)
    floor = 0
    for rank in (status.first, since):
        floor = max(floor, nodes[order[rank - 1]].start if rank else 0)
    past = earliest_use(shop, floor)
    for rank in range(status.earliest_running, since if shop.has_needs else 0):
        member = signed(order[unsigned(rank)])
        is_member = nodes[member].end > past and not rides(shop, nodes, member)
        while is_member:
            node = nodes[member]
            use_resources(shop, schedule, member, (node.start, node.end), 1)
            member = signed(node.next)
            is_member = rides(shop, nodes, member)
    for mover in shop.movers:
        if nodes[leader_of(shop, nodes, mover)].rank < since:
            end = max(nodes[mover].end, floor - shop.flows[mover].wait)
            move_stock(shop, schedule.usage, signed(mover), (floor, end), 1)
    return floor


@inline
def hold_back(shop: ShopArrays, schedule: Schedule, operation: int) -> int:
    """If it has waited too long, hold back its job's previous one. Returns that one's leader."""
    nodes = schedule.nodes
    end = needed_end(shop, nodes, operation)
    if not end:
        return NOBODY
    giver, leader = nodes[operation - 1], leader_of(shop, nodes, operation - 1)
    if nodes[leader].rank < schedule.status[0].first:
        return NOBODY
    giver.hold = max(giver.hold, start_to_end_at(shop, shop.modes[nodes[leader].mode], end))
    return leader


@inline
def _gather(shop: ShopArrays, schedule: Schedule, leader: int) -> int:
    nodes = schedule.nodes
    _cast(shop, schedule, leader, LEADER)
    batch, after = batch_of_one(shop, leader), signed(nodes[leader].next)
    while boards(shop, nodes, batch, after):
        _cast(shop, schedule, after, RIDER)
        batch, after = with_rider(shop, batch, after), signed(nodes[after].next)
    if role_of(shop, nodes, after) == RIDER:
        _cast(shop, schedule, after, LEADER)
    return batch.last


@inline
def _cast(shop: ShopArrays, schedule: Schedule, operation: int, role: int) -> None:
    if role_of(shop, schedule.nodes, operation) != role:
        _recast(shop, schedule, operation, in_role(shop, schedule.nodes[operation].mode, role))


@step
def _recast(shop: ShopArrays, schedule: Schedule, operation: int, choice: int) -> None:
    node = schedule.nodes[operation]
    add_load(schedule, shop.modes[node.mode], -1)
    add_load(schedule, shop.modes[choice], 1)
    set_mode(shop, node, choice)
    link(shop, schedule, node.prev, operation)


@inline
def _share_setup(shop: ShopArrays, schedule: Schedule, leader: int, last: int) -> int:
    """The batch's setup. A rider's part is what its own setup adds to those before it."""
    nodes, rider = schedule.nodes, leader
    setup, longest = nodes[leader].setup, own_setup(shop, nodes[leader].mode)
    while rider != last:
        rider = signed(nodes[rider].next)
        part = max(0, own_setup(shop, nodes[rider].mode) - longest)
        schedule.status[0].scores[TOTAL_SETUP] += part - nodes[rider].setup
        nodes[rider].setup, setup, longest = part, setup + part, longest + part
    return signed(setup)


@inline
def _hold_of(shop: ShopArrays, nodes: Array, operation: int, floor: int) -> int:
    shares = has_needs(shop.modes[nodes[operation].mode]) or takes_stock(shop, operation)
    return max(signed(nodes[operation].hold), floor if shares else 0)


@inline
def _rider_ready(shop: ShopArrays, nodes: Array, rider: int, setup: int, floor: int) -> int:
    ready = max(_hold_of(shop, nodes, rider, floor), first_start(shop, shop.operations[rider]))
    if shop.has_handovers:
        return max(ready, job_ready(shop, nodes, rider, nodes[rider].mode, setup))
    return max(ready, last_awaited(shop, nodes, rider)[1])


@step
def _occupy_all(shop: ShopArrays, schedule: Schedule, leader: int, last: int, span: Span) -> int:
    """Returns the start. If a rider lacks something, it takes nothing, and says until when."""
    nodes, member = schedule.nodes, leader
    while True:
        occupy(shop, schedule, member, span, 1)
        if member == last:
            return span[0]
        rider = signed(nodes[member].next)
        later = end_of_want(shop, schedule, rider, signed(nodes[rider].mode), span)
        if later > span[0]:
            break
        member = rider
    while rider != leader:
        rider = signed(nodes[rider].prev)
        occupy(shop, schedule, rider, span, -1)
    return later
