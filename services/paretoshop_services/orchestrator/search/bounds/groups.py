"""Groups of machines with work that can go nowhere else, and how evenly they can share it."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import Array
from paretoshop_services.orchestrator.search.bounds.work import Work

_MOST_OF_A_KIND = 64
_PRICE_ROUNDS = 300
_MOST_MODES_PRICED = 2_000_000
_HIGHEST_PRICE = 2**20
# Keeps rounding errors from lifting a bound past the truth.
ROUNDED_DOWN = 1 - 1e-10

_Machines = frozenset[int]


class Group(NamedTuple):
    machines: Array
    operations: Array


def machine_groups(work: Work) -> list[Group]:
    """All limited machines, and the likeliest bottlenecks among work centres and modes' sets."""
    machines, loads = work.machines.tolist(), work.loads.tolist()
    own_work: Counter[_Machines] = Counter()
    spans = work.arrays.operations[["first_mode", "mode_stop"]].tolist()
    for (first, stop), load in zip(spans, loads, strict=True):
        own_work[frozenset(machines[first:stop])] += load
    unlimited = set(np.flatnonzero(work.unlimited).tolist())
    sets = {able: load for able, load in own_work.items() if able.isdisjoint(unlimited)}
    shares = [time.cycle_work / time.period if time.period else 1 for time in work.working_times]

    def busiest(kind: Mapping[_Machines, int]) -> list[_Machines]:
        ranked = sorted(kind, key=lambda able: -kind[able] / sum(shares[m] for m in able))
        return ranked[:_MOST_OF_A_KIND]

    chosen = [frozenset().union(*sets), *busiest(_centres(sets)), *busiest(sets)]
    return [_group(work, able) for able in dict.fromkeys(chosen) if able]


def busiest_load(work: Work, groups: list[Group]) -> int:
    if not groups:
        return 0
    shared = (-(-work.loads[each.operations].sum() // len(each.machines)) for each in groups)
    prices, costs = priced(work, groups[0], np.ones(len(groups[0].machines)), _PRICE_ROUNDS)
    evenly = math.ceil(costs.sum() / prices.sum() * ROUNDED_DOWN)
    return int(max(work.loads.max(), evenly, *shared))


def priced(work: Work, group: Group, capacities: Array, rounds: int) -> tuple[Array, Array]:
    """A whole price for each machine's time, and the least cost of each operation at those prices.

    Whatever the prices, the machines' time must pay for those costs: a Lagrangian bound. It is the
    higher for making busy machines dearer.
    """
    inside = np.zeros(len(work.operations), bool)
    inside[group.operations] = True
    modes, counts = work.by_mode(inside), work.mode_counts[inside]
    machines = np.searchsorted(group.machines, work.machines[modes])
    durations, firsts = work.durations[modes].astype(float), counts.cumsum() - counts
    best = prices = np.ones(len(capacities))
    highest = 0.0
    for turn in range(min(rounds, _MOST_MODES_PRICED // len(machines))):
        costs = prices[machines] * durations
        cheapest = np.minimum.reduceat(costs, firsts)
        if (bound := cheapest.sum() / (prices @ capacities)) > highest:
            best, highest = prices, bound
        loads = np.bincount(machines, durations * (costs == cheapest.repeat(counts)), len(prices))
        strain = loads / capacities
        prices = prices * np.exp(strain / (strain.max() or 1) / (1 + turn / 8))
        prices /= prices.max()
    best = np.round(best * _HIGHEST_PRICE)
    return best, np.minimum.reduceat(best[machines] * durations, firsts)


def _centres(sets: Mapping[_Machines, int]) -> Counter[_Machines]:
    """The work of machines that can stand in for each other, directly or by way of others."""
    centre_of: dict[int, _Machines] = {}
    for able in sets:
        if not able <= centre_of.get(min(able), frozenset()):
            joined = able.union(*{centre_of[machine] for machine in able if machine in centre_of})
            centre_of |= dict.fromkeys(joined, joined)
    centres: Counter[_Machines] = Counter()
    for able, load in sets.items():
        centres[centre_of[min(able)]] += load
    return centres


def _group(work: Work, machines: Iterable[int]) -> Group:
    inside = np.zeros(len(work.unlimited), bool)
    inside[list(machines)] = True
    operations, counts = np.unique(work.owners[inside[work.machines]], return_counts=True)
    return Group(np.flatnonzero(inside), operations[counts == work.mode_counts[operations]])
