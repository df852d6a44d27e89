"""What changes gain, by pairs of searches with them and without them.

A pair has one start, one seed and one number of generations. So what the search would have gained
anyway is in both, and not in their difference.
"""

import asyncio
import time
from collections.abc import Callable, Iterable
from operator import attrgetter
from statistics import fmean

from paretoshop.errors import InputError
from paretoshop.replanning import gains
from paretoshop.runs.settings import Settings
from paretoshop.shop.model import Shop
from paretoshop.v1 import planning_pb2
from paretoshop.v1 import remedies_pb2 as api
from paretoshop_services.orchestrator.planning.budget import Budget, Stall
from paretoshop_services.orchestrator.planning.planner import Schedule, posed
from paretoshop_services.orchestrator.planning.searches import Searches
from paretoshop_services.orchestrator.runs.requests import Problem
from paretoshop_services.orchestrator.search.search import Search

# The first generation only holds the start.
_LEAST_GENERATIONS = 2
# Beside the searches, each shop must be derived and packed.
_OVERHEAD = 1.3
_COUNTS = 2**32


class Experiment:
    """The searches without changes come first, and serve all `subjects` that are then measured."""

    def __init__(self, searches: Searches, budget: Budget, objective: str, subjects: int) -> None:
        self._searches, self._budget, self._objective = searches, budget, objective
        self._shares = _OVERHEAD * gains.PAIRS * (1 + subjects)
        self._most = max(budget.settings.generations or _COUNTS - 1, _LEAST_GENERATIONS)
        self._generations = None if budget.settings.time_limit else self._most
        self._series: list[list[float]] = []
        self._seconds_for_one = 0.0

    @property
    def has_time(self) -> bool:
        """For most of one more shop."""
        return self._budget.left > self._seconds_for_one / 2

    async def plan(self, shop: Shop, start: Schedule) -> None:
        """Search the shop once with each seed."""
        began, values = time.monotonic(), []
        message, instance = await asyncio.to_thread(posed, shop)
        for pair in range(gains.PAIRS):
            given = self._budget.settings
            settings = Settings(
                objectives=[self._objective],
                seed=(given.seed + pair) % _COUNTS,
                width=given.width,
                generations=self._generations or self._most,
            )
            is_enough = attrgetter("is_proved") if self._generations else self._pacemaker()
            problem = Problem(instance, settings, start)
            search = await self._searches.search(message, problem, is_enough)
            if not search.front_size:
                raise InputError(search.shortfall)
            self._generations = self._generations or search.generation
            values.append(search.best[self._objective])
        self._series.append(values)
        self._seconds_for_one = time.monotonic() - began

    def results(
        self, subjects: Iterable[tuple[str, Iterable[planning_pb2.ShopChange]]]
    ) -> list[api.Gain]:
        """Of each shop that was planned after the first, given its summary and its changes."""
        without, *series = self._series
        found = zip(subjects, gains.estimates(without, series), strict=False)
        return [
            api.Gain(
                summary=summary,
                changes=changes,
                objective=self._objective,
                baseline=round(fmean(without), 6),
                gain=gain,
                noise=noise,
                is_within_noise=abs(gain) <= noise,
                pairs=gains.PAIRS,
            )
            for (summary, changes), (gain, noise) in found
        ]

    def _pacemaker(self) -> Callable[[Search], bool]:
        """Ends the first search, whose generations all others get, when it has had its share."""
        share, stall = Budget(self._budget.one_of(self._shares)), Stall()
        return lambda search: (
            (stall(search) or not share.left) and search.generation >= _LEAST_GENERATIONS
        )
