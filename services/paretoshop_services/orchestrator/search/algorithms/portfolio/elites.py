"""Elites: a small, varied population that is bred for one objective alone."""

import numpy as np

from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.data import Array
from paretoshop_services.engine.ranking import UNBOUNDED, rank, violation
from paretoshop_services.engine.scores import MAKESPAN
from paretoshop_services.engine.search.task import Method
from paretoshop_services.orchestrator.search.algorithms.base import Context, State, nested, part
from paretoshop_services.orchestrator.search.algorithms.portfolio.adaptation import Tuner
from paretoshop_services.orchestrator.search.algorithms.portfolio.effort import Effort
from paretoshop_services.orchestrator.search.algorithms.portfolio.segments import Prospects
from paretoshop_services.orchestrator.search.algorithms.portfolio.tasks import (
    Tasks,
    draw_share,
)

_SIZE = 16
_FIRST_QUICK_EPOCH, _FIRST_EPOCH = 700, 250  # children, where they come quickly and where not
_CLOSEST = 0.01
_FIRST_SPACING = 0.2  # of the distance between the first members
# An epoch's first children mutate a share of their operations.
_MUTANTS, _MUTATED, _MOST_MUTATIONS = 2 * _SIZE, 0.25, 100
_CHILDREN_TO_MEASURE_SPREAD = 3 * _SIZE
_MEMORY = 0.8  # of the typical child
_WEIGHT_OF_A_SHIFT = 4  # in a distance
_FAVOURITISM, _BLENDED = 2.5, 0.35


