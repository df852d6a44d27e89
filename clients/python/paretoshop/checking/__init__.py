"""Checking a result against its shop, exactly, and with none of the code that made the result.

The one exception is here: applying the user's standing changes to the user's export builds the
input, as reading a file does. All that judges a schedule is in the modules of this package.
"""

from dataclasses import replace

from paretoshop.checking.exact import ExactShop
from paretoshop.checking.fault import Fault
from paretoshop.checking.front import front_faults
from paretoshop.checking.history import on_clock, stock_counted_at, with_commitments, with_past
from paretoshop.checking.left_out import Omission, with_orders_back
from paretoshop.checking.schedule import Inspection
from paretoshop.errors import InputError
from paretoshop.replanning.changing import with_changes
from paretoshop.runs.result_data import ResultData
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.model import Shop, checked, unchecked
from paretoshop.shop.parts import ShopData

__all__ = ["Fault", "as_replanned", "check"]


@in_bulk()
def check(shop: Shop, result: ResultData) -> list[Fault]:
    """Every rule that the result breaks. The list is empty if the result is valid.

    Each schedule must be feasible and have its stated objectives and bill, and no solution may
    dominate or repeat another. A replan is also held to its time, its begun work and its changes.
    A result of `plan` whose operations pause over breaks is checked by that rule. An order may
    be left out only if there is too little of a material for it beside the others.
    """
    if result.breaks == "pause" and not shop.pause_over_breaks:
        shop = replace(shop, pause_over_breaks=True)
    faults: list[Fault] = []
    try:
        shop = as_replanned(shop, result)
        if result.shop and result.shop.left_out:
            omission = Omission(with_orders_back(shop), {e.job.name for e in result.shop.left_out})
            if orphans := list(omission.orphans()):
                return orphans
            faults += (fault for s in result.solutions[:1] for fault in omission.needless(s))
            if not omission.rest.jobs:
                return faults or [Fault("missing", "every order of this shop is left out")]
            shop = checked(omission.rest)
        elif result.shop:
            shop = checked(with_orders_back(shop))
        exact = ExactShop(shop)
    except InputError as error:
        return [Fault("pin", f"the work that had begun does not fit this shop: {error}")]
    faults += [fault for s in result.solutions for fault in Inspection(exact, s).faults()]
    return [*faults, *front_faults(result)]


def as_replanned(shop: Shop, result: ResultData) -> Shop:
    """The shop with the history that the result records. Only a standing change undoes a pin."""
    solved = result.shop
    if solved is None:
        return shop
    is_replan, changes = bool(result.previous), result.standing_changes
    export: ShopData = shop
    counted: float = 0
    if is_replan or changes or solved.now:
        export, counted = on_clock(shop, solved.start), stock_counted_at(shop, solved)
        if export.left_out and shop != solved:
            export = with_orders_back(export)
        if changes and shop != solved:
            export = with_changes(unchecked(export), changes)
    export = with_commitments(export, solved, result.previous)
    return checked(with_past(export, solved, is_replan, counted))
