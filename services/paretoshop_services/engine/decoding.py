"""Chromosomes to schedules: left-shift greedy decoding (paper, section 3.1) and scoring."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.encoding import from_genes, sort_by_key, to_genes
from paretoshop_services.engine.jit import kernel, step
from paretoshop_services.engine.layout import (
    CRITICAL_WORKLOAD,
    MAKESPAN,
    PIN_DELAY,
    SCORES,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
    TOTAL_WORKLOAD,
    UNPINNED,
    Array,
    Schedules,
    ShopArrays,
    record,
)
from paretoshop_services.engine.timing import earliest_span, place, setup_end, setup_time

# A machine's placed operations are slots[first:stop], in order of time.
_LANE = record(first="i8", stop="i8", widest_gap="i8", free="i8", setup_row="i8", load="i8")
_SLOT = record(start="i8", end="i8", option="i8")


class Workspace(NamedTuple):
    """Scratch arrays for decoding one chromosome at a time."""

    lanes: Array
    slots: Array
    job_ready: Array
    key: Array
    spare: Array


def new_workspace(shop: ShopArrays) -> Workspace:
    operations = len(shop.operations)
    return Workspace(
        np.zeros(len(shop.machines), _LANE),
        np.zeros(operations, _SLOT),
        np.zeros(len(shop.jobs), np.int64),
        np.zeros(operations, np.int64),
        np.zeros(operations, np.uint32),
    )


def decode(shop: ShopArrays, genes: Array, *, keep_order: bool = False) -> Schedules:
    """The chromosomes' schedules, with their genes put in order of start time."""
    return decode_orders(shop, *from_genes(shop, genes), keep_order=keep_order)


def decode_orders(
    shop: ShopArrays, orders: Array, choices: Array, *, keep_order: bool = False
) -> Schedules:
    starts = np.empty(orders.shape, np.int64)
    scores = np.empty((len(orders), SCORES), np.int64)
    _decode_rows(shop, new_workspace(shop), orders, choices, starts, scores, keep_order)
    return Schedules(to_genes(shop, orders, choices), starts, scores)


@kernel
def _decode_rows(
    shop: ShopArrays,
    work: Workspace,
    orders: Array,
    choices: Array,
    starts: Array,
    scores: Array,
    keep_order: bool,
) -> None:
    for row in range(len(orders)):
        if not keep_order:
            shift_left(shop, work, orders[row], choices[row])
        time_in_order(shop, work, orders[row], choices[row], starts[row], scores[row])
        sort_by_key(orders[row], work.key, work.spare)


@step
def time_in_order(
    shop: ShopArrays, work: Workspace, order: Array, choice: Array, starts: Array, scores: Array
) -> None:
    """Start each operation as soon as those before it in `order` allow, and score the result.

    Leaves each machine's load and end in `work.lanes`, and a key of start times in `work.key`.
    """
    _reset(shop, work)
    for column in range(SCORES):
        scores[column] = 0
    for operation in order:
        entry, option = shop.operations[operation], choice[operation]
        lane = work.lanes[shop.options[option].machine]
        setup = setup_time(shop, lane.setup_row, option)
        ready = work.job_ready[entry.job]
        start, end = earliest_span(shop, operation, option, ready, lane.free, setup)
        starts[operation] = start
        work.key[operation] = 2 * start + (end > start)
        work.job_ready[entry.job] = lane.free = end
        lane.setup_row = shop.options[option].setup_row
        lane.load += shop.options[option].duration
        scores[TOTAL_SETUP] += setup
        if entry.pinned_start != UNPINNED:
            scores[PIN_DELAY] += start - entry.pinned_start
    for lane in work.lanes:
        scores[MAKESPAN] = max(scores[MAKESPAN], lane.free)
        scores[CRITICAL_WORKLOAD] = max(scores[CRITICAL_WORKLOAD], lane.load)
        scores[TOTAL_WORKLOAD] += lane.load
    for job in range(len(shop.jobs)):
        lateness = work.job_ready[job] - shop.jobs[job].due
        scores[TOTAL_TARDINESS] += shop.jobs[job].weight * max(0, lateness)


