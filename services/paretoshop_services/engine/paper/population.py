"""The rules that shape a population. They need no numba, so the orchestrator applies them."""

import math

import numpy as np

from paretoshop_services.engine.layout import Array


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


def distinct(scores: Array) -> Array:
    """The first row that has each vector of scores."""
    return np.sort(np.unique(scores, axis=0, return_index=True)[1])
