"""The rules that shape a population. They need no numba, so the orchestrator applies them."""

import math
from collections.abc import Sequence

import numpy as np

from paretoshop_services.engine.data import Array
from paretoshop_services.engine.scores import BREACH, BROKEN_PROMISES


def population_size(jobs: int) -> int:
    """Equation 15."""
    return 100 if jobs <= 10 else 15 * jobs


def mutant_count(iteration: int, size: int) -> int:
    """Beta, of equation 16, times the size of the population."""
    return round((1.5 - math.exp(-iteration / size)) * size)


def inferior(ranks: Array) -> Array:
    """A mask of the individuals beyond the ranks that first hold 70% of them (section 3.4)."""
    last_excellent = np.sort(ranks)[math.ceil(7 * len(ranks) / 10) - 1]
    mask: Array = ranks > last_excellent
    return mask


def distinct(scores: Array, objectives: Sequence[int] = ()) -> Array:
    """The first row that has each vector of scores. Those past `pin_delay` count only if named."""
    compared = [
        c for c in range(scores.shape[1]) if c <= BREACH or c in (*objectives, BROKEN_PROMISES)
    ]
    return np.sort(np.unique(scores[:, compared], axis=0, return_index=True)[1])
