"""The first schedules of a replan: the earlier plan, mended in a few ways that take no search."""

import numpy as np

from paretoshop_services.codec.schedules import planned_chromosome
from paretoshop_services.engine.data import (
    BROKEN_PROMISES,
    NEVER,
    PIN_DELAY,
    UNPINNED,
    UNPLANNED,
    Array,
    Schedules,
    ShopArrays,
)
from paretoshop_services.orchestrator.search.algorithms.base import Context, together


async def mended(context: Context) -> Schedules:
    """The first row that keeps its pins is simply waiting: the least repair."""
    shop = context.shop.arrays
    genes, holds = (array[None] for array in planned_chromosome(shop))
    waiting, in_gaps, sooner = await together(
        [
            context.decode(genes, holds, keep_order=True),
            context.decode(genes, holds),
            context.decode(genes, keep_order=True),
        ]
    )
    found = [waiting, in_gaps]
    for urgent in _urgent(shop, in_gaps):
        genes, holds = planned_chromosome(shop, _with_all_before(shop, urgent))
        found.append(await context.decode(genes[None], holds[None]))
    return Schedules.join(*found, sooner)


def _urgent(shop: ShopArrays, tried: Schedules) -> list[Array]:
    """Operations to put first: those that missed a pin, then also a promise, then also new ones."""
    operations, (starts,), (scores,) = shop.operations, tried.starts, tried.scores
    pins, planned = operations["pinned_start"], operations["planned_start"]
    is_promised = shop.jobs["promised"][operations["job"]] < NEVER
    marks = [
        (pins != UNPINNED) & (starts > pins) & (scores[PIN_DELAY] > 0),
        is_promised & (starts > planned) & (scores[BROKEN_PROMISES] > 0),
        (pins == UNPINNED) & (planned == UNPLANNED),
    ]
    return list(np.logical_or.accumulate([each for each in marks if each.any()]))


def _with_all_before(shop: ShopArrays, marked: Array) -> Array:
    marked, frontier = marked.copy(), np.flatnonzero(marked).tolist()
    firsts = shop.jobs["first"][shop.operations["job"]].tolist()
    links = shop.operations[["first_link", "first_onward"]].tolist()
    while frontier:
        operation = frontier.pop()
        before = shop.links[slice(*links[operation])].tolist()
        if operation > firsts[operation]:
            before.append(operation - 1)
        frontier += [other for other in before if not marked[other]]
        marked[before] = True
    return marked
