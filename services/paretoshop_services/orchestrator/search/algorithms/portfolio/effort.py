"""How many tasks a generation has, how long they are, and by which methods they may search.

No clock may steer the search, so times are those of a model: what a move takes on a slow core.
"""

import math
from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import NEVER, Array
from paretoshop_services.engine.scores import (
    COSTS,
    MAKESPAN,
    MAX_TARDINESS,
    OF_PLAIN_SHOPS,
    counts_due_dates,
)
from paretoshop_services.engine.search.task import (
    BY_JOB_ORDER,
    Method,
    can_be_fitted_together,
    can_be_mirrored,
    can_search,
)
from paretoshop_services.orchestrator.search.algorithms.base import Context
from paretoshop_services.orchestrator.search.algorithms.portfolio.segments import (
    LARGEST_SEGMENT,
    Segment,
    draw_segments,
)

# In operations.
_TINY_SHOP, _SMALL_SHOP, _LARGE_SHOP, _SEGMENTED_SHOP = 50, 100, 600, 700
_LONGER_TASKS_FROM, _LONGEST_TASKS_FROM = 1000, 4000  # The second only where there are segments.
_MOST_DISPATCHED = 12_000  # Beyond that, a task could try only a few orders of the jobs.
_SEGMENTED_PLAIN_SHOP = 4800
# A tabu move in a plain shop is so cheap that its segments can be so many times as large.
_PLAIN_SEGMENT_SCALE = 2.5
_PLAIN_SEGMENT = int(_PLAIN_SEGMENT_SCALE * LARGEST_SEGMENT)

# A task's length in milliseconds, and by how much it grows in each generation.
_FIRST_TASK, _FULL_TASK, _PLAIN_GROWTH, _GROWTH = 4, 24, 1, 2
_TASKS_PER_CALL = 4
_WIDE_GENERATION = 32
# Annealing settles more slowly than the tabu search, so its tasks are longer.
_MOST_STRETCH, _ANNEALING_STRETCH = 8, 4
_COLD, _WARM = (0.02, 0.1), (0.35, 0.8, 1.6, 3)  # temperatures, in typical durations
_FOR_BATCHES, _FOR_IDLE_TIME = (0.03, 0.06, 0.12, 0.25), (0.6, 1.2)
_LEAST_MOVES, _PATIENCE = 100, 30

# A forward-backward search gains more from many children, and many generations, than from length.
_BRIEF_TASKS_IN_A_SLOT, _BREVITY = 3, 9
# How much of a generation's width goes to a task on the order of the jobs, and to a part of a task.
_WIDTH_OF_A_DEEP_TASK, _WIDTH_OF_A_PART = 8, 4
_PARTS_IN_A_WHOLE = 4
_MOST_RIVALS, _PARTS_OF_A_RIVAL, _GENERATIONS_IN_A_ROUND = 4, 8, 8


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
    Method.FORWARD_BACKWARD: _Pace(2, 6, 0.5, 100),
    Method.FIRST_COME_FIRST_SERVED: _Pace(1, 20, 1, 100),
    Method.JOB_BY_JOB: _Pace(1, 10, 1, 100),
    Method.REDISPATCHING: _Pace(20, 80, math.inf, 100),
    Method.JUST_IN_TIME: _Pace(1, 12, 30, 2000),
}
_ANNEALING_WITH_NEEDS = _PACES[Method.SIMULATED_ANNEALING]._replace(operations_a_microsecond=14)
_TIED_ANNEALING = _Pace(1.5, 100, 100, 2000)
_DISPATCHING_IN_A_PLANT = _Pace(1, 4, 1, 100)
_SPEED_WITHOUT_CHOICE = 10  # of a tabu move, where each operation has one machine
# With exact times a tabu move takes so many times as long, and with setups so much more.
_EXACT_SLOWDOWN, _SETUP_MICROSECONDS = 2, 10


def _has_one_deadline(context: Context) -> bool:
    """Whether lateness alone counts, and all jobs are due at about one time that might be met.

    Then a short makespan is the way to it.
    """
    shop, dues = context.shop.arrays, context.shop.arrays.jobs["due"]
    may_be_met = context.lower_bounds[MAKESPAN] <= dues.min() and dues.max() < NEVER
    columns = context.archive.columns
    only_lateness = all(map(counts_due_dates, columns)) and set(columns).isdisjoint(COSTS)
    return bool(only_lateness and may_be_met and np.ptp(dues) <= shop.typical_duration)


def _has_rigid_jobs(context: Context) -> bool:
    """Whether the makespan counts, and most operations may hardly wait."""
    shop = context.shop.arrays
    if not (shop.has_max_waits and MAKESPAN in context.archive.columns):
        return False
    is_tight = np.delete(shop.flows["max_wait"], shop.jobs["first"]) <= shop.typical_duration
    return 2 * is_tight.sum() > len(is_tight) and can_be_fitted_together(shop)


