"""The rules that every shop obeys: first each value on its own, then the shop as a whole."""

from collections.abc import Mapping
from dataclasses import fields
from datetime import datetime
from itertools import chain
from numbers import Integral
from operator import attrgetter

from paretoshop.errors import InputError
from paretoshop.shop import limits
from paretoshop.shop.flow_rules import check_flow, check_materials, check_transports
from paretoshop.shop.overtime import check_overtime
from paretoshop.shop.parts import (
    PIN_KINDS,
    PROGRESS_STATES,
    Job,
    LeftOut,
    Machine,
    Operation,
    ShopData,
    detailed_options,
)
from paretoshop.shop.places import Place, job_place, operation_place
from paretoshop.shop.precedence import check_precedence
from paretoshop.shop.resource_rules import ResourceRules, check_planned_staff
from paretoshop.shop.ticks import SECONDS_PER_UNIT, exact
from paretoshop.shop.values import (
    check_figure,
    check_name,
    check_number,
    check_price,
    check_unique,
    check_windows,
    is_plain,
)
from paretoshop.shop.whole_shop import check_as_a_whole, check_window_count

_other_fields = attrgetter(
    *(f.name for f in fields(Operation) if f.name not in ("options", "name"))
)
_UNSET = _other_fields(Operation({}))


def check_shop(shop: ShopData) -> None:
    """Raise InputError for the first rule that the shop breaks."""
    check_parts(shop)
    check_as_a_whole(shop)


def check_parts(shop: ShopData) -> None:
    """All the rules but those that take its calendar. That can then safely be worked out."""
    _check_size(shop)
    _check_calendar(shop)
    check_name(shop.name, Place("the shop", "name"), required=False)
    check_unique([machine.name for machine in shop.machines], "machines", Place("the shop", ""))
    check_unique([job.name for job in shop.jobs], "jobs", Place("the shop", ""))
    for name in shop.finished_jobs:
        check_name(name, Place("the shop, one of its finished jobs", "finished_jobs"))
    resources = ResourceRules(shop)
    for index, machine in enumerate(shop.machines):
        _check_machine(machine, resources, Place(f"machine {machine.name!r}", f"machines[{index}]"))
    machines = {machine.name for machine in shop.machines}
    check_name(shop.currency, Place("the shop's currency", "currency"), required=False)
    check_transports(shop, machines)
    check_materials(shop)
    materials = {material.name for material in shop.materials}
    are_options_sound = _are_options_sound(shop, machines)
    for index, job in enumerate(shop.jobs):
        _check_job(job, job_place(job, index))
        for step, operation in enumerate(job.operations):
            if are_options_sound and _is_bare(operation):
                continue
            place = operation_place(job, index, step)
            _check_options(operation, machines, resources, place)
            _check_operation(operation, machines, place)
            _check_ties(operation, resources, place)
            check_flow(job, step, materials, place)
    for index, entry in enumerate(shop.left_out):
        _check_left_out(entry, Place("an order that was left out", f"left_out[{index}]"))
    _check_setups(shop, machines)
    if any(operation.after for job in shop.jobs for operation in job.operations):
        check_precedence(shop)
    check_window_count(shop)


def _check_size(shop: ShopData) -> None:
    if not shop.jobs:
        raise InputError("the shop has no jobs: add one", field="jobs")
    operations = [operation for job in shop.jobs for operation in job.operations]
    users: list[Operation | Machine] = [*operations, *shop.machines]
    needs = sum(len(each.needs) + len(each.setup_needs) for each in users)
    movements = sum(len(o.consumes) + len(o.produces) for o in operations)
    movements += sum(len(material.receipts) for material in shop.materials)
    options = 0
    for step in operations:
        options += len((detailed := detailed_options(step)) or step.options)
        if detailed:
            needs += sum(len(option.needs) for option in detailed)
    for what, count, limit, field in (
        ("operations", len(operations), limits.MAX_OPERATIONS, "jobs"),
        ("options", options, limits.MAX_OPTIONS, "jobs"),
        ("machines", len(shop.machines), limits.MAX_MACHINES, "machines"),
        ("setups", len(shop.setups), limits.MAX_SETUPS, "setups"),
        ("resources", len(shop.resources), limits.MAX_RESOURCES, "resources"),
        ("links", sum(len(step.after) for step in operations), limits.MAX_LINKS, "jobs"),
        ("needs", needs, limits.MAX_NEEDS, "jobs"),
        ("materials", len(shop.materials), limits.MAX_MATERIALS, "materials"),
        ("movements of stock", movements, limits.MAX_MOVEMENTS, "materials"),
    ):
        if count > limit:
            message = f"the shop has {count:,} {what}, and the limit is {limit:,}: split it"
            raise InputError(message, field=field)


