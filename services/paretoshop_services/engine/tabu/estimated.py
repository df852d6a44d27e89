"""Choosing the best move by estimate, where a schedule is plain sums along paths."""

from paretoshop_services.engine.chance import below
from paretoshop_services.engine.jit import inline, step
from paretoshop_services.engine.layout import Array
from paretoshop_services.engine.tabu.block_moves import propose_block_moves
from paretoshop_services.engine.tabu.graph import Graph
from paretoshop_services.engine.tabu.machine_moves import propose_machine_moves
from paretoshop_services.engine.tabu.state import State


@inline
def choose_by_estimate(
    operations: Array, options: Array, graph: Graph, state: State, last: int
) -> None:
    """Leave in `state.move` the best move on a critical path that ends with `last`."""
    nodes, path = graph.nodes, state.path
    length = state.status[0].path_length = _trace_path(graph, state, last)
    block_end = 0
    for index in range(length):
        if index + 1 == length or path[index + 1] != nodes[path[index]].prev:
            if index > block_end:
                first_slot, last_slot = nodes[path[index]].slot, nodes[path[block_end]].slot
                propose_block_moves(graph, state, first_slot + 0, last_slot + 0)
            block_end = index + 1
    count = _add_relief(operations, options, graph, state) if state.status[0].excess else length
    propose_machine_moves(operations, options, graph, state, count)


@inline
def _trace_path(graph: Graph, state: State, operation: int) -> int:
    """Write a critical path into `state.path`, last operation first, and return its length."""
    nodes, length = graph.nodes, 0
    while operation < len(graph.order):
        state.path[length] = operation
        length += 1
        node = nodes[operation]
        lead = nodes[node.job_prev].end - nodes[node.prev].end
        by_job = lead > 0 or (lead == 0 and below(state.rng, 2) == 0)
        operation = node.job_prev if by_job else node.prev
    return length


@step
def _add_relief(operations: Array, options: Array, graph: Graph, state: State) -> int:
    """Add to `state.path` a sample of operations whose move could ease a broken cap."""
    status, rng = state.status[0], state.rng
    count: int = status.path_length
    for turn in range(min(int(status.knob[7]), len(state.path) - count)):
        if status.overloaded >= 0 and (status.total_room >= 0 or turn & 1):
            lane = graph.lanes[status.overloaded]
            queued = lane.sink - lane.source - 1
            if turn >= 2 * queued:
                continue
            operation = graph.sequence[lane.source + 1 + below(rng, queued)]
        else:
            operation = graph.order[below(rng, len(graph.order))]
            fastest = options[operations[operation].first_option].duration
            if graph.nodes[operation].duration == fastest:
                continue
        state.path[count] = operation
        count += 1
    return count
