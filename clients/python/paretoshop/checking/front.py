"""The faults of a result's solutions taken together."""

from collections.abc import Iterator
from operator import le

from paretoshop.checking.fault import Fault
from paretoshop.runs.result_data import ResultData


def front_faults(result: ResultData) -> Iterator[Fault]:
    if not result.solutions:
        yield Fault("front", "the result has no solutions")
    points = []
    for solution in result.solutions:
        if missing := [name for name in result.objectives if name not in solution.objectives]:
            yield Fault("objective", f"it does not state its {missing[0]}", solution.id)
        else:
            points.append(([solution.objectives[name] for name in result.objectives], solution.id))
    # In this order, only an earlier point can dominate or repeat a later one.
    points.sort()
    for index, (point, number) in enumerate(points):
        for other, other_number in points[:index]:
            if all(map(le, other, point)):
                verb = "repeats" if other == point else "is dominated by"
                yield Fault("front", f"it {verb} solution {other_number}", number)
                break
