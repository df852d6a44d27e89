"""The search for a plan that is late less often when run times vary and machines fail.

The search knows no chance, so it is given buffers: each order is due earlier, by as much as trials
delay it. What it finds is played through, and the best plan so far gives the next buffers.
"""

import asyncio
import time
from dataclasses import replace

from paretoshop.runs.objectives import EXTRA_COST, TARDINESS
from paretoshop.runs.settings import Settings
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.bill import bill_in
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.history import Planned, operations_of, with_history
from paretoshop.shop.model import Job, Shop, checked, unchecked
from paretoshop.shop.parts import stored_until
from paretoshop.shop.prices import has_spending_choices, prices_lateness
from paretoshop.shop.rebasing import later
from paretoshop_services.orchestrator.planning.outlook import Outlook
from paretoshop_services.orchestrator.planning.planner import posed
from paretoshop_services.orchestrator.planning.searches import Searches
from paretoshop_services.orchestrator.planning.trials import Trials
from paretoshop_services.orchestrator.planning.variation import Variation
from paretoshop_services.orchestrator.runs.requests import Problem

OBJECTIVES = (TARDINESS, "late_jobs")
SECONDS = 20
# A round for each: its buffers are the delays that hold with this confidence.
_LEVELS = 0.8, 0.95, 0.9
_SHARE_FOR_SEARCHES = 0.7
_TRIALS_TO_CHOOSE, _CANDIDATES_A_ROUND = 200, 3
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
        count, started = min(trials, _TRIALS_TO_CHOOSE), time.monotonic()
        best = first = await self._play(plan, count)
        for done, level in enumerate(_LEVELS):
            settings = replace(self._given, objectives=self._objectives(), planning=True)
            if settings.time_limit:
                if (left := settings.time_limit - (time.monotonic() - started)) <= 0:
                    break
                seconds = _SHARE_FOR_SEARCHES * left / (len(_LEVELS) - done)
                settings = replace(settings, time_limit=seconds)
            for candidate in await self._candidates(best, level, settings):
                outlook = await self._play(candidate, count)
                is_safer = outlook.mean_late_orders < best.mean_late_orders
                if is_safer and await asyncio.to_thread(_is_fair, outlook, first):
                    best = outlook
        return None if best is first else best.plan

    def _objectives(self) -> list[str]:
        return [*[EXTRA_COST] * has_spending_choices(self._shop), *OBJECTIVES]

    async def _play(self, plan: Timetable, count: int) -> Outlook:
        return await self._trials.play(plan, self._variation, self._given.seed + 2**32, count)

    async def _candidates(self, best: Outlook, level: float, settings: Settings) -> list[Timetable]:
        message, instance = await asyncio.to_thread(lambda: posed(self._buffered(best, level)))
        problem = Problem(instance, settings, best.plan.solution.schedule)
        search = await self._searches.search(message, problem, lambda search: search.is_proved)
        front = await asyncio.to_thread(list, search.schedules())
        stride = max(1, len(front) // _CANDIDATES_A_ROUND)
        return [
            Timetable(self._shop, Solution(0, {}, rows))
            for rows in front[::stride][:_CANDIDATES_A_ROUND]
        ]

    def _buffered(self, outlook: Outlook, level: float) -> Shop:
        """It forgets the earlier plan, whose starts would hold work back and use up its slack."""
        safe, planned = outlook.safe_finishes(level), outlook.plan.completions

        def pulled_in(job: Job) -> Job:
            if job.due is None:
                return job
            delay = max(0, later(safe[job.name], -planned[job.name]))
            return replace(job, due=later(job.due, -delay), deliver_from=stored_until(job))

        shop = replace(unchecked(self._shop), jobs=list(map(pulled_in, self._shop.jobs)))
        steps = operations_of(shop).items()
        staff = {key: step.planned_staff for key, step in steps if step.pin_kind}
        return checked(with_history(shop, shop, {}, shop.now, Planned({}, {}, staff)))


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
