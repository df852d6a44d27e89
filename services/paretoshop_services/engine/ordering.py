"""Mend an order of the operations, so that each comes after all that it needs."""

import numpy as np

from paretoshop_services.engine.constraints.precedence import count_predecessors, edges_out_of
from paretoshop_services.engine.constraints.stock import defer_until_supplied
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import by_reference, inline, kernel, step

_PASSED_OVER = 2**32


def new_scratch(shop: ShopArrays) -> Array:
    return np.zeros((3, max(len(shop.operations), len(shop.materials))), np.int64)


def mend_orders(shop: ShopArrays, orders: Array) -> None:
    """In each row, in which the operations of each job must be in their order already."""
    if shop.has_links or shop.has_stock:
        _mend_rows(shop, orders, new_scratch(shop))


@kernel
def _mend_rows(shop: ShopArrays, orders: Array, scratch: Array) -> None:
    shop = by_reference(shop)
    for order in orders:
        mend_order(shop, order, scratch)


@step
def mend_order(shop: ShopArrays, order: Array, scratch: Array) -> None:
    _defer_until_preceded(shop, order, scratch)
    if shop.has_stock:
        defer_until_supplied(shop, order, scratch)


@inline
def _defer_until_preceded(shop: ShopArrays, order: Array, scratch: Array) -> None:
    awaited, freed = scratch[0], scratch[1]
    for operation in range(len(order)):
        awaited[operation] = count_predecessors(shop, operation)
    placed = 0
    for position in range(len(order)):
        freed[0], pending = order[position], 1
        if awaited[freed[0]]:
            awaited[freed[0]] += _PASSED_OVER
            continue
        while pending:
            pending -= 1
            operation = order[placed] = freed[pending]
            placed += 1
            for row in edges_out_of(shop, operation):
                head = shop.edges_by_tail[row].head
                awaited[head] -= 1
                if awaited[head] == _PASSED_OVER:
                    freed[pending] = head
                    pending += 1
