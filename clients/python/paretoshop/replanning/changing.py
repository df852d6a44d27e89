"""What each kind of standing change does to a shop, and how it reads."""

from collections.abc import Container, Iterable
from dataclasses import fields, replace
from typing import Any, TypeVar, assert_never

from paretoshop.errors import InputError
from paretoshop.replanning import what_if
from paretoshop.replanning.absences import with_absence
from paretoshop.replanning.deliveries import with_late_delivery
from paretoshop.runs import shop_changes as kinds
from paretoshop.runs.shop_changes import ChangeOfShop, ShopChange, StandingChange
from paretoshop.shop.history import Key, with_options, within_shop
from paretoshop.shop.parts import Job, ShopData
from paretoshop.shop.rebasing import job_later, later_or_none
from paretoshop.shop.words import due_text, moment

AnyChange = TypeVar("AnyChange", bound=ShopChange)

DATED = kinds.MachineDown | kinds.Absence | kinds.ExtraShift | kinds.ExtraCapacity
# The fields of changes that are moments.
TIMES = frozenset({"start", "end", "due", "release", "promised", "arrives", "expected"})


def with_changes(shop: ShopData, entries: Iterable[StandingChange]) -> ShopData:
    for entry in entries:
        shop = applied(shop, entry)
    return shop


def applied(shop: ShopData, entry: StandingChange) -> ShopData:
    match change := entry.change:
        case kinds.MachineDown(machine, start, end):
            if entry.replaced is not None:
                shop = what_if.without_downtime(shop, machine, start, entry.replaced)
                if start < end <= 0:
                    return shop
            return what_if.with_downtime(shop, machine, start, end)
        case kinds.Absence(person, start, end):
            return with_absence(shop, person, start, end)
        case kinds.NewOrder():
            return what_if.with_jobs(shop, [_as_it_can_run(shop, job) for job in entry.jobs])
        case kinds.CancelledOrder(job):
            return what_if.without_order(shop, job)
        case kinds.NewDueDate(job, due):
            return what_if.with_due(shop, job, due)
        case kinds.PromisedDate(job, promised):
            return what_if.with_promise(shop, job, promised)
        case kinds.LateDelivery():
            return with_late_delivery(shop, change)
        case kinds.ExtraShift(start, end, machines):
            return what_if.with_extra_shift(shop, start, end, list(machines) or None)
        case kinds.ExtraMachine(like, name):
            return what_if.with_extra_machine(shop, like, name)
        case kinds.ExtraCapacity(resource, amount, start, end):
            return what_if.with_extra_capacity(shop, resource, amount, start, end)
        case kinds.PinnedOperation(job, operation, machine, start):
            return what_if.with_pin(shop, (job, operation), machine, start)
        case kinds.UnpinnedOperation(job, operation):
            return what_if.with_pin(shop, (job, operation), "", None)
        case _:
            assert_never(change)


def in_words(shop: ShopData, change: ChangeOfShop) -> str:
    match change:
        case kinds.MachineDown(machine, start, end):
            return f"{machine} down {_span(shop, start, end)}"
        case kinds.Absence(person, start, end):
            return f"{person} absent{_span_if_any(shop, start, end)}"
        case kinds.NewOrder(job):
            return f"{job} added"
        case kinds.CancelledOrder(job):
            return f"{job} cancelled"
        case kinds.NewDueDate(job, due):
            return f"{job} due {due_text(shop, due)}"
        case kinds.PromisedDate(job, promised):
            return f"{job} promised for {due_text(shop, promised)}"
        case kinds.LateDelivery(name, arrives, expected):
            instead = "" if expected is None else f", not {moment(shop, expected)}"
            return f"{name} arrives {'at ' * (not shop.start)}{moment(shop, arrives)}{instead}"
        case kinds.ExtraShift(start, end, machines):
            where = f" on {', '.join(machines)}" if machines else ""
            return f"an extra shift {_span(shop, start, end)}{where}"
        case kinds.ExtraMachine(like):
            return f"one more machine like {like}"
        case kinds.ExtraCapacity(resource, amount, start, end):
            is_skilled = any(each.skills for each in shop.resources if each.name == resource)
            more = f"{'fewer' if amount < 0 else 'more'} {'like' if is_skilled else 'in'}"
            return f"{abs(amount):g} {more} {resource}{_span_if_any(shop, start, end)}"
        case kinds.PinnedOperation(job, operation, machine, start):
            time = "" if start is None else f", {moment(shop, start)}"
            return f"{job} {operation} pinned to {machine}{time}"
        case kinds.UnpinnedOperation(job, operation):
            return f"{job} {operation} unpinned"
        case _:
            assert_never(change)


def subject_of(change: ChangeOfShop) -> object:
    """A change corrects an earlier one with the same subject. Those with None add up."""
    match change:
        case kinds.MachineDown(machine, start):
            return "down", machine, start
        case kinds.Absence(person, start):
            return "absent", person, start
        case kinds.ExtraShift(start, _, machines):
            return "shift", start, frozenset(machines)
        case kinds.NewDueDate(job) | kinds.PromisedDate(job):
            return type(change), job
        case kinds.LateDelivery(name, _, expected):
            return "delivery", name, expected
        case kinds.PinnedOperation(job, operation) | kinds.UnpinnedOperation(job, operation):
            return "pin", job, operation
    return None


def is_over(entry: StandingChange, time: float, begun: Container[Key] = ()) -> bool:
    """Whether it ended by `time`, or pins work that has begun, and overrules no export."""
    if entry.replaced is not None:
        return False
    if isinstance(change := entry.change, kinds.PinnedOperation):
        return (change.job, change.operation) in begun
    if isinstance(change, kinds.LateDelivery):
        return max(change.arrives, change.expected or 0) <= time
    return isinstance(change, DATED) and change.end is not None and change.end <= time


def change_later(change: AnyChange, offset: float) -> AnyChange:
    if isinstance(change, kinds.CorrectedChange):
        return replace(change, change=change_later(change.change, offset))
    names = TIMES.intersection(field.name for field in fields(change))
    times: dict[str, Any] = {name: later_or_none(getattr(change, name), offset) for name in names}
    return replace(change, **times)


def entry_later(entry: StandingChange, offset: float) -> StandingChange:
    if not offset:
        return entry
    return replace(
        entry,
        change=change_later(entry.change, offset),
        jobs=[job_later(job, offset) for job in entry.jobs],
        replaced=later_or_none(entry.replaced, offset),
    )


def _as_it_can_run(shop: ShopData, job: Job) -> Job:
    """The shop may have lost machines, tools and materials since the order was copied."""
    machines, steps = {machine.name for machine in shop.machines}, []
    for whole in job.operations:
        step = with_options(whole, lambda option: option if option.machine in machines else None)
        if not (options := step.options):
            raise InputError(f"the shop has no machine for {job.name!r}, operation {step.name!r}")
        steps.append(
            replace(
                within_shop(step, shop),
                pinned_machine=step.pinned_machine if step.pinned_machine in options else "",
                standard_times=[t for t in step.standard_times if t.machine in ("", *options)],
            )
        )
    return replace(job, operations=steps)


def _span_if_any(shop: ShopData, start: float | None, end: float | None) -> str:
    return "" if start is None or end is None else f" {_span(shop, start, end)}"


def _span(shop: ShopData, start: float, end: float) -> str:
    return f"from {moment(shop, start)} to {moment(shop, end)}"
