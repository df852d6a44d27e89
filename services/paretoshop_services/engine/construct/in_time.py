"""First schedules by non-delay dispatching, in which the job that is due first goes first."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.data import NO_MODE, UNPLANNED, Array, ShopArrays
from paretoshop_services.engine.encoding import renumber
from paretoshop_services.engine.gaps import ANY_MODE, Surcharges
from paretoshop_services.engine.insertion import insert, inserted_at, place_pins, withdraw
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed
from paretoshop_services.engine.non_delay import (
    NonDelay,
    dismiss,
    dispatch_next,
    enter,
    handicap_of,
    is_blocked,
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


class _Way(NamedTuple):
    """Of going by an earlier plan."""

    keeps_what_fits: bool
    waits: bool  # for its planned start
    patience: float


# Every other one of a replan's schedules takes one of these.
_BY_THE_PLAN = (
    _Way(True, True, 0.1),
    _Way(False, False, 0.03),
    _Way(False, True, 0.1),
    _Way(False, False, 0.3),
)


def dispatch_without_delay(
    shop: ShopArrays, count: int, by_due_date: bool, seed: int
) -> Chromosomes:
    """Up to `count` varied schedules, and fewer where the queues are long.

    The first of a replan leaves all work where it was planned that can still be there.
    """
    schedule, dispatch = new_schedule(shop), new_non_delay(shop, _SURCHARGES)
    built = Chromosomes.unheld(shop, *np.zeros((2, count, len(shop.operations)), np.uint32))
    dates, cheap, rng = job_dates(shop, by_due_date), cheapness(shop), np.random.default_rng(seed)
    for row, (order, choice, holds, staff) in enumerate(zip(*built, strict=True)):
        if dispatch.status["trials"] > _MOST_TRIALS:
            return built.take(slice(row))
        keys = dates + rng.normal(0, _NOISE * shop.typical_duration * (row > 1), len(dates))
        keys += cheap * shop.typical_duration * _THRIFTS[row % len(_THRIFTS)] * by_due_date
        keys, way = (
            keys[shop.operations["job"]],
            _Way(False, False, _PATIENCES[row % len(_PATIENCES)]),
        )
        dispatch.choice[:], dispatch.holds[:] = ANY_MODE, 0
        if shop.has_planned_starts and row % 2 == 0:
            way = _BY_THE_PLAN[row // 2 % len(_BY_THE_PLAN)]
            keys = _follow_the_plan(shop, dispatch, keys, way.waits)
        turns = _planned_order(shop) if way.keeps_what_fits else order[:0]
        _dispatch_all(shop, schedule, dispatch, turns, keys - keys.min(), way.patience, order)
        choice[:], holds[:] = schedule.operations["mode"], schedule.operations["start"]
        staff[:] = schedule.staffing.staff
    return built


def _planned_order(shop: ShopArrays) -> Array:
    """Each job's operations keep their order. In a batch, the longest comes first."""
    operations = shop.operations
    starts = np.maximum(operations["planned_start"], operations["pinned_start"])
    order = np.lexsort((-shop.modes["duration"][operations["first_mode"]], starts))
    orders = order.astype(np.uint32)[None]
    renumber(shop, orders)
    turns: Array = orders[0]
    return turns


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
    turns: Array,
    keys: Array,
    patience: float,
    order: Array,
) -> None:
    """Those in `turns` are first offered their planned places."""
    shop, schedule, dispatch = by_reference(shop), by_reference(schedule), by_reference(dispatch)
    clear(shop, schedule)
    prefer_staff(shop, schedule, shop.planned_staff)
    for operation in range(len(order)):
        order[operation] = operation
        dispatch.handicaps[operation] = handicap_of(keys[operation], patience)
    place_pins(shop, schedule, order, dispatch.choice)
    for job in shop.jobs:
        enter(shop, dispatch, signed(job.first))
    placed = 0
    for operation in turns:
        if dispatch.next[shop.operations[operation].job] == operation and _stays(
            shop, schedule, dispatch, signed(operation)
        ):
            order[placed] = operation
            placed += 1
            dispatch.next[shop.operations[operation].job] += 1
    for operation in range(len(turns)):
        dispatch.choice[operation] = ANY_MODE
    for rank in range(placed, len(order)):
        order[rank] = dispatch_next(shop, schedule, dispatch)
    dismiss(shop, dispatch)
    sort_by_start(shop, schedule, order)


@inline
def _stays(shop: ShopArrays, schedule: Schedule, dispatch: NonDelay, operation: int) -> bool:
    """Give an operation its turn, unless what that puts in could not have its planned start."""
    if is_blocked(shop, schedule, dispatch, operation):
        return False
    first, stop = inserted_at(shop, operation)
    stays = True
    insert(shop, schedule, operation, dispatch.choice, dispatch.holds, dispatch.surcharges)
    for member in range(first, stop):
        entry = shop.operations[member]
        stays &= is_pinned(entry) or schedule.nodes[member].start == entry.planned_start
    if not stays:
        withdraw(shop, schedule, operation)
    return stays
