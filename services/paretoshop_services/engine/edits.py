"""The few ways in which a move changes a schedule. None can put an operation ahead of its job.

An edit changes only modes, holds, staff and the order. `changes.apply` then mends all the rest.
"""

from paretoshop_services.engine.constraints.precedence import is_tied_to_marked
from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.schedule import Schedule, set_mode


@inline
def is_movable(schedule: Schedule, node: int) -> bool:
    """Whether it is an operation of the segment. Stand-ins rank after every operation."""
    status = schedule.status[0]
    return bool(status.first <= schedule.nodes[node].rank < status.stop)


@inline
def change_mode(shop: ShopArrays, schedule: Schedule, operation: int, choice: int) -> None:
    set_mode(shop, schedule.nodes[operation], choice)
    _touch(schedule, schedule.nodes[operation].rank)


@inline
def hold_until(schedule: Schedule, operation: int, time: int) -> None:
    schedule.nodes[operation].hold = max(time, 0)
    _touch(schedule, schedule.nodes[operation].rank)


@inline
def prefer(schedule: Schedule, operation: int, post: int, person: int) -> None:
    schedule.staffing.staff[post] = person
    _touch(schedule, schedule.nodes[operation].rank)


@step
def carry(
    shop: ShopArrays, schedule: Schedule, operation: int, passed: int, run: int, tidy: bool
) -> bool:
    """Take an operation just past another in the order, with what must stay on its far side.

    That is the first `run` operations of its queue, itself included, and whatever they follow
    (or lead to, going later). If `tidy`, other queues keep their order too. False if `passed`
    had to come along, so that nothing was gained.
    """
    nodes, order, queues, spare = schedule.nodes, schedule.order, schedule.queues, schedule.spare
    origin, target = signed(nodes[operation].rank), signed(nodes[passed].rank)
    direction = 1 if target > origin else -1
    home, carried, free = nodes[operation].queue, 0, origin
    for rank in range(origin, target + direction, direction):
        current = order[unsigned(rank)]
        node = nodes[current]
        pushed = is_tied_to_marked(shop, nodes, current, direction > 0) | queues[node.queue].marked
        if node.queue == home and run:
            pushed, run = True, run - 1
        if pushed:
            node.marked, spare[carried] = 1, current
            queues[node.queue].marked = tidy and node.queue != home
            carried += 1
        else:
            order[unsigned(free)], node.rank = current, free
            free += direction
    gained = not nodes[passed].marked
    for index in range(carried):
        current = order[unsigned(free)] = spare[index]
        nodes[current].rank, nodes[current].marked = free, 0
        queues[nodes[current].queue].marked = False
        free += direction
    _touch(schedule, origin)
    _touch(schedule, target)
    return gained


@inline
def put_between(
    shop: ShopArrays, schedule: Schedule, operation: int, before: int, after: int, tidy: bool
) -> bool:
    """Bring an operation between two neighbours in its queue, if it is not there yet."""
    nodes, rank, passed = schedule.nodes, schedule.nodes[operation].rank, -1
    if is_movable(schedule, before) and nodes[before].rank > rank:
        passed = signed(before)
    elif is_movable(schedule, after) and nodes[after].rank < rank:
        passed = signed(after)
    return passed < 0 or carry(shop, schedule, signed(operation), passed, 1, tidy)


@inline
def put_ahead(shop: ShopArrays, schedule: Schedule, operation: int, other: int) -> None:
    """Bring an operation just ahead of another in the order."""
    rank, target = schedule.nodes[operation].rank, schedule.nodes[other].rank
    if rank > target:
        carry(shop, schedule, signed(operation), signed(other), 1, False)
    elif rank + 1 < target:
        carry(shop, schedule, signed(operation), signed(schedule.order[target - 1]), 1, False)


@inline
def _touch(schedule: Schedule, rank: int) -> None:
    status = schedule.status[0]
    status.low, status.high = min(status.low, signed(rank)), max(status.high, signed(rank))
