"""Moves to another machine: alone, at the best place there, or in a swap with a neighbour.

The place and its estimate, the longest path through the operation, follow Mastrolilli and
Gambardella (2000). A move costs what it adds to that path, plus the price of the work it adds.
"""

from typing import Any

from paretoshop_services.engine.data import Array
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.search.tabu.graph import Graph, first_slot_ending_after
from paretoshop_services.engine.search.tabu.paths import (
    head_on,
    is_unlimited,
    may_follow,
    may_reach,
    setup_ahead,
    setup_behind,
    setup_between,
    setup_now,
    tail_on,
    through,
)
from paretoshop_services.engine.search.tabu.plant import Plant
from paretoshop_services.engine.search.tabu.state import State, is_promising, propose


@step
def propose_machine_moves(
    operations: Array,
    options: Array,
    graph: Graph,
    plant: Plant | None,
    state: State,
    critical: int,
    count: int,
) -> None:
    """Propose moves for the first `count` operations of `state.path`.

    Those after the first `critical` are there to ease a cap, and cannot shorten the path.
    """
    nodes, lanes, status, move = graph.nodes, graph.lanes, state.status[0], state.move[0]
    for index in range(count):
        operation, for_relief = state.path[index], index >= critical
        node = nodes[operation]
        present = status.longest if for_relief else through(nodes, operation)
        # Where it leaves, its neighbours on the machine still follow each other.
        bridge = setup_between(nodes, plant, node.prev, node.next)
        floor = present if for_relief else nodes[node.prev].end + bridge + nodes[node.next].tail
        saved = setup_now(plant, operation) + setup_now(plant, node.next) - bridge
        load = 0 if is_unlimited(plant, node.machine) else node.duration
        relief = _excess_change(status.machine_cap - lanes[node.machine].load, -load)
        for option in range(node.fastest, operations[operation].option_stop):
            machine, duration = options[option].machine, options[option].duration
            if machine == node.machine:
                continue
            head = head_on(nodes, plant, operation, machine)
            tail = tail_on(nodes, plant, operation, machine)
            new_load = 0 if is_unlimited(plant, machine) else duration
            growth = new_load - load
            excess = relief + _excess_change(status.total_room, growth)
            least = max(floor, head + duration + tail) + _price(status, growth - saved, excess)
            if not is_promising(move, least - present):
                # Options come fastest first, so on one clock none after this one can do better.
                if plant is None:
                    break
                continue
            lane = lanes[machine]
            excess += _excess_change(status.machine_cap - lane.load, new_load)
            slot, length, added = _best_place(graph, plant, operation, option, machine, head, tail)
            estimate = max(floor, length + duration)
            cost = estimate - present + _price(status, growth + added - saved, excess)
            banned = state.option_bans[option] > status.clock
            if is_promising(move, cost) and (excess < 0 or not for_relief):
                excused = estimate < status.to_beat and status.excess + excess <= 0
                after = graph.sequence[slot - 1]
                propose(move, state.rng, cost, banned and not excused, operation, option, after)
            if banned or is_unlimited(plant, node.machine):
                continue
            for beside in range(max(slot - 1, lane.source + 1), min(slot + 1, signed(lane.sink))):
                pair, bounds = (operation, graph.sequence[unsigned(beside)]), (head, tail, present)
                _propose_swap(
                    operations, options, graph, plant, state, pair, option, bounds, for_relief
                )


@inline
def _excess_change(room: int, growth: int) -> int:
    return max(growth - room, 0) - max(-room, 0)


@inline
def _price(status: Any, growth: int, excess: int) -> float:
    price: float = status.workload_weight * growth + status.penalty * excess
    return price


@inline
def _best_place(
    graph: Graph,
    plant: Plant | None,
    operation: int,
    option: int,
    machine: int,
    head: int,
    tail: int,
) -> tuple[int, int, int]:
    """The best slot to take on a machine, the longest path there less the operation itself, and
    the setup that it adds.

    What ends after `head` cannot lead to the operation, and what has a longer tail than `tail`
    cannot follow from it, so no slot tried closes a cycle.
    """
    nodes, sequence = graph.nodes, graph.sequence
    slot = first_slot_ending_after(graph, machine, head)
    # Only operations that take no time can both end by `head` and follow this one.
    while may_follow(nodes, plant, operation, sequence[unsigned(slot - 1)]):
        slot -= 1
    best = (slot, 2**62, 0)
    while True:
        before, after = sequence[unsigned(slot - 1)], sequence[unsigned(slot)]
        setup_in = setup_behind(plant, before, option)
        setup_out = setup_ahead(nodes, plant, option, after)
        length = max(head, nodes[before].end + setup_in) + max(tail, setup_out + nodes[after].tail)
        if length < best[1]:
            best = slot, length, setup_in + setup_out - setup_now(plant, after)
        if plant is None:
            if nodes[after].tail <= tail:
                return best
        elif (
            after >= len(graph.order)
            or nodes[after].end + tail >= best[1]
            or may_follow(nodes, plant, operation, after)
        ):
            return best
        slot += 1


@inline
def _propose_swap(
    operations: Array,
    options: Array,
    graph: Graph,
    plant: Plant | None,
    state: State,
    pair: tuple[int, int],
    option: int,
    bounds: tuple[int, int, int],
    for_relief: bool,
) -> None:
    """Propose that two operations take each other's machine and place, the first by `option`.

    That closes no cycle as long as neither leads to the other.
    """
    nodes, lanes, status, move = graph.nodes, graph.lanes, state.status[0], state.move[0]
    (operation, partner), (head, tail, present) = pair, bounds
    node, other = nodes[operation], nodes[partner]
    there = options[option].duration - other.duration
    around, added = _in_place_of(nodes, plant, partner, option, head, tail)
    estimate = around + options[option].duration
    estimate = max(estimate, present) if for_relief else estimate
    head = head_on(nodes, plant, partner, node.machine)
    tail = tail_on(nodes, plant, partner, node.machine)
    around = max(head, nodes[node.prev].end) + max(tail, nodes[node.next].tail)
    fastest, saved = options[other.fastest].duration, setup_now(plant, operation)
    least_price = _price(status, there + fastest - node.duration + added - saved, -status.excess)
    if not is_promising(move, max(estimate, around + fastest) - present + least_price):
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
        around, added_here = _in_place_of(nodes, plant, operation, back, head, tail)
        cost = max(estimate, around + options[back].duration) - present
        cost += _price(status, here + there + added + added_here, excess)
        if (
            is_promising(move, cost)
            and (excess < 0 or not for_relief)
            and state.option_bans[back] <= status.clock
            and not may_reach(nodes, plant, operation, partner)
            and not may_reach(nodes, plant, partner, operation)
            and propose(move, state.rng, cost, False, operation, option, other.prev)
        ):
            move.partner, move.partner_option = partner, back
        return


@inline
def _in_place_of(
    nodes: Array, plant: Plant | None, replaced: int, option: int, head: int, tail: int
) -> tuple[int, int]:
    """The longest paths into and out of an option in another's place, and the setup it adds."""
    before, after = nodes[replaced].prev, nodes[replaced].next
    setup_in = setup_behind(plant, before, option)
    setup_out = setup_ahead(nodes, plant, option, after)
    length = max(head, nodes[before].end + setup_in) + max(tail, setup_out + nodes[after].tail)
    return length, setup_in + setup_out - setup_now(plant, replaced) - setup_now(plant, after)
