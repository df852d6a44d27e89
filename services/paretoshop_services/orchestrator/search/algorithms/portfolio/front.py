"""Tasks that widen the front. Each starts from a member, with each ε near to that one's score."""

from typing import Any

import numpy as np

from paretoshop.runs.objectives import OBJECTIVE_TABLE, UPSETS
from paretoshop.runs.picking import lead_objective
from paretoshop.runs.settings import traded_objectives
from paretoshop_services.engine.data import NEVER, Array
from paretoshop_services.engine.scores import MAKESPAN, SCORE_NAMES
from paretoshop_services.engine.search.task import Method
from paretoshop_services.orchestrator.search.algorithms.base import Context, State
from paretoshop_services.orchestrator.search.algorithms.portfolio.adaptation import Tuner
from paretoshop_services.orchestrator.search.algorithms.portfolio.calm import CalmPlanner
from paretoshop_services.orchestrator.search.algorithms.portfolio.effort import Effort
from paretoshop_services.orchestrator.search.algorithms.portfolio.tasks import (
    Tasks,
    draw_share,
)

# Shares of the tasks.
_FROM_AN_EXTREME, _TIGHTENED, _REBALANCED, _CROSSED, _WITH_AN_ELITE = 0.08, 0.65, 0.7, 0.6, 0.25
# Shares of the tightened ε that go down by one, and of the others that stay or are loosened.
_BY_ONE, _KEPT, _LOOSENED = 0.5, 0.4, 0.4
_LONGEST_STEP = 1 / 8  # of the front's span
_SETTLED_ENOUGH = 1 / 3  # for a task to be crossed at the full share
_LEAST_CHAINS, _MOVES_PER_CHAIN = 20, 7  # of the rebalancing
_NEIGHBOURS = 12
_SMALL_SHOP, _MUTATIONS = 60, 6
# The share of a replan's tasks that are calm, if lateness is its first objective and if it is not.
_CALM, _CALM_ASIDE = 0.85, 0.3


def is_sequenced(column: int) -> bool:
    """Whether an objective depends on the order of operations, and not on their machines alone."""
    return OBJECTIVE_TABLE[SCORE_NAMES[column]].order_matters


class FrontPlanner:
    def __init__(self, context: Context, effort: Effort) -> None:
        self._archive, self._bounds, self._effort = context.archive, context.lower_bounds, effort
        self._is_small = effort.operations < _SMALL_SHOP
        focus = context.settings.focus
        self._focus = SCORE_NAMES.index(focus) if focus else None
        self._objectives = list(filter(is_sequenced, self._archive.columns))
        # The tabu search can keep no ε on an objective that depends on the order.
        methods = effort.methods((self._objectives or [MAKESPAN])[0], for_the_front=True)
        if len(self._objectives) > 1:
            methods = tuple(m for m in methods if m != Method.TABU_SEARCH) or (
                Method.SIMULATED_ANNEALING,
            )
        self.tuner = Tuner(context, effort, methods, effort.heats())
        lead = SCORE_NAMES.index(lead_objective(traded_objectives(context.settings)))
        is_traded = (
            context.is_replan and lead in self._objectives and SCORE_NAMES[lead] not in UPSETS
        )
        self._calm = CalmPlanner(context, lead) if is_traded and not focus else None
        self._calm_share = (
            _CALM if SCORE_NAMES[lead] == context.settings.objectives[0] else _CALM_ASIDE
        )
        self._tries: dict[int, int] = {}  # tasks started from each member, by id

    def plan(
        self, rng: np.random.Generator, count: int, generation: int, elites: list[Array]
    ) -> Tasks:
        tasks, members = self.tuner.new_tasks(rng, count, generation), self._archive.members
        spans = np.maximum(np.ptp(members.scores, axis=0), 1)
        moves = self._effort.moves(generation, Method.TABU_SEARCH)
        steps = _LEAST_CHAINS + moves // _MOVES_PER_CHAIN
        for index, row in enumerate(self._origins(rng, len(tasks.table))):
            task = tasks.table[index]
            if self._calm and rng.random() < self._calm_share:
                tasks.start_from(index, members, self._calm.aim(rng, task))
                continue
            task["objective"] = _any(rng, self._objectives or [MAKESPAN])
            self._set_epsilons(rng, task, members.scores[row], spans)
            if not self._objectives or rng.random() < _REBALANCED:
                task["rebalance_steps"] = steps
            tasks.start_from(index, members, row)
            settled = self._effort.settled(task["moves"], task["method"])
            if rng.random() < _CROSSED * min(1, settled / _SETTLED_ENOUGH):
                tasks.parents[index, 1] = self._mate(rng, row, spans, elites)
                task["share"] = draw_share(rng)
                # A small shop's few members are too alike to breed anything new.
                task["mutations"] = rng.integers(_MUTATIONS) if self._is_small else 0
        return tasks

    def state(self) -> State:
        return self.tuner.state() | {"tries": np.array(list(self._tries.items()))}

    def restore(self, state: State) -> None:
        self.tuner.restore(state)
        self._tries = dict(state["tries"].tolist())

    def _origins(self, rng: np.random.Generator, count: int) -> Array:
        """Rows to start from. A new member is likeliest: that is where the front still moves."""
        ids, scores = self._archive.ids.tolist(), self._archive.members.scores
        self._tries = {member: self._tries.get(member, 0) for member in ids}
        appeal = 1 / (1 + np.fromiter(self._tries.values(), float))
        rows = rng.choice(len(ids), count, p=appeal / appeal.sum())
        for index in range(count):
            if self._focus is not None or rng.random() < _FROM_AN_EXTREME:
                column = _any(rng, self._archive.columns) if self._focus is None else self._focus
                values = scores[:, column]
                rows[index] = _any(rng, np.flatnonzero(values == values.min()))
            self._tries[ids[rows[index]]] += 1
        return rows

    def _set_epsilons(self, rng: np.random.Generator, task: Any, own: Array, spans: Array) -> None:
        """Often tighten one of the member's other scores. Keep, loosen or lift the rest."""
        others = [column for column in self._archive.columns if column != task["objective"]]
        tight = _any(rng, others) if others and rng.random() < _TIGHTENED else None
        if self._focus in others:
            tight = self._focus
        for column in others:
            step, lot = int((2 + spans[column] * _LONGEST_STEP) ** rng.random()), rng.random()
            if column == tight:
                epsilon = max(self._bounds[column], own[column] - (1 if lot < _BY_ONE else step))
            elif lot < _KEPT:
                epsilon = own[column]
            else:
                epsilon = own[column] + step if lot < _KEPT + _LOOSENED else NEVER
            task["epsilons"][column] = min(task["epsilons"][column], epsilon)

    def _mate(self, rng: np.random.Generator, row: int, spans: Array, elites: list[Array]) -> Array:
        members, columns = self._archive.members, self._archive.columns
        if elites and (members.rows == 1 or rng.random() < _WITH_AN_ELITE):
            return np.asarray(_any(rng, elites))
        distances = np.abs((members.scores - members.scores[row]) / spans)[:, columns].sum(axis=1)
        nearest = np.argsort(distances, kind="stable")[: _NEIGHBOURS + 1]
        return np.asarray(members.genes[_any(rng, nearest[1:] if members.rows > 1 else nearest)])


def _any(rng: np.random.Generator, choices: Any) -> Any:
    return choices[rng.integers(len(choices))]
