"""The schedules that a task brings back: its best, and each that adds to the known front."""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.jit import inline, step, unsigned
from paretoshop_services.engine.ranking import OBJECTIVE_IN_RANK, RANK_LENGTH, rank, violation
from paretoshop_services.engine.schedule import Schedule, tell_staff
from paretoshop_services.engine.scores import (
    BROKEN_PROMISES,
    CRITICAL_WORKLOAD,
    RISK,
    SCORES,
    TOTAL_WORKLOAD,
)
from paretoshop_services.engine.search.task import Front, Task

BEST = 0
NOT_KEPT = -1
_MOST_MEMBERS, _FEWEST_MEMBERS = 32, 2
_MOST_OPERATIONS_KEPT = 20_000
_STATUS = record(
    objective="i8",
    epsilons=("i8", (SCORES,)),
    limits=("i8", (SCORES,)),
    best=("f8", (RANK_LENGTH + 1,)),  # its rank, and then its tie-breaker
    risk="i8",  # these two are the best's
    broken_promises="i8",
    last_covering="i8",
    last_written="i8",
)

_rank, _violation = inline(rank), inline(violation)


class LocalArchive(NamedTuple):
    """Row BEST of the first four arrays is the task's best. The rest add to the front.

    `points` has their objectives, in the same rows, then those of the known front. A row that is
    not in use holds NEVER.
    """

    orders: Array
    choices: Array
    starts: Array
    staff: Array
    points: Array
    columns: Array  # the score behind each column of `points`
    status: Array

    def chromosomes(self, *, held: bool) -> Chromosomes:
        """The best, and then the rest. If `held`, each operation is held to its start."""
        rows = [BEST, *np.flatnonzero(self.points[: len(self.orders), 0] < NEVER).tolist()]
        return Chromosomes(
            self.orders[rows], self.choices[rows], self.starts[rows] * held, self.staff[rows]
        )


def new_local_archive(shop: ShopArrays, task: Task, front: Front) -> LocalArchive:
    operations, columns = len(shop.operations), np.flatnonzero(front.wanted)
    rows = 1 + min(_MOST_MEMBERS, max(_FEWEST_MEMBERS, _MOST_OPERATIONS_KEPT // operations))
    orders, choices = np.empty((2, rows, operations), np.uint32)
    points = np.full((rows + len(front.scores), len(columns)), NEVER)
    points[rows:] = front.scores[:, columns]
    status = np.zeros(1, _STATUS)
    status["objective"], status["epsilons"] = task.objective, task.epsilons
    status["limits"], status["best"] = front.limits, np.inf
    starts, staff = np.empty(orders.shape, np.int64), np.tile(shop.planned_staff, (rows, 1))
    return LocalArchive(orders, choices, starts, staff, points, columns, status)


@inline
def offer(archive: LocalArchive, schedule: Schedule, tie_breaker: float) -> bool:
    """Save the schedule if it is the best so far, which is returned, or adds to the front."""
    rows = rows_for(archive, schedule.status[0].scores, tie_breaker)
    for row in rows:
        if row != NOT_KEPT:
            save(archive, schedule, row)
    return rows[0] == BEST


@inline
def save(archive: LocalArchive, schedule: Schedule, row: int) -> None:
    """Only its segment."""
    order, choice, starts = archive.orders[row], archive.choices[row], archive.starts[row]
    for place in range(schedule.status[0].first, schedule.status[0].stop):
        operation = order[unsigned(place)] = schedule.order[unsigned(place)]
        node = schedule.nodes[operation]
        choice[operation], starts[operation] = node.mode, node.start
    tell_staff(schedule, archive.staff[row])


@inline
def rows_for(archive: LocalArchive, scores: Array, tie_breaker: float) -> tuple[int, int]:
    """Where the caller must save a schedule as the best, and for the front, or NOT_KEPT."""
    status = archive.status[0]
    best_row = BEST if _is_best(status, scores, tie_breaker) else NOT_KEPT
    # What covered the last schedule nearly always covers its neighbour too.
    if _covers(archive, status.last_covering, scores):
        return best_row, NOT_KEPT
    return best_row, _admit(archive, scores)


@inline
def _is_best(status: Any, scores: Array, tie_breaker: float) -> bool:
    """Of equals the latest wins, so that the next task starts further along the plateau."""
    objective = status.objective
    if scores[objective] > status.best[OBJECTIVE_IN_RANK] and keeps_its_bounds(status):
        return False
    standing = (*_rank(scores, status.limits, objective, status.epsilons), tie_breaker)
    for index in range(len(standing)):
        if standing[index] > status.best[index]:
            return False
        if standing[index] < status.best[index]:
            break
    for index in range(len(standing)):
        status.best[index] = standing[index]
    status.risk, status.broken_promises = scores[RISK], scores[BROKEN_PROMISES]
    # Moves are chosen for the sake of time, so a workload is pursued by lowering its own ε.
    is_workload = (objective == CRITICAL_WORKLOAD) | (objective == TOTAL_WORKLOAD)
    if is_workload and keeps_its_bounds(status):
        status.epsilons[objective] = max(0, min(status.epsilons[objective], scores[objective] - 1))
    return True


@inline
def keeps_its_bounds(status: Any) -> bool:
    """Whether the best has nothing against it but its objective."""
    faults = 0.0
    for index in range(OBJECTIVE_IN_RANK):
        faults += status.best[index]
    return faults == 0


@step
def _admit(archive: LocalArchive, scores: Array) -> int:
    """A new member takes the place of one that it dominates, or a free place, or the oldest."""
    status, points, columns = archive.status[0], archive.points, archive.columns
    faults, overrun, risk, promises = _violation(scores, status.limits)
    if faults or overrun or risk > status.risk or promises > status.broken_promises:
        return NOT_KEPT
    for row in range(len(points)):
        if _covers(archive, row, scores):
            status.last_covering = row
            return NOT_KEPT
    free, rows = BEST, len(archive.orders)
    for row in range(1, rows):
        dominated = True
        for index in range(len(columns)):
            dominated &= scores[columns[index]] <= points[row, index]
        if dominated or points[row, 0] == NEVER:
            points[row, 0], free = NEVER, row
    if free == BEST:
        free = status.last_written = status.last_written % (rows - 1) + 1
    for index in range(len(columns)):
        points[free, index] = scores[columns[index]]
    return free


@inline
def _covers(archive: LocalArchive, row: int, scores: Array) -> bool:
    covers = True
    for index in range(len(archive.columns)):
        covers &= archive.points[row, index] <= scores[archive.columns[index]]
    return covers
