"""The simple method for a flow line with due dates: anneal the order of the jobs, on one core.

The first stage takes the jobs in that order, and each later stage as they arrive, on the machine
that is free first.
"""

import math
import time
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from benchmarks.peers.solutions import result_of
from benchmarks.validity import require_valid
from paretoshop import ScheduledOperation, Shop, Solution

Array = NDArray[Any]

# In mean durations. These were the best of four pairs.
_FIRST_HEAT, _LAST_HEAT = 3.0, 0.05
_MOVES_BETWEEN_LOOKS_AT_THE_CLOCK = 500

_compiled: Callable[[Any], Any] = numba.njit


def least_tardiness(shop: Shop, seconds: float, seed: int) -> float:
    """Every job must pass every stage. The limit is on processor time."""
    stages = [list(step.options) for step in shop.jobs[0].operations]
    times = np.array([[int(min(s.options.values())) for s in job.operations] for job in shop.jobs])
    dues, weights = np.array([(job.due, job.weight) for job in shop.jobs], np.int64).T.copy()
    line = times, np.array(list(map(len, stages))), dues, weights
    placed = np.zeros((2, *times.shape), np.int64)
    order, rng = np.argsort(dues), np.random.default_rng(seed)
    best, least = order.copy(), _dispatch(line, order, placed)
    _anneal(line, order, best, least, 1.0, rng, placed)  # compiles it
    order[:], least, started = best, _dispatch(line, best, placed), time.process_time()
    while (spent := (time.process_time() - started) / seconds) < 1:
        heat = times.mean() * _FIRST_HEAT * (_LAST_HEAT / _FIRST_HEAT) ** spent
        least = _anneal(line, order, best, least, heat, rng, placed)
    tardiness = int(_dispatch(line, best, placed))
    rows = [
        ScheduledOperation(job.name, step.name, stage[machine], end - duration, end)
        for job, *own in zip(shop.jobs, *placed.tolist(), times.tolist(), strict=True)
        for step, stage, machine, end, duration in zip(job.operations, stages, *own, strict=True)
    ]
    require_valid(shop, result_of([Solution(1, {"total_tardiness": tardiness}, rows)]))
    return tardiness


@_compiled
def _anneal(
    line: Any, order: Array, best: Array, least: int, heat: float, rng: Any, placed: Array
) -> int:
    cost = _dispatch(line, order, placed)
    for _ in range(_MOVES_BETWEEN_LOOKS_AT_THE_CLOCK):
        trial = order.copy()
        origin, target = rng.integers(0, len(order)), rng.integers(0, len(order))
        if rng.random() < 0.5:
            trial[origin] = order[target]
        elif origin < target:
            trial[origin:target] = order[origin + 1 : target + 1]
        else:
            trial[target + 1 : origin + 1] = order[target:origin]
        trial[target] = order[origin]
        value = _dispatch(line, trial, placed)
        if value <= cost - heat * math.log(1 - rng.random()):
            order[:], cost = trial, value
        if value < least:
            best[:], least = trial, value
    return least


@_compiled
def _dispatch(line: Any, order: Array, placed: Array) -> int:
    """Writes each operation's machine and end into `placed`. Returns the weighted tardiness."""
    times, machines, dues, weights = line
    queue, ready = order.copy(), np.zeros(len(order), np.int64)
    for stage in range(len(machines)):
        for index in range(1, len(queue)):
            job, place = queue[index], index
            while place and ready[queue[place - 1]] > ready[job]:
                queue[place] = queue[place - 1]
                place -= 1
            queue[place] = job
        free = np.zeros(machines[stage], np.int64)
        for job in queue:
            machine = 0
            for other in range(1, len(free)):
                machine = other if free[other] < free[machine] else machine
            ready[job] = free[machine] = max(free[machine], ready[job]) + times[job, stage]
            placed[0, job, stage], placed[1, job, stage] = machine, ready[job]
    return int((weights * np.maximum(ready - dues, 0)).sum())
