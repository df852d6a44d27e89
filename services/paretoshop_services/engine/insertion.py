"""Put operations, one after another, into the first gap that holds each."""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.data import NEVER, UNPINNED, Array, Chromosomes, ShopArrays
from paretoshop_services.engine.encoding import sort_by_key
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, unsigned
from paretoshop_services.engine.schedule import (
    Gap,
    Timetable,
    empty,
    first_gap,
    job_ready,
    occupy,
    set_times,
    slot_after,
)
from paretoshop_services.engine.timing import place

# While a whole schedule is built, gaps further back than this are left, to keep the time linear.
_SLOTS_IN_REACH = 160


class Prices(NamedTuple):
    """What counts against a place besides its end: ticks of it for each tick of setup or work."""

    setup: float
    work: float


def shift_left(shop: ShopArrays, table: Timetable, rows: Chromosomes) -> None:
    """Re-order each row as it would run with every operation in the first gap on its machine."""
    for order, choice, holds in zip(*rows, strict=True):
        insert_all(shop, table, order, choice, holds, (0, 0), Prices(0.0, 0.0))


@kernel
def insert_all(
    shop: ShopArrays,
    table: Timetable,
    order: Array,
    choice: Array,
    holds: Array,
    choosing: tuple[int, int],
    prices: Prices,
) -> None:
    """Fill the timetable, and sort `order` to match.

    It chooses the machines of the operations in the range `choosing` of the order.
    """
    shop, table = by_reference(shop), by_reference(table)
    empty(table)
    # Pinned operations take their slots first, so that the rest go around them.
    for turn in range(-len(order) if shop.has_pinned_starts else 0, len(order)):
        operation = order[turn]
        entry = shop.operations[operation]
        if (entry.pinned_start != UNPINNED) != (turn < 0):
            if turn >= 0:
                _time_pinned(shop, table, operation, choice[operation])
            continue
        first, stop = signed(choice[operation]), choice[operation] + 1
        chooses = choosing[0] <= turn % len(order) < choosing[1]
        if chooses:
            first, stop = signed(entry.first_option), signed(entry.option_stop)
        if turn < 0:
            choice[operation], gap = _pinned_place(shop, table, entry, first, stop)
        else:
            ready = max(job_ready(shop, table.times, operation), holds[operation])
            choice[operation], gap = _best_place(
                shop, table, entry, (first, stop), ready, prices, chooses and choosing[0] == 0
            )
        occupy(shop, table, operation, choice[operation], gap)
    sort_by_key(order, table.key, table.spare)


@inline
def _best_place(
    shop: ShopArrays,
    table: Timetable,
    entry: Any,
    options: tuple[int, int],
    ready: int,
    prices: Prices,
    hurried: bool,
) -> tuple[int, Gap]:
    """Of a range of options, the one whose first gap costs least, and that gap."""
    least, best, best_gap = np.inf, options[0], Gap(-1, 0, NEVER, 0)
    for index in range(options[0], options[1]):
        option = shop.options[unsigned(index)]
        lane, soonest = table.lanes[option.machine], ready
        if hurried and lane.stop - lane.first > _SLOTS_IN_REACH:
            soonest = max(ready, table.slots[lane.stop - _SLOTS_IN_REACH].end)
        surcharge = prices.work * option.duration
        deadline = NEVER if least == np.inf else int(least - surcharge)
        gap = first_gap(shop, table, entry, option, soonest, (deadline, NEVER))
        cost = gap.end + surcharge + prices.setup * gap.added_setup
        if gap.slot >= 0 and cost < least:
            least, best, best_gap = cost, index, gap
    return best, best_gap


@inline
def _pinned_place(
    shop: ShopArrays, table: Timetable, entry: Any, first: int, stop: int
) -> tuple[int, Gap]:
    """The first option whose machine is free at the pin, or else the last."""
    index = first
    while True:
        option = shop.options[index]
        lane = table.lanes[option.machine]
        start, end, _ = place(shop, option, entry.pinned_start)
        slot = slot_after(table.slots, lane, start)
        if index + 1 == stop or slot == lane.stop or table.slots[slot].start >= end:
            return index, Gap(slot, start, end, 0)
        index += 1


@inline
def _time_pinned(shop: ShopArrays, table: Timetable, operation: int, choice: int) -> None:
    """It keeps its slot, but must stay behind all that it follows."""
    ready = job_ready(shop, table.times, operation)
    if ready > table.times[operation].start:
        start, end, _ = place(shop, shop.options[choice], ready)
        set_times(shop, table, operation, start, end)
