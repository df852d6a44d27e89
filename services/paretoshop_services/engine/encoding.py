"""The paper's 2-tuple chromosome (section 3.1), and the form in which kernels work on it.

A gene is (job, machine), and the n-th gene of a job stands for its n-th operation. Kernels use
`order`, the operations in the order of their genes, and `choice`, each operation's option.
"""

import numpy as np

from paretoshop_services.engine.constraints.precedence import mend_orders
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import by_reference, kernel, step
from paretoshop_services.engine.timing import find_option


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
    genes[..., 1] = shop.options["machine"][np.take_along_axis(choices, orders, axis=-1)]
    return genes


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
            option = find_option(shop, due[job], machine) if known else -1
            if option < 0:
                return int(row * genes.shape[1] + position)
            orders[row, position] = due[job]
            choices[row, due[job]] = option
            due[job] += 1
    return -1


@step
def sort_by_key(items: Array, key: Array, spare: Array) -> None:
    """Stable merge sort of `items` by `key[item]`. numba's own sorts allocate."""
    count, width = len(items), 1
    while width < count:
        for low in range(0, count - width, 2 * width):
            middle, high = low + width, min(low + 2 * width, count)
            for index in range(low, middle):
                spare[index] = items[index]
            left, right = low, middle
            while left < middle:
                if right < high and key[items[right]] < key[spare[left]]:
                    items[left + right - middle] = items[right]
                    right += 1
                else:
                    items[left + right - middle] = spare[left]
                    left += 1
        width *= 2
