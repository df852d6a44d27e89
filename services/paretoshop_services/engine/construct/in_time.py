"""First schedules by non-delay dispatching, in which the job that is due first goes first."""

import numpy as np

from paretoshop_services.engine.construct.job_by_job import job_dates
from paretoshop_services.engine.data import Array, Chromosomes, ShopArrays
from paretoshop_services.engine.gaps import Surcharges
from paretoshop_services.engine.insertion import place_pins
from paretoshop_services.engine.jit import by_reference, kernel, signed
from paretoshop_services.engine.non_delay import (
    PARTS_OF_A_TICK,
    NonDelay,
    dismiss,
    dispatch_next,
    enter,
    new_non_delay,
)
from paretoshop_services.engine.schedule import (
    Schedule,
    clear,
    new_schedule,
    prefer_staff,
    sort_by_start,
)

_SURCHARGES = Surcharges(setup=1.0, work=0.5)
# For a job that is due a tick sooner, a machine waits so long.
_PATIENCES = 0.01, 0.003, 0.03
_NOISE = 2  # on a job's date, in typical durations


def dispatch_without_delay(
    shop: ShopArrays, count: int, by_due_date: bool, seed: int
) -> Chromosomes:
    """`count` varied schedules."""
    schedule, dispatch = new_schedule(shop), new_non_delay(shop, _SURCHARGES)
    built = Chromosomes.unheld(shop, *np.zeros((2, count, len(shop.operations)), np.uint32))
    dates, rng = job_dates(shop, by_due_date), np.random.default_rng(seed)
    for row, (order, choice, holds, staff) in enumerate(zip(*built, strict=True)):
        keys = dates + rng.normal(0, _NOISE * shop.typical_duration * (row > 0), len(dates))
        keys = (keys - keys.min()) * _PATIENCES[row % len(_PATIENCES)] * PARTS_OF_A_TICK
        dispatch.handicaps[:] = keys[shop.operations["job"]]
        _dispatch_all(shop, schedule, dispatch, order)
        choice[:], holds[:] = schedule.operations["mode"], schedule.operations["start"]
        staff[:] = schedule.staffing.staff
    return built


@kernel
def _dispatch_all(shop: ShopArrays, schedule: Schedule, dispatch: NonDelay, order: Array) -> None:
    shop, schedule, dispatch = by_reference(shop), by_reference(schedule), by_reference(dispatch)
    clear(shop, schedule)
    prefer_staff(schedule, shop.planned_staff)
    for operation in range(len(order)):
        order[operation] = operation
    place_pins(shop, schedule, order, dispatch.choice)
    for job in shop.jobs:
        enter(shop, dispatch, signed(job.first))
    for rank in range(len(order)):
        order[rank] = dispatch_next(shop, schedule, dispatch)
    dismiss(shop, dispatch)
    sort_by_start(shop, schedule, order)
