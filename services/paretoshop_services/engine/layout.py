"""A shop and its schedules as arrays. Needs no numba, so the orchestrator can use it too.

Times are whole ticks. Operations are numbered job by job, and options operation by operation.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

SCORE_NAMES = (
    "makespan",
    "critical_workload",
    "total_workload",
    "total_tardiness",
    "total_setup",
    "pin_delay",
)
MAKESPAN, CRITICAL_WORKLOAD, TOTAL_WORKLOAD, TOTAL_TARDINESS, TOTAL_SETUP, PIN_DELAY = range(6)
SCORES = len(SCORE_NAMES)

# Later than any time and larger than any score, with room left for a few additions.
NEVER = 2**60
UNPINNED = -1


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


JOB = record(first="u4", stop="u4", release="i8", due="i8", weight="i8")
OPERATION = record(job="u4", first_option="u4", option_stop="u4", pinned_start="i8")
# The setup between two options of a machine is setups[before.setup_row + after.setup_column].
OPTION = record(duration="i8", machine="u4", setup_row="u4", setup_column="u4")
# With a period, the windows from cycle_first on repeat. Without, the last one never closes.
MACHINE = record(
    first_window="u4",
    cycle_first="u4",
    window_stop="u4",
    first_setup_row="u4",
    period="i8",
    cycle_work="i8",
)
# `worked` is the machine's working time before the window opens.
WINDOW = record(open="i8", close="i8", worked="i8")


class ShopArrays(NamedTuple):
    """A shop. An operation's options are its usable ones, fastest first."""

    jobs: Array
    operations: Array
    options: Array
    machines: Array
    windows: Array
    setups: Array
    now: int
    pauses: bool
    has_breaks: bool
    has_setups: bool
    has_pinned_starts: bool

    @property
    def is_plain(self) -> bool:
        """Whether each operation simply starts when its job and its machine are free."""
        return not (self.has_breaks or self.has_setups or self.has_pinned_starts)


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
