"""A shop that carries a plan, packed for trials: in finer ticks, and with room for longer runs."""

import math

import numpy as np

from paretoshop.shop.calendar import calendar_of, refine
from paretoshop.shop.fields import Kind, numbers
from paretoshop.shop.limits import MAX_TICKS
from paretoshop.shop.model import Shop
from paretoshop_services.codec.packing import PackedShop, pack_shop
from paretoshop_services.engine.data import MOST_HOLD, NEVER, RIDER, RUNNING, UNPINNED, Array
from paretoshop_services.engine.simulation.trials import Runs

_TICKS_IN_A_RUN, _MOST_DECIMALS = 1000, 6
# A run is cut off at so many standard deviations, and at so many repairs beyond twice the mean.
_MOST_SIGMAS, _MOST_REPAIRS = 5, 12


def pack_for_trials(shop: Shop) -> PackedShop:
    times = [time for job in shop.jobs for step in job.operations for time in step.options.values()]
    typical = float(np.median([time for time in times if time] or [1]))
    room = MAX_TICKS / (calendar_of(shop).scale * max(1, *map(abs, numbers(shop, Kind.TIME))))
    decimals = min(math.ceil(math.log10(_TICKS_IN_A_RUN / typical)), int(math.log10(max(1, room))))
    refine(shop, 10 ** -min(max(0, decimals), _MOST_DECIMALS))
    return pack_shop(shop, lambda modes: _longest(shop, modes))


def runs_of(shop: Shop, packed: PackedShop, choice: Array, starts: Array) -> Runs:
    """Of the plan that has these modes and starts."""
    arrays, modes = packed.arrays, packed.arrays.modes[choice]
    left, longest = modes["duration"].copy(), _longest(shop, modes)
    is_unbroken = arrays.stations["is_unbroken"][modes["machine"]]
    pins = arrays.operations["pinned_start"]
    has_begun = (pins != UNPINNED) & (pins < arrays.now)
    for number in np.flatnonzero(has_begun | is_unbroken | (not arrays.pauses)).tolist():
        time = packed.seatings[modes["phases"][number] + RUNNING].time
        fitting = time.longest - modes["setup"][number] * is_unbroken[number]
        if has_begun[number]:
            left[number] = max(0, left[number] - time.work_between(int(pins[number]), arrays.now))
            fitting = time.left_at(int(pins[number]))
        if is_unbroken[number] or not arrays.pauses:
            longest[number] = min(longest[number], fitting)
    leaders = _leaders(modes, starts)
    if arrays.has_batches:
        is_batched = arrays.stations["batch_capacity"][modes["machine"]] > 0
        np.minimum.at(longest, leaders, np.where(is_batched, arrays.flows["max_duration"], NEVER))
    sigma, rate, mttr = _figures(shop, modes)
    return Runs(left, sigma, left * rate, mttr, np.maximum(longest, modes["duration"]), leaders)


def _figures(shop: Shop, modes: Array) -> Array:
    """For each mode, in three rows: its sigma, its failures in a tick, and its time to repair."""
    scale = calendar_of(shop).scale
    figures = [
        (
            math.sqrt(math.log1p((machine.variation or 0) ** 2)),
            1 / (machine.mtbf * scale) if machine.mtbf and machine.mttr else 0,
            (machine.mttr or 0) * scale,
        )
        for machine in shop.machines
    ]
    by_mode: Array = np.array(figures)[modes["machine"]].T
    return by_mode


def _longest(shop: Shop, modes: Array) -> Array:
    sigma, rate, mttr = _figures(shop, modes)
    work = modes["duration"] * np.exp(_MOST_SIGMAS * sigma)
    work += mttr * (2 * rate * work + _MOST_REPAIRS) * (rate * work > 0)
    longest: Array = np.ceil(work).clip(max=MOST_HOLD // len(modes)).astype(np.int64)
    return longest.clip(modes["duration"])


def _leaders(modes: Array, starts: Array) -> Array:
    rides = modes["role"] == RIDER
    order = np.lexsort((rides, modes["duration"] > 0, starts, modes["queue"]))
    leaders = np.empty(len(order), np.intp)
    leaders[order] = order[np.maximum.accumulate(np.arange(len(order)) * ~rides[order])]
    return leaders
