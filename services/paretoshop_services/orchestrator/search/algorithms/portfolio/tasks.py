"""Tasks as the planners write them."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import SCORES, Array, Method, Schedules, record
from paretoshop_services.orchestrator.search.algorithms.base import Context, State
from paretoshop_services.orchestrator.search.algorithms.portfolio.adaptation import AdaptiveChoice
from paretoshop_services.orchestrator.search.algorithms.portfolio.effort import Effort

_TASK = record(
    share="f8",  # of its start that comes from its second parent
    by_job="?",
    mutations="i8",
    goal="i8",
    caps=("i8", (SCORES,)),
    method="i8",
    moves="i8",
    rebalance_steps="i8",
    workload_weight="f8",
    temperature="f8",
    seed="i8",
)


def draw_share(rng: np.random.Generator) -> float:
    return rng.uniform(0.3, 0.5)


class Tasks(NamedTuple):
    """Tasks, with two parents for each, and the start times of the first."""

    table: Array
    parents: Array
    starts: Array

    def start_from(self, index: int, schedules: Schedules, row: int) -> None:
        self.parents[index], self.starts[index] = schedules.genes[row], schedules.starts[row]


class Tuner:
    """The settings of a kind of task that no one value suits in every shop."""

    def __init__(
        self,
        context: Context,
        effort: Effort,
        methods: tuple[Method, ...],
        heats: tuple[float, ...],
    ) -> None:
        self._context, self._effort = context, effort
        shop = context.shop.arrays
        # Where jobs are short, a move delays more of them.
        duration = shop.typical_duration * (1 + 2 * len(shop.jobs) / effort.operations)
        self._dials = {
            "workload_weight": AdaptiveChoice(
                *((0.1, 0.35, 1.2, 4) if effort.is_plain else (0, 0.1, 0.5, 2))
            ),
            "temperature": AdaptiveChoice(*(duration * heat for heat in heats)),
            "method": AdaptiveChoice(*methods),
            "by_job": AdaptiveChoice(*((False,) if effort.is_plain else (False, True))),
        }

    def new_tasks(self, rng: np.random.Generator, count: int, generation: int) -> Tasks:
        table = np.zeros(count, _TASK)
        table["seed"] = rng.integers(2**62, size=count)
        table["caps"] = self._context.archive.limits
        for name, dial in self._dials.items():
            table[name] = dial.draw(rng, count)
        table["moves"] = [self._effort.moves(generation, method) for method in table["method"]]
        shape = count, self._effort.operations
        return Tasks(table, np.empty((count, 2, shape[1], 2), np.int32), np.empty(shape, np.int64))

    def learn(self, table: Array, succeeded: Array) -> None:
        for name, dial in self._dials.items():
            heeded = (table["method"] == Method.SIMULATED_ANNEALING) | (name != "temperature")
            dial.learn(table[name][heeded], succeeded[heeded])

    @property
    def success_rate(self) -> float:
        return self._dials["workload_weight"].success_rate

    def state(self) -> State:
        return {name: dial.tally for name, dial in self._dials.items()}

    def restore(self, state: State) -> None:
        for name, dial in self._dials.items():
            dial.tally = state[name]
