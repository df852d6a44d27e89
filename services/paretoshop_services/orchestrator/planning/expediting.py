"""The searches for remedies, and the runs that keep their plans."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from paretoshop.replanning import Replan
from paretoshop.replanning.chasing import as_correction
from paretoshop.replanning.expediting import (
    AFRESH,
    CALMEST,
    CHEAPEST,
    NEAREST,
    Dates,
    Expediter,
    Means,
    Schedule,
)
from paretoshop.replanning.remedies import (
    Outcome,
    outcome_of,
    promises_of,
    summary_of,
    worth_showing,
)
from paretoshop.rpc.run_messages import bill_to_proto, purchase_to_proto
from paretoshop.runs.shop_changes import ShopChange
from paretoshop.schedule.bill import bill_in
from paretoshop.shop.model import Shop
from paretoshop.v1 import planning_pb2
from paretoshop.v1 import remedies_pb2 as api
from paretoshop_services.orchestrator.planning.budget import Budget, Stall
from paretoshop_services.orchestrator.planning.deriving import Derivation
from paretoshop_services.orchestrator.planning.planner import Planner, posed
from paretoshop_services.orchestrator.planning.searches import Searches
from paretoshop_services.orchestrator.runs.requests import Problem
from paretoshop_services.orchestrator.search.search import Search

# The time of so many searches is held back until one has got an order on time.
_RESERVE = 2
# The searches that matter most each have one part in so many of the time that is left.
_LEADING = 3
# A calm remedy may move so many times as much as the calmest plan found, and so many more.
_MORE_MOVES, _FEW_MOVES = 1.5, 5


class RemedySearch:
    def __init__(self, searches: Searches, expediter: Expediter, budget: Budget) -> None:
        self._searches, self._expediter, self._budget = searches, expediter, budget
        self._base = expediter.base.solution.schedule

    async def outcomes(self) -> list[Outcome]:
        """Those that get orders on time, or if none does those that bring them nearest."""
        return worth_showing(await self._on_time() or await self._nearest())

    async def _on_time(self) -> list[Outcome]:
        every = await asyncio.to_thread(self._expediter.all_means)
        reach = await asyncio.to_thread(list, map(self._expediter.dates_within_reach, every))
        hopeful = [(means, dates) for means, dates in zip(every, reach, strict=True) if dates]
        fresh = await self._afresh() if hopeful else None
        found = [fresh] if fresh and fresh.gets_any_on_time else []
        for done, (means, dates) in enumerate(hopeful):
            if found and not self._budget.left:
                break
            usable = worth_showing(each for each in found if each.is_within(means))
            usable += [fresh] if fresh and fresh.is_within(means) else []
            start = usable[0].schedule if usable else self._base
            searches = len(hopeful) - done + _RESERVE * (not found)
            if not done or means.is_calm:
                searches = min(searches, _LEADING)
            outcome = await self._keeping(means, dates, start, searches)
            if outcome and outcome.gets_any_on_time:
                found.append(outcome)
        return found

    async def _afresh(self) -> Outcome | None:
        """Under promises, a search buys or gives up whatever first keeps them, and is slow to undo
        that. So the others start from a plan that was made without.
        """
        pose = partial(self._expediter.to_plan_afresh, self._expediter.most_means[0])
        return await self._best(pose, AFRESH, self._base, _LEADING)

    async def _nearest(self) -> list[Outcome]:
        """With the most chasing, with anything that can be bought, and with nothing. The first
        search of each finds how soon the orders can be done, and the second the least cost of that.
        """
        most = self._expediter.most_means
        chosen = dict.fromkeys([most[-1], most[0], Means()])
        found: list[Outcome] = []
        for done, means in enumerate(chosen):
            if found and not self._budget.left:
                break
            pose, searches = partial(self._expediter.to_approach, means), 2 * (len(chosen) - done)
            if near := await self._best(pose, NEAREST, self._base, searches):
                dates = self._dates_reached(near)
                cheap = await self._keeping(means, dates, near.schedule, searches - 1)
                found.append(cheap if cheap and cheap.lateness <= near.lateness else near)
        return found

    def _dates_reached(self, outcome: Outcome) -> Dates:
        dues = self._expediter.orders
        return {each.job: max(dues[each.job], each.finish_after or 0) for each in outcome.orders}

    async def _keeping(
        self, means: Means, dates: Dates, start: Schedule, searches: int
    ) -> Outcome | None:
        pose = partial(self._expediter.to_keep, means, dates)
        return await self._best(pose, CALMEST if means.is_calm else CHEAPEST, start, searches)

    async def _best(
        self, pose: Callable[[], Shop], aims: Sequence[str], start: Schedule, searches: int
    ) -> Outcome | None:
        """It has its share of the time that is left for so many `searches`."""
        expediter, shop = self._expediter, await asyncio.to_thread(pose)
        message, instance = await asyncio.to_thread(posed, shop)
        start = await asyncio.to_thread(expediter.in_posed, shop, start)
        settings = replace(self._budget.one_of(searches), objectives=aims, focus=aims[0])
        problem = Problem(instance, settings, start)
        stall = Stall() if settings.time_limit else lambda _: False
        search = await self._searches.search(
            message, problem, lambda search: stall(search) or search.is_proved
        )
        if not search.front_size:
            return None
        return await asyncio.to_thread(
            lambda: outcome_of(expediter, expediter.from_posed(shop, _choice(search, aims)))
        )


async def kept_remedy(
    planner: Planner, derivation: Derivation, plan: Replan, expediter: Expediter, outcome: Outcome
) -> api.Remedy:
    """With a run that has its plan, its deliveries and the dates that it keeps."""
    shop, summary = plan.shop, summary_of(plan.shop, outcome)
    changes: list[ShopChange] = [
        *(as_correction(each, shop, plan.standing_changes) for each in outcome.deliveries),
        *promises_of(shop, outcome),
    ]
    changes = derivation.as_requested(shop, changes)
    run = await planner.kept(
        replace(derivation, more_changes=changes, summary=summary), outcome.schedule
    )
    return api.Remedy(
        summary=summary,
        price=outcome.price,
        added_cost=round(outcome.bill.extra - bill_in(expediter.base).extra, 6),
        bill=bill_to_proto(outcome.bill),
        overtime=map(purchase_to_proto, outcome.overtime),
        outside_work=(
            api.OutsideWork(
                job=each.row.job,
                operation=each.row.operation,
                machine=each.row.machine,
                cost=each.cost,
            )
            for each in outcome.outside_work
        ),
        deliveries=(
            planning_pb2.LateDelivery(name=each.name, arrives=each.arrives, expected=each.expected)
            for each in outcome.deliveries
        ),
        orders=(planning_pb2.OrderDifference(**each._asdict()) for each in outcome.orders),
        others=(planning_pb2.OrderDifference(**each._asdict()) for each in outcome.others),
        moved_operations=outcome.moved_operations,
        run_id=run.id,
        solution_id=1,
    )


def _choice(search: Search, aims: Sequence[str]) -> Schedule:
    """The best of the front by these objectives in their order. But a few moves do no harm."""
    keys = list(map(search.values_of, aims))
    if aims == CALMEST:
        moves = keys[0]
        keys = [moves > moves.min() * _MORE_MOVES + _FEW_MOVES, *keys[1:], moves]
    return next(islice(search.schedules(), np.lexsort(keys[::-1])[0], None))
