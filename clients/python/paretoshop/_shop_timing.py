"""Rules on a shop as a whole: its sums fit, and its breaks and pins leave room for the work."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from paretoshop import _limits as limits
from paretoshop._ticks import SECONDS_PER_UNIT, from_ticks, ticks_per_unit, to_ticks, weight_scale
from paretoshop._working_time import WorkingTime, usable_options, working_time
from paretoshop.errors import InputError

if TYPE_CHECKING:
    from paretoshop.model import Job, Operation, Shop

_MAX_WEIGHTED_SUM = 2**60


class Place(NamedTuple):
    """A part of a shop, as people and as programs name it."""

    label: str
    field: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.label}: {cause}", field=self.field)


def job_place(job: "Job", index: int) -> Place:
    return Place(f"job {job.name!r}", f"jobs[{index}]")


def operation_place(job: "Job", index: int, step: int) -> Place:
    label = f"job {job.name!r}, operation {job.operations[step].name!r}"
    return Place(label, f"jobs[{index}].operations[{step}]")


def check_timing(shop: "Shop") -> None:
    scale = ticks_per_unit(shop)
    _check_window_count(shop)
    _check_setup_cells(shop)
    calendars = {machine.name: working_time(machine, scale) for machine in shop.machines}
    _check_sums(shop, calendars, scale)
    pinned = any(step.pinned_start is not None for job in shop.jobs for step in job.operations)
    if pinned or any(machine.shifts for machine in shop.machines):
        _check_room(shop, calendars, scale)


def families_by_machine(shop: "Shop") -> dict[str, set[str]]:
    """For each machine, the families that it can run and that some setup names."""
    named = {family for setup in shop.setups for family in (setup.before, setup.after)}
    families: dict[str, set[str]] = defaultdict(set)
    for job in shop.jobs if named else ():
        for operation in job.operations:
            if (family := job.family_of(operation)) in named:
                for machine in operation.options:
                    families[machine].add(family)
    return families


def _check_setup_cells(shop: "Shop") -> None:
    cells = sum(len(families) ** 2 for families in families_by_machine(shop).values())
    if cells > limits.MAX_SETUP_CELLS:
        raise InputError(
            f"the machines' setup tables have {cells:,} cells, and the limit is"
            f" {limits.MAX_SETUP_CELLS:,}: group the operations into fewer families",
            field="setups",
        )


def _check_window_count(shop: "Shop") -> None:
    count = 0.0
    for index, machine in enumerate(shop.machines):
        count += len(machine.downtime)
        if machine.shifts:
            last = max([0, *(window.end for window in machine.downtime)])
            count += (last / machine.shifts.period + 2) * len(machine.shifts.windows)
        if count > limits.MAX_WINDOWS:
            raise Place(f"machine {machine.name!r}", f"machines[{index}]").error(
                f"up to their last downtime the machines have over {limits.MAX_WINDOWS:,} working"
                " windows; drop downtime that lies far ahead"
            )


def _check_sums(shop: "Shop", calendars: Mapping[str, WorkingTime], scale: int) -> None:
    """Bound the end of any schedule by running one operation at a time, each at its slowest."""
    operations = [operation for job in shop.jobs for operation in job.operations]
    pins = [step.pinned_start for step in operations if step.pinned_start is not None]
    dates = [shop.now, *pins, *(job.release for job in shop.jobs)]
    setup = max((setup.duration for setup in shop.setups), default=0)
    work = scale * sum(float(max(step.options.values())) + setup for step in operations)
    horizon = scale * max(dates) + max(calendar.windows[-1][0] for calendar in calendars.values())
    horizon += max(
        (work / calendar.cycle_work + 3 * len(operations)) * calendar.period
        if calendar.period
        else work
        for calendar in calendars.values()
    )
    dated = [(job.due, job.weight) for job in shop.jobs if job.due is not None]
    reach = horizon + scale * max((abs(due) for due, _ in dated), default=0)
    weights = len(pins) + weight_scale(shop) * sum(weight for _, weight in dated)
    if reach > limits.MAX_TICKS or max(reach, 1) * weights > _MAX_WEIGHTED_SUM:
        raise InputError(
            "the shop's times and weights add up to more than can be counted exactly:"
            " use a larger unit, fewer decimals or smaller weights",
            field="jobs",
        )
    if shop.start:
        seconds_left = (datetime.max - shop.start).total_seconds()
        if horizon / scale * SECONDS_PER_UNIT[shop.unit] > seconds_left:
            raise InputError("the work could run past the year 9999: check the unit", field="unit")


def _check_room(shop: "Shop", calendars: Mapping[str, WorkingTime], scale: int) -> None:
    reserved: dict[str, list[tuple[int, int, Place]]] = defaultdict(list)
    for index, job in enumerate(shop.jobs):
        ready = to_ticks(job.release, scale)
        for step, operation in enumerate(job.operations):
            place = operation_place(job, index, step)
            options = usable_options(operation, calendars, scale, shop.pause_over_breaks)
            if not options:
                raise place.error(_no_room(operation))
            if operation.pinned_start is None:
                ready = max(ready, to_ticks(shop.now, scale)) + min(options.values())
                continue
            start = to_ticks(operation.pinned_start, scale)
            if start < ready:
                raise place.error(
                    f"it is pinned to start at {operation.pinned_start}, but its job cannot be"
                    f" ready before {from_ticks(ready, scale)}; move or drop the pin"
                )
            ready = start + min(options.values())
            if len(options) == 1:
                reserved[next(iter(options))].append((start, ready, place))
    for machine, spans in reserved.items():
        for (_, end, earlier), (start, _, later) in pairwise(sorted(spans)):
            if start < end:
                raise later.error(f"its pin overlaps that of {earlier.label} on {machine!r}")


def _no_room(operation: "Operation") -> str:
    if operation.pinned_start is not None:
        return (
            f"its pinned start ({operation.pinned_start}) runs into a break; move or drop the pin"
        )
    return (
        "it can never fit between two breaks of a machine that may run it;"
        " split it, lengthen a shift, or let operations pause over breaks"
    )
