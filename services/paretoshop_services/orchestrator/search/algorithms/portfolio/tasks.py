"""Tasks as the planners write them."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import Array, Schedules, record
from paretoshop_services.engine.scores import SCORES

TASK = record(
    share="f8",  # of its start that comes from its second parent
    by_job="?",
    mutations="i8",
    objective="i8",
    epsilons=("i8", (SCORES,)),
    method="i8",
    moves="i8",
    rebalance_steps="i8",
    workload_weight="f8",
    temperature="f8",
    seed="i8",
)
_SHARES = 0.3, 0.5


def draw_share(rng: np.random.Generator) -> float:
    return rng.uniform(*_SHARES)


class Tasks(NamedTuple):
    """Tasks, with two parents for each, and the start times of the first."""

    table: Array
    parents: Array
    starts: Array

    def start_from(self, index: int, schedules: Schedules, row: int) -> None:
        self.parents[index], self.starts[index] = schedules.genes[row], schedules.starts[row]
