"""A shop together with what replanning knows: the work that had begun, and the earlier plan."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from operator import is_
from typing import Any, NamedTuple, TypeVar

from paretoshop.shop.bulk import with_fields
from paretoshop.shop.model import unchecked
from paretoshop.shop.parts import (
    BEGUN,
    FROZEN,
    SECONDS_PER_UNIT,
    AnyShop,
    Assignment,
    DetailedOptions,
    Job,
    Machine,
    Need,
    Operation,
    Option,
    ShopData,
    choices_on,
    detailed_options,
)

Key = tuple[str, str]
# The machine, the start and the option of some operations.
Starts = Mapping[Key, tuple[str, float, int | None]]
Staff = Mapping[Key, Sequence[Assignment]]
_Needy = TypeVar("_Needy", Machine, Operation)

UNPINNED: Mapping[str, Any] = {
    "pinned_machine": "",
    "pinned_option": None,
    "pinned_start": None,
    "pin_kind": "",
}


class Planned(NamedTuple):
    """Where an earlier plan had each operation, when it completed each job, and who did what."""

    starts: Starts
    finishes: Mapping[str, float]
    staff: Staff


def with_history(
    shop: AnyShop, earlier: ShopData, pins: Starts, now: float, planned: Planned | None = None
) -> AnyShop:
    """`shop` at `now`, with operations given their `pins`, and told where they were `planned`.

    Work that has begun stays a fact when its job, operation or machine leaves the shop: it
    occupies a machine and decides the next setup. So what a pin needs is restored from `earlier`.
    """

    def marked(key: Key, step: Operation) -> Operation:
        fields: dict[str, Any] = {}
        if pin := pins.get(key):
            machine, start, option = pin
            kind = BEGUN if start < now else FROZEN
            fields = {"pinned_machine": machine, "pinned_start": start, "pin_kind": kind}
            if option in choices_on(step, machine):
                fields["pinned_option"] = option
        if planned is not None:
            machine, time, option = planned.starts.get(key, ("", None, None))
            if option is not None and option not in choices_on(step, machine):
                option = None
            place = machine, time, option
            if place != (step.planned_machine, step.planned_start, step.planned_option):
                fields["planned_machine"], fields["planned_start"], fields["planned_option"] = place
            if (staff := planned.staff.get(key, ())) != step.planned_staff:
                fields["planned_staff"] = tuple(staff)
        return with_fields(step, fields) if fields else step

    whole = with_room_for(shop, earlier, pins)
    jobs = [
        replace(
            job,
            operations=[marked((job.name, step.name), step) for step in job.operations],
            planned_finish=job.planned_finish
            if planned is None
            else planned.finishes.get(job.name),
        )
        for job in whole.jobs
    ]
    return replace(shop, jobs=jobs, machines=whole.machines, now=now)


def with_room_for(shop: ShopData, earlier: ShopData, kept: Starts) -> ShopData:
    """`shop` with the jobs, operations and machines from `earlier` that these starts need."""
    jobs, old_jobs = {job.name: job for job in shop.jobs}, {job.name: job for job in earlier.jobs}
    for name in dict.fromkeys(name for name, _ in kept):
        old = old_jobs.get(name)
        job = jobs.get(name) or replace(
            old_jobs[name], operations=(), due=None, promised=None, deliver_from=None
        )
        jobs[name] = replace(job, operations=list(_steps(job, old, kept, shop)))
    lost = {machine for machine, *_ in kept.values()} - {machine.name for machine in shop.machines}
    machines = [
        replace(_with_known_needs(m, shop), overtime=()) for m in earlier.machines if m.name in lost
    ]
    return replace(unchecked(shop), jobs=list(jobs.values()), machines=[*shop.machines, *machines])


def without_replan_pins(shop: AnyShop) -> AnyShop:
    """A replanned shop without the pins that replanning made, for the next replan to make anew.

    Its clock goes back too, so that the freed work still fits before the planner's own pins. An
    order that reports progress keeps its past, which the next replan takes on trust.
    """
    made = {
        (job.name, step.name)
        for job in shop.jobs
        for step in job.operations
        if step.pin_kind == FROZEN or (step.pin_kind and job.operations_done is None)
    }
    if not made:
        return shop
    freed = with_changed(unchecked(shop), dict.fromkeys(made, UNPINNED))
    return replace(shop, jobs=freed.jobs, now=shop.now if reports_progress(shop) else 0)


def reports_progress(shop: ShopData) -> bool:
    """Whether the shop itself says what was done by its `now`, as an ERP's export can."""
    return bool(shop.finished_jobs) or any(job.operations_done is not None for job in shop.jobs)


