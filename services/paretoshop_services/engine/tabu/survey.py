"""After each move: score the schedule, and keep it if it is worth keeping."""

import numpy as np

from paretoshop_services.engine.chance import below
from paretoshop_services.engine.jit import signed, step
from paretoshop_services.engine.layout import (
    CRITICAL_WORKLOAD,
    MAKESPAN,
    NEVER,
    PIN_DELAY,
    TOTAL_WORKLOAD,
)
from paretoshop_services.engine.tabu.finds import BEST, Finds, add_find, is_new, save
from paretoshop_services.engine.tabu.graph import Graph
from paretoshop_services.engine.tabu.state import State

# How a task ranks schedules: by their excess over its caps, then its goal, then a tie-breaker.
Standing = tuple[float, int, float]
WORST: Standing = (np.inf, NEVER, np.inf)
_PIN_FIRST = 1e9


@step
def survey(graph: Graph, state: State) -> int:
    """Read the makespan and the workloads off the machines. Returns an operation that ends last."""
    status, scores = state.status[0], state.scores
    status.machine_cap = state.caps[CRITICAL_WORKLOAD]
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
    return signed(last)


@step
def keep_if_good(
    graph: Graph, state: State, finds: Finds, goal: int, tie_breaker: float, best: Standing
) -> Standing:
    """Keep the schedule if it adds to the front or is the task's best. Returns the best so far."""
    scores, caps = state.scores, state.caps
    if is_new(finds, scores):
        add_find(finds, graph, scores)
    excess, value = _PIN_FIRST * scores[PIN_DELAY], scores[goal]
    for column in range(PIN_DELAY):
        if column != goal:
            excess += max(0, scores[column] - caps[column])
    # Moves are drawn for the sake of time, so a workload is pursued by lowering its cap.
    if excess == 0 and (goal == CRITICAL_WORKLOAD) | (goal == TOTAL_WORKLOAD):
        caps[goal] = max(0, min(caps[goal], value - 1))
    # Of equals the latest is kept, so that the next task starts further along the plateau.
    as_good = value < best[1] or (value == best[1] and tie_breaker <= best[2])
    if excess < best[0] or (excess == best[0] and as_good):
        save(finds, graph, signed(BEST))
        return excess, value, tie_breaker
    return best
