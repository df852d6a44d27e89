"""Elites: a small, varied population kept for one objective alone."""

import numpy as np

from paretoshop_services.engine.layout import MAKESPAN, PIN_DELAY, TOTAL_WORKLOAD, Array, Schedules


class Elites:
    """Its members are sorted, best first."""

    def __init__(self, column: int, limits: Array, members: Schedules) -> None:
        self.column = column
        self.members = members
        self._limits = limits

    def offer(self, found: Schedules, size: int, spacing: float) -> None:
        """Keep the best `size`, passing over those within `spacing` of a better one."""
        pool = Schedules.join(found, self.members)
        scores = pool.scores
        excess = np.maximum(scores - self._limits, 0).sum(axis=1)
        keys = scores[:, TOTAL_WORKLOAD], scores[:, self.column], excess, scores[:, PIN_DELAY]
        pool = pool.take(np.lexsort(keys[1:]))
        machines = _machines(pool)
        nearest = np.full(pool.rows, np.inf)
        kept = []
        for _ in range(min(size, pool.rows)):
            apart = np.flatnonzero(nearest > spacing)
            row = apart[0] if len(apart) else nearest.argmax()
            kept.append(row)
            nearest = np.minimum(nearest, _distances(pool, machines, row))
            nearest[row] = -1
        self.members = pool.take(np.sort(kept))

    def spread(self) -> float:
        """The mean distance from the best to the others."""
        return float(_distances(self.members, _machines(self.members), 0)[1:].mean())


def _machines(schedules: Schedules) -> Array:
    by_operation = np.argsort(schedules.genes[..., 0], axis=1, kind="stable")
    return np.take_along_axis(schedules.genes[..., 1], by_operation, axis=1)


def _distances(schedules: Schedules, machines: Array, row: int) -> Array:
    shift = np.abs(schedules.starts - schedules.starts[row]).mean(axis=1)
    moved = (machines != machines[row]).mean(axis=1)
    distances: Array = moved + 4 * shift / max(1, schedules.scores[row, MAKESPAN])
    return distances
