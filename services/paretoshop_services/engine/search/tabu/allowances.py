"""When each job should be complete, but for one target that is common to all.

The tabu search can only lessen the worst overshoot. A sum over jobs becomes that once it is settled
which jobs are late, and by about how much. Each task makes a new guess, near to its start.
"""

import numpy as np

from paretoshop_services.engine.data import (
    MAX_TARDINESS,
    SCORES,
    Array,
    Chromosomes,
    ShopArrays,
    Task,
    counts_due_dates,
)
from paretoshop_services.engine.decoding import time_row
from paretoshop_services.engine.schedule import new_timetable

_ALL_ALIKE = 0.3
_KEPT, _KEPT_SPREAD = 0.95, 0.2  # of a job's tardiness
_GIVEN_UP, _LEEWAY = 0.15, 1.5  # of the jobs, and by how many typical durations


def draw_allowances(shop: ShopArrays, start: Chromosomes, task: Task) -> Array:
    jobs, rng = shop.jobs, np.random.default_rng(task.seed)
    if not counts_due_dates(task.goal):
        return np.zeros(len(jobs), np.int64)
    if task.goal == MAX_TARDINESS or rng.random() < _ALL_ALIKE:
        return np.array(jobs["due"])
    table, (order,), (choice,), (holds,) = new_timetable(shop), *start.take([0])
    time_row(shop, table, order, choice, holds, np.empty(SCORES, np.int64))
    tardiness = np.maximum(table.times["done"][jobs["stop"] - 1] - jobs["due"], 0)
    kept = tardiness * rng.normal(_KEPT, _KEPT_SPREAD, len(jobs)).clip(0)
    lightness = max(1, jobs["weight"].mean()) / np.maximum(jobs["weight"], 1)
    leeway = _LEEWAY * shop.typical_duration * lightness * rng.exponential(size=len(jobs))
    allowances: Array = jobs["due"] + (kept + leeway * (rng.random(len(jobs)) < _GIVEN_UP)).astype(
        int
    )
    return allowances
