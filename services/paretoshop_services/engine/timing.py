"""When an operation can run. Every kernel times its operations by these rules."""

from paretoshop_services.engine.breaks import place_around_breaks
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.layout import UNPINNED, ShopArrays


@inline
def setup_time(shop: ShopArrays, setup_row: int, option: int) -> int:
    """The setup for `option` on a machine whose last operation left it in `setup_row`."""
    setup: int = shop.setups[setup_row + shop.options[option].setup_column]
    return setup


@inline
def place(shop: ShopArrays, machine: int, ready: int, duration: int) -> tuple[int, int]:
    """The earliest start and the end of an operation that is ready at `ready`."""
    if shop.has_breaks and duration > 0:
        calendar = shop.machines[machine]
        return place_around_breaks(shop.windows, calendar, ready, duration, shop.pauses)
    return ready, ready + duration


@inline
def setup_end(shop: ShopArrays, machine: int, free: int, setup: int) -> int:
    if shop.has_breaks and setup > 0:
        return place_around_breaks(shop.windows, shop.machines[machine], free, setup, True)[1]
    return free + setup


@inline
def earliest_span(
    shop: ShopArrays, operation: int, option: int, job_ready: int, machine_free: int, setup: int
) -> tuple[int, int]:
    """An operation's start and end, given when its job and its machine become free.

    A pinned start is taken as a release date. Whoever calls this counts the delay past it.
    """
    pinned_start = shop.operations[operation].pinned_start
    if pinned_start == UNPINNED:
        machine_free = max(machine_free, shop.now)
    machine = shop.options[option].machine
    ready = max(job_ready, pinned_start, setup_end(shop, machine, machine_free, setup))
    return place(shop, machine, ready, shop.options[option].duration)


@step
def find_option(shop: ShopArrays, operation: int, machine: int) -> int:
    """The operation's option on a machine, or -1."""
    entry = shop.operations[operation]
    for option in range(signed(entry.first_option), signed(entry.option_stop)):
        if shop.options[option].machine == machine:
            return option
    return -1
