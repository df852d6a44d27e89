"""Elites: a small, varied population that is bred for one objective alone."""

import numpy as np

from paretoshop_services.engine.layout import MAKESPAN, PIN_DELAY, Array, Schedules
from paretoshop_services.orchestrator.algorithms.base import Context, State
from paretoshop_services.orchestrator.algorithms.tabu_tasks import (
    Tasks,
    Tuner,
    draw_share,
    effective_size,
)

_SIZE = 16
_FIRST_EPOCH = 700  # children
_CLOSEST = 0.01
_FIRST_SPACING = 0.2  # of the distance between the first members
_MOVES_TO_SETTLE = 3  # for each operation
_MOST_MUTATIONS = 100


class Elites:
    """Its members are sorted, best first.

    They must keep a distance from each other that shrinks to nothing over an epoch, so that they
    explore first and close in later. Each epoch is twice as long as the one before.
    """

    def __init__(self, context: Context, column: int) -> None:
        self.column = column
        self._context, self._tuner = context, Tuner(context)
        self._operations = len(context.shop.arrays.operations)
        self.members = Schedules.blank(0, self._operations)
        self._children = 0
        self._typical_child = np.inf
        self._first_spread = 0.0

    @property
    def is_optimal(self) -> bool:
        best = self.members.scores[0]
        at_bound = best[self.column] <= self._context.lower_bounds[self.column]
        return bool(at_bound and not best[PIN_DELAY] and all(best <= self._context.archive.limits))

    def plan(self, rng: np.random.Generator, count: int, moves: int) -> Tasks:
        tasks = self._tuner.new_tasks(rng, count, moves)
        tasks.table["goal"] = self.column
        _, into_epoch, _ = self._epoch()
        unsettled = 1 - moves / (_MOVES_TO_SETTLE * effective_size(self._context))
        for task, parents in zip(*tasks, strict=True):
            # In a large shop one task cannot settle a child, so going on with the best pays more.
            if rng.random() < unsettled:
                parents[:] = self.members.genes[0]
                continue
            parents[:] = self.members.genes[rng.choice(self.members.rows, 2, replace=False)]
            task["share"] = draw_share(rng)
            if into_epoch < 2 * _SIZE:
                task["mutations"] = min(_MOST_MUTATIONS, self._operations // 4)
        return tasks

    def learn(self, table: Array, children: Schedules, others: Schedules) -> None:
        """Take in the results of its own tasks, and what other tasks found."""
        values = children.scores[:, self.column]
        self._tuner.learn(table, values < self._typical_child)
        for value in values.tolist():
            first = self._typical_child == np.inf
            self._typical_child = value if first else 0.8 * self._typical_child + 0.2 * value
        self._children += children.rows
        epoch, into_epoch, length = self._epoch()
        spacing = _FIRST_SPACING * self._first_spread * (1 - into_epoch / length)
        self.offer(Schedules.join(children, others), _CLOSEST + spacing)
        if epoch == 0 and into_epoch <= 3 * _SIZE:
            self._first_spread = _distances(self.members, _machines(self.members), 0)[1:].mean()

    def offer(self, found: Schedules, spacing: float = 0) -> None:
        """Keep the best, but pass over those within `spacing` of a better one if others remain."""
        pool = Schedules.join(found, self.members)
        excess = np.maximum(pool.scores - self._context.archive.limits, 0).sum(axis=1, dtype=float)
        keys = pool.scores[:, self.column], excess, pool.scores[:, PIN_DELAY]
        pool = pool.take(np.lexsort(keys))
        machines = _machines(pool)
        nearest = np.full(pool.rows, np.inf)
        kept = []
        for _ in range(min(_SIZE, pool.rows)):
            apart = np.flatnonzero(nearest > spacing)
            kept.append(row := int(apart[0] if len(apart) else nearest.argmax()))
            nearest = np.minimum(nearest, _distances(pool, machines, row))
            nearest[row] = -1
        self.members = pool.take(np.sort(kept))

    def state(self) -> State:
        figures = np.array([self._children, self._typical_child, self._first_spread])
        return self._tuner.state() | self.members._asdict() | {"figures": figures}

    def restore(self, state: State) -> None:
        self._tuner.restore(state)
        self.members = Schedules(*(state[name] for name in Schedules._fields))
        children, self._typical_child, self._first_spread = state["figures"].tolist()
        self._children = int(children)

    def _epoch(self) -> tuple[int, int, int]:
        """Its number, the children bred in it so far, and its length in children."""
        epoch = (self._children // _FIRST_EPOCH + 1).bit_length() - 1
        length = _FIRST_EPOCH << epoch
        return epoch, self._children - (length - _FIRST_EPOCH), length


def _machines(schedules: Schedules) -> Array:
    by_operation = np.argsort(schedules.genes[..., 0], axis=1, kind="stable")
    return np.take_along_axis(schedules.genes[..., 1], by_operation, axis=1)


def _distances(schedules: Schedules, machines: Array, row: int) -> Array:
    """The share of operations on another machine, plus a measure of their shift in time."""
    shift = np.abs(schedules.starts - schedules.starts[row]).mean(axis=1)
    moved = (machines != machines[row]).mean(axis=1)
    distances: Array = moved + 4 * shift / max(1, schedules.scores[row, MAKESPAN])
    return distances
