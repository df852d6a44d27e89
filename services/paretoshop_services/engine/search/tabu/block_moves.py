"""Moves within a critical block: a run of operations of the critical path on one machine.

An operation may move to an end of its block, or an end one inside it (the N7 neighbourhood). With
setups, any place near it may do. The estimate is that of Balas and Vazacopoulos: the longest path
through the operations re-ordered. Runs are summed up in four numbers that join in constant time.
"""

from paretoshop_services.engine.data import Array
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.search.tabu.exact_times import ExactTimes
from paretoshop_services.engine.search.tabu.graph import Graph
from paretoshop_services.engine.search.tabu.paths import (
    head_on,
    may_follow,
    may_precede,
    setup_between,
    setup_now,
    tail_on,
    through,
)
from paretoshop_services.engine.search.tabu.state import TabuState, is_promising, pair_slot, propose

# The longest paths through a run of operations, by where they enter and leave it:
# (machine to machine, job to machine, machine to job, job to job).
_Run = tuple[int, int, int, int]
_NO_PATH = -(2**58)
_EMPTY: _Run = (0, _NO_PATH, _NO_PATH, _NO_PATH)
_FARTHEST_SHIFT = 8


@inline
def propose_block_moves(
    graph: Graph, exact: ExactTimes | None, state: TabuState, first_slot: int, last_slot: int
) -> None:
    nodes, sequence, status, move = graph.nodes, graph.sequence, state.status[0], state.move[0]
    for from_front in (True, False):
        edge = sequence[first_slot if from_front else last_slot]
        present = through(nodes, edge)
        # A plain path gets no shorter by a change at its very start or end.
        extreme = nodes[edge].duration if from_front else status.longest
        if exact is None and nodes[edge].end == extreme:
            continue
        inner, edge_run = _EMPTY, _single(nodes, exact, edge)
        for reach in range(1, last_slot - first_slot + 1):
            low = first_slot if from_front else last_slot - reach
            first, last = sequence[low], sequence[low + reach]
            head, tail = nodes[nodes[first].prev].end, nodes[nodes[last].next].tail
            run = _single(nodes, exact, last if from_front else first)
            swapped = _join(run, 0, edge_run) if from_front else _join(edge_run, 0, run)
            forward = _longest(head, _join(inner, 0, swapped), tail)
            backward = _longest(head, _join(swapped, 0, inner), tail)
            if is_promising(move, min(forward, backward) - present):
                for estimate, moved, passed in ((forward, first, last), (backward, last, first)):
                    cost = float(estimate - present)
                    if is_promising(move, cost):
                        _propose_shift(graph, exact, state, estimate, cost, moved, passed)
            inner = _join(inner, 0, run) if from_front else _join(run, 0, inner)


@step
def propose_shifts(graph: Graph, exact: ExactTimes, state: TabuState, operation: int) -> None:
    """Propose each place near an operation on its machine, as far as that is as critical."""
    nodes, node, status = graph.nodes, graph.nodes[operation], state.status[0]
    own, present = _single(nodes, exact, operation), through(nodes, operation)
    bridge = setup_between(nodes, exact, node.prev, node.next)
    saved = setup_now(exact, operation) + setup_now(exact, node.next) - bridge
    for forward in (True, False):
        passed, run, setup = operation, _EMPTY, 0
        for _ in range(_FARTHEST_SHIFT):
            passed = nodes[passed].next if forward else nodes[passed].prev
            if passed >= len(graph.order):
                break
            before = passed if forward else nodes[passed].prev
            after = nodes[passed].next if forward else passed
            setup_in = setup_between(nodes, exact, before, operation)
            setup_out = setup_between(nodes, exact, operation, after)
            single = _single(nodes, exact, passed)
            if forward:
                run = _join(run, setup, single)
                head, tail = nodes[node.prev].end + bridge, setup_out + nodes[after].tail
                estimate = _longest(head, _join(run, setup_in, own), tail)
            else:
                run = _join(single, setup, run)
                head, tail = nodes[before].end + setup_in, bridge + nodes[node.next].tail
                estimate = _longest(head, _join(own, setup_out, run), tail)
            setup = setup_now(exact, after)
            added = setup_in + setup_out - setup - saved
            cost = estimate - present + status.workload_weight * added
            # A run of one family has so many idle shifts that the search would make no other.
            if estimate == present and added >= 0:
                cost += exact.shop.typical_duration
            # A path that is no block here is not changed by a shift in it.
            in_block = through(nodes, passed) >= present
            if is_promising(state.move[0], cost) and (in_block or cost < 0):
                _propose_shift(graph, exact, state, estimate, cost, operation, passed)
            if not in_block:
                break


@inline
def _single(nodes: Array, exact: ExactTimes | None, operation: int) -> _Run:
    duration, queue = nodes[operation].duration, nodes[operation].queue
    end = head_on(nodes, exact, operation, queue) + duration
    tail = tail_on(nodes, exact, operation, queue)
    return duration, end, duration + tail, end + tail


@inline
def _join(left: _Run, setup: int, right: _Run) -> _Run:
    return (
        left[0] + setup + right[0],
        max(left[1] + setup + right[0], right[1]),
        max(left[2], left[0] + setup + right[2]),
        max(left[3], right[3], left[1] + setup + right[2]),
    )


@inline
def _longest(head: int, run: _Run, tail: int) -> int:
    return max(head + run[0] + tail, run[1] + tail, head + run[2], run[3])


@inline
def _propose_shift(
    graph: Graph,
    exact: ExactTimes | None,
    state: TabuState,
    estimate: int,
    cost: float,
    operation: int,
    passed: int,
) -> None:
    """Propose to take `operation` just past `passed`, in whichever direction that lies."""
    nodes, status = graph.nodes, state.status[0]
    node, other = nodes[operation], nodes[passed]
    forward = node.slot < other.slot
    if forward and may_follow(nodes, exact, operation, passed):
        return
    if not forward and may_precede(nodes, exact, operation, passed):
        return
    is_tabu = False
    if status.excess or estimate >= status.aspiration:
        low, high = (
            (node.slot + 1, other.slot + 1) if forward else (signed(other.slot), signed(node.slot))
        )
        for slot in range(low, high):
            crossed = graph.sequence[slot]
            first, second = (crossed, operation) if forward else (operation, crossed)
            if state.tabu_pairs[pair_slot(state.tabu_pairs, first, second)] > status.moves:
                is_tabu = True
                break
    after = passed if forward else other.prev
    propose(state.move[0], state.rng, cost, is_tabu, operation, node.mode, after)