class Elites:
    """Its members are sorted, best first.

    They must keep a distance from each other that shrinks to nothing over an epoch, so that they
    explore first and close in later. Each epoch is twice as long as the one before.
    """

    def __init__(
        self, context: Context, effort: Effort, column: int, epsilons: Array = UNBOUNDED
    ) -> None:
        self.column, self._epsilons = column, epsilons
        self._context, self._effort = context, effort
        choices = effort.methods(column), effort.heats(column), effort.patiences()
        self._tuner = Tuner(context, effort, *choices)
        self._operations = len(context.shop.arrays.operations)
        self.members = Schedules.blank(0, self._operations)
        self.newcomer = self.members  # to be improved at once, if there is one
        self._rivals = self.members  # the latest children of a wide slot, best first
        self.prospects = Prospects()
        self._children = 0
        self._typical_child = np.inf
        self._first_spread = 0.0

    @property
    def is_optimal(self) -> bool:
        best = self.members.scores[0]
        at_bound = best[self.column] <= self._context.lower_bounds[self.column]
        at_bound &= (best <= self._epsilons).all()
        return bool(at_bound and not any(violation(best, self._context.archive.limits)))

    @property
    def best_of_the_front(self) -> Schedules:
        members = self._context.archive.members
        excess = (members.scores - self._epsilons).clip(0).sum(axis=1)
        return members.take(np.lexsort((members.scores[:, self.column], excess))[:1])

    def plan(self, rng: np.random.Generator, count: int, generation: int) -> Tasks:
        rivals = self._effort.rivals(self.column, generation)
        tasks = self._tuner.new_tasks(rng, count * rivals, generation)
        tasks.table["slots"] /= rivals
        tasks.table["objective"], tasks.table["chances"] = self.column, self.prospects.chances
        tasks.table["epsilons"] = np.minimum(tasks.table["epsilons"], self._epsilons)
        members, (epoch, into_epoch, _) = self.members, self._epoch()
        for index, task in enumerate(tasks.table):
            # A newcomer takes the place of the worst rival.
            if self.newcomer.rows and index >= rivals - 1:
                tasks.start_from(index, self.newcomer, 0)
                self.newcomer = self.newcomer.take([])
                continue
            if rivals > 1 and self._rivals.rows:
                tasks.start_from(index, self._rivals, index % rivals % self._rivals.rows)
                continue
            # In a large shop one task cannot settle a child, so going on with the best pays more.
            if (
                rng.random() >= self._effort.settled(task["moves"], task["method"])
                or members.rows < 2
            ):
                tasks.start_from(index, members, 0)
                continue
            first, second = rng.choice(members.rows, 2, replace=False)
            # These two settle any child of the makespan. The rest have far fewer, and slower.
            settlers = Method.TABU_SEARCH, Method.FORWARD_BACKWARD
            is_quick = task["method"] in settlers and self.column == MAKESPAN
            if not is_quick:
                first = int(members.rows * rng.random() ** _FAVOURITISM)
            tasks.start_from(index, members, first)
            if is_quick or (first != second and rng.random() < _BLENDED):
                tasks.parents[index, 1], task["share"] = members.genes[second], draw_share(rng)
                if into_epoch < _MUTANTS and (is_quick or epoch):
                    task["mutations"] = min(_MOST_MUTATIONS, int(_MUTATED * self._operations))
        return tasks

    def learn(self, table: Array, children: Schedules, others: Schedules) -> None:
        """Take in the results of its own tasks, and what other tasks found."""
        values = children.scores[:, self.column]
        if self._effort.is_segmented:
            # No task blends, so each is judged by its gain against the usual gain.
            values = np.minimum(values - table["start_value"], 0)
            if (table["slots"] < 1).any():
                self._rivals = self._best_first(children)
            usual = min(self._typical_child, 0)
            self._tuner.learn(table, values / np.minimum(values + usual, -1))
        else:
            is_good = values < self._typical_child
            self._tuner.learn(table, is_good, is_good & (values < table["start_value"]))
        for value in values.tolist():
            typical = value if self._typical_child == np.inf else self._typical_child
            self._typical_child = value + _MEMORY * (typical - value)
        self._children += children.rows
        epoch, into_epoch, length = self._epoch()
        spacing = _FIRST_SPACING * self._first_spread * (1 - into_epoch / length)
        self.offer(Schedules.join(children, others), _CLOSEST + spacing)
        if epoch == 0 and into_epoch <= _CHILDREN_TO_MEASURE_SPREAD:
            self._first_spread = _distances(self.members, _machines(self.members), 0)[1:].mean()

    def offer(self, found: Schedules, spacing: float = 0) -> None:
        """Keep the best, but pass over those within `spacing` of a better one if others remain."""
        pool = self._best_first(Schedules.join(found, self.members))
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
        others = nested("newcomer", self.newcomer._asdict())
        others |= nested("rivals", self._rivals._asdict())
        own = {"figures": figures, "prospects": self.prospects.tally}
        return self._tuner.state() | self.members._asdict() | others | own

    def restore(self, state: State) -> None:
        self._tuner.restore(state)
        self.members = Schedules(*(state[name] for name in Schedules._fields))
        self.newcomer = Schedules(**part("newcomer", state))
        self._rivals = Schedules(**part("rivals", state))
        children, self._typical_child, self._first_spread = state["figures"].tolist()
        self._children, self.prospects.tally = int(children), state["prospects"]

    def _best_first(self, pool: Schedules) -> Schedules:
        ranks = rank(pool.scores.T, self._context.archive.limits, self.column, self._epsilons)
        return pool.take(np.lexsort(ranks[::-1]))

    def _epoch(self) -> tuple[int, int, int]:
        """Its number, the children bred in it so far, and its length in children."""
        is_quick = Method.FORWARD_BACKWARD in self._effort.methods(self.column)
        first = _FIRST_QUICK_EPOCH if is_quick or self._effort.is_plain else _FIRST_EPOCH
        epoch = (self._children // first + 1).bit_length() - 1
        length = first << epoch
        return epoch, self._children - (length - first), length


def _machines(schedules: Schedules) -> Array:
    by_operation = np.argsort(schedules.genes[..., 0], axis=1, kind="stable")
    return np.take_along_axis(schedules.genes[..., 1], by_operation, axis=1)


def _distances(schedules: Schedules, machines: Array, row: int) -> Array:
    """The share of operations on another machine, plus a measure of their shift in time."""
    shift = np.abs(schedules.starts - schedules.starts[row]).mean(axis=1)
    moved = (machines != machines[row]).mean(axis=1)
    distances: Array = moved + _WEIGHT_OF_A_SHIFT * shift / max(1, schedules.scores[row, MAKESPAN])
    return distances
