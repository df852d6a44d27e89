"""Resources that can never run short. The engine need not know of them, and is faster without."""

import numpy as np

from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.capacity import Capacity, shortages
from paretoshop.shop.working_time import WorkingTime, common_cycle
from paretoshop_services.engine.data import RIDER, Array, needs_of, with_needs

_MOST_PERIODS_COMPARED = 200


def without_slack_resources(
    calendar: ShopCalendar, operations: Array, modes: Array, needs: Array, overlap: bool
) -> tuple[Array, Array]:
    """The modes and their needs.

    A queue runs one operation at a time, but for riders. So does a job, unless they `overlap`.
    """
    users, rows = needs_of(modes)
    listed, times = needs[rows], list(calendar.working_time.values())
    owners = np.searchsorted(operations["first_mode"], users, "right") - 1
    is_rider = modes["role"][users] == RIDER
    queues = np.where(is_rider, modes["queue"].max() + 1 + owners, modes["queue"][users])
    jobs = owners if overlap else operations["job"][owners]
    is_kept = np.ones(len(rows), bool)
    for resource, capacity in enumerate(calendar.capacity.values(), len(times)):
        own = np.flatnonzero(listed["resource"] == resource)
        groupings = queues[own], jobs[own]
        most = min(_sum_of_largest(listed["amount"][own], groups) for groups in groupings)
        machines = np.unique(modes["machine"][users[own]]).tolist()
        is_kept[own] = any(_falls_short(capacity, most, times[each]) for each in machines)
    if is_kept.all():
        return modes, needs
    return with_needs(modes, users[is_kept], listed[is_kept])


def _sum_of_largest(amounts: Array, groups: Array) -> int:
    largest = np.zeros(groups.max(initial=0) + 1, np.int64)
    np.maximum.at(largest, groups, amounts)
    return sum(largest.tolist())


def _falls_short(capacity: Capacity, amount: int, time: WorkingTime) -> bool:
    """Whether it may, at some moment when the machine works."""
    if amount <= capacity.least:
        return False
    if amount > capacity.usual_peak:
        return True
    start, period = common_cycle(time, [(capacity, amount)])
    if capacity.period and (start + period) // capacity.period > _MOST_PERIODS_COMPARED:
        return True
    spans = shortages([(capacity, amount)], 0, start + period)
    return any(time.work_between(*span) for span in spans)
