"""An operation in a schedule, and its two stages: the setup and the run."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from msgspec import Struct

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.calendar import Mode
from paretoshop.shop.capacity import Capacity
from paretoshop.shop.limits import MAX_CYCLES
from paretoshop.shop.model import Job, Machine, Operation
from paretoshop.shop.spans import FOREVER, Span
from paretoshop.shop.working_time import WorkingTime

SETUP, RUN = "setup", "run"


class Activity(Struct, eq=False, gc=False):
    """An operation in a schedule, in ticks.

    It has its machine from `begin`, which is its setup's start, to `end`. What follows it may start
    when it is `done`, after its wait. Its `setup` includes any changeover. In a batch it has the
    batch's setup and duration, and it `rides` unless it is the member that stands for the batch.
    """

    number: int
    job: Job
    operation: Operation
    machine: Machine
    row: ScheduledOperation
    mode: Mode
    begin: int
    start: int
    end: int
    done: int
    setup: int
    rides: bool = False

    @property
    def pauses(self) -> bool:
        return self.end - self.start != self.mode.duration

    @property
    def cost(self) -> float:
        return self.mode.cost

    @property
    def is_sent_out(self) -> bool:
        return self.machine.unlimited and self.cost > 0

    def overtime(self, since: int = 0, until: int = FOREVER) -> int:
        """The time that bought windows add to its setup and its run, within a span."""
        if not self.machine.bought_overtime:
            return 0
        added, mode = 0, self.mode
        for phase, start, end in (
            (mode.setting_up, self.begin, self.start),
            (mode.running, self.start, self.end),
        ):
            if (start := max(start, since)) < (end := min(end, until)):
                added += phase.time.work_between(start, end) - phase.staffed.work_between(
                    start, end
                )
        return added


class Stage(NamedTuple):
    """A phase in a schedule: so much `work` on its `time`, which holds its `needs`."""

    phase: str
    time: WorkingTime
    start: int
    end: int
    work: int
    needs: Mapping[str, int]

    def spans(self) -> Iterable[Span]:
        """When it works. Over very many rounds of shifts, its pauses are not told apart."""
        _, time, start, end, work, _ = self
        if end - start != work and end <= far_from(start, time):
            return time.windows_between(start, end)
        return [(start, end)] if start < end else []

    def work_between(self, start: int, end: int) -> int:
        """Of a part of it."""
        pauses = self.end - self.start != self.work
        return self.time.work_between(start, end) if pauses else end - start


def far_from(start: int, cycle: WorkingTime | Capacity) -> int:
    """So many rounds of its shifts ahead that no view goes through them one by one."""
    return max(start, cycle.cycle_start) + MAX_CYCLES * cycle.period if cycle.period else FOREVER