class Effort:
    """A generation has `slots`, each for one usual task. In a segmented shop that has `parts`."""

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
        # Where people work shifts, a list that is changed a little gives quite another schedule.
        self._is_redispatched = shop.has_crews and shop.has_breaks and operations > _SMALL_SHOP
        self._is_just_in_time = shop.has_early_costs and shop.is_summed
        # It takes a large shop too long to sell again what it does not need.
        is_free = set(columns).isdisjoint(COSTS) or operations <= _SMALL_SHOP
        self.tries_all_overtime = shop.has_overtime and is_free and not self._is_replan
        self.has_rigid_jobs = _has_rigid_jobs(context)
        self.is_segmented = operations > (
            _SEGMENTED_PLAIN_SHOP if self.is_plain else _SEGMENTED_SHOP
        )
        # A large shop needs depth, so it gets fewer and longer tasks, by this factor.
        self._stretch = min(max(1, operations / _LARGE_SHOP), _MOST_STRETCH)
        if not self.is_plain:
            self._stretch = _ANNEALING_STRETCH if operations > _TINY_SHOP else 1
        if shop.is_mostly_batched and operations > _SMALL_SHOP:
            self._stretch = _MOST_STRETCH
        self.slots, self.parts = math.ceil(self._width / self._stretch), 1
        if self.is_segmented:
            self.slots, self.parts = min(2, len(columns)), math.ceil(self._width / _WIDTH_OF_A_PART)
        # A call runs on one core, so only short tasks share one.
        self.slots_in_a_call = max(1, int(_TASKS_PER_CALL / self._stretch))

    def methods(self, objective: int, *, for_the_front: bool = False) -> tuple[Method, ...]:
        """Those that can serve a task that minds nothing else, but for the workloads."""
        if self.is_plain:
            return (
                Method.TABU_SEARCH if objective in OF_PLAIN_SHOPS else Method.SIMULATED_ANNEALING,
            )
        if self._is_redispatched:
            return (Method.REDISPATCHING,)
        if self._shop.has_overtime:
            return Method.SIMULATED_ANNEALING, Method.REDISPATCHING
        if self._is_just_in_time and objective in COSTS and not self.is_segmented:
            # Idle time is never inserted at the price of a penalty, though that may pay.
            is_convex = not (self._shop.jobs["late_penalty"].any() or for_the_front)
            return (Method.JUST_IN_TIME, Method.SIMULATED_ANNEALING)[: 1 if is_convex else 2]
        if self._shop.has_crews:
            is_packed = (
                objective == MAKESPAN and can_be_mirrored(self._shop) and not self._is_replan
            )
            return (
                Method.SIMULATED_ANNEALING,
                Method.FORWARD_BACKWARD if is_packed else Method.REDISPATCHING,
            )
        if self._is_replan or self._shop.has_promises:
            return Method.SIMULATED_ANNEALING, Method.RUIN_AND_RECREATE
        if not can_search(self._shop, Method.TABU_SEARCH):
            is_shared = self._shop.has_needs or self._shop.has_stock
            if objective == MAKESPAN and is_shared and can_be_mirrored(self._shop):
                return Method.SIMULATED_ANNEALING, Method.FORWARD_BACKWARD
            return (Method.SIMULATED_ANNEALING,)
        # The tabu search is blind to resources, and in a small shop it circles.
        if objective == MAKESPAN and not self._shop.has_needs and self.operations > _SMALL_SHOP:
            return (Method.TABU_SEARCH,)
        if objective == MAKESPAN and self._shop.is_plain_but_for_workers and not for_the_front:
            return (Method.TABU_SEARCH,)
        if objective == MAKESPAN and self._shop.has_needs:
            quick = Method.TABU_SEARCH, Method.FORWARD_BACKWARD
            needs_more = self.is_segmented or self._shop.has_setups or for_the_front
            return (Method.SIMULATED_ANNEALING, *quick) if needs_more else quick
        is_heavy = self.is_segmented or self._shop.has_needs or self._shop.has_setups
        if objective == MAKESPAN or (objective == MAX_TARDINESS and not is_heavy):
            return Method.SIMULATED_ANNEALING, Method.TABU_SEARCH
        return (Method.SIMULATED_ANNEALING,)

    def patiences(self) -> tuple[int, ...]:
        """After how many fruitless moves a tabu search may take a kick. 0 is for never."""
        takes_kicks = self.is_plain and not (self.is_segmented or self.has_one_deadline)
        return (0, _PATIENCE) if takes_kicks else (0,)

    def searches_job_orders(self, objective: int) -> bool:
        """Not where an earlier plan or a promise is to be kept, since each order plans anew."""
        if self._is_replan or self._shop.has_promises or self.operations > _MOST_DISPATCHED:
            return False
        if self._is_redispatched or (self._shop.has_early_costs and objective in COSTS):
            return False
        if self._shop.is_mostly_batched:
            # In no order of the jobs does a batch wait to fill.
            return False
        is_dated = counts_due_dates(objective) and not self.has_one_deadline
        return len(self._shop.jobs) > 2 and (objective == MAKESPAN or is_dated)

    def parts_of(self, method: Method) -> int:
        """Redispatching takes the whole plan, so its parts are few and long."""
        return (
            math.ceil(self.parts / _PARTS_IN_A_WHOLE)
            if method == Method.REDISPATCHING
            else self.parts
        )

    def tasks_in_a_slot(self, method: Method) -> int:
        is_brief = method == Method.FORWARD_BACKWARD and not self.is_segmented
        return _BRIEF_TASKS_IN_A_SLOT if is_brief else 1

    def rivals(self, objective: int, generation: int) -> int:
        """Into how many tasks, each with a schedule of its own, a wide slot is split.

        Early luck decides which jobs are given up, and no segment undoes that. So a few schedules
        race at first, and the worse half drop out from time to time.
        """
        if self._is_replan or not counts_due_dates(objective):
            return 1
        at_first = min(_MOST_RIVALS, self.parts // _PARTS_OF_A_RIVAL)
        return max(1, at_first >> generation // _GENERATIONS_IN_A_ROUND)

    def deep_tasks(self, slots: int) -> int:
        """How many tasks on the order of the jobs fill so many slots."""
        if self.is_segmented:
            return slots * self.parts
        return min(slots, math.ceil(slots * self._stretch / _WIDTH_OF_A_DEEP_TASK))

    def heats(self, objective: int | None = None) -> tuple[float, ...]:
        """The temperatures to try, for a task that minds only `objective`, or else for any.

        Cold segments gain at once, and so would be chosen, but they lock the plan in. Warm ones pay
        where each generation comes back to all of it.
        """
        if self._shop.is_mostly_batched:
            return _FOR_BATCHES
        if objective is not None and self.methods(objective) == (Method.JUST_IN_TIME,):
            return _FOR_IDLE_TIME
        is_revisited = self.is_segmented and self.operations <= self.parts * LARGEST_SEGMENT
        if (
            is_revisited
            and not self._is_replan
            and objective is not None
            and counts_due_dates(objective)
        ):
            return _WARM
        return _COLD + _WARM

    def moves(self, generation: int, method: Method, slots: float = 1) -> int:
        """The length of a task in so many slots. Early ones are brief, for a good front soon."""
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
        milliseconds *= self.parts / self.parts_of(method)
        if self.tasks_in_a_slot(method) > 1:
            milliseconds /= _BREVITY
        moves = 1 + int(1000 * slots * milliseconds / self._microseconds(method))
        return min(moves, _LEAST_MOVES + _PACES[method].most_moves * self.operations)

    def settled(self, moves: int, method: Method) -> float:
        """How near a task comes to settling a blended start, where 1 is all the way."""
        if self.is_segmented:
            return 0
        return moves / (self.operations * _PACES[method].moves_to_settle)

    def draw_segments(self, rng: np.random.Generator, count: int, chances: Array) -> list[Segment]:
        scale = _PLAIN_SEGMENT_SCALE if self.is_plain else 1
        return draw_segments(rng, self.operations, count, chances, scale)

    def unsegmented(self, moves: int) -> int:
        """As many as take the same time in the whole schedule as so many in a segment."""
        return 1 + int(moves * _PLAIN_SEGMENT / self.operations) if self.is_plain else moves

    def _microseconds(self, method: Method) -> float:
        """For one move."""
        pace, size = _PACES[method], self.operations
        if method == Method.SIMULATED_ANNEALING:
            pace = _TIED_ANNEALING if self._shop.is_tied else pace
            pace = _ANNEALING_WITH_NEEDS if self._shop.has_needs or self._shop.has_stock else pace
            size = min(size, _SEGMENTED_SHOP)
        if method in BY_JOB_ORDER and not self._shop.is_plain:
            pace = _DISPATCHING_IN_A_PLANT
        if method == Method.TABU_SEARCH and self.is_plain and self.is_segmented:
            size = _PLAIN_SEGMENT // (1 if len(self._shop.modes) > size else _SPEED_WITHOUT_CHOICE)
        microseconds = pace.microseconds + size / pace.operations_a_microsecond
        if method == Method.TABU_SEARCH and not self.is_plain:
            return _EXACT_SLOWDOWN * microseconds + _SETUP_MICROSECONDS * self._shop.has_setups
        return microseconds
