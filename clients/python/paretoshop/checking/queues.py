"""The order in which a machine runs its operations."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from msgspec import Struct

from paretoshop.checking.calendars import Calendar, Ticks
from paretoshop.checking.exact import Step
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.model import Need

# Finding an order is NP-hard. Past this many dead ends, the best attempt is reported as it is.
_MAX_DEAD_ENDS = 100_000


class Task(Struct, eq=False, gc=False):
    """A row of a schedule, with what the shop says of it.

    `calendar` is when it can run, and `needs` are its own and its option's, which has a `cost`. In
    a batch, `duration` is that of the longest member, and the calendar is what all have in common.
    One member stands for the batch on its machine, and has the others as its `riders`.
    """

    row: ScheduledOperation
    step: Step
    start: Ticks
    end: Ticks
    duration: Ticks
    calendar: Calendar
    option_setup: Ticks = 0
    cost: float = 0
    needs: Sequence[Need] = ()
    riders: Sequence["Task"] = ()
    is_rider: bool = False


Follows = Callable[[Task | None, Task], bool]


def running_order(tasks: list[Task], follows: Follows) -> list[Task]:
    """By time. Tasks of equal start and end take an order in which each `follows`, if they can."""
    if len(set(map(attrgetter("start"), tasks))) == len(tasks):
        return sorted(tasks, key=attrgetter("start"))
    queue = sorted(tasks, key=attrgetter("start", "end", "step.number"))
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
        next_of_job = {t.row.job: t for t in reversed(tie_at[len(path)]) if t not in path}
        return (task for task in reversed(next_of_job.values()) if follows(last, task))

    longest: list[Task] = []
    dead_ends: set[tuple[frozenset[Task], str]] = set()
    choices = [candidates(previous)]
    while choices and len(dead_ends) < _MAX_DEAD_ENDS:
        if (task := next(choices[-1], None)) is None:
            choices.pop()
            longest = max(longest, list(path), key=len)
            if path:
                dead_ends.add((frozenset(path), path.popitem()[0].step.family))
        elif not dead_ends or (frozenset((*path, task)), task.step.family) not in dead_ends:
            path[task] = None
            if len(path) == len(tie_at):
                return list(path)
            choices.append(candidates(task))
    return list(dict.fromkeys([*longest, *(task for tie in ties for task in tie)]))
