"""Changes, adoptions and comparisons, to and from their protobuf messages."""

from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from datetime import UTC
from typing import Any

from paretoshop.errors import InputError
from paretoshop.rpc.dates import plain_fields, read_dates
from paretoshop.rpc.run_messages import (
    purchase_from_proto,
    purchase_to_proto,
    row_from_proto,
    row_to_proto,
)
from paretoshop.rpc.shop_messages import job_from_proto, job_to_proto
from paretoshop.runs import shop_changes
from paretoshop.runs.lineage import (
    Adoption,
    Assessment,
    Comparison,
    Event,
    MovedOperation,
    OrderDifference,
    PersonDifference,
    Plant,
)
from paretoshop.runs.shop_changes import ShopChange, StandingChange
from paretoshop.shop.history import with_options
from paretoshop.shop.model import Job, Operation, Shop
from paretoshop.shop.ticks import plain
from paretoshop.v1 import planning_pb2, plants_pb2

# Each kind of change has a dataclass with the name and the fields of its message.
CHANGE_KINDS: dict[str, type[ShopChange]] = {
    field.name: getattr(shop_changes, field.message_type.name)
    for field in planning_pb2.ShopChange.DESCRIPTOR.fields
    if field.message_type
}
_KIND_NAMES = {kind: name for name, kind in CHANGE_KINDS.items()}


def change_to_proto(change: ShopChange) -> planning_pb2.ShopChange:
    try:
        values = {field.name: getattr(change, field.name) for field in fields(change)}
        if isinstance(change, shop_changes.CorrectedChange):
            values["change"] = change_to_proto(change.change)
        kind: dict[str, Any] = {_KIND_NAMES[type(change)]: values}
        return planning_pb2.ShopChange(**kind)
    except (KeyError, TypeError, ValueError):
        message = "give a MachineDown or the like, with names as text and times as numbers"
        raise InputError(
            f"shop_changes: {message}, not {change!r:.120}", field="shop_changes"
        ) from None


def change_from_proto(message: planning_pb2.ShopChange) -> ShopChange:
    if not (name := message.WhichOneof("kind")):
        raise InputError(f"say what has changed: one of {', '.join(CHANGE_KINDS)}")
    # Only the caller knows the shop, so a date that is left here is an error.
    read_dates(message)
    values = values_of(getattr(message, name))
    if name == "corrected_change":
        values["change"] = change_from_proto(message.corrected_change.change)
    return CHANGE_KINDS[name](**values)


def standing_to_proto(entry: StandingChange) -> planning_pb2.StandingChange:
    return planning_pb2.StandingChange(
        number=entry.number,
        change=change_to_proto(entry.change),
        summary=entry.summary,
        jobs=map(job_to_proto, entry.jobs),
        replaced=entry.replaced,
    )


def standing_from_proto(message: planning_pb2.StandingChange) -> StandingChange:
    if isinstance(change := change_from_proto(message.change), shop_changes.ChangeOfList):
        raise InputError("change: a standing change must be a change of the shop", field="change")
    if jobs := tuple(map(job_from_proto, message.jobs)):
        _check_alone(jobs)
    return StandingChange(
        message.number,
        change,
        message.summary,
        jobs=jobs,
        replaced=plain(message.replaced) if message.HasField("replaced") else None,
    )


def assessment_to_proto(assessment: Assessment) -> planning_pb2.AssessSolutionResponse:
    return planning_pb2.AssessSolutionResponse(**asdict(assessment))


def assessment_from_proto(message: planning_pb2.AssessSolutionResponse) -> Assessment:
    return Assessment(**values_of(message))


def adoption_from_proto(message: planning_pb2.Adoption) -> Adoption:
    return Adoption(
        run_id=message.run_id,
        solution_id=message.solution_id,
        adopt_time=message.adopt_time.ToDatetime(UTC),
        in_force=message.in_force,
        plant=message.plant,
        adopted_by=message.adopted_by,
    )


def plant_from_proto(message: plants_pb2.Plant) -> Plant:
    in_force = adoption_from_proto(message.in_force) if message.HasField("in_force") else None
    return Plant(name=message.name, in_force=in_force, run_count=message.run_count)


def event_from_proto(message: plants_pb2.Event) -> Event:
    """A later server may know more kinds, which are then "unspecified"."""
    names = {number: name for name, number in plants_pb2.EventKind.items()}
    kind = names.get(message.kind, "unspecified").removeprefix("EVENT_KIND_").lower()
    return replace(Event(**values_of(message)), kind=kind, time=message.time.ToDatetime(UTC))


def comparison_to_proto(comparison: Comparison) -> planning_pb2.CompareSolutionsResponse:
    return planning_pb2.CompareSolutionsResponse(
        orders=(planning_pb2.OrderDifference(**order._asdict()) for order in comparison.orders),
        operations=(
            planning_pb2.MovedOperation(before=row_to_proto(before), after=row_to_proto(after))
            for before, after in comparison.operations
        ),
        operation_count=comparison.operation_count,
        finished=comparison.finished,
        people=(planning_pb2.PersonDifference(**each._asdict()) for each in comparison.people),
        overtime_bought=map(purchase_to_proto, comparison.overtime_bought),
        overtime_dropped=map(purchase_to_proto, comparison.overtime_dropped),
    )


def comparison_from_proto(message: planning_pb2.CompareSolutionsResponse) -> Comparison:
    return Comparison(
        orders=tuple(OrderDifference(**values_of(order)) for order in message.orders),
        operations=tuple(
            MovedOperation(row_from_proto(move.before), row_from_proto(move.after))
            for move in message.operations
        ),
        operation_count=message.operation_count,
        finished=tuple(message.finished),
        people=tuple(PersonDifference(**values_of(each)) for each in message.people),
        overtime_bought=tuple(map(purchase_from_proto, message.overtime_bought)),
        overtime_dropped=tuple(map(purchase_from_proto, message.overtime_dropped)),
    )


def _check_alone(jobs: Sequence[Job]) -> None:
    """All that can be told of them without their machines, resources and materials."""

    def bare(step: Operation) -> Operation:
        step = with_options(step, lambda option: replace(option, needs=()))
        return replace(step, needs=(), setup_needs=(), standard_times=(), consumes=(), produces=())

    Shop([replace(job, operations=list(map(bare, job.operations))) for job in jobs])


def values_of(message: Any) -> dict[str, Any]:
    """A message's fields by name, with None for an optional one that is unset."""
    values = {}
    for field in plain_fields(message.DESCRIPTOR):
        value = getattr(message, field.name)
        if field.has_presence and not message.HasField(field.name):
            value = None
        elif field.is_repeated:
            value = tuple(value)
        values[field.name] = plain(value) if isinstance(value, float) else value
    return values
