"""The default algorithm: searches by ε-constraints, from members of the archive and from elites."""

import asyncio
from collections import deque
from itertools import pairwise, starmap

import numpy as np

from paretoshop.v1.local_search_pb2 import (
    SEARCH_METHOD_TABU_SEARCH,
    SearchMethod,
    Stretch,
    TabuTask,
)
from paretoshop_services.engine.chromosomes import Layouts, Schedules
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.ranking import is_feasible
from paretoshop_services.engine.scores import MAKESPAN, SCORE_NAMES, TOTAL_SETUP
from paretoshop_services.engine.search.task import BY_JOB_ORDER, Method, can_be_segmented
from paretoshop_services.orchestrator.search.algorithms.base import (
    Beginning,
    Context,
    State,
    nested,
    part,
    together,
)
from paretoshop_services.orchestrator.search.algorithms.portfolio.calls import (
    Calls,
    Construction,
    Outcome,
    as_message,
)
from paretoshop_services.orchestrator.search.algorithms.portfolio.effort import Effort
from paretoshop_services.orchestrator.search.algorithms.portfolio.mending import mended
from paretoshop_services.orchestrator.search.algorithms.portfolio.planner import Plan, Planner

_FIRST_SCHEDULES, _FITTED_SCHEDULES = 8, 4
_MOST_FIRST_OPERATIONS = 60_000


