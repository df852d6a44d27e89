"""Bring an assignment under the ε of its workloads, by ejection chains (Glover, 1996),
before any sequencing.

Workloads depend on the assignment alone. Near their limits it is a packing puzzle that single
moves rarely solve, and a step costs far less here than it would with times to keep up.
"""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays, record
from paretoshop_services.engine.jit import inline, kernel, signed
from paretoshop_services.engine.random_numbers import below, seeded, uniform
from paretoshop_services.engine.search.epsilon_constraints import excess_change

# A machine's operations are members[first : first + count].
_BIN = record(load="i8", price="f8", first="i8", count="i8")
_SAMPLE, _EJECTION_SAMPLE = 12, 32  # operations tried in a step, and for each to eject
_TENURE = 2
# Each operation moved spoils the sequence a little, so ties go to the assignment we came with.
_LOYALTY = 0.05
_PRICE_RISE, _HIGHEST_PRICE = 1.2, 1e4
_PRICE_FALL, _LOWEST_PRICE = 0.92, 0.005


class _Packing(NamedTuple):
    choice: Array
    bins: Array
    members: Array
    places: Array  # each operation's index in `members`
    tabu_until: Array


def rebalance(
    shop: ShopArrays, choice: Array, epsilons: tuple[int, int], steps: int, seed: int, stop: Array
) -> Array:
    """The first assignment found that keeps the ε on each machine and on the total, or else the
    one that came closest.
    """
    bins = np.zeros(len(shop.machines), _BIN)
    room = np.bincount(shop.modes["machine"], minlength=len(bins))
    bins["first"], bins["price"] = room.cumsum() - room, 1
    members, places = np.zeros(len(shop.modes), np.int64), np.zeros(len(choice), np.int64)
    packing = _Packing(choice.copy(), bins, members, places, np.zeros_like(members))
    best = choice.copy()
    _search(shop.operations, shop.modes, packing, choice, best, epsilons, steps, seeded(seed), stop)
    return best


@kernel
def _search(
    operations: Array,
    modes: Array,
    packing: _Packing,
    original: Array,
    best: Array,
    epsilons: tuple[int, int],
    steps: int,
    rng: Array,
    stop: Array,
) -> None:
    """Each machine has a price for its overload, which rises until it sheds that."""
    most_load, most_total = epsilons
    choice, bins = packing.choice, packing.bins
    for operation in range(len(choice)):
        _put(modes, packing, operation, signed(choice[operation]))
    least_excess = np.inf
    for turn in range(1, steps + 1):
        total, overload, source, seen = 0, 0, -1, 0
        for machine in range(len(bins)):
            total += bins[machine].load
            if bins[machine].load > most_load:
                overload += bins[machine].load - most_load
                bins[machine].price = min(_HIGHEST_PRICE, bins[machine].price * _PRICE_RISE)
                seen += 1
                source = machine if below(rng, seen) == 0 else source
        excess = overload + max(0, total - most_total)
        if excess < least_excess:
            least_excess = excess
            for operation in range(len(choice)):
                best[operation] = choice[operation]
        if excess == 0 or stop[0]:
            return
        if not overload:
            # Only the total is too high. Cheaper overloads draw work back to the fastest machines.
            for machine in range(len(bins)):
                bins[machine].price = max(_LOWEST_PRICE, bins[machine].price * _PRICE_FALL)
        chain = _best_chain(operations, modes, packing, original, most_load, source, turn, rng)
        for operation, mode in (chain[:2], chain[2:]):
            if operation >= 0:
                packing.tabu_until[choice[operation]] = turn + _TENURE + below(rng, _TENURE)
                _take(modes, packing, operation)
                _put(modes, packing, operation, mode)


@inline
def _best_chain(
    operations: Array,
    modes: Array,
    packing: _Packing,
    original: Array,
    most_load: int,
    source: int,
    turn: int,
    rng: Array,
) -> tuple[int, int, int, int]:
    """An operation and its new mode, then one that it ejects and its mode, or -1.

    The first leaves the machine `source`. With no source, it goes to a faster machine.
    """
    choice, bins = packing.choice, packing.bins
    chain, least, sampled = (-1, -1, -1, -1), np.inf, 0
    pool = bins[source].count if source >= 0 else len(choice)
    offset = below(rng, pool)
    for index in range(pool):
        first = (offset + index) % pool
        first = packing.members[bins[source].first + first] if source >= 0 else first
        old = modes[choice[first]]
        stop = operations[first].mode_stop if source >= 0 else choice[first]
        sampled += stop > operations[first].first_mode + (source >= 0)
        if sampled > _SAMPLE:
            break
        home = bins[old.machine]
        relief = _surcharge(home, most_load, -old.load) + _LOYALTY * uniform(rng)
        relief += _LOYALTY * (choice[first] == original[first])
        home.load -= old.load
        for mode in range(signed(operations[first].first_mode), signed(stop)):
            new = modes[mode]
            base = relief + new.load - old.load
            if base - 1 >= least:
                break
            if mode == choice[first] or packing.tabu_until[mode] > turn:
                continue
            base -= _LOYALTY * (mode == original[first])
            host = bins[new.machine]
            crowding = _surcharge(host, most_load, new.load)
            if base + crowding < least:
                chain, least = (first, mode, -1, -1), base + crowding
            if crowding > 0:
                cost, second, refuge = _best_ejection(
                    operations, modes, packing, new, most_load, least - base, turn, rng
                )
                if second >= 0:
                    chain, least = (first, mode, second, refuge), base + cost
        home.load += old.load
    return chain


@inline
def _best_ejection(
    operations: Array,
    modes: Array,
    packing: _Packing,
    incoming: Any,
    most_load: int,
    to_beat: float,
    turn: int,
    rng: Array,
) -> tuple[float, int, int]:
    """The cheapest way to make room for a mode: its cost, who leaves, and by which mode."""
    host, best = packing.bins[incoming.machine], (to_beat, -1, -1)
    start = below(rng, max(1, host.count - _EJECTION_SAMPLE + 1))
    for index in range(start, min(host.count, start + _EJECTION_SAMPLE)):
        operation = packing.members[host.first + index]
        entry, current = operations[operation], packing.choice[operation]
        leaving = modes[current].load
        base = _surcharge(host, most_load, incoming.load - leaving) - leaving + _LOYALTY
        for mode in range(signed(entry.first_mode), signed(entry.mode_stop)):
            machine, load = modes[mode].machine, modes[mode].load
            if base + load >= best[0]:
                break
            cost = base + load + _surcharge(packing.bins[machine], most_load, load)
            if cost < best[0] and mode != current and packing.tabu_until[mode] <= turn:
                best = (cost, operation, mode)
    return best


@inline
def _surcharge(machine: Any, most_load: int, growth: int) -> float:
    """What a change to a machine's load adds to the price of its overload."""
    return float(machine.price * excess_change(most_load - machine.load, growth))


@inline
def _take(modes: Array, packing: _Packing, operation: int) -> None:
    mode = modes[packing.choice[operation]]
    home = packing.bins[mode.machine]
    home.load -= mode.load
    home.count -= 1
    last = packing.members[home.first + home.count]
    packing.members[packing.places[operation]] = last
    packing.places[last] = packing.places[operation]


@inline
def _put(modes: Array, packing: _Packing, operation: int, mode: int) -> None:
    host = packing.bins[modes[mode].machine]
    packing.choice[operation], packing.places[operation] = mode, host.first + host.count
    packing.members[host.first + host.count] = operation
    host.load += modes[mode].load
    host.count += 1
