"""Measures of fronts. All objectives are minimised.

A front is a `ResultData`, or a sequence of points with one number for each objective. Results are
matched by the names of their objectives, in the order of the first.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import moocore
import numpy as np
from numpy.typing import ArrayLike, NDArray

from paretoshop.errors import InputError
from paretoshop.runs.result_data import ResultData

__all__ = ["Score", "compare", "coverage", "hypervolume", "igd"]

_Front = ResultData | ArrayLike
_Points = NDArray[np.float64]

# A little past the worst of every objective, so that a front's extreme points have a volume too.
_SCALED_REFERENCE = 1.1


@dataclass(frozen=True, slots=True)
class Score:
    """How one front does against the joint front: the points that none of the compared dominates.

    Of its `front_size` points, `on_joint_front` are on the joint front. That is a share `q` of its
    own points and a share `r` of the joint front's. For `igd` and `hypervolume`, each
    objective is scaled so that all compared points lie from 0 to 1, and the reference is 1.1.
    """

    front_size: int
    on_joint_front: int
    q: float
    r: float
    igd: float
    hypervolume: float


def compare(*fronts: _Front) -> list[Score]:
    """Each front's score against them all. A point that a front repeats counts once."""
    arrays = [np.unique(points, axis=0) for points in _as_points(*fronts)]
    everything = np.unique(np.vstack(arrays), axis=0)
    joint = everything[[not _is_dominated(point, everything) for point in everything]]
    best, spread = everything.min(axis=0), np.ptp(everything, axis=0)
    spread[spread == 0] = 1
    scores = []
    for points in arrays:
        shared = len(set(map(tuple, points)) & set(map(tuple, joint)))
        scaled = (points - best) / spread
        distance = igd(scaled, (joint - best) / spread)
        volume = hypervolume(scaled, [_SCALED_REFERENCE] * len(best))
        shares = shared / len(points), shared / len(joint)
        scores.append(Score(len(points), shared, *shares, distance, volume))
    return scores


def coverage(front: _Front, other: _Front) -> float:
    """C(front, other): the share of `other` that `front` dominates. An equal point does not."""
    ours, theirs = _as_points(front, other)
    return sum(_is_dominated(point, ours) for point in theirs) / len(theirs)


def igd(front: _Front, reference: _Front) -> float:
    """The mean distance from a point of `reference` to the nearest of `front`, unscaled."""
    points, targets = _as_points(front, reference)
    return float(np.mean([np.linalg.norm(points - target, axis=1).min() for target in targets]))


def hypervolume(front: _Front, reference: Sequence[float]) -> float:
    """The volume that the front dominates up to the point `reference`, unscaled."""
    points, [corner] = _as_points(front, [reference])
    return float(moocore.hypervolume(points, ref=corner))


def _is_dominated(point: _Points, others: _Points) -> bool:
    return bool(((others <= point).all(axis=1) & (others < point).any(axis=1)).any())


def _as_points(*fronts: _Front) -> list[_Points]:
    names = next((front.objectives for front in fronts if isinstance(front, ResultData)), ())
    arrays = [_array(_by_name(f, names) if isinstance(f, ResultData) else f) for f in fronts]
    if len({points.shape[1] for points in arrays}) != 1:
        raise InputError("give one or more fronts, all with the same number of objectives")
    return arrays


def _by_name(result: ResultData, names: Sequence[str]) -> list[list[float]]:
    if set(result.objectives) != set(names):
        raise InputError(
            f"one result has the objectives {', '.join(names)} and another has"
            f" {', '.join(result.objectives)}: solve with the same objectives to compare"
        )
    return [[solution.objectives[name] for name in names] for solution in result.solutions]


def _array(front: ArrayLike) -> _Points:
    try:
        points = np.asarray(front, dtype=np.float64)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or not points.size or not np.isfinite(points).all():
        raise InputError(
            "a front is one or more points, each with a finite number for each objective"
        )
    return points
