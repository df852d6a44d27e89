"""Shorten a critical path, by moves whose effect is estimated and not tried."""

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.constraints.calendar import working_times
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step, unsigned
from paretoshop_services.engine.random_numbers import below
from paretoshop_services.engine.ranking import OBJECTIVE_IN_RANK
from paretoshop_services.engine.scores import COSTS, MAKESPAN, OF_PLAIN_SHOPS, counts_due_dates
from paretoshop_services.engine.search.epsilon_constraints import adapted
from paretoshop_services.engine.search.local_archive import (
    LocalArchive,
    keeps_its_bounds,
    new_local_archive,
)
from paretoshop_services.engine.search.tabu.block_moves import propose_block_moves, propose_shifts
from paretoshop_services.engine.search.tabu.dual_resource.search import search_with_workers
from paretoshop_services.engine.search.tabu.exact_times import ExactTimes, new_exact_times
from paretoshop_services.engine.search.tabu.graph import Graph, new_graph, relocate, requeue
from paretoshop_services.engine.search.tabu.kicks import Kicks, kick_if_stalled, new_kicks
from paretoshop_services.engine.search.tabu.machine_moves import propose_machine_moves
from paretoshop_services.engine.search.tabu.paths import head_on, setup_now
from paretoshop_services.engine.search.tabu.segments import segment_of
from paretoshop_services.engine.search.tabu.state import (
    NO_MOVE,
    NOBODY,
    SHORTEST_TENURE,
    TabuState,
    make_undoing_tabu,
    new_tabu_state,
)
from paretoshop_services.engine.search.tabu.survey import keep_if_good, survey
from paretoshop_services.engine.search.task import Found, Front, Task

# How many operations of a long path are tried on other machines: in a plain shop, and otherwise.
_SAMPLE, _EXACT_SAMPLE = 64, 32
_RELIEF_SAMPLE = 32
_MOVES_TO_LENGTHEN_TENURE, _MOST_LENGTHENING = 300, 16


def tabu_search(
    shop: ShopArrays, start: Chromosomes, task: Task, front: Front, stop: Array
) -> Found:
    """It shortens the makespan, or for an objective of due dates the worst lateness."""
    if (
        shop.is_plain_but_for_workers
        and task.objective == MAKESPAN
        and (task.epsilons == NEVER).all()
    ):
        return search_with_workers(shop, start, task, stop)
    is_aside = task.segment or not front.wanted[OF_PLAIN_SHOPS].any()
    if task.objective == MAKESPAN and shop.is_plain and is_aside:
        # The objectives are worked out for its best alone.
        front = front.closed()
    if front.wanted[COSTS].any() and shop.has_costs:
        # It does not keep up the running cost.
        front = front.closed()
    is_plain = is_plain_task(shop, task, front)
    if is_plain and shop.has_breaks:
        shop, task, front = _on_one_clock(shop, task, front)
    if task.segment:
        found = start.take([0])
        order, choice, *_ = found.row(0)
        part, graph, members = segment_of(shop, order, choice, task.segment)
        best, moves, _ = _search_graph(part, graph, None, task, front, stop)
        order[task.segment], choice[members] = members[best.orders[0]], best.choices[0]
        return Found(found, moves)
    graph, exact = new_graph(shop, start.orders[0], start.choices[0]), None
    if not is_plain:
        offsets = shop.jobs["due"] * counts_due_dates(task.objective)
        exact = new_exact_times(shop, graph.nodes, offsets)
    return _search_graph(shop, graph, exact, task, front, stop)


def _search_graph(
    shop: ShopArrays, graph: Graph, exact: ExactTimes | None, task: Task, front: Front, stop: Array
) -> Found:
    state, kicks = new_tabu_state(shop, task.workload_weight, task.seed), new_kicks(graph, task)
    archive = new_local_archive(shop, task, front)
    operations, modes = shop.operations, shop.modes
    make_tabu_moves(operations, modes, graph, exact, state, kicks, archive, task.moves, stop)
    return Found(archive.chromosomes(held=False), int(state.status["moves"][0]))


def is_plain_task(shop: ShopArrays, task: Task, front: Front) -> bool:
    return shop.is_plain and {task.objective, *np.flatnonzero(front.wanted)} <= set(OF_PLAIN_SHOPS)


def _on_one_clock(shop: ShopArrays, task: Task, front: Front) -> tuple[ShopArrays, Task, Front]:
    """A shop whose machines all pause together is plain once its times are their working time."""
    jobs = shop.jobs.copy()
    epsilons, scores, limits = task.epsilons.copy(), front.scores.copy(), front.limits.copy()
    jobs["release"] = working_times(shop, 0, np.maximum(jobs["release"], shop.now))
    for rows in (epsilons, scores, limits):
        rows[..., MAKESPAN] = working_times(shop, 0, rows[..., MAKESPAN])
    plain = shop._replace(jobs=jobs, now=0, has_breaks=False)
    return plain, task._replace(epsilons=epsilons), Front(scores, front.wanted, limits)


