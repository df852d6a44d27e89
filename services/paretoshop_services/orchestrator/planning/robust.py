"""The search for a plan that is late less often when run times vary and machines fail.

The search knows no chance, so it is given buffers: earlier due dates, or longer run times. Each
kind wins on some shops. What it finds is played through, and the next round goes on from the best.
"""

import asyncio
from collections.abc import Mapping
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.runs.objectives import EXTRA_COST, TARDINESS
from paretoshop.runs.settings import Settings
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.bill import bill_in
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.history import (
    Key,
    Planned,
    operations_of,
    with_history,
    with_operations,
    with_options,
)
from paretoshop.shop.model import Job, Operation, Option, Shop, checked, unchecked
from paretoshop.shop.parts import ShopData, stored_until
from paretoshop.shop.prices import has_spending_choices, prices_lateness
from paretoshop.shop.rebasing import later
from paretoshop_services.orchestrator.planning.budget import Budget, Stall
from paretoshop_services.orchestrator.planning.outlook import Outlook
from paretoshop_services.orchestrator.planning.planner import Schedule, posed
from paretoshop_services.orchestrator.planning.searches import Searches
from paretoshop_services.orchestrator.planning.trials import Trials
from paretoshop_services.orchestrator.planning.variation import Variation
from paretoshop_services.orchestrator.runs.requests import Problem

OBJECTIVES = (TARDINESS, "late_jobs")
SECONDS = 20
_TRIALS_TO_CHOOSE, _CANDIDATES_A_ROUND = 200, 3
# Of a round's time. The rest is for its trials.
_SHARE_FOR_THE_SEARCH = 0.7
# How much later and dearer than the plan a robust one may be, on average.
_TOLERANCE = 1.1


class RobustSearch:
    """`shop` is that of a replan, so work that has begun is pinned in it."""

    def __init__(
        self, searches: Searches, trials: Trials, shop: Shop, variation: Variation, given: Settings
    ) -> None:
        self._searches, self._trials, self._variation = searches, trials, variation
        self._shop, self._given = shop, given

    async def better_than(self, plan: Timetable, trials: int) -> Timetable | None:
        """It never plays with the given seed, so trials with that one can judge what it finds."""
        count = min(trials, _TRIALS_TO_CHOOSE)
        objectives = [*[EXTRA_COST] * has_spending_choices(self._shop), *OBJECTIVES]
        budget = Budget(replace(self._given, objectives=objectives, planning=True))
        best = first = await self._play(plan, count)
        rounds = [
            (self._with_earlier_dates, 0.8),
            (self._with_longer_runs, 0.6),
            (self._with_earlier_dates, 0.95),
            (self._with_longer_runs, 1.2),
        ]
        while rounds and budget.left:
            settings = budget.one_of(len(rounds) / _SHARE_FOR_THE_SEARCH)
            search, buffer = rounds.pop(0)
            for rows in await search(best, buffer, settings):
                outlook = await self._play(Timetable(self._shop, Solution(0, {}, rows)), count)
                is_safer = outlook.mean_late_orders < best.mean_late_orders
                if is_safer and await asyncio.to_thread(_is_fair, outlook, first):
                    best = outlook
                if not budget.left:
                    break
        return None if best is first else best.plan

    async def _with_earlier_dates(
        self, best: Outlook, confidence: float, settings: Settings
    ) -> list[Schedule]:
        """Each order is due earlier by the delay that it stays within with this confidence."""
        safe, planned = best.safe_finishes(confidence), best.plan.completions
        delays = {name: max(0, later(safe[name], -planned[name])) for name in safe}
        shop = await asyncio.to_thread(_due_earlier, self._shop, delays)
        return await self._search(shop, best.plan.solution.schedule, settings)

    async def _with_longer_runs(
        self, best: Outlook, factor: float, settings: Settings
    ) -> list[Schedule]:
        shop = await asyncio.to_thread(_padded, self._variation.applied_to(self._shop), factor)
        try:
            found = await self._search(shop, best.plan.solution.schedule, settings)
        except InputError:
            # A longer run may fit in no shift.
            return []
        retimed, once = list[Schedule](), replace(settings, generations=1)
        for rows in found:
            retimed += (await self._search(self._shop, rows, once))[:1]
        return retimed

    async def _search(self, shop: ShopData, start: Schedule, settings: Settings) -> list[Schedule]:
        """A few plans from all over the front."""
        message, instance = await asyncio.to_thread(lambda: posed(_without_its_plan(shop)))
        problem, has_stalled = Problem(instance, settings, start), Stall()
        search = await self._searches.search(
            message, problem, lambda search: search.is_proved or has_stalled(search)
        )
        front = await asyncio.to_thread(list[Schedule], search.schedules())
        return front[:: max(1, len(front) // _CANDIDATES_A_ROUND)][:_CANDIDATES_A_ROUND]

    async def _play(self, plan: Timetable, count: int) -> Outlook:
        return await self._trials.play(plan, self._variation, self._given.seed + 2**32, count)


def _due_earlier(shop: Shop, delays: Mapping[str, float]) -> ShopData:
    def pulled_in(job: Job) -> Job:
        if job.due is None:
            return job
        return replace(job, due=later(job.due, -delays[job.name]), deliver_from=stored_until(job))

    return replace(unchecked(shop), jobs=list(map(pulled_in, shop.jobs)))


def _padded(shop: ShopData, factor: float) -> ShopData:
    """Each run is longer by a `factor` of its standard deviation and its mean time in repair."""
    calendar = calendar_of(shop)
    shares = {
        m.name: factor * ((m.variation or 0) + ((m.mttr or 0) / m.mtbf if m.mtbf else 0))
        for m in shop.machines
    }

    def longer(option: Option) -> Option:
        ticks = calendar.ticks(option.duration * (1 + shares[option.machine]))
        return replace(option, duration=calendar.units(ticks))

    def padded(_: Key, step: Operation) -> Operation:
        is_fixed = step.pinned_start is not None or step.max_duration is not None
        return step if is_fixed else with_options(step, longer)

    return with_operations(shop, padded)


def _without_its_plan(shop: ShopData) -> Shop:
    """The earlier plan's starts would hold work back, and so use up its slack."""
    staff = {key: step.planned_staff for key, step in operations_of(shop).items() if step.pin_kind}
    return checked(with_history(unchecked(shop), shop, {}, shop.now, Planned({}, {}, staff)))


def _is_fair(candidate: Outlook, plan: Outlook) -> bool:
    """Whether it keeps the plan's promises, is not far later or dearer, and buys only what pays."""
    if not _broken_promises(candidate.plan) <= _broken_promises(plan.plan):
        return False
    if candidate.mean_tardiness > _TOLERANCE * plan.mean_tardiness:
        return False
    price, old_price = _price(candidate.plan), _price(plan.plan)
    if not prices_lateness(plan.plan.shop):
        return price <= old_price
    cost, old_cost = price + candidate.mean_cost_of_timing, old_price + plan.mean_cost_of_timing
    return cost <= old_cost * (1 if price > old_price else _TOLERANCE)


def _broken_promises(plan: Timetable) -> set[str]:
    jobs, ends = plan.shop.jobs, plan.completions
    return {job.name for job in jobs if job.promised is not None and ends[job.name] > job.promised}


def _price(plan: Timetable) -> float:
    bill = bill_in(plan)
    return bill.overtime + bill.outside_work
