"""Longest waits: an operation starts soon enough after its job's previous one ends.

If it cannot start sooner, that one must end later, and so it is held back. Where even that fails,
the overrun counts in the scores.
"""

from typing import Any

from paretoshop_services.engine.constraints.calendar import fit_before, may_pause
from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.precedence import job_edge
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.scores import BREACH, RISK

# In typical durations. To save one lot outweighs shortening the waits of those that are lost.
_RISK_OF_A_LOT = 1000


@inline
def has_max_wait(shop: ShopArrays, operation: int) -> bool:
    return shop.has_max_waits and bool(shop.flows[operation].max_wait < NEVER)


@inline
def is_awaited(shop: ShopArrays, operation: int) -> bool:
    """Whether its job's next operation has a longest wait."""
    is_last = operation + 1 == shop.jobs[shop.operations[operation].job].stop
    return not is_last and has_max_wait(shop, operation + 1)


@inline
def last_start_in_time(shop: ShopArrays, nodes: Array, operation: int) -> int:
    if not has_max_wait(shop, operation):
        return NEVER
    return signed(nodes[job_edge(shop, operation).tail].end + shop.flows[operation].max_wait)


@inline
def overrun(shop: ShopArrays, nodes: Array, operation: int) -> int:
    return max(0, signed(nodes[operation].start) - last_start_in_time(shop, nodes, operation))


@inline
def needed_end(shop: ShopArrays, nodes: Array, operation: int) -> int:
    """The least end of its job's previous operation. 0 if that need not move, or cannot."""
    giver = job_edge(shop, operation).tail
    if giver == len(shop.operations) or not overrun(shop, nodes, operation):
        return 0
    if is_pinned(shop.operations[giver]):
        return 0
    return signed(nodes[operation].start - shop.flows[operation].max_wait)


@step
def start_to_end_at(shop: ShopArrays, mode: Any, end: int) -> int:
    """The first start from which a mode ends no sooner than that."""
    pauses = may_pause(shop, mode.machine)
    return fit_before(shop, mode.calendar, end - 1, mode.duration, pauses)[0] + 1


@inline
def score_wait(shop: ShopArrays, nodes: Array, operation: int, sign: int, scores: Array) -> None:
    """Add what its wait counts, or with a `sign` of -1 take that away."""
    ticks = overrun(shop, nodes, operation)
    if ticks and shop.flows[operation].is_at_risk:
        scores[RISK] += sign * (ticks + int(_RISK_OF_A_LOT * shop.typical_duration))
    else:
        scores[BREACH] += sign * ticks
