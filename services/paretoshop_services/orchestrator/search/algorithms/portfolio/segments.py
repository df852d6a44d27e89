"""Where the parts of a task work in a large schedule: mostly where parts have gained of late."""

import math
from itertools import pairwise

import numpy as np

from paretoshop_services.engine.data import Array

# In operations. A segment should hold whole jobs from start to end, and yet keep a move cheap.
_SMALLEST_SEGMENT, LARGEST_SEGMENT, _LARGEST_SPARE_SEGMENT = 350, 900, 1400
_SEGMENT_DOUBLINGS = -0.6, 0.4  # by which its size varies
# Gains are tallied in so many equal zones of a schedule's order.
ZONES = 32
_MEMORY = 0.7  # for each generation
# A segment is sure to be taken if it promises this share of what the best zone does.
_GOOD_ENOUGH, _LEAST_CHANCE = 0.5, 0.05

Segment = tuple[int, int]


class Prospects:
    """What a part has gained in each zone, of late."""

    def __init__(self) -> None:
        self.tally = np.zeros((2, ZONES))  # gains and tries

    def learn(self, tallies: Array) -> None:
        if len(tallies):
            self.tally = _MEMORY * self.tally + tallies.sum(axis=0)

    @property
    def chances(self) -> Array:
        """For each zone, that a segment there is taken. One that is untried counts as good."""
        gains, tries = self.tally
        rates = gains / np.maximum(tries, 1e-9)
        if not rates.any():
            return np.ones(ZONES)
        return np.where(tries, rates / rates.max() / _GOOD_ENOUGH, 1).clip(_LEAST_CHANCE, 1)


def tally_of(segments: list[Segment], gains: Array, operations: int) -> Array:
    """As `Prospects` keeps it."""
    tally = np.zeros((2, ZONES))
    for (first, stop), gain in zip(segments, gains.clip(0), strict=True):
        tally[:, _zones((first, stop), operations)] += [[gain / (stop - first)], [1]]
    return tally


def draw_segments(
    rng: np.random.Generator, operations: int, count: int, chances: Array, scale: float = 1
) -> list[Segment]:
    """Stretches of a schedule's order. They overlap only once there are enough to cover it.

    They are `scale` times their usual size.
    """
    size = min(max(operations / scale / count, _SMALLEST_SEGMENT), LARGEST_SEGMENT)
    segments: list[Segment] = []
    while len(segments) < count:
        if segments and operations / scale > _LARGEST_SPARE_SEGMENT:
            # The plan is covered. Larger segments find moves that the first have no room for.
            drawn = _SMALLEST_SEGMENT * (_LARGEST_SPARE_SEGMENT / _SMALLEST_SEGMENT) ** rng.random()
        else:
            drawn = size * 2 ** rng.uniform(*_SEGMENT_DOUBLINGS)
        pieces = math.ceil(operations / scale / drawn)
        inner = np.arange(1, pieces) + rng.uniform(-0.5, 0.5)
        cover = list(pairwise([0, *(inner * operations / pieces).astype(int).tolist(), operations]))
        lots = rng.random(pieces) / [chances[_zones(each, operations)].mean() for each in cover]
        # Work that gains nothing at once still makes room, so the first cover leaves nothing out.
        segments += [cover[piece] for piece in lots.argsort() if lots[piece] < 1 or not segments]
    return segments[:count]


def _zones(segment: Segment, operations: int) -> slice:
    return slice(segment[0] * ZONES // operations, (segment[1] - 1) * ZONES // operations + 1)
