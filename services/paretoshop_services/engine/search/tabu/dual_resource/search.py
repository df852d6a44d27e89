"""Shorten the makespan: take a critical operation out, and put it back in any of its modes.

It may go to any cut of either side's order, from its own place up to its job's previous operation,
so no move closes a cycle. The longest path through its new place is exact, as Mastrolilli and
Gambardella (2000) define it. All is written for one side, on which an operation only goes sooner.
"""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step, unsigned
from paretoshop_services.engine.random_numbers import below, seeded
from paretoshop_services.engine.search.tabu.dual_resource.graph import (
    BACKWARD,
    FORWARD,
    SIDES,
    Graph,
    begin_a_pass,
    move_up,
    new_graph,
    survey,
)
from paretoshop_services.engine.search.tabu.state import NO_MOVE, cost_by_lot, is_promising
from paretoshop_services.engine.search.task import Found, Task

_SAMPLE = 12  # of a critical path's operations, for each move
# An operation that has moved stays for the shortest tenure, plus a lot that grows with the path.
_SHORTEST_TENURE, _TENURE_PER_OPERATION = 2, 0.3
_STATUS = record(moves="i8", best="i8", workload_weight="f8")
_MOVE = record(cost="f8", side="i8", operation="i8", mode="i8", place="i8")
# `on_path` has, for each side, the one before it on the critical path.
_MARK = record(tabu_until="i8", on_path=("u4", (2,)), is_sampled="?")


class _State(NamedTuple):
    status: Array
    move: Array
    operations: Array
    marks: Array
    path: Array
    rng: Array


def search_with_workers(shop: ShopArrays, start: Chromosomes, task: Task, stop: Array) -> Found:
    best, count = Chromosomes.unheld(shop, *start.take([0])[:2]), len(shop.operations)
    status, move, marks = np.zeros(1, _STATUS), np.zeros(1, _MOVE), np.zeros(count, _MARK)
    status["best"], status["workload_weight"] = NEVER, task.workload_weight
    state = _State(
        status, move, shop.operations, marks, np.zeros(count, np.uint32), seeded(task.seed)
    )
    order, choice, *_ = best.row(0)
    _search(new_graph(shop, order, choice), state, order, choice, task.moves, stop)
    return Found(best, int(status["moves"][0]))


@kernel
def _search(
    graph: Graph, state: _State, order: Array, choice: Array, moves: int, stop: Array
) -> None:
    """It leaves its best in `order` and `choice`."""
    graph, state = by_reference(graph), by_reference(state)
    status, move = state.status[0], state.move[0]
    while True:
        survey(graph, move.side)
        last = _draw_last(graph, state.rng)
        if graph.nodes[FORWARD, last].reach <= status.best:
            status.best = graph.nodes[FORWARD, last].reach
            for index in range(len(order)):
                order[index], choice[index] = graph.orders[FORWARD, index], graph.chosen[index].mode
        if status.moves >= moves or stop[0]:
            return
        status.moves, move.cost = status.moves + 1, NO_MOVE
        length = _trace_path(graph, state, last)
        wanted = _SAMPLE
        for index in range(length):
            if below(state.rng, length - index) < wanted:
                state.marks[state.path[index]].is_sampled, wanted = True, wanted - 1
        for side in SIDES:
            _propose_all(graph, state, side)
        for operation in state.path[:length]:
            state.marks[operation].is_sampled = False
        if move.cost < NO_MOVE:
            tenure = _SHORTEST_TENURE + below(state.rng, 2 + int(_TENURE_PER_OPERATION * length))
            state.marks[move.operation].tabu_until = status.moves + tenure
            move_up(graph, move.side, move.operation, move.mode, move.place)


@inline
def _draw_last(graph: Graph, rng: Array) -> int:
    """One of the operations that end last."""
    last, longest, ties = 0, -1, 0
    for operation in range(len(graph.chosen)):
        end = graph.nodes[FORWARD, operation].reach
        if end >= longest:
            ties, longest = 1 + ties * (end == longest), end
            last = operation if below(rng, ties) == 0 else last
    return last


