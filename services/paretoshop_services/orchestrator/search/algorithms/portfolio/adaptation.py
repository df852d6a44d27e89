"""A setting that tunes itself to the shop."""

import numpy as np

from paretoshop_services.engine.data import Array

_MEMORY = 0.99  # for each task
_GREED = 3
_LEAST_SHARE = 0.06


class AdaptiveChoice:
    """Draws one of a few values, and more often those whose tasks have succeeded of late."""

    def __init__(self, *values: float) -> None:
        self._values = np.array(values)
        self.tally = np.zeros((2, len(values)))  # successes and tries

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        successes, tries = self.tally
        prior = (successes.sum() + 1) / (tries.sum() + 2)
        appeal = ((successes + 4 * prior) / (tries + 4)) ** _GREED
        shares = appeal / appeal.sum() + _LEAST_SHARE
        return rng.choice(self._values, count, p=shares / shares.sum())

    def learn(self, drawn: Array, success: Array) -> None:
        """`success` is from 0 to 1 for each task."""
        matches = drawn[:, None] == self._values
        self.tally = self.tally * _MEMORY ** len(drawn)
        self.tally += success.astype(float) @ matches, matches.sum(axis=0)

    @property
    def success_rate(self) -> float:
        successes, tries = self.tally.sum(axis=1)
        return float((successes + 1) / (tries + 2))
