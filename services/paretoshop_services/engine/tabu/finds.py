"""The schedules that a task brings back: its best, and each that adds to the known front."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.jit import inline, step
from paretoshop_services.engine.layout import NEVER, PIN_DELAY, SCORES, Array
from paretoshop_services.engine.tabu.graph import Graph

BEST = 0
_MOST_FINDS = 32
_MOST_OPERATIONS_FOUND = 20_000


class Front(NamedTuple):
    """What a task's finds must improve on."""

    scores: Array
    wanted: Array  # 1 for each score that is an objective
    limits: Array


class Finds(NamedTuple):
    """Row BEST of `orders` and `choices` is the task's best. The rest are new to the front.

    `points` has their scores, in the same rows, then those of the known front. A row that is not
    in use holds NEVER. Scores that are not `wanted` are 0.
    """

    orders: Array
    choices: Array
    points: Array
    wanted: Array
    limits: Array
    cursor: Array  # the last point that covered a schedule, and the last row written

    def rows_in_use(self) -> Array:
        return np.flatnonzero(self.points[: len(self.orders), 0] < NEVER)


def new_finds(operations: int, front: Front) -> Finds:
    room = min(_MOST_FINDS, max(2, _MOST_OPERATIONS_FOUND // operations))
    limits = front.limits.copy()
    limits[PIN_DELAY] = 0
    orders, choices = np.empty((2, room + 1, operations), np.uint32)
    points = np.concatenate([np.full((room + 1, SCORES), NEVER), front.scores * front.wanted])
    return Finds(orders, choices, points, front.wanted, limits, np.zeros(2, np.int64))


@inline
def is_new(finds: Finds, scores: Array) -> bool:
    # What covered the last schedule nearly always covers its neighbour too.
    if _covers(finds.points, finds.cursor[0], scores):
        return False
    for column in range(SCORES):
        if scores[column] > finds.limits[column]:
            return False
    for row in range(len(finds.points)):
        if _covers(finds.points, row, scores):
            finds.cursor[0] = row
            return False
    return True


@step
def add_find(finds: Finds, graph: Graph, scores: Array) -> None:
    """Take the place of a find that this one dominates, or a free place, or the oldest."""
    points, room = finds.points, len(finds.orders) - 1
    free = 0
    for row in range(1, room + 1):
        dominated = True
        for column in range(SCORES):
            dominated &= scores[column] * finds.wanted[column] <= points[row, column]
        if dominated or points[row, 0] == NEVER:
            points[row, 0], free = NEVER, row
    if not free:
        free = finds.cursor[1] = finds.cursor[1] % room + 1
    for column in range(SCORES):
        points[free, column] = scores[column] * finds.wanted[column]
    save(finds, graph, free)


@step
def save(finds: Finds, graph: Graph, row: int) -> None:
    order, choice = finds.orders[row], finds.choices[row]
    for index in range(len(order)):
        order[index], choice[index] = graph.order[index], graph.nodes[index].option


@inline
def _covers(points: Array, row: int, scores: Array) -> bool:
    covers = True
    for column in range(PIN_DELAY):
        covers &= points[row, column] <= scores[column]
    return covers
