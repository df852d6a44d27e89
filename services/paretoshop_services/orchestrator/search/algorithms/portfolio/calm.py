"""The tasks of a replan: they trade its lateness against what it does to the earlier plan."""

from typing import Any

import numpy as np

from paretoshop_services.engine.data import Array
from paretoshop_services.engine.scores import (
    BROKEN_PROMISES,
    MOVED_OPERATIONS,
    NEWLY_LATE_JOBS,
    RESHUFFLED_OPERATIONS,
)
from paretoshop_services.orchestrator.search.algorithms.base import Context

# The shares of the tasks that spare orders, and that take needless moves back.
_SPARING, _SETTLING = 0.15, 0.15
# The share that may upset any number of operations, while a promise is broken.
_FOR_PROMISES = 0.5


class CalmPlanner:
    def __init__(self, context: Context, lead: int) -> None:
        self._archive, self._lead = context.archive, lead
        columns = context.archive.columns
        self._upset = (
            RESHUFFLED_OPERATIONS if RESHUFFLED_OPERATIONS in columns else MOVED_OPERATIONS
        )

    def aim(self, rng: np.random.Generator, task: Any) -> int:
        """Set the task's objective and ε-constraints, and return the member to start from."""
        scores, columns = self._archive.members.scores, self._archive.columns
        if scores[0, BROKEN_PROMISES] and rng.random() < _FOR_PROMISES:
            task["objective"] = self._lead
            return int(scores[:, self._lead].argmin())
        epsilons = self._draw_epsilons(rng, scores)
        misfits = (scores[:, list(epsilons)] > list(epsilons.values())).sum(axis=1)
        row = int(np.lexsort((scores[:, self._upset], scores[:, self._lead], misfits))[0])
        task["objective"] = self._lead
        is_settling = self._upset != MOVED_OPERATIONS and rng.random() < _SETTLING
        if is_settling and MOVED_OPERATIONS in columns:
            task["objective"] = MOVED_OPERATIONS
            epsilons = {each: scores[row, each] for each in columns if each != MOVED_OPERATIONS}
        for column, epsilon in epsilons.items():
            task["epsilons"][column] = min(task["epsilons"][column], epsilon)
        return row

    def _draw_epsilons(self, rng: np.random.Generator, scores: Array) -> dict[int, int]:
        """Between the calmest member's upset and that of the least late, and mostly low."""
        upsets, best = scores[:, self._upset], scores[scores[:, self._lead].argmin()]
        span = max(2, best[self._upset] - upsets.min())
        epsilons = {self._upset: upsets.min() + int((1 + span) ** rng.random()) - 1}
        if NEWLY_LATE_JOBS in self._archive.columns and rng.random() < _SPARING:
            epsilons[NEWLY_LATE_JOBS] = max(0, scores[:, NEWLY_LATE_JOBS].min() - rng.integers(2))
        return epsilons
