"""Calendars: work goes on only in their windows. Each machine has the one of its own number.

A calendar has a clock of its own, which runs only in them. Work that may pause is a plain sum on
that clock, and a delay that is measured on it does not jump by the length of a break.
"""

from typing import Any

import numpy as np

from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step, unsigned


@inline
def clock(shop: ShopArrays, calendar: int, time: int) -> int:
    """The calendar's working time up to `time`."""
    if shop.has_breaks and time < NEVER // 2:
        return clock_at(shop.windows, shop.buckets, shop.calendars[calendar], time)
    return time


@inline
def is_unbroken(shop: ShopArrays, machine: int) -> bool:
    """Whether a setup and its work must lie together in one window."""
    return shop.has_unbroken and bool(shop.stations[machine].is_unbroken)


@inline
def may_pause(shop: ShopArrays, machine: int) -> bool:
    return shop.pauses and not is_unbroken(shop, machine)


@inline
def fit_after(
    shop: ShopArrays, calendar: int, ready: int, work: int, pauses: bool
) -> tuple[int, int, int]:
    """The earliest start and the end of some work, and that start on the calendar's clock."""
    if not shop.has_breaks:
        return ready, ready + work, ready
    row = shop.calendars[calendar]
    start, end, worked = earliest_work(shop.windows, shop.buckets, row, ready, work, pauses)
    # What takes no time may happen in a break.
    return (start, end, worked) if work else (ready, ready, worked)


@inline
def fit_before(
    shop: ShopArrays, calendar: int, deadline: int, work: int, pauses: bool
) -> tuple[int, int]:
    """The latest start of work that must end by `deadline`, in time and on the calendar's clock."""
    if not shop.has_breaks or deadline >= NEVER // 2:
        return deadline - work, deadline - work
    row = shop.calendars[calendar]
    start, worked = latest_work(shop.windows, shop.buckets, row, deadline, work, pauses)
    return (start if work else deadline), worked


@inline
def window_after(windows: Array, buckets: Array, calendar: Any, time: int) -> tuple[int, int]:
    """The first window that closes after `time`, and how many periods later it applies."""
    cycles = 0
    if time >= calendar.horizon:
        cycles = (time - calendar.horizon) // calendar.period + 1
        time = max(time - cycles * calendar.period, windows[calendar.cycle_first].open)
    bucket = min(time >> calendar.bucket_shift, calendar.last_bucket)
    index = signed(buckets[unsigned(calendar.first_bucket + bucket)])
    while windows[unsigned(index)].close <= time:
        index += 1
    return index, cycles


@inline
def next_working_time(shop: ShopArrays, calendar: int, time: int) -> int:
    row = shop.calendars[calendar]
    index, cycles = window_after(shop.windows, shop.buckets, row, time)
    return max(time, signed(shop.windows[unsigned(index)].open + cycles * row.period))


@inline
def next_window(calendar: Any, index: int, cycles: int) -> tuple[int, int]:
    if index + 1 == calendar.window_stop:
        return signed(calendar.cycle_first), cycles + 1
    return index + 1, cycles


@inline
def _clock_in(window: Any, machine: Any, cycles: int, time: int) -> int:
    into = max(0, time - cycles * machine.period - window.open)
    worked: int = window.worked + cycles * machine.cycle_work + into
    return worked


@inline
def clock_at(windows: Array, buckets: Array, machine: Any, time: int) -> int:
    """What the machine's own clock shows at `time`. Before time zero it has no breaks."""
    if time <= 0:
        return time
    index, cycles = window_after(windows, buckets, machine, time)
    return _clock_in(windows[unsigned(index)], machine, cycles, time)


@inline
def earliest_work(
    windows: Array, buckets: Array, machine: Any, ready: int, work: int, pauses: bool
) -> tuple[int, int, int]:
    index, cycles = window_after(windows, buckets, machine, ready)
    window, shift = windows[unsigned(index)], cycles * machine.period
    start = max(ready, window.open + shift)
    if start + work <= window.close + shift:
        return start, start + work, _clock_in(window, machine, cycles, start)
    return _work_past_a_break(windows, machine, index, cycles, start, work, pauses)


@step
def _work_past_a_break(
    windows: Array, machine: Any, index: int, cycles: int, start: int, work: int, pauses: bool
) -> tuple[int, int, int]:
    window, first_cycle = windows[unsigned(index)], cycles
    worked = _clock_in(window, machine, cycles, start)
    left = work - (window.close + cycles * machine.period - start)
    while True:
        index, cycles = next_window(machine, index, cycles)
        window = windows[unsigned(index)]
        # Work fits in no window only if it has missed its pin, or has too long a changeover that
        # it may not be parted from. That counts as a breach.
        if not pauses and cycles <= first_cycle + 1:
            start, left = window.open + cycles * machine.period, work
            worked = window.worked + cycles * machine.cycle_work
        elif left > machine.cycle_work and index == machine.cycle_first:
            whole = (left - 1) // machine.cycle_work
            cycles, left = cycles + whole, left - whole * machine.cycle_work
        if left <= window.close - window.open:
            return start, window.open + cycles * machine.period + left, worked
        left -= window.close - window.open


@inline
def latest_work(
    windows: Array, buckets: Array, machine: Any, deadline: int, work: int, pauses: bool
) -> tuple[int, int]:
    if deadline <= 0:
        return deadline - work, deadline - work
    index, cycles = window_after(windows, buckets, machine, deadline - 1)
    window = windows[unsigned(index)]
    if deadline - work >= window.open + cycles * machine.period:
        return deadline - work, _clock_in(window, machine, cycles, deadline - work)
    return _work_before_a_break(windows, machine, index, cycles, deadline, work, pauses)


@step
def _work_before_a_break(
    windows: Array, machine: Any, index: int, cycles: int, deadline: int, work: int, pauses: bool
) -> tuple[int, int]:
    left, last_cycle = work, cycles
    while True:
        window, shift = windows[unsigned(index)], cycles * machine.period
        end = min(deadline, window.close + shift)
        if end - left >= window.open + shift:
            return end - left, _clock_in(window, machine, cycles, end - left)
        if pauses or cycles < last_cycle - 1:
            left -= max(0, end - window.open - shift)
        if index == machine.cycle_first and cycles:
            whole = min(cycles - 1, (left - 1) // machine.cycle_work) if pauses else 0
            index, cycles = signed(machine.window_stop), cycles - 1 - whole
            left -= whole * machine.cycle_work
        elif index == machine.first_window:
            return -left, -left
        index -= 1


def working_times(shop: ShopArrays, machine: int, times: Array) -> Array:
    """`clock` for an array of times, from Python."""
    flat = np.array(times, np.int64).ravel()
    _to_working_times(shop, machine, flat)
    return flat.reshape(np.shape(times))


@kernel
def _to_working_times(shop: ShopArrays, machine: int, times: Array) -> None:
    shop = by_reference(shop)
    for index in range(len(times)):
        times[index] = clock(shop, machine, times[index])
