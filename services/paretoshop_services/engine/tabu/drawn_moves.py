"""Moves to try, drawn at random, and mostly on the path behind whatever is of concern."""

from paretoshop_services.engine.chance import below, uniform
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.layout import (
    MAKESPAN,
    PIN_DELAY,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
    Array,
    ShopArrays,
)
from paretoshop_services.engine.tabu.graph import Graph, first_slot_ending_after, may_reach
from paretoshop_services.engine.tabu.state import State
from paretoshop_services.engine.timing import setup_time

_AIMED_SHARE = 0.8
_DRAWS_FOR_A_CULPRIT = 64
_FARTHEST_MOVE = 24  # places on a machine


@inline
def draw_move(
    shop: ShopArrays, graph: Graph, state: State, timings: Array, concern: int, last: int
) -> None:
    """Leave in `state.move` a move that may improve the score `concern`, if one is found."""
    rng, count = state.rng, len(graph.order)
    operation = below(rng, count)
    if uniform(rng) < _AIMED_SHARE:
        for _ in range(0 if concern == MAKESPAN else _DRAWS_FOR_A_CULPRIT):
            if _is_culprit(shop, graph, timings, concern, operation):
                break
            operation = below(rng, count)
        if concern == MAKESPAN:
            operation = _on_path_to(graph, state, timings, last)
        elif concern == TOTAL_TARDINESS:
            job_end = shop.jobs[shop.operations[operation].job].stop - 1
            operation = _on_path_to(graph, state, timings, job_end)
        elif concern == PIN_DELAY:
            operation = _on_path_to(graph, state, timings, operation)
    node = graph.nodes[operation]
    option = signed(node.option)
    if below(rng, 2):
        # The lesser of two draws favours the faster options.
        options = shop.operations[operation].option_stop - signed(node.fastest)
        option = node.fastest + min(below(rng, options), below(rng, 2 * options))
    if option == node.option or state.option_bans[option] <= state.status[0].clock:
        _draw_place(shop, graph, state, operation, option)


@inline
def setup_behind(shop: ShopArrays, nodes: Array, before: int, option: int) -> int:
    """The setup for `option` behind the node `before`, which may be a machine's source."""
    if before < len(shop.operations):
        return setup_time(shop, shop.options[nodes[before].option].setup_row, option)
    return setup_time(shop, shop.machines[nodes[before].machine].first_setup_row, option)


@inline
def _is_culprit(
    shop: ShopArrays, graph: Graph, timings: Array, concern: int, operation: int
) -> bool:
    if concern == TOTAL_TARDINESS:
        job = shop.jobs[shop.operations[operation].job]
        return bool(job.weight > 0 and graph.nodes[job.stop - 1].end > job.due)
    if concern == PIN_DELAY:
        return bool(timings[operation].delay > 0)
    if concern == TOTAL_SETUP:
        return bool(timings[operation].setup > 0)
    node = graph.nodes[operation]
    return bool(node.duration > shop.options[node.fastest].duration)


@step
def _on_path_to(graph: Graph, state: State, timings: Array, operation: int) -> int:
    """A random one of the operations that hold `operation` up, itself included."""
    nodes, length = graph.nodes, 0
    while operation < len(graph.order):
        state.path[length] = operation
        length += 1
        node = nodes[operation]
        by_job = nodes[node.job_prev].end > nodes[node.prev].end + timings[operation].setup
        operation = signed(node.job_prev if by_job else node.prev)
    # Far up the path, a move disturbs many other jobs.
    reach = length if below(state.rng, 2) else 1 + below(state.rng, length)
    return signed(state.path[below(state.rng, reach)])


@inline
def _draw_place(shop: ShopArrays, graph: Graph, state: State, operation: int, option: int) -> None:
    """Draw a place that closes no cycle, favouring those close in time that add little setup."""
    nodes, sequence, move, rng = graph.nodes, graph.sequence, state.move[0], state.rng
    node, machine = nodes[operation], shop.options[option].machine
    lane = graph.lanes[machine]
    middle = first_slot_ending_after(graph, machine, node.end - node.duration)
    reach = 1 + below(rng, 1 + below(rng, _FARTHEST_MOVE))
    noise = uniform(rng) * (node.duration + 1)
    for slot in range(max(lane.source + 1, middle - reach), min(lane.sink + 1, middle + reach + 2)):
        before, after = sequence[slot - 1], sequence[slot]
        if (before == operation) | (after == operation):
            continue
        if may_reach(nodes, node.job_next, before) or may_reach(nodes, after, node.job_prev):
            continue
        cost = noise * uniform(rng) + setup_behind(shop, nodes, before, option)
        if after < len(graph.order):
            following = signed(nodes[after].option)
            cost += setup_time(shop, shop.options[option].setup_row, following)
            cost -= setup_behind(shop, nodes, before, following)
        if cost < move.cost:
            move.cost, move.operation, move.option, move.after = cost, operation, option, before
