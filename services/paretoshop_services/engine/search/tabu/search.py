"""The tabu search: shorten a critical path, by moves whose effect is estimated and not tried."""

from paretoshop_services.engine.data import MAKESPAN, Array
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step, unsigned
from paretoshop_services.engine.random_numbers import below
from paretoshop_services.engine.search.epsilon_constraints import adapted
from paretoshop_services.engine.search.local_archive import LocalArchive
from paretoshop_services.engine.search.tabu.block_moves import propose_block_moves, propose_shifts
from paretoshop_services.engine.search.tabu.graph import Graph, link_machines, relocate
from paretoshop_services.engine.search.tabu.machine_moves import propose_machine_moves
from paretoshop_services.engine.search.tabu.paths import head_on, setup_now
from paretoshop_services.engine.search.tabu.plant import Plant
from paretoshop_services.engine.search.tabu.state import NO_MOVE, NOBODY, State, ban_undoing
from paretoshop_services.engine.search.tabu.survey import keep_if_good, survey

_CRITICAL_SAMPLE, _PLANT_SAMPLE = 64, 32
_PLANT_BAN, _MOVES_TO_LENGTHEN_BANS, _MOST_LENGTHENING = 3, 300, 16
_RELIEF_SAMPLE = 32


@kernel
def tabu_search(
    operations: Array,
    options: Array,
    graph: Graph,
    plant: Plant | None,
    state: State,
    finds: LocalArchive,
    goal: int,
    moves: int,
    stop: Array,
) -> None:
    graph, state, finds = by_reference(graph), by_reference(state), by_reference(finds)
    _search(operations, options, graph, by_reference(plant), state, finds, goal, moves, stop)


@inline
def _search(
    operations: Array,
    options: Array,
    graph: Graph,
    plant: Plant | None,
    state: State,
    finds: LocalArchive,
    goal: int,
    moves: int,
    stop: Array,
) -> None:
    """Each time, make the cheapest move on one critical path that is not banned."""
    status, move, best = state.status[0], state.move[0], finds.best[0]
    link_machines(graph, plant)
    while True:
        last = survey(graph, plant, state)
        keep_if_good(graph, state, finds, goal)
        if status.clock >= moves or stop[0]:
            return
        status.clock += 1
        status.penalty = adapted(status.penalty, status.excess > 0)

        move.cost = NO_MOVE
        status.path_length = _trace_path(graph, plant, state, last)
        if plant is None:
            status.to_beat = best.value if best.excess == 0 and goal == MAKESPAN else 0
            _propose_in_blocks(graph, plant, state)
            critical = _sample_path(state, _CRITICAL_SAMPLE)
        else:
            # Among moves that cost nothing, short bans would circle for ever.
            stalled = status.clock - status.improved_at
            status.shortest_ban = (
                _PLANT_BAN + stalled // _MOVES_TO_LENGTHEN_BANS % _MOST_LENGTHENING
            )
            if not plant.shop.has_setups:
                _propose_in_blocks(graph, plant, state)
            critical = _sample_path(state, _PLANT_SAMPLE)
            for index in range(critical if plant.shop.has_setups else 0):
                propose_shifts(graph, plant, state, state.path[index])
        count = _add_relief(options, graph, state, critical) if status.excess else critical
        propose_machine_moves(operations, options, graph, plant, state, critical, count)
        if move.cost == NO_MOVE:
            continue

        vacated = graph.nodes[move.operation].prev
        ban_undoing(graph, state, move.operation, move.option, move.after)
        relocate(options, graph, plant, move.operation, move.option, move.after)
        if move.partner != NOBODY:
            ban_undoing(graph, state, move.partner, move.partner_option, vacated)
            relocate(options, graph, plant, move.partner, move.partner_option, vacated)


@inline
def _trace_path(graph: Graph, plant: Plant | None, state: State, last: int) -> int:
    """Write a critical path into `state.path`, last operation first, and return its length."""
    nodes, length, operation = graph.nodes, 0, unsigned(last)
    while operation < len(graph.order):
        state.path[length] = operation
        length += 1
        node = nodes[operation]
        free = nodes[node.prev].end + setup_now(plant, operation)
        lead = head_on(nodes, plant, operation, node.machine) - free
        awaited = node.job_prev
        if plant is not None:
            awaited = plant.times[operation].awaited
        by_job = lead > 0 or (lead == 0 and below(state.rng, 2) == 0)
        operation = awaited if by_job else node.prev
    return length


@inline
def _propose_in_blocks(graph: Graph, plant: Plant | None, state: State) -> None:
    nodes, path, length = graph.nodes, state.path, state.status[0].path_length
    block_end = 0
    for index in range(length):
        if index + 1 == length or path[index + 1] != nodes[path[index]].prev:
            if index > block_end:
                first_slot, last_slot = nodes[path[index]].slot, nodes[path[block_end]].slot
                propose_block_moves(graph, plant, state, signed(first_slot), signed(last_slot))
            block_end = index + 1


@inline
def _sample_path(state: State, size: int) -> int:
    """Bring a sample of a long path to its front, and return the sample's size."""
    path, length = state.path, state.status[0].path_length
    for index in range(size if length > size else 0):
        other = index + below(state.rng, length - index)
        path[index], path[other] = path[other], path[index]
    return min(int(length), size)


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
