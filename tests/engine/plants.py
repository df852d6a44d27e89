"""Shops with every feature, as arrays, and tasks to run on them."""

import pickle
from contextlib import suppress
from dataclasses import replace
from functools import cache, wraps

import numpy as np

from benchmarks.problems.flow_plants import FLOW, flow_plant
from benchmarks.problems.generated import EVERYTHING, generated_plant
from paretoshop import InputError, Option
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.engine.construct.job_by_job import build
from paretoshop_services.engine.decoding import decode
from paretoshop_services.engine.ranking import UNBOUNDED
from paretoshop_services.engine.scores import SCORES
from paretoshop_services.engine.search.task import Front, Task
from tests.planning.tiny_flows import tiny_flow
from tests.planning.tiny_plants import tiny_plant

GO_ON = np.zeros(1, np.uint8)
WITHOUT_RESOURCES = EVERYTHING - {"crews", "tools"}


def drawn_once(draw):
    """Drawing the shops takes longer than searching them. Each test gets copies of its own."""
    pickled = cache(lambda: pickle.dumps(list(draw())))
    return wraps(draw)(lambda: pickle.loads(pickled()))


def plant(operations, seed, features=EVERYTHING):
    """Its due dates are tight, so that there is lateness to lessen."""
    shop = generated_plant(operations, seed, features=features)
    jobs = [job if job.due is None else replace(job, due=job.due // 3) for job in shop.jobs]
    return pack_shop(replace(shop, jobs=jobs)).arrays


def plant_with_options(operations, seed, features=EVERYTHING):
    """Each operation has a quicker way on its first machine, with a setup and perhaps a tool."""
    shop = generated_plant(operations, seed, features=features)
    needs = [resource.name for resource in shop.resources if not resource.shifts][:1]

    def varied(step):
        usual = step.all_options[0]
        quick = Option(usual.machine, usual.duration // 2, setup=20, needs=needs)
        return replace(step, options=[*step.all_options, quick])

    jobs = [replace(job, operations=list(map(varied, job.operations))) for job in shop.jobs]
    return pack_shop(replace(shop, jobs=jobs)).arrays


def tiny_plants(count):
    for seed in range(count):
        try:
            yield seed, pack_shop(tiny_plant(seed)[0].shop()).arrays
        except InputError:
            continue


@drawn_once
def shops():
    yield from tiny_plants(150)
    for seed in range(4):
        yield seed, plant(120, seed)
        yield seed, plant(120, seed, WITHOUT_RESOURCES)
        yield seed, plant(120, seed, {"setups", "waits", "outside"})
        yield seed, plant_with_options(120, seed)
        yield seed, plant_with_options(120, seed, WITHOUT_RESOURCES)


def plant_with_flow(operations, seed, features=EVERYTHING | FLOW):
    shop = flow_plant(operations, seed, features)
    jobs = [job if job.due is None else replace(job, due=job.due // 3) for job in shop.jobs]
    return replace(shop, jobs=jobs)


@drawn_once
def flow_shops():
    """With the rules on how parts flow: tiny ones, and plants with each alone and with all."""
    for seed in range(150):
        with suppress(InputError):
            yield seed, pack_shop(tiny_flow(seed)[0].shop()).arrays
    for seed, flow in enumerate([*({rule} for rule in sorted(FLOW)), FLOW, FLOW, FLOW]):
        for others in (EVERYTHING, WITHOUT_RESOURCES):
            yield seed, pack_shop(plant_with_flow(150, seed, others | flow)).arrays


def first_schedule(shop, seed=1):
    rows = build(shop, 1, True, seed)
    timed(shop, rows, in_place=True)
    return rows


def timed(shop, rows, in_place=False):
    orders = rows.orders if in_place else rows.orders.copy()
    return decode(shop, rows._replace(orders=orders), keep_order=True)


def marks(*columns):
    return np.bincount(columns, minlength=SCORES).clip(0, 1)


def empty_front(*columns):
    return Front(np.zeros((0, SCORES), np.int64), marks(*columns), UNBOUNDED)


def task(shop, objective, moves, method, seed=1, segment=None, epsilons=UNBOUNDED):
    return Task(
        objective, epsilons, moves, 0, 0.1, shop.typical_duration / 2, seed, method, segment
    )


def is_in_order(shop, order):
    """Whether each operation comes once, and after all that it follows."""
    ranks = np.append(np.argsort(order), -1)
    keeps_edges = (ranks[shop.edges["tail"]] < ranks[shop.edges["head"]]).all()
    return sorted(order) == list(range(len(order))) and keeps_edges
