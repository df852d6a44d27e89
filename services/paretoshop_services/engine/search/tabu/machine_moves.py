"""Moves to another mode: at the best place on its machine, or in a swap with a neighbour there.

The place and its estimate, the longest path through the operation, follow Mastrolilli and
Gambardella (2000). A move costs what it adds to that path, plus the price of the work it adds.
"""

from typing import Any

from paretoshop_services.engine.data import NEVER, Array
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.search.epsilon_constraints import excess_change
from paretoshop_services.engine.search.tabu.exact_times import ExactTimes
from paretoshop_services.engine.search.tabu.graph import Graph, first_slot_ending_after
from paretoshop_services.engine.search.tabu.paths import (
    head_on,
    may_follow,
    may_reach,
    setup_ahead,
    setup_behind,
    setup_between,
    setup_now,
    tail_on,
    through,
)
from paretoshop_services.engine.search.tabu.state import TabuState, is_promising, propose


@step
def propose_machine_moves(
    operations: Array,
    modes: Array,
    graph: Graph,
    exact: ExactTimes | None,
    state: TabuState,
    critical: int,
    count: int,
) -> None:
    """Propose moves for the first `count` operations of `state.path`.

    Those after the first `critical` are there to ease an ε-constraint, and cannot shorten the path.
    """
    nodes, queues, status, move = graph.nodes, graph.queues, state.status[0], state.move[0]
    for index in range(count):
        operation, for_relief = state.path[index], index >= critical
        node = nodes[operation]
        present = status.longest if for_relief else through(nodes, operation)
        # Where it leaves, its neighbours on the machine still follow each other.
        bridge = setup_between(nodes, exact, node.prev, node.next)
        floor = present if for_relief else nodes[node.prev].end + bridge + nodes[node.next].tail
        saved = setup_now(exact, operation) + setup_now(exact, node.next) - bridge
        load = modes[node.mode].load
        relief = excess_change(status.most_load - queues[node.queue].load, -load)
        for mode in range(node.fastest, operations[operation].mode_stop):
            queue, duration = modes[mode].queue, modes[mode].duration
            if queue == node.queue:
                if mode != node.mode:
                    _propose_in_place(modes, graph, exact, state, operation, mode, for_relief)
                continue
            head = head_on(nodes, exact, operation, queue)
            tail = tail_on(nodes, exact, operation, queue)
            new_load = modes[mode].load
            growth = new_load - load
            excess = relief + excess_change(status.total_room, growth)
            least = max(floor, head + duration + tail) + _price(status, growth - saved, excess)
            if not is_promising(move, least - present):
                # Modes come fastest first, so on one clock none after this one can do better.
                if exact is None:
                    break
                continue
            target = queues[queue]
            excess += excess_change(status.most_load - target.load, new_load)
            slot, length, added = _best_place(graph, exact, operation, mode, queue, head, tail)
            estimate = max(floor, length + duration)
            cost = estimate - present + _price(status, growth + added - saved, excess)
            is_tabu = state.tabu_modes[mode] > status.moves
            if is_promising(move, cost) and (excess < 0 or not for_relief):
                aspires = estimate < status.aspiration and status.excess + excess <= 0
                after = graph.sequence[slot - 1]
                propose(move, state.rng, cost, is_tabu and not aspires, operation, mode, after)
            if is_tabu:
                continue
            first, stop = max(slot - 1, target.source + 1), min(slot + 1, signed(target.sink))
            for beside in range(first, stop):
                pair, bounds = (operation, graph.sequence[unsigned(beside)]), (head, tail, present)
                _propose_swap(
                    operations, modes, graph, exact, state, pair, mode, bounds, for_relief
                )


@inline
def _price(status: Any, growth: int, excess: int) -> float:
    price: float = status.workload_weight * growth + status.penalty * excess
    return price


@inline
def _best_place(
    graph: Graph,
    exact: ExactTimes | None,
    operation: int,
    mode: int,
    queue: int,
    head: int,
    tail: int,
) -> tuple[int, int, int]:
    """The best slot to take on a machine, the longest path there less the operation itself, and
    the setup that it adds.

    What ends after `head` cannot lead to the operation, and what has a longer tail than `tail`
    cannot follow from it, so no slot tried closes a cycle.
    """
    nodes, sequence = graph.nodes, graph.sequence
    slot = first_slot_ending_after(graph, queue, head)
    # Only operations that take no time can both end by `head` and follow this one.
    while may_follow(nodes, exact, operation, sequence[unsigned(slot - 1)]):
        slot -= 1
    best = (slot, NEVER * 4, 0)
    while True:
        before, after = sequence[unsigned(slot - 1)], sequence[unsigned(slot)]
        setup_in = setup_behind(exact, before, mode)
        setup_out = setup_ahead(nodes, exact, mode, after)
        length = max(head, nodes[before].end + setup_in) + max(tail, setup_out + nodes[after].tail)
        if length < best[1]:
            best = slot, length, setup_in + setup_out - setup_now(exact, after)
        if exact is None:
            if nodes[after].tail <= tail:
                return best
        elif (
            after >= len(graph.order)
            or nodes[after].end + tail >= best[1]
            or may_follow(nodes, exact, operation, after)
        ):
            return best
        slot += 1


