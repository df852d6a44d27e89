"""First schedules for jobs that may hardly wait, and so are rigid shapes that must fit together.

How much later one job ends than another that it follows then depends on those two alone. A good
order is a short tour of a travelling salesman with those distances (Wismer, 1972). It is annealed
by exchanging two neighbouring stretches, which turns none of them round.
"""

from typing import Any

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.construct.job_by_job import fill_by_keys
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.gaps import ANY_MODE, Surcharges
from paretoshop_services.engine.insertion import insert, withdraw
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed
from paretoshop_services.engine.objectives import completion_of
from paretoshop_services.engine.random_numbers import below, draw_threshold, seeded
from paretoshop_services.engine.schedule import Schedule, clear, new_schedule

_SURCHARGES = Surcharges(setup=0.0, work=0.0)
_NEIGHBOURS = 12
_MOVES_FOR_A_JOB = 20_000
_HEAT = 0.15  # in typical durations


def fit_together(shop: ShopArrays, count: int, seed: int) -> Chromosomes:
    """`count` schedules of a shop whose jobs are not linked."""
    schedule, operations, jobs = new_schedule(shop), len(shop.operations), len(shop.jobs)
    # The last stands for the empty shop, from which the tour sets out.
    distances = np.zeros((jobs + 1, jobs + 1), np.int64)
    any_modes, no_holds = np.full(operations, ANY_MODE, np.uint32), np.zeros(operations, np.int64)
    _measure(shop, schedule, any_modes, no_holds, distances)
    # Every tour reaches each job once, so only what that takes beyond the usual tells them apart.
    relative = distances - distances.mean(axis=0)
    np.fill_diagonal(relative, np.inf)
    nearest = np.ascontiguousarray(relative.argsort(axis=1)[:, : min(_NEIGHBOURS, jobs)])
    built = Chromosomes.unheld(shop, *np.zeros((2, count, operations), np.uint32))
    for row in range(count):
        tours, heat = np.tile(np.arange(jobs + 1), (3, 1)), _HEAT * shop.typical_duration
        _anneal(
            distances, nearest, tours, _MOVES_FOR_A_JOB * jobs, heat, seeded((seed + row) % 2**64)
        )
        turns = (tours[1, :jobs] - tours[1, jobs]) % (jobs + 1)
        fill_by_keys(shop, schedule, built.take(slice(row, row + 1)), turns, _SURCHARGES)
    return built


@kernel
def _measure(
    shop: ShopArrays, schedule: Schedule, choice: Array, holds: Array, distances: Array
) -> None:
    shop, schedule = by_reference(shop), by_reference(schedule)
    jobs = len(shop.jobs)
    for first in range(jobs):
        clear(shop, schedule)
        alone = distances[jobs, first] = _add(shop, schedule, shop.jobs[first], choice, holds)
        for second in range(jobs):
            if second != first:
                job = shop.jobs[second]
                distances[first, second] = _add(shop, schedule, job, choice, holds) - alone
                for operation in range(job.stop - 1, job.first - 1, -1):
                    withdraw(shop, schedule, operation)


@inline
def _add(shop: ShopArrays, schedule: Schedule, job: Any, choice: Array, holds: Array) -> int:
    for operation in range(signed(job.first), signed(job.stop)):
        insert(shop, schedule, operation, choice, holds, _SURCHARGES)
    return completion_of(schedule.nodes, job)


@kernel
def _anneal(
    distances: Array, nearest: Array, tours: Array, moves: int, heat: float, rng: Array
) -> None:
    """The rows of `tours` are the tour, each job's place in it, and scratch."""
    tour, places, stretch, size = tours[0], tours[1], tours[2], len(distances)
    for move in range(moves):
        # a, b ... c, d ... e, f becomes a, d ... e, b ... c, f.
        origin = below(rng, size)
        a = tour[origin]
        d = nearest[a, below(rng, nearest.shape[1])]
        c = tour[places[d] - 1]
        f = nearest[c, below(rng, nearest.shape[1])]
        split, stop = (places[d] - origin) % size, (places[f] - origin - 1) % size + 1
        if not 1 < split < stop:
            continue
        b, e = tour[(origin + 1) % size], tour[places[f] - 1]
        change = distances[a, d] + distances[e, b] + distances[c, f]
        change -= distances[a, b] + distances[c, d] + distances[e, f]
        if change > draw_threshold(rng, heat * (1 - move / moves)):
            continue
        for index in range(stop - 1):
            stretch[index] = tour[(origin + 1 + (index + split - 1) % (stop - 1)) % size]
        for index in range(stop - 1):
            place = (origin + 1 + index) % size
            tour[place], places[stretch[index]] = stretch[index], place
