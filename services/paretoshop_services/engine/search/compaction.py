"""The last touch on a schedule: drop operations into idle gaps, wherever that costs nothing.

No other operation is delayed, and no objective of the run gets worse.
"""

from typing import Any

import numpy as np

from paretoshop_services.engine.data import (
    CRITICAL_WORKLOAD,
    MOVED_OPERATIONS,
    NEVER,
    NON_REGULAR,
    PIN_DELAY,
    RESHUFFLED_OPERATIONS,
    SCORES,
    TOTAL_FLOW_TIME,
    TOTAL_SETUP,
    TOTAL_WORKLOAD,
    UNPINNED,
    UNPLANNED,
    Array,
    Chromosomes,
    ShopArrays,
)
from paretoshop_services.engine.decoding import time_row
from paretoshop_services.engine.encoding import sort_by_key
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, unsigned
from paretoshop_services.engine.objectives import is_moved
from paretoshop_services.engine.schedule import (
    Gap,
    Timetable,
    first_gap,
    job_ready,
    new_timetable,
    occupy,
    vacate,
)

_MOST_OPERATIONS_VISITED = 150_000


def compact(shop: ShopArrays, rows: Chromosomes, wanted: Array) -> None:
    """Compact each row in place. `wanted` marks the objectives."""
    table, scores = new_timetable(shop), np.empty(SCORES, np.int64)
    passes = max(1, _MOST_OPERATIONS_VISITED // len(shop.operations))
    for order, choice, holds in zip(*rows, strict=True):
        time_row(shop, table, order, choice, holds, scores)
        if scores[PIN_DELAY]:
            continue
        arguments = shop, table, order, choice, wanted, scores[CRITICAL_WORKLOAD]
        # With flow time, jobs first close up toward their ends. Their starts then stay.
        for postponing in (False, True, False) if wanted[TOTAL_FLOW_TIME] else (False,):
            for _ in range(1 if postponing else passes):
                if not _sweep(*arguments, postponing):
                    break
        if wanted[NON_REGULAR].any():
            holds[:] = table.times["start"]


@kernel
def _sweep(
    shop: ShopArrays,
    table: Timetable,
    order: Array,
    choice: Array,
    wanted: Array,
    busiest: int,
    postponing: bool,
) -> bool:
    """Move each operation in turn as early as it can go, or as late. True if any moved."""
    shop, table = by_reference(shop), by_reference(table)
    any_moved = False
    for turn in range(len(order)):
        operation = signed(order[len(order) - 1 - turn if postponing else turn])
        entry, times, home = shop.operations[operation], table.times[operation], choice[operation]
        earliest, deadline = _leeway(shop, table, operation, home, wanted, postponing)
        if earliest + shop.options[entry.first_option].duration > deadline:
            continue
        gap, may_leave = vacate(shop, table, operation, home)
        if wanted[RESHUFFLED_OPERATIONS] and entry.is_imminent:
            earliest, may_leave = max(earliest, table.slots[unsigned(gap.slot - 1)].end), False
        most_setup = gap.added_setup if wanted[TOTAL_SETUP] else NEVER
        first, stop = signed(home), home + 1
        if may_leave and not postponing and not _is_planned(entry, wanted):
            first, stop = signed(entry.first_option), signed(entry.option_stop)
        for index in range(first, stop):
            option = shop.options[unsigned(index)]
            if index != home and _adds_load(shop, table, option, home, wanted, busiest):
                continue
            # Going later, halve the span in which the last start that fits must lie.
            low, high = earliest, deadline - option.duration
            while low <= high:
                ready = (low + high) >> 1 if postponing else low
                found = first_gap(shop, table, entry, option, ready, (deadline, most_setup))
                fits = found.slot >= 0 and (may_leave or found.slot == gap.slot)
                if fits and not _lengthens_its_job(shop, times, operation, found, wanted):
                    gap, choice[operation], any_moved = found, index, True
                    deadline = deadline if postponing else found.end - 1
                if not postponing:
                    break
                low, high = (found.start + 1, high) if fits else (low, ready - 1)
        occupy(shop, table, operation, choice[operation], gap)
    sort_by_key(order, table.key, table.spare)
    return any_moved


@inline
def _leeway(
    shop: ShopArrays, table: Timetable, operation: int, home: int, wanted: Array, postponing: bool
) -> tuple[int, int]:
    """The earliest start and the latest end of a place that would be better than its own."""
    entry, times = shop.operations[operation], table.times[operation]
    job, machine = shop.jobs[entry.job], shop.options[home].machine
    is_last = operation + 1 == job.stop
    stays = _is_planned(entry, wanted) and (postponing or not is_moved(entry, machine, times.start))
    if entry.pinned_start != UNPINNED or stays or (postponing and is_last):
        return NEVER, 0
    if postponing:
        due = table.times[operation + 1].start
        for link in range(entry.first_onward, entry.link_stop):
            due = min(due, table.times[shop.links[link]].start)
        return times.start + 1, due - entry.wait
    if wanted[TOTAL_FLOW_TIME] and operation == job.first and not is_last:
        return NEVER, 0
    earliest = max(shop.now, job_ready(shop, table.times, operation))
    if _is_planned(entry, wanted):
        earliest = max(earliest, entry.planned_start)
    return earliest, times.end - 1


@inline
def _is_planned(entry: Any, wanted: Array) -> bool:
    return bool(wanted[MOVED_OPERATIONS] and entry.planned_start != UNPLANNED)


@inline
def _lengthens_its_job(
    shop: ShopArrays, times: Any, operation: int, gap: Gap, wanted: Array
) -> bool:
    """A job of one operation takes longer where that pauses more."""
    job = shop.jobs[shop.operations[operation].job]
    alone = wanted[TOTAL_FLOW_TIME] and job.first + 1 == job.stop
    return bool(alone and gap.end - gap.start > times.end - times.start)


@inline
def _adds_load(
    shop: ShopArrays, table: Timetable, option: Any, home: int, wanted: Array, busiest: int
) -> bool:
    if shop.machines[option.machine].unlimited:
        return False
    own = shop.options[home]
    load = 0 if shop.machines[own.machine].unlimited else own.duration
    overloads = table.lanes[option.machine].load + option.duration > busiest
    return bool(
        (wanted[TOTAL_WORKLOAD] and option.duration > load)
        or (wanted[CRITICAL_WORKLOAD] and overloads)
    )
