"""What the record of a replan means for a shop: its clock, its begun work and its earlier plan.

`solved` is the shop that the result says it solved. It is believed only about the past.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from paretoshop.checking.exact import fraction_of
from paretoshop.runs.solutions import Solution
from paretoshop.shop.model import unchecked
from paretoshop.shop.parts import (
    BEGUN,
    FROZEN,
    AnyShop,
    DetailedOptions,
    Job,
    Machine,
    MaterialAmount,
    Need,
    Operation,
    Overtime,
    ShopData,
)

# Operations by the names of their job and their own.
Operations = Mapping[tuple[str, str], Operation]
_DATES = "due", "promised", "deliver_from", "planned_finish", "waiting_since"
_WINDOWS = "downtime", "extra_shifts", "holidays", "overtime", "bought_overtime", "planned_overtime"
_NO_DATES: Mapping[str, Any] = {"due": None, "promised": None, "deliver_from": None}
_NO_INDICES: Mapping[str, Any] = {"pinned_option": None, "planned_option": None}


def on_clock(shop: ShopData, start: datetime | None) -> ShopData:
    """The shop with its times counted from `start`, if both have a date."""
    if not (start and shop.start) or start == shop.start:
        return shop
    zero = fraction_of((start - shop.start) / (shop.date_of(1) - shop.start))

    def moved(time: Any) -> Any:
        if time is None or math.isinf(time):
            return time
        exact = fraction_of(time) - zero
        return int(exact) if exact.denominator == 1 else float(exact)

    def spans(windows: Iterable[Any]) -> list[Any]:
        return [(moved(begin), moved(end), *rest) for begin, end, *rest in windows]

    def job_moved(job: Job) -> Job:
        steps = [
            replace(
                s,
                pinned_start=moved(s.pinned_start),
                planned_start=moved(s.planned_start),
                planned_staff=[
                    a._replace(start=moved(a.start), end=moved(a.end)) for a in s.planned_staff
                ],
            )
            for s in job.operations
        ]
        dates = {name: moved(getattr(job, name)) for name in _DATES}
        # A release at time zero may have been at any time before.
        release = job.release and max(0, moved(job.release))
        return replace(job, operations=steps, release=release, **dates)

    def machine_moved(machine: Machine) -> Machine:
        shifts = machine.shifts and replace(machine.shifts, windows=spans(machine.shifts.windows))
        dated: dict[str, Any] = {name: spans(getattr(machine, name)) for name in _WINDOWS}
        return replace(machine, shifts=shifts, **dated)

    return replace(
        unchecked(shop),
        jobs=[job_moved(job) for job in shop.jobs],
        machines=[machine_moved(machine) for machine in shop.machines],
        resources=[
            replace(r, shifts=spans(r.shifts), overrides=spans(r.overrides)) for r in shop.resources
        ],
        materials=[
            replace(m, receipts=[r._replace(time=moved(r.time)) for r in m.receipts])
            for m in shop.materials
        ],
        left_out=[entry._replace(job=job_moved(entry.job)) for entry in shop.left_out],
        now=max(0, moved(shop.now)),
        start=start,
    )


def stock_counted_at(shop: ShopData, solved: ShopData) -> float:
    """An export has the stock of its own start. One that reports progress knows no other work."""
    is_reported = shop.finished_jobs or any(job.operations_done is not None for job in shop.jobs)
    return solved.time_of(shop.start) if shop.start and solved.start and not is_reported else 0


def with_past(shop: AnyShop, solved: ShopData, is_replan: bool, counted: float = 0) -> AnyShop:
    """The shop at the time of `solved`, with the pins and the earlier plan recorded there.

    Its stock is net of the work that began before the time `counted`.
    """
    if solved.now < shop.now:
        return shop
    own, recorded = _operations(shop), _operations(solved)
    has_plan = _has_plan(recorded) and (is_replan or not _has_plan(own))
    if not (solved.now or has_plan or is_replan):
        return shop
    pins = {key: s for key, s in recorded.items() if _is_history(s, own.get(key), solved.now)}
    if not (pins or has_plan or solved.now > shop.now):
        return shop
    jobs, machines = _with_pinned_work(shop, solved, pins, counted)
    if has_plan:
        finishes = {job.name: job.planned_finish for job in solved.jobs}
        jobs = [_as_planned(job, recorded, finishes.get(job.name)) for job in jobs]
    return replace(shop, jobs=jobs, machines=machines, now=solved.now)


def with_commitments(shop: ShopData, solved: ShopData, earlier: Solution | None) -> ShopData:
    """The shop with the overtime that `solved`, if it is a replan, can no longer cancel.

    The record is believed about a window that has opened, or that the `earlier` plan bought, or may
    have if it is not known. Any other must be on offer. The shop's own stay bought, unless they are
    over or were only for a pin.
    """
    recorded = {machine.name: machine.bought_overtime for machine in solved.machines}

    def was_ordered(machine: Machine, window: Overtime) -> bool:
        return not earlier or (machine.name, *window) in earlier.overtime

    def committed(machine: Machine) -> Machine:
        offers = {window[:2]: window for window in machine.overtime}
        bought: dict[tuple[float, float], Overtime] = {}
        for window in recorded.get(machine.name, ()):
            if window.start < solved.now or was_ordered(machine, window):
                bought[window[:2]] = window
            elif window[:2] in offers:
                bought[window[:2]] = offers[window[:2]]
        for window in machine.bought_overtime:
            if window.end > solved.now and window[:2] not in machine.planned_overtime:
                bought[window[:2]] = window
        return replace(machine, bought_overtime=sorted(bought.values()))

    if solved.now < shop.now or not any(
        m.bought_overtime for m in (*shop.machines, *solved.machines)
    ):
        return shop
    if not (earlier or solved.now > shop.now or _has_plan(_operations(solved))):
        return shop
    machines = tuple(map(committed, shop.machines))
    return shop if machines == shop.machines else replace(unchecked(shop), machines=machines)


def _operations(shop: ShopData) -> Operations:
    return {(job.name, step.name): step for job in shop.jobs for step in job.operations}


def _has_plan(operations: Operations) -> bool:
    return any(step.planned_start is not None for step in operations.values())


def _is_history(recorded: Operation, own: Operation | None, now: float) -> bool:
    """Whether it has a pin that replanning can have made. `own` is the shop's operation."""
    machine, start = recorded.pinned_machine, recorded.pinned_start
    if not machine or start is None or (own and own.pinned_start is not None):
        return False
    if own and machine in own.options:
        return own.pinned_machine in ("", machine)
    return start < now


