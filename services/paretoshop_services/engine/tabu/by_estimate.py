"""The search where a schedule is plain sums along paths, so that every move can be estimated."""

from paretoshop_services.engine.chance import below
from paretoshop_services.engine.jit import inline, kernel, signed, step, unsigned
from paretoshop_services.engine.layout import MAKESPAN, TOTAL_WORKLOAD, Array
from paretoshop_services.engine.tabu.block_moves import propose_block_moves
from paretoshop_services.engine.tabu.finds import Finds
from paretoshop_services.engine.tabu.graph import Graph, link_machines, refresh_paths, relocate
from paretoshop_services.engine.tabu.machine_moves import propose_machine_moves
from paretoshop_services.engine.tabu.state import (
    NO_MOVE,
    NOBODY,
    State,
    adapt_penalty,
    ban_undoing,
)
from paretoshop_services.engine.tabu.survey import WORST, keep_if_good, survey

_CRITICAL_SAMPLE = 64
_RELIEF_SAMPLE = 32


@kernel
def search_by_estimate(
    operations: Array,
    options: Array,
    graph: Graph,
    state: State,
    finds: Finds,
    goal: int,
    moves: int,
    stop: Array,
) -> None:
    """Each time, make the cheapest move on one critical path that is not banned."""
    status, move, best = state.status[0], state.move[0], WORST
    link_machines(graph)
    while True:
        refresh_paths(graph)
        last = survey(graph, state)
        best = keep_if_good(graph, state, finds, goal, float(state.scores[TOTAL_WORKLOAD]), best)
        if status.clock >= moves or stop[0]:
            return
        status.clock += 1
        status.to_beat = best[1] if best[0] == 0 and goal == MAKESPAN else 0
        adapt_penalty(status, status.excess > 0)

        move.cost = NO_MOVE
        status.path_length = _trace_path(graph, state, last)
        _propose_in_blocks(graph, state)
        critical = _sample_path(state)
        count = _add_relief(options, graph, state, critical) if status.excess else critical
        propose_machine_moves(operations, options, graph, state, critical, count)
        if move.cost == NO_MOVE:
            continue

        vacated = graph.nodes[move.operation].prev
        ban_undoing(graph, state, move.operation, move.option, move.after)
        relocate(options, graph, move.operation, move.option, move.after)
        if move.partner != NOBODY:
            ban_undoing(graph, state, move.partner, move.partner_option, vacated)
            relocate(options, graph, move.partner, move.partner_option, vacated)


@inline
def _trace_path(graph: Graph, state: State, last: int) -> int:
    """Write a critical path into `state.path`, last operation first, and return its length."""
    nodes, length, operation = graph.nodes, 0, unsigned(last)
    while operation < len(graph.order):
        state.path[length] = operation
        length += 1
        node = nodes[operation]
        lead = nodes[node.job_prev].end - nodes[node.prev].end
        by_job = lead > 0 or (lead == 0 and below(state.rng, 2) == 0)
        operation = node.job_prev if by_job else node.prev
    return length


@inline
def _propose_in_blocks(graph: Graph, state: State) -> None:
    nodes, path, length = graph.nodes, state.path, state.status[0].path_length
    block_end = 0
    for index in range(length):
        if index + 1 == length or path[index + 1] != nodes[path[index]].prev:
            if index > block_end:
                first_slot, last_slot = nodes[path[index]].slot, nodes[path[block_end]].slot
                propose_block_moves(graph, state, signed(first_slot), signed(last_slot))
            block_end = index + 1


@inline
def _sample_path(state: State) -> int:
    """Bring a sample of a long path to its front, and return the sample's size."""
    path, length = state.path, state.status[0].path_length
    for index in range(_CRITICAL_SAMPLE if length > _CRITICAL_SAMPLE else 0):
        other = index + below(state.rng, length - index)
        path[index], path[other] = path[other], path[index]
    return min(int(length), _CRITICAL_SAMPLE)


@step
def _add_relief(options: Array, graph: Graph, state: State, count: int) -> int:
    """Add to `state.path` a sample of operations whose move could ease a broken cap."""
    status, rng = state.status[0], state.rng
    for turn in range(min(_RELIEF_SAMPLE, len(graph.order))):
        if status.overloaded >= 0 and (status.total_room >= 0 or turn & 1):
            lane = graph.lanes[status.overloaded]
            queued = lane.sink - lane.source - 1
            if turn >= 2 * queued:
                continue
            operation = graph.sequence[lane.source + 1 + below(rng, queued)]
        else:
            operation = graph.order[below(rng, len(graph.order))]
            node = graph.nodes[operation]
            if node.duration == options[node.fastest].duration:
                continue
        state.path[count] = operation
        count += 1
    return count
