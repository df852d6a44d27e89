"""Who holds up whom: the backward pass of the critical path method, with prices.

A search says what each job's completion is worth and by when it is harmless. From that, each
operation gets a guide. It may be a few changes old: it steers moves, and no time relies on it.
"""

from typing import Any

import numpy as np

from paretoshop_services.engine.constraints.batch import leader_of, rides
from paretoshop_services.engine.constraints.calendar import clock
from paretoshop_services.engine.constraints.cumulative import has_needs, needs_first_resource
from paretoshop_services.engine.constraints.handover import handover_time, job_ready
from paretoshop_services.engine.constraints.precedence import last_awaited, latest_end
from paretoshop_services.engine.constraints.skills import shares_staff
from paretoshop_services.engine.constraints.stock import shares_material, takes_stock
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.timing import (
    CUMULATIVE,
    NOTHING,
    earliest,
    latest,
    machine_ready,
    slot_of,
)

_GUIDE = record(
    latest="i8",  # if it starts by then, no job suffers
    price="f8",  # what it gains to end a tick sooner
    deadline="i8",  # the latest end that its job and its links allow
    job_price="f8",  # the part of its price that is not of its queue's next operation
    cause="u4",  # the node that it waits for
)
# So far back in the order is the operation sought that has freed a resource.
_RANKS_TO_A_USER = 64


def new_guides(schedule: Schedule) -> Array:
    guides = np.zeros(len(schedule.nodes), _GUIDE)
    guides["latest"], guides["cause"] = NEVER, len(schedule.order)
    return guides


@inline
def reset(guide: Any) -> None:
    """As if nothing depended on its operation."""
    guide.price, guide.deadline, guide.latest = 0, NEVER, NEVER


@inline
def propagate(shop: ShopArrays, schedule: Schedule, guides: Array, critical: Array) -> int:
    """Hand the segment's own prices, deadlines and latest starts back to those that it waits for.

    It lists in `critical` the operations that then have a price, and returns how many.
    """
    status, nodes, count = schedule.status[0], schedule.nodes, 0
    for rank in range(status.stop - 1, status.first - 1, -1):
        operation = schedule.order[unsigned(rank)]
        node, guide = nodes[operation], guides[operation]
        behind, next_setup = guides[node.next], nodes[node.next].setup
        guide.cause = _cause_of_start(shop, schedule, operation)
        handover = handover_time(shop, nodes, operation)
        guide.deadline = latest_end(shop, guides["latest"], operation, guide.deadline, handover)
        next_start, choice = behind.latest, nodes[leader_of(shop, nodes, operation)].mode
        if rides(shop, nodes, node.next):
            guide.latest, next_start = min(guide.latest, next_start), NEVER
        start, _ = latest(shop, operation, choice, guide.deadline, next_start, next_setup)
        guide.latest = min(guide.latest, start)
        guide.job_price = max(0.0, guide.price - behind.price * (behind.cause == operation))
        guides[guide.cause].price += guide.price
        critical[count] = operation
        count += guide.price > 0
    return count


@inline
def least_loss(shop: ShopArrays, node: Any, guide: Any, start: int, steepness: float) -> float:
    """If an operation is delayed until `start`, as measured on its machine's clock."""
    was, start = clock(shop, node.machine, node.start), clock(shop, node.machine, start)
    overshoot = max(0, start - max(was, clock(shop, node.machine, guide.latest)))
    return float(guide.price * (start - was) + steepness * overshoot)


@inline
def is_too_dear(
    shop: ShopArrays, node: Any, guide: Any, start: int, steepness: float, budget: float
) -> bool:
    """Whether to delay an operation until `start` is sure to cost more than the budget."""
    overshoot = max(0, start - max(guide.latest, node.start))
    if guide.price * (start - node.start) + steepness * overshoot <= max(budget, 0.0):
        return False
    # A break between the two starts need not cost anything in the end.
    return least_loss(shop, node, guide, start, steepness) > max(budget, 0.0)


@inline
def _cause_of_start(shop: ShopArrays, schedule: Schedule, operation: int) -> int:
    node, entry = schedule.nodes[operation], shop.operations[operation]
    awaited, ready = last_awaited(shop, schedule.nodes, operation)
    if shop.is_tied or shop.has_handovers:
        if rides(shop, schedule.nodes, operation):
            return unsigned(node.prev)
        awaited, ready = _last_in_flow(shop, schedule, signed(operation))
    free = schedule.nodes[node.prev].end
    if node.start <= max(ready, free + node.setup):
        return unsigned(awaited if ready > free + node.setup else node.prev)

    # A break, a pin, a hold or a resource has had a say.
    free = machine_ready(shop, entry, shop.modes[node.mode], free, node.setup, NOTHING)
    cause, ready = awaited if ready > free else node.prev, max(ready, free)
    if max(node.hold, entry.pinned_start) >= ready:
        cause = unsigned(len(schedule.order))
    if has_needs(shop.modes[node.mode]):
        slot = slot_of(operation, node.mode, node.prev, node.setup)
        if node.start > earliest(shop, schedule, slot, node.hold, CUMULATIVE, NEVER)[0]:
            return _last_user(shop, schedule, operation, ready, cause)
    return unsigned(cause)


@inline
def _last_user(
    shop: ShopArrays, schedule: Schedule, operation: int, ready: int, otherwise: int
) -> int:
    """Of the resource or the person that an operation waited for from `ready` on."""
    node, user, freed = schedule.nodes[operation], otherwise, ready
    mode, staff = shop.modes[node.mode], schedule.staffing.staff
    for rank in range(node.rank - 1, max(-1, node.rank - _RANKS_TO_A_USER), -1):
        rival = schedule.order[unsigned(rank)]
        other = schedule.nodes[rival]
        # A setter is free once the other's run starts.
        end = other.start if mode.has_crew and other.end > node.start else other.end
        if freed < end <= node.start and (
            (mode.has_crew and shares_staff(shop, staff, operation, rival))
            or needs_first_resource(shop, shop.modes[other.mode], mode)
        ):
            user, freed = rival, end
            if freed == node.start:
                break
    return unsigned(user)


@step
def _last_in_flow(shop: ShopArrays, schedule: Schedule, leader: int) -> tuple[int, int]:
    """As `last_awaited`, for a whole batch, and with handovers and the makers of materials."""
    nodes, member, awaited, ready = schedule.nodes, leader, unsigned(0), -NEVER
    while member == leader or rides(shop, nodes, member):
        node = nodes[member]
        time = job_ready(shop, nodes, member, node.mode, nodes[leader].setup)
        if time > ready:
            awaited, ready = last_awaited(shop, nodes, member)[0], time
        if takes_stock(shop, member):
            for maker in shop.movers:
                flow = shop.flows[maker]
                done = nodes[maker].end + flow.wait
                is_last = ready < done <= node.start and nodes[maker].rank < nodes[leader].rank
                if is_last and shares_material(shop, member, flow.first_given, flow.given_stop):
                    awaited, ready = maker, done
        member = signed(node.next)
    return awaited, ready
