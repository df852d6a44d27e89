"""How a generation's effort is shared between the front and the elites."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import Array, Schedules
from paretoshop_services.engine.scores import MAKESPAN, SCORE_NAMES
from paretoshop_services.orchestrator.search.algorithms.base import Context, State, nested, part
from paretoshop_services.orchestrator.search.algorithms.portfolio.effort import Effort
from paretoshop_services.orchestrator.search.algorithms.portfolio.elites import Elites
from paretoshop_services.orchestrator.search.algorithms.portfolio.front import (
    FrontPlanner,
    is_sequenced,
)

_FRONT = -1
# The share of the tasks that goes to the elites.
_FOCUSED_SHARE, _PLANNING_SHARE, _REPLAN_SHARE = 0.94, 0.8, 0.3
# Otherwise the front's share follows its rate of success, within these bounds.
_PER_SUCCESS, _LEAST, _MOST = 1.5, 0.2, 0.6
# The shares of some elites against the others.
_FIRST_SHARE, _DEADLINE_SHARE = 5, 12


class Plan(NamedTuple):
    """A generation's tasks, as in `Tasks`, and the front when it was planned."""

    tasks: Array
    parents: Array
    starts: Array
    owners: Array  # the index of the elites that each task belongs to, or _FRONT
    front: Array


class Planner:
    def __init__(self, context: Context, effort: Effort) -> None:
        self._context, self._archive, self._effort = context, context.archive, effort
        self._front = FrontPlanner(context, effort)
        self._elites = [
            Elites(context, effort, column)
            for column in self._archive.columns
            if is_sequenced(column) and context.settings.focus in (None, SCORE_NAMES[column])
        ]
        # A planner runs only a plan that is about as punctual as can be.
        lead = _FIRST_SHARE if context.settings.planning else 1
        first = SCORE_NAMES.index(context.settings.objectives[0])
        self._shares = np.array([lead if each.column == first else 1 for each in self._elites])
        if effort.has_one_deadline:
            self._elites.append(Elites(context, effort, MAKESPAN))
            self._shares = np.append(self._shares, _DEADLINE_SHARE * self._shares.sum())

    def begin(self, first: Schedules) -> None:
        self._archive.offer(first)
        for elites in self._elites:
            elites.offer(first)

    def plan(self, generation: int) -> Plan:
        rng, count = self._context.rng(generation), self._effort.tasks
        unsettled = [index for index, elites in enumerate(self._elites) if not elites.is_optimal]
        for_elites = int(count * self._elite_share() + rng.random()) if unsettled else 0
        owners = np.full(count, _FRONT)
        if for_elites:
            shares = self._shares[unsettled] / self._shares[unsettled].sum()
            owners[:for_elites] = np.sort(rng.choice(unsettled, for_elites, p=shares))
        groups = [
            elites.plan(rng, int((owners == index).sum()), generation)
            for index, elites in enumerate(self._elites)
        ]
        mates = [genes for elites in self._elites for genes in elites.members.genes]
        groups.append(self._front.plan(rng, count - for_elites, generation, mates))
        tasks, parents, starts = map(np.concatenate, zip(*groups, strict=True))
        front = self._archive.points if self._archive.acceptable else self._archive.points[:0]
        return Plan(tasks, parents, starts, owners, front)

    def learn(self, plan: Plan, bests: Schedules, finds: Schedules, finders: Array) -> None:
        """`bests` has a row for each task, and `finders` names the task behind each find."""
        admitted = self._archive.offer(Schedules.join(bests, finds))
        tasks = np.arange(len(plan.tasks))
        succeeded = np.isin(tasks, np.append(tasks, finders)[admitted])
        own = plan.owners == _FRONT
        self._front.tuner.learn(plan.tasks[own], succeeded[own])
        for index, elites in enumerate(self._elites):
            own = plan.owners == index
            best_of_front = int(self._archive.members.scores[:, elites.column].argmin())
            others = self._archive.members.take([best_of_front])
            elites.learn(plan.tasks[own], bests.take(own), others)

    def state(self) -> State:
        state = nested("front", self._front.state())
        for index, elites in enumerate(self._elites):
            state |= nested(f"elites{index}", elites.state())
        return state

    def restore(self, state: State) -> None:
        self._front.restore(part("front", state))
        for index, elites in enumerate(self._elites):
            elites.restore(part(f"elites{index}", state))

    def _elite_share(self) -> float:
        """The front gets more of the effort while its tasks succeed."""
        columns = self._archive.columns
        if len(columns) == 1 and (self._effort.has_one_deadline or not self._effort.is_plain):
            return 1
        if self._context.settings.focus:
            return _FOCUSED_SHARE
        if self._context.is_replan:
            return _REPLAN_SHARE
        if self._context.settings.planning or self._effort.is_segmented:
            return _PLANNING_SHARE
        return 1 - min(max(_PER_SUCCESS * self._front.tuner.success_rate, _LEAST), _MOST)
