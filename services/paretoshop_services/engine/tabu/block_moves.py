"""Moves within a critical block: a run of operations of the critical path on one machine.

An operation may move to an end of its block, or an end one inside it (the N7 neighbourhood). The
estimate is that of Balas and Vazacopoulos: the longest path through the operations re-ordered.
Runs are summed up in four numbers that join in constant time, so a block takes linear time.
"""

from paretoshop_services.engine.jit import inline, signed
from paretoshop_services.engine.layout import Array
from paretoshop_services.engine.tabu.graph import Graph, may_reach
from paretoshop_services.engine.tabu.state import State, is_promising, pair_slot, propose

# The longest paths through a run of operations, by where they enter and leave it:
# (machine to machine, job to machine, machine to job, job to job).
_Run = tuple[int, int, int, int]


@inline
def propose_block_moves(graph: Graph, state: State, first_slot: int, last_slot: int) -> None:
    nodes, sequence, status, move = graph.nodes, graph.sequence, state.status[0], state.move[0]
    for from_front in (True, False):
        # The path gets no shorter by a change at its very start or end.
        edge = nodes[sequence[first_slot if from_front else last_slot]]
        if edge.end == (edge.duration if from_front else status.makespan):
            continue
        inner = (0, 0, 0, 0)
        for reach in range(1, last_slot - first_slot + 1):
            low = first_slot if from_front else last_slot - reach
            first, last = sequence[low], sequence[low + reach]
            before, after = nodes[first].prev, nodes[last].next
            head, tail = nodes[before].end, nodes[after].tail
            first_run, last_run = _single(nodes, first), _single(nodes, last)
            swapped = _join(last_run, first_run)
            forward = _longest(head, _join(inner, swapped), tail)
            backward = _longest(head, _join(swapped, inner), tail)
            if is_promising(move, min(forward, backward)):
                for estimate, moved, passed in ((forward, first, last), (backward, last, first)):
                    if is_promising(move, estimate):
                        _propose_shift(graph, state, estimate, moved, passed)
            inner = _join(inner, last_run) if from_front else _join(first_run, inner)


@inline
def _single(nodes: Array, operation: int) -> _Run:
    node = nodes[operation]
    end, tail = nodes[node.job_prev].end + node.duration, nodes[node.job_next].tail
    return node.duration, end, node.duration + tail, end + tail


@inline
def _join(left: _Run, right: _Run) -> _Run:
    return (
        left[0] + right[0],
        max(left[1] + right[0], right[1]),
        max(left[2], left[0] + right[2]),
        max(left[3], right[3], left[1] + right[2]),
    )


@inline
def _longest(head: int, run: _Run, tail: int) -> int:
    return max(head + run[0] + tail, run[1] + tail, head + run[2], run[3])


@inline
def _propose_shift(graph: Graph, state: State, estimate: int, operation: int, passed: int) -> None:
    """Propose to take `operation` just past `passed`, in whichever direction that lies."""
    nodes, status = graph.nodes, state.status[0]
    node, other = nodes[operation], nodes[passed]
    forward = node.slot < other.slot
    source, target = (node.job_next, passed) if forward else (passed, node.job_prev)
    tails_allow = nodes[source].tail - nodes[source].duration >= nodes[target].tail
    if source == target or (tails_allow and may_reach(nodes, source, target)):
        return
    banned = False
    if status.excess or estimate >= status.to_beat:
        low, high = (
            (node.slot + 1, other.slot + 1) if forward else (signed(other.slot), signed(node.slot))
        )
        for slot in range(low, high):
            crossed = graph.sequence[slot]
            first, second = (crossed, operation) if forward else (operation, crossed)
            if state.pair_bans[pair_slot(state.pair_bans, first, second)] > status.clock:
                banned = True
                break
    after = passed if forward else other.prev
    propose(state.move[0], state.rng, float(estimate), banned, operation, node.option, after)
