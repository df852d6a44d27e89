"""The schedules that a task brings back: its best, and each that adds to the known front."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import (
    BROKEN_PROMISES,
    CRITICAL_WORKLOAD,
    NEVER,
    PIN_DELAY,
    SCORES,
    TOTAL_WORKLOAD,
    Array,
    record,
)
from paretoshop_services.engine.jit import inline, step

BEST = 0
NOT_KEPT = -1
_MOST_FINDS = 32
_MOST_OPERATIONS_FOUND = 20_000
_PIN_FIRST, _PROMISE_NEXT = 1e12, 1e8
# A task ranks schedules by their excess over its caps, then its goal, then a tie-breaker.
_RECORD = record(excess="f8", value="i8", tie_breaker="f8", last_covering="i8", last_written="i8")


class Front(NamedTuple):
    """What a task's finds must improve on."""

    scores: Array
    wanted: Array  # 1 for each score that is an objective
    limits: Array


class LocalArchive(NamedTuple):
    """Row BEST of `orders`, `choices` and `starts` is the task's best. The rest add to the front.

    `points` has their objectives, in the same rows, then those of the known front. A row that is
    not in use holds NEVER.
    """

    orders: Array
    choices: Array
    starts: Array
    points: Array
    columns: Array  # the score behind each column of `points`
    limits: Array
    best: Array

    def rows_in_use(self) -> list[int]:
        return [BEST, *np.flatnonzero(self.points[: len(self.orders), 0] < NEVER).tolist()]


def new_local_archive(operations: int, front: Front) -> LocalArchive:
    rows = 1 + min(_MOST_FINDS, max(2, _MOST_OPERATIONS_FOUND // operations))
    columns, limits = np.flatnonzero(front.wanted), front.limits.copy()
    limits[PIN_DELAY] = 0
    orders, choices = np.empty((2, rows, operations), np.uint32)
    points = np.full((rows + len(front.scores), len(columns)), NEVER)
    points[rows:] = front.scores[:, columns]
    best = np.array([(np.inf, NEVER, np.inf, 0, 0)], _RECORD)
    return LocalArchive(
        orders, choices, np.empty(orders.shape, np.int64), points, columns, limits, best
    )


@inline
def is_best(finds: LocalArchive, scores: Array, caps: Array, goal: int, tie_breaker: float) -> bool:
    """Whether these scores are the task's best so far, which from now on they then are."""
    best, value = finds.best[0], scores[goal]
    excess = _PIN_FIRST * scores[PIN_DELAY] + _PROMISE_NEXT * scores[BROKEN_PROMISES]
    for column in range(SCORES):
        if column != goal and scores[column] > caps[column]:
            excess += scores[column] - caps[column]
    # Moves are chosen for the sake of time, so a workload is pursued by lowering its cap.
    if excess == 0 and (goal == CRITICAL_WORKLOAD) | (goal == TOTAL_WORKLOAD):
        caps[goal] = max(0, min(caps[goal], value - 1))
    # Of equals the latest is kept, so that the next task starts further along the plateau.
    as_good = value < best.value or (value == best.value and tie_breaker <= best.tie_breaker)
    if excess > best.excess or (excess == best.excess and not as_good):
        return False
    best.excess, best.value, best.tie_breaker = excess, value, tie_breaker
    return True


@inline
def row_for_find(finds: LocalArchive, scores: Array) -> int:
    """Where to save a schedule that adds to the front, or NOT_KEPT for one that does not."""
    # What covered the last schedule nearly always covers its neighbour too.
    if _covers(finds.points, finds.columns, finds.best[0].last_covering, scores):
        return NOT_KEPT
    return _admit(finds.points, finds.columns, finds.limits, finds.best, len(finds.orders), scores)


@step
def _admit(
    points: Array, columns: Array, limits: Array, records: Array, rows: int, scores: Array
) -> int:
    """A new find takes the place of one that it dominates, or a free place, or the oldest."""
    for column in range(SCORES):
        if scores[column] > limits[column]:
            return NOT_KEPT
    best, free = records[0], BEST
    for row in range(len(points)):
        if _covers(points, columns, row, scores):
            best.last_covering = row
            return NOT_KEPT
    for row in range(1, rows):
        dominated = True
        for index in range(len(columns)):
            dominated &= scores[columns[index]] <= points[row, index]
        if dominated or points[row, 0] == NEVER:
            points[row, 0], free = NEVER, row
    if free == BEST:
        free = best.last_written = best.last_written % (rows - 1) + 1
    for index in range(len(columns)):
        points[free, index] = scores[columns[index]]
    return free


@inline
def _covers(points: Array, columns: Array, row: int, scores: Array) -> bool:
    covers = True
    for index in range(len(columns)):
        covers &= points[row, index] <= scores[columns[index]]
    return covers
