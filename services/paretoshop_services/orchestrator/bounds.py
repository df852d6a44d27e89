"""Values that no schedule can beat, worked out from the shop alone."""

import math

import numpy as np

from paretoshop_services.engine import layout
from paretoshop_services.engine.layout import UNPINNED, Array, ShopArrays

_MOST_MACHINE_GROUPS = 64
_MOST_PRICE_ROUNDS = 300
_MOST_OPTIONS_PRICED = 5_000_000


def lower_bounds(shop: ShopArrays) -> Array:
    """One for each score. They leave out breaks and setups, so those make them loose."""
    operations, jobs = shop.operations, shop.jobs
    fastest = shop.options["duration"][operations["first_option"]]
    heads, tails = _heads_and_tails(shop, fastest)
    completion = (heads + fastest)[jobs["stop"] - 1]
    bounds = np.zeros(layout.SCORES, np.int64)
    load = max(fastest.max(), _priced_load(shop))
    makespan = max(completion.max(), load + heads.min())
    for size, confined in _machine_groups(shop):
        work = fastest[confined].sum()
        load = max(load, -(-work // size))
        # Each machine in use waits for a first operation, and leaves a last one's job unfinished.
        waits = np.sort(heads[confined])[:size].cumsum() + np.sort(tails[confined])[:size].cumsum()
        in_use = np.arange(1, len(waits) + 1)
        makespan = max(makespan, (-(-(work + waits) // in_use)).min())
    bounds[layout.MAKESPAN] = makespan
    bounds[layout.CRITICAL_WORKLOAD] = load
    bounds[layout.TOTAL_WORKLOAD] = fastest.sum()
    bounds[layout.TOTAL_TARDINESS] = jobs["weight"] @ np.maximum(completion - jobs["due"], 0)
    return bounds


def _priced_load(shop: ShopArrays) -> int:
    """A Lagrangian bound on the critical workload.

    Give the machines prices that sum to 1. The largest load is at least the priced sum of loads,
    and that is least when each operation takes its cheapest option. Busy machines are made dearer.
    """
    first = shop.operations["first_option"].astype(np.intp)
    machines, durations = shop.options["machine"].astype(np.intp), shop.options["duration"]
    counts = shop.operations["option_stop"] - first
    prices, best = np.full(len(shop.machines), 1 / len(shop.machines)), 0.0
    for turn in range(min(_MOST_PRICE_ROUNDS, _MOST_OPTIONS_PRICED // len(machines))):
        costs = prices[machines] * durations
        cheapest = np.minimum.reduceat(costs, first)
        best = max(best, cheapest.sum())
        loads = np.bincount(machines, durations * (costs == cheapest.repeat(counts)), len(prices))
        prices *= np.exp(loads / max(1, loads.max()) / (1 + turn / 8))
        prices /= prices.sum()
    # The margin keeps rounding errors from lifting the bound past the truth.
    return math.ceil(best * (1 - 1e-9))


def _heads_and_tails(shop: ShopArrays, fastest: Array) -> tuple[Array, Array]:
    """The least time that passes before each operation starts, and after it ends."""
    durations, pins = fastest.tolist(), shop.operations["pinned_start"].tolist()
    heads, tails = [], []
    for first, stop, ready in shop.jobs[["first", "stop", "release"]].tolist():
        left = sum(durations[first:stop])
        for duration, pin in zip(durations[first:stop], pins[first:stop], strict=True):
            ready = max(ready, shop.now if pin == UNPINNED else pin)
            left -= duration
            heads.append(ready)
            tails.append(left)
            ready += duration
    return np.array(heads), np.array(tails)


def _machine_groups(shop: ShopArrays) -> list[tuple[int, Array]]:
    """Sets of machines, each as its size and a mask of the operations that cannot leave it."""
    first, machines = shop.operations["first_option"], shop.options["machine"]
    counts: dict[bytes, int] = {}
    for start, stop in shop.operations[["first_option", "option_stop"]].tolist():
        key = np.sort(machines[start:stop]).tobytes()
        counts[key] = counts.get(key, 0) + 1
    # The sets that confine the most operations for their size are the likeliest bottlenecks.
    likely = sorted(counts, key=lambda key: -counts[key] / len(key))[:_MOST_MACHINE_GROUPS]
    groups = []
    for group in [np.unique(machines), *(np.frombuffer(key, machines.dtype) for key in likely)]:
        inside = np.zeros(len(shop.machines), bool)
        inside[group] = True
        groups.append((len(group), np.logical_and.reduceat(inside[machines], first)))
    return groups
