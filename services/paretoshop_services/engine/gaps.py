"""Find the idle gap, or the seat in a batch, where an operation would delay nothing else."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.batch import (
    batch_led_by,
    in_role,
    may_ride,
    own_setup,
)
from paretoshop_services.engine.constraints.handover import is_set_up_in_time, job_ready
from paretoshop_services.engine.constraints.max_wait import (
    last_start_in_time,
    start_to_end_at,
)
from paretoshop_services.engine.constraints.setup import setup_time
from paretoshop_services.engine.data import ALONE, LEADER, NEVER, RIDER, ShopArrays, Span
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.schedule import (
    Schedule,
    is_operation,
    last_in,
)
from paretoshop_services.engine.timing import (
    PRECEDENCE,
    earliest,
    end_of_want,
    slot_of,
)

# As a choice: the mode that costs least when the operation's turn comes.
ANY_MODE = 2**32 - 1
# A new batch takes its machine's time, and to ride in one does not.
_LEAST_BATCH_SURCHARGE = 1.0
_OVERRUN_SURCHARGE = 1000.0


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
        before = last_ended_by(schedule, mode.queue, ready)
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
                start, end, _ = earliest(shop, schedule, slot, ready, PRECEDENCE, limit)
                if end <= limit and is_set_up_in_time(
                    shop, nodes, schedule.staffing.setups, after, end, next_setup
                ):
                    return Gap(signed(before), start, end, added)
                # What held it up in this gap would do so in the next.
                if not setup:
                    ready = start
        if not is_operation(schedule, after):
            break
        before = after
    return Gap(0, 0, NEVER, 0)


@step
def _first_seat(
    shop: ShopArrays, schedule: Schedule, operation: int, choice: int, ready: int, limits: Span
) -> Gap:
    """The earliest place behind a batch in which it could ride. `limits` are of the batch's end."""
    nodes, mode = schedule.nodes, shop.modes[choice]
    leader = signed(nodes[last_ended_by(schedule, mode.queue, ready)].next)
    while is_operation(schedule, leader) and nodes[leader].end <= limits[1]:
        node, batch = nodes[leader], batch_led_by(shop, nodes, leader)
        if (
            max(ready, shop.now) <= node.start
            and node.end >= limits[0]
            and may_ride(shop, nodes, batch, operation, choice)
            and own_setup(shop, choice) <= own_setup(shop, node.mode)
            and job_ready(shop, nodes, operation, choice, node.setup) <= node.start
            and end_of_want(shop, schedule, operation, choice, (node.start, node.end)) == node.start
        ):
            return Gap(batch.last, node.start, node.end, 0)
        leader = signed(nodes[batch.last].next)
    return Gap(0, 0, NEVER, 0)


@inline
def last_ended_by(schedule: Schedule, queue: int, time: int) -> int:
    """It is sought from the queue's finger, since one search mostly lies near the last."""
    nodes, found = schedule.nodes, schedule.queues[queue].finger
    while is_operation(schedule, found) and nodes[found].end > time:
        found = nodes[found].prev
    while is_operation(schedule, nodes[found].next) and nodes[nodes[found].next].end <= time:
        found = nodes[found].next
    schedule.queues[queue].finger = found
    return unsigned(found)


@inline
def modes_of(shop: ShopArrays, operation: int, choice: int) -> tuple[int, int]:
    """On a machine that runs batches, a given mode leaves open whether it leads or rides."""
    if choice != ANY_MODE and shop.has_batches:
        return in_role(shop, choice, LEADER), in_role(shop, choice, RIDER) + 1
    if choice != ANY_MODE:
        return choice, choice + 1
    entry = shop.operations[operation]
    return signed(entry.first_mode), signed(entry.mode_stop)


@step
def best_place(
    shop: ShopArrays,
    schedule: Schedule,
    operation: int,
    modes: tuple[int, int],
    bounds: Span,
    surcharges: Surcharges,
) -> tuple[int, Gap]:
    """Of a range of modes, the one whose first gap costs least, and that gap."""
    least, best, best_gap = np.inf, modes[0], Gap(0, 0, NEVER, 0)
    (ready, least_end), last_start = bounds, last_start_in_time(shop, schedule.nodes, operation)
    for choice in range(modes[0], modes[1]):
        mode, soonest = shop.modes[unsigned(choice)], ready
        if least_end and mode.role != RIDER:
            soonest = max(soonest, start_to_end_at(shop, mode, least_end))
        oldest = schedule.queues[mode.queue].oldest
        if schedule.nodes[oldest].end > soonest:
            soonest, schedule.queues[mode.queue].finger = schedule.nodes[oldest].end, oldest
        surcharge = surcharges.work * mode.duration
        if mode.role != ALONE:
            surcharge = max(surcharges.work, _LEAST_BATCH_SURCHARGE) * mode.load
        if shop.has_option_costs:
            surcharge += shop.premiums[choice]
        deadline = NEVER if least >= NEVER else int(least - surcharge)
        if mode.role == RIDER:
            gap = _first_seat(shop, schedule, operation, choice, soonest, (least_end, deadline))
        else:
            gap = first_gap(shop, schedule, operation, choice, soonest, (deadline, NEVER))
        cost = gap.end + surcharge + surcharges.setup * gap.added_setup
        if gap.start > last_start:
            cost += _OVERRUN_SURCHARGE * (gap.start - last_start)
        if gap.end < NEVER and cost < least:
            least, best, best_gap = cost, choice, gap
    return best, best_gap
