"""The simulated annealing that both searches over priorities use to walk from list to list."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import RIDER, Array, ShopArrays, record
from paretoshop_services.engine.gaps import Surcharges
from paretoshop_services.engine.jit import inline
from paretoshop_services.engine.objectives import ticks_in_scores
from paretoshop_services.engine.random_numbers import draw_threshold, seeded
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import BREACH, BROKEN_PROMISES, RISK, SCORES, SHORTAGE
from paretoshop_services.engine.search.epsilon_constraints import PIN_WEIGHT, PROMISE_WEIGHT
from paretoshop_services.engine.search.local_archive import LocalArchive, new_local_archive, offer
from paretoshop_services.engine.search.task import Front, Task, keeps_starts

_STATUS = record(
    moves="i8",
    most_moves="i8",
    temperature="f8",
    kept_cost="f8",
    threshold="f8",  # how much more the move on trial may cost
    units=("f8", (SCORES,)),  # the ticks of cost in one of each score
)
_EXCESS_WEIGHT = 10.0  # of a tick past an ε
_COOLING = 0.7  # the share of its temperature that a task loses
_SETUP_SURCHARGE = 1.0


class Walk(NamedTuple):
    status: Array
    archive: LocalArchive  # it has the objective and the ε-constraints
    rng: Array
    stop: Array


def new_walk(shop: ShopArrays, task: Task, front: Front, stop: Array) -> Walk:
    status = np.zeros(1, _STATUS)
    status["most_moves"], status["temperature"] = task.moves, task.temperature
    status["kept_cost"], status["units"] = np.inf, ticks_in_scores(shop)
    return Walk(status, new_local_archive(shop, task, front), seeded(task.seed), stop)


def surcharges_of(task: Task) -> Surcharges:
    return Surcharges(_SETUP_SURCHARGE, task.workload_weight)


def found_by(shop: ShopArrays, walk: Walk) -> Chromosomes:
    """Its best and then the rest, in order of start, which is the order of each queue too."""
    orders, choices, starts, staff = walk.archive.chromosomes(held=True)
    for order, choice, start in zip(orders, choices, starts, strict=True):
        modes = shop.modes[choice[order]]
        order[:] = order[np.lexsort((modes["role"] == RIDER, modes["duration"] > 0, start[order]))]
    wanted = np.bincount(walk.archive.columns, minlength=SCORES)
    return Chromosomes(orders, choices, starts * keeps_starts(shop, wanted), staff)


@inline
def goes_on(walk: Walk) -> bool:
    """Count a move and draw its threshold, unless the task is over."""
    status = walk.status[0]
    if status.moves >= status.most_moves or walk.stop[0]:
        return False
    status.moves += 1
    heat = status.temperature * (1 - _COOLING * status.moves / status.most_moves)
    status.threshold = draw_threshold(walk.rng, heat)
    return True


@inline
def most_accepted(walk: Walk) -> float:
    """No move can stay whose objective is above this."""
    status, objective = walk.status[0], walk.archive.status[0].objective
    # A little more, lest rounding shut out a move that costs the same.
    return float((status.kept_cost + status.threshold) / status.units[objective] + 0.5)


@inline
def is_accepted(shop: ShopArrays, schedule: Schedule, walk: Walk, tie_breaker: float) -> bool:
    """Offer a scored schedule to the local archive, and say whether the walk moves there."""
    status, scores, aim = walk.status[0], schedule.status[0].scores, walk.archive.status[0]
    cost = status.units[aim.objective] * scores[aim.objective] + tie_breaker
    cost += PIN_WEIGHT * (scores[BREACH] + scores[SHORTAGE] + scores[RISK])
    cost += PROMISE_WEIGHT * shop.typical_duration * scores[BROKEN_PROMISES]
    for column in range(SCORES):
        excess = max(0, scores[column] - aim.epsilons[column])
        cost += _EXCESS_WEIGHT * status.units[column] * excess
    # Of equals the first stays the best, since to save each would cost as much as to build it.
    offer(walk.archive, schedule, float(status.moves))
    if cost > status.kept_cost + status.threshold:
        return False
    status.kept_cost = cost
    return True
