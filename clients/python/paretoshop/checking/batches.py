"""The batches of a schedule: operations that start together on a machine that has a capacity."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from paretoshop.checking.calendars import Ticks
from paretoshop.checking.exact import ExactShop, fraction_of
from paretoshop.checking.queues import Task


def form_batches(exact: ExactShop, tasks: Iterable[Task]) -> list[Task]:
    """Tell the tasks of their batches, and return the one that stands for each."""
    batches: dict[tuple[str, Ticks | None, object], list[Task]] = defaultdict(list)
    for task in tasks:
        if exact.machines[task.row.machine].batch_capacity:
            # What takes no time has a batch to itself.
            batches[task.row.machine, task.start, task.start == task.end and task].append(task)
    leaders = []
    for members in batches.values():
        # Any of the rows may be the one that states the setup.
        leader, *riders = sorted(members, key=lambda task: -task.row.setup)
        leader.riders, longest = riders, max(task.duration for task in members)
        calendar = exact.run_calendars[leader.row.machine].shared_by(t.calendar for t in members)
        for task in members:
            task.duration, task.calendar, task.is_rider = longest, calendar, task is not leader
        leaders.append(leader)
    return leaders


def batch_faults(exact: ExactShop, leader: Task) -> Iterator[tuple[Task, str]]:
    members, row = [leader, *leader.riders], leader.row
    batch = f"its batch on {row.machine!r} at {row.start}"
    if any(task.step.has_begun for task in members):
        yield from ((t, f"{batch} has begun without it") for t in members if not t.step.has_begun)
        return
    capacity = exact.machines[row.machine].batch_capacity or 0
    if (size := sum(fraction_of(t.step.operation.size) for t in members)) > fraction_of(capacity):
        yield (
            members[-1],
            f"{batch} has a size of {float(size):g}, and the machine holds {capacity}",
        )
    for task in members:
        family, longest = task.step.family, task.step.operation.max_duration
        if family != leader.step.family:
            yield task, f"it is of family {family!r}, and {batch} of {leader.step.family!r}"
        if longest is not None and task.duration > exact.ticks(longest):
            yield task, f"{batch} lasts {exact.units(task.duration)}, and it may stay for {longest}"
        if task.row.setup and task.row[5:] != row[5:]:
            yield task, f"{batch} is set up once, and its rows state different setups"
