"""How a generation's effort is shared between the front, the elites and the orders of jobs."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.data import Array
from paretoshop_services.engine.ranking import UNBOUNDED
from paretoshop_services.engine.scores import EXTRA_COST, MAKESPAN, SCORE_NAMES, TOTAL_TARDINESS
from paretoshop_services.engine.search.task import BY_JOB_ORDER
from paretoshop_services.orchestrator.search.algorithms.base import Context, State, nested, part
from paretoshop_services.orchestrator.search.algorithms.portfolio.calls import Outcome
from paretoshop_services.orchestrator.search.algorithms.portfolio.effort import Effort
from paretoshop_services.orchestrator.search.algorithms.portfolio.elites import Elites
from paretoshop_services.orchestrator.search.algorithms.portfolio.front import (
    FrontPlanner,
    is_sequenced,
)
from paretoshop_services.orchestrator.search.algorithms.portfolio.job_orders import JobOrders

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
    staff: Array
    job_orders: Array
    owners: Array  # the index of the elites whose objective each task serves, or _FRONT
    front: Array


class Planner:
    def __init__(self, context: Context, effort: Effort) -> None:
        self._context, self._archive, self._effort = context, context.archive, effort
        self._front = FrontPlanner(context, effort)
        columns = [
            column
            for column in self._archive.columns
            if is_sequenced(column) and context.settings.focus in (None, SCORE_NAMES[column])
        ]
        self._elites = [_elites_for(context, effort, column) for column in columns]
        # A planner runs only a plan that is about as punctual as can be.
        lead = _FIRST_SHARE if context.settings.planning else 1
        first = SCORE_NAMES.index(context.settings.objectives[0])
        self._shares = np.array([lead if column == first else 1 for column in columns])
        if effort.has_one_deadline:
            self._elites.append(Elites(context, effort, MAKESPAN))
            self._shares = np.append(self._shares, _DEADLINE_SHARE * self._shares.sum())
        self._job_orders = {
            index: JobOrders(context, effort, elites.column)
            for index, elites in enumerate(self._elites)
            if effort.searches_job_orders(elites.column)
        }

    def begin(self, first: Schedules) -> None:
        self._archive.offer(first)
        for elites in self._elites:
            elites.offer(first)
        for index, job_orders in self._job_orders.items():
            job_orders.follow(self._elites[index].members)

    def plan(self, generation: int) -> Plan:
        rng = self._context.rng(generation)
        slots = self._draw_slots(rng)
        for_front, groups = self._effort.slots - int(slots.sum()), []
        for index, job_orders in self._job_orders.items():
            members = self._elites[index].members
            taken = int(slots[index] * job_orders.share + rng.random())
            groups.append((index, job_orders.plan(rng, taken, generation, members)))
            slots[index] -= taken
        for index, elites in enumerate(self._elites):
            groups.append((index, elites.plan(rng, int(slots[index]), generation)))
        mates = [genes for elites in self._elites for genes in elites.members.genes]
        groups.append((_FRONT, self._front.plan(rng, for_front, generation, mates)))
        owners = np.concatenate([np.full(len(group.table), owner) for owner, group in groups])
        arrays = zip(*(group for _, group in groups), strict=True)
        tasks, parents, starts, staff, orders = map(np.concatenate, arrays)
        front = self._archive.points if self._archive.acceptable else self._archive.points[:0]
        return Plan(tasks, parents, starts, staff, orders, owners, front)

    def learn(self, plan: Plan, outcome: Outcome) -> None:
        bests, finds = outcome.bests, outcome.finds
        finders = np.repeat(np.arange(bests.rows), outcome.find_counts)
        admitted = self._archive.offer(Schedules.join(bests, finds))
        tasks = np.arange(len(plan.tasks))
        succeeded = np.isin(tasks, np.append(tasks, finders)[admitted])
        own = plan.owners == _FRONT
        self._front.tuner.learn(plan.tasks[own], succeeded[own])
        is_deep = np.isin(plan.tasks["method"], BY_JOB_ORDER)
        for index, elites in enumerate(self._elites):
            own, deep = (plan.owners == index) & ~is_deep, (plan.owners == index) & is_deep
            elites.learn(plan.tasks[own], bests.take(own), elites.best_of_the_front)
            elites.prospects.learn(outcome.tallies[own])
            if job_orders := self._job_orders.get(index):
                job_orders.follow(elites.members)
            if job_orders and deep.any():
                orders = list(compress(outcome.job_orders, deep))
                record = job_orders.learn(plan.tasks[deep], bests.take(deep), orders)
                if record.rows and job_orders.is_promising:
                    elites.newcomer = record

    def state(self) -> State:
        state = nested("front", self._front.state())
        for index, elites in enumerate(self._elites):
            state |= nested(f"elites{index}", elites.state())
        for index, job_orders in self._job_orders.items():
            state |= nested(f"job_orders{index}", job_orders.state())
        return state

    def restore(self, state: State) -> None:
        self._front.restore(part("front", state))
        for index, elites in enumerate(self._elites):
            elites.restore(part(f"elites{index}", state))
        for index, job_orders in self._job_orders.items():
            job_orders.restore(part(f"job_orders{index}", state))

    def _draw_slots(self, rng: np.random.Generator) -> Array:
        """For each objective that has elites. Those that have reached their bound get none."""
        shares = self._shares * [not elites.is_optimal for elites in self._elites]
        if not shares.any():
            return np.zeros(len(shares), int)
        count = int(self._effort.slots * self._elite_share() + rng.random())
        return rng.multinomial(count, shares / shares.sum())

    def _elite_share(self) -> float:
        """The front gets more of the effort while its tasks succeed."""
        columns = self._archive.columns
        if len(columns) == 1:
            return 1
        if self._context.settings.focus:
            return _FOCUSED_SHARE
        if self._context.is_replan:
            return _REPLAN_SHARE
        if self._context.settings.planning or self._effort.is_segmented:
            return _PLANNING_SHARE
        return 1 - min(max(_PER_SUCCESS * self._front.tuner.success_rate, _LEAST), _MOST)


def _elites_for(context: Context, effort: Effort, column: int) -> Elites:
    """Where lateness has no price, many plans are the cheapest, and the least late one counts."""
    is_free = not context.shop.arrays.has_late_costs and TOTAL_TARDINESS in context.archive.columns
    if column != EXTRA_COST or not is_free:
        return Elites(context, effort, column)
    epsilons = UNBOUNDED.copy()
    epsilons[EXTRA_COST] = context.lower_bounds[EXTRA_COST]
    return Elites(context, effort, TOTAL_TARDINESS, epsilons)
