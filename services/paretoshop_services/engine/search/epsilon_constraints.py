"""The penalty for passing an ε. It adapts, which swings a search across its ε-constraints: the
strategic oscillation of Glover and Laguna (1997).
"""

from paretoshop_services.engine.jit import inline

FIRST_PENALTY = 1.0
_GROWTH = 1.15
_LEAST, _MOST = 0.1, 300.0


@inline
def excess_change(room: int, growth: int) -> int:
    """By how much more an ε is passed, if a score that has so much `room` under it grows."""
    return max(growth - room, 0) - max(-room, 0)


@inline
def adapted(penalty: float, is_passed: bool) -> float:
    """Dearer while an ε is passed, and cheaper while none is."""
    return min(max(penalty * (_GROWTH if is_passed else 1 / _GROWTH), _LEAST), _MOST)
