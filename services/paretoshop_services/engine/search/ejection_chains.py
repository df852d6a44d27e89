"""Bring an assignment under workload caps, by ejection chains, before any sequencing.

Workloads depend on the assignment alone. Near their limits it is a packing puzzle that single
moves rarely solve, and a step costs far less here than it would with times to keep up.
"""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays, record
from paretoshop_services.engine.jit import inline, kernel, signed
from paretoshop_services.engine.random_numbers import below, seeded, uniform

# A machine's operations are members[first : first + count].
_BIN = record(load="i8", price="f8", first="i8", count="i8")
_SAMPLE = 12
_EJECTION_SAMPLE = 32
# Each operation moved spoils the sequence a little, so ties go to the assignment we came with.
_LOYALTY = 0.05
_PRICE_RISE, _HIGHEST_PRICE = 1.2, 1e4
_PRICE_FALL, _LOWEST_PRICE = 0.92, 0.005


class _Packing(NamedTuple):
    choice: Array
    bins: Array
    members: Array
    places: Array  # each operation's index in `members`
    banned_until: Array


def rebalance(
    shop: ShopArrays, choice: Array, caps: tuple[int, int], steps: int, seed: int, stop: Array
) -> Array:
    """The first assignment found that keeps the caps on each machine and on the total, or else the
    one that came closest.
    """
    bins = np.zeros(len(shop.machines), _BIN)
    room = np.bincount(shop.options["machine"], minlength=len(bins))
    bins["first"], bins["price"] = room.cumsum() - room, 1
    members, places = np.zeros(len(shop.options), np.int64), np.zeros(len(choice), np.int64)
    packing = _Packing(choice.copy(), bins, members, places, np.zeros_like(members))
    best = choice.copy()
    options = shop.options.copy()
    options["duration"] = shop.loads()
    _search(shop.operations, options, packing, choice, best, caps, steps, seeded(seed), stop)
    return best


@kernel
def _search(
    operations: Array,
    options: Array,
    packing: _Packing,
    original: Array,
    best: Array,
    caps: tuple[int, int],
    steps: int,
    rng: Array,
    stop: Array,
) -> None:
    """Each machine has a price for its overload, which rises until it sheds that."""
    machine_cap, total_cap = caps
    choice, bins = packing.choice, packing.bins
    for operation in range(len(choice)):
        _put(options, packing, operation, signed(choice[operation]))
    least_excess = np.inf
    for clock in range(1, steps + 1):
        total, overload, source, seen = 0, 0, -1, 0
        for machine in range(len(bins)):
            total += bins[machine].load
            if bins[machine].load > machine_cap:
                overload += bins[machine].load - machine_cap
                bins[machine].price = min(_HIGHEST_PRICE, bins[machine].price * _PRICE_RISE)
                seen += 1
                source = machine if below(rng, seen) == 0 else source
        excess = overload + max(0, total - total_cap)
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
        chain = _best_chain(operations, options, packing, original, machine_cap, source, clock, rng)
        for operation, option in (chain[:2], chain[2:]):
            if operation >= 0:
                packing.banned_until[choice[operation]] = clock + 2 + below(rng, 2)
                _take(options, packing, operation)
                _put(options, packing, operation, option)


@inline
def _best_chain(
    operations: Array,
    options: Array,
    packing: _Packing,
    original: Array,
    cap: int,
    source: int,
    clock: int,
    rng: Array,
) -> tuple[int, int, int, int]:
    """An operation and its new option, then one that it ejects and its option, or -1.

    The first leaves the machine `source`. With no source, it goes to a faster machine.
    """
    choice, bins = packing.choice, packing.bins
    chain, least, sampled = (-1, -1, -1, -1), np.inf, 0
    pool = bins[source].count if source >= 0 else len(choice)
    offset = below(rng, pool)
    for turn in range(pool):
        first = (offset + turn) % pool
        first = packing.members[bins[source].first + first] if source >= 0 else first
        old = options[choice[first]]
        stop = operations[first].option_stop if source >= 0 else choice[first]
        sampled += stop > operations[first].first_option + (source >= 0)
        if sampled > _SAMPLE:
            break
        home = bins[old.machine]
        relief = _surcharge(home, cap, -old.duration) + _LOYALTY * uniform(rng)
        relief += _LOYALTY * (choice[first] == original[first])
        home.load -= old.duration
        for option in range(signed(operations[first].first_option), signed(stop)):
            new = options[option]
            base = relief + new.duration - old.duration
            if base - 1 >= least:
                break
            if option == choice[first] or packing.banned_until[option] > clock:
                continue
            base -= _LOYALTY * (option == original[first])
            host = bins[new.machine]
            crowding = _surcharge(host, cap, new.duration)
            if base + crowding < least:
                chain, least = (first, option, -1, -1), base + crowding
            if crowding > 0:
                cost, second, refuge = _best_ejection(
                    operations, options, packing, new, cap, least - base, clock, rng
                )
                if second >= 0:
                    chain, least = (first, option, second, refuge), base + cost
        home.load += old.duration
    return chain


@inline
def _best_ejection(
    operations: Array,
    options: Array,
    packing: _Packing,
    incoming: Any,
    cap: int,
    to_beat: float,
    clock: int,
    rng: Array,
) -> tuple[float, int, int]:
    """The cheapest way to make room for an option: its cost, who leaves, and by which option."""
    host, best = packing.bins[incoming.machine], (to_beat, -1, -1)
    start = below(rng, max(1, host.count - _EJECTION_SAMPLE + 1))
    for index in range(start, min(host.count, start + _EJECTION_SAMPLE)):
        operation = packing.members[host.first + index]
        entry, current = operations[operation], packing.choice[operation]
        leaving = options[current].duration
        base = _surcharge(host, cap, incoming.duration - leaving) - leaving + _LOYALTY
        for option in range(signed(entry.first_option), signed(entry.option_stop)):
            machine, duration = options[option].machine, options[option].duration
            if base + duration >= best[0]:
                break
            cost = base + duration + _surcharge(packing.bins[machine], cap, duration)
            if cost < best[0] and option != current and packing.banned_until[option] <= clock:
                best = (cost, operation, option)
    return best


@inline
def _surcharge(machine: Any, cap: int, growth: int) -> float:
    """What a change to a machine's load adds to the price of its overload."""
    overload: int = max(machine.load + growth - cap, 0) - max(machine.load - cap, 0)
    return float(machine.price * overload)


@inline
def _take(options: Array, packing: _Packing, operation: int) -> None:
    option = options[packing.choice[operation]]
    home = packing.bins[option.machine]
    home.load -= option.duration
    home.count -= 1
    last = packing.members[home.first + home.count]
    packing.members[packing.places[operation]] = last
    packing.places[last] = packing.places[operation]


@inline
def _put(options: Array, packing: _Packing, operation: int, option: int) -> None:
    host = packing.bins[options[option].machine]
    packing.choice[operation], packing.places[operation] = option, host.first + host.count
    packing.members[host.first + host.count] = operation
    host.load += options[option].duration
    host.count += 1
