"""The first schedules of a replan: the earlier plan, mended in a few ways that take no search."""

import numpy as np

from paretoshop_services.codec.schedules import planned_chromosome
from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.data import NEVER, UNPINNED, UNPLANNED, Array, ShopArrays
from paretoshop_services.engine.scores import BREACH, BROKEN_PROMISES, RISK
from paretoshop_services.orchestrator.search.algorithms.base import Context, together


async def mended(context: Context) -> Schedules:
    """The first row that can be run is simply waiting: the least repair."""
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
        urgent = shop.with_relatives(np.flatnonzero(urgent).tolist(), onward=False)
        genes, holds = planned_chromosome(shop, urgent)
        found.append(await context.decode(genes[None], holds[None]))
    return Schedules.join(*found, sooner)


def _urgent(shop: ShopArrays, tried: Schedules) -> list[Array]:
    """Operations to put first: those that missed a pin or waited too long, then also those that
    missed a promise, then also new ones.
    """
    operations, (starts,), (scores,) = shop.operations, tried.starts, tried.scores
    pins, planned = operations["pinned_start"], operations["planned_start"]
    is_promised = shop.jobs["promised"][operations["job"]] < NEVER
    is_overdue = (pins != UNPINNED) & (starts > pins) & (scores[BREACH] > 0)
    if scores[RISK] or (scores[BREACH] and shop.has_max_waits):
        is_overdue |= shop.flows["is_at_risk"] & (shop.flows["max_wait"] < NEVER)
    marks = [
        is_overdue,
        is_promised & (starts > planned) & (scores[BROKEN_PROMISES] > 0),
        (pins == UNPINNED) & (planned == UNPLANNED),
    ]
    return list(np.logical_or.accumulate([each for each in marks if each.any()]))