def _check_calendar(shop: ShopData) -> None:
    units = ", ".join(SECONDS_PER_UNIT)
    if shop.unit and shop.unit not in SECONDS_PER_UNIT:
        raise InputError(f"unit: {shop.unit!r:.60} is not one of {units}", field="unit")
    if shop.start is not None:
        if not isinstance(shop.start, datetime) or shop.start.tzinfo:
            raise InputError("start: give a local date and time, with no time zone", field="start")
        if not shop.unit:
            raise InputError(f"a shop with a start needs a unit: one of {units}", field="unit")
    check_number(shop.now, "now", Place("the shop", "now"))


def _check_machine(machine: Machine, resources: ResourceRules, place: Place) -> None:
    check_name(machine.work_centre, place, required=False)
    resources.check_needs((*machine.needs, *machine.setup_needs), place)
    check_windows(machine.holidays, "a holiday", place)
    check_windows(machine.downtime, "downtime", place)
    check_windows(machine.extra_shifts, "an extra shift", place)
    check_overtime(machine, place)
    for what, figure in (
        ("the variation of its run times", machine.variation),
        ("its mean time between failures", machine.mtbf),
        ("its mean time to repair", machine.mttr),
    ):
        if figure is not None:
            check_figure(figure, what, place)
    check_price(machine.rate, "its rate", place)
    check_price(machine.setup_rate, "its setup rate", place)
    if machine.batch_capacity is not None:
        check_number(machine.batch_capacity, "its batch capacity", place)
        if not exact(machine.batch_capacity):
            raise place.error("its batch capacity must be above 0; leave it out for no batches")
        if machine.unlimited:
            raise place.error("it is unlimited, so it can have no batch capacity; drop one of them")
    if machine.shifts is None:
        return
    check_number(machine.shifts.period, "the period of its shifts", place)
    if not (exact(machine.shifts.period) and machine.shifts.windows):
        raise place.error("its shifts need a period above 0 and at least one window")
    check_windows(machine.shifts.windows, "a shift", place)


def _check_job(job: Job, place: Place) -> None:
    if not job.operations:
        raise place.error("it has no operations; add one or remove the job")
    check_unique([operation.name for operation in job.operations], "operations", place)
    check_name(job.family, place, required=False)
    _check_labels(job.labels, place)
    check_number(job.release, "its release", place)
    check_number(job.weight, "its weight", place)
    for what, date in (
        ("its due date", job.due),
        ("its promised date", job.promised),
        ("its first time of delivery", job.deliver_from),
        ("its planned finish", job.planned_finish),
        ("the time since which it waits", job.waiting_since),
    ):
        if date is not None:
            check_number(date, what, place, signed=True)
    check_price(job.late_rate, "its late rate", place)
    check_price(job.late_penalty, "its late penalty", place)
    check_price(job.early_rate, "its early rate", place)
    check_name(job.part, place, required=False)
    if job.quantity is not None:
        check_figure(job.quantity, "its quantity", place)
    done = job.operations_done
    if not (done is None or (isinstance(done, Integral) and 0 <= done <= limits.MAX_OPERATIONS)):
        raise place.error(f"its operations done must be a count, not {done!r:.60}")


def _check_left_out(entry: LeftOut, place: Place) -> None:
    """Its operations are checked once it is among the jobs again."""
    job: object = entry.job
    if not isinstance(job, Job):
        raise place.error("it has no job")
    check_name(job.name, place)
    _check_job(job, place)
    check_name(entry.material, place, required=False)
    check_figure(entry.missing, "what it lacks", place)


def _are_options_sound(shop: ShopData, machines: set[str]) -> bool:
    """A large shop has few different durations, so they are checked all at once."""
    options = [operation.options for job in shop.jobs for operation in job.operations]
    durations = [duration for each in options for duration in each.values()]
    return (
        all(options)
        and machines.issuperset(chain.from_iterable(options))
        and set(map(type, durations)) <= {int, float}
        and all(map(is_plain, set(durations)))
    )


def _is_bare(operation: Operation) -> bool:
    """Whether it has a name, durations and nothing else, as most of a large shop's do."""
    return type(operation.options) is dict and _other_fields(operation) == _UNSET


