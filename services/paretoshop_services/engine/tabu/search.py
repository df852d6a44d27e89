"""One tabu task: from a start schedule, minimise one score while the others stay under caps."""

import math
import os
from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.chance import below, uniform
from paretoshop_services.engine.jit import inline, kernel, step
from paretoshop_services.engine.layout import (
    CRITICAL_WORKLOAD,
    MAKESPAN,
    NEVER,
    PIN_DELAY,
    SCORES,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
    TOTAL_WORKLOAD,
    Array,
    ShopArrays,
)
from paretoshop_services.engine.tabu.estimated import choose_by_estimate
from paretoshop_services.engine.tabu.finds import BEST, Finds, add_find, is_new, new_finds, save
from paretoshop_services.engine.tabu.graph import (
    Graph,
    link_machines,
    new_graph,
    refresh_paths,
    relocate,
)
from paretoshop_services.engine.tabu.rebalance import rebalance
from paretoshop_services.engine.tabu.state import NO_MOVE, NOBODY, State, ban_undoing, new_state
from paretoshop_services.engine.tabu.tried import TIMING, choose_by_trial, refresh_exactly

KNOB = np.array([6, 6, 0.5, 6, 1, 1, 1, 24, 1.05, 1, 0, 0.8, 2, 30, 0.1, 0.1])


class Task(NamedTuple):
    goal: int  # the score to minimise
    caps: Array  # for every score, NEVER where there is none
    moves: int
    rebalance_steps: int
    load_weight: float
    temperature: float  # in ticks, for moves that are tried
    seed: int


class Front(NamedTuple):
    """What a task's finds must improve on."""

    scores: Array
    wanted: Array  # 1 for each score that is an objective
    limits: Array


