"""Links between the operations of different jobs."""

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step

_PASSED_OVER = 2**32


def mend_orders(shop: ShopArrays, orders: Array) -> None:
    """Hold each operation back, in each row, until all that it follows have come."""
    if shop.has_links:
        _mend_rows(shop, orders, np.empty((2, len(shop.operations)), np.int64))


@kernel
def _mend_rows(shop: ShopArrays, orders: Array, scratch: Array) -> None:
    shop = by_reference(shop)
    for order in orders:
        mend_order(shop, order, scratch)


@step
def mend_order(shop: ShopArrays, order: Array, scratch: Array) -> None:
    awaited, freed = scratch[0], scratch[1]
    for operation in range(len(order)):
        entry = shop.operations[operation]
        follows = operation > shop.jobs[entry.job].first
        awaited[operation] = signed(entry.first_onward) - entry.first_link + follows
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
            entry = shop.operations[operation]
            leads_on = operation + 1 < shop.jobs[entry.job].stop
            for link in range(signed(entry.first_onward), entry.link_stop + leads_on):
                onward = signed(shop.links[link]) if link < entry.link_stop else operation + 1
                awaited[onward] -= 1
                if awaited[onward] == _PASSED_OVER:
                    freed[pending] = onward
                    pending += 1


@inline
def last_to_be_done(shop: ShopArrays, times: Array, operation: int, job_prev: int) -> int:
    """Of `job_prev` and all else that an operation follows, the one that is `done` last."""
    if shop.has_links:
        entry = shop.operations[operation]
        for link in range(entry.first_link, entry.first_onward):
            if times[shop.links[link]].done > times[job_prev].done:
                job_prev = shop.links[link]
    return job_prev


@inline
def latest_done(shop: ShopArrays, times: Array, operation: int, deadline: int) -> int:
    """The earliest of `deadline` and the `latest` starts of those that it is linked to."""
    if shop.has_links:
        entry = shop.operations[operation]
        for link in range(entry.first_onward, entry.link_stop):
            deadline = min(deadline, times[shop.links[link]].latest)
    return deadline
