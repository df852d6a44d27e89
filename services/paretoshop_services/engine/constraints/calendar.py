"""Time on a machine that has breaks.

A machine has a clock of its own, which runs only while it can work. Work that may pause is a
plain sum on that clock, and on it a night is no cliff.
"""

from typing import Any

from paretoshop_services.engine.data import Array
from paretoshop_services.engine.jit import inline, signed, step, unsigned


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
    """The earliest start and the end of some work, and that start on the machine's clock."""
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
    clock = _clock_in(window, machine, cycles, start)
    left = work - (window.close + cycles * machine.period - start)
    while True:
        index, cycles = next_window(machine, index, cycles)
        window = windows[unsigned(index)]
        # Only work that has missed its pin may fit in no window. It is at fault anyway.
        if not pauses and cycles <= first_cycle + 1:
            start, left = window.open + cycles * machine.period, work
            clock = window.worked + cycles * machine.cycle_work
        elif left > machine.cycle_work and index == machine.cycle_first:
            whole = (left - 1) // machine.cycle_work
            cycles, left = cycles + whole, left - whole * machine.cycle_work
        if left <= window.close - window.open:
            return start, window.open + cycles * machine.period + left, clock
        left -= window.close - window.open


@inline
def latest_work(
    windows: Array, buckets: Array, machine: Any, deadline: int, work: int, pauses: bool
) -> tuple[int, int]:
    """The latest start of work that must end by `deadline`, in time and on the machine's clock."""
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
