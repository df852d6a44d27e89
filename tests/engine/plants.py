"""Shops with every feature, as arrays, and tasks to run on them."""

from dataclasses import replace

import numpy as np

from benchmarks.problems.generated import EVERYTHING, generated_plant
from paretoshop import InputError
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.engine.construct.job_by_job import build
from paretoshop_services.engine.data import NEVER, SCORES, Chromosomes, Task
from paretoshop_services.engine.decoding import decode_orders
from paretoshop_services.engine.search.local_archive import Front
from tests.planning.tiny_plants import tiny_plant

GO_ON = np.zeros(1, np.uint8)
NO_CAPS = np.full(SCORES, NEVER)
WITHOUT_RESOURCES = EVERYTHING - {"crews", "tools"}


def plant(operations, seed, features=EVERYTHING):
    """Its due dates are tight, so that there is lateness to lessen."""
    shop = generated_plant(operations, seed, features=features)
    jobs = [job if job.due is None else replace(job, due=job.due // 3) for job in shop.jobs]
    return pack_shop(replace(shop, jobs=jobs)).arrays


def tiny_plants(count):
    for seed in range(count):
        try:
            yield seed, pack_shop(tiny_plant(seed)[0].shop()).arrays
        except InputError:
            continue


def first_schedule(shop, seed=1):
    rows = Chromosomes.unheld(*build(shop, 1, True, seed))
    timed(shop, rows, in_place=True)
    return rows


def timed(shop, rows, in_place=False):
    orders = rows.orders if in_place else rows.orders.copy()
    return decode_orders(shop, orders, rows.choices, rows.holds, keep_order=True)


def marks(*columns):
    return np.bincount(columns, minlength=SCORES).clip(0, 1)


def empty_front(*columns):
    return Front(np.zeros((0, SCORES), np.int64), marks(*columns), NO_CAPS)


def task(shop, goal, moves, method, seed=1, window=None, caps=NO_CAPS):
    return Task(goal, caps, moves, 0, 0.1, shop.typical_duration / 2, seed, method, window)


def is_in_order(shop, order):
    """Whether each operation comes once, and after all that it follows."""
    rank = np.argsort(order)
    entries, count = shop.operations, len(order)
    chained = np.flatnonzero(np.diff(entries["job"]) == 0)
    links = ((shop.links[e["first_link"] : e["first_onward"]], n) for n, e in enumerate(entries))
    return (
        sorted(order) == list(range(count))
        and (rank[chained] < rank[chained + 1]).all()
        and all((rank[before] < rank[operation]).all() for before, operation in links)
    )
