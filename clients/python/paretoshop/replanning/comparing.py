"""What differs between two plans, which may be of different shops."""

from paretoshop.errors import InputError
from paretoshop.replanning.report import changes_in
from paretoshop.runs.figures import completions, lateness
from paretoshop.runs.lineage import Comparison, MovedOperation, OrderDifference
from paretoshop.runs.solutions import Solution, as_seen_from
from paretoshop.shop.model import Shop

_MAX_OPERATIONS = 10_000


def compare(old_shop: Shop, old: Solution, new_shop: Shop, new: Solution) -> Comparison:
    """All times count from the start of the new shop."""
    if old_shop.unit != new_shop.unit or bool(old_shop.start) != bool(new_shop.start):
        raise InputError("the two plans count time in different units, or only one has dates")
    delays = lateness(old_shop, old.schedule), lateness(new_shop, new.schedule)
    old = as_seen_from(new_shop, old, old_shop)
    ends = completions(old_shop, old.schedule), completions(new_shop, new.schedule)
    found = changes_in(new_shop, old, new)
    cancelled = {change.job for change in found if change.kind == "cancelled"}
    orders = (
        OrderDifference(
            job, ends[0].get(job), ends[1].get(job), delays[0].get(job, 0), delays[1].get(job, 0)
        )
        for job in ends[1] | ends[0]
    )
    moved = [
        MovedOperation(change.before, change.after)
        for change in found
        if change.kind == "moved" and change.before and change.after
    ]
    moved.sort(key=lambda move: min(move.before.start, move.after.start))
    return Comparison(
        orders=tuple(filter(_differs, orders)),
        operations=tuple(moved[:_MAX_OPERATIONS]),
        operation_count=len(moved),
        finished=tuple(job for job in ends[0] if job not in ends[1] and job not in cancelled),
    )


def _differs(order: OrderDifference) -> bool:
    return (order.finish_before, order.late_before) != (order.finish_after, order.late_after)
