"""Iterated tabu search (Lourenço, Martin and Stützle, 2003): when it stalls, it takes a kick.

The kick lets a job of the critical path change places with another, on all their machines at once,
which no few moves could do. A round of moves then repairs the harm. The next kick starts from the
best of that round if annealing accepts it, and otherwise from where the last one did.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import Array, record
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.random_numbers import below, draw_threshold, uniform
from paretoshop_services.engine.schedule import merge_sort
from paretoshop_services.engine.scores import MAKESPAN
from paretoshop_services.engine.search.tabu.graph import Graph, requeue
from paretoshop_services.engine.search.tabu.state import TabuState
from paretoshop_services.engine.search.task import Task

_ANOTHER_PAIR = 0.3  # the chance that a kick goes on to two more jobs
_STATUS = record(
    patience="i8",  # a round ends after so many moves without a gain
    temperature="f8",
    least="f8",  # the round's cost so far, and the move that reached it
    gained_at="i8",
    most_accepted="f8",
    kept_cost="f8",
    kept_makespan="i8",
)


class Kicks(NamedTuple):
    """`nodes` and `order` are those of the graph that the next kick starts from."""

    status: Array
    nodes: Array
    order: Array
    keys: Array  # scratch


def new_kicks(graph: Graph, task: Task) -> Kicks:
    status, count = np.zeros(1, _STATUS), len(graph.order) if task.patience else 0
    status["patience"], status["temperature"] = task.patience, task.temperature
    status["least"] = status["most_accepted"] = np.inf
    return Kicks(status, graph.nodes[:count].copy(), graph.order.copy(), np.zeros(count, np.int64))


@step
def kick_if_stalled(modes: Array, graph: Graph, state: TabuState, kicks: Kicks) -> bool:
    """The graph's times must be current. After a kick they are not."""
    status, moves, makespan = kicks.status[0], state.status[0].moves, state.scores[MAKESPAN]
    cost = makespan + state.status[0].excess
    if cost < status.least:
        status.least, status.gained_at = cost, moves
        if cost <= status.most_accepted:
            status.kept_cost, status.kept_makespan = cost, makespan
            for operation in range(len(graph.order)):
                kicks.nodes[operation] = graph.nodes[operation]
                kicks.order[operation] = graph.order[operation]
    if moves < status.gained_at + status.patience:
        return False
    threshold = draw_threshold(state.rng, status.temperature)
    status.least, status.most_accepted = np.inf, status.kept_cost + threshold
    for operation in range(len(graph.order)):
        node = graph.nodes[operation] = kicks.nodes[operation]
        graph.order[operation] = kicks.order[operation]
        kicks.keys[operation] = 2 * node.end - node.duration
    while True:
        critical = _draw_critical(graph, status.kept_makespan, state.rng)
        _exchange_jobs(graph, kicks.keys, critical, below(state.rng, len(graph.order)))
        if uniform(state.rng) >= _ANOTHER_PAIR:
            break
    merge_sort(graph.order, kicks.keys, graph.spare)
    requeue(modes, graph)
    return True


@inline
def _draw_critical(graph: Graph, makespan: int, rng: Array) -> int:
    """An operation at which a critical path runs along a job, or any if there is none."""
    drawn, count = below(rng, len(graph.order)), 0
    for operation in range(len(graph.order)):
        node = graph.nodes[operation]
        is_tight = graph.nodes[node.job_prev].end + node.tail == makespan
        if is_tight and node.job_prev < len(graph.order):
            count += 1
            drawn = operation if below(rng, count) == 0 else drawn
    return drawn


@inline
def _exchange_jobs(graph: Graph, keys: Array, one: int, other: int) -> None:
    """Those of two operations, step for step. What the longer job has more follows in order."""
    nodes, count = graph.nodes, len(graph.order)
    while nodes[one].job_prev < count:
        one -= 1
    while nodes[other].job_prev < count:
        other -= 1
    while one < count and other < count:
        keys[one], keys[other] = keys[other], keys[one]
        one, other = signed(nodes[one].job_next), signed(nodes[other].job_next)
    rest = min(one, other)
    while rest < count:
        keys[rest] = max(keys[rest], keys[unsigned(rest - 1)])
        rest = signed(nodes[rest].job_next)
