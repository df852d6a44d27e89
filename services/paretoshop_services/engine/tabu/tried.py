"""Choosing moves by trial, where no estimate can be trusted.

Breaks, setups and pins make a move's effect jump, and tardiness is a sum over many paths. So a
move is drawn on the path behind whatever is worst, made, timed exactly, and taken back if it costs
too much.
"""

from paretoshop_services.engine.chance import below, uniform
from paretoshop_services.engine.jit import inline, step
from paretoshop_services.engine.layout import (
    MAKESPAN,
    PIN_DELAY,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
    UNPINNED,
    Array,
    ShopArrays,
    record,
)
from paretoshop_services.engine.tabu.graph import Graph, first_slot_ending_after, may_reach
from paretoshop_services.engine.tabu.state import NOBODY, State
from paretoshop_services.engine.timing import earliest_span, setup_time

# What each operation was last timed from, and what came of it.
TIMING = record(job_ready="i8", machine_free="i8", option="i8", setup="i8", delay="i8")
_FARTHEST_MOVE = 24


@step
def refresh_exactly(shop: ShopArrays, graph: Graph, timings: Array, scores: Array) -> float:
    """Update the stale ends and the scores that follow from them. Returns the mean job's end."""
    nodes, stale = graph.nodes, graph.stale[0]
    for rank in range(stale.first, len(graph.order)):
        operation = graph.order[rank]
        node, timing = nodes[operation], timings[operation]
        job_ready, machine_free = nodes[node.job_prev].end, nodes[node.prev].end
        setup = _setup(shop, nodes, node.prev, node.option) if shop.has_setups else 0
        if (
            (timing.job_ready == job_ready)
            & (timing.machine_free == machine_free)
            & (timing.option == node.option)
            & (timing.setup == setup)
        ):
            continue
        start, node.end = earliest_span(
            shop, operation, node.option, job_ready, machine_free, setup
        )
        pinned_start = shop.operations[operation].pinned_start
        delay = 0 if pinned_start == UNPINNED else start - pinned_start
        scores[PIN_DELAY] += delay - timing.delay
        scores[TOTAL_SETUP] += setup - timing.setup
        timing.job_ready, timing.machine_free = job_ready, machine_free
        timing.option, timing.setup, timing.delay = node.option, setup, delay
    stale.first = len(graph.order)
    scores[TOTAL_TARDINESS], ends = 0, 0.0
    for job in shop.jobs:
        end = nodes[job.stop - 1].end
        scores[TOTAL_TARDINESS] += job.weight * max(0, end - job.due)
        ends += end
    return ends / len(shop.jobs)


@inline
def choose_by_trial(
    shop: ShopArrays, graph: Graph, state: State, timings: Array, concern: int, last: int
) -> None:
    """Leave in `state.move` a move that may improve the score `concern`, if one is found."""
    rng, count = state.rng, len(graph.order)
    operation = below(rng, count)
    if uniform(rng) < state.status[0].knob[11]:
        if concern == MAKESPAN:
            operation = _on_path_to(graph, state, timings, last + 0)
        else:
            for _ in range(64):
                if _is_at_fault(shop, graph, timings, concern, operation):
                    break
                operation = below(rng, count)
            if concern == TOTAL_TARDINESS:
                operation = shop.jobs[shop.operations[operation].job].stop - 1
            if concern in (TOTAL_TARDINESS, PIN_DELAY):
                operation = _on_path_to(graph, state, timings, operation)
    entry, node = shop.operations[operation], graph.nodes[operation]
    option = node.option + 0
    if uniform(rng) < 0.5:
        options = entry.option_stop - entry.first_option + 0
        option = entry.first_option + min(below(rng, options), below(rng, 2 * options))
    if option == node.option or state.option_bans[option] <= state.status[0].clock:
        _propose_place(shop, graph, state, operation, option)


@inline
def _is_at_fault(
    shop: ShopArrays, graph: Graph, timings: Array, concern: int, operation: int
) -> bool:
    job = shop.jobs[shop.operations[operation].job]
    if concern == TOTAL_TARDINESS:
        return bool(job.weight > 0 and graph.nodes[job.stop - 1].end > job.due)
    if concern == PIN_DELAY:
        return bool(timings[operation].delay > 0)
    if concern == TOTAL_SETUP:
        return bool(timings[operation].setup > 0)
    fastest = shop.options[shop.operations[operation].first_option].duration
    return bool(graph.nodes[operation].duration > fastest)


@step
def _on_path_to(graph: Graph, state: State, timings: Array, operation: int) -> int:
    """A random one of the operations that hold `operation` up, itself included."""
    nodes, length = graph.nodes, 0
    while operation < len(graph.order):
        state.path[length] = operation
        length += 1
        node = nodes[operation]
        by_job = nodes[node.job_prev].end > nodes[node.prev].end + timings[operation].setup
        operation = (node.job_prev if by_job else node.prev) + 0
    # Far up the path, a move disturbs many other jobs.
    reach = length if below(state.rng, 2) else 1 + below(state.rng, length)
    chosen: int = state.path[below(state.rng, reach)] + 0
    return chosen


@inline
def _propose_place(
    shop: ShopArrays, graph: Graph, state: State, operation: int, option: int
) -> None:
    """Draw a place that closes no cycle, favouring those close in time that add little setup."""
    nodes, sequence, move, rng = graph.nodes, graph.sequence, state.move[0], state.rng
    node, machine = nodes[operation], shop.options[option].machine
    lane = graph.lanes[machine]
    middle = first_slot_ending_after(graph, machine, node.end - node.duration)
    reach = 1 + below(rng, 1 + below(rng, _FARTHEST_MOVE))
    noise = uniform(rng) * state.status[0].knob[12] * (node.duration + 1)
    for slot in range(max(lane.source + 1, middle - reach), min(lane.sink + 0, middle + reach + 1) + 1):
        before, after = sequence[slot - 1], sequence[slot]
        if before == operation or after == operation:
            continue
        if may_reach(nodes, node.job_next, before) or may_reach(nodes, after, node.job_prev):
            continue
        cost = noise * uniform(rng) + _setup(shop, nodes, before, option)
        if after < len(graph.order):
            cost += setup_time(shop, shop.options[option].setup_row, nodes[after].option)
            cost -= _setup(shop, nodes, before, nodes[after].option)
        if cost < move.cost:
            move.cost, move.operation, move.option, move.after = cost, operation, option, before
            move.partner = NOBODY


@inline
def _setup(shop: ShopArrays, nodes: Array, before: int, option: int) -> int:
    if before < len(shop.operations):
        return setup_time(shop, shop.options[nodes[before].option].setup_row, option)
    return setup_time(shop, shop.machines[nodes[before].machine].first_setup_row, option)
