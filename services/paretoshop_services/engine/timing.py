"""The timing rule: when an operation can start at the earliest, and must at the latest.

Each file in `constraints/` knows one rule, and they meet only here. Every schedule of the engine
takes its times from `earliest`, but for those of the plain tabu search, which is the one fast path.
Batches and longest waits also move operations that came before, so `settling.py` adds those.
"""

from typing import Any, NamedTuple

from paretoshop_services.engine.constraints.attendance import (
    first_attended_start,
    has_two_calendars,
)
from paretoshop_services.engine.constraints.calendar import (
    clock,
    fit_after,
    fit_before,
    is_unbroken,
)
from paretoshop_services.engine.constraints.crew import end_of_wait_for_crew
from paretoshop_services.engine.constraints.cumulative import end_of_shortage, has_needs
from paretoshop_services.engine.constraints.handover import job_ready
from paretoshop_services.engine.constraints.pin import (
    first_setup_start,
    first_start,
    is_pinned,
    last_start,
)
from paretoshop_services.engine.constraints.precedence import last_awaited
from paretoshop_services.engine.constraints.setup import setup_end, setup_start, setup_time
from paretoshop_services.engine.constraints.stock import in_stock, takes_stock
from paretoshop_services.engine.data import NEVER, ShopArrays, Span
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.schedule import Schedule, last_in

# The constraints that a caller can have relaxed, as bits. Given as a constant, each one that is
# relaxed is left out of the machine code. People and stock go with the cumulative resources.
NOTHING, PRECEDENCE, CALENDAR, PIN, CUMULATIVE, HANDOVER = 0, 1, 2, 4, 8, 16
ALL_BUT_SUMS = CALENDAR | PIN | CUMULATIVE | HANDOVER
_MOST_TRIES = 10_000


class Slot(NamedTuple):
    """An operation in one of its modes, right behind the node `before`, with that `setup`."""

    operation: int
    mode: int
    before: int
    setup: int


@inline
def slot_of(operation: int, mode: int, before: int, setup: int) -> Slot:
    return Slot(unsigned(operation), unsigned(mode), unsigned(before), setup)


@inline
def earliest(
    shop: ShopArrays, schedule: Schedule, slot: Slot, hold: int, relaxed: int, give_up: int
) -> tuple[int, int, int]:
    """The earliest start from `hold` on, its end, and that start on the machine's clock.

    The predecessors, the machine and the stock each give a lower bound. From there the calendar and
    the resources put the start off in turn, until both accept it or it would end after `give_up`.
    """
    entry, mode = shop.operations[slot.operation], shop.modes[slot.mode]
    free = schedule.nodes[slot.before].end
    ready = max(hold, machine_ready(shop, entry, mode, free, slot.setup, relaxed))
    if not relaxed & PRECEDENCE:
        ready = max(ready, last_awaited(shop, schedule.nodes, slot.operation)[1])
    if not relaxed & HANDOVER and shop.has_handovers:
        ready = max(ready, job_ready(shop, schedule.nodes, slot.operation, slot.mode, slot.setup))
    if not relaxed & CUMULATIVE and takes_stock(shop, slot.operation):
        ready = in_stock(shop, schedule.usage, signed(slot.operation), ready)
    tries, unbroken = 0, not relaxed & CALENDAR and is_unbroken(shop, mode.machine)
    while True:
        start, end, worked = ready, ready + mode.duration, ready
        if not relaxed & CALENDAR:
            start, end, worked = _on_calendar(shop, entry, mode, ready, slot.setup)
        if relaxed & CUMULATIVE or not has_needs(mode) or end > give_up:
            return start, end, worked
        ready, is_sure = end_of_shortage(
            shop, schedule.usage, shop.needs, mode, (start, end), mode.duration
        )
        if mode.has_crew:
            if ready == start:
                ready = end_of_wait_for_crew(
                    shop, schedule.usage, schedule.staffing, mode, (start, end), slot.setup
                )
            is_sure = ready == start
        if is_sure:
            return ready, end + ready - start, worked + ready - start
        # Only the pin may ever have had the capacity, or no window has it behind this setup.
        # To miss the pin, or to seem to pause, is breach enough.
        tries += is_pinned(entry) or unbroken
        if ready >= NEVER or tries > _MOST_TRIES:
            return start + 1, end + 1 + unbroken, worked


@inline
def _on_calendar(
    shop: ShopArrays, entry: Any, mode: Any, ready: int, setup: int
) -> tuple[int, int, int]:
    unbroken, overrun = is_unbroken(shop, mode.machine), False
    if has_two_calendars(shop, entry, mode):
        start = first_attended_start(shop, mode, ready, setup)
        ready, setup, overrun = (start if start < NEVER else ready), 0, start >= NEVER
    setup *= unbroken and not entry.has_begun
    start, end, worked = fit_after(
        shop, mode.calendar, ready - setup, setup + mode.duration, shop.pauses and not unbroken
    )
    start, worked = start + setup, worked + setup
    if mode.calendar != mode.machine:
        worked = clock(shop, mode.machine, start)
    return start, end + overrun, worked


@inline
def machine_ready(
    shop: ShopArrays, entry: Any, mode: Any, free: int, setup: int, relaxed: int
) -> int:
    """When a machine that is `free` at some time lets the operation `entry` start in a mode."""
    floor = 0
    if not relaxed & PIN:
        free, floor = max(free, first_setup_start(shop, entry)), first_start(shop, entry)
    ready = free + setup if relaxed & CALENDAR else setup_end(shop, mode, free, setup)
    return ready if relaxed & PIN else max(ready, floor)


@inline
def latest(
    shop: ShopArrays, operation: int, choice: int, deadline: int, next_start: int, next_setup: int
) -> tuple[int, int]:
    """The latest start that ends by `deadline`, and in time for the next one in its queue.

    It comes in time and on the machine's clock. It takes no heed of cumulative resources, and takes
    the next setup to have the calendar of its own.
    """
    mode, pin = shop.modes[choice], last_start(shop.operations[operation])
    end = min(deadline, setup_start(shop, mode, next_start, next_setup))
    start, worked = fit_before(shop, mode.calendar, end, mode.duration, shop.pauses)
    if start > pin or mode.calendar != mode.machine:
        return min(start, pin), clock(shop, mode.machine, min(start, pin))
    return start, worked


@inline
def last_slot(shop: ShopArrays, schedule: Schedule, operation: int, choice: int) -> Slot:
    """At the end of the mode's queue."""
    before = last_in(schedule, shop.modes[choice].queue)
    setup = 0
    if shop.has_setups:
        setup = setup_time(shop, schedule.nodes[before].setup_row, shop.modes[choice])
    return slot_of(operation, choice, before, setup)


@step
def end_of_want(shop: ShopArrays, schedule: Schedule, rider: int, choice: int, span: Span) -> int:
    """The start of a batch, if a rider can have its resources and materials in it. Else, later."""
    mode, usage = shop.modes[choice], schedule.usage
    over = end_of_shortage(shop, usage, shop.needs, mode, span, mode.duration)[0]
    if mode.has_crew and over == span[0]:
        over = end_of_wait_for_crew(shop, usage, schedule.staffing, mode, span, signed(0))
    return in_stock(shop, usage, rider, over) if takes_stock(shop, rider) else over