class Portfolio:
    def __init__(self, context: Context) -> None:
        self._context, self._calls, self._effort = context, Calls(context), Effort(context)
        self._planner = Planner(context, self._effort)
        self.waiting: Schedules | None = None
        self._plans: deque[Plan] = deque()
        self._running: deque[asyncio.Task[Outcome]] = deque()
        # The next generation is already queued at the workers when one ends, so no core waits for
        # the slowest task. It is planned from what was known a generation earlier, whatever the
        # timing. In a large plant that would undo the gains of the generation in between.
        self._generations_in_flight = 1 if self._effort.is_segmented else 2

    async def warm_up(self) -> None:
        context, calls, genes = self._context, self._calls, self._context.any_chromosome()
        columns = [*context.archive.columns, *[MAKESPAN] * self._effort.has_one_deadline]
        objectives = {
            method: objective
            for objective in columns
            for method in self._effort.methods(objective, for_the_front=True)
        }
        if any(map(self._effort.searches_job_orders, columns)):
            # All its ways share one kernel.
            objectives[Method.JOB_BY_JOB] = MAKESPAN
        tasks = [
            TabuTask(goal=SCORE_NAMES[objective], method=SearchMethod.ValueType(method), moves=1)
            for method, objective in objectives.items()
        ]
        if self._effort.is_segmented and can_be_segmented(
            context.shop.arrays, Method.TABU_SEARCH, MAKESPAN, context.archive.limits
        ):
            tasks.append(
                TabuTask(
                    goal="makespan",
                    method=SEARCH_METHOD_TABU_SEARCH,
                    moves=1,
                    window=Stretch(stop=1),
                )
            )
        # In a call of its own, it compiles beside the search's large kernel and not before it.
        tasks.append(TabuTask(goal=SCORE_NAMES[context.archive.columns[0]], rebalance_steps=1))
        staff = context.shop.arrays.planned_staff[None]
        layout = Layouts(genes, np.zeros(genes.shape[:2], np.int64), staff)
        await together(
            [
                *(calls.search([task], layout, np.zeros(0)) for task in tasks),
                context.decode(genes),
                # Only a schedule that keeps its pins is compacted, so these must be real ones.
                *(self._build(1, construction) for construction in self._constructions()),
            ]
        )

    async def step(self, generation: int) -> int:
        if generation == 1:
            return await self._start()
        while len(self._plans) < self._generations_in_flight:
            self._plans.append(self._planner.plan(generation + len(self._plans)))
        for plan in list(self._plans)[len(self._running) :]:
            self._running.append(asyncio.create_task(self._carry_out(plan)))
        outcome = await self._running[0]
        self._running.popleft()
        self._planner.learn(self._plans.popleft(), outcome)
        return outcome.moves

    def state(self) -> State:
        state = self._planner.state() | {"plans": np.array(len(self._plans))}
        for index, plan in enumerate(self._plans):
            state |= nested(f"plan{index}", plan._asdict())
        return state

    def restore(self, state: State) -> None:
        self._planner.restore(state)
        for index in range(state["plans"]):
            self._plans.append(Plan(**part(f"plan{index}", state)))

    async def close(self) -> None:
        for task in self._running:
            task.cancel()
        await asyncio.gather(*self._running, return_exceptions=True)

    async def _start(self) -> int:
        effort, count = self._effort, _FIRST_SCHEDULES
        if not effort.is_plain:
            count = min(count, max(1, _MOST_FIRST_OPERATIONS // effort.operations // 2))
        context = self._context
        if context.beginning is Beginning.GIVEN:
            first = await context.decode(*context.warm_start, keep_order=True)
        else:
            constructions = self._constructions() if context.beginning is Beginning.ALL else []
            built = [self._build(count, construction) for construction in constructions]
            if context.beginning is Beginning.MENDED and context.shop.arrays.has_crews:
                built.append(self._build(1, Construction.NON_DELAY))
            # What was given goes first: of equal schedules the archive keeps the first.
            first = Schedules.join(*await together([self._given(), self._mended(), *built]))
            if effort.tries_all_overtime:
                first = Schedules.join(first, await self._with_all_overtime(first))
        self._planner.begin(first)
        return first.rows

    def _constructions(self) -> list[Construction]:
        context = self._context
        if self._effort.is_plain:
            return [Construction.DISPATCHING]
        if context.shop.arrays.has_crews:
            return [Construction.NON_DELAY, Construction.JOB_BY_JOB]
        if self._effort.has_rigid_jobs:
            return [Construction.JOB_BY_JOB, Construction.CLOSEST_FIRST]
        minds_setups = TOTAL_SETUP in context.archive.columns and context.shop.arrays.has_setups
        # No planner would run a plan that gives up all its time to save setups.
        if minds_setups and not context.settings.planning:
            return [Construction.JOB_BY_JOB, Construction.DISPATCHING, Construction.BY_FAMILY]
        return [Construction.JOB_BY_JOB, Construction.DISPATCHING]

    async def _build(self, count: int, construction: Construction) -> Schedules:
        if construction is Construction.CLOSEST_FIRST:
            count = min(count, _FITTED_SCHEDULES)
        layouts = await self._calls.dispatch(count, construction)
        # These two know only an order, in which each operation must still find a place.
        is_rough = construction is Construction.DISPATCHING or (
            construction is Construction.BY_FAMILY and self._context.shop.arrays.is_tied
        )
        built = await self._context.decode(*layouts, keep_order=not is_rough)
        return built if self._effort.is_plain else await self._calls.compact(built)

    async def _with_all_overtime(self, built: Schedules) -> Schedules:
        """The same orders, which keep what overtime they then use."""
        staff = built.staff.copy()
        staff[:, self._context.shop.arrays.overtime_posts] = 1
        return await self._calls.compact(await self._context.decode(built.genes, None, staff))

    async def _given(self) -> Schedules:
        """The warm start: as it stands, and in gaps."""
        context = self._context
        if not len(context.warm_start.genes):
            return Schedules.blank(0, self._effort.operations)
        both = (context.decode(*context.warm_start, keep_order=keep) for keep in (True, False))
        given = Schedules.join(*await together(both))
        return given if self._effort.is_plain else await self._calls.compact(given)

    async def _mended(self) -> Schedules:
        if not self._context.is_replan:
            return Schedules.blank(0, self._effort.operations)
        found = await self._calls.compact(await mended(self._context))
        if len(feasible := np.flatnonzero(is_feasible(found.scores.T))):
            self.waiting = found.take(feasible[:1])
        return found

    async def _carry_out(self, plan: Plan) -> Outcome:
        layouts, calls, effort = await self._breed(plan), self._calls, self._effort
        is_deep = np.isin(plan.tasks["method"], BY_JOB_ORDER)

        async def search(rows: slice) -> Outcome:
            start, tasks = (layouts.take(rows), plan.front), plan.tasks[rows]
            if effort.is_segmented and not is_deep[rows.start]:
                return await calls.search_in_parts(tasks[0], effort, *start)
            return await calls.search(list(map(as_message, tasks, plan.job_orders[rows])), *start)

        # The deep tasks come first, and each has a call to itself.
        sizes = np.where(
            is_deep | effort.is_segmented, 1, plan.tasks["slots"] / effort.slots_in_a_call
        )
        _, firsts = np.unique((sizes.cumsum() - sizes / 2).astype(int), return_index=True)
        batches = starmap(slice, pairwise([*firsts.tolist(), len(plan.tasks)]))
        return Outcome.join(await together(map(search, batches)))

    async def _breed(self, plan: Plan) -> Layouts:
        """What each task starts from."""
        genes, starts, staff = plan.parents[:, 0].copy(), plan.starts.copy(), plan.staff.copy()
        bred = (plan.tasks["share"] > 0) | (plan.tasks["mutations"] > 0)
        if bred.any():
            children = await self._calls.blend(plan.parents[bred], plan.tasks[bred])
            shop = self._context.shop.arrays
            if shop.has_overtime:
                staff[bred, shop.overtime_posts] ^= _mutated_offers(shop, plan.tasks[bred])
            # To put each operation into its first gap would take their batches apart.
            keeps_order = shop.has_batches and not shop.has_max_waits
            decoded = await self._context.decode(
                children, None, staff[bred], keep_order=keeps_order
            )
            genes[bred], staff[bred] = decoded.genes, decoded.staff
            # Redispatching leaves most work at the starts that it is given.
            is_held = shop.needs_its_starts | (plan.tasks["method"] == Method.REDISPATCHING)
            starts[bred & is_held] = decoded.starts[is_held[bred]]
        return Layouts(genes, starts, staff)


def _mutated_offers(shop: ShopArrays, tasks: Array) -> Array:
    """For each task, the offers that its start trades: about one, and often none."""
    lots = [np.random.default_rng(seed).random(len(shop.offers)) for seed in tasks["seed"]]
    is_traded: Array = np.array(lots) * (1 + len(shop.offers)) < 1
    return is_traded
