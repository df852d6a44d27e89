"""Rules on a shop as a whole: its sums fit, and its breaks and pins are feasible."""

from collections import defaultdict
from datetime import datetime

from paretoshop.errors import InputError
from paretoshop.shop import limits
from paretoshop.shop.calendar import ShopCalendar, calendar_of
from paretoshop.shop.feasibility import check_feasibility
from paretoshop.shop.fields import format_version
from paretoshop.shop.parts import (
    Operation,
    Overtime,
    ShopData,
    Window,
    detailed_options,
    stored_until,
)
from paretoshop.shop.places import Place
from paretoshop.shop.ticks import SECONDS_PER_UNIT, money_scale, weight_scale

_MAX_WEIGHTED_SUM = 2**60


def check_as_a_whole(shop: ShopData) -> None:
    _check_setup_cells(shop)
    calendar = calendar_of(shop)
    _check_sums(shop, calendar)
    pinned = any(step.pinned_start is not None for job in shop.jobs for step in job.operations)
    is_limited = any(machine.shifts or machine.batch_capacity for machine in shop.machines)
    if pinned or shop.resources or shop.transports or is_limited:
        check_feasibility(shop)


def families_by_machine(shop: ShopData) -> dict[str, set[str]]:
    """For each machine, the families that it can run and that some setup names."""
    named = {family for setup in shop.setups for family in (setup.before, setup.after)}
    families: dict[str, set[str]] = defaultdict(set)
    for job in shop.jobs if named else ():
        for operation in job.operations:
            if (family := job.family_of(operation)) in named:
                for machine in operation.options:
                    families[machine].add(family)
    for name in (machine.name for machine in shop.machines if machine.unlimited):
        families.pop(name, None)
    return families


def _check_setup_cells(shop: ShopData) -> None:
    cells = sum(len(families) ** 2 for families in families_by_machine(shop).values())
    if cells > limits.MAX_SETUP_CELLS:
        raise InputError(
            f"the machines' setup tables have {cells:,} cells, and the limit is"
            f" {limits.MAX_SETUP_CELLS:,}: group the operations into fewer families",
            field="setups",
        )


def check_window_count(shop: ShopData) -> None:
    count = 0.0
    for index, machine in enumerate(shop.machines):
        dated: list[Window | Overtime] = [*machine.downtime, *machine.extra_shifts]
        dated += (*machine.holidays, *machine.overtime, *machine.bought_overtime)
        count += len(dated)
        if machine.shifts:
            last = max([0, *(window.end for window in dated)])
            count += (last / machine.shifts.period + 2) * len(machine.shifts.windows)
        if count > limits.MAX_WINDOWS:
            raise Place(f"machine {machine.name!r}", f"machines[{index}]").error(
                f"up to their last downtime the machines have over {limits.MAX_WINDOWS:,} working"
                " windows; drop downtime or extra shifts that lie far ahead"
            )
    for index, resource in enumerate(shop.resources):
        count += len(resource.overrides)
        if resource.shifts:
            last = max([0, *(window.end for window in resource.overrides)])
            count += (last / resource.period + 2) * len(resource.shifts)
        if count > limits.MAX_WINDOWS:
            raise Place(f"resource {resource.name!r}", f"resources[{index}]").error(
                f"up to their last override the resources have over {limits.MAX_WINDOWS:,}"
                " windows; drop overrides that lie far ahead"
            )