def _check_options(
    operation: Operation, machines: set[str], resources: ResourceRules, place: Place
) -> None:
    if not operation.options:
        raise place.error("no machine can run it; give it at least one")
    for machine, duration in operation.options.items():
        if machine not in machines:
            raise place.error(f"the shop has no machine {machine!r:.60}; add it or correct it")
        if not is_plain(duration):
            check_number(duration, f"its duration on {machine!r}", place)
    for index, option in enumerate(detailed_options(operation)):
        label = f"{place.label}, option {index} (on {option.machine!r})"
        own = Place(label, f"{place.field}.options[{index}]")
        check_number(option.duration, "its duration", own)
        check_number(option.setup, "its setup", own)
        check_price(option.cost, "its cost", own)
        resources.check_needs(option.needs, own)
    if operation.pinned_option is not None:
        _check_choice(operation, "pinned", operation.pinned_option, operation.pinned_machine, place)
    if operation.planned_option is not None:
        planned = operation.planned_option, operation.planned_machine
        _check_choice(operation, "planned", *planned, place)


def _check_choice(operation: Operation, how: str, index: int, machine: str, place: Place) -> None:
    options = operation.all_options
    given: object = index
    if isinstance(given, bool) or not (isinstance(given, Integral) and 0 <= index < len(options)):
        raise place.error(
            f"its {how} option must be an index from 0 to {len(options) - 1}, not {index!r:.60}"
        )
    if options[index].machine != machine:
        raise place.error(
            f"its {how} option {index} is on {options[index].machine!r}, but its {how} machine is"
            f" {machine!r:.60}; correct or drop one of them"
        )


def _check_operation(operation: Operation, machines: set[str], place: Place) -> None:
    check_name(operation.family, place, required=False)
    if operation.pinned_machine and operation.pinned_machine not in operation.options:
        raise place.error(f"it is pinned to {operation.pinned_machine!r:.60}, which cannot run it")
    if operation.pinned_start is not None:
        check_number(operation.pinned_start, "its pinned start", place)
    check_number(operation.wait, "its wait", place)
    check_number(operation.setup, "its setup", place)
    _check_labels(operation.labels, place)
    check_name(operation.planned_machine, place, required=False)
    if operation.planned_start is not None:
        check_number(operation.planned_start, "its planned start", place, signed=True)
    for what, word, words in (
        ("progress", operation.progress, PROGRESS_STATES),
        ("kind of pin", operation.pin_kind, PIN_KINDS),
    ):
        if word != "" and word not in words:
            raise place.error(f"its {what} is {word!r:.60}; give {' or '.join(words)}, or nothing")
    for per_piece, fixed, lot_size, machine in operation.standard_times:
        if machine != "" and machine not in machines:
            raise place.error(f"it has a standard time on {machine!r:.60}, which the shop lacks")
        for figure in (per_piece, fixed, lot_size):
            check_figure(figure, "its standard time", place)


def _check_ties(operation: Operation, resources: ResourceRules, place: Place) -> None:
    for job, step in operation.after:
        check_name(job, Place(f"{place.label}, a job that it comes after", place.field))
        check_name(step, place, required=False)
    resources.check_needs((*operation.needs, *operation.setup_needs), place)
    check_planned_staff(operation.planned_staff, place)


def _check_labels(labels: Mapping[str, str], place: Place) -> None:
    for name, text in labels.items():
        if not (type(name) is str and 0 < len(name) <= limits.MAX_NAME_LENGTH):
            check_name(name, Place(f"{place.label}, one of its labels", place.field))
        if not isinstance(text, str):
            raise place.error(f"its label {name!r} must be text, not {text!r:.60}")
        if len(text) > limits.MAX_LABEL_LENGTH:
            raise place.error(f"its label {name!r} is over {limits.MAX_LABEL_LENGTH:,} characters")


def _check_setups(shop: ShopData, machines: set[str]) -> None:
    seen = set()
    for index, setup in enumerate(shop.setups):
        place = Place(f"setup from {setup.before!r:.60} to {setup.after!r:.60}", f"setups[{index}]")
        check_name(setup.before, place, required=False)
        check_name(setup.after, place)
        check_number(setup.duration, "its duration", place)
        check_price(setup.cost, "its cost", place)
        if setup.machine and setup.machine not in machines:
            raise place.error(f"the shop has no machine {setup.machine!r:.60}")
        if (key := (setup.before, setup.after, setup.machine)) in seen:
            raise place.error("it is given twice; keep one")
        seen.add(key)
