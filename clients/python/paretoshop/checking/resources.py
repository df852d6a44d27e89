"""Where a schedule uses more of a resource than there is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from paretoshop.checking.calendars import Ticks
from paretoshop.checking.exact import ExactShop
from paretoshop.checking.queues import Task

# A time, the change in the amount held, and the number of the task.
_Event = tuple[Ticks, int, int]


def overuses(exact: ExactShop, tasks: Iterable[Task]) -> Iterator[tuple[Task, str]]:
    """Each is blamed on the task that began last, and a task is blamed once for a resource."""
    holders = {task.step.number: task for task in tasks if task.duration}
    events: dict[str, list[_Event]] = defaultdict(list)
    for number, task in holders.items():
        machine = task.row.machine
        if needs := (
            *task.step.operation.needs,
            *task.option_needs,
            *(() if task.is_rider else exact.machines[machine].needs),
        ):
            parts: Iterable[tuple[Ticks, Ticks]] = [(task.start, task.end)]
            if task.end - task.start != task.duration:
                parts = exact.calendars[machine].working_parts(task.start, task.end)
            for name, amount in exact.held(needs).items():
                for start, end in parts:
                    events[name] += (start, amount, number), (end, -amount, number)
    for name, changes in events.items():
        blamed = set()
        for number, time, held, there in _excesses(exact, name, sorted(changes)):
            if number not in blamed:
                blamed.add(number)
                use = f"{held / exact.parts:g} of {name!r} is in use at {exact.units(time)}"
                yield holders[number], f"with it {use}, but there is {there / exact.parts:g}"


def _excesses(
    exact: ExactShop, name: str, events: list[_Event]
) -> Iterator[tuple[int, Ticks, int, int]]:
    capacity = exact.capacities[name]
    least = min(capacity.values)
    holding: dict[int, None] = {}
    held = 0
    for (time, change, number), (until, _, _) in pairwise(events):
        held += change
        if change > 0:
            holding[number] = None
        else:
            del holding[number]
        if held > least and until > time:
            for since, _, there in capacity.pieces(time, until):
                if held > there:
                    yield next(reversed(holding)), since, held, there
                    break