def _horizon(shop: ShopData, calendar: ShopCalendar) -> float:
    """Bound the end of any schedule by running one operation at a time, each at its slowest."""
    scale = calendar.scale
    operations = [operation for job in shop.jobs for operation in job.operations]
    starts = (max(step.pinned_start or 0, step.planned_start or 0) for step in operations)
    receipts = (receipt.time for material in shop.materials for receipt in material.receipts)
    dates = [shop.now, *starts, *receipts, *(job.release for job in shop.jobs)]
    dates += filter(None, map(stored_until, shop.jobs))
    dates += (window.end for machine in shop.machines for window in machine.overtime)
    setup = max((setup.duration for setup in shop.setups), default=0)
    work = scale * sum(_slowest(o) + setup + o.setup for o in operations)
    for step in operations:
        if step.needs or step.setup_needs or detailed_options(step):
            calendar.modes(step)
    times = {phase.time for phase in calendar.phases.all()}
    horizon = scale * max(dates) + max(time.windows[-1][0] for time in times)
    horizon += max(
        (work / time.cycle_work + 3 * len(operations)) * time.period if time.period else work
        for time in times
    )
    horizon += max((capacity.cycle_start for capacity in calendar.capacity.values()), default=0)
    horizon += scale * len(operations) * max((t.duration for t in shop.transports), default=0)
    return horizon + scale * sum(float(operation.wait) for operation in operations)


def _slowest(operation: Operation) -> float:
    if options := detailed_options(operation):
        return max(float(option.duration) + float(option.setup) for option in options)
    return float(max(operation.options.values()))


def _check_sums(shop: ShopData, calendar: ShopCalendar) -> None:
    scale, horizon = calendar.scale, _horizon(shop, calendar)
    pins = sum(step.pinned_start is not None for job in shop.jobs for step in job.operations)
    dated = [(job.due, job.weight) for job in shop.jobs if job.due is not None]
    reach = horizon + scale * max((abs(due) for due, _ in dated), default=0)
    weights = pins + weight_scale(shop) * sum(weight for _, weight in dated)
    # Flow time sums a span for each job. What format 1 allowed must still open.
    if (
        max(reach, 1) * len(shop.jobs) > _MAX_WEIGHTED_SUM
        and format_version(shop, labels=False) > 1
    ):
        weights = max(weights, len(shop.jobs))
    if reach > limits.MAX_TICKS or max(reach, 1) * weights > _MAX_WEIGHTED_SUM:
        raise InputError(
            "the shop's times and weights add up to more than can be counted exactly:"
            " use a larger unit, fewer decimals or smaller weights",
            field="jobs",
        )
    _check_costs(shop, reach, scale)
    _check_quantities(shop)
    if shop.start:
        seconds_left = (datetime.max - shop.start).total_seconds()
        if horizon / scale * SECONDS_PER_UNIT[shop.unit] > seconds_left:
            raise InputError("the work could run past the year 9999: check the unit", field="unit")


def _check_costs(shop: ShopData, reach: float, scale: int) -> None:
    """All machines together work for no longer than the horizon."""
    rates = max(max(machine.rate, machine.setup_rate) for machine in shop.machines)
    rates += sum(job.late_rate + job.early_rate for job in shop.jobs)
    setups = max((setup.cost for setup in shop.setups), default=0)
    once = sum(job.late_penalty + setups * len(job.operations) for job in shop.jobs)
    once += sum(each.cost for m in shop.machines for each in (*m.overtime, *m.bought_overtime))
    steps = (step for job in shop.jobs for step in job.operations)
    once += sum(option.cost for step in steps for option in detailed_options(step))
    most = max(reach, 1) * rates + scale * once
    if most and most * money_scale(shop) > _MAX_WEIGHTED_SUM:
        raise InputError(
            "the shop's costs add up to more than can be counted exactly:"
            " give prices with fewer decimals, or in a larger unit of money",
            field="jobs",
        )


def _check_quantities(shop: ShopData) -> None:
    total = sum(machine.batch_capacity or 0 for machine in shop.machines)
    if not (total or shop.materials):
        return
    total += sum(each.stock + sum(r.quantity for r in each.receipts) for each in shop.materials)
    for step in (step for job in shop.jobs for step in job.operations):
        total += step.size + sum(each.quantity for each in (*step.consumes, *step.produces))
    if total * calendar_of(shop).quantity_scale > limits.MAX_TICKS:
        raise InputError(
            "the shop's quantities add up to more than can be counted exactly:"
            " use a larger unit or fewer decimals",
            field="materials" if shop.materials else "machines",
        )
