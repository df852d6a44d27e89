"""What the annealing carries from move to move, besides its schedule."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.decoding import schedule_of
from paretoshop_services.engine.holds import with_needed_holds
from paretoshop_services.engine.idle_time import IdleTime, new_idle_time
from paretoshop_services.engine.moves.neighbourhood import (
    Neighbourhood,
    by_job_length,
    new_neighbourhood,
)
from paretoshop_services.engine.objectives import ticks_in_scores
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import (
    COSTS,
    MAKESPAN,
    MOVED_OPERATIONS,
    SCORES,
    TOTAL_COST,
    TOTAL_FLOW_TIME,
    counts_due_dates,
)
from paretoshop_services.engine.search.epsilon_constraints import FIRST_PENALTY
from paretoshop_services.engine.search.local_archive import LocalArchive, new_local_archive
from paretoshop_services.engine.search.task import (
    Front,
    Method,
    Task,
    heeded,
    minds_storage,
    useful_holds,
)

_STATUS = record(
    moves="i8",
    changes="i8",  # since the guides were renewed
    stale_after="f8",  # so many changes for each operation
    terms_are_stale="?",  # they change only while an ε is passed, and as that ends
    jobs_inside="i8",
    can_give_up="?",  # whether a move that delays something dear is sure to lose
    minds_cost="?",
    is_thrifty="?",  # a cost is among the objectives
    inserts_idle_time="?",
    penalty="f8",  # for passing an ε
    overshoot_price="f8",  # of a tick past a border of the segment
    kept_cost="f8",
    kept_excess="f8",
    kept_exit="f8",
    outside=("i8", (SCORES,)),  # the scores of the jobs that have nothing in the segment
    wanted=("i8", (SCORES,)),
    units=("f8", (SCORES,)),  # the ticks of cost in one of each score
    weights=("f8", (SCORES,)),  # what one more of each score costs in the kept schedule
)
# An operation in the segment that later work depends on. It should end by `latest`, and to end
# before `floor` gains no more.
BORDER = record(floor="i8", latest="i8", price="f8", operation="u4")
# The same for a queue's first operation after the segment, and the time when it could start.
EXIT = record(floor="i8", price="f8", operation="u4")

_STALE_AFTER = 2.2, 0.5  # for long jobs, and for jobs of one operation
_STALE_AFTER_IN_BATCHES = 20  # Moves among batches hardly use the guides.
_FEWEST_TO_IGNORE_STORAGE = 50  # operations, in the estimate of a move
# Latest starts know nothing of resources, so with those to be past one is all the worse.
_STEEPNESS, _STEEPNESS_WITH_NEEDS = 0.2, 1.0


class Annealing(NamedTuple):
    status: Array
    jobs: Array  # first those with an operation in the segment
    borders: Array
    exits: Array
    schedule: Schedule
    neighbourhood: Neighbourhood
    idle_time: IdleTime
    archive: LocalArchive  # it has the objective and the ε-constraints


def new_annealing(shop: ShopArrays, start: Chromosomes, task: Task, front: Front) -> Annealing:
    """For the whole schedule. `start` has one row."""
    wanted = heeded(front.wanted, task.objective, task.epsilons)
    is_timed = task.method == Method.JUST_IN_TIME
    loosened = start._replace(holds=useful_holds(shop, start.holds, wanted) * (not is_timed))
    schedule = schedule_of(shop, *with_needed_holds(shop, loosened, start.holds).row(0))

    neighbourhood = new_neighbourhood(shop, schedule, task.seed, inserts_idle_time=is_timed)
    terms = neighbourhood.terms
    terms["work_price"] = task.workload_weight
    terms["holds_jobs"], terms["holds_to_plan"] = wanted[TOTAL_FLOW_TIME], wanted[MOVED_OPERATIONS]
    terms["holds_stored"] = minds_storage(shop, wanted) and not is_timed
    if is_timed:
        terms["holds_jobs"] = False
    if task.objective == MAKESPAN or counts_due_dates(task.objective):
        terms["steepness"] = _STEEPNESS_WITH_NEEDS if shop.has_needs else _STEEPNESS

    status = np.zeros(1, _STATUS)
    status["jobs_inside"], status["penalty"] = len(shop.jobs), FIRST_PENALTY
    status["wanted"], status["units"] = wanted, ticks_in_scores(shop)
    status["stale_after"] = by_job_length(shop, *_STALE_AFTER)
    if shop.is_mostly_batched:
        status["stale_after"] = _STALE_AFTER_IN_BATCHES
    is_priced = task.objective == TOTAL_COST or task.epsilons[TOTAL_COST] < NEVER
    status["minds_cost"] = shop.has_costs and (is_priced or wanted[TOTAL_COST])
    status["is_thrifty"], status["inserts_idle_time"] = wanted[COSTS].any(), is_timed
    if is_timed:
        status["stale_after"] = 0
    # No guide can tell that a later start shortens a job or its storage, or that a move is cheaper.
    is_small = len(shop.operations) <= _FEWEST_TO_IGNORE_STORAGE
    is_stored = is_timed or (is_small and shop.has_early_costs and task.objective in COSTS)
    status["can_give_up"] = not (wanted[TOTAL_FLOW_TIME] or is_priced or is_stored)
    borders, exits = np.zeros(0, BORDER), np.zeros(0, EXIT)
    archive = new_local_archive(shop, task, front)
    idle_time = new_idle_time(shop, is_used=is_timed)
    return Annealing(status, shop.jobs, borders, exits, schedule, neighbourhood, idle_time, archive)
