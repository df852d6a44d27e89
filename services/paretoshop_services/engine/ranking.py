"""Which of two schedules is the better. Of two tuples from here, the lesser is.

`scores` is one schedule's, or has a vector of schedules for each score. So the kernels compile
these functions, and the orchestrator calls them on a whole population without numba.
"""

from typing import Any

import numpy as np

from paretoshop_services.engine.data import NEVER, Array
from paretoshop_services.engine.scores import (
    BREACH,
    BROKEN_PROMISES,
    RISK,
    SCORES,
    SHORTAGE,
    STABILITY_PENALTY,
)

# How many figures `rank` gives, and how many of them come before the objective.
RANK_LENGTH, OBJECTIVE_IN_RANK = 7, 5
# As limits, or as ε-constraints.
UNBOUNDED = np.full(SCORES, NEVER)


def violation(scores: Array, limits: Array) -> tuple[Any, Any, Any, Any]:
    """What outranks every objective: the rules, the user's `limits`, parts at risk, promises."""
    overrun = 0.0 * scores[BREACH]
    for column in range(SCORES):
        if limits[column] < NEVER:
            over = scores[column] - limits[column]
            overrun = overrun + over * (over > 0) / max(limits[column], 1)
    return (
        1.0 * (scores[BREACH] + scores[SHORTAGE]),
        overrun,
        1.0 * scores[RISK],
        1.0 * scores[BROKEN_PROMISES],
    )


def rank(scores: Array, limits: Array, objective: int, epsilons: Array) -> tuple[Any, ...]:
    """For a search by ε-constraints, which lowers one objective and keeps each other under its ε.

    Of equals, the one that upsets an earlier plan less is better.
    """
    excess = 0.0 * scores[objective]
    for column in range(SCORES):
        if epsilons[column] < NEVER and column != objective:
            over = scores[column] - epsilons[column]
            excess = excess + over * (over > 0)
    return (
        *violation(scores, limits),
        excess,
        1.0 * scores[objective],
        1.0 * scores[STABILITY_PENALTY],
    )


def is_feasible(scores: Array) -> Any:
    """Whether the schedule can be run."""
    return violation(scores, UNBOUNDED)[0] == 0
