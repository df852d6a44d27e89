"""After a move has changed a stretch of the list: mend the machines' queues, setups and loads."""

from typing import Any

from paretoshop_services.engine.data import (
    CRITICAL_WORKLOAD,
    SCORES,
    TOTAL_SETUP,
    TOTAL_WORKLOAD,
    ShopArrays,
)
from paretoshop_services.engine.jit import inline, signed, unsigned
from paretoshop_services.engine.search.annealing.state import State
from paretoshop_services.engine.timing import setup_time


@inline
def relink(shop: ShopArrays, state: State) -> None:
    """Also flag, by rank, each operation whose time may have changed by that."""
    status, nodes, kept, lanes = state.status[0], state.nodes, state.kept, state.lanes
    opened, reassigned = 0, False
    for rank in range(status.low, status.high + 1):
        old = kept[state.kept_order[unsigned(rank)]]
        lane = lanes[old.machine]
        state.spare[opened], is_first = old.machine, lane.opened_at != status.clock
        opened += is_first
        lane.last = old.prev if is_first else lane.last
        lane.opened_at, lane.onward = status.clock, old.next
    for rank in range(status.low, status.high + 1):
        operation = state.order[unsigned(rank)]
        node, old = nodes[operation], kept[operation]
        lane = lanes[node.machine]
        if lane.opened_at != status.clock:
            state.spare[opened] = node.machine
            opened += 1
            lane.last = last_on(state, node.machine, status.low - 1)
            lane.opened_at, lane.onward = status.clock, kept[lane.last].next
        if node.option != old.option:
            _shift_load(shop, state, old.option, node.option)
            reassigned = True
        before = nodes[lane.last]
        if (
            (lane.last != old.prev)
            | (node.option != old.option)
            | (node.hold != old.hold)
            | (before.option != kept[lane.last].option)
        ):
            _queue(shop, state, lane, operation)
            node.next = len(nodes) - 1 if lane.unlimited else node.next
        lane.last = lane.last if lane.unlimited else operation
    for index in range(opened):
        lane = lanes[state.spare[index]]
        _queue(shop, state, lane, lane.onward)
    if reassigned:
        busiest = 0
        for lane in lanes:
            busiest = max(busiest, lane.load)
        status.scores[CRITICAL_WORKLOAD] = busiest


@inline
def _queue(shop: ShopArrays, state: State, lane: Any, operation: int) -> None:
    """Put an operation, or nobody, behind the lane's last."""
    status, before, node = state.status[0], state.nodes[lane.last], state.nodes[operation]
    if not lane.unlimited:
        before.next = operation
        note(state, lane.last)
    if operation < len(state.order):
        note(state, operation)
        setup = setup_time(shop.setups, before.setup_row, shop.options[node.option])
        status.scores[TOTAL_SETUP] += setup - node.setup
        node.prev, node.setup = lane.last, setup
        flag(state, operation)


@inline
def flag(state: State, operation: int) -> None:
    """Have an operation timed again. All that lies past the window counts as one."""
    status = state.status[0]
    rank = min(signed(state.nodes[operation].rank), status.stop)
    state.flags[unsigned(rank)] = 1
    status.reach = max(status.reach, rank)


@inline
def note(state: State, node: int) -> None:
    """Remember that a node differs from its kept self."""
    status = state.status[0]
    state.noted[unsigned(status.noted)] = node
    status.noted += 1


@inline
def last_on(state: State, machine: int, rank: int) -> int:
    """The machine's last operation up to a rank of the kept list."""
    lane = state.lanes[machine]
    for earlier in range(rank, rank if lane.unlimited else state.status[0].first - 1, -1):
        if state.kept[state.kept_order[unsigned(earlier)]].machine == machine:
            return signed(state.kept_order[unsigned(earlier)])
    return signed(lane.entry)


@inline
def _shift_load(shop: ShopArrays, state: State, old: int, new: int) -> None:
    for index, sign in ((old, -1), (new, 1)):
        option = shop.options[index]
        if not state.lanes[option.machine].unlimited:
            state.lanes[option.machine].load += sign * option.duration
            state.status[0].scores[TOTAL_WORKLOAD] += sign * option.duration


@inline
def take_back(shop: ShopArrays, state: State, was_relinked: bool) -> None:
    status, nodes, kept = state.status[0], state.nodes, state.kept
    for rank in range(status.low, status.high + 1):
        operation = state.order[unsigned(rank)] = state.kept_order[unsigned(rank)]
        if was_relinked and nodes[operation].option != kept[operation].option:
            _shift_load(shop, state, nodes[operation].option, kept[operation].option)
        nodes[operation] = kept[operation]
    for index in range(status.noted):
        nodes[state.noted[index]] = kept[state.noted[index]]
    for column in range(SCORES):
        status.scores[column] = status.kept_scores[column]


@inline
def keep(state: State) -> None:
    """Make the schedule on trial the one to go back to."""
    status, nodes, kept = state.status[0], state.nodes, state.kept
    for rank in range(status.low, status.high + 1):
        operation = state.kept_order[unsigned(rank)] = state.order[unsigned(rank)]
        kept[operation] = nodes[operation]
    for index in range(status.noted):
        kept[state.noted[index]] = nodes[state.noted[index]]
    for column in range(SCORES):
        status.kept_scores[column] = status.scores[column]


@inline
def sort_by_start(state: State, first: int) -> None:
    """Put the kept list, which is nearly so, in order of start from rank `first` on."""
    status, nodes, order = state.status[0], state.nodes, state.order
    latest = nodes[order[first - 1]].start if first > status.first else 0
    for rank in range(first, status.stop):
        operation, target = order[unsigned(rank)], rank
        start = nodes[operation].start
        if start >= latest:
            latest = start
            continue
        while target > status.first and nodes[order[unsigned(target - 1)]].start > start:
            _put(state, order[unsigned(target - 1)], target)
            target -= 1
        _put(state, operation, target)


@inline
def _put(state: State, operation: int, rank: int) -> None:
    state.order[unsigned(rank)] = state.kept_order[unsigned(rank)] = operation
    state.nodes[operation].rank = state.kept[operation].rank = rank
