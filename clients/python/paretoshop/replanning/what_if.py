"""Changes to a shop that a planner makes or asks about. Each returns a new shop."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import TypeVar

from paretoshop.errors import InputError
from paretoshop.replanning.moments import Moment, time_in
from paretoshop.shop.capacity import capacity_of
from paretoshop.shop.history import Key, with_operations, without_holds
from paretoshop.shop.labels import names_of_part_and_quantity
from paretoshop.shop.model import (
    CapacityWindow,
    Job,
    Machine,
    Operation,
    Resource,
    Shifts,
    Shop,
    Window,
)
from paretoshop.shop.ticks import exact, from_ticks, plain, scale_of, to_ticks

Named = TypeVar("Named", Job, Machine, Resource)

# Shifts repeat, so one that is to happen once gets a period of at least this many of the old.
_CYCLES_UNTIL_REPEAT = 52


def with_downtime(shop: Shop, machine: str, start: Moment, end: Moment) -> Shop:
    """The machine is down from `start` to `end`. Work pinned into that time loses its start."""
    old, down = _named(shop.machines, machine, "machine"), _window(shop, start, end)

    def freed(_: Key, step: Operation) -> Operation:
        if step.pinned_machine != machine or (pin := step.pinned_start) is None:
            return step
        is_under_it = not shop.pause_over_breaks and pin + step.options[machine] > down.start
        is_hit = pin < down.end and (pin >= down.start or is_under_it)
        return replace(step, pinned_start=None) if is_hit else step

    machines = _swapped(shop.machines, replace(old, downtime=[*old.downtime, down]))
    return replace(with_operations(without_holds(shop), freed), machines=machines)


def with_order(
    shop: Shop,
    order: Job | str,
    *,
    like: str = "",
    due: Moment | None = None,
    release: Moment | None = None,
    weight: float | None = None,
    quantity: float | None = None,
) -> Shop:
    """A new order: a Job, or the name for a copy of the order `like` and the parts that feed it.

    With a `quantity`, run times grow in proportion to the copied order's label of that name.
    """
    jobs = [order] if isinstance(order, Job) else list(_copies(shop, order, like, quantity))
    if taken := {job.name for job in jobs} & {job.name for job in shop.jobs}:
        raise InputError(f"there is an order {min(taken)!r} already; give the new one another name")
    if release is not None:
        jobs = [replace(job, release=time_in(shop, release, "release")) for job in jobs]
    if weight is not None:
        jobs = [replace(job, weight=weight) for job in jobs]
    if due is not None:
        jobs[0] = replace(jobs[0], due=time_in(shop, due, "due"))
    return replace(shop, jobs=[*shop.jobs, *jobs])


def without_order(shop: Shop, name: str) -> Shop:
    """The order is cancelled. Nothing waits for it any more, and its parts are still made."""

    def unlinked(_: Key, step: Operation) -> Operation:
        links = [link for link in step.after if link.job != name]
        return step if len(links) == len(step.after) else replace(step, after=links)

    _named(shop.jobs, name, "order")
    shop = with_operations(without_holds(shop), unlinked)
    return replace(shop, jobs=[job for job in shop.jobs if job.name != name])


def with_due(shop: Shop, name: str, due: Moment | None) -> Shop:
    """The order has another due date, or none."""
    time = None if due is None else time_in(shop, due, "due")
    job = replace(_named(shop.jobs, name, "order"), due=time)
    return replace(shop, jobs=_swapped(shop.jobs, job))


def with_extra_shift(
    shop: Shop, start: Moment, end: Moment, machines: Collection[str] | None = None
) -> Shop:
    """These machines, or all, also work from `start` to `end`, with their crews at full strength.

    Downtime that every machine has is a holiday, and gives way. Any other downtime stays.
    """
    window, shop = _window(shop, start, end), without_holds(shop)
    in_house = [machine for machine in shop.machines if not machine.unlimited]
    working = [_named(shop.machines, name, "machine") for name in machines or ()] or in_house
    holidays = {w for m in in_house[1:2] for w in m.downtime}
    holidays.intersection_update(*(machine.downtime for machine in in_house))
    names = {machine.name for machine in working}
    steps = (s for job in shop.jobs for s in job.operations if not names.isdisjoint(s.options))
    needs = [*(machine.needs for machine in working), *(step.needs for step in steps)]
    needed = {need.resource for own in needs for need in own}
    crews = [
        _with_override(
            crew, [CapacityWindow(*window, max(w.capacity for w in _usual_levels(crew)))]
        )
        for crew in shop.resources
        if crew.name in needed and crew.shifts
    ]
    return replace(
        shop,
        machines=_swapped(shop.machines, *(_working_in(m, window, holidays) for m in working)),
        resources=_swapped(shop.resources, *crews),
    )


def with_extra_machine(shop: Shop, like: str, name: str = "") -> Shop:
    """One more machine, with the work, speed, setups, shifts, holidays and crew of `like`."""
    model = _named(shop.machines, like, "machine")
    taken = {machine.name for machine in shop.machines}
    name = name or next(n for k in count(2) if (n := f"{like} ({k})") not in taken)
    others = [m for m in shop.machines if m is not model and not m.unlimited]
    holidays = [w for w in model.downtime if others and all(w in m.downtime for m in others)]

    def able(_: Key, step: Operation) -> Operation:
        if like not in step.options or (step.pinned_start is not None and not step.pinned_machine):
            return step
        return replace(step, options={**step.options, name: step.options[like]})

    larger = replace(
        shop,
        machines=[*shop.machines, replace(model, name=name, downtime=holidays)],
        setups=[
            *shop.setups,
            *(replace(s, machine=name) for s in shop.setups if s.machine == like),
        ],
    )
    return with_operations(larger, able)


def with_extra_capacity(
    shop: Shop,
    resource: str,
    amount: float = 1,
    start: Moment | None = None,
    end: Moment | None = None,
) -> Shop:
    """More of a crew or a tool, or less: from `start` to `end`, or else whenever there is some."""
    old = _named(shop.resources, resource, "resource")

    def raised(capacity: float) -> float:
        return max(0, plain(round(capacity + amount, 6))) if capacity else 0

    def all_raised(levels: Iterable[CapacityWindow]) -> list[CapacityWindow]:
        return [level._replace(capacity=raised(level.capacity)) for level in levels]

    if start is None and end is None:
        # Shifts that overlap add up, so they are written out as levels before each is raised.
        shifts = all_raised(_usual_levels(old))
        overrides = all_raised(old.overrides)
        new = replace(old, capacity=raised(old.capacity), shifts=shifts, overrides=overrides)
    else:
        window = _window(shop, shop.now if start is None else start, end)
        new = _with_override(old, all_raised(_levels(old, max(window.start, 0), window.end)))
    return replace(without_holds(shop), resources=_swapped(shop.resources, new))


def _usual_levels(resource: Resource) -> list[CapacityWindow]:
    return _levels(replace(resource, overrides=()), 0, resource.period) if resource.shifts else []


def _levels(resource: Resource, start: float, end: float) -> list[CapacityWindow]:
    windows = (*resource.shifts, *resource.overrides)
    scale = scale_of([start, end, resource.period, *(time for w in windows for time in w[:2])])
    parts = scale_of([resource.capacity, *(window.capacity for window in windows)])
    found = capacity_of(resource, scale, parts).between(
        to_ticks(start, scale), to_ticks(end, scale)
    )
    return [
        CapacityWindow(from_ticks(since, scale), from_ticks(until, scale), from_ticks(there, parts))
        for since, until, there in found
    ]


def _with_override(resource: Resource, levels: Iterable[CapacityWindow]) -> Resource:
    return replace(resource, overrides=[*resource.overrides, *levels])


def _copies(shop: Shop, name: str, like: str, quantity: float | None) -> Iterator[Job]:
    model = _named(shop.jobs, like, "order")
    family = [model]
    for job in family:
        parts = {link.job for step in job.operations for link in step.after}
        family += [part for part in shop.jobs if part.name in parts and part not in family]
    if begun := [
        job for job in family if job.labels.get("progress", "not started") != "not started"
    ]:
        cause = f"the shop holds only what is left of {begun[0].name!r}"
        raise InputError(f"like: {cause}; copy an order that has not started", field="like")
    names = {job.name: name if job is model else f"{name} {job.name}" for job in family}
    factor = 1.0 if quantity is None else _factor(model, quantity)
    outside = {machine.name for machine in shop.machines if machine.unlimited}
    for job in family:
        operations = [
            replace(
                step,
                options={
                    m: t if m in outside else _scaled(t, factor) for m, t in step.options.items()
                },
                after=[link._replace(job=names[link.job]) for link in step.after],
                pinned_machine=step.pinned_machine if step.pinned_start is None else "",
                pinned_start=None,
                planned_machine="",
                planned_start=None,
            )
            for step in job.operations
        ]
        labels = {key: text for key, text in job.labels.items() if key != "progress"}
        if found := _quantity(job):
            labels[found[0]] = f"{found[1] * factor:.10g}"
        kind = job.family or (job.name if shop.setups else "")
        yield Job(names[job.name], operations, weight=job.weight, family=kind, labels=labels)


def _factor(model: Job, quantity: float) -> float:
    if not (found := _quantity(model)):
        message = f"quantity: order {model.name!r} has no quantity to count from; leave it out"
        raise InputError(message, field="quantity")
    if not 0 < quantity < math.inf:
        raise InputError(f"quantity: must be above 0, not {quantity}", field="quantity")
    return quantity / found[1]


def _quantity(job: Job) -> tuple[str, float] | None:
    _, name = names_of_part_and_quantity(tuple(job.labels))
    text = job.labels.get(name, "")
    return (name, float(text)) if text.replace(".", "", 1).isdecimal() and float(text) else None


def _scaled(time: float, factor: float) -> float:
    return time if factor == 1 else plain(round(time * factor, 2))


def _working_in(machine: Machine, extra: Window, holidays: Collection[Window]) -> Machine:
    downtime = []
    for down in machine.downtime:
        around = [(down.start, min(down.end, extra.start)), (max(down.start, extra.end), down.end)]
        downtime += [Window(a, b) for a, b in around if a < b] if down in holidays else [down]
    if (shifts := machine.shifts) is None:
        return replace(machine, downtime=downtime)
    period = shifts.period
    is_written_out = period > extra.end and len(shifts.windows) >= _CYCLES_UNTIL_REPEAT
    cycles = 1 if is_written_out else math.ceil(extra.end / period) + _CYCLES_UNTIL_REPEAT
    usual = [
        Window(_after(start, cycle, period), _after(end, cycle, period))
        for cycle in range(cycles)
        for start, end in shifts.windows
    ]
    return replace(
        machine, downtime=downtime, shifts=Shifts(_after(0, cycles, period), [*usual, extra])
    )


def _after(time: float, cycles: int, period: float) -> float:
    return plain(float((exact(time) or 0) + cycles * (exact(period) or 0)))


def _window(shop: Shop, start: object, end: object) -> Window:
    window = Window(time_in(shop, start, "start"), time_in(shop, end, "end"))
    if window.end <= max(window.start, 0):
        raise InputError("end: it must be later than the start, and than time zero", field="end")
    return window


def _named(parts: Sequence[Named], name: str, kind: str) -> Named:
    for part in parts:
        if part.name == name:
            return part
    raise InputError(f"the shop has no {kind} {name!r:.60}", field=kind)


def _swapped(parts: Sequence[Named], *changed: Named) -> list[Named]:
    by_name = {part.name: part for part in changed}
    return [by_name.get(part.name, part) for part in parts]
