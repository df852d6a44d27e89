"""Applies the changes of a request to a shop, and says in words what they were."""

from typing import assert_never

from paretoshop.replanning import what_if
from paretoshop.runs import shop_changes as kinds
from paretoshop.runs.shop_changes import ShopChange
from paretoshop.shop.model import Shop
from paretoshop.shop.words import due_text, moment

_ORDERS = (kinds.NewOrder, kinds.CancelledOrder, kinds.NewDueDate)


def outlives_export(change: ShopChange) -> bool:
    """An export has the last word on orders, but seldom knows of a breakdown or an extra shift."""
    return not isinstance(change, _ORDERS)


def apply(shop: Shop, change: ShopChange) -> tuple[Shop, str]:
    """The changed shop, and the change in words."""
    match change:
        case kinds.MachineDown(machine, start, end):
            changed = what_if.with_downtime(shop, machine, start, end)
            return changed, f"{machine} down {_span(shop, start, end)}"
        case kinds.NewOrder(job, like, due=due, quantity=quantity, release=release, weight=weight):
            changed = what_if.with_order(
                shop, job, like=like, due=due, release=release, weight=weight, quantity=quantity
            )
            return changed, f"{job} added"
        case kinds.CancelledOrder(job):
            return what_if.without_order(shop, job), f"{job} cancelled"
        case kinds.NewDueDate(job, due):
            return what_if.with_due(shop, job, due), f"{job} due {due_text(shop, due)}"
        case kinds.ExtraShift(start, end, machines):
            changed = what_if.with_extra_shift(shop, start, end, list(machines) or None)
            where = f" on {', '.join(machines)}" if machines else ""
            return changed, f"an extra shift {_span(shop, start, end)}{where}"
        case kinds.ExtraMachine(like):
            return what_if.with_extra_machine(shop, like), f"one more machine like {like}"
        case kinds.ExtraCapacity(resource, amount, start, end):
            changed = what_if.with_extra_capacity(shop, resource, amount, start, end)
            when = "" if start is None or end is None else f" {_span(shop, start, end)}"
            return changed, f"{amount:g} more in {resource}{when}"
        case _:
            assert_never(change)


def _span(shop: Shop, start: float, end: float) -> str:
    return f"from {moment(shop, start)} to {moment(shop, end)}"