def _with_pinned_work(
    shop: ShopData, solved: ShopData, pins: Operations, counted: float
) -> tuple[list[Job], list[Machine]]:
    """Begun work stays a fact when its job, operation or machine has left the shop."""
    resources = {resource.name for resource in shop.resources}
    skills = {skill for resource in shop.resources for skill in resource.skills}
    materials = {material.name for material in shop.materials}

    def known(needs: Iterable[Need]) -> list[Need]:
        return [need for need in needs if need.resource in resources or need.skill in skills]

    def stocked(amounts: Iterable[MaterialAmount]) -> list[MaterialAmount]:
        return [amount for amount in amounts if amount.material in materials]

    jobs, pinned_jobs = {job.name: job for job in shop.jobs}, {name for name, _ in pins}
    for old in solved.jobs:
        if old.name not in pinned_jobs:
            continue
        job = jobs.get(old.name) or replace(old, operations=(), **_NO_DATES)
        steps, place = list(job.operations), 0
        names = [step.name for step in steps]
        for recorded in old.operations:
            is_pinned = (old.name, recorded.name) in pins
            if recorded.name in names:
                place = names.index(recorded.name) + 1
            elif is_pinned:
                bare = replace(recorded, options={}, after=(), standard_times=(), **_NO_INDICES)
                bare = replace(
                    bare, consumes=stocked(bare.consumes), produces=stocked(bare.produces)
                )
                steps.insert(place, replace(bare, needs=known(recorded.needs), setup_needs=()))
                names.insert(place, recorded.name)
                place += 1
            if is_pinned:
                step = _pinned(steps[place - 1], recorded, solved.now, known)
                steps[place - 1] = _less_counted(step, recorded, counted)
        jobs[old.name] = replace(job, operations=steps)
    lost = {step.pinned_machine for step in pins.values()} - {m.name for m in shop.machines}
    restored = [
        replace(m, needs=known(m.needs), setup_needs=known(m.setup_needs))
        for m in solved.machines
        if m.name in lost
    ]
    return list(jobs.values()), [*shop.machines, *restored]


def _pinned(
    step: Operation, recorded: Operation, now: float, known: Callable[[Iterable[Need]], list[Need]]
) -> Operation:
    machine, start = recorded.pinned_machine, recorded.pinned_start
    if machine not in step.options:
        lost = [
            replace(o, needs=known(o.needs)) for o in recorded.all_options if o.machine == machine
        ]
        step = replace(step, options=DetailedOptions(lost), **_NO_INDICES)
    option = step.pinned_option
    if option is None and recorded.pinned_option is not None:
        # An index means the same option only while it is on the same machine.
        here = [index for index, each in enumerate(step.all_options) if each.machine == machine]
        option = recorded.pinned_option if recorded.pinned_option in here else None
    return replace(
        step,
        pinned_option=option,
        pinned_machine=machine,
        pinned_start=start,
        pin_kind=BEGUN if start is not None and start < now else FROZEN,
    )


def _less_counted(step: Operation, recorded: Operation, counted: float) -> Operation:
    """The record is believed that its output was counted too, since that can only leave less."""
    if (step.pinned_start or 0) >= counted:
        return step
    return replace(step, consumes=(), produces=step.produces if recorded.produces else ())


def _as_planned(job: Job, recorded: Operations, finish: float | None) -> Job:
    steps = []
    for step in job.operations:
        old = recorded.get((job.name, step.name))
        if step.planned_option is not None:
            step = replace(step, planned_option=None)
        if old and old.planned_start is not None:
            step = replace(
                step,
                planned_machine=old.planned_machine,
                planned_start=old.planned_start,
                planned_staff=old.planned_staff,
            )
        elif step.planned_machine or step.planned_start is not None:
            step = replace(step, planned_machine="", planned_start=None, planned_staff=())
        steps.append(step)
    return replace(job, operations=steps, planned_finish=finish)
