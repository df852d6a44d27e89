"""Resources that can never run short. The engine need not know of them, and is faster without."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from paretoshop.shop.capacity import Capacity, shortages
from paretoshop.shop.working_time import WorkingTime, common_cycle
from paretoshop_services.codec.crews import Crews
from paretoshop_services.engine.data import RIDER, SETTING_UP, Array, needs_of, spread, with_needs

_MOST_PERIODS_COMPARED = 200


def without_slack_resources(
    calendars: Sequence[WorkingTime | Capacity],
    crews: Crews,
    operations: Array,
    modes: Array,
    needs: Array,
    overlap: bool,
) -> tuple[Array, Array]:
    """The modes and their needs.

    Those that crews use too are kept. A queue runs one operation at a time, but for riders. So
    does a job, unless they `overlap`.
    """
    users, rows = needs_of(modes)
    listed = needs[rows]
    times = {n: time for n, time in enumerate(calendars) if isinstance(time, WorkingTime)}
    owners = np.searchsorted(operations["first_mode"], users, "right") - 1
    is_rider = modes["role"][users] == RIDER
    queues = np.where(is_rider, modes["queue"].max() + 1 + owners, modes["queue"][users])
    jobs = owners if overlap else operations["job"][owners]
    is_kept = np.ones(len(rows), bool)
    setups = crews.phases[SETTING_UP::2]
    in_setups = crews.phase_needs["resource"][spread(setups["first_need"], setups["need_stop"])[1]]
    for resource in np.setdiff1d(listed["resource"], [*crews.able, *in_setups]).tolist():
        capacity = cast(Capacity, calendars[resource])
        own = np.flatnonzero(listed["resource"] == resource)
        groupings = queues[own], jobs[own]
        most = min(_sum_of_largest(listed["amount"][own], groups) for groups in groupings)
        used_on = np.unique(modes["calendar"][users[own]]).tolist()
        is_kept[own] = any(_falls_short(capacity, most, times[each]) for each in used_on)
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
