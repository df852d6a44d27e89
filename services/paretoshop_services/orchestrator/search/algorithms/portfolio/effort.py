"""How many tasks a generation has, how long they are, and by which methods they may search.

No clock may steer the search, so times are those of a model: what a move takes on a slow core.
"""

import math

import numpy as np

from paretoshop_services.engine.data import (
    MAKESPAN,
    NEVER,
    OF_PLAIN_SHOPS,
    Method,
    counts_due_dates,
)
from paretoshop_services.orchestrator.search.algorithms.base import Context
from paretoshop_services.orchestrator.search.algorithms.portfolio.segments import can_cover

_FIRST_TASK_MS, _FULL_TASK_MS = 4, 24
_TASKS_PER_CALL = 4
_WIDE_GENERATION = 32
_TINY_SHOP, _SMALL_SHOP, _LARGE_SHOP, _SEGMENTED_SHOP = 50, 100, 600, 700
_MOST_STRETCH = 8
# A window is no larger in a shop that is larger than this.
_LARGEST_FOR_SEGMENTS = 4000
# Annealing settles more slowly than the tabu search, so its tasks are longer.
_TRIAL_STRETCH = 4
_COLD, _WARM = (0.02, 0.1), (0.35, 0.8, 1.6, 3)  # in typical durations
_MOVES_TO_SETTLE = {
    Method.TABU_SEARCH: 3,
    Method.SIMULATED_ANNEALING: 100,
    Method.RUIN_AND_RECREATE: math.inf,
}
_MOST_MOVES = {
    Method.TABU_SEARCH: 40,
    Method.SIMULATED_ANNEALING: 2000,
    Method.RUIN_AND_RECREATE: 2,
}


def _has_one_deadline(context: Context) -> bool:
    """Whether lateness alone counts, and all jobs are due at about one time that might be met.

    Then a short makespan is the way to it.
    """
    shop, dues = context.shop.arrays, context.shop.arrays.jobs["due"]
    may_be_met = context.lower_bounds[MAKESPAN] <= dues.min() and dues.max() < NEVER
    only_lateness = all(map(counts_due_dates, context.archive.columns))
    return bool(only_lateness and may_be_met and np.ptp(dues) <= shop.typical_duration)


class Effort:
    """A generation has `tasks` tasks. In a windowed shop each is split into `parts`."""

    def __init__(self, context: Context) -> None:
        self._shop = shop = context.shop.arrays
        self._width = context.settings.width
        columns = context.archive.columns
        self._is_replan = context.is_replan
        self.operations = operations = len(shop.operations)
        self.has_one_deadline = shop.is_plain and _has_one_deadline(context)
        self.is_plain = self.has_one_deadline or (
            shop.is_plain and set(columns) <= set(OF_PLAIN_SHOPS)
        )
        self.is_segmented = not self.is_plain and operations > _SEGMENTED_SHOP
        # A large shop needs depth, so it gets fewer and longer tasks, by this factor.
        self._stretch = min(max(1, operations / _LARGE_SHOP), _MOST_STRETCH)
        if not self.is_plain:
            self._stretch = _TRIAL_STRETCH if operations > _TINY_SHOP else 1
        self.tasks, self.parts = math.ceil(self._width / self._stretch), 1
        if self.is_segmented:
            self.tasks, self.parts = min(2, len(columns)), self.tasks
        # A call runs on one core, so only short tasks share one.
        self.tasks_per_call = max(1, int(_TASKS_PER_CALL / self._stretch))

    def methods(self, goal: int) -> tuple[Method, ...]:
        """Those that can serve a task that minds nothing else, but for the workloads."""
        if self.is_plain:
            return (Method.TABU_SEARCH if goal in OF_PLAIN_SHOPS else Method.SIMULATED_ANNEALING,)
        if self._is_replan or self._shop.has_promises:
            return Method.SIMULATED_ANNEALING, Method.RUIN_AND_RECREATE
        # The tabu search is blind to resources, and in a small shop it circles.
        if goal == MAKESPAN and not self._shop.has_needs and self.operations > _SMALL_SHOP:
            return (Method.TABU_SEARCH,)
        is_heavy = self.is_segmented or self._shop.has_needs or self._shop.has_setups
        if goal == MAKESPAN or (counts_due_dates(goal) and not is_heavy):
            return Method.SIMULATED_ANNEALING, Method.TABU_SEARCH
        return (Method.SIMULATED_ANNEALING,)

    def heats(self, goal: int | None = None) -> tuple[float, ...]:
        """The temperatures to try, for a task that minds only `goal`, or else for any.

        Cold windows gain at once, and so would be chosen, but they lock the plan in. Warm ones pay
        where each generation comes back to all of it.
        """
        is_revisited = self.is_segmented and can_cover(self.operations, self.parts)
        if is_revisited and not self._is_replan and goal is not None and counts_due_dates(goal):
            return _WARM
        return _COLD + _WARM

    def moves(self, generation: int, method: Method) -> int:
        """The length of a task. Early ones are brief, so that a good front comes soon."""
        # Each task costs the orchestrator's one core a little, so many cores need longer ones.
        crowding = self._width / _WIDE_GENERATION if self.is_plain else 1
        full = _FULL_TASK_MS * math.sqrt(max(1, crowding))
        milliseconds = min(_FIRST_TASK_MS + generation * (1 if self.is_plain else 2), full)
        size = min(self.operations, _LARGEST_FOR_SEGMENTS) if self.is_segmented else self.operations
        milliseconds *= self._stretch * math.sqrt(max(1, size / 1000))
        if method == Method.TABU_SEARCH and not (self.is_plain or self.is_segmented):
            # It gains more from many children than from long tasks.
            milliseconds /= math.sqrt(self._stretch)
        moves = 1 + int(1000 * milliseconds / self._microseconds(method))
        return min(moves, 100 + _MOST_MOVES[method] * self.operations)

    def settled(self, moves: int, method: Method) -> float:
        """How near a task comes to settling a blended start, where 1 is all the way."""
        return 0 if self.is_segmented else moves / (self.operations * _MOVES_TO_SETTLE[method])

    def _microseconds(self, method: Method) -> float:
        """For one move."""
        if method == Method.TABU_SEARCH:
            plain = 2 + self.operations / 45
            return plain if self.is_plain else 2 * plain + 10 * self._shop.has_setups
        if method == Method.RUIN_AND_RECREATE:
            return 200 + self.operations / 2
        return 0.5 + min(self.operations, _SEGMENTED_SHOP) / (14 if self._shop.has_needs else 200)
