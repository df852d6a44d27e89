"""Transfer batches: an operation may overlap its job's previous one, which feeds it.

It can start once the first transfer batch is there, and must not run out of work before the last.
"""

from typing import Any

from paretoshop_services.engine.constraints.calendar import fit_after, fit_before
from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.jit import inline, signed, step


@inline
def is_fed(shop: ShopArrays, operation: int) -> bool:
    return shop.has_transfers and bool(shop.flows[operation].is_fed)


@step
def first_transfer(shop: ShopArrays, giver: Any, operation: int, lag: int) -> int:
    """When the node `giver` has a first transfer batch ready for an operation."""
    if shop.operations[operation].has_begun:
        return signed(giver.start)
    work = shop.portions[giver.mode].first
    if work == shop.modes[giver.mode].duration:
        return signed(giver.end + lag)
    return fit_after(shop, shop.modes[giver.mode].calendar, giver.start, work, True)[1] + lag


@inline
def start_behind(shop: ShopArrays, choice: int, last_transfer: int) -> int:
    """The earliest start of a mode whose last transfer batch arrives then."""
    spare = shop.portions[choice].spare
    return fit_before(shop, shop.modes[choice].calendar, last_transfer, spare, True)[0]
