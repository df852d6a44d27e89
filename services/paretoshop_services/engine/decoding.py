"""Chromosomes to schedules: left-shift greedy decoding (paper, section 3.1) and scoring."""

import numpy as np

from paretoshop_services.engine.constraints.cumulative import place_with_needs
from paretoshop_services.engine.constraints.precedence import mend_orders
from paretoshop_services.engine.data import (
    CRITICAL_WORKLOAD,
    NEVER,
    RESHUFFLED_OPERATIONS,
    SCORES,
    TOTAL_SETUP,
    TOTAL_WORKLOAD,
    UNPINNED,
    Array,
    Chromosomes,
    Schedules,
    ShopArrays,
)
from paretoshop_services.engine.encoding import from_genes, sort_by_key, to_genes
from paretoshop_services.engine.insertion import shift_left
from paretoshop_services.engine.jit import by_reference, kernel, step, unsigned
from paretoshop_services.engine.objectives import count_reshuffled, score_jobs, score_start
from paretoshop_services.engine.schedule import (
    Gap,
    Timetable,
    empty,
    job_ready,
    new_timetable,
    occupy,
)
from paretoshop_services.engine.timing import machine_ready, setup_time


def decode(shop: ShopArrays, genes: Array, *, keep_order: bool = False) -> Schedules:
    """The chromosomes' schedules, with their genes put in order of start time."""
    return decode_orders(shop, *from_genes(shop, genes), keep_order=keep_order)


def decode_orders(
    shop: ShopArrays,
    orders: Array,
    choices: Array,
    holds: Array | None = None,
    *,
    keep_order: bool = False,
) -> Schedules:
    """`orders` are sorted in place."""
    rows = (
        Chromosomes.unheld(orders, choices)
        if holds is None
        else Chromosomes(orders, choices, holds)
    )
    table = new_timetable(shop)
    starts, scores = np.empty(orders.shape, np.int64), np.empty((len(orders), SCORES), np.int64)
    mend_orders(shop, orders)
    if not keep_order:
        shift_left(shop, table, rows)
    for row, (order, choice, hold) in enumerate(zip(*rows, strict=True)):
        time_row(shop, table, order, choice, hold, scores[row])
        starts[row] = table.times["start"]
    return Schedules(to_genes(shop, orders, choices), starts, scores)


@kernel
def time_row(
    shop: ShopArrays, table: Timetable, order: Array, choice: Array, holds: Array, scores: Array
) -> None:
    """Fill the timetable and the scores as `time_in_order` does, and sort `order` by start."""
    shop, table = by_reference(shop), by_reference(table)
    time_in_order(shop, table, order, choice, holds, scores)
    sort_by_key(order, table.key, table.spare)


@step
def time_in_order(
    shop: ShopArrays, table: Timetable, order: Array, choice: Array, holds: Array, scores: Array
) -> None:
    """Start each operation as soon as those before it in `order` allow, and score the result."""
    empty(table)
    for column in range(SCORES):
        scores[column] = 0
    for operation in order:
        entry, option = shop.operations[operation], shop.options[choice[operation]]
        slot = table.lanes[option.machine].stop
        before = table.slots[unsigned(slot - 1)]
        setup = setup_time(shop.setups, before.setup_row, option)
        ready = max(job_ready(shop, table.times, operation), holds[operation])
        ready = max(ready, machine_ready(shop, entry, option.machine, before.end, setup))
        is_pinned = entry.pinned_start != UNPINNED
        start, end = place_with_needs(shop, table.usage, option, ready, NEVER, is_pinned)
        occupy(shop, table, operation, choice[operation], Gap(slot, start, end, setup))
        scores[TOTAL_SETUP] += setup
        score_start(shop, entry, option.machine, start, 1, scores)
    for lane in table.lanes:
        scores[CRITICAL_WORKLOAD] = max(scores[CRITICAL_WORKLOAD], lane.load)
        scores[TOTAL_WORKLOAD] += lane.load
    score_jobs(shop.jobs, table.times, scores, scores)
    scores[RESHUFFLED_OPERATIONS] = count_reshuffled(shop.imminent, table.times, table.spare)
