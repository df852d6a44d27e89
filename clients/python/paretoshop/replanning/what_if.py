"""Changes to a shop that a planner makes or asks about. Each returns a new shop."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import count, product
from typing import Any, TypeVar

from paretoshop.errors import InputError
from paretoshop.replanning.copying import copies
from paretoshop.replanning.levels import (
    absences_of,
    levels_of,
    peak_of,
    raised,
    raised_levels,
    usual_levels,
    with_override,
)
from paretoshop.replanning.moments import Moment, time_in
from paretoshop.replanning.pins import refusal
from paretoshop.shop.history import Key, next_day, with_operations
from paretoshop.shop.parts import (
    BEGUN,
    RUNNING,
    AnyShop,
    CapacityWindow,
    DetailedOptions,
    Job,
    Machine,
    Operation,
    Resource,
    ShopData,
    Transport,
    Window,
    detailed_options,
)
from paretoshop.shop.words import suggestion
from paretoshop.shop.working_time import holidays_of

Named = TypeVar("Named", Job, Machine, Resource)

# Shifts are written out up to a dated change, so one that ends in the year 9999 would never return.
_MOST_SHIFTS_AHEAD = 20_000


def with_downtime(shop: AnyShop, machine: str, start: Moment, end: Moment) -> AnyShop:
    """The machine is down from `start` to `end`."""
    old = named(shop.machines, machine, "machine")
    down = checked_window(shop, start, end, [old])
    if down in old.downtime:
        return shop
    machines = swapped(shop.machines, replace(old, downtime=[*old.downtime, down]))
    return replace(shop, machines=machines)


def without_downtime(shop: AnyShop, machine: str, start: float, end: float) -> AnyShop:
    old = named(shop.machines, machine, "machine")
    downtime = [window for window in old.downtime if window != (start, end)]
    return replace(shop, machines=swapped(shop.machines, replace(old, downtime=downtime)))


def with_order(shop: AnyShop, order: Job | str, **details: Any) -> AnyShop:
    """The shop with the jobs of `new_order`."""
    return with_jobs(shop, new_order(shop, order, **details))


def new_order(
    shop: ShopData,
    order: Job | str,
    *,
    like: str = "",
    due: Moment | None = None,
    release: Moment | None = None,
    weight: float | None = None,
    quantity: float | None = None,
) -> list[Job]:
    """A Job, or under this name a copy of the order `like`, and then of the parts that feed it.

    With a `quantity`, durations follow from the standard times, or else grow in proportion.
    """
    if isinstance(order, Job):
        jobs = [order]
    else:
        jobs = copies(shop, named(shop.jobs, like, "order"), order, quantity)
    if release is not None:
        jobs = [replace(job, release=time_in(shop, release, "release")) for job in jobs]
    if weight is not None:
        jobs = [replace(job, weight=weight) for job in jobs]
    if due is not None:
        jobs[0] = replace(jobs[0], due=time_in(shop, due, "due"))
    return jobs


def with_jobs(shop: AnyShop, jobs: Sequence[Job]) -> AnyShop:
    if taken := {job.name for job in jobs} & {job.name for job in shop.jobs}:
        raise InputError(f"there is an order {min(taken)!r} already; give the new one another name")
    return replace(shop, jobs=[*shop.jobs, *jobs])


def without_order(shop: AnyShop, name: str) -> AnyShop:
    """The order is cancelled. Nothing waits for it any more, and its parts are still made."""

    def unlinked(_: Key, step: Operation) -> Operation:
        links = [link for link in step.after if link.job != name]
        return step if len(links) == len(step.after) else replace(step, after=links)

    named(shop.jobs, name, "order")
    shop = with_operations(shop, unlinked)
    return replace(shop, jobs=[job for job in shop.jobs if job.name != name])


def with_due(shop: AnyShop, name: str, due: Moment | None) -> AnyShop:
    """The order has another due date, or none."""
    return _with_job(shop, name, due=None if due is None else time_in(shop, due, "due"))


def with_promise(shop: AnyShop, name: str, promised: Moment) -> AnyShop:
    return _with_job(shop, name, promised=time_in(shop, promised, "promised"))


def with_pin(shop: AnyShop, key: Key, machine: str, start: float | None) -> AnyShop:
    """The operation has this pin, or with neither a machine nor a start none.

    On another machine than it was pinned to, it may have any of its options. Running work
    that is given a start has begun all the same.
    """
    old = operation_named(shop, key)
    if machine and machine not in old.options:
        able = ", ".join(map(repr, old.options))
        raise refusal(key, f"{machine!r:.60} cannot run it, only {able}")
    start = None if start is None else time_in(shop, start, "start")
    option = old.pinned_option if machine == old.pinned_machine else None
    kind = BEGUN if old.progress == RUNNING and start is not None else ""
    new = replace(
        old, pinned_machine=machine, pinned_option=option, pinned_start=start, pin_kind=kind
    )
    steps = named(shop.jobs, key[0], "order").operations
    return _with_job(shop, key[0], operations=[new if step is old else step for step in steps])


def with_extra_shift(
    shop: AnyShop, start: Moment, end: Moment, machines: Collection[str] | None = None
) -> AnyShop:
    """These machines, or all, also work from `start` to `end`, with their crews at full strength.

    Holidays give way, as does downtime that every machine has. Any other downtime stays. Anybody
    with a skill that is needed there can be called in, unless they are absent.
    """
    window = checked_window(shop, start, end, [*shop.machines, *shop.resources])
    in_house = [machine for machine in shop.machines if not machine.unlimited]
    working = [named(shop.machines, name, "machine") for name in machines or ()] or in_house
    holidays = holidays_of(shop)
    names = {machine.name for machine in working}
    steps = [s for job in shop.jobs for s in job.operations if not names.isdisjoint(s.options)]
    needs = [own for part in working for own in (part.needs, part.setup_needs)]
    needs += [own for step in steps for own in (step.needs, step.setup_needs)]
    needs += [o.needs for step in steps for o in detailed_options(step) if o.machine in names]
    needed = {need.resource for own in needs for need in own}
    skills = {need.skill for own in needs for need in own}
    crews = [
        _called_in(shop, crew, window)
        for crew in shop.resources
        if (crew.name in needed or not skills.isdisjoint(crew.skills))
        and (crew.shifts or (crew.skills and crew.overrides))
    ]
    return replace(
        shop,
        machines=swapped(shop.machines, *(_working_in(m, window, holidays) for m in working)),
        resources=swapped(shop.resources, *crews),
    )


def with_extra_machine(shop: AnyShop, like: str, name: str = "") -> AnyShop:
    """One more machine, that is in all like `like` and stands beside it, but for its breakdowns.

    It has the same overtime on offer, and none that is bought.
    """
    model = named(shop.machines, like, "machine")
    name = name or name_for_copy(shop, like)
    if any(machine.name == name for machine in shop.machines):
        raise InputError(
            f"there is a machine {name!r:.60} already; choose another name", field="name"
        )
    holidays = list(filter(holidays_of(shop).__contains__, model.downtime))

    def able(_: Key, step: Operation) -> Operation:
        if like not in step.options or (step.pinned_start is not None and not step.pinned_machine):
            return step
        twins = [
            each._replace(machine=name) for each in step.standard_times if each.machine == like
        ]
        own = step.all_options
        options = DetailedOptions(
            [*own, *(replace(each, machine=name) for each in own if each.machine == like)]
        )
        return replace(step, options=options, standard_times=[*step.standard_times, *twins])

    def with_twin(place: str) -> list[str]:
        return [like, name] if place == like else [place]

    twin = replace(model, name=name, downtime=holidays, bought_overtime=(), planned_overtime=())
    larger = replace(
        shop,
        machines=[*shop.machines, twin],
        setups=[
            *shop.setups,
            *(replace(s, machine=name) for s in shop.setups if s.machine == like),
        ],
        transports=[
            Transport(*way, duration)
            for origin, destination, duration in shop.transports
            for way in product(with_twin(origin), with_twin(destination))
        ],
    )
    return with_operations(larger, able)


def with_extra_capacity(
    shop: AnyShop,
    resource: str,
    amount: float = 1,
    start: Moment | None = None,
    end: Moment | None = None,
) -> AnyShop:
    """More of a crew or a tool, or less: from `start` to `end`, or else for good.

    They come for the crew's own hours, also to stand in for somebody absent. A span that is
    shorter than a day, or has none of those hours, they work whole.
    """
    old = named(shop.resources, resource, "resource")
    if not math.isfinite(amount):
        raise InputError(f"amount: must be a number, not {amount}", field="amount")
    if start is None and end is None:
        # Shifts that overlap add up, so they are written out as levels before each is raised.
        levels = (level for level in usual_levels(old) if level.capacity or old.capacity)
        shifts = [raised(level, amount * bool(level.capacity)) for level in levels]
        has_always = old.capacity or not old.shifts
        capacity = raised(CapacityWindow(0, 0, old.capacity), amount * bool(has_always)).capacity
        spans = [(max(a, 0), b) for a, b, _ in old.overrides if b > 0]
        overrides = raised_levels(old, spans, amount, throughout=False)
        new = replace(old, capacity=capacity, shifts=shifts, overrides=overrides)
    else:
        window = checked_window(shop, shop.now if start is None else start, end, [old])
        spans = [(max(window.start, 0), window.end)]
        is_brief = bool(shop.unit) and window.end - window.start < next_day(shop)
        is_idle = not any(level.capacity for level in levels_of(replace(old, overrides=()), spans))
        new = with_override(old, raised_levels(old, spans, amount, is_brief or is_idle))
    return replace(shop, resources=swapped(shop.resources, new))


def name_for_copy(shop: ShopData, machine: str) -> str:
    taken = {each.name for each in shop.machines}
    return next(name for number in count(2) if (name := f"{machine} ({number})") not in taken)


def named(parts: Sequence[Named], name: str, kind: str) -> Named:
    for part in parts:
        if part.name == name:
            return part
    likely = suggestion(name, (part.name for part in parts), most=3)
    raise InputError(f"the shop has no {kind} {name!r:.60}{likely}", field=kind)


def operation_named(shop: ShopData, key: Key) -> Operation:
    steps = next((job.operations for job in shop.jobs if job.name == key[0]), ())
    for step in steps:
        if step.name == key[1]:
            return step
    raise InputError(f"the plan has no job {key[0]!r:.60} with an operation {key[1]!r:.60}")


def _with_job(shop: AnyShop, name: str, **fields: Any) -> AnyShop:
    job = replace(named(shop.jobs, name, "order"), **fields)
    return replace(shop, jobs=swapped(shop.jobs, job))


def _called_in(shop: ShopData, crew: Resource, shift: Window) -> Resource:
    absences = sorted(absences_of(shop, crew.name)) if crew.skills else []
    spans = ((max(start, shift.start), min(end, shift.end)) for start, end in absences)
    away = [CapacityWindow(start, end, 0) for start, end in spans if start < end]
    return with_override(crew, [CapacityWindow(*shift, peak_of(crew)), *away])


def _working_in(machine: Machine, extra: Window, holidays: Collection[Window]) -> Machine:
    def around(day: Window) -> list[Window]:
        parts = (day.start, min(day.end, extra.start)), (max(day.start, extra.end), day.end)
        return [Window(start, end) for start, end in parts if start < end]

    return replace(
        machine,
        downtime=[w for d in machine.downtime for w in (around(d) if d in holidays else [d])],
        holidays=[window for day in machine.holidays for window in around(day)],
        extra_shifts=[*machine.extra_shifts, extra] if machine.shifts else machine.extra_shifts,
    )


def checked_window(
    shop: ShopData, start: object, end: object, affected: Iterable[Machine | Resource]
) -> Window:
    window = Window(time_in(shop, start, "start"), time_in(shop, end, "end"))
    if window.end <= max(window.start, 0):
        raise InputError("end: it must be later than the start, and than time zero", field="end")
    for part in affected:
        if isinstance(part, Resource):
            shifts, period = len(part.shifts), part.period
        else:
            shifts, period = (
                (len(part.shifts.windows), part.shifts.period) if part.shifts else (0, 0)
            )
        if shifts and (window.end - shop.now) / period * shifts > _MOST_SHIFTS_AHEAD:
            cause = f"that is over {_MOST_SHIFTS_AHEAD:,} shifts of {part.name!r} ahead"
            raise InputError(f"end: {cause}; give an earlier one", field="end")
    return window


def swapped(parts: Sequence[Named], *changed: Named) -> list[Named]:
    by_name = {part.name: part for part in changed}
    return [by_name.get(part.name, part) for part in parts]
