"""A shop and its schedules as arrays. Needs no numba, so the orchestrator can use it too.

Times are whole ticks. Operations are numbered job by job, and options operation by operation.
"""

from enum import IntEnum
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from paretoshop.runs.objectives import DUE_DATES, OBJECTIVE_TABLE

Array = NDArray[Any]

# Besides the objectives there is `pin_delay`, by which pinned starts are missed in all,
# `broken_promises`, and `upheaval`, which is less when moves are far ahead and small.
# An orchestrator of release 0.1 reads the first six by position.
_OBJECTIVES = tuple(OBJECTIVE_TABLE)
SCORE_NAMES = (*_OBJECTIVES[:5], "pin_delay", "upheaval", *_OBJECTIVES[5:], "broken_promises")
SCORES = len(SCORE_NAMES)
MAKESPAN = SCORE_NAMES.index("makespan")
CRITICAL_WORKLOAD = SCORE_NAMES.index("critical_workload")
TOTAL_WORKLOAD = SCORE_NAMES.index("total_workload")
TOTAL_TARDINESS = SCORE_NAMES.index("total_tardiness")
TOTAL_SETUP = SCORE_NAMES.index("total_setup")
LATE_JOBS = SCORE_NAMES.index("late_jobs")
MAX_TARDINESS = SCORE_NAMES.index("max_tardiness")
TOTAL_FLOW_TIME = SCORE_NAMES.index("total_flow_time")
MOVED_OPERATIONS = SCORE_NAMES.index("moved_operations")
RESHUFFLED_OPERATIONS = SCORE_NAMES.index("reshuffled_operations")
NEWLY_LATE_JOBS = SCORE_NAMES.index("newly_late_jobs")
BROKEN_PROMISES = SCORE_NAMES.index("broken_promises")
PIN_DELAY = SCORE_NAMES.index("pin_delay")
STABILITY_PENALTY = SCORE_NAMES.index("upheaval")
# The objectives that the tabu search of a plain shop keeps track of.
OF_PLAIN_SHOPS = [MAKESPAN, CRITICAL_WORKLOAD, TOTAL_WORKLOAD]
# The objectives that can gain when an operation starts later than it could.
NON_REGULAR = [TOTAL_FLOW_TIME, MOVED_OPERATIONS]

# Later than any time and larger than any score, with room left for a few additions.
NEVER = 2**60
MOST_HOLD = 2**50
UNPINNED = -1
UNPLANNED = -NEVER
ANY_MACHINE = -1
# Work that pauses more often than this keeps its resources over the rest of its breaks.
MOST_STRETCHES = 64


def counts_due_dates(column: int) -> bool:
    return OBJECTIVE_TABLE[SCORE_NAMES[column]].needs == DUE_DATES


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


# A job is newly late after `newly_due`, which is NEVER if an earlier plan had it late already.
JOB = record(
    first="u4",
    stop="u4",
    release="i8",
    due="i8",
    weight="i8",
    family="i8",
    promised="i8",
    newly_due="i8",
)
# Besides its job's previous one, an operation follows links[first_link:first_onward]. It leads to
# links[first_onward:link_stop].
OPERATION = record(
    job="u4",
    first_option="u4",
    option_stop="u4",
    first_link="u4",
    first_onward="u4",
    link_stop="u4",
    pinned_start="i8",
    wait="i8",
    planned_start="i8",
    planned_machine="i8",
    is_imminent="?",
)
# The operations that an earlier plan had in the next day, queue by queue and in their order there.
IMMINENT = record(operation="u4", machine="u4", opens_queue="?")
# Between two options of a machine lie setups[before.setup_row + after.setup_column] and the later
# one's own `setup`. An option's needs run from `first_need` to the next that has no amount.
OPTION = record(
    duration="i8", setup="i8", machine="u4", setup_row="u4", setup_column="u4", first_need="u4"
)
NEED = record(amount="i8", resource="u4")
# With a period, the windows from `cycle_first` on repeat past `horizon`. Without, the last one
# never closes. buckets[first_bucket + (time >> bucket_shift)] is a window at or before a time's.
_CALENDAR = {
    "first_window": "u4",
    "cycle_first": "u4",
    "window_stop": "u4",
    "first_bucket": "u4",
    "last_bucket": "i8",
    "bucket_shift": "i8",
    "horizon": "i8",
    "period": "i8",
    "cycle_work": "i8",
}
# If `pauses_alone`, another machine that shares a resource may work in its breaks.
MACHINE = record(**_CALENDAR, first_setup_row="u4", unlimited="?", pauses_alone="?")
# A resource's windows leave no gap. Its use can change at most `most_steps` times.
RESOURCE = record(**_CALENDAR, most_steps="i8")
# `worked` is a machine's working time before the window opens, and `capacity` a resource's in it.
WINDOW = record(open="i8", close="i8", worked="i8", capacity="i8")


