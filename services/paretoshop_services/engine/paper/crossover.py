"""Crossover (section 3.4): IPOX or RPOX for the order, then ITP for the machines."""

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.encoding import renumber
from paretoshop_services.engine.jit import kernel


def cross(
    shop: ShopArrays, orders: Array, choices: Array, reverse: Array, seed: int
) -> tuple[Array, Array]:
    """Two children of each two rows, by RPOX where the pair's `reverse` is set."""
    rng = np.random.default_rng(seed)
    pairs, jobs, length = len(reverse), len(shop.jobs), orders.shape[1]
    # Neither set of jobs is empty, unless there is only one job.
    sizes = rng.integers(1, max(2, jobs), (pairs, 1))
    first_sets = rng.permuted(np.arange(jobs) < sizes, axis=1)
    cuts = np.sort(rng.integers(1, max(2, length - 1), (pairs, 2)))
    children = cross_orders(shop, orders, first_sets, reverse)
    inherited = np.empty_like(choices)
    itp(children, choices, cuts, inherited)
    return children, inherited


def cross_orders(shop: ShopArrays, parents: Array, first_sets: Array, reverse: Array) -> Array:
    """IPOX and RPOX. first_sets[pair, job] says whether the job is in that pair's set 1."""
    children = np.empty_like(parents)
    _keep_and_fill(shop.operations, parents, np.ascontiguousarray(first_sets), reverse, children)
    renumber(shop, children)
    return children


@kernel
def _keep_and_fill(
    operations: Array, parents: Array, first_sets: Array, reverse: Array, children: Array
) -> None:
    """Child 1 keeps set 1 where parent 1 has it, and child 2 set 2 where parent 2 has it."""
    length = parents.shape[1]
    for row in range(len(parents)):
        pair, kept, mate = row >> 1, row % 2 == 0, row ^ 1
        source, stride = (length - 1, -1) if reverse[pair] else (0, 1)
        for position in range(length):
            gene = parents[row, position]
            if first_sets[pair, operations[gene].job] != kept:
                while first_sets[pair, operations[parents[mate, source]].job] == kept:
                    source += stride
                gene = parents[mate, source]
                source += stride
            children[row, position] = gene


@kernel
def itp(children: Array, choices: Array, cuts: Array, inherited: Array) -> None:
    """From cut to cut a child's operations keep its own parent's machines, elsewhere the mate's."""
    for row in range(len(children)):
        for position in range(children.shape[1]):
            inside = cuts[row >> 1, 0] <= position <= cuts[row >> 1, 1]
            operation = children[row, position]
            inherited[row, operation] = choices[row if inside else row ^ 1, operation]
