"""Put operations into the idle gaps of a schedule, where they delay nothing that is in it.

To do so for a whole list is the serial schedule generation scheme.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.precedence import last_awaited
from paretoshop_services.engine.constraints.setup import setup_end, setup_time
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step, unsigned
from paretoshop_services.engine.objectives import score_schedule
from paretoshop_services.engine.schedule import (
    Schedule,
    Span,
    clear,
    is_operation,
    last_in,
    put_in,
    sentinel_of,
    sort_by_start,
)
from paretoshop_services.engine.timing import CUMULATIVE, NOTHING, PRECEDENCE, earliest, slot_of

# While a whole schedule is built, gaps further back than this are left, to keep the time linear.
_OPERATIONS_IN_REACH = 160
# No gap before the node `oldest` is tried. The queue holds `length` operations.
_REACH = record(oldest="u4", length="u4")


class Gap(NamedTuple):
    """A place for an operation, behind the node `before`. It ends at NEVER if there is none."""

    before: int
    start: int
    end: int
    added_setup: int


class Surcharges(NamedTuple):
    """What counts against a gap besides its end: ticks of it for each tick of setup or work."""

    setup: float
    work: float


@inline
def first_gap(
    shop: ShopArrays, schedule: Schedule, operation: int, choice: int, ready: int, limits: Span
) -> Gap:
    """The earliest gap for a mode from `ready` on, which is a time that its predecessors allow.

    `limits` are its latest end, and the most that it may add to the machine's setups.
    """
    (deadline, most_setup), nodes, mode = limits, schedule.nodes, shop.modes[choice]
    before = last_in(schedule, mode.queue)
    if mode.duration <= schedule.queues[mode.queue].widest_gap:
        before = _last_ended_by(schedule, mode.queue, ready)
    while True:
        after = nodes[before].next
        soonest, closes = max(ready, nodes[before].end) + mode.duration, nodes[after].start
        if soonest > deadline:
            break
        if soonest <= closes:
            setup = added = setup_time(shop, nodes[before].setup_row, mode)
            next_setup = 0
            if shop.has_setups and is_operation(schedule, after):
                # The next operation's setup changes too, and may grow.
                next_setup = setup_time(shop, mode.setup_row, shop.modes[nodes[after].mode])
                added += next_setup - nodes[after].setup
            limit = min(deadline, closes - next_setup)
            if added <= most_setup and nodes[before].end + setup + mode.duration <= limit:
                slot = slot_of(operation, choice, before, setup)
                start, end, _ = earliest(shop, schedule, slot, ready, NOTHING, limit)
                if end <= limit and setup_end(shop, mode.machine, end, next_setup) <= closes:
                    return Gap(signed(before), start, end, added)
                # What held it up in this gap would do so in the next.
                if not setup:
                    ready = start
        if not is_operation(schedule, after):
            break
        before = after
    return Gap(0, 0, NEVER, 0)


@inline
def _last_ended_by(schedule: Schedule, queue: int, time: int) -> int:
    """It is sought from the queue's finger, since one search mostly lies near the last."""
    nodes, found = schedule.nodes, schedule.queues[queue].finger
    while is_operation(schedule, found) and nodes[found].end > time:
        found = nodes[found].prev
    while is_operation(schedule, nodes[found].next) and nodes[nodes[found].next].end <= time:
        found = nodes[found].next
    schedule.queues[queue].finger = found
    return unsigned(found)


def insert_all(
    shop: ShopArrays,
    schedule: Schedule,
    order: Array,
    choice: Array,
    holds: Array,
    choosing: tuple[int, int],
    surcharges: Surcharges,
) -> None:
    """Fill and score the schedule, and sort `order` to match.

    It chooses the modes of the operations in the range `choosing` of the order.
    """
    reaches = np.zeros(len(shop.queues), _REACH)
    reaches["oldest"] = schedule.queues["entry"]
    _insert_all(shop, schedule, order, choice, holds, choosing, surcharges, reaches)


