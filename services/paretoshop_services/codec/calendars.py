"""Working times and capacities, packed so that a kernel finds a time's window at one look."""

from typing import NamedTuple

import numpy as np

from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.capacity import Capacity
from paretoshop.shop.working_time import WorkingTime
from paretoshop_services.engine.data import (
    MOST_STRETCHES,
    NEVER,
    RESOURCE,
    WINDOW,
    Array,
    Kind,
    needs_of,
)

# Periods are written out about as far as a schedule reaches, which spares a look-up its division.
_MOST_WRITTEN_OUT = 1024
_REACH = 32  # times the least work of an average machine
_BUCKETS_PER_WINDOW = 8
_MOST_CALENDARS_COMPARED = 16


class _Cycle(NamedTuple):
    """Windows as (open, close, capacity). Those from `first` on repeat, if there is a `period`."""

    windows: tuple[tuple[int, int, int], ...]
    first: int
    period: int


def pack_calendars(
    calendar: ShopCalendar, jobs: Array, operations: Array, modes: Array, needs: Array
) -> tuple[Array, Array, Array]:
    """The resources, machines first, and the windows and buckets that they share."""
    of_machines = list(map(_of_machine, calendar.working_time.values()))
    of_resources = list(map(_of_resource, calendar.capacity.values()))
    work = modes["duration"][operations["first_mode"]].sum()
    reach = int(jobs["release"].max()) + _REACH * int(work) // len(of_machines)
    packed: dict[_Cycle, tuple[int, ...]] = {}
    windows, buckets = [], []
    window_count = bucket_count = 0
    for cycle in dict.fromkeys(of_machines + of_resources):
        own, repeating = _written_out(cycle, reach)
        last = int(own["close" if cycle.period else "open"][-1])
        shift = (last // (_BUCKETS_PER_WINDOW * len(own))).bit_length()
        edges = np.arange((last >> shift) + 1) << shift
        found = np.minimum(np.searchsorted(own["close"], edges, "right"), len(own) - 1)
        stop, cycle_work = window_count + len(own), (own["close"] - own["open"])[-repeating:].sum()
        packed[cycle] = (
            *(window_count, stop - repeating, stop, bucket_count, len(edges) - 1, shift),
            *(last if cycle.period else 4 * NEVER, cycle.period, cycle_work),
        )
        windows.append(own)
        buckets.append((found + window_count).astype(np.uint32))
        window_count, bucket_count = stop, bucket_count + len(edges)
    rows = [(*packed[cycle], 0, Kind.CUMULATIVE, False) for cycle in of_machines + of_resources]
    resources = np.array(rows, RESOURCE)
    if len(needs):
        users, listed = needs_of(modes)
        users = np.array([users, needs["resource"][listed]], np.intp)
        machines = resources[: len(of_machines)]
        _mark_lone_pausers(machines, list(calendar.working_time.values()), modes, users)
        shortest = np.array([min(b - a for a, b, _ in cycle.windows) for cycle in of_machines])
        stretches = np.minimum(modes["duration"] // shortest[modes["machine"]] + 2, MOST_STRETCHES)
        resources["most_steps"] = _most_steps(operations, stretches, users, len(resources))
    return resources, np.concatenate(windows), np.concatenate(buckets)


def _of_machine(time: WorkingTime) -> _Cycle:
    return _Cycle(tuple((*span, 0) for span in time.windows), time.cycle_first, time.period)


def _of_resource(capacity: Capacity) -> _Cycle:
    last = capacity.cycle_start + capacity.period if capacity.period else 4 * NEVER
    closes = [*(time for time, _ in capacity.steps[1:]), last]
    windows = tuple((a, b, amount) for (a, amount), b in zip(capacity.steps, closes, strict=True))
    return _Cycle(windows, capacity.cycle_first, capacity.period)


def _written_out(cycle: _Cycle, reach: int) -> tuple[Array, int]:
    """The windows up to about `reach`, and how many of them, at the end, repeat."""
    given, repeating = np.array(cycle.windows, np.int64), len(cycle.windows) - cycle.first
    periods = min(reach // cycle.period + 1, _MOST_WRITTEN_OUT // repeating) if cycle.period else 0
    shifts = cycle.period * np.arange(1, periods + 1)[:, None, None] * np.array([1, 1, 0])
    rows = np.concatenate([given, (given[cycle.first :] + shifts).reshape(-1, 3)])
    windows = np.zeros(len(rows), WINDOW)
    windows["open"], windows["close"], windows["capacity"] = rows.T
    windows["worked"][1:] = (rows[:-1, 1] - rows[:-1, 0]).cumsum()
    if not cycle.period:
        windows["close"][-1] = 4 * NEVER
    return windows, repeating


def _mark_lone_pausers(
    machines: Array, times: list[WorkingTime], modes: Array, users: Array
) -> None:
    """Work on other machines may as well keep its resources over a break, which is quicker.

    `users` has two rows: modes, and beside each a resource that it needs.
    """
    calendars = machines["first_window"]
    owners = dict(zip(calendars.tolist(), times, strict=True))
    sharing = np.unique([users[1], calendars[modes["machine"][users[0]]]], axis=1)
    for resource in np.unique(sharing[0]):
        shared = sharing[1, sharing[0] == resource].tolist()
        for own in shared:
            others = (owners[other] for other in shared if other != own)
            if len(shared) > _MOST_CALENDARS_COMPARED or not all(
                _covers(owners[own], t) for t in others
            ):
                machines["pauses_alone"][calendars == own] = True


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
