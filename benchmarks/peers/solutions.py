"""The peers' schedules as paretoshop's solutions, so that one checker and one score serve all."""

from collections import Counter
from collections.abc import Iterable

from benchmarks.points import OBJECTIVES, point_of
from paretoshop import Result, ScheduledOperation, Shop, Solution


def solution_of(shop: Shop, placements: Iterable[tuple[str, int]]) -> Solution:
    """`placements` has the machine and the start of each operation, job by job."""
    steps = ((job.name, operation) for job in shop.jobs for operation in job.operations)
    schedule = []
    loads: Counter[str] = Counter()
    for (job, operation), (machine, start) in zip(steps, placements, strict=True):
        duration = int(operation.options[machine])
        schedule.append(ScheduledOperation(job, operation.name, machine, start, start + duration))
        loads[machine] += duration
    values = max(row.end for row in schedule), max(loads.values()), loads.total()
    return Solution(1, dict(zip(OBJECTIVES, values, strict=True)), schedule)


def result_of(front: list[Solution]) -> Result:
    return Result(
        solutions=front,
        objectives=list(front[0].objectives),
        algorithm="peer",
        seed=0,
        generations=0,
        seconds=0,
        stop_reason="time_limit",
    )


def with_solution(front: list[Solution], new: Solution) -> list[Solution]:
    """The non-dominated among the front and one more solution."""
    if any(_covers(old, new) for old in front):
        return front
    number = 1 + max((old.id for old in front), default=0)
    kept = [old for old in front if not _covers(new, old)]
    return [*kept, Solution(number, new.objectives, new.schedule)]


def _covers(one: Solution, other: Solution) -> bool:
    return all(a <= b for a, b in zip(point_of(one), point_of(other), strict=True))