@step
def _propose_in_place(
    modes: Array,
    graph: Graph,
    exact: ExactTimes | None,
    state: TabuState,
    operation: int,
    mode: int,
    for_relief: bool,
) -> None:
    """Propose another mode on the operation's own machine."""
    nodes, status, node = graph.nodes, state.status[0], graph.nodes[operation]
    head = head_on(nodes, exact, operation, node.queue)
    tail = tail_on(nodes, exact, operation, node.queue)
    around, added = _in_place_of(nodes, exact, operation, mode, head, tail)
    estimate, growth = around + modes[mode].duration, modes[mode].load - modes[node.mode].load
    excess = excess_change(status.most_load - graph.queues[node.queue].load, growth)
    excess += excess_change(status.total_room, growth)
    present = through(nodes, operation)
    longer = max(0, estimate - status.longest) if for_relief else estimate - present
    cost = longer + _price(status, growth + added, excess)
    if is_promising(state.move[0], cost) and (excess < 0 or not for_relief):
        is_tabu = state.tabu_modes[mode] > status.moves
        propose(state.move[0], state.rng, cost, is_tabu, operation, mode, node.prev)


@inline
def _propose_swap(
    operations: Array,
    modes: Array,
    graph: Graph,
    exact: ExactTimes | None,
    state: TabuState,
    pair: tuple[int, int],
    mode: int,
    bounds: tuple[int, int, int],
    for_relief: bool,
) -> None:
    """Propose that two operations take each other's machine and place, the first by `mode`.

    That closes no cycle as long as neither leads to the other.
    """
    nodes, queues, status, move = graph.nodes, graph.queues, state.status[0], state.move[0]
    (operation, partner), (head, tail, present) = pair, bounds
    node, other = nodes[operation], nodes[partner]
    there = modes[mode].duration - other.duration
    around, added = _in_place_of(nodes, exact, partner, mode, head, tail)
    estimate = around + modes[mode].duration
    estimate = max(estimate, present) if for_relief else estimate
    head = head_on(nodes, exact, partner, node.queue)
    tail = tail_on(nodes, exact, partner, node.queue)
    around = max(head, nodes[node.prev].end) + max(tail, nodes[node.next].tail)
    fastest, saved = modes[other.fastest].duration, setup_now(exact, operation)
    least_price = _price(status, there + fastest - node.duration + added - saved, -status.excess)
    if not is_promising(move, max(estimate, around + fastest) - present + least_price):
        return
    for back in range(other.fastest, operations[partner].mode_stop):
        if modes[back].queue != node.queue:
            continue
        here = modes[back].duration - node.duration
        excess = (
            excess_change(status.most_load - queues[node.queue].load, here)
            + excess_change(status.most_load - queues[other.queue].load, there)
            + excess_change(status.total_room, here + there)
        )
        around, added_here = _in_place_of(nodes, exact, operation, back, head, tail)
        cost = max(estimate, around + modes[back].duration) - present
        cost += _price(status, here + there + added + added_here, excess)
        if (
            is_promising(move, cost)
            and (excess < 0 or not for_relief)
            and state.tabu_modes[back] <= status.moves
            and not may_reach(nodes, exact, operation, partner)
            and not may_reach(nodes, exact, partner, operation)
            and propose(move, state.rng, cost, False, operation, mode, other.prev)
        ):
            move.partner, move.partner_mode = partner, back
        return


@inline
def _in_place_of(
    nodes: Array, exact: ExactTimes | None, replaced: int, mode: int, head: int, tail: int
) -> tuple[int, int]:
    """The longest paths into and out of a mode in another's place, and the setup it adds."""
    before, after = nodes[replaced].prev, nodes[replaced].next
    setup_in = setup_behind(exact, before, mode)
    setup_out = setup_ahead(nodes, exact, mode, after)
    length = max(head, nodes[before].end + setup_in) + max(tail, setup_out + nodes[after].tail)
    return length, setup_in + setup_out - setup_now(exact, replaced) - setup_now(exact, after)
