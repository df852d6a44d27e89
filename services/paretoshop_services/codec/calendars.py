"""The calendars of machines, resources and phases, packed into the engine's arrays."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from paretoshop.shop.capacity import Capacity
from paretoshop.shop.working_time import WorkingTime
from paretoshop_services.codec.phases import Gains, PhaseTable
from paretoshop_services.engine.data import MOST_STRETCHES, NEVER, RIDER, Array, needs_of
from paretoshop_services.engine.windows import Cycle, lay_out

# A schedule is taken to reach so many times the least work of an average machine.
_REACH = 32
_MOST_CALENDARS_COMPARED = 16


def pack_calendars(
    table: PhaseTable, machines: int, jobs: Array, operations: Array, modes: Array, needs: Array
) -> tuple[Array, Array, Array]:
    """A row for each calendar, and the windows and buckets that they share."""
    calendars = table.calendars
    cycles = [_of_time(c) if isinstance(c, WorkingTime) else _of_capacity(c) for c in calendars]
    for number, (_, gains) in table.extensible.items():
        cycles[number] = _in_pieces(cast(WorkingTime, calendars[number]), gains, number)
    work = modes["duration"][operations["first_mode"]].sum()
    rows, windows, buckets = lay_out(
        cycles, int(jobs["release"].max()) + _REACH * int(work) // machines
    )
    if len(needs):
        users, listed = needs_of(modes)
        users = np.array([users, needs["resource"][listed]], np.intp)
        _mark_lone_pausers(rows, calendars, modes, users)
        shortest = np.array([min(b - a for a, b, _ in cycle.windows) for cycle in cycles])
        stretches = np.minimum(modes["duration"] // shortest[modes["calendar"]] + 3, MOST_STRETCHES)
        stretches[modes["role"] == RIDER] = MOST_STRETCHES
        rows["most_steps"] = _most_steps(operations, stretches, users, len(rows))
    rows["pauses_alone"] |= modes["has_crew"].any() or bool(table.extensible)
    return rows, windows, buckets


def _of_time(time: WorkingTime) -> Cycle:
    return Cycle(tuple((*span, 0) for span in time.windows), time.cycle_first, time.period)


def _in_pieces(time: WorkingTime, gains: Gains, number: int) -> Cycle:
    """With all that overtime could add. As its capacity, a piece has one more than its offer."""
    whole = time.written_out(max(end for _, end, _ in gains))
    pieces = sorted([*_of_time(whole).windows, *((a, b, offer + 1) for a, b, offer in gains)])
    return Cycle(tuple(pieces), whole.cycle_first + len(gains), time.period, number)


def _of_capacity(capacity: Capacity) -> Cycle:
    last = capacity.cycle_start + capacity.period if capacity.period else 4 * NEVER
    closes = [*(time for time, _ in capacity.steps[1:]), last]
    windows = tuple((a, b, amount) for (a, amount), b in zip(capacity.steps, closes, strict=True))
    return Cycle(windows, capacity.cycle_first, capacity.period)


def _mark_lone_pausers(
    rows: Array, times: Sequence[WorkingTime | Capacity], modes: Array, users: Array
) -> None:
    """Work on other calendars may as well keep its resources over a break, which is quicker.

    `users` has two rows: modes, and beside each a resource that it needs.
    """
    calendars = rows["first_window"]
    pairs = zip(calendars.tolist(), times, strict=True)
    owners = {key: time for key, time in pairs if isinstance(time, WorkingTime)}
    sharing = np.unique([users[1], calendars[modes["calendar"][users[0]]]], axis=1)
    for resource in np.unique(sharing[0]):
        shared = sharing[1, sharing[0] == resource].tolist()
        for own in shared:
            others = (owners[other] for other in shared if other != own)
            if len(shared) > _MOST_CALENDARS_COMPARED or not all(
                _covers(owners[own], t) for t in others
            ):
                rows["pauses_alone"][calendars == own] = True


def _covers(time: WorkingTime, other: WorkingTime) -> bool:
    """Whether the one surely works whenever the other does."""
    horizon = max(time.cycle_start, other.cycle_start) + 2 * time.period + 1
    spans = other.windows_between(0, horizon)
    return time.period == other.period and all(time.work_between(a, b) == b - a for a, b in spans)


def _most_steps(operations: Array, stretches: Array, users: Array, resources: int) -> Array:
    """Each stretch of work changes the use of a resource twice."""
    firsts = operations["first_mode"].astype(np.intp)
    owners = np.searchsorted(firsts, users[0], "right") - 1
    owners, used = np.divmod(np.unique(owners * resources + users[1]), resources)
    steps = np.zeros(resources, np.int64)
    np.add.at(steps, used, 2 * np.maximum.reduceat(stretches, firsts)[owners])
    return steps
