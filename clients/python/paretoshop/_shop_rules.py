"""The rules that every shop obeys: first each value on its own, then the shop as a whole."""

import math
from collections.abc import Iterable
from datetime import datetime
from numbers import Real
from typing import TYPE_CHECKING

from paretoshop import _limits as limits
from paretoshop._shop_timing import Place, check_timing, job_place, operation_place
from paretoshop._ticks import SECONDS_PER_UNIT, exact
from paretoshop.errors import InputError

if TYPE_CHECKING:
    from paretoshop.model import Job, Machine, Operation, Shop, Window


def check_shop(shop: "Shop") -> None:
    """Raise InputError for the first rule that the shop breaks."""
    _check_size(shop)
    _check_calendar(shop)
    _check_name(shop.name, Place("the shop", "name"), required=False)
    _check_unique([machine.name for machine in shop.machines], "machines", Place("the shop", ""))
    _check_unique([job.name for job in shop.jobs], "jobs", Place("the shop", ""))
    for index, machine in enumerate(shop.machines):
        _check_machine(machine, Place(f"machine {machine.name!r}", f"machines[{index}]"))
    machines = {machine.name for machine in shop.machines}
    for index, job in enumerate(shop.jobs):
        _check_job(job, job_place(job, index))
        for step, operation in enumerate(job.operations):
            _check_operation(operation, machines, operation_place(job, index, step))
    _check_setups(shop, machines)
    check_timing(shop)


def _check_size(shop: "Shop") -> None:
    if not shop.jobs:
        raise InputError("the shop has no jobs: add one", field="jobs")
    operations = [operation for job in shop.jobs for operation in job.operations]
    for what, count, limit, field in (
        ("operations", len(operations), limits.MAX_OPERATIONS, "jobs"),
        ("options", sum(len(step.options) for step in operations), limits.MAX_OPTIONS, "jobs"),
        ("machines", len(shop.machines), limits.MAX_MACHINES, "machines"),
        ("setups", len(shop.setups), limits.MAX_SETUPS, "setups"),
    ):
        if count > limit:
            message = f"the shop has {count:,} {what}, and the limit is {limit:,}: split it"
            raise InputError(message, field=field)


def _check_calendar(shop: "Shop") -> None:
    units = ", ".join(SECONDS_PER_UNIT)
    if shop.unit and shop.unit not in SECONDS_PER_UNIT:
        raise InputError(f"unit: {shop.unit!r:.60} is not one of {units}", field="unit")
    if shop.start is not None:
        if not isinstance(shop.start, datetime) or shop.start.tzinfo:
            raise InputError("start: give a local date and time, with no time zone", field="start")
        if not shop.unit:
            raise InputError(f"a shop with a start needs a unit: one of {units}", field="unit")
    _check_number(shop.now, "now", Place("the shop", "now"))


def _check_machine(machine: "Machine", place: Place) -> None:
    _check_windows(machine.downtime, "downtime", place)
    if machine.shifts is None:
        return
    _check_number(machine.shifts.period, "the period of its shifts", place)
    if not (exact(machine.shifts.period) and machine.shifts.windows):
        raise place.error("its shifts need a period above 0 and at least one window")
    _check_windows(machine.shifts.windows, "a shift", place)


def _check_windows(windows: Iterable["Window"], what: str, place: Place) -> None:
    for start, end in windows:
        _check_number(start, f"the start of {what}", place, signed=True)
        _check_number(end, f"the end of {what}", place, signed=True)
        if end <= start or exact(end) == exact(start):
            raise place.error(f"{what} from {start} to {end} must end after it starts")


def _check_job(job: "Job", place: Place) -> None:
    if not job.operations:
        raise place.error("it has no operations; add one or remove the job")
    _check_unique([operation.name for operation in job.operations], "operations", place)
    _check_name(job.family, place, required=False)
    _check_number(job.release, "its release", place)
    _check_number(job.weight, "its weight", place)
    if job.due is not None:
        _check_number(job.due, "its due date", place, signed=True)


def _check_operation(operation: "Operation", machines: set[str], place: Place) -> None:
    if not operation.options:
        raise place.error("no machine can run it; give it at least one")
    for machine, duration in operation.options.items():
        if machine not in machines:
            raise place.error(f"the shop has no machine {machine!r:.60}; add it or correct it")
        # Nearly every duration is a small whole number, and there may be millions.
        if not (type(duration) is int and 0 <= duration <= limits.MAX_TICKS):
            _check_number(duration, f"its duration on {machine!r}", place)
    _check_name(operation.family, place, required=False)
    if operation.pinned_machine and operation.pinned_machine not in operation.options:
        raise place.error(f"it is pinned to {operation.pinned_machine!r:.60}, which cannot run it")
    if operation.pinned_start is not None:
        _check_number(operation.pinned_start, "its pinned start", place)


def _check_setups(shop: "Shop", machines: set[str]) -> None:
    seen = set()
    for index, setup in enumerate(shop.setups):
        place = Place(f"setup from {setup.before!r:.60} to {setup.after!r:.60}", f"setups[{index}]")
        _check_name(setup.before, place, required=False)
        _check_name(setup.after, place)
        _check_number(setup.duration, "its duration", place)
        if setup.machine and setup.machine not in machines:
            raise place.error(f"the shop has no machine {setup.machine!r:.60}")
        if (key := (setup.before, setup.after, setup.machine)) in seen:
            raise place.error("it is given twice; keep one")
        seen.add(key)


def _check_unique(names: list[str], what: str, owner: Place) -> None:
    seen = set()
    for index, name in enumerate(names):
        place = Place(owner.label, f"{owner.field}.{what}[{index}]".lstrip("."))
        _check_name(name, Place(f"{owner.label}, number {index + 1} of its {what}", place.field))
        if name in seen:
            raise place.error(f"two {what} are named {name!r}; rename one")
        seen.add(name)


def _check_name(name: object, place: Place, *, required: bool = True) -> None:
    if not isinstance(name, str):
        raise place.error(f"a name must be text, not {name!r:.60}")
    if required and not name:
        raise place.error("a name is missing")
    if len(name) > limits.MAX_NAME_LENGTH:
        raise place.error(f"{name!r:.40}... is over {limits.MAX_NAME_LENGTH} characters long")


def _check_number(value: float, what: str, place: Place, *, signed: bool = False) -> None:
    given: object = value
    if not isinstance(given, Real):
        raise place.error(f"{what} must be an int or a float, not {value!r:.60}")
    if abs(value) > limits.MAX_TICKS or math.isnan(value):
        raise place.error(
            f"{what} must be a number up to {limits.MAX_TICKS:.0e}; use a larger unit"
        )
    if value < 0 and not signed:
        raise place.error(f"{what} is negative ({value}); it must be 0 or more")
    if value % 1 and exact(value) is None:
        raise place.error(f"{what} ({value}) has too many decimals; round it to six")
