"""The same shop with another date as its time zero, since each day's export may have its own."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import TypeVar

from paretoshop.shop.overtime import Purchase
from paretoshop.shop.parts import (
    AnyShop,
    Assignment,
    CapacityWindow,
    Job,
    Operation,
    Overtime,
    Shifts,
    ShopData,
    Window,
)
from paretoshop.shop.ticks import exact, plain

_Span = TypeVar("_Span", Window, CapacityWindow, Assignment, Overtime, Purchase)


def offset_to(shop: ShopData, start: datetime | None) -> float:
    """What to add to the shop's times for them to count from `start`. 0 if either has no date."""
    return plain(-shop.time_of(start)) if start and shop.start else 0


def later(time: float, offset: float) -> float:
    """The sum, without the noise of floats."""
    if type(time) is type(offset) is int or not offset or not math.isfinite(time):
        return time + offset
    first, second = exact(time), exact(offset)
    return time + offset if first is None or second is None else plain(float(first + second))


def later_or_none(time: float | None, offset: float) -> float | None:
    return None if time is None else later(time, offset)


def rebased(shop: AnyShop, start: datetime | None) -> AnyShop:
    """The shop with its times counted from `start`. Only a `ShopData` can have pins before that."""
    if not (offset := offset_to(shop, start)):
        return shop
    machines = [
        replace(
            machine,
            downtime=spans_later(machine.downtime, offset),
            extra_shifts=spans_later(machine.extra_shifts, offset),
            holidays=spans_later(machine.holidays, offset),
            overtime=spans_later(machine.overtime, offset),
            bought_overtime=spans_later(machine.bought_overtime, offset),
            planned_overtime=spans_later(machine.planned_overtime, offset),
            shifts=machine.shifts
            and Shifts(machine.shifts.period, spans_later(machine.shifts.windows, offset)),
        )
        for machine in shop.machines
    ]
    resources = [
        replace(
            each,
            shifts=spans_later(each.shifts, offset),
            overrides=spans_later(each.overrides, offset),
        )
        for each in shop.resources
    ]
    materials = [
        replace(each, receipts=[r._replace(time=later(r.time, offset)) for r in each.receipts])
        for each in shop.materials
    ]
    return replace(
        shop,
        materials=materials,
        left_out=[entry._replace(job=job_later(entry.job, offset)) for entry in shop.left_out],
        jobs=[job_later(job, offset) for job in shop.jobs],
        machines=machines,
        resources=resources,
        now=max(0, later(shop.now, offset)),
        start=start,
    )


def job_later(job: Job, offset: float) -> Job:
    return replace(
        job,
        operations=[_operation_later(step, offset) for step in job.operations],
        # A release at time zero may have been at any time before.
        release=job.release and max(0, later(job.release, offset)),
        due=later_or_none(job.due, offset),
        promised=later_or_none(job.promised, offset),
        deliver_from=later_or_none(job.deliver_from, offset),
        planned_finish=later_or_none(job.planned_finish, offset),
        waiting_since=later_or_none(job.waiting_since, offset),
    )


def _operation_later(step: Operation, offset: float) -> Operation:
    if step.pinned_start is None and step.planned_start is None and not step.planned_staff:
        return step
    return replace(
        step,
        pinned_start=later_or_none(step.pinned_start, offset),
        planned_start=later_or_none(step.planned_start, offset),
        planned_staff=spans_later(step.planned_staff, offset),
    )


def spans_later(windows: Iterable[_Span], offset: float) -> list[_Span]:
    return [w._replace(start=later(w.start, offset), end=later(w.end, offset)) for w in windows]