@kernel
def _insert_all(
    shop: ShopArrays,
    schedule: Schedule,
    order: Array,
    choice: Array,
    holds: Array,
    choosing: tuple[int, int],
    surcharges: Surcharges,
    reaches: Array,
) -> None:
    shop, schedule = by_reference(shop), by_reference(schedule)
    clear(shop, schedule)
    is_built_anew = choosing[1] - choosing[0] == len(order)
    # The order is gone through twice: pinned operations take their places first.
    for turn in range(-len(order) if shop.has_pinned_starts else 0, len(order)):
        operation, is_for_pins = signed(order[turn]), turn < 0
        entry = shop.operations[operation]
        if is_pinned(entry) != is_for_pins:
            if not is_for_pins:
                _stay_behind_predecessors(shop, schedule, operation)
            continue
        modes = signed(choice[operation]), choice[operation] + 1
        if choosing[0] <= turn % len(order) < choosing[1]:
            modes = signed(entry.first_mode), signed(entry.mode_stop)
        if is_for_pins:
            chosen, gap = _pinned_place(shop, schedule, operation, modes)
        else:
            ready = max(last_awaited(shop, schedule.nodes, operation)[1], holds[operation])
            chosen, gap = _best_place(shop, schedule, operation, modes, ready, surcharges, reaches)
        put_in(shop, schedule, operation, chosen, gap.before, (gap.start, gap.end))
        choice[operation], reach = chosen, reaches[shop.modes[chosen].queue]
        reach.length += 1
        if is_built_anew and reach.length >= _OPERATIONS_IN_REACH:
            reach.oldest = schedule.nodes[reach.oldest].next
    score_schedule(shop, schedule)
    sort_by_start(schedule, order)


@inline
def _best_place(
    shop: ShopArrays,
    schedule: Schedule,
    operation: int,
    modes: tuple[int, int],
    ready: int,
    surcharges: Surcharges,
    reaches: Array,
) -> tuple[int, Gap]:
    """Of a range of modes, the one whose first gap costs least, and that gap."""
    least, best, best_gap = np.inf, modes[0], Gap(0, 0, NEVER, 0)
    for choice in range(modes[0], modes[1]):
        mode, soonest = shop.modes[unsigned(choice)], ready
        oldest = reaches[mode.queue].oldest
        if schedule.nodes[oldest].end > ready:
            soonest, schedule.queues[mode.queue].finger = schedule.nodes[oldest].end, oldest
        surcharge = surcharges.work * mode.duration
        deadline = NEVER if least == np.inf else int(least - surcharge)
        gap = first_gap(shop, schedule, operation, choice, soonest, (deadline, NEVER))
        cost = gap.end + surcharge + surcharges.setup * gap.added_setup
        if gap.end < NEVER and cost < least:
            least, best, best_gap = cost, choice, gap
    return best, best_gap


@inline
def _pinned_place(
    shop: ShopArrays, schedule: Schedule, operation: int, modes: tuple[int, int]
) -> tuple[int, Gap]:
    """The first mode whose queue is free at the pin, or else the last."""
    choice = modes[0]
    while True:
        start, end = _span_alone(shop, schedule, operation, choice, 0)
        before = _last_ended_by(schedule, shop.modes[choice].queue, start)
        if choice + 1 == modes[1] or schedule.nodes[schedule.nodes[before].next].start >= end:
            return choice, Gap(signed(before), start, end, 0)
        choice += 1


@inline
def _stay_behind_predecessors(shop: ShopArrays, schedule: Schedule, operation: int) -> None:
    """If they make a pinned operation miss its pin, the sorted order must still be valid."""
    node, ready = schedule.nodes[operation], last_awaited(shop, schedule.nodes, operation)[1]
    if ready > node.start:
        node.start, node.end = _span_alone(shop, schedule, operation, signed(node.mode), ready)


@step
def _span_alone(
    shop: ShopArrays, schedule: Schedule, operation: int, choice: int, ready: int
) -> Span:
    slot = slot_of(operation, choice, sentinel_of(schedule, shop.modes[choice].queue), 0)
    start, end, _ = earliest(shop, schedule, slot, ready, PRECEDENCE | CUMULATIVE, NEVER)
    return start, end