def run_task(
    shop: ShopArrays, order: Array, choice: Array, task: Task, front: Front, stop: Array
) -> tuple[Array, Array, int]:
    """The orders and choices of the task's best and then its other finds, and the moves made.

    Another thread can end the search early by setting `stop[0]`.
    """
    if task.rebalance_steps:
        caps = task.caps[CRITICAL_WORKLOAD], task.caps[TOTAL_WORKLOAD]
        choice = rebalance(shop, choice, *caps, task.rebalance_steps, task.seed)
    graph = new_graph(shop, order, choice)
    state = new_state(shop, task.caps, task.load_weight, task.seed)
    state.status["knob"] = KNOB
    state.caps[PIN_DELAY] = 0
    limits = front.limits.copy()
    limits[PIN_DELAY] = 0
    room = min(32, max(2, 20_000 // len(order)))
    finds = new_finds(len(order), room, front.scores, front.wanted, limits)
    if _needs_trials(shop, task, front):
        timings = np.zeros(len(order), TIMING)
        timings["option"] = -1
        _search_by_trial(
            shop, graph, state, finds, timings, task.goal, task.moves, task.temperature, stop
        )
    else:
        _search_by_estimate(
            shop.operations, shop.options, graph, state, finds, task.goal, task.moves, stop
        )
    rows = [BEST, *finds.rows_in_use()]
    return finds.orders[rows], finds.choices[rows], int(state.status["clock"][0])


def _needs_trials(shop: ShopArrays, task: Task, front: Front) -> bool:
    tardiness = front.wanted[TOTAL_TARDINESS] or task.caps[TOTAL_TARDINESS] < NEVER
    plain = not (shop.has_setups or shop.has_breaks or shop.has_pinned_starts)
    return bool(tardiness or task.goal == TOTAL_TARDINESS or not plain)


@kernel
def _search_by_estimate(
    operations: Array,
    options: Array,
    graph: Graph,
    state: State,
    finds: Finds,
    goal: int,
    moves: int,
    stop: Array,
) -> None:
    status, move = state.status[0], state.move[0]
    link_machines(graph)
    best = (np.inf, NEVER, NEVER)
    while True:
        refresh_paths(graph)
        last = _survey(graph, state)
        best = _record(graph, state, finds, goal, best)
        if status.clock >= moves or stop[0]:
            return
        status.clock += 1
        status.to_beat = best[1] if best[0] == 0 and goal == MAKESPAN else 0
        _adapt_penalty(state, status.excess > 0)
        move.cost = NO_MOVE
        choose_by_estimate(operations, options, graph, state, last)
        if move.cost == NO_MOVE:
            continue
        vacated = graph.nodes[move.operation].prev
        ban_undoing(graph, state, move.operation, move.option, move.after)
        relocate(options, graph, move.operation, move.option, move.after)
        if move.partner != NOBODY:
            ban_undoing(graph, state, move.partner, move.partner_option, vacated)
            relocate(options, graph, move.partner, move.partner_option, vacated)


@kernel
def _search_by_trial(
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
    status, move, scores = state.status[0], state.move[0], state.scores
    link_machines(graph)
    best = (np.inf, NEVER, NEVER)
    kept, on_trial, undo = (np.inf, 0.0), False, (move.operation, move.option, move.after)
    while True:
        mean_end = refresh_exactly(shop, graph, timings, scores)
        last = _survey(graph, state)
        best = _record(graph, state, finds, goal, best)
        concern, excess = _concern(state, goal)
        value = scores[goal] + status.load_weight * (scores[TOTAL_WORKLOAD] + scores[TOTAL_SETUP])
        value += status.knob[15] * mean_end
        if on_trial:
            on_trial = False
            heat = temperature * (1 - status.clock / (moves + 1))
            allowance = -heat * math.log(1 - uniform(state.rng))
            if value - kept[0] + status.penalty * (excess - kept[1]) > allowance:
                relocate(shop.options, graph, undo[0], undo[1], undo[2])
                continue
            state.option_bans[undo[1]] = status.clock + 4
        kept = (value, excess)
        if status.clock >= moves or stop[0]:
            return
        status.clock += 1
        if status.clock & 7 == 0:
            _adapt_penalty(state, excess > 0)
        move.cost = NO_MOVE
        choose_by_trial(shop, graph, state, timings, concern, last)
        if move.cost < NO_MOVE:
            node = graph.nodes[move.operation]
            on_trial, undo = True, (move.operation, node.option, node.prev)
            relocate(shop.options, graph, move.operation, move.option, move.after)


@step
def _survey(graph: Graph, state: State) -> int:
    """Read the makespan and the workloads off the machines. Returns an operation that ends last."""
    status, scores = state.status[0], state.scores
    # No machine's load can exceed a makespan that beats the best.
    status.machine_cap = min(state.caps[CRITICAL_WORKLOAD], status.to_beat - 1 if status.to_beat and status.knob[14] > 0 else NEVER)
    makespan, critical, total, excess, overloaded, last = -1, 0, 0, 0, -1, graph.order[0]
    # Starting at a random machine breaks ties by lot.
    machine = below(state.rng, len(graph.lanes))
    for _ in range(len(graph.lanes)):
        machine = machine + 1 if machine + 1 < len(graph.lanes) else 0
        lane = graph.lanes[machine]
        final = graph.sequence[lane.sink - 1]
        if graph.nodes[final].end > makespan and final < len(graph.order):
            makespan, last = graph.nodes[final].end, final
        critical, total = max(critical, lane.load), total + lane.load
        if lane.load > status.machine_cap:
            excess, overloaded = excess + lane.load - status.machine_cap, machine
    scores[MAKESPAN], scores[CRITICAL_WORKLOAD], scores[TOTAL_WORKLOAD] = makespan, critical, total
    status.makespan, status.overloaded = makespan, overloaded
    status.total_room = state.caps[TOTAL_WORKLOAD] - total
    status.excess = excess + max(0, -status.total_room)
    return last


@step
def _record(
    graph: Graph, state: State, finds: Finds, goal: int, best: tuple[float, int, int]
) -> tuple[float, int, int]:
    """Keep the schedule if it adds to the front or is the task's best. Returns the best's rank."""
    scores, caps = state.scores, state.caps
    if is_new(finds, scores):
        add_find(finds, graph, scores)
    excess = 1e9 * scores[PIN_DELAY]
    for column in range(PIN_DELAY):
        if column != goal:
            excess += max(0, scores[column] - caps[column])
    # The estimates know nothing but the makespan, so a workload is pursued by its cap.
    if excess == 0 and goal in (CRITICAL_WORKLOAD, TOTAL_WORKLOAD):
        caps[goal] = max(0, min(caps[goal], scores[goal] - 1))
    rank = (excess, scores[goal], scores[TOTAL_WORKLOAD])
    if rank[0] < best[0] or (rank[0] == best[0] and (rank[1] < best[1] or (rank[1] == best[1] and rank[2] <= best[2]))):
        save(finds, graph, BEST + 0 * goal)
        return rank
    return best


@inline
def _concern(state: State, goal: int) -> tuple[int, float]:
    """The goal or a score above its cap, drawn by lot, and the excess over all caps."""
    scores, caps = state.scores, state.caps
    concern, concerns, excess = goal, 1, float(state.status[0].excess) + 100.0 * scores[PIN_DELAY]
    for column in range(SCORES):
        if scores[column] > caps[column]:
            concerns += 1
            concern = column if below(state.rng, concerns) == 0 else concern
            if column in (MAKESPAN, TOTAL_TARDINESS, TOTAL_SETUP):
                excess += scores[column] - caps[column]
    return concern, excess


@inline
def _adapt_penalty(state: State, broken: bool) -> None:
    """Swing across the caps: dearer while one is broken, cheaper while none is."""
    status = state.status[0]
    factor = status.knob[8] if broken else 1 / status.knob[8]
    status.penalty = min(max(status.penalty * factor, 0.1), status.knob[13])
