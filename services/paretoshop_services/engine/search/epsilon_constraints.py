"""What ε-constraints leave room for, and the penalty for passing one. That adapts, which swings a
search across them: the strategic oscillation of Glover and Laguna (1997).
"""

from typing import Any

from paretoshop_services.engine.data import Array
from paretoshop_services.engine.jit import inline
from paretoshop_services.engine.scores import (
    EXTRA_COST,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    NEWLY_LATE_JOBS,
    TOTAL_COST,
    TOTAL_FLOW_TIME,
    TOTAL_TARDINESS,
)

# What comes before every ε, as costs: a tick of breach, and a broken promise in typical durations.
PIN_WEIGHT, PROMISE_WEIGHT = 100.0, 200.0
FIRST_PENALTY = 1.0
_GROWTH = 1.15
_LEAST, _MOST = 0.1, 300.0
_NEARLY = 0.95  # of an ε


@inline
def excess_change(room: int, growth: int) -> int:
    """By how much more an ε is passed, if a score that has so much `room` under it grows."""
    return max(growth - room, 0) - max(-room, 0)


@inline
def adapted(penalty: float, is_passed: bool) -> float:
    """Dearer while an ε is passed, and cheaper while none is."""
    return min(max(penalty * (_GROWTH if is_passed else 1 / _GROWTH), _LEAST), _MOST)


@inline
def harmless_completion(aim: Any, scores: Array, job: Any, completion: int) -> int:
    """How late a job may be complete at no cost to the objective or to an ε that is near."""
    harmless = max(job.promised, completion)
    if _minds(aim, scores, MAKESPAN):
        epsilon = 0 if aim.objective == MAKESPAN else aim.epsilons[MAKESPAN]
        harmless = min(harmless, max(scores[MAKESPAN], epsilon))
    if _minds(aim, scores, MAX_TARDINESS):
        harmless = min(harmless, job.due + scores[MAX_TARDINESS])
    is_weighed = _minds(aim, scores, TOTAL_TARDINESS) and job.weight > 0
    is_counted = _minds(aim, scores, LATE_JOBS) or _minds(aim, scores, NEWLY_LATE_JOBS)
    if _minds(aim, scores, TOTAL_COST) or _minds(aim, scores, EXTRA_COST):
        is_weighed, is_counted = is_weighed or job.late_rate > 0, is_counted or job.late_penalty > 0
    if is_weighed or (is_counted and completion <= job.due):
        harmless = min(harmless, max(job.due, completion))
    return completion if _minds(aim, scores, TOTAL_FLOW_TIME) else harmless


@inline
def _minds(aim: Any, scores: Array, column: int) -> bool:
    return bool(aim.objective == column or scores[column] > _NEARLY * aim.epsilons[column])
