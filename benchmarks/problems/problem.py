"""One shop, one objective, and the value to compare with."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from paretoshop import Shop, Solution

DATA_VARIABLE = "PARETOSHOP_DATA"


@dataclass(frozen=True)
class Problem:
    """`best` is the best known value, and `bound` one that is proved to be unbeatable.

    They are values of `reading`, which is the objective itself unless one is given.
    """

    shop: Shop
    objective: str = "makespan"
    best: float | None = None
    bound: float | None = None
    reading: Callable[[Solution], float] | None = None

    def value(self, solution: Solution) -> float:
        return self.reading(solution) if self.reading else solution.objectives[self.objective]


def data(path: str) -> Path:
    """A file of the public data. docs/benchmarks.md says where each comes from."""
    if not os.environ.get(DATA_VARIABLE):
        raise FileNotFoundError(f"set {DATA_VARIABLE} to the folder that holds {path}")
    return Path(os.environ[DATA_VARIABLE], path)
