"""Environment selection (section 3.6), and NSGA-II's crowding distance, which it replaces."""

import numpy as np

from paretoshop_services.engine.data import Array
from paretoshop_services.engine.jit import kernel


def select(
    points: Array, violations: Array, count: int, by_crowding: bool, seed: int
) -> tuple[Array, Array]:
    """The rows of `count` survivors, best rank first, and their ranks."""
    rng = np.random.default_rng(seed)
    ranks = non_dominated_ranks(points, violations)
    by_rank = ranks.argsort(kind="stable")
    levels = np.split(by_rank, np.flatnonzero(np.diff(ranks[by_rank])) + 1)
    survivors, room = [], count
    for level in levels:
        if by_crowding:
            level = level[np.argsort(-crowding_distances(points[level]), kind="stable")[:room]]
        elif len(level) > room:
            level = rng.permutation(level)
            level = level[partition(points[level], rng.permutation(points.shape[1])[:2], room)]
        survivors.append(level)
        if not (room := room - len(level)):
            break
    rows = np.concatenate(survivors)
    return rows, ranks[rows]


def non_dominated_ranks(points: Array, violations: Array) -> Array:
    """Each point's level, from 0. A point dominates all that have a greater violation."""
    by_value = np.lexsort((*points.T, violations))
    in_order, ranks = np.zeros((2, len(points)), np.int64)
    _rank_sorted(np.ascontiguousarray(points[by_value]), violations[by_value], in_order)
    ranks[by_value] = in_order
    return ranks


def partition(points: Array, objectives: Array, count: int) -> Array:
    """Sort by the objectives, cut into `count` parts, and take the first row of each."""
    by_value: Array = np.lexsort(points.T[objectives[::-1]])
    return by_value[:: len(points) // count][:count]


def crowding_distances(points: Array) -> Array:
    distances = np.zeros(len(points))
    for values in points.T.astype(float):
        by_value = values.argsort(kind="stable")
        spans = values[by_value[2:]] - values[by_value[:-2]]
        distances[by_value[1:-1]] += spans / max(1, np.ptp(values))
        distances[by_value[[0, -1]]] = np.inf
    return distances


@kernel
def _rank_sorted(points: Array, violations: Array, ranks: Array) -> None:
    """The points are in lexicographic order, so all that dominate one come before it."""
    first = lowest = deepest = 0
    for row in range(1, len(points)):
        if violations[row] > violations[row - 1]:
            first, lowest = row, deepest + 1
        rank = lowest
        for other in range(row - 1, first - 1, -1):
            if ranks[other] >= rank:
                covers = equal = True
                for column in range(points.shape[1]):
                    covers &= points[other, column] <= points[row, column]
                    equal &= points[other, column] == points[row, column]
                if equal:
                    rank = ranks[other]
                    break
                if covers:
                    rank = ranks[other] + 1
        ranks[row], deepest = rank, max(deepest, rank)
