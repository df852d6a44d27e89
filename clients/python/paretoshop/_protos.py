"""Conversions between the Python objects and their protobuf messages."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Final

from paretoshop._ticks import plain
from paretoshop.errors import InputError
from paretoshop.model import Job, Machine, Operation, Setup, Shifts, Shop, Window
from paretoshop.result import Progress, ScheduledOperation, Solution
from paretoshop.run import Run
from paretoshop.settings import ALGORITHMS, OBJECTIVES, Settings
from paretoshop.v1 import run_pb2, shop_pb2, solution_pb2

SHOP_FORMAT_VERSION = 1

_ALGORITHM_NUMBERS = {
    name: run_pb2.Algorithm.Value("ALGORITHM_" + name.upper().replace("-", "_"))
    for name in ALGORITHMS
}
_ALGORITHM_NAMES = {number: name for name, number in _ALGORITHM_NUMBERS.items()}
_OPTIONAL_SETTINGS: Final = ("seed", "time_limit", "generations", "stall", "width")


def shop_to_proto(shop: Shop) -> shop_pb2.Shop:
    message = shop_pb2.Shop(
        format_version=SHOP_FORMAT_VERSION,
        name=shop.name,
        pause_over_breaks=shop.pause_over_breaks,
        now=shop.now,
        unit=shop.unit,
        start=shop.start.isoformat() if shop.start else "",
    )
    for job in shop.jobs:
        _add_job(message, job)
    for machine in shop.machines:
        _add_machine(message, machine)
    for setup in shop.setups:
        message.setups.add(
            before=setup.before, after=setup.after, duration=setup.duration, machine=setup.machine
        )
    return message


def _add_job(shop: shop_pb2.Shop, job: Job) -> None:
    weight = None if job.weight == 1 else job.weight
    message = shop.jobs.add(
        name=job.name, release=job.release, due=job.due, weight=weight, family=job.family
    )
    for operation in job.operations:
        options = message.operations.add(
            name=operation.name,
            family=operation.family,
            pinned_machine=operation.pinned_machine,
            pinned_start=operation.pinned_start,
        ).options
        for machine, duration in operation.options.items():
            options.add(machine=machine, duration=duration)


def _add_machine(shop: shop_pb2.Shop, machine: Machine) -> None:
    message = shop.machines.add(name=machine.name)
    for start, end in machine.downtime:
        message.downtime.add(start=start, end=end)
    if machine.shifts:
        message.shifts.period = machine.shifts.period
        for start, end in machine.shifts.windows:
            message.shifts.windows.add(start=start, end=end)


def shop_from_proto(message: shop_pb2.Shop) -> Shop:
    if message.format_version > SHOP_FORMAT_VERSION:
        raise InputError(
            f"the shop has format version {message.format_version}, and this release reads up to"
            f" {SHOP_FORMAT_VERSION}: upgrade paretoshop",
            field="format_version",
        )
    return Shop(
        [_job_from_proto(job, index) for index, job in enumerate(message.jobs)],
        [_machine_from_proto(machine) for machine in message.machines],
        name=message.name,
        setups=[Setup(s.before, s.after, plain(s.duration), s.machine) for s in message.setups],
        pause_over_breaks=message.pause_over_breaks,
        now=plain(message.now),
        unit=message.unit,
        start=_start_from_text(message.start),
    )


def _job_from_proto(job: shop_pb2.Job, index: int) -> Job:
    operations = []
    for step, message in enumerate(job.operations):
        options = {option.machine: plain(option.duration) for option in message.options}
        if len(options) < len(message.options):
            raise InputError(
                f"job {job.name!r:.60}, operation {step + 1}: a machine is listed twice; keep one",
                field=f"jobs[{index}].operations[{step}].options",
            )
        pinned = message.HasField("pinned_start")
        operations.append(
            Operation(
                options,
                message.name or f"O{step + 1}",
                family=message.family,
                pinned_machine=message.pinned_machine,
                pinned_start=plain(message.pinned_start) if pinned else None,
            )
        )
    return Job(
        job.name,
        operations,
        release=plain(job.release),
        due=plain(job.due) if job.HasField("due") else None,
        weight=plain(job.weight) if job.HasField("weight") else 1,
        family=job.family,
    )


def _machine_from_proto(machine: shop_pb2.Machine) -> Machine:
    def window(message: shop_pb2.Window) -> Window:
        return Window(plain(message.start), plain(message.end))

    shifts = None
    if machine.HasField("shifts"):
        shifts = Shifts(plain(machine.shifts.period), list(map(window, machine.shifts.windows)))
    return Machine(machine.name, downtime=list(map(window, machine.downtime)), shifts=shifts)


def _start_from_text(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text) if text else None
    except ValueError:
        message = f"start: {text!r:.60} is not a date; write it as 2027-01-04T06:00:00"
        raise InputError(message, field="start") from None


def settings_to_proto(settings: Settings) -> run_pb2.Settings:
    return run_pb2.Settings(
        algorithm=_ALGORITHM_NUMBERS[settings.algorithm],
        objectives=settings.objectives,
        focus=settings.focus or "",
        max=settings.max,
        **{name: getattr(settings, name) for name in _OPTIONAL_SETTINGS},
    )


def settings_from_proto(message: run_pb2.Settings) -> Settings:
    given = {name: getattr(message, name) for name in _OPTIONAL_SETTINGS if message.HasField(name)}
    if message.algorithm:
        given["algorithm"] = _ALGORITHM_NAMES.get(message.algorithm, message.algorithm)
    if message.objectives:
        given["objectives"] = message.objectives
    return Settings(focus=message.focus or None, max=_by_objective(message.max), **given)


def row_to_proto(row: ScheduledOperation) -> solution_pb2.ScheduledOperation:
    return solution_pb2.ScheduledOperation(**row._asdict())


def row_from_proto(row: solution_pb2.ScheduledOperation) -> ScheduledOperation:
    setup_start = plain(row.setup_start) if row.HasField("setup_start") else None
    times = plain(row.start), plain(row.end), plain(row.setup)
    return ScheduledOperation(row.job, row.operation, row.machine, *times, setup_start)


def solution_to_proto(solution: Solution) -> solution_pb2.Solution:
    message = solution_pb2.Solution(id=solution.id, objectives=solution.objectives)
    add = message.schedule.add
    for job, operation, machine, start, end, setup, setup_start in solution.schedule:
        row = add(job=job, operation=operation, machine=machine, start=start, end=end)
        if setup_start is not None:
            row.setup, row.setup_start = setup, setup_start
    return message


def solution_from_proto(message: solution_pb2.Solution) -> Solution:
    schedule = tuple(map(row_from_proto, message.schedule))
    return Solution(message.id, _by_objective(message.objectives), schedule)


def progress_from_proto(message: run_pb2.Progress) -> Progress:
    best = _by_objective(message.best)
    return Progress(
        message.generation, message.seconds, message.evaluations, message.front_size, best
    )


def run_from_proto(message: run_pb2.Run) -> Run:
    reason = run_pb2.StopReason.Name(message.stop_reason) if message.stop_reason else ""
    return Run(
        id=message.id,
        shop_name=message.shop_name,
        settings=settings_from_proto(message.settings),
        state=run_pb2.RunState.Name(message.state).removeprefix("RUN_STATE_").lower(),
        stop_reason=reason.removeprefix("STOP_REASON_").lower(),
        message=message.message,
        progress=progress_from_proto(message.progress),
        lower_bounds=_by_objective(message.lower_bounds),
        create_time=message.create_time.ToDatetime(UTC),
    )


def _by_objective(values: Mapping[str, float]) -> dict[str, float]:
    # A protobuf map has no order, and what we print and save should.
    known = [name for name in OBJECTIVES if name in values]
    return {name: plain(values[name]) for name in known + sorted(set(values) - set(known))}
