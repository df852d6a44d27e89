"""Tasks as the planners write them."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.data import Array, record
from paretoshop_services.engine.scores import SCORES
from paretoshop_services.orchestrator.search.algorithms.base import Context
from paretoshop_services.orchestrator.search.algorithms.portfolio.segments import ZONES

TASK = record(
    share="f8",  # of its start that comes from its second parent
    by_job="?",
    by_time="?",
    mutations="i8",
    objective="i8",
    epsilons=("i8", (SCORES,)),
    method="i8",
    moves="i8",
    rebalance_steps="i8",
    workload_weight="f8",
    temperature="f8",
    patience="i8",
    seed="i8",
    is_mirrored="?",
    is_whole="?",  # its parts each take the whole schedule, though they could take segments
    chances=("f8", (ZONES,)),  # for each zone, that a part takes a segment there
    slots="f8",  # the share that it takes of one of its generation's slots
    start_value="i8",  # its objective, in its first parent
)
_SHARES = 0.3, 0.5


def draw_share(rng: np.random.Generator) -> float:
    return rng.uniform(*_SHARES)


class Tasks(NamedTuple):
    """Each has two parents, the starts and the staff of the first, and an order of the jobs."""

    table: Array
    parents: Array
    starts: Array
    staff: Array
    job_orders: Array  # only some methods use theirs

    def start_from(self, index: int, schedules: Schedules, row: int) -> None:
        self.parents[index], self.starts[index] = schedules.genes[row], schedules.starts[row]
        self.staff[index] = schedules.staff[row]
        self.table["start_value"][index] = schedules.scores[row, self.table["objective"][index]]


def new_tasks(context: Context, rng: np.random.Generator, count: int) -> Tasks:
    """With their seeds, and the user's limits as their ε-constraints."""
    table, shop = np.zeros(count, TASK), context.shop.arrays
    table["seed"], table["epsilons"] = rng.integers(2**62, size=count), context.archive.limits
    table["chances"] = 1
    parents = np.empty((count, 2, len(shop.operations), 2), np.int32)
    starts = np.empty((count, len(shop.operations)), np.int64)
    staff = np.tile(shop.planned_staff, (count, 1))
    return Tasks(table, parents, starts, staff, np.zeros((count, len(shop.jobs)), np.uint32))
