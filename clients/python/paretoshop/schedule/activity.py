"""An operation in a schedule, and its two stages: the setup and the run."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from msgspec import Struct

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.calendar import Mode
from paretoshop.shop.limits import MAX_CYCLES
from paretoshop.shop.model import Job, Machine, Operation
from paretoshop.shop.parts import detailed_options
from paretoshop.shop.spans import Span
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
        """That of its option."""
        options = detailed_options(self.operation)
        return options[self.mode.option].cost if options else 0

    @property
    def is_sent_out(self) -> bool:
        return self.machine.unlimited and self.cost > 0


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
        is_endless = end - max(start, time.cycle_start) > MAX_CYCLES * time.period > 0
        if end - start != work and not is_endless:
            return time.windows_between(start, end)
        return [(start, end)] if start < end else []

    def work_between(self, start: int, end: int) -> int:
        """Of a part of it."""
        pauses = self.end - self.start != self.work
        return self.time.work_between(start, end) if pauses else end - start
