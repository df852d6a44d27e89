"""Tasks that widen the front: each searches a box of caps next to one member of the archive."""

from typing import Any

import numpy as np

from paretoshop_services.engine.layout import (
    MAKESPAN,
    NEVER,
    SCORE_NAMES,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
    Array,
)
from paretoshop_services.orchestrator.algorithms.base import Context, State
from paretoshop_services.orchestrator.algorithms.tabu_tasks import (
    Tasks,
    Tuner,
    draw_share,
    effective_size,
)

# The objectives that depend on the order of operations. Workloads depend on machines alone.
SEQUENCED = (MAKESPAN, TOTAL_TARDINESS, TOTAL_SETUP)
_FROM_AN_EXTREME = 0.08
_TIGHTENED = 0.65
_REBALANCED = 0.7
_CROSSED = 0.6
_WITH_AN_ELITE = 0.25
_NEIGHBOURS = 12
_SMALL_SHOP = 60


class FrontPlanner:
    def __init__(self, context: Context) -> None:
        self.tuner = Tuner(context)
        self._archive, self._bounds = context.archive, context.lower_bounds
        self._is_small = len(context.shop.arrays.operations) < _SMALL_SHOP
        self._size = effective_size(context)
        focus = context.settings.focus
        self._focus = SCORE_NAMES.index(focus) if focus else None
        self._goals = [column for column in self._archive.columns if column in SEQUENCED]
        self._tries: dict[int, int] = {}  # tasks started from each member, by id

    def plan(self, rng: np.random.Generator, count: int, moves: int, elites: list[Array]) -> Tasks:
        tasks, members = self.tuner.new_tasks(rng, count, moves), self._archive.members
        spans = np.maximum(np.ptp(members.scores, axis=0), 1)
        for task, parents, row in zip(*tasks, self._origins(rng, count), strict=True):
            task["goal"] = _any(rng, self._goals or [MAKESPAN])
            self._set_caps(rng, task, members.scores[row], spans)
            if not self._goals or rng.random() < _REBALANCED:
                task["rebalance_steps"] = 20 + moves // 7
            parents[:] = members.genes[row]
            if rng.random() < _CROSSED * min(1, moves / self._size):
                parents[1] = self._mate(rng, row, spans, elites)
                task["share"] = draw_share(rng)
                # A small shop's few members are too alike to breed anything new.
                task["mutations"] = rng.integers(6) if self._is_small else 0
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

    def _set_caps(self, rng: np.random.Generator, task: Any, own: Array, spans: Array) -> None:
        """Often tighten one of the member's other scores. Keep, loosen or lift the rest."""
        others = [column for column in self._archive.columns if column != task["goal"]]
        tight = _any(rng, others) if others and rng.random() < _TIGHTENED else None
        if self._focus in others:
            tight = self._focus
        for column in others:
            step, lot = int((2 + spans[column] / 8) ** rng.random()), rng.random()
            if column == tight:
                cap = max(self._bounds[column], own[column] - (1 if lot < 0.5 else step))
            else:
                cap = own[column] if lot < 0.4 else own[column] + step if lot < 0.8 else NEVER
            task["caps"][column] = min(task["caps"][column], cap)

    def _mate(self, rng: np.random.Generator, row: int, spans: Array, elites: list[Array]) -> Array:
        members, columns = self._archive.members, self._archive.columns
        if elites and (members.rows == 1 or rng.random() < _WITH_AN_ELITE):
            return np.asarray(_any(rng, elites))
        distances = np.abs((members.scores - members.scores[row]) / spans)[:, columns].sum(axis=1)
        nearest = np.argsort(distances, kind="stable")[: _NEIGHBOURS + 1]
        return np.asarray(members.genes[_any(rng, nearest[1:] if members.rows > 1 else nearest)])


def _any(rng: np.random.Generator, choices: Any) -> Any:
    return choices[rng.integers(len(choices))]
