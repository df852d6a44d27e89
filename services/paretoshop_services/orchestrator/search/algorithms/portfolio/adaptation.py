"""Adaptive operator selection by probability matching: settings that tune themselves to a shop."""

import numpy as np

from paretoshop_services.engine.data import Array
from paretoshop_services.engine.scores import TOTAL_COST
from paretoshop_services.engine.search.task import Method
from paretoshop_services.orchestrator.search.algorithms.base import Context, State
from paretoshop_services.orchestrator.search.algorithms.portfolio.effort import Effort
from paretoshop_services.orchestrator.search.algorithms.portfolio.tasks import Tasks, new_tasks

_HEATED = Method.SIMULATED_ANNEALING, Method.REDISPATCHING, Method.JUST_IN_TIME
_MEMORY = 0.99  # for each slot
_PRIOR_TRIES = 4
_GREED = 3
_LEAST_SHARE = 0.06
# What a tick of work may cost against a tick of the objective: in a plain shop, and otherwise.
_PLAIN_WORKLOAD_WEIGHTS, _WORKLOAD_WEIGHTS = (0.1, 0.35, 1.2, 4), (0, 0.1, 0.5, 2)
# Where jobs are short, a move delays more of them. Jobs of one operation add so much to the heat.
_HEAT_OF_SHORT_JOBS = 2
# A method that does not suit a shop fails every time, so there is less to doubt than in a setting.
_DOUBT_OF_METHODS = 0.3
_FORWARD_BACKWARD_HEAT, _KICK_HEAT = 0.055, 0.025  # in typical durations


class AdaptiveChoice:
    """Draws one of a few values, and more often those whose tasks have succeeded of late.

    With less `doubt`, it believes its first tries sooner, and keeps less for the values that fail.
    """

    def __init__(self, *values: float, doubt: float = 1) -> None:
        self._doubt = doubt
        self._values = np.array(values)
        self.tally = np.zeros((2, len(values)))  # successes and tries

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        if len(self._values) == 1:
            return self._values.repeat(count)
        successes, tries = self.tally
        prior = self._doubt * _PRIOR_TRIES * self.success_rate
        appeal = ((successes + prior) / (tries + self._doubt * _PRIOR_TRIES)) ** _GREED
        shares = appeal / appeal.sum() + self._doubt * _LEAST_SHARE
        return rng.choice(self._values, count, p=shares / shares.sum())

    def learn(self, drawn: Array, success: Array, slots: Array) -> None:
        """`success` is from 0 to 1 for each task, which took such a share of a slot."""
        matches = drawn[:, None] == self._values
        self.tally = self.tally * _MEMORY ** slots.sum()
        self.tally += success.astype(float) @ matches, slots @ matches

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
        patiences: tuple[int, ...] = (0,),
    ) -> None:
        self._context, self._effort = context, effort
        shop = context.shop.arrays
        # Where jobs are short, a move delays more of them.
        duration = shop.typical_duration * (
            1 + _HEAT_OF_SHORT_JOBS * len(shop.jobs) / effort.operations
        )
        weights: tuple[float, ...] = (
            _PLAIN_WORKLOAD_WEIGHTS if effort.is_plain else _WORKLOAD_WEIGHTS
        )
        if shop.is_mostly_batched and TOTAL_COST in context.archive.columns:
            # The cost says what work is worth.
            weights = _WORKLOAD_WEIGHTS[:1]
        self._choices = {
            "workload_weight": AdaptiveChoice(*weights),
            "temperature": AdaptiveChoice(*(duration * heat for heat in heats)),
            "method": AdaptiveChoice(*methods, doubt=_DOUBT_OF_METHODS),
            "patience": AdaptiveChoice(*patiences, doubt=_DOUBT_OF_METHODS),
            "by_job": AdaptiveChoice(*((False,) if effort.is_plain else (False, True))),
            # While a path has few places that gain, to see all of it beats quick moves.
            "is_whole": AdaptiveChoice(
                *((False, True) if effort.is_plain and effort.is_segmented else (False,)),
                doubt=_DOUBT_OF_METHODS,
            ),
        }

    def new_tasks(self, rng: np.random.Generator, count: int, generation: int) -> Tasks:
        """As many as fill `count` slots."""
        drawn = {name: choice.draw(rng, count) for name, choice in self._choices.items()}
        drawn["by_time"] = drawn["method"] == Method.FORWARD_BACKWARD
        typical = self._context.shop.arrays.typical_duration
        drawn["temperature"][drawn["by_time"]] = _FORWARD_BACKWARD_HEAT * typical
        drawn["temperature"][drawn["patience"] > 0] = _KICK_HEAT * typical
        copies, drawn["moves"] = np.zeros((2, count), int)
        for method in map(Method, set(drawn["method"].tolist())):
            copies[drawn["method"] == method] = self._effort.tasks_in_a_slot(method)
            drawn["moves"][drawn["method"] == method] = self._effort.moves(generation, method)
        tasks = new_tasks(self._context, rng, int(copies.sum()))
        for name, values in (drawn | {"slots": 1 / copies}).items():
            tasks.table[name] = values.repeat(copies)
        return tasks

    def learn(self, table: Array, succeeded: Array, improved: Array | None = None) -> None:
        """A method is judged by whether its task `improved` on its start, if that is given."""
        for name, choice in self._choices.items():
            heeded = np.isin(table["method"], _HEATED) | (name != "temperature")
            success = succeeded * table["slots"]
            if name in ("method", "patience") and improved is not None:
                success = improved
            choice.learn(table[name][heeded], success[heeded], table["slots"][heeded])

    @property
    def success_rate(self) -> float:
        return self._choices["workload_weight"].success_rate

    def state(self) -> State:
        return {name: choice.tally for name, choice in self._choices.items()}

    def restore(self, state: State) -> None:
        for name, choice in self._choices.items():
            choice.tally = state[name]
