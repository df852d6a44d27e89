"""Time on a machine that has breaks.

A machine has a clock of its own, which runs only while it can work. Work that may pause is a
plain sum on that clock.
"""

from typing import Any

from paretoshop_services.engine.jit import signed, step
from paretoshop_services.engine.layout import Array


@step
def _window_after(windows: Array, machine: Any, time: int) -> tuple[int, int]:
    """The first window that closes after `time`, and how many periods later it applies."""
    low, high = signed(machine.first_window), machine.window_stop - 1
    cycles = 0
    if time >= windows[high].close:
        cycles = (time - windows[high].close) // machine.period + 1
        time -= cycles * machine.period
        low = signed(machine.cycle_first)
    while low < high:
        middle = (low + high) >> 1
        if windows[middle].close > time:
            high = middle
        else:
            low = middle + 1
    return low, cycles


@step
def time_when_worked(windows: Array, machine: Any, worked: int) -> int:
    """The first time at which the machine's own clock shows `worked`."""
    low, high = signed(machine.first_window), machine.window_stop - 1
    cycles = 0
    beyond = worked - (windows[high].worked + windows[high].close - windows[high].open)
    if beyond > 0:
        cycles = (beyond - 1) // machine.cycle_work + 1
        worked -= cycles * machine.cycle_work
        low = signed(machine.cycle_first)
    while low < high:
        middle = (low + high) >> 1
        if windows[middle + 1].worked >= worked:
            high = middle
        else:
            low = middle + 1
    time: int = windows[low].open + worked - windows[low].worked + cycles * machine.period
    return time


@step
def place_around_breaks(
    windows: Array, machine: Any, ready: int, duration: int, pauses: bool
) -> tuple[int, int]:
    """The earliest start and the end of work that is ready at `ready` and takes some time."""
    index, cycles = _window_after(windows, machine, ready)
    while True:
        window, shift = windows[index], cycles * machine.period
        start = max(ready, window.open + shift)
        if start + duration <= window.close + shift:
            return start, start + duration
        if pauses:
            worked = window.worked + cycles * machine.cycle_work + start - shift - window.open
            return start, time_when_worked(windows, machine, worked + duration)
        index += 1
        if index == machine.window_stop:
            index, cycles = signed(machine.cycle_first), cycles + 1
