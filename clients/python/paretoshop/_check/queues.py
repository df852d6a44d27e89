"""The order in which a machine runs its operations."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby

from paretoshop._check.exact import Ticks
from paretoshop.model import Job, Operation
from paretoshop.result import ScheduledOperation

# Finding an order is NP-hard. Past this many dead ends, the best attempt is reported as it is.
_MAX_DEAD_ENDS = 100_000


@dataclass(slots=True, eq=False)
class Task:
    """A row of a schedule, with what the shop says of it."""

    row: ScheduledOperation
    job: Job
    operation: Operation
    step: int
    start: Ticks
    end: Ticks

    @property
    def family(self) -> str:
        return self.job.family_of(self.operation)


Follows = Callable[[Task | None, Task], bool]


def running_order(tasks: list[Task], follows: Follows) -> list[Task]:
    """By time. Tasks of equal start and end take an order in which each `follows`, if they can."""
    queue = sorted(tasks, key=lambda task: (task.start, task.end, task.step))
    order: list[Task] = []
    tangle: list[list[Task]] = []
    for _, equals in groupby(queue, lambda task: (task.start, task.end)):
        tangle.append(list(equals))
        # A task that stands alone comes last in any order, so later ties do not depend on earlier.
        if len(tangle[-1]) == 1:
            order += _untangled(tangle, order[-1] if order else None, follows)
            tangle = []
    return order + _untangled(tangle, order[-1] if order else None, follows)


def _untangled(ties: list[list[Task]], previous: Task | None, follows: Follows) -> list[Task]:
    """A depth-first search. If it fails, its longest path is followed by the other tasks."""
    if len(ties) < 2 and sum(map(len, ties)) < 2:
        return ties[0] if ties else []
    tie_at = [tie for tie in ties for _ in tie]
    path: dict[Task, None] = {}

    def candidates(last: Task | None) -> Iterator[Task]:
        next_of_job = {t.job.name: t for t in reversed(tie_at[len(path)]) if t not in path}
        return (task for task in reversed(next_of_job.values()) if follows(last, task))

    longest: list[Task] = []
    dead_ends: set[tuple[frozenset[Task], str]] = set()
    choices = [candidates(previous)]
    while choices and len(dead_ends) < _MAX_DEAD_ENDS:
        if (task := next(choices[-1], None)) is None:
            choices.pop()
            longest = max(longest, list(path), key=len)
            if path:
                dead_ends.add((frozenset(path), path.popitem()[0].family))
        elif not dead_ends or (frozenset((*path, task)), task.family) not in dead_ends:
            path[task] = None
            if len(path) == len(tie_at):
                return list(path)
            choices.append(candidates(task))
    return list(dict.fromkeys([*longest, *(task for tie in ties for task in tie)]))
