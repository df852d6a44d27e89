"""Settings, runs and solutions, to and from their protobuf messages."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, fields
from datetime import UTC
from typing import Any, Final

from paretoshop.runs.bill import Bill
from paretoshop.runs.lineage import Origin
from paretoshop.runs.run import Run
from paretoshop.runs.settings import ALGORITHMS, OBJECTIVES, Settings
from paretoshop.runs.solutions import Progress, ScheduledOperation, Solution
from paretoshop.shop.overtime import Purchase
from paretoshop.shop.resources import Assignment
from paretoshop.shop.ticks import plain
from paretoshop.v1 import run_pb2, solution_pb2

_ALGORITHM_NUMBERS = {
    name: run_pb2.Algorithm.Value("ALGORITHM_" + name.upper().replace("-", "_"))
    for name in ALGORITHMS
}
_ALGORITHM_NAMES = {number: name for name, number in _ALGORITHM_NUMBERS.items()}
_OPTIONAL_SETTINGS: Final = ("seed", "time_limit", "generations", "stall", "width")


def settings_to_proto(settings: Settings) -> run_pb2.Settings:
    return run_pb2.Settings(
        algorithm=_ALGORITHM_NUMBERS[settings.algorithm],
        objectives=settings.objectives,
        focus=settings.focus or "",
        max=settings.max,
        planning=bool(settings.planning),
        **{name: getattr(settings, name) for name in _OPTIONAL_SETTINGS},
    )


def settings_from_proto(message: run_pb2.Settings) -> Settings:
    given = {name: getattr(message, name) for name in _OPTIONAL_SETTINGS if message.HasField(name)}
    if message.algorithm:
        given["algorithm"] = _ALGORITHM_NAMES.get(message.algorithm, message.algorithm)
    if message.objectives:
        given["objectives"] = message.objectives
    given["planning"] = message.planning
    return Settings(focus=message.focus or None, max=_by_objective(message.max), **given)


def row_to_proto(row: ScheduledOperation) -> solution_pb2.ScheduledOperation:
    message = solution_pb2.Solution()
    add_rows(message.schedule, [row])
    return message.schedule[0]


def row_from_proto(row: solution_pb2.ScheduledOperation) -> ScheduledOperation:
    setup_start = plain(row.setup_start) if row.HasField("setup_start") else None
    times = plain(row.start), plain(row.end), plain(row.setup)
    option = row.option if row.HasField("option") else None
    names = row.job, row.operation, row.machine
    staff = [Assignment(a.resource, a.skill, plain(a.start), plain(a.end)) for a in row.staff[:]]
    return ScheduledOperation(*names, *times, setup_start, option=option, staff=staff)


def solution_to_proto(solution: Solution) -> solution_pb2.Solution:
    message = solution_pb2.Solution(id=solution.id, objectives=solution.objectives)
    add_rows(message.schedule, solution.schedule)
    message.overtime.extend(map(purchase_to_proto, solution.overtime))
    return message


def add_rows(messages: Any, rows: Iterable[ScheduledOperation]) -> None:
    """Into a repeated field, which is quicker than to make a message of each first."""
    add = messages.add
    for given in rows:
        job, operation, machine, start, end, setup, setup_start = given
        row = add(job=job, operation=operation, machine=machine, start=start, end=end)
        if setup or setup_start is not None:
            row.setup = setup
        if setup_start is not None:
            row.setup_start = setup_start
        # A caller's rows may be bare tuples.
        if (option := getattr(given, "option", None)) is not None:
            row.option = option
        for resource, skill, since, until in getattr(given, "staff", ()):
            row.staff.add(resource=resource, skill=skill, start=since, end=until)


def solution_from_proto(message: solution_pb2.Solution) -> Solution:
    schedule = tuple(map(row_from_proto, message.schedule))
    overtime = tuple(map(purchase_from_proto, message.overtime))
    return Solution(message.id, _by_objective(message.objectives), schedule, overtime)


def purchase_to_proto(purchase: Purchase) -> solution_pb2.Purchase:
    return solution_pb2.Purchase(**purchase._asdict())


def purchase_from_proto(message: solution_pb2.Purchase) -> Purchase:
    return Purchase(message.machine, *map(plain, (message.start, message.end, message.cost)))


def bill_to_proto(bill: Bill) -> solution_pb2.Bill:
    return solution_pb2.Bill(**asdict(bill))


def bill_from_proto(message: solution_pb2.Bill) -> Bill:
    return Bill(*(plain(getattr(message, part.name)) for part in fields(Bill)))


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
        proved=message.proved,
        origin=_origin_from_proto(message.origin) if message.HasField("origin") else None,
        waiting=_by_objective(message.waiting),
        plant=message.plant,
    )


def _origin_from_proto(message: run_pb2.Origin) -> Origin:
    return Origin(
        run_id=message.run_id,
        solution_id=message.solution_id,
        kind=run_pb2.OriginKind.Name(message.kind).removeprefix("ORIGIN_KIND_").lower(),
        summary=message.summary,
        notes=tuple(message.notes),
        pick_rule=message.pick_rule,
        accepted=plain(message.accepted) if message.HasField("accepted") else None,
        change_count=message.change_count,
    )


def _by_objective(values: Mapping[str, float]) -> dict[str, float]:
    # A protobuf map has no order, and what we print and save should.
    known = [name for name in OBJECTIVES if name in values]
    return {name: plain(values[name]) for name in known + sorted(set(values) - set(known))}
