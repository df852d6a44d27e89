"""Adaptive operator selection by probability matching: settings that tune themselves to a shop."""

import numpy as np

from paretoshop_services.engine.data import Array
from paretoshop_services.engine.search.task import Method
from paretoshop_services.orchestrator.search.algorithms.base import Context, State
from paretoshop_services.orchestrator.search.algorithms.portfolio.effort import Effort
from paretoshop_services.orchestrator.search.algorithms.portfolio.tasks import TASK, Tasks

_MEMORY = 0.99  # for each task
_PRIOR_TRIES = 4
_GREED = 3
_LEAST_SHARE = 0.06
# What a tick of work may cost against a tick of the objective: in a plain shop, and otherwise.
_PLAIN_WORKLOAD_WEIGHTS, _WORKLOAD_WEIGHTS = (0.1, 0.35, 1.2, 4), (0, 0.1, 0.5, 2)
# Where jobs are short, a move delays more of them. Jobs of one operation add so much to the heat.
_HEAT_OF_SHORT_JOBS = 2


class AdaptiveChoice:
    """Draws one of a few values, and more often those whose tasks have succeeded of late."""

    def __init__(self, *values: float) -> None:
        self._values = np.array(values)
        self.tally = np.zeros((2, len(values)))  # successes and tries

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        successes, tries = self.tally
        prior = _PRIOR_TRIES * self.success_rate
        appeal = ((successes + prior) / (tries + _PRIOR_TRIES)) ** _GREED
        shares = appeal / appeal.sum() + _LEAST_SHARE
        return rng.choice(self._values, count, p=shares / shares.sum())

    def learn(self, drawn: Array, success: Array) -> None:
        """`success` is from 0 to 1 for each task."""
        matches = drawn[:, None] == self._values
        self.tally = self.tally * _MEMORY ** len(drawn)
        self.tally += success.astype(float) @ matches, matches.sum(axis=0)

    @property
    def success_rate(self) -> float:
        successes, tries = self.tally.sum(axis=1)
        return float((successes + 1) / (tries + 2))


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
        duration = shop.typical_duration * (
            1 + _HEAT_OF_SHORT_JOBS * len(shop.jobs) / effort.operations
        )
        self._choices = {
            "workload_weight": AdaptiveChoice(
                *(_PLAIN_WORKLOAD_WEIGHTS if effort.is_plain else _WORKLOAD_WEIGHTS)
            ),
            "temperature": AdaptiveChoice(*(duration * heat for heat in heats)),
            "method": AdaptiveChoice(*methods),
            "by_job": AdaptiveChoice(*((False,) if effort.is_plain else (False, True))),
        }

    def new_tasks(self, rng: np.random.Generator, count: int, generation: int) -> Tasks:
        table = np.zeros(count, TASK)
        table["seed"] = rng.integers(2**62, size=count)
        table["epsilons"] = self._context.archive.limits
        for name, choice in self._choices.items():
            table[name] = choice.draw(rng, count)
        table["moves"] = [self._effort.moves(generation, method) for method in table["method"]]
        shape = count, self._effort.operations
        return Tasks(table, np.empty((count, 2, shape[1], 2), np.int32), np.empty(shape, np.int64))

    def learn(self, table: Array, succeeded: Array) -> None:
        for name, choice in self._choices.items():
            heeded = (table["method"] == Method.SIMULATED_ANNEALING) | (name != "temperature")
            choice.learn(table[name][heeded], succeeded[heeded])

    @property
    def success_rate(self) -> float:
        return self._choices["workload_weight"].success_rate

    def state(self) -> State:
        return {name: choice.tally for name, choice in self._choices.items()}

    def restore(self, state: State) -> None:
        for name, choice in self._choices.items():
            choice.tally = state[name]
