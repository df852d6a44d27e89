"""First schedules with little setup: one family after another, each on few machines.

They take no heed of due dates, and so mark that end of a front.
"""

import numpy as np

from paretoshop_services.engine.constraints.setup import setup_time
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import by_reference, kernel, signed
from paretoshop_services.engine.ordering import mend_orders

# For each row: the ticks of setup that a tick of load counts as. More spreads the work wider.
_LOAD_PRICES = (0.0, 0.03, 0.0, 0.005, 0.2, 0.001, 0.012, 0.08)
_OPERATIONS_TRIED, _MOST_TRIES = 400_000, 150
_FEWER_TRIES = 10  # times, where load has a price
_NOISE = 0.3


def group(shop: ShopArrays, count: int, seed: int) -> tuple[Array, Array]:
    """The orders and choices of `count` schedules, each the best of many orders of families."""
    rng, operations = np.random.default_rng(seed), len(shop.operations)
    families = shop.jobs["family"][shop.operations["job"]]
    # A changeover pays the more, the more operations of its family the machine can then take.
    _, kinds, takers = np.unique(shop.modes["setup_row"], return_inverse=True, return_counts=True)
    tries = min(_OPERATIONS_TRIED // operations, _MOST_TRIES)
    orders, choices = np.empty((2, count, operations), np.uint32)
    for row in range(count):
        price, least = _LOAD_PRICES[row % len(_LOAD_PRICES)], np.inf
        # Only the very end of the front is worth many tries.
        for _ in range(1 + (tries // _FEWER_TRIES if price else tries)):
            turns = rng.permutation(families.max() + 1)
            order = np.argsort(turns[families], kind="stable").astype(np.uint32)
            mend_orders(shop, order[None])
            appeal = (takers / takers.mean() * rng.lognormal(0, _NOISE, len(takers)))[kinds]
            rows, choice = shop.queues["first_setup_row"].copy(), np.empty_like(order)
            setup = _choose_modes(shop, order, appeal, price, rows, np.zeros(len(rows)), choice)
            if setup < least:
                least, orders[row], choices[row] = setup, order, choice
    return orders, choices


@kernel
def _choose_modes(
    shop: ShopArrays,
    order: Array,
    appeal: Array,
    price: float,
    rows: Array,
    loads: Array,
    choice: Array,
) -> int:
    """Returns the total setup. `rows` follows what each queue is set up for."""
    shop = by_reference(shop)
    total = 0
    for operation in order:
        entry = shop.operations[operation]
        least, best, added = np.inf, 0, 0
        for index in range(signed(entry.first_mode), signed(entry.mode_stop)):
            mode = shop.modes[index]
            setup = setup_time(shop, rows[mode.queue], mode)
            cost = (setup + (0 if rows[mode.queue] == mode.setup_row else 1)) / appeal[index]
            cost += price * (loads[mode.queue] + mode.duration)
            if cost < least:
                least, best, added = cost, index, setup
        chosen = shop.modes[best]
        choice[operation], total, rows[chosen.queue] = best, total + added, chosen.setup_row
        loads[chosen.queue] += chosen.duration
    return total
