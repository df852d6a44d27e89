"""What is known of each public shop, and how a front is scored against it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

# Makespan, critical workload and total workload.
Point = list[float]


class Score(NamedTuple):
    front_gap: float
    makespan: float
    published_covered: int


@dataclass(frozen=True)
class Known:
    """`path` is within a folder laid out like github.com/SchedulingLab/fjsp-instances."""

    path: str
    lower_bound: int
    best_makespan: int
    proved: bool
    front: Sequence[Point]
    published: Sequence[Point] = ()

    def score(self, front: Sequence[Point]) -> Score:
        gap = 100 * _shortfalls(front, self.front).mean()
        covered = np.count_nonzero(_shortfalls(front, self.published) == 0)
        return Score(float(gap), min(point[0] for point in front), int(covered))

    def makespan_gap(self, makespan: float) -> float:
        return 100 * (makespan / self.best_makespan - 1)


def _shortfalls(front: Sequence[Point], targets: Sequence[Point]) -> np.ndarray:
    """For each target, by what share the closest solution is worse in its worst objective."""
    ratios = np.array(front)[:, None] / np.array(targets).reshape(-1, 3)
    shortfalls: np.ndarray = np.maximum(ratios.max(axis=2).min(axis=0) - 1, 0)
    return shortfalls


_FIGURES = json.loads(Path(__file__).with_name("reference.json").read_text())
KNOWN = {name: Known(**figures) for name, figures in _FIGURES["shops"].items()}
