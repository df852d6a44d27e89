"""Tabu tasks as the planners write them."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.layout import SCORES, TOTAL_TARDINESS, Array, record
from paretoshop_services.orchestrator.algorithms.base import Context, State
from paretoshop_services.orchestrator.algorithms.tabu_dial import Dial

_TASK = record(
    share="f8",  # of its start that comes from its second parent
    mutations="i8",
    goal="i8",
    caps=("i8", (SCORES,)),
    moves="i8",
    rebalance_steps="i8",
    workload_weight="f8",
    temperature="f8",
    seed="i8",
)


def effective_size(context: Context) -> int:
    """The shop's operations, counted several times over where each move achieves less."""
    shop = context.shop.arrays
    by_estimate = shop.is_plain and TOTAL_TARDINESS not in context.archive.columns
    return len(shop.operations) * (1 if by_estimate else 6)


def draw_share(rng: np.random.Generator) -> float:
    return rng.uniform(0.3, 0.5)


class Tasks(NamedTuple):
    """Tasks, with two parents for each."""

    table: Array
    parents: Array


class Tuner:
    """The settings of a kind of task that no one value suits in every shop."""

    def __init__(self, context: Context) -> None:
        self._context = context
        duration = max(1.0, float(context.shop.arrays.options["duration"].mean()))
        self._dials = {
            "workload_weight": Dial(0.1, 0.35, 1.2, 4),
            "temperature": Dial(*(duration * heat for heat in (0.02, 0.08, 0.3, 1.2))),
        }

    def new_tasks(self, rng: np.random.Generator, count: int, moves: int) -> Tasks:
        table = np.zeros(count, _TASK)
        table["seed"], table["moves"] = rng.integers(2**62, size=count), moves
        table["caps"] = self._context.archive.limits
        for name, dial in self._dials.items():
            table[name] = dial.draw(rng, count)
        operations = len(self._context.shop.arrays.operations)
        return Tasks(table, np.empty((count, 2, operations, 2), np.int32))

    def learn(self, table: Array, succeeded: Array) -> None:
        for name, dial in self._dials.items():
            dial.learn(table[name], succeeded)

    @property
    def success_rate(self) -> float:
        return self._dials["workload_weight"].success_rate

    def state(self) -> State:
        return {name: dial.tally for name, dial in self._dials.items()}

    def restore(self, state: State) -> None:
        for name, dial in self._dials.items():
            dial.tally = state[name]
