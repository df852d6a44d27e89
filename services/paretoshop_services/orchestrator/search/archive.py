"""The archive: the best schedules found so far, one for each vector of objectives."""

import numpy as np

from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.data import Array
from paretoshop_services.engine.ranking import violation
from paretoshop_services.engine.scores import MOVED_OPERATIONS, STABILITY_PENALTY

_MOST_MEMBERS = 1000
_FEWEST_MEMBERS = 12
_MOST_SCHEDULED_OPERATIONS = 500_000


def capacity_for(operations: int) -> int:
    return min(_MOST_MEMBERS, max(_FEWEST_MEMBERS, _MOST_SCHEDULED_OPERATIONS // operations))


class Archive:
    """Holds no member that another is as good as in every one of `columns`.

    A schedule is acceptable when it keeps the rules and stays within `limits`. Until one is found,
    the members are those that come closest, so that the search has somewhere to start. Of those, it
    holds only the ones that put least at risk, and break the fewest promises.
    """

    def __init__(self, operations: int, columns: list[int], limits: Array, capacity: int) -> None:
        self.columns = columns
        self.limits = limits
        self.members = Schedules.blank(0, operations)
        self.ids = np.zeros(0, np.int64)
        self.next_id = 1
        self._capacity = capacity

    @property
    def points(self) -> Array:
        return self.members.scores[:, self.columns]

    @property
    def acceptable(self) -> bool:
        """Whether the members are a front to show. Either all are acceptable or none is."""
        if not self.members.rows:
            return False
        faults, overrun, *_ = violation(self.members.scores[0], self.limits)
        return not (faults or overrun)

    def offer(self, found: Schedules) -> Array:
        """Take in what is new and not dominated, and return the rows of `found` that got in."""
        known = self.members.rows
        scores = np.concatenate([self.members.scores, found.scores])
        points = scores[:, self.columns]
        closest = self._closest_to_acceptable(scores)
        old, new = closest[closest < known], closest[closest >= known]
        # Of two with equal objectives the calmer stays, and otherwise the earlier.
        instability = scores[:, STABILITY_PENALTY] * (MOVED_OPERATIONS in self.columns)
        new = new[np.argsort(instability[new], kind="stable")]
        beaten = covers(points[old], points[new])
        if instability.any():
            calmer = instability[new] < instability[old, None]
            beaten &= ~(calmer & covers(points[new], points[old]).T)
        new = new[~beaten.any(axis=0)]
        new = new[non_dominated(points[new])]
        kept = np.concatenate([old[~covers(points[new], points[old]).any(axis=0)], new])
        kept = kept[spread(points[kept], self._capacity)]
        old, new = kept[kept < known], kept[kept >= known] - known
        if len(new):
            self.members = Schedules.join(self.members.take(old), found.take(new))
            self.ids = np.concatenate([self.ids[old], self.next_id + np.arange(len(new))])
            self.next_id += len(new)
        admitted: Array = new
        return admitted

    def _closest_to_acceptable(self, scores: Array) -> Array:
        rows = np.arange(len(scores))
        for faults in violation(scores.T, self.limits):
            rows = rows[faults[rows] == faults[rows].min(initial=np.inf)]
        return rows


def covers(points: Array, others: Array) -> Array:
    """[i, j] says whether points[i] is at least as good as others[j] in every objective."""
    table = np.ones((len(points), len(others)), bool)
    for column in range(points.shape[1]):
        table &= points[:, None, column] <= others[None, :, column]
    return table


def non_dominated(points: Array) -> Array:
    """A mask of the points that no other dominates. Of equal ones it keeps the first."""
    table = covers(points, points)
    beaten = table & (~table.T | np.tri(len(points), k=-1, dtype=bool).T)
    mask: Array = ~beaten.any(axis=0)
    return mask


def spread(points: Array, count: int) -> Array:
    """The rows of `count` points: each objective's best, then always the farthest from those."""
    if len(points) <= count:
        return np.arange(len(points))
    scaled = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1)
    extremes = [np.lexsort((scaled.sum(axis=1), column))[0] for column in points.T]
    queue = list(dict.fromkeys(extremes))
    chosen = np.zeros(len(points), bool)
    distance = np.full(len(points), np.inf)
    for turn in range(count):
        row = queue[turn] if turn < len(queue) else distance.argmax()
        chosen[row] = True
        distance = np.minimum(distance, np.square(scaled - scaled[row]).sum(axis=1))
    return np.flatnonzero(chosen)
