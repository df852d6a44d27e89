"""The search where no estimate can be trusted.

Breaks, setups and pins make a move's effect jump, and tardiness is a sum over many paths. So one
move is drawn, made, timed exactly, and taken back if it costs more than a falling allowance.
"""

import math

import numpy as np

from paretoshop_services.engine.chance import below, uniform
from paretoshop_services.engine.jit import inline, kernel, signed, step
from paretoshop_services.engine.layout import (
    CRITICAL_WORKLOAD,
    PIN_DELAY,
    SCORES,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
    TOTAL_WORKLOAD,
    UNPINNED,
    Array,
    ShopArrays,
    record,
)
from paretoshop_services.engine.tabu.drawn_moves import draw_move, setup_behind
from paretoshop_services.engine.tabu.finds import Finds
from paretoshop_services.engine.tabu.graph import Graph, link_machines, relocate
from paretoshop_services.engine.tabu.state import NO_MOVE, State, adapt_penalty
from paretoshop_services.engine.tabu.survey import WORST, keep_if_good, survey
from paretoshop_services.engine.timing import earliest_span

# What each operation was last timed from, and what came of it.
_TIMING = record(job_ready="i8", machine_free="i8", option="i8", setup="i8", delay="i8")
_BAN = 4
_TRIALS_PER_PENALTY_STEP = 8
_PIN_WEIGHT = 100.0


def new_timings(operations: int) -> Array:
    timings = np.zeros(operations, _TIMING)
    timings["option"] = -1
    return timings


@kernel
def search_by_trial(
    shop: ShopArrays,
    graph: Graph,
    state: State,
    finds: Finds,
    timings: Array,
    goal: int,
    moves: int,
    temperature: float,
    stop: Array,
) -> None:
    status, move, scores, best = state.status[0], state.move[0], state.scores, WORST
    link_machines(graph)
    on_trial, undo = False, (move.operation, move.option, move.after)
    kept_cost = kept_excess = 0.0
    while True:
        mean_end = _refresh_exactly(shop, graph, timings, scores)
        last = survey(graph, state)
        # Most moves leave the goal as it is. Less work and earlier jobs show the way on.
        guide = mean_end + status.workload_weight * (scores[TOTAL_WORKLOAD] + scores[TOTAL_SETUP])
        best = keep_if_good(graph, state, finds, goal, guide, best)
        concern, excess = _concern(state, goal)
        cost = scores[goal] + guide
        if on_trial:
            on_trial = False
            heat = temperature * (1 - status.clock / (moves + 1))
            allowance = -heat * math.log(1 - uniform(state.rng))
            if cost - kept_cost + status.penalty * (excess - kept_excess) > allowance:
                relocate(shop.options, graph, *undo)
                continue
            state.option_bans[undo[1]] = status.clock + _BAN
        kept_cost, kept_excess = cost, excess
        if status.clock >= moves or stop[0]:
            return
        status.clock += 1
        if status.clock % _TRIALS_PER_PENALTY_STEP == 0:
            adapt_penalty(status, excess > 0)

        move.cost = NO_MOVE
        draw_move(shop, graph, state, timings, concern, last)
        if move.cost < NO_MOVE:
            node = graph.nodes[move.operation]
            on_trial, undo = True, (move.operation, node.option, node.prev)
            relocate(shop.options, graph, move.operation, move.option, move.after)


@step
def _refresh_exactly(shop: ShopArrays, graph: Graph, timings: Array, scores: Array) -> float:
    """Update the stale ends and the scores that follow from them. Returns the jobs' mean end."""
    nodes, stale = graph.nodes, graph.stale[0]
    for operation in graph.order[stale.first :]:
        node, timing = nodes[operation], timings[operation]
        job_ready, machine_free = nodes[node.job_prev].end, nodes[node.prev].end
        setup = setup_behind(shop, nodes, node.prev, signed(node.option)) if shop.has_setups else 0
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
def _concern(state: State, goal: int) -> tuple[int, float]:
    """The goal or a score above its cap, drawn by lot, and the excess over all caps."""
    scores, caps = state.scores, state.caps
    concern, concerns, excess = goal, 1, float(state.status[0].excess)
    for column in range(SCORES):
        if scores[column] > caps[column]:
            concerns += 1
            concern = column if below(state.rng, concerns) == 0 else concern
            # The survey has counted the workloads, machine by machine.
            if (column != CRITICAL_WORKLOAD) & (column != TOTAL_WORKLOAD):
                weight = _PIN_WEIGHT if column == PIN_DELAY else 1.0
                excess += weight * (scores[column] - caps[column])
    return concern, excess