class ShopArrays(NamedTuple):
    """A shop. An operation's options are its usable ones, fastest first."""

    jobs: Array
    operations: Array
    options: Array
    machines: Array
    windows: Array
    buckets: Array
    setups: Array
    links: Array
    needs: Array
    resources: Array
    imminent: Array
    now: int
    typical_duration: float
    pauses: bool
    has_breaks: bool
    keeps_one_clock: bool
    has_setups: bool
    has_pinned_starts: bool
    has_planned_starts: bool
    has_links: bool
    has_waits: bool
    has_needs: bool
    has_unlimited: bool
    has_promises: bool

    @property
    def is_plain(self) -> bool:
        """Whether each operation simply starts when the last of its job and machine has ended.

        That may hold on a clock that leaves out the breaks, if all machines keep that one clock.
        """
        timed = self.has_setups or self.has_pinned_starts or self.has_waits or self.has_links
        bound = self.has_needs or self.has_unlimited or self.has_promises
        return self.keeps_one_clock and not (timed or bound)

    def loads(self) -> Array:
        """What each option adds to the workloads."""
        unlimited = self.machines["unlimited"][self.options["machine"]]
        return np.where(unlimited, 0, self.options["duration"])


class Method(IntEnum):
    TABU_SEARCH = 1
    SIMULATED_ANNEALING = 2
    RUIN_AND_RECREATE = 3


class Task(NamedTuple):
    """One search, as TabuTask in local_search.proto describes it."""

    goal: int  # the score to minimise
    caps: Array  # for every score, NEVER where there is none
    moves: int
    rebalance_steps: int
    workload_weight: float
    temperature: float
    seed: int
    method: Method
    window: slice | None = None


class Chromosomes(NamedTuple):
    """Chromosomes as the kernels work on them, one in each row."""

    orders: Array  # uint32: the operations, each after all that it follows
    choices: Array  # uint32: each operation's option
    holds: Array  # int64: a time before which each operation does not start

    @classmethod
    def unheld(cls, orders: Array, choices: Array) -> Self:
        return cls(orders, choices, np.zeros(orders.shape, np.int64))

    @classmethod
    def join(cls, *batches: "Chromosomes") -> Self:
        return cls(*map(np.concatenate, zip(*batches, strict=True)))

    def take(self, rows: Array | list[int] | slice) -> "Chromosomes":
        return Chromosomes(self.orders[rows], self.choices[rows], self.holds[rows])


class Schedules(NamedTuple):
    """Decoded chromosomes, one in each row."""

    genes: Array  # int32 [rows, operations, 2]: (job, machine), in order of start time
    starts: Array  # int64 [rows, operations], by operation
    scores: Array  # int64 [rows, SCORES]

    @classmethod
    def blank(cls, rows: int, operations: int) -> Self:
        return cls(
            np.zeros((rows, operations, 2), np.int32),
            np.zeros((rows, operations), np.int64),
            np.zeros((rows, SCORES), np.int64),
        )

    @classmethod
    def join(cls, *batches: "Schedules") -> Self:
        return cls(*map(np.concatenate, zip(*batches, strict=True)))

    @property
    def rows(self) -> int:
        return len(self.scores)

    def take(self, rows: Array | list[int] | slice) -> "Schedules":
        return Schedules(self.genes[rows], self.starts[rows], self.scores[rows])
