"""A shop together with what replanning knows: the work that had begun, and the earlier plan."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, replace

from paretoshop.shop.model import Job, Machine, Need, Operation, Shop
from paretoshop.shop.parts import ShopData

Key = tuple[str, str]
# The machine and the start of some operations.
Starts = Mapping[Key, tuple[str, float]]


def with_history(
    shop: Shop, earlier: Shop, pins: Starts, now: float, planned: Starts | None = None
) -> Shop:
    """`shop` at `now`, with operations held to their `pins`, and told where they were `planned`.

    Work that has begun stays a fact when its job, operation or machine leaves the shop: it
    occupies a machine and decides the next setup. So what a pin needs is restored from `earlier`.
    """

    def marked(key: Key, step: Operation) -> Operation:
        if key in pins:
            step = replace(step, pinned_machine=pins[key][0], pinned_start=pins[key][1])
        return step if planned is None else _planned_at(step, planned.get(key))

    jobs, machines = _restored(shop, earlier, pins, marked)
    return replace(shop, jobs=jobs, machines=machines, now=now)


def with_room_for(shop: Shop, earlier: Shop, starts: Starts, now: float) -> ShopData:
    """`shop` at `now`, with all that these starts need from `earlier`, and no pin added.

    It is unchecked, since the shop's own pins may lie in the past, after work that is not pinned.
    """
    jobs, machines = _restored(
        shop, earlier, starts, lambda key, step: _planned_at(step, starts.get(key))
    )
    unchecked = ShopData(**{field.name: getattr(shop, field.name) for field in fields(shop)})
    return replace(unchecked, jobs=jobs, machines=machines, now=now)


def without_holds(shop: Shop) -> Shop:
    """A replanned shop without the pins that replanning made, for the next replan to make anew.

    Its clock goes back too, so that the freed work still fits before the planner's own pins. A shop
    that reports progress keeps its past, which the next replan takes on trust.
    """
    if not any(is_held(step) for job in shop.jobs for step in job.operations):
        return shop
    since = shop.now if reports_progress(shop) else 0

    def released(_: Key, step: Operation) -> Operation:
        is_free = is_held(step) and (step.pinned_start or 0) >= since
        return replace(step, pinned_machine="", pinned_start=None) if is_free else step

    return replace(shop, jobs=_changed_jobs(shop, released), now=since)


def is_held(step: Operation) -> bool:
    """Whether its pin is replanning's. A planner's own pin is never also its planned place."""
    place = (step.pinned_machine, step.pinned_start)
    return step.pinned_start is not None and place == (step.planned_machine, step.planned_start)


def reports_progress(shop: Shop) -> bool:
    """Whether the shop itself says what was done by its `now`, as an ERP's export can."""
    return any(job.operations_done is not None for job in shop.jobs)


def operations_of(shop: Shop) -> dict[Key, Operation]:
    return {(job.name, step.name): step for job in shop.jobs for step in job.operations}


def with_operations(shop: Shop, change: Callable[[Key, Operation], Operation]) -> Shop:
    return replace(shop, jobs=_changed_jobs(shop, change))


def _changed_jobs(shop: Shop, change: Callable[[Key, Operation], Operation]) -> list[Job]:
    return [
        replace(job, operations=[change((job.name, step.name), step) for step in job.operations])
        for job in shop.jobs
    ]


def _planned_at(step: Operation, place: tuple[str, float] | None) -> Operation:
    machine, start = place or ("", None)
    if (machine, start) == (step.planned_machine, step.planned_start):
        return step
    return replace(step, planned_machine=machine, planned_start=start)


def _restored(
    shop: Shop,
    earlier: Shop,
    kept: Starts,
    change: Callable[[Key, Operation], Operation],
) -> tuple[list[Job], list[Machine]]:
    old_jobs = {job.name: job for job in earlier.jobs}
    names = {job.name for job in shop.jobs}
    cancelled = [
        replace(job, operations=(), due=None) for job in earlier.jobs if job.name not in names
    ]
    jobs = []
    for job in (*shop.jobs, *cancelled):
        steps = _steps(job, old_jobs.get(job.name), kept, shop)
        jobs.append(replace(job, operations=[change((job.name, s.name), s) for s in steps]))
    lost = {machine for machine, _ in kept.values()} - {machine.name for machine in shop.machines}
    machines = [replace(m, needs=_known(m.needs, shop)) for m in earlier.machines if m.name in lost]
    return [job for job in jobs if job.operations], [*shop.machines, *machines]


def _steps(job: Job, old: Job | None, kept: Starts, shop: Shop) -> Iterator[Operation]:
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
            machine = kept[job.name, name][0]
            steps[name] = replace(
                step,
                options={machine: step.options[machine]},
                after=(),
                needs=_known(step.needs, shop),
                pinned_machine="",
                pinned_start=None,
            )
    for name in order:
        step = steps[name]
        if (job.name, name) in kept and (machine := kept[job.name, name][0]) not in step.options:
            step = replace(step, options={machine: old_steps[name].options[machine]})
            step = replace(step, pinned_machine="")
        yield step


def _known(needs: Sequence[Need], shop: Shop) -> list[Need]:
    return [need for need in needs if any(need.resource == each.name for each in shop.resources)]
