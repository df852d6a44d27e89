"""What a search tells its moves, and the tuned shares in which their kinds are drawn."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays, record
from paretoshop_services.engine.random_numbers import seeded
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.sensitivity import new_guides

# The search keeps these up to date. Prices are in ticks of its cost.
_TERMS = record(
    budget="f8",  # a move that is sure to cost more need not be made
    steepness="f8",  # the least that a tick past a latest start costs
    work_price="f8",  # of a tick of any work or setup, which breaks ties
    setup_price="f8",  # of a tick of setup, in all
    relief_price="f8",  # of a tick of workload, beyond `work_price`
    most_load="i8",  # a machine above this is overloaded
    critical="i8",  # how many operations have a price
    minds_setups="?",  # which operations are worth moving for their own cost
    minds_moves="?",
    minds_loads="?",
    holds_jobs="?",  # whether it can pay to start a job late, or to keep to an earlier plan
    holds_to_plan="?",
    holds_stored="?",  # the same for completing a job late, which saves storage
    may_trade="?",  # overtime
    trades="i8",  # of the move on trial
)
_MIX = record(
    aimed="f8",  # at an operation that has a price
    whole_job="f8",
    far="f8",  # past more than a neighbour
    farthest="f8",  # in places in a queue
    exchange="f8",  # of the far moves
    closing="f8",  # of the runs: they end where the neighbours that they leave fit best
    noise="f8",  # in typical durations: it blurs the setups by which a move is chosen
    # Of the moves among batches.
    whole_batch="f8",
    joining="f8",
    displacing="f8",
    evicting="f8",  # of those that join: they take a batch whether or not it has room
    trading="f8",  # they push a member out though there is room
    on_time="f8",  # to a time that would keep the job's due date
    nearby="f8",  # of the others
)
# Tuned on job shops, plants and single machines. Each is for very long jobs and for jobs of one
# operation: the shorter the jobs, the farther an operation can go without the rest of its job.
_USUAL = {
    "aimed": (0.55, 0.55),
    "whole_job": (0.02, 0),
    "far": (0.15, 0.85),
    "farthest": (8, 40),
    "exchange": (0.3, 0.3),
    "closing": (0, 0.7),
    "noise": (0.15, 0.04),
    "whole_batch": (0.3, 0.3),
    "joining": (0.55, 0.55),
    "displacing": (0.15, 0.15),
    "evicting": (0.4, 0.4),
    "trading": (0.05, 0.05),
    "on_time": (0.1, 0.5),
    "nearby": (0.8, 0.4),
}
_WITH_SETUPS = {
    "aimed": (0.55, 0.3),
    "far": (0.25, 0.95),
    "farthest": (32, 64),
    "exchange": (0.02, 0.02),
}
_WITH_NEEDS = {"whole_job": (0.06, 0)}
_MOSTLY_BATCHED = {"aimed": (0.3, 0.1)}
# Only a move that saves setup, work or a resource can gain off the critical paths.
_WITH_NOTHING_TO_SAVE = {"aimed": (0.95, 0.95)}

_WITH_IDLE_TIME = {"aimed": (0.9, 0.9), "far": (0.3, 0.3), "farthest": (6, 6)}
_MOST_TRADES = 4


class Neighbourhood(NamedTuple):
    terms: Array
    mix: Array
    guides: Array
    critical: Array  # the operations that have a price
    lists: Array  # scratch, for the members of three batches
    traded: Array  # offers of overtime
    rng: Array


def new_neighbourhood(
    shop: ShopArrays, schedule: Schedule, seed: int, *, inserts_idle_time: bool = False
) -> Neighbourhood:
    shares, mix = dict(_USUAL), np.zeros(1, _MIX)
    if shop.has_setups:
        shares |= _WITH_SETUPS
    if shop.has_needs or shop.is_tied:
        shares |= _WITH_NEEDS
    if not (shop.has_setups or shop.has_needs or shop.is_tied) and len(shop.modes) == len(
        shop.operations
    ):
        shares |= _WITH_NOTHING_TO_SAVE
    if shop.is_mostly_batched:
        shares |= _MOSTLY_BATCHED
    if inserts_idle_time:
        shares |= _WITH_IDLE_TIME
    for name, ends in shares.items():
        mix[name] = by_job_length(shop, *ends)
    critical = np.zeros(len(shop.operations), np.uint32)
    lists = np.zeros((3, shop.has_batches * (len(shop.operations) + 1)), np.uint32)
    terms, traded = np.zeros(1, _TERMS), np.zeros(_MOST_TRADES, np.int64)
    return Neighbourhood(terms, mix, new_guides(schedule), critical, lists, traded, seeded(seed))


def by_job_length(shop: ShopArrays, for_long_jobs: float, for_single_operations: float) -> float:
    shortness = len(shop.jobs) / len(shop.operations)
    return for_long_jobs + (for_single_operations - for_long_jobs) * shortness
