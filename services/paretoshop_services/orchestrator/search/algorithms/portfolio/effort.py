"""How many tasks a generation has, how long they are, and by which methods they may search.

No clock may steer the search, so times are those of a model: what a move takes on a slow core.
"""

import math
from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import NEVER
from paretoshop_services.engine.scores import (
    MAKESPAN,
    MAX_TARDINESS,
    OF_PLAIN_SHOPS,
    counts_due_dates,
)
from paretoshop_services.engine.search.task import Method
from paretoshop_services.orchestrator.search.algorithms.base import Context

# In operations.
_TINY_SHOP, _SMALL_SHOP, _LARGE_SHOP, _SEGMENTED_SHOP = 50, 100, 600, 700
_LONGER_TASKS_FROM, _LONGEST_TASKS_FROM = 1000, 4000  # The second only where there are segments.
# A segment should hold whole jobs from start to end, and yet keep a move cheap.
_SMALLEST_SEGMENT, _LARGEST_SEGMENT, _LARGEST_SPARE_SEGMENT = 350, 900, 1400
_SEGMENT_DOUBLINGS = -0.6, 0.4  # by which its size varies

# A task's length in milliseconds, and by how much it grows in each generation.
_FIRST_TASK, _FULL_TASK, _PLAIN_GROWTH, _GROWTH = 4, 24, 1, 2
_TASKS_PER_CALL = 4
_WIDE_GENERATION = 32
# Annealing settles more slowly than the tabu search, so its tasks are longer.
_MOST_STRETCH, _ANNEALING_STRETCH = 8, 4
_COLD, _WARM = (0.02, 0.1), (0.35, 0.8, 1.6, 3)  # temperatures, in typical durations
_LEAST_MOVES = 100


class _Pace(NamedTuple):
    """Of a method. A move takes `microseconds`, and one more for so many operations."""

    microseconds: float
    operations_a_microsecond: float
    moves_to_settle: float  # for each operation, as is the next
    most_moves: int


_PACES = {
    Method.TABU_SEARCH: _Pace(2, 45, 3, 40),
    Method.SIMULATED_ANNEALING: _Pace(0.5, 200, 100, 2000),
    Method.RUIN_AND_RECREATE: _Pace(200, 2, math.inf, 2),
}
_ANNEALING_WITH_NEEDS = _PACES[Method.SIMULATED_ANNEALING]._replace(operations_a_microsecond=14)
# With exact times a tabu move takes so many times as long, and with setups so much more.
_EXACT_SLOWDOWN, _SETUP_MICROSECONDS = 2, 10


def _has_one_deadline(context: Context) -> bool:
    """Whether lateness alone counts, and all jobs are due at about one time that might be met.

    Then a short makespan is the way to it.
    """
    shop, dues = context.shop.arrays, context.shop.arrays.jobs["due"]
    may_be_met = context.lower_bounds[MAKESPAN] <= dues.min() and dues.max() < NEVER
    only_lateness = all(map(counts_due_dates, context.archive.columns))
    return bool(only_lateness and may_be_met and np.ptp(dues) <= shop.typical_duration)


