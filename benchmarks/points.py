"""A solution as a point, in the objectives for which fronts are published."""

from benchmarks.reference import Point
from paretoshop import Settings, Solution

OBJECTIVES = Settings().objectives


def point_of(solution: Solution) -> Point:
    return [solution.objectives[name] for name in OBJECTIVES]
