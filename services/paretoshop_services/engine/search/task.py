"""A task is one short search by ε-constraints: it lowers one objective, and keeps each of the
others under a bound, its ε. Needs no numba, so the orchestrator can use it too.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.scores import (
    COSTS,
    CRITICAL_WORKLOAD,
    MAKESPAN,
    MOVED_OPERATIONS,
    NON_REGULAR,
    RESHUFFLED_OPERATIONS,
    SCORES,
    TOTAL_FLOW_TIME,
    TOTAL_WORKLOAD,
)


class Method(IntEnum):
    TABU_SEARCH = 1
    SIMULATED_ANNEALING = 2
    RUIN_AND_RECREATE = 3
    FORWARD_BACKWARD = 4
    FIRST_COME_FIRST_SERVED = 5
    JOB_BY_JOB = 6
    REDISPATCHING = 7
    JUST_IN_TIME = 8


# The methods that search the order of the jobs.
BY_JOB_ORDER = Method.FIRST_COME_FIRST_SERVED, Method.JOB_BY_JOB

_MOST_OPERATIONS_FITTED = 2_000_000
_NO_JOBS = np.zeros(0, np.uint32)


class Task(NamedTuple):
    """As TabuTask in local_search.proto describes it."""

    objective: int
    epsilons: Array  # for every score, NEVER where there is none
    moves: int
    rebalance_steps: int
    workload_weight: float
    temperature: float
    seed: int
    method: Method
    segment: slice | None = None  # the ranks that may change, if not all
    job_order: Array = _NO_JOBS
    is_mirrored: bool = False
    patience: int = 0


class Found(NamedTuple):
    """A task's best and then what it adds to the front, its moves, and its last `job_order`."""

    rows: Chromosomes
    moves: int
    job_order: Array = _NO_JOBS


class Front(NamedTuple):
    """The Pareto front so far, which a task tries to add to."""

    scores: Array
    wanted: Array  # 1 for each score that is an objective
    limits: Array  # the user's own bounds

    def closed(self) -> "Front":
        """One that nothing can add to, for a search that knows only the makespan."""
        unbeatable = np.zeros((1, SCORES), np.int64)
        return Front(unbeatable, np.bincount([MAKESPAN], minlength=SCORES), self.limits)


def keeps_starts(shop: ShopArrays, wanted: Array) -> bool:
    """Whether a schedule needs its starts as holds, as work in it may start later than it could."""
    return shop.needs_its_starts or bool(wanted[NON_REGULAR].any()) or minds_storage(shop, wanted)


def minds_storage(shop: ShopArrays, wanted: Array) -> bool:
    return shop.has_early_costs and bool(wanted[COSTS].any())


def can_search(shop: ShopArrays, method: int) -> bool:
    """In the tabu search's graph, an operation holds up only those that start after its end."""
    if method == Method.JUST_IN_TIME:
        return shop.is_summed
    return method != Method.TABU_SEARCH or not (shop.is_tied or shop.has_transfers)


def can_be_mirrored(shop: ShopArrays) -> bool:
    """A mirror image has no batches, longest waits or overtime, so with those it is no guide."""
    return not (shop.has_batches or shop.has_max_waits or shop.has_overtime)


def can_be_fitted_together(shop: ShopArrays) -> bool:
    """Whether each job can be timed behind each other one, with none else in the shop."""
    is_free = not (shop.has_links or shop.has_stock or shop.has_pinned_starts)
    return is_free and len(shop.jobs) * len(shop.operations) <= _MOST_OPERATIONS_FITTED


def can_be_segmented(shop: ShopArrays, method: int, objective: int, epsilons: Array) -> bool:
    """The tabu search of a segment knows nothing but the paths through it."""
    if method == Method.TABU_SEARCH:
        is_free = (epsilons[[CRITICAL_WORKLOAD, TOTAL_WORKLOAD]] == NEVER).all()
        return bool(shop.is_plain and objective == MAKESPAN and is_free)
    return method == Method.SIMULATED_ANNEALING


def heeded(wanted: Array, objective: int, epsilons: Array) -> Array:
    """The objectives, less flow time unless the task lowers or bounds it.

    Jobs then start when they can, and close up only as the task ends. So too with planned starts,
    where reshuffles count: work may then slide sooner, which upsets nobody.
    """
    marks = wanted.copy()
    marks[TOTAL_FLOW_TIME] = objective == TOTAL_FLOW_TIME or epsilons[TOTAL_FLOW_TIME] < NEVER
    if wanted[RESHUFFLED_OPERATIONS] and objective != MOVED_OPERATIONS:
        marks[MOVED_OPERATIONS] &= epsilons[MOVED_OPERATIONS] < NEVER
    return marks


def useful_holds(shop: ShopArrays, given: Array, objectives: Array) -> Array:
    """A schedule comes with all its starts as holds, and most would be in the way.

    Planned starts, the starts of jobs and waits for a delivery stay, if they serve the objectives.
    """
    firsts, holds = shop.jobs["first"], np.zeros_like(given)
    if objectives[MOVED_OPERATIONS]:
        planned = shop.operations["planned_start"]
        holds = np.where(given >= planned, np.maximum(planned, 0), 0)
    if objectives[TOTAL_FLOW_TIME]:
        holds[..., firsts] = np.maximum(holds[..., firsts], given[..., firsts])
    if minds_storage(shop, objectives):
        jobs = shop.jobs[shop.jobs["early_rate"] > 0]
        lasts = jobs["stop"] - 1
        work = shop.modes["duration"][shop.operations["first_mode"][lasts]]
        waits = np.minimum(given[..., lasts], jobs["stored_until"] - jobs["wait"] - work)
        holds[..., lasts] = np.maximum(holds[..., lasts], waits)
    return holds
