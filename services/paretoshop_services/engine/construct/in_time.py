"""First schedules by non-delay dispatching, in which the job that is due first goes first."""

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import NO_MODE, UNPLANNED, Array, ShopArrays
from paretoshop_services.engine.gaps import ANY_MODE, Surcharges
from paretoshop_services.engine.insertion import place_pins
from paretoshop_services.engine.jit import by_reference, kernel, signed
from paretoshop_services.engine.non_delay import (
    NonDelay,
    dismiss,
    dispatch_next,
    enter,
    handicap_of,
    new_non_delay,
)
from paretoshop_services.engine.schedule import (
    Schedule,
    clear,
    new_schedule,
    prefer_staff,
    sort_by_start,
)
from paretoshop_services.engine.urgency import cheapness, job_dates

_SURCHARGES = Surcharges(setup=1.0, work=0.5)
_PATIENCES = 0.01, 0.003, 0.03
_MOST_TRIALS = 150_000
# In typical durations: so much later is a job taken to be due, for its cheapness.
_THRIFTS = 0, 4, 16, 2, 8
_NOISE = 2  # on a job's date, in typical durations
# Of a replan's schedules, every other one goes by the earlier plan. Each way to do so has a
# patience, and says whether work waits for its planned start.
_BY_THE_PLAN = (0.03, False), (0.1, True), (0.3, False), (1.0, True)


def dispatch_without_delay(
    shop: ShopArrays, count: int, by_due_date: bool, seed: int
) -> Chromosomes:
    """Up to `count` varied schedules, and fewer where the queues are long."""
    schedule, dispatch = new_schedule(shop), new_non_delay(shop, _SURCHARGES)
    built = Chromosomes.unheld(shop, *np.zeros((2, count, len(shop.operations)), np.uint32))
    dates, rng = job_dates(shop, by_due_date), np.random.default_rng(seed)
    for row, (order, choice, holds, staff) in enumerate(zip(*built, strict=True)):
        if dispatch.status["trials"] > _MOST_TRIALS:
            return built.take(slice(row))
        keys = dates + rng.normal(0, _NOISE * shop.typical_duration * (row > 1), len(dates))
        keys += (
            cheapness(shop) * shop.typical_duration * _THRIFTS[row % len(_THRIFTS)] * by_due_date
        )
        keys, patience = keys[shop.operations["job"]], _PATIENCES[row % len(_PATIENCES)]
        dispatch.choice[:], dispatch.holds[:] = ANY_MODE, 0
        if shop.has_planned_starts and row % 2 == 0:
            patience, waits = _BY_THE_PLAN[row // 2 % len(_BY_THE_PLAN)]
            keys = _follow_the_plan(shop, dispatch, keys, waits)
        _dispatch_all(shop, schedule, dispatch, keys - keys.min(), patience, order)
        choice[:], holds[:] = schedule.operations["mode"], schedule.operations["start"]
        staff[:] = schedule.staffing.staff
    return built


def _follow_the_plan(shop: ShopArrays, dispatch: NonDelay, dates: Array, waits: bool) -> Array:
    """Give work its planned modes, and return its keys. New work is spread up to its date."""
    operations, jobs = shop.operations, shop.jobs[shop.operations["job"]]
    is_planned, has_a_mode = (
        operations["planned_start"] != UNPLANNED,
        operations["planned_mode"] != NO_MODE,
    )
    dispatch.choice[has_a_mode] = operations["planned_mode"][has_a_mode]
    dispatch.holds[:] = operations["planned_start"].clip(0) * waits
    ready = np.maximum(jobs["release"], shop.now)
    along = (np.arange(len(jobs)) - jobs["first"]) / (jobs["stop"] - jobs["first"])
    return np.where(is_planned, operations["planned_start"], ready + along * (dates - ready))


@kernel
def _dispatch_all(
    shop: ShopArrays,
    schedule: Schedule,
    dispatch: NonDelay,
    keys: Array,
    patience: float,
    order: Array,
) -> None:
    shop, schedule, dispatch = by_reference(shop), by_reference(schedule), by_reference(dispatch)
    clear(shop, schedule)
    prefer_staff(schedule, shop.planned_staff)
    for operation in range(len(order)):
        order[operation], dispatch.handicaps[operation] = (
            operation,
            handicap_of(keys[operation], patience),
        )
    place_pins(shop, schedule, order, dispatch.choice)
    for job in shop.jobs:
        enter(shop, dispatch, signed(job.first))
    for rank in range(len(order)):
        order[rank] = dispatch_next(shop, schedule, dispatch)
    dismiss(shop, dispatch)
    sort_by_start(shop, schedule, order)
