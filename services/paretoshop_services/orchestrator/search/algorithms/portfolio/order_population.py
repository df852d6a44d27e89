"""The orders of the jobs that one way of dispatching goes on from.

It is population annealing (Hukushima and Iba, 2003): a task starts from one of the latest orders,
likelier a good one.
"""

import numpy as np

from paretoshop_services.engine.data import NEVER, Array
from paretoshop_services.engine.search.task import Method
from paretoshop_services.orchestrator.search.algorithms.base import State

_SIZE, _TOURNAMENT = 4, 3
# After so many tasks without a gain, it starts again from its best, so much hotter.
_PATIENCE, _REHEATING = 16, 3
# It is hoped to gain so many times what the latter half of its tasks has gained. Its first tasks
# are short, so after so many of them it is twice that.
_OPTIMISM, _EARLY_TASKS = 1.5, 12


class OrderPopulation:
    """It has the outcome of each task so far, and the latest orders."""

    def __init__(self, method: Method, is_mirrored: bool, jobs: int) -> None:
        self.method, self.is_mirrored = method, is_mirrored
        self.planned = 0
        self.values = np.zeros(0, np.int64)
        self._orders = np.zeros((0, jobs), np.uint32)  # the best task's, and then the latest

    @property
    def best(self) -> int:
        return int(self.values.min(initial=NEVER))

    @property
    def hoped(self) -> float:
        earlier = self.values[: (len(self.values) + 1) // 2].min(initial=NEVER)
        optimism = _OPTIMISM * (1 + _EARLY_TASKS / max(1, len(self.values)))
        return float(self.best - optimism * (earlier - self.best))

    @property
    def is_stalled(self) -> bool:
        return self._fruitless >= _PATIENCE

    @property
    def _fruitless(self) -> int:
        """The tasks since its best."""
        return self.planned - (int(self.values.argmin()) if len(self.values) else 0)

    def draw(self, rng: np.random.Generator) -> tuple[Array, float]:
        """An order to go on from, and by how much to raise the temperature."""
        if self._fruitless % (_PATIENCE + _SIZE) >= _PATIENCE:
            return self._orders[0], _REHEATING
        latest = self.values[-_SIZE:]
        rivals = rng.integers(len(latest), size=_TOURNAMENT)
        return self._orders[1 + rivals[latest[rivals].argmin()]], 1

    def learn(self, value: int, order: Array) -> None:
        best = order if value <= self.best else self._orders[0]
        self._orders = np.array([best, *self._orders[1:][1 - _SIZE :], order])
        self.values = np.append(self.values, value)

    def state(self) -> State:
        return {"planned": np.array(self.planned), "values": self.values, "orders": self._orders}

    def restore(self, state: State) -> None:
        self.planned = int(state["planned"])
        self.values, self._orders = state["values"], state["orders"]
