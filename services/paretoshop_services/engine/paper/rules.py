"""The initial population (section 3.2): five assignment rules by four sequencing rules."""

from itertools import product

import numpy as np

from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.encoding import renumber
from paretoshop_services.engine.jit import kernel
from paretoshop_services.engine.random_numbers import below, seeded

ASSIGNMENT_RULES = ("random", "minimum_time", "global_minimum", "local_minimum", "permutation")
SEQUENCING_RULES = ("random", "most_work", "most_operations", "shortest_time")
COMBINATIONS = tuple(product(ASSIGNMENT_RULES, SEQUENCING_RULES))


def initialize(
    shop: ShopArrays, first: int, count: int, only_random: bool, seed: int
) -> tuple[Array, Array]:
    """Individuals `first`, `first` + 1 and so on of a population that loops over the rules."""
    rng = np.random.default_rng(seed)
    orders, choices = np.empty((2, count, len(shop.operations)), np.uint32)
    for row in range(count):
        turn = 0 if only_random else (first + row) % len(COMBINATIONS)
        assignment_rule, sequencing_rule = COMBINATIONS[turn]
        choices[row] = assign(shop, assignment_rule, rng)
        orders[row] = sequence(shop, choices[row], sequencing_rule, rng)
    return orders, choices


def assign(shop: ShopArrays, rule: str, rng: np.random.Generator) -> Array:
    """A mode for each operation."""
    operations, modes = shop.operations, shop.modes
    first, stop = operations["first_mode"], operations["mode_stop"]
    if rule == "random":
        return rng.integers(first, stop, dtype=np.uint32)
    loads, lots = np.zeros(len(shop.machines), np.int64), seeded(int(rng.integers(2**63)))
    choice = np.full(len(operations), -1)
    if rule == "global_minimum":
        queue = np.lexsort((rng.random(len(modes)), modes["duration"], modes["machine"]))
        bounds = np.searchsorted(modes["machine"][queue], np.arange(len(loads) + 1))
        owners = np.repeat(np.arange(len(operations)), stop - first)
        heads = bounds[:-1].copy()
        _assign_globally(modes, owners, queue, heads, bounds[1:], loads, choice, lots)
    else:
        turns = rng.permutation(len(choice)) if rule == "permutation" else np.arange(len(choice))
        _assign_in_turn(operations, modes, turns, rule != "minimum_time", loads, choice, lots)
    return choice.astype(np.uint32)


def sequence(shop: ShopArrays, choice: Array, rule: str, rng: np.random.Generator) -> Array:
    """An order that always takes the job whose next operation the rule likes best."""
    shuffled = rng.permutation(len(choice)).astype(np.uint32)
    if rule == "random":
        renumber(shop, shuffled[None])
        return shuffled
    priority = shop.modes["duration"][choice]
    if rule != "shortest_time":
        work = priority if rule == "most_work" else np.ones_like(priority)
        done = work.cumsum()
        priority = done - work - done[shop.jobs["stop"] - 1][shop.operations["job"]]
    turns = np.lexsort((shuffled, priority)).argsort()
    _wait_for_predecessors(shop.operations, turns)
    return turns.argsort(kind="stable").astype(np.uint32)


@kernel
def _wait_for_predecessors(operations: Array, turns: Array) -> None:
    """An operation whose turn comes before its predecessor's goes straight after that one."""
    for operation in range(1, len(turns)):
        if operations[operation].job == operations[operation - 1].job:
            turns[operation] = max(turns[operation], turns[operation - 1])


@kernel
def _assign_in_turn(
    operations: Array,
    modes: Array,
    turns: Array,
    adds_load: bool,
    loads: Array,
    choice: Array,
    rng: Array,
) -> None:
    """Give each operation the least entry of its row in the table of load plus duration."""
    for operation in turns:
        least, ties = NEVER, 0
        for mode in range(operations[operation].first_mode, operations[operation].mode_stop):
            entry = loads[modes[mode].machine] + modes[mode].duration
            if entry <= least:
                least, ties = entry, 1 + ties * (entry == least)
                if below(rng, ties) == 0:
                    choice[operation] = mode
        if adds_load:
            loads[modes[choice[operation]].machine] = least


@kernel
def _assign_globally(
    modes: Array,
    owners: Array,
    queue: Array,
    heads: Array,
    stops: Array,
    loads: Array,
    choice: Array,
    rng: Array,
) -> None:
    """Always fix the least entry of the whole table.

    queue[heads[m]:stops[m]] is machine m's column, least first, so only the heads compete.
    """
    for _ in range(len(choice)):
        least, ties, chosen = NEVER, 0, 0
        for machine in range(len(loads)):
            while heads[machine] < stops[machine] and choice[owners[queue[heads[machine]]]] >= 0:
                heads[machine] += 1
            if heads[machine] == stops[machine]:
                continue
            entry = loads[machine] + modes[queue[heads[machine]]].duration
            if entry <= least:
                least, ties = entry, 1 + ties * (entry == least)
                if below(rng, ties) == 0:
                    chosen = queue[heads[machine]]
        choice[owners[chosen]] = chosen
        loads[modes[chosen].machine] = least
