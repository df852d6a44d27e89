"""The paper's 2-tuple chromosome (section 3.1), and the form in which kernels work on it.

A gene is (job, machine), and the n-th gene of a job stands for its n-th operation. Kernels use
`order`, the operations in the order of their genes, and `choice`, each operation's mode.
"""

import numpy as np

from paretoshop_services.engine.data import NO_MODE, Array, ShopArrays
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed
from paretoshop_services.engine.ordering import mend_orders


class BadGeneError(ValueError):
    """A chromosome does not fit its shop."""


def from_genes(shop: ShopArrays, genes: Array) -> tuple[Array, Array]:
    """`order` and `choice` for each chromosome. Safe on any int32 [rows, operations, 2]."""
    orders, choices = np.empty((2, *genes.shape[:2]), np.uint32)
    # A copy is writable and aligned, whatever buffer it came from, so one signature serves.
    fault = _read_genes(shop, genes.copy(), orders, choices, np.empty(len(shop.jobs), np.int64))
    if fault >= 0:
        row, position = divmod(fault, genes.shape[1])
        job, machine = genes[row, position]
        raise BadGeneError(
            f"chromosome {row}, gene {position}: job {job} has no further operation,"
            f" or machine {machine} cannot run it"
        )
    mend_orders(shop, orders)
    return orders, choices


def to_genes(shop: ShopArrays, orders: Array, choices: Array) -> Array:
    genes = np.empty((*orders.shape, 2), np.int32)
    genes[..., 0] = shop.operations["job"][orders]
    genes[..., 1] = shop.modes["gene"][np.take_along_axis(choices, orders, axis=-1)]
    return genes


def renumber(shop: ShopArrays, orders: Array) -> None:
    """Make the n-th gene of each job its n-th operation again, in each row."""
    _renumber(shop.jobs, shop.operations, orders, np.empty(len(shop.jobs), np.int64))


@kernel
def _renumber(jobs: Array, operations: Array, orders: Array, due: Array) -> None:
    for row in range(len(orders)):
        for job in range(len(jobs)):
            due[job] = jobs[job].first
        for position in range(orders.shape[1]):
            job = operations[orders[row, position]].job
            orders[row, position] = due[job]
            due[job] += 1


@kernel
def _read_genes(shop: ShopArrays, genes: Array, orders: Array, choices: Array, due: Array) -> int:
    """Returns the flat position of the first bad gene, or -1. `due` is each job's next step."""
    shop = by_reference(shop)
    for row in range(len(genes)):
        for job in range(len(shop.jobs)):
            due[job] = shop.jobs[job].first
        for position in range(genes.shape[1]):
            job, machine = genes[row, position, 0], genes[row, position, 1]
            known = 0 <= job < len(shop.jobs) and due[job] < shop.jobs[job].stop
            mode = _mode_of_gene(shop, due[job], machine) if known else NO_MODE
            if mode == NO_MODE:
                return int(row * genes.shape[1] + position)
            orders[row, position] = due[job]
            choices[row, due[job]] = mode
            due[job] += 1
    return -1


@inline
def _mode_of_gene(shop: ShopArrays, operation: int, gene: int) -> int:
    entry = shop.operations[operation]
    for mode in range(signed(entry.first_mode), signed(entry.mode_stop)):
        if shop.modes[mode].gene == gene:
            return mode
    return NO_MODE