@step
def shift_left(shop: ShopArrays, work: Workspace, order: Array, choice: Array) -> None:
    """Put each operation in the first gap that holds it, and re-order `order` to match."""
    _reset(shop, work)
    for option in choice:
        work.lanes[shop.options[option].machine].stop += 1
    used = 0
    for lane in work.lanes:
        lane.first, lane.stop, used = used, used, used + lane.stop
    # Pinned operations take their slots first, so that the rest go around them.
    for pinned_only in range(int(shop.has_pinned_starts), -1, -1):
        for operation in order:
            entry, option = shop.operations[operation], choice[operation]
            machine, duration = shop.options[option].machine, shop.options[option].duration
            ready = work.job_ready[entry.job]
            if entry.pinned_start != UNPINNED:
                ready = entry.pinned_start if pinned_only else max(ready, entry.pinned_start)
                start, end = place(shop, machine, ready, duration)
                slot = _slot_after(work, machine, start) if pinned_only else -1
            elif pinned_only:
                continue
            else:
                slot, start, end = _first_gap(shop, work, operation, option, ready)
            if slot >= 0:
                _occupy(work, machine, slot, start, end, option)
            if not pinned_only:
                work.job_ready[entry.job] = end
                # Of two that start together, one that takes no time goes first.
                work.key[operation] = 2 * start + (end > start)
    sort_by_key(order, work.key, work.spare)


@step
def _reset(shop: ShopArrays, work: Workspace) -> None:
    for machine in range(len(shop.machines)):
        lane = work.lanes[machine]
        lane.first = lane.stop = lane.widest_gap = lane.free = lane.load = 0
        lane.setup_row = shop.machines[machine].first_setup_row
    for job in range(len(shop.jobs)):
        work.job_ready[job] = shop.jobs[job].release


@step
def _slot_after(work: Workspace, machine: int, time: int) -> int:
    """The machine's first slot that ends after `time`."""
    low: int = work.lanes[machine].first
    high = work.lanes[machine].stop
    while low < high:
        middle = (low + high) >> 1
        if work.slots[middle].end > time:
            high = middle
        else:
            low = middle + 1
    return low


@step
def _first_gap(
    shop: ShopArrays, work: Workspace, operation: int, option: int, ready: int
) -> tuple[int, int, int]:
    """The slot, start and end of the operation's earliest place on its machine."""
    machine, duration = shop.options[option].machine, shop.options[option].duration
    lane, slots = work.lanes[machine], work.slots
    slot = lane.stop if duration > lane.widest_gap else _slot_after(work, machine, ready)
    while True:
        free, row = 0, lane.setup_row
        if slot > lane.first:
            free, row = slots[slot - 1].end, shop.options[slots[slot - 1].option].setup_row
        last = slot == lane.stop
        if last or free + duration <= slots[slot].start:
            setup = setup_time(shop, row, option)
            start, end = earliest_span(shop, operation, option, ready, free, setup)
            if last:
                return slot, start, end
            # The next operation's setup changes too, and may grow.
            next_setup = setup_time(shop, shop.options[option].setup_row, slots[slot].option)
            if setup_end(shop, machine, end, next_setup) <= slots[slot].start:
                return slot, start, end
        slot += 1


@step
def _occupy(work: Workspace, machine: int, slot: int, start: int, end: int, option: int) -> None:
    lane, slots = work.lanes[machine], work.slots
    if slot == lane.stop:
        free = slots[slot - 1].end if slot > lane.first else 0
        lane.widest_gap = max(lane.widest_gap, start - free)
    for later in range(lane.stop, slot, -1):
        slots[later] = slots[later - 1]
    lane.stop += 1
    slots[slot].start, slots[slot].end, slots[slot].option = start, end, option