class Effort:
    """A generation has `tasks` tasks. In a segmented shop each is split into `parts`."""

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
            self._stretch = _ANNEALING_STRETCH if operations > _TINY_SHOP else 1
        self.tasks, self.parts = math.ceil(self._width / self._stretch), 1
        if self.is_segmented:
            self.tasks, self.parts = min(2, len(columns)), self.tasks
        # A call runs on one core, so only short tasks share one.
        self.tasks_per_call = max(1, int(_TASKS_PER_CALL / self._stretch))

    def methods(self, objective: int) -> tuple[Method, ...]:
        """Those that can serve a task that minds nothing else, but for the workloads."""
        if self.is_plain:
            return (
                Method.TABU_SEARCH if objective in OF_PLAIN_SHOPS else Method.SIMULATED_ANNEALING,
            )
        if self._is_replan or self._shop.has_promises:
            return Method.SIMULATED_ANNEALING, Method.RUIN_AND_RECREATE
        # The tabu search is blind to resources, and in a small shop it circles.
        if objective == MAKESPAN and not self._shop.has_needs and self.operations > _SMALL_SHOP:
            return (Method.TABU_SEARCH,)
        is_heavy = self.is_segmented or self._shop.has_needs or self._shop.has_setups
        if objective == MAKESPAN or (objective == MAX_TARDINESS and not is_heavy):
            return Method.SIMULATED_ANNEALING, Method.TABU_SEARCH
        return (Method.SIMULATED_ANNEALING,)

    def heats(self, objective: int | None = None) -> tuple[float, ...]:
        """The temperatures to try, for a task that minds only `objective`, or else for any.

        Cold segments gain at once, and so would be chosen, but they lock the plan in. Warm ones pay
        where each generation comes back to all of it.
        """
        is_revisited = self.is_segmented and self.operations <= self.parts * _LARGEST_SEGMENT
        if (
            is_revisited
            and not self._is_replan
            and objective is not None
            and counts_due_dates(objective)
        ):
            return _WARM
        return _COLD + _WARM

    def moves(self, generation: int, method: Method) -> int:
        """The length of a task. Early ones are brief, so that a good front comes soon."""
        # Each task costs the orchestrator's one core a little, so many cores need longer ones.
        crowding = self._width / _WIDE_GENERATION if self.is_plain else 1
        full = _FULL_TASK * math.sqrt(max(1, crowding))
        growth = _PLAIN_GROWTH if self.is_plain else _GROWTH
        milliseconds = min(_FIRST_TASK + generation * growth, full)
        size = min(self.operations, _LONGEST_TASKS_FROM) if self.is_segmented else self.operations
        milliseconds *= self._stretch * math.sqrt(max(1, size / _LONGER_TASKS_FROM))
        if method == Method.TABU_SEARCH and not (self.is_plain or self.is_segmented):
            # It gains more from many children than from long tasks.
            milliseconds /= math.sqrt(self._stretch)
        moves = 1 + int(1000 * milliseconds / self._microseconds(method))
        return min(moves, _LEAST_MOVES + _PACES[method].most_moves * self.operations)

    def settled(self, moves: int, method: Method) -> float:
        """How near a task comes to settling a blended start, where 1 is all the way."""
        if self.is_segmented:
            return 0
        return moves / (self.operations * _PACES[method].moves_to_settle)

    def _microseconds(self, method: Method) -> float:
        """For one move."""
        pace, size = _PACES[method], self.operations
        if method == Method.SIMULATED_ANNEALING:
            pace = _ANNEALING_WITH_NEEDS if self._shop.has_needs else pace
            size = min(size, _SEGMENTED_SHOP)
        microseconds = pace.microseconds + size / pace.operations_a_microsecond
        if method == Method.TABU_SEARCH and not self.is_plain:
            return _EXACT_SLOWDOWN * microseconds + _SETUP_MICROSECONDS * self._shop.has_setups
        return microseconds


def draw_segments(rng: np.random.Generator, operations: int, count: int) -> list[tuple[int, int]]:
    """Stretches of a schedule's order. They overlap only once there are enough to cover it."""
    segments: list[tuple[int, int]] = []
    while len(segments) < count:
        if segments and operations > _LARGEST_SPARE_SEGMENT:
            # The plan is covered. Larger segments find moves that the first have no room for.
            size = _SMALLEST_SEGMENT * (_LARGEST_SPARE_SEGMENT / _SMALLEST_SEGMENT) ** rng.random()
        else:
            size = min(max(operations / count, _SMALLEST_SEGMENT), _LARGEST_SEGMENT)
            size *= 2 ** rng.uniform(*_SEGMENT_DOUBLINGS)
        pieces = math.ceil(operations / size)
        inner = np.arange(1, pieces) + rng.uniform(-0.5, 0.5)
        cuts = [0, *(inner * operations / pieces).astype(int).tolist(), operations]
        segments += [(cuts[piece], cuts[piece + 1]) for piece in rng.permutation(pieces)]
    return segments[:count]
