"""Moves to another machine: alone, at the best place there, or in a swap with a neighbour.

The place and its estimate, the longest path through the operation, follow Mastrolilli and
Gambardella (2000).
"""

from typing import Any

import numpy as np

from paretoshop_services.engine.jit import inline, step
from paretoshop_services.engine.layout import Array
from paretoshop_services.engine.tabu.graph import Graph, first_slot_ending_after, may_reach
from paretoshop_services.engine.tabu.state import State, is_promising, propose


@step
def propose_machine_moves(
    operations: Array, options: Array, graph: Graph, state: State, count: int
) -> None:
    """Propose moves for the first `count` operations of `state.path`.

    Those past the critical path are there to ease a cap, and cannot shorten the makespan.
    """
    nodes, lanes, status, move = graph.nodes, graph.lanes, state.status[0], state.move[0]
    for index in range(count):
        operation = state.path[index]
        node = nodes[operation]
        head, tail = nodes[node.job_prev].end, nodes[node.job_next].tail
        floor = status.makespan
        if index < status.path_length:
            floor = nodes[node.prev].end + nodes[node.next].tail
            if nodes[node.next].rank == len(graph.order): floor = nodes[node.prev].end
            if status.knob[5] == 0: floor = 0
        relief = _excess_change(status.machine_cap - lanes[node.machine].load, -node.duration)
        entry = operations[operation]
        for option in range(entry.first_option, entry.option_stop):
            machine, duration = options[option].machine, options[option].duration
            if machine == node.machine:
                continue
            growth = duration - node.duration
            excess = relief + _excess_change(status.total_room, growth)
            least = max(floor, head + duration + tail)
            # Options come fastest first, so none after this one can do better.
            if not is_promising(move, least + _price(status, growth, excess)):
                break
            excess += _excess_change(status.machine_cap - lanes[machine].load, duration)
            if index >= status.path_length and excess >= 0 and status.knob[6] < 2:
                continue
            price = _price(status, growth, excess)
            if status.knob[6] == 0 and not is_promising(move, least + price):
                continue
            banned = max(state.option_bans[option], node.frozen_until) > status.clock
            slot, estimate = _best_place(graph, node, machine, head, tail)
            estimate = max(floor, estimate + duration)
            if is_promising(move, estimate + price) and (index < status.path_length or excess < 0):
                excused = estimate < status.to_beat and status.excess + excess <= 0
                after = graph.sequence[slot - 1]
                cost = estimate + price
                propose(move, state.rng, cost, banned and not excused, operation, option, after)
            if banned or status.knob[6] == 0:
                continue
            lane = lanes[machine]
            for other in range(max(slot - 1, lane.source + 1), min(slot + 1, lane.sink + 0)):
                partner = graph.sequence[np.uint32(other)]
                _propose_swap(operations, options, graph, state, index, option, partner)


@inline
def _excess_change(room: int, growth: int) -> int:
    return max(growth - room, 0) - max(-room, 0)


@inline
def _price(status: Any, growth: int, excess: int) -> float:
    price: float = status.load_weight * growth + status.penalty * excess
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
    while may_reach(nodes, node.job_next, sequence[np.uint32(slot - 1)]):
        slot -= 1
    following = nodes[sequence[np.uint32(slot)]]
    best_slot, best = slot, head + max(tail, following.tail)
    while following.tail > tail:
        end = max(head, following.end)
        slot += 1
        following = nodes[sequence[np.uint32(slot)]]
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
    index: int,
    option: int,
    partner: int,
) -> None:
    """Propose that an operation and `partner` take each other's machine and place."""
    nodes, lanes, status, move = graph.nodes, graph.lanes, state.status[0], state.move[0]
    operation = state.path[index]
    node, other = nodes[operation], nodes[partner]
    duration = options[option].duration
    estimate = _around(nodes, node, other) + duration
    if index >= status.path_length:
        estimate = max(estimate, status.makespan)
    if estimate > move.cost + status.penalty * status.excess + status.load_weight * (node.duration + other.duration - duration):
        return
    for back in range(operations[partner].first_option, operations[partner].option_stop):
        if options[back].machine != node.machine:
            continue
        here, there = options[back].duration - node.duration, duration - other.duration
        excess = (
            _excess_change(status.machine_cap - lanes[node.machine].load, here)
            + _excess_change(status.machine_cap - lanes[other.machine].load, there)
            + _excess_change(status.total_room, here + there)
        )
        estimate = max(estimate, _around(nodes, other, node) + options[back].duration)
        cost = estimate + _price(status, here + there, excess) + status.knob[10]
        if (
            is_promising(move, cost)
            and (index < status.path_length or excess < 0)
            and max(state.option_bans[back], other.frozen_until) <= status.clock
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
