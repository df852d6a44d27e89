"""When an operation can run. Every kernel times its operations by these rules."""

from typing import Any

from paretoshop_services.engine.constraints.calendar import clock_at, earliest_work, latest_work
from paretoshop_services.engine.data import NEVER, UNPINNED, Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed


@inline
def setup_time(setups: Array, setup_row: int, option: Any) -> int:
    """The setup for `option` on a machine whose last operation left it in `setup_row`."""
    setup: int = setups[setup_row + option.setup_column] + option.setup
    return setup


@inline
def clock(shop: ShopArrays, machine: int, time: int) -> int:
    """The machine's working time up to `time`."""
    if shop.has_breaks and time < NEVER // 2:
        return clock_at(shop.windows, shop.buckets, shop.machines[machine], time)
    return time


@inline
def place(shop: ShopArrays, option: Any, ready: int) -> tuple[int, int, int]:
    """The earliest start and end of an operation, and that start on its machine's clock."""
    if not shop.has_breaks:
        return ready, ready + option.duration, ready
    machine, work = shop.machines[option.machine], option.duration
    start, end, worked = earliest_work(
        shop.windows, shop.buckets, machine, ready, work, shop.pauses
    )
    # What takes no time may happen in a break.
    return (start, end, worked) if work else (ready, ready, worked)


@inline
def setup_end(shop: ShopArrays, machine: int, free: int, setup: int) -> int:
    if shop.has_breaks and setup > 0:
        calendar = shop.machines[machine]
        return earliest_work(shop.windows, shop.buckets, calendar, free, setup, True)[1]
    return free + setup


@inline
def machine_ready(shop: ShopArrays, entry: Any, machine: int, free: int, setup: int) -> int:
    """When a machine that is free at `free` lets the operation `entry` start.

    A pinned start is taken as a release date. Whoever calls this counts the delay past it.
    """
    if entry.pinned_start == UNPINNED:
        free = max(free, shop.now)
    ready: int = max(entry.pinned_start, setup_end(shop, machine, free, setup))
    return ready


@inline
def latest_start(
    shop: ShopArrays, machine: int, deadline: int, work: int, pauses: bool
) -> tuple[int, int]:
    """When work must start to end by `deadline`, in time and on the machine's clock."""
    if not shop.has_breaks or deadline >= NEVER // 2:
        return deadline - work, deadline - work
    calendar = shop.machines[machine]
    start, worked = latest_work(shop.windows, shop.buckets, calendar, deadline, work, pauses)
    return (start if work else deadline), worked


@inline
def find_option(shop: ShopArrays, operation: int, machine: int) -> int:
    """The operation's option on a machine, or -1."""
    entry = shop.operations[operation]
    for option in range(signed(entry.first_option), signed(entry.option_stop)):
        if shop.options[option].machine == machine:
            return option
    return -1
