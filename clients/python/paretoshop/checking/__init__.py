"""Checking a result against its shop, exactly, and with no code of the engine."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import le

from paretoshop.checking.exact import ExactShop
from paretoshop.checking.fault import Fault
from paretoshop.checking.schedule import Inspection
from paretoshop.errors import InputError
from paretoshop.replanning.changing import with_changes
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.shop_changes import StandingChange
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.history import Planned, operations_of, with_history
from paretoshop.shop.model import Operation, Shop, checked, unchecked
from paretoshop.shop.parts import AnyShop, ShopData
from paretoshop.shop.rebasing import offset_to, rebased

__all__ = ["Fault", "as_replanned", "check"]


@in_bulk()
def check(shop: Shop, result: ResultData) -> list[Fault]:
    """Every rule that the result breaks. The list is empty if the result is valid.

    Each schedule must be feasible and have its stated objectives, and no solution may dominate or
    repeat another. A replan is also held to the time, the begun work and the changes that it has.
    A result of `plan` whose operations pause over breaks is checked by that rule.
    """
    if result.breaks == "pause" and not shop.pause_over_breaks:
        shop = replace(shop, pause_over_breaks=True)
    try:
        exact = ExactShop(as_replanned(shop, result))
    except InputError as error:
        return [Fault("pin", f"the work that had begun does not fit this shop: {error}")]
    faults = [fault for s in result.solutions for fault in Inspection(exact, s).faults()]
    return [*faults, *_front_faults(result)]


def as_replanned(shop: Shop, result: ResultData) -> Shop:
    """The shop with the history that the result records. Only a standing change undoes a pin."""
    solved = result.shop
    if solved is None:
        return shop
    if result.previous or result.standing_changes or solved.now:
        return checked(
            _with_past(_as_planned(shop, solved, result.standing_changes), solved, result)
        )
    return _with_past(shop, solved, result)


def _with_past(shop: AnyShop, solved: Shop, result: ResultData) -> AnyShop:
    if solved.now < shop.now:
        return shop
    own, recorded = operations_of(shop), operations_of(solved)
    has_own_plan = any(step.planned_start is not None for step in own.values())
    planned = {
        key: (step.planned_machine, step.planned_start)
        for key, step in recorded.items()
        if step.planned_start is not None and (result.previous or not has_own_plan)
    }
    if not (solved.now or planned or result.previous):
        return shop
    pins = {
        key: (step.pinned_machine, step.pinned_start)
        for key, step in recorded.items()
        if step.pinned_start is not None
        and _is_history(step, own.get(key), step.pinned_start < solved.now)
    }
    if not (pins or planned or solved.now > shop.now):
        return shop
    finishes = {j.name: j.planned_finish for j in solved.jobs if j.planned_finish is not None}
    return with_history(
        shop, solved, pins, solved.now, Planned(planned, finishes) if planned else None
    )


def _as_planned(export: Shop, solved: Shop, changes: Sequence[StandingChange]) -> ShopData:
    """The export on the clock of the replan, and with its standing changes, unless it has them."""
    if export == solved or not (changes or offset_to(export, solved.start)):
        return export
    return with_changes(rebased(unchecked(export), solved.start), changes)


def _is_history(pinned: Operation, own: Operation | None, has_started: bool) -> bool:
    """Whether replanning can have made this pin. `own` is the operation as the shop has it."""
    machine = pinned.pinned_machine
    if not machine or (own and own.pinned_start is not None):
        return False
    if own and machine in own.options:
        return own.pinned_machine in ("", machine)
    return has_started


def _front_faults(result: ResultData) -> Iterator[Fault]:
    if not result.solutions:
        yield Fault("front", "the result has no solutions")
    points = []
    for solution in result.solutions:
        if missing := [name for name in result.objectives if name not in solution.objectives]:
            yield Fault("objective", f"it does not state its {missing[0]}", solution.id)
        else:
            points.append(([solution.objectives[name] for name in result.objectives], solution.id))
    # In this order, only an earlier point can dominate or repeat a later one.
    points.sort()
    for index, (point, number) in enumerate(points):
        for other, other_number in points[:index]:
            if all(map(le, other, point)):
                verb = "repeats" if other == point else "is dominated by"
                yield Fault("front", f"it {verb} solution {other_number}", number)
                break