@inline
def _trace_path(graph: Graph, state: _State, last: int) -> int:
    """Write a critical path into `state.path`, and return its length."""
    nodes, length = graph.nodes[FORWARD], 0
    operation, later = unsigned(last), graph.nodes[BACKWARD, last].in_job
    while operation < len(graph.chosen):
        node, mark = nodes[operation], state.marks[operation]
        earlier, ties = node.in_job, 0
        for other in (node.in_job, node.on_machine, node.for_worker):
            if nodes[other].reach == node.reach - graph.chosen[operation].duration:
                ties += 1
                earlier = other if ties == 1 or below(state.rng, ties) == 0 else earlier
        mark.on_path[FORWARD], mark.on_path[BACKWARD], state.path[length] = (
            earlier,
            later,
            operation,
        )
        operation, later, length = earlier, operation, length + 1
    return length


@step
def _propose_all(graph: Graph, state: _State, side: int) -> None:
    """As it goes through the order, `graph.lasts` has what comes before the operation at hand."""
    begin_a_pass(graph)
    for operation in graph.orders[side]:
        if state.marks[operation].is_sampled:
            _propose_moves(graph, state, side, operation)
        way = graph.chosen[operation]
        graph.lasts[way.machine] = graph.lasts[way.worker] = operation


@step
def _propose_moves(graph: Graph, state: _State, side: int, operation: int) -> None:
    """Meanwhile the other side has it out of its queues."""
    ahead, behind, order = graph.nodes[side], graph.nodes[1 - side], graph.orders[side]
    node, back, own = ahead[operation], behind[operation], graph.chosen[operation]
    status, move, mark = state.status[0], state.move[0], state.marks[operation]
    head, tail = ahead[node.in_job].reach, behind[back.in_job].reach
    # Where it leaves, its neighbours still follow each other.
    floor = max(
        ahead[node.on_machine].reach + behind[back.on_machine].reach,
        ahead[node.for_worker].reach + behind[back.for_worker].reach,
    )
    behind[node.on_machine].on_machine = back.on_machine
    behind[node.for_worker].for_worker = back.for_worker
    reduced_from = own_place = signed(node.rank) - 1
    entry, is_tabu = state.operations[operation], mark.tabu_until > status.moves
    for way in graph.ways[entry.first_mode : entry.mode_stop]:
        price = status.workload_weight * (way.duration - own.duration)
        least = max(floor, head + way.duration + tail)
        # Modes come fastest first.
        if not is_promising(move, least + price):
            break
        if is_tabu and least >= status.best and move.cost < NEVER // 2:
            break
        on_machine, for_worker, place = graph.lasts[way.machine], graph.lasts[way.worker], own_place
        while True:
            earlier = node.in_job, on_machine, for_worker
            later = back.in_job, behind[on_machine].on_machine, behind[for_worker].for_worker
            start = max(head, ahead[on_machine].reach, ahead[for_worker].reach)
            rest = way.duration + max(tail, behind[later[1]].reduced, behind[later[2]].reduced)
            path = max(floor, start + rest)
            stays = _is_among(mark.on_path[side], earlier) and _is_among(
                mark.on_path[1 - side], later
            )
            if is_promising(move, path + price) and not (stays and way.duration >= own.duration):
                cost = cost_by_lot(state.rng, path + price, is_tabu and path >= status.best)
                if cost < move.cost:
                    move.cost, move.side, move.place = cost, side, place
                    move.operation, move.mode = operation, way.mode
            # It passes whichever of the two comes later in the order.
            place = signed(max(ahead[on_machine].rank, ahead[for_worker].rank)) - 1
            if start == head or place < ahead[node.in_job].rank or head + rest + price >= move.cost:
                break
            reduced_from = _reduce(graph, behind, order, reduced_from, place)
            passed = order[unsigned(place)]
            on_machine = ahead[passed].on_machine if on_machine == passed else on_machine
            for_worker = ahead[passed].for_worker if for_worker == passed else for_worker
    for other in order[reduced_from:own_place]:
        behind[other].reduced = behind[other].reach
    behind[node.on_machine].on_machine = behind[node.for_worker].for_worker = operation


@inline
def _reduce(graph: Graph, behind: Array, order: Array, done: int, place: int) -> int:
    """Work out the reduced tails down to a place, from that at which they are `done`."""
    for index in range(done - 1, place - 1, -1):
        operation = order[unsigned(index)]
        node = behind[operation]
        queued = max(behind[node.on_machine].reduced, behind[node.for_worker].reduced)
        node.reduced = graph.chosen[operation].duration + max(queued, behind[node.in_job].reduced)
    return min(done, place)


@inline
def _is_among(node: int, three: tuple[Any, Any, Any]) -> bool:
    return bool((node == three[0]) | (node == three[1]) | (node == three[2]))
