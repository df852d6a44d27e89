"""Operations at fixed times, and the gaps between them, into which others can be put."""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.cumulative import (
    Usage,
    clear,
    new_usage,
    place_with_needs,
    use,
)
from paretoshop_services.engine.data import NEVER, UNPINNED, Array, ShopArrays, record
from paretoshop_services.engine.jit import inline, signed, unsigned
from paretoshop_services.engine.timing import machine_ready, setup_end, setup_time

# A machine's operations are slots[first + 1 : stop], in order of time. slots[first] stands for its
# state before any work. No gap between them is wider than `widest_gap`.
_LANE = record(first="i8", stop="i8", widest_gap="i8", load="i8")
_SLOT = record(start="i8", end="i8", option="u4", setup_row="u4", operation="u4")
# An operation is `done` when its wait is over.
_TIMES = record(start="i8", end="i8", done="i8", machine="u4")


class Timetable(NamedTuple):
    lanes: Array
    slots: Array
    times: Array
    usage: Usage
    key: Array  # for each operation, to sort them by start
    spare: Array


class Gap(NamedTuple):
    """A place for an operation: ahead of what is now in `slot`."""

    slot: int
    start: int
    end: int
    added_setup: int


def new_timetable(shop: ShopArrays) -> Timetable:
    count = len(shop.operations)
    room = np.bincount(shop.options["machine"], minlength=len(shop.machines)) + 1
    lanes, slots = np.zeros(len(room), _LANE), np.zeros(room.sum(), _SLOT)
    lanes["first"] = room.cumsum() - room
    slots["setup_row"][lanes["first"]] = shop.machines["first_setup_row"]
    times, key = np.zeros(count, _TIMES), np.zeros(count, np.int64)
    return Timetable(lanes, slots, times, new_usage(shop), key, np.zeros(count, np.uint32))


@inline
def empty(table: Timetable) -> None:
    for lane in table.lanes:
        lane.stop, lane.widest_gap, lane.load = lane.first + 1, 0, 0
    clear(table.usage)


@inline
def job_ready(shop: ShopArrays, times: Array, operation: int) -> int:
    """When all that an operation follows is done."""
    entry = shop.operations[operation]
    job = shop.jobs[entry.job]
    ready: int = job.release if operation == job.first else times[unsigned(operation - 1)].done
    for link in range(entry.first_link, entry.first_onward):
        ready = max(ready, times[shop.links[link]].done)
    return ready


@inline
def set_times(shop: ShopArrays, table: Timetable, operation: int, start: int, end: int) -> None:
    times = table.times[operation]
    times.start, times.end, times.done = start, end, end + shop.operations[operation].wait
    # Of two that start together, one that takes no time goes first.
    table.key[operation] = 2 * start + (end > start)


@inline
def slot_after(slots: Array, lane: Any, time: int) -> int:
    """The machine's first slot that ends after `time`, or its `stop`."""
    low, count = lane.first, lane.stop - lane.first
    while count > 1:
        half = count >> 1
        low = low + half if slots[unsigned(low + half)].end <= time else low
        count -= half
    return signed(low + 1)


@inline
def first_gap(
    shop: ShopArrays, table: Timetable, entry: Any, option: Any, ready: int, limits: tuple[int, int]
) -> Gap:
    """The earliest place for an option that delays nothing. Its slot is -1 if there is none.

    `limits` are its latest end, and the most that it may add to the machine's setups.
    """
    deadline, most_setup = limits
    lane, slots, machine = table.lanes[option.machine], table.slots, option.machine
    slot = lane.stop if option.duration > lane.widest_gap else slot_after(slots, lane, ready)
    is_pinned = entry.pinned_start != UNPINNED
    while True:
        before = slots[unsigned(slot - 1)]
        soonest = max(ready, before.end) + option.duration
        if soonest > deadline:
            return Gap(-1, 0, NEVER, 0)
        closes = slots[unsigned(slot)].start if slot < lane.stop else NEVER
        if soonest <= closes:
            setup = added = setup_time(shop.setups, before.setup_row, option)
            next_setup = 0
            if shop.has_setups and slot < lane.stop:
                # The next operation's setup changes too, and may grow.
                following = shop.options[slots[unsigned(slot)].option]
                next_setup = setup_time(shop.setups, option.setup_row, following)
                added += next_setup - setup_time(shop.setups, before.setup_row, following)
            limit = min(deadline, closes - next_setup)
            if added <= most_setup and before.end + setup + option.duration <= limit:
                start = max(ready, machine_ready(shop, entry, machine, before.end, setup))
                start, end = place_with_needs(shop, table.usage, option, start, limit, is_pinned)
                if end <= limit and setup_end(shop, machine, end, next_setup) <= closes:
                    return Gap(slot, start, end, added)
                # What held it up in this gap would do so in the next.
                if not setup:
                    ready = start
        if slot == lane.stop:
            return Gap(-1, 0, NEVER, 0)
        slot += 1


@inline
def occupy(shop: ShopArrays, table: Timetable, operation: int, choice: int, gap: Gap) -> None:
    option = shop.options[choice]
    set_times(shop, table, operation, gap.start, gap.end)
    table.times[operation].machine = option.machine
    use(shop, table.usage, option, gap.start, gap.end, 1)
    if shop.machines[option.machine].unlimited:
        return
    lane, slots = table.lanes[option.machine], table.slots
    if gap.slot == lane.stop:
        lane.widest_gap = max(lane.widest_gap, gap.start - slots[unsigned(gap.slot - 1)].end)
    for later in range(lane.stop, gap.slot, -1):
        slots[unsigned(later)] = slots[unsigned(later - 1)]
    lane.stop += 1
    lane.load += option.duration
    slot = slots[unsigned(gap.slot)]
    slot.start, slot.end, slot.operation = gap.start, gap.end, operation
    slot.option, slot.setup_row = choice, option.setup_row


@inline
def vacate(shop: ShopArrays, table: Timetable, operation: int, choice: int) -> tuple[Gap, bool]:
    """Take an operation out. Returns the gap that it leaves, and whether that may stay empty."""
    option, times = shop.options[choice], table.times[operation]
    lane, slots = table.lanes[option.machine], table.slots
    use(shop, table.usage, option, times.start, times.end, -1)
    if shop.machines[option.machine].unlimited:
        return Gap(lane.stop, times.start, times.end, 0), True
    slot = slot_after(slots, lane, times.end - 1)
    while slots[unsigned(slot)].operation != operation:
        slot += 1
    lane.stop -= 1
    lane.load -= option.duration
    for later in range(slot, lane.stop):
        slots[unsigned(later)] = slots[unsigned(later + 1)]
    before, after = slots[unsigned(slot - 1)], slots[unsigned(slot)]
    added, may_stay_empty = setup_time(shop.setups, before.setup_row, option), True
    if slot < lane.stop:
        lane.widest_gap = max(lane.widest_gap, after.start - before.end)
        following, entry = shop.options[after.option], shop.operations[after.operation]
        direct = setup_time(shop.setups, before.setup_row, following)
        added += setup_time(shop.setups, option.setup_row, following) - direct
        ready = machine_ready(shop, entry, option.machine, before.end, direct)
        may_stay_empty = ready <= after.start
    return Gap(slot, times.start, times.end, added), may_stay_empty
