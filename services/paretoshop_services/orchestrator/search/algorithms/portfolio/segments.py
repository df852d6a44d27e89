"""Where the parts of a task work in a large schedule."""

import math

import numpy as np

# In operations. A segment should hold whole jobs from start to end, and yet keep a move cheap.
_SMALLEST_SEGMENT, LARGEST_SEGMENT, _LARGEST_SPARE_SEGMENT = 350, 900, 1400
_SEGMENT_DOUBLINGS = -0.6, 0.4  # by which its size varies


def draw_segments(
    rng: np.random.Generator, operations: int, count: int, scale: float = 1
) -> list[tuple[int, int]]:
    """Stretches of a schedule's order. They overlap only once there are enough to cover it.

    They are `scale` times their usual size.
    """
    segments: list[tuple[int, int]] = []
    while len(segments) < count:
        if segments and operations / scale > _LARGEST_SPARE_SEGMENT:
            # The plan is covered. Larger segments find moves that the first have no room for.
            size = _SMALLEST_SEGMENT * (_LARGEST_SPARE_SEGMENT / _SMALLEST_SEGMENT) ** rng.random()
        else:
            size = min(max(operations / scale / count, _SMALLEST_SEGMENT), LARGEST_SEGMENT)
            size *= 2 ** rng.uniform(*_SEGMENT_DOUBLINGS)
        pieces = math.ceil(operations / scale / size)
        inner = np.arange(1, pieces) + rng.uniform(-0.5, 0.5)
        cuts = [0, *(inner * operations / pieces).astype(int).tolist(), operations]
        segments += [(cuts[piece], cuts[piece + 1]) for piece in rng.permutation(pieces)]
    return segments[:count]
