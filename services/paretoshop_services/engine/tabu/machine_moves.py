"""Moves to another machine: alone, at the best place there, or in a swap with a neighbour.

The place and its estimate, the longest path through the operation, follow Mastrolilli and
Gambardella (2000). A move costs its estimate plus the price of what it does to the workloads.
"""

from typing import Any

from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.layout import Array
from paretoshop_services.engine.tabu.graph import Graph, first_slot_ending_after, may_reach
from paretoshop_services.engine.tabu.state import State, is_promising, propose


@step
def propose_machine_moves(
    operations: Array, options: Array, graph: Graph, state: State, critical: int, count: int
) -> None:
    """Propose moves for the first `count` operations of `state.path`.

    Those after the first `critical` are there to ease a cap, and cannot shorten the makespan.
    """
    nodes, lanes, status, move = graph.nodes, graph.lanes, state.status[0], state.move[0]
    for index in range(count):
        operation, for_relief = state.path[index], index >= critical
        node = nodes[operation]
        head, tail = nodes[node.job_prev].end, nodes[node.job_next].tail
        # Where it leaves, its neighbours on the machine still follow each other.
        floor = status.makespan if for_relief else nodes[node.prev].end + nodes[node.next].tail
        relief = _excess_change(status.machine_cap - lanes[node.machine].load, -node.duration)
        for option in range(node.fastest, operations[operation].option_stop):
            machine, duration = options[option].machine, options[option].duration
            if machine == node.machine:
                continue
            growth = duration - node.duration
            excess = relief + _excess_change(status.total_room, growth)
            least = max(floor, head + duration + tail) + _price(status, growth, excess)
            # Options come fastest first, so none after this one can do better.
            if not is_promising(move, least):
                break
            lane = lanes[machine]
            excess += _excess_change(status.machine_cap - lane.load, duration)
            slot, length = _best_place(graph, node, machine, head, tail)
            estimate = max(floor, length + duration)
            cost = estimate + _price(status, growth, excess)
            banned = state.option_bans[option] > status.clock
            if is_promising(move, cost) and (excess < 0 or not for_relief):
                excused = estimate < status.to_beat and status.excess + excess <= 0
                after = graph.sequence[slot - 1]
                propose(move, state.rng, cost, banned and not excused, operation, option, after)
            if banned:
                continue
            for beside in range(max(slot - 1, lane.source + 1), min(slot + 1, signed(lane.sink))):
                pair = operation, graph.sequence[unsigned(beside)]
                _propose_swap(operations, options, graph, state, pair, option, for_relief)


@inline
def _excess_change(room: int, growth: int) -> int:
    return max(growth - room, 0) - max(-room, 0)


@inline
def _price(status: Any, growth: int, excess: int) -> float:
    price: float = status.workload_weight * growth + status.penalty * excess
    return price


@inline
def _best_place(graph: Graph, node: Any, machine: int, head: int, tail: int) -> tuple[int, int]:
    """The best slot to take on a machine, and the longest path there, less the operation itself.

    What ends after `head` cannot lead to the operation, and what has a longer tail than `tail`
    cannot follow from it, so no slot tried closes a cycle.
    """
    nodes, sequence = graph.nodes, graph.sequence
    slot = first_slot_ending_after(graph, machine, head)
    # Only operations that take no time can both end by `head` and follow this one.
    while may_reach(nodes, node.job_next, sequence[unsigned(slot - 1)]):
        slot -= 1
    following = nodes[sequence[unsigned(slot)]]
    best_slot, best = slot, head + max(tail, following.tail)
    while following.tail > tail:
        end = max(head, following.end)
        slot += 1
        following = nodes[sequence[unsigned(slot)]]
        length = end + max(tail, following.tail)
        if length < best:
            best_slot, best = slot, length
    return best_slot, best


@inline
def _propose_swap(
    operations: Array,
    options: Array,
    graph: Graph,
    state: State,
    pair: tuple[int, int],
    option: int,
    for_relief: bool,
) -> None:
    """Propose that two operations take each other's machine and place, the first by `option`.

    That closes no cycle as long as neither leads to the other.
    """
    nodes, lanes, status, move = graph.nodes, graph.lanes, state.status[0], state.move[0]
    operation, partner = pair
    node, other = nodes[operation], nodes[partner]
    there = options[option].duration - other.duration
    estimate = _around(nodes, node, other) + options[option].duration
    estimate = max(estimate, status.makespan) if for_relief else estimate
    around, fastest = _around(nodes, other, node), options[other.fastest].duration
    least_price = _price(status, there + fastest - node.duration, -status.excess)
    if not is_promising(move, max(estimate, around + fastest) + least_price):
        return
    for back in range(other.fastest, operations[partner].option_stop):
        if options[back].machine != node.machine:
            continue
        here = options[back].duration - node.duration
        excess = (
            _excess_change(status.machine_cap - lanes[node.machine].load, here)
            + _excess_change(status.machine_cap - lanes[other.machine].load, there)
            + _excess_change(status.total_room, here + there)
        )
        cost = max(estimate, around + options[back].duration) + _price(status, here + there, excess)
        if (
            is_promising(move, cost)
            and (excess < 0 or not for_relief)
            and state.option_bans[back] <= status.clock
            and not (may_reach(nodes, operation, partner) or may_reach(nodes, partner, operation))
            and propose(move, state.rng, cost, False, operation, option, other.prev)
        ):
            move.partner, move.partner_option = partner, back
        return


@inline
def _around(nodes: Array, node: Any, place: Any) -> int:
    """The longest paths into and out of `node`, were it where `place` is."""
    head = max(nodes[node.job_prev].end, nodes[place.prev].end)
    length: int = head + max(nodes[node.job_next].tail, nodes[place.next].tail)
    return length
