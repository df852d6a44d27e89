"""Join what several tasks have gained, each in its own segment of one schedule."""

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import Array, ShopArrays, spread
from paretoshop_services.engine.decoding import time_row
from paretoshop_services.engine.holds import with_needed_holds
from paretoshop_services.engine.ordering import mend_orders
from paretoshop_services.engine.ranking import UNBOUNDED, rank
from paretoshop_services.engine.schedule import new_schedule
from paretoshop_services.engine.scores import TOTAL_SETUP, TOTAL_WORKLOAD
from paretoshop_services.engine.search.compaction import compact
from paretoshop_services.engine.search.task import heeded, useful_holds


def join(
    shop: ShopArrays,
    rows: Chromosomes,
    segments: list[slice],
    objective: int,
    epsilons: Array,
    wanted: Array,
) -> Chromosomes:
    """The first row, with each later one's segment taken over if it then does no worse.

    A segment is a stretch of the first row's order.
    """
    schedule = new_schedule(shop)

    def standing(trial: Chromosomes) -> tuple[float, ...]:
        # Where segments overlap, an operation may have come ahead of its job's previous one.
        by_job = np.argsort(shop.operations["job"][trial.orders[0]], kind="stable")
        trial.orders[0, by_job] = np.arange(len(by_job))
        mend_orders(shop, trial.orders)
        time_row(shop, schedule, trial.orders[0].copy(), *trial.row(0)[1:])
        work = schedule.scores[TOTAL_WORKLOAD] + schedule.scores[TOTAL_SETUP]
        return *rank(schedule.scores, UNBOUNDED, objective, epsilons), work

    # With crews, all stays where it is, and only the compaction lets later work move up.
    if not shop.has_crews:
        holds = useful_holds(shop, rows.holds, heeded(wanted, objective, epsilons))
        rows = with_needed_holds(shop, rows._replace(holds=holds), rows.holds)
    # The tasks counted their segments in this order of start.
    time_row(shop, schedule, *rows.row(0))
    joined = rows.take([0])
    best = standing(joined)
    owners = spread(shop.posts["first"], shop.posts["stop"])[0]
    variants = zip(segments, *rows.take(slice(1, None)), strict=True)
    for segment, order, choice, holds, staff in variants:
        inside = np.zeros(len(order), bool)
        inside[rows.orders[0, segment]] = True
        trial = joined.take([0])
        trial.orders[0, inside[joined.orders[0]]] = order[inside[order]]
        trial.choices[0, inside], trial.holds[0, inside] = choice[inside], holds[inside]
        is_traded = (staff != rows.staff[0])[shop.overtime_posts]
        posts = np.append(inside[owners], is_traded)
        trial.staff[0, posts] = staff[posts]
        if (outcome := standing(trial)) <= best:
            joined, best = trial, outcome
    compact(shop, joined, wanted)
    return joined
