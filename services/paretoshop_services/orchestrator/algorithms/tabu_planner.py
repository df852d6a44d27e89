"""How a generation's effort is shared between the front and the elites."""

import math
from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.layout import SCORE_NAMES, Array, Schedules
from paretoshop_services.orchestrator.algorithms.base import Context, State, nested, part
from paretoshop_services.orchestrator.algorithms.tabu_elites import Elites
from paretoshop_services.orchestrator.algorithms.tabu_front import SEQUENCED, FrontPlanner
from paretoshop_services.orchestrator.algorithms.tabu_tasks import effective_size

_FRONT = -1
_TASKS_PER_CALL = 4
_LARGE_SHOP = 600
_MOST_STRETCH = 8
_FIRST_TASK_MS, _FULL_TASK_MS = 4, 24
_WIDE_GENERATION = 32
_FOCUSED_SHARE = 0.94


class Plan(NamedTuple):
    """A generation's tasks, with two parents for each, and the front when it was planned."""

    tasks: Array
    parents: Array
    owners: Array  # the index of the elites that each task belongs to, or _FRONT
    front: Array


class Planner:
    def __init__(self, context: Context) -> None:
        self._context, self._archive = context, context.archive
        self._front = FrontPlanner(context)
        # A large shop needs depth, so it gets fewer and longer tasks, by this factor.
        self._stretch = min(max(1, effective_size(context) / _LARGE_SHOP), _MOST_STRETCH)
        # A call runs on one core, so only short tasks share one.
        self.tasks_per_call = max(1, int(_TASKS_PER_CALL / self._stretch))
        self._elites = [
            Elites(context, column)
            for column in self._archive.columns
            if column in SEQUENCED and context.settings.focus in (None, SCORE_NAMES[column])
        ]

    def begin(self, first: Schedules) -> None:
        self._archive.offer(first)
        for elites in self._elites:
            elites.offer(first)

    def plan(self, generation: int) -> Plan:
        rng, moves = self._context.rng(generation), self._moves(generation)
        count = math.ceil(self._context.settings.width / self._stretch)
        unsettled = [index for index, elites in enumerate(self._elites) if not elites.is_optimal]
        for_elites = int(count * self._elite_share() + rng.random()) if unsettled else 0
        owners = np.full(count, _FRONT)
        owners[:for_elites] = np.sort(rng.choice(unsettled, for_elites))
        groups = [
            elites.plan(rng, int((owners == index).sum()), moves)
            for index, elites in enumerate(self._elites)
        ]
        mates = [genes for elites in self._elites for genes in elites.members.genes]
        groups.append(self._front.plan(rng, count - for_elites, moves, mates))
        tasks, parents = map(np.concatenate, zip(*groups, strict=True))
        front = self._archive.points if self._archive.acceptable else self._archive.points[:0]
        return Plan(tasks, parents, owners, front)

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

    def _moves(self, generation: int) -> int:
        """The length of a task. Early ones are brief, so that a good front comes soon.

        No clock may steer the search, so times are those of a model: what a move takes on a slow
        core, by the size of the shop.
        """
        operations = len(self._context.shop.arrays.operations)
        # Each task costs the orchestrator's one core a little, so many cores need longer ones.
        full = _FULL_TASK_MS * math.sqrt(max(1, self._context.settings.width / _WIDE_GENERATION))
        milliseconds = min(_FIRST_TASK_MS + generation, full) * self._stretch
        milliseconds *= math.sqrt(max(1, operations / 1000))
        moves = int(1000 * milliseconds / (2 + operations / 45))
        return min(moves, 100 + 40 * operations)

    def _elite_share(self) -> float:
        """The front gets more of the effort while its tasks succeed."""
        if self._context.settings.focus:
            return _FOCUSED_SHARE
        return 1 - min(max(1.5 * self._front.tuner.success_rate, 0.2), 0.6)
