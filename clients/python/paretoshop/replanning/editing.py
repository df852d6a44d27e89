"""Moving or pinning one operation by hand, or saying why that cannot be done."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from paretoshop.errors import InputError
from paretoshop.replanning.bookings import Bookings, Cause, Floor, Slot
from paretoshop.replanning.defaults import calm_objectives
from paretoshop.replanning.moments import Moment, time_in
from paretoshop.replanning.preparing import Replan, prepare
from paretoshop.replanning.replay import begins
from paretoshop.runs.picking import CALM
from paretoshop.runs.result_data import ResultData
from paretoshop.shop.history import Key, operations_of, with_operations
from paretoshop.shop.model import Operation, Shop
from paretoshop.shop.words import moment

_CAUSES = {
    Cause.STARTS_IN_BREAK: "{machine!r} does not work then; it could start at {retry}",
    Cause.RUNS_INTO_BREAK: "it would run into a break of {machine!r}",
    Cause.MACHINE_TAKEN: "{machine!r} is taken by {other}, which has begun or is pinned",
    Cause.NO_TIME_FOR_SETUP: "its setup on {machine!r} cannot be done before {retry}",
    Cause.RESOURCE_SHORT: "beside begun and pinned work, {resource!r} is short until {retry}",
}


def edit(
    previous: ResultData,
    job: str,
    operation: str,
    *,
    machine: str | None = None,
    start: Moment | None = None,
    pick: str | int | None = None,
    now: Moment | None = None,
) -> Replan:
    """The replan in which this operation is pinned. Its warm start is the plan, mended.

    With no `start`, only the `machine` is pinned. With neither, it is pinned where it is. An
    InputError says why it cannot go there.
    """
    if (shop := previous.shop) is None:
        raise InputError("the result does not hold its shop, so it cannot be edited")
    key, objectives = (job, operation), calm_objectives(previous.objectives, "")
    _find(shop, key)
    plan = prepare(shop, previous, shop.now if now is None else now, pick, objectives=objectives)
    [was] = (row for row in plan.before.schedule if (row.job, row.operation) == key)
    time = was.start if start is None else time_in(shop, start, "start")
    place = (machine or was.machine, None if machine and start is None else time)
    if was.start < plan.shop.now:
        raise _refusal(key, f"it began at {moment(shop, was.start)}")
    stays = place == (was.machine, was.start)
    setup_from = min(begins(was), plan.shop.now) if place[0] == was.machine else plan.shop.now
    if not stays and (reason := _obstacle(plan.shop, key, *place, setup_from)):
        raise _refusal(key, reason)
    pinned = _changed(
        plan.shop,
        key,
        pinned_machine=place[0],
        pinned_start=place[1],
        planned_machine="" if stays else was.machine,
        planned_start=None if stays else was.start,
    )
    if stays and all(step.planned_start is None for step in operations_of(pinned).values()):
        objectives = objectives[:-1] or ["makespan"]
    edited = replace(plan, shop=pinned, objectives=objectives, pick_rule=CALM)
    if not (stays or edited.mended):
        raise _refusal(key, "no way was found to fit the other work around it and the other pins")
    return edited


def unpinned(shop: Shop, job: str, operation: str) -> Shop:
    """The shop in which this operation is free again."""
    _find(shop, (job, operation))
    return _changed(shop, (job, operation), pinned_machine="", pinned_start=None)


def _obstacle(shop: Shop, key: Key, machine: str, start: float | None, setup_from: float) -> str:
    """What rules the place out, however the work that is not pinned gives way."""
    if machine not in (options := _find(shop, key).options):
        return f"{machine!r:.60} cannot run it, only {', '.join(map(repr, options))}"
    if start is None:
        return ""
    if start < shop.now:
        return f"that is in the past: the plan runs from {moment(shop, shop.now)}"
    floor = Floor(_changed(shop, key, pinned_machine="", pinned_start=None, planned_start=start))
    bookings = Bookings(floor)

    def when(ticks: int) -> str:
        return moment(shop, floor.calendar.units(ticks))

    for number, step in enumerate(floor.operations):
        if step.pinned_start is not None and step.pinned_machine:
            pin = floor.calendar.ticks(step.pinned_start)
            bookings.book(floor.slot(number, step.pinned_machine, pin))
    slot = floor.slot(floor.numbers[key], machine, floor.calendar.ticks(start))
    if clash := bookings.clash(slot, floor.calendar.ticks(setup_from)):
        return _CAUSES[clash.cause].format(
            machine=machine,
            retry="" if clash.cause is Cause.RUNS_INTO_BREAK else when(clash.retry),
            other="" if clash.operation is None else floor.name(clash.operation),
            resource=clash.resource,
        )
    return _out_of_order(bookings, slot, when)


def _out_of_order(bookings: Bookings, slot: Slot, when: Callable[[int], str]) -> str:
    """Each free operation is run as early as the pins allow, as if no other were in its way."""
    floor = bookings.floor
    if slot.start < (release := floor.calendar.ticks(floor.jobs[slot.number].release)):
        return f"its job is not released until {when(release)}"
    bookings.book(slot)
    pins = [n for n in bookings.slots if slot.number in (n, *floor.ancestors(n))]
    done: dict[int, int] = {}
    for number in sorted(set(pins).union(*map(floor.ancestors, pins)), key=floor.ranks.__getitem__):
        last = max(floor.before[number], key=done.__getitem__, default=None)
        ready = 0 if last is None else done[last]
        if not (pin := bookings.slots.get(number)):
            ready = max(ready, floor.now, bookings.ready(number))
            machines = floor.calendar.usable_options(floor.operations[number])
            done[number] = min(floor.done(bookings.earliest(number, m, ready)) for m in machines)
        elif last is None or ready <= pin.start:
            done[number] = floor.done(pin)
        elif pin is slot:
            return f"it follows {floor.name(last)}, which cannot be done before {when(ready)}"
        else:
            return f"{floor.name(number)} must follow it, and is pinned to {when(pin.start)}"
    return ""


def _find(shop: Shop, key: Key) -> Operation:
    if (step := operations_of(shop).get(key)) is None:
        raise InputError(f"the plan has no job {key[0]!r:.60} with an operation {key[1]!r:.60}")
    return step


def _changed(shop: Shop, key: Key, **fields: Any) -> Shop:
    return with_operations(shop, lambda at, step: replace(step, **fields) if at == key else step)


def _refusal(key: Key, reason: str) -> InputError:
    return InputError(f"job {key[0]!r}, operation {key[1]!r} cannot go there: {reason}")