def operations_of(shop: ShopData) -> dict[Key, Operation]:
    return {(job.name, step.name): step for job in shop.jobs for step in job.operations}


def with_operations(shop: AnyShop, change: Callable[[Key, Operation], Operation]) -> AnyShop:
    def changed(job: Job) -> Job:
        steps = [change((job.name, step.name), step) for step in job.operations]
        return job if all(map(is_, steps, job.operations)) else replace(job, operations=steps)

    return replace(shop, jobs=list(map(changed, shop.jobs)))


def with_changed(shop: AnyShop, fields: Mapping[Key, Mapping[str, Any]]) -> AnyShop:
    """The shop with other values in some fields of some operations."""
    return with_operations(
        shop, lambda key, step: replace(step, **fields[key]) if key in fields else step
    )


def with_options(step: Operation, change: Callable[[Option], Option | None]) -> Operation:
    """The operation with each option changed, or dropped for None. Its indices follow them."""
    kept = {n: new for n, old in enumerate(step.all_options) if (new := change(old)) is not None}
    places: dict[int | None, int] = {old: new for new, old in enumerate(kept)}
    return replace(
        step,
        options=DetailedOptions(kept.values()),
        pinned_option=places.get(step.pinned_option),
        planned_option=places.get(step.planned_option),
    )


def within_shop(step: Operation, shop: ShopData) -> Operation:
    """The operation without the resources, skills and materials that the shop has lost."""
    if step.consumes or step.produces:
        materials = {material.name for material in shop.materials}
        consumes, produces = (
            [amount for amount in amounts if amount.material in materials]
            for amounts in (step.consumes, step.produces)
        )
        step = replace(step, consumes=consumes, produces=produces)
    if detailed_options(step):
        step = with_options(step, lambda option: replace(option, needs=_known(option.needs, shop)))
    return _with_known_needs(step, shop)


def _steps(job: Job, old: Job | None, kept: Starts, shop: ShopData) -> Iterator[Operation]:
    old_steps = {step.name: step for step in old.operations} if old else {}
    steps = {step.name: step for step in job.operations}
    order, place = list(steps), 0
    for name, step in old_steps.items():
        if name in steps:
            place = order.index(name) + 1
        elif (job.name, name) in kept:
            order.insert(place, name)
            place += 1
            # What it waited for, and its other machines, may be gone too.
            bare = replace(step, after=(), standard_times=(), max_wait=None, **UNPINNED)
            steps[name] = within_shop(_only_on(bare, kept[job.name, name][0]), shop)
    for name in order:
        step = steps[name]
        if (job.name, name) in kept and (machine := kept[job.name, name][0]) not in step.options:
            options = within_shop(_only_on(old_steps[name], machine), shop).options
            step = replace(
                step, options=options, pinned_machine="", pinned_option=None, planned_option=None
            )
        yield step


def _only_on(step: Operation, machine: str) -> Operation:
    return with_options(step, lambda option: option if option.machine == machine else None)


def _known(needs: Sequence[Need], shop: ShopData) -> list[Need]:
    return [
        need
        for need in needs
        if any(need.resource == each.name or need.skill in each.skills for each in shop.resources)
    ]


def _with_known_needs(part: _Needy, shop: ShopData) -> _Needy:
    return replace(part, needs=_known(part.needs, shop), setup_needs=_known(part.setup_needs, shop))


def next_day(shop: ShopData) -> float:
    """How far ahead a change upsets the floor: 24 hours, or without a unit all the way."""
    return SECONDS_PER_UNIT["days"] / SECONDS_PER_UNIT[shop.unit] if shop.unit else math.inf


def was_late(job: Job) -> bool:
    """Whether an earlier plan missed its due date already."""
    return job.due is not None and job.planned_finish is not None and job.planned_finish > job.due