@kernel
def make_tabu_moves(
    operations: Array,
    modes: Array,
    graph: Graph,
    exact: ExactTimes | None,
    state: TabuState,
    kicks: Kicks,
    archive: LocalArchive,
    moves: int,
    stop: Array,
) -> None:
    graph, state, archive = by_reference(graph), by_reference(state), by_reference(archive)
    kicks = by_reference(kicks)
    _search(operations, modes, graph, by_reference(exact), state, kicks, archive, moves, stop)


@inline
def _search(
    operations: Array,
    modes: Array,
    graph: Graph,
    exact: ExactTimes | None,
    state: TabuState,
    kicks: Kicks,
    archive: LocalArchive,
    moves: int,
    stop: Array,
) -> None:
    """Each time, make the cheapest move on one critical path that is not tabu."""
    status, move, aim = state.status[0], state.move[0], archive.status[0]
    requeue(modes, graph)
    while True:
        last = survey(graph, exact, state, aim.epsilons)
        keep_if_good(graph, state, archive)
        if status.moves >= moves or stop[0]:
            return
        status.moves += 1
        status.penalty = adapted(status.penalty, status.excess > 0)

        move.cost = NO_MOVE
        status.path_length = _trace_path(graph, exact, state, last)
        if exact is None:
            if kicks.status[0].patience and kick_if_stalled(modes, graph, state, kicks):
                continue
            has_record = aim.objective == MAKESPAN and keeps_its_bounds(aim)
            status.aspiration = int(aim.best[OBJECTIVE_IN_RANK]) if has_record else 0
            _propose_in_blocks(graph, exact, state)
            critical = _sample_path(state, _SAMPLE)
        else:
            # Among moves that cost nothing, short tenures would circle for ever.
            stalled = status.moves - status.improved_at
            lengthening = stalled // _MOVES_TO_LENGTHEN_TENURE % _MOST_LENGTHENING
            status.shortest_tenure = SHORTEST_TENURE + lengthening
            if not exact.shop.has_setups:
                _propose_in_blocks(graph, exact, state)
            critical = _sample_path(state, _EXACT_SAMPLE)
            if exact.shop.has_setups:
                for index in range(critical):
                    propose_shifts(graph, exact, state, state.path[index])
        count = _add_relief(modes, graph, state, critical) if status.excess else critical
        propose_machine_moves(operations, modes, graph, exact, state, critical, count)
        if move.cost == NO_MOVE:
            continue

        vacated = graph.nodes[move.operation].prev
        make_undoing_tabu(graph, state, move.operation, move.mode, move.after)
        relocate(modes, graph, exact, move.operation, move.mode, move.after)
        if move.partner != NOBODY:
            make_undoing_tabu(graph, state, move.partner, move.partner_mode, vacated)
            relocate(modes, graph, exact, move.partner, move.partner_mode, vacated)


@inline
def _trace_path(graph: Graph, exact: ExactTimes | None, state: TabuState, last: int) -> int:
    """Write a critical path into `state.path`, last operation first, and return its length."""
    nodes, length, operation = graph.nodes, 0, unsigned(last)
    while operation < len(graph.order):
        state.path[length] = operation
        length += 1
        node = nodes[operation]
        free = nodes[node.prev].end + setup_now(exact, operation)
        lead = head_on(nodes, exact, operation, node.queue) - free
        awaited = node.job_prev
        if exact is not None:
            awaited = exact.bounds[operation].awaited
        by_job = lead > 0 or (lead == 0 and below(state.rng, 2) == 0)
        operation = awaited if by_job else node.prev
    return length


@inline
def _propose_in_blocks(graph: Graph, exact: ExactTimes | None, state: TabuState) -> None:
    nodes, path, length = graph.nodes, state.path, state.status[0].path_length
    block_end = 0
    for index in range(length):
        if index + 1 == length or path[index + 1] != nodes[path[index]].prev:
            if index > block_end:
                first_slot, last_slot = nodes[path[index]].slot, nodes[path[block_end]].slot
                propose_block_moves(graph, exact, state, signed(first_slot), signed(last_slot))
            block_end = index + 1


@inline
def _sample_path(state: TabuState, size: int) -> int:
    """Bring a sample of a long path to its front, and return the sample's size."""
    path, length = state.path, state.status[0].path_length
    if length <= size:
        return int(length)
    for index in range(size):
        other = index + below(state.rng, length - index)
        path[index], path[other] = path[other], path[index]
    return size


@step
def _add_relief(modes: Array, graph: Graph, state: TabuState, count: int) -> int:
    """Add to `state.path` a sample of operations whose move could ease an ε-constraint."""
    status, rng = state.status[0], state.rng
    for turn in range(min(_RELIEF_SAMPLE, len(graph.order))):
        if status.overloaded >= 0 and (status.total_room >= 0 or turn & 1):
            queue = graph.queues[status.overloaded]
            queued = queue.sink - queue.source - 1
            if turn >= 2 * queued:
                continue
            operation = graph.sequence[queue.source + 1 + below(rng, queued)]
        else:
            operation = graph.order[below(rng, len(graph.order))]
            node = graph.nodes[operation]
            if node.duration == modes[node.fastest].duration:
                continue
        state.path[count] = operation
        count += 1
    return count
