"""The few ways in which a move changes the list. None can put an operation ahead of its job."""

from typing import Any

from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.search.annealing.state import State


@inline
def touch(status: Any, rank: int) -> None:
    status.low, status.high = min(status.low, signed(rank)), max(status.high, signed(rank))


@inline
def is_movable(status: Any, state: State, node: int) -> bool:
    return bool(node < len(state.order) and status.first <= state.nodes[node].rank < status.stop)


@inline
def assign(shop: ShopArrays, state: State, operation: int, choice: int) -> None:
    node, option = state.nodes[operation], shop.options[choice]
    node.option, node.machine, node.setup_row = choice, option.machine, option.setup_row
    touch(state.status[0], node.rank)


@inline
def hold_until(shop: ShopArrays, state: State, operation: int, time: int) -> None:
    job = shop.jobs[shop.operations[operation].job]
    state.nodes[operation].hold = max(time, job.release if operation == job.first else 0)
    touch(state.status[0], state.nodes[operation].rank)


@step
def carry(
    shop: ShopArrays, state: State, operation: int, passed: int, run: int, tidy: bool
) -> bool:
    """Take an operation just past another in the list, with what must stay on its far side.

    That is the first `run` operations of its machine, itself included, and whatever they follow
    (or lead to, going later). If `tidy`, other machines keep their order too. False if `passed`
    had to come along, so that nothing was gained.
    """
    status, nodes, order, lanes = state.status[0], state.nodes, state.order, state.lanes
    origin, target = signed(nodes[operation].rank), signed(nodes[passed].rank)
    direction = 1 if target > origin else -1
    home, carried, free = nodes[operation].machine, 0, origin
    for rank in range(origin, target + direction, direction):
        current = order[unsigned(rank)]
        node = nodes[current]
        machine = node.machine
        by_job = node.job_prev if direction > 0 else state.guides[current].job_next
        pushed = (nodes[by_job].marked != 0) | lanes[machine].marked
        if shop.has_links:
            entry = shop.operations[current]
            for link in range(entry.first_link, entry.link_stop):
                pushed |= nodes[shop.links[link]].marked != 0
        if machine == home and run:
            pushed, run = True, run - 1
        if pushed:
            node.marked, state.spare[carried] = 1, current
            lanes[machine].marked = tidy and machine != home and not lanes[machine].unlimited
            carried += 1
        else:
            order[unsigned(free)], node.rank = current, free
            free += direction
    gained = not nodes[passed].marked
    for index in range(carried):
        current = order[unsigned(free)] = state.spare[index]
        nodes[current].rank, nodes[current].marked = free, 0
        lanes[nodes[current].machine].marked = 0
        free += direction
    touch(status, origin)
    touch(status, target)
    return gained


@inline
def put_between(shop: ShopArrays, state: State, operation: int, before: int, after: int) -> bool:
    """Bring an operation between two neighbours on its machine, if it is not there yet."""
    status, nodes = state.status[0], state.nodes
    rank, passed = nodes[operation].rank, -1
    if is_movable(status, state, before) and nodes[before].rank > rank:
        passed = signed(before)
    elif is_movable(status, state, after) and nodes[after].rank < rank:
        passed = signed(after)
    return passed < 0 or carry(shop, state, signed(operation), passed, 1, True)
