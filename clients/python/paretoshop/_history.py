"""A shop together with the work that had begun when it was replanned."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from paretoshop.model import Job, Operation, Shop

Key = tuple[str, str]


def with_history(
    shop: Shop, earlier: Shop, pins: Mapping[Key, tuple[str, float]], now: float
) -> Shop:
    """`shop` at `now`, with each pin's operation held to its machine and start.

    Work that has begun stays a fact when its job, operation or machine leaves the shop: it
    occupies a machine and decides the next setup. So what a pin needs is restored from `earlier`.
    """
    old_jobs = {job.name: job for job in earlier.jobs}
    names = {job.name for job in shop.jobs}
    cancelled = [
        replace(job, operations=(), due=None) for job in earlier.jobs if job.name not in names
    ]
    jobs = [
        replace(job, operations=list(_pinned(job, old_jobs.get(job.name), pins)))
        for job in (*shop.jobs, *cancelled)
    ]
    lost = {machine for machine, _ in pins.values()} - {machine.name for machine in shop.machines}
    return replace(
        shop,
        jobs=[job for job in jobs if job.operations],
        machines=[
            *shop.machines,
            *(machine for machine in earlier.machines if machine.name in lost),
        ],
        now=now,
    )


def _pinned(
    job: Job, old: Job | None, pins: Mapping[Key, tuple[str, float]]
) -> Iterator[Operation]:
    old_steps = {step.name: step for step in old.operations} if old else {}
    steps = {step.name: step for step in job.operations}
    order, place = list(steps), 0
    for name in old_steps:
        if name in steps:
            place = order.index(name) + 1
        elif (job.name, name) in pins:
            order.insert(place, name)
            place += 1
    for name in order:
        step = steps.get(name) or old_steps[name]
        if (job.name, name) in pins:
            machine, start = pins[job.name, name]
            step = replace(step, pinned_machine=machine, pinned_start=start)
            if machine not in step.options:
                step = replace(step, options={machine: old_steps[name].options[machine]})
        yield step
