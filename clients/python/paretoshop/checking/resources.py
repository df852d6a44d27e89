"""Where a schedule uses more of a resource than there is, or has a person in two places."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from paretoshop.checking.calendars import Calendar, Span, Ticks
from paretoshop.checking.exact import ExactShop
from paretoshop.checking.fault import Finding
from paretoshop.checking.needs import Demand
from paretoshop.checking.queues import Task

# A time, the change in the amount held, and the number of the hold.
_Event = tuple[Ticks, int, int]


class Phase(NamedTuple):
    """A task's setup or its run: the stretches in which it works, and what it needs in them."""

    task: Task
    name: str
    stretches: Sequence[Span]
    demand: Demand
    calendar: Calendar

    def less_overtime(self) -> "Phase":
        if not self.calendar.overtime:
            return self
        staffed = self.calendar.staffed
        return self._replace(
            stretches=[s for own in self.stretches for s in staffed.stretches(*own)]
        )


class Hold(NamedTuple):
    """So many parts of a resource. It has a `skill` if it is an entry of the task's staff."""

    task: Task
    resource: str
    amount: int
    stretches: Sequence[Span]
    skill: str = ""


def named_holds(phases: Iterable[Phase]) -> Iterator[Hold]:
    for task, _, stretches, demand, _ in phases:
        for name, amount in demand.named:
            yield Hold(task, name, amount, stretches)


def overuses(exact: ExactShop, holds: Sequence[Hold]) -> Iterator[tuple[Task, Finding]]:
    """Each is blamed on the task that began last, and a task is blamed once for a resource."""
    events: dict[str, list[_Event]] = defaultdict(list)
    for number, (_, name, amount, stretches, _) in enumerate(holds):
        for start, end in stretches:
            events[name] += (start, amount, number), (end, -amount, number)
    for name, changes in events.items():
        blamed = set()
        for numbers, time, there in _excesses(exact, name, sorted(changes)):
            if (task := holds[next(reversed(numbers))].task) not in blamed:
                blamed.add(task)
                yield task, _finding(exact, [holds[number] for number in numbers], time, there)


def _finding(exact: ExactShop, holds: Sequence[Hold], time: Ticks, there: int) -> Finding:
    *others, last = holds
    name, at = last.resource, exact.units(time)
    held, capacity = sum(hold.amount for hold in holds) / exact.parts, there / exact.parts
    use = f"with it {held:g} of {name!r} is in use at {at}, but there is {capacity:g}"
    if not any(hold.skill for hold in holds):
        return "resource", use
    if capacity != 1 or not others:
        return "double_booked", use
    if (other := others[-1].task) is last.task:
        return "double_booked", f"at {at} {name!r} covers two of its needs at once"
    place = f"job {other.row.job!r}, operation {other.row.operation!r}"
    return "double_booked", f"at {at} {name!r} works on it, and also on {place}"


def _excesses(
    exact: ExactShop, name: str, events: list[_Event]
) -> Iterator[tuple[dict[int, None], Ticks, int]]:
    """The holds in the order in which they began, the time, and the capacity."""
    capacity = exact.capacities[name]
    holding: dict[int, None] = {}
    held = 0
    for (time, change, number), (until, _, _) in pairwise(events):
        held += change
        if change > 0:
            holding[number] = None
        else:
            del holding[number]
        if held > capacity.least and until > time:
            for since, _, there in capacity.pieces(time, until):
                if held > there:
                    yield holding, since, there
                    break
