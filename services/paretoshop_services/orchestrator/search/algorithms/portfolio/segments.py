"""Where the parts of a task work in a large schedule."""

import math

import numpy as np

# A window should hold whole jobs from start to end, and yet keep a move cheap.
_SMALLEST, _LARGEST, _LARGEST_SPARE = 350, 900, 1400


def can_cover(operations: int, count: int) -> bool:
    return operations <= count * _LARGEST


def draw_segments(rng: np.random.Generator, operations: int, count: int) -> list[tuple[int, int]]:
    """Stretches of a schedule's order. They overlap only once there are enough to cover it."""
    windows: list[tuple[int, int]] = []
    while len(windows) < count:
        if windows and operations > _LARGEST_SPARE:
            # The plan is covered. Larger windows find moves that the first have no room for.
            size = _SMALLEST * (_LARGEST_SPARE / _SMALLEST) ** rng.random()
        else:
            size = min(max(operations / count, _SMALLEST), _LARGEST) * 2 ** rng.uniform(-0.6, 0.4)
        pieces = math.ceil(operations / size)
        inner = np.arange(1, pieces) + rng.uniform(-0.5, 0.5)
        cuts = [0, *(inner * operations / pieces).astype(int).tolist(), operations]
        windows += [(cuts[piece], cuts[piece + 1]) for piece in rng.permutation(pieces)]
    return windows[:count]
