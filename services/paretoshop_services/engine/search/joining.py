"""Join what several tasks have gained, each in its own window of one schedule."""

import numpy as np

from paretoshop_services.engine.constraints.precedence import mend_orders
from paretoshop_services.engine.data import (
    BROKEN_PROMISES,
    PIN_DELAY,
    SCORES,
    STABILITY_PENALTY,
    TOTAL_SETUP,
    TOTAL_WORKLOAD,
    Array,
    Chromosomes,
    ShopArrays,
)
from paretoshop_services.engine.decoding import time_row
from paretoshop_services.engine.schedule import new_timetable
from paretoshop_services.engine.search.compaction import compact
from paretoshop_services.engine.search.holds import heeded, useful_holds


def join(
    shop: ShopArrays, rows: Chromosomes, windows: list[slice], goal: int, caps: Array, wanted: Array
) -> Chromosomes:
    """The first row, with each later one's window taken over if it then does no worse.

    A window is a stretch of the first row's order.
    """
    table, scores = new_timetable(shop), np.empty(SCORES, np.int64)

    def standing(trial: Chromosomes) -> tuple[int, ...]:
        # Where windows overlap, an operation may have come ahead of its job's previous one.
        by_job = np.argsort(shop.operations["job"][trial.orders[0]], kind="stable")
        trial.orders[0, by_job] = np.arange(len(by_job))
        mend_orders(shop, trial.orders)
        time_row(shop, table, trial.orders[0].copy(), trial.choices[0], trial.holds[0], scores)
        excess = np.maximum(scores - caps, 0).sum()
        work = scores[TOTAL_WORKLOAD] + scores[TOTAL_SETUP]
        return (
            *scores[[PIN_DELAY, BROKEN_PROMISES]],
            excess,
            *scores[[goal, STABILITY_PENALTY]],
            work,
        )

    rows = rows._replace(holds=useful_holds(shop, rows.holds, heeded(wanted, goal, caps)))
    # The tasks counted their windows in this order of start.
    time_row(shop, table, rows.orders[0], rows.choices[0], rows.holds[0], scores)
    joined = rows.take([0])
    best = standing(joined)
    for window, order, choice, holds in zip(windows, *rows.take(slice(1, None)), strict=True):
        inside = np.zeros(len(order), bool)
        inside[rows.orders[0, window]] = True
        trial = joined.take([0])
        trial.orders[0, inside[joined.orders[0]]] = order[inside[order]]
        trial.choices[0, inside], trial.holds[0, inside] = choice[inside], holds[inside]
        if (outcome := standing(trial)) <= best:
            joined, best = trial, outcome
    compact(shop, joined, wanted)
    return joined
