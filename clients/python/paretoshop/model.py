"""A shop: jobs, their operations, and the machines able to run each.

Times are numbers in the shop's own unit, counted from time zero. A `Shop` checks itself and its
parts when it is made, so every `Shop` is one that can be solved.
"""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from paretoshop._shop_rules import check_shop
from paretoshop._ticks import SECONDS_PER_UNIT
from paretoshop.errors import InputError


class Window(NamedTuple):
    """A span of time that includes its start and excludes its end."""

    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Shifts:
    """Working windows that repeat every `period`: 168 for a week in hours."""

    period: float
    windows: Sequence[Window]

    def __post_init__(self) -> None:
        object.__setattr__(self, "windows", tuple(Window(*span) for span in self.windows))


@dataclass(frozen=True, slots=True)
class Machine:
    """Runs one operation at a time. Its breaks are its downtime and all time outside its shifts."""

    name: str
    _: KW_ONLY
    downtime: Sequence[Window] = ()
    shifts: Shifts | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "downtime", tuple(Window(*span) for span in self.downtime))


@dataclass(frozen=True, slots=True)
class Operation:
    """One step of a job. `options` maps each machine able to run it to its duration there."""

    options: Mapping[str, float]
    name: str = ""
    _: KW_ONLY
    family: str = ""
    pinned_machine: str = ""
    pinned_start: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "options", dict(self.options))


@dataclass(frozen=True, slots=True)
class Job:
    """Operations that run one after another. Those without a name become "O1", "O2" and so on."""

    name: str
    operations: Sequence[Operation]
    _: KW_ONLY
    release: float = 0
    due: float | None = None
    weight: float = 1
    family: str = ""

    def __post_init__(self) -> None:
        named = tuple(
            operation if operation.name else replace(operation, name=f"O{step}")
            for step, operation in enumerate(self.operations, 1)
        )
        object.__setattr__(self, "operations", named)

    def family_of(self, operation: Operation) -> str:
        """The name by which setups know one of this job's operations."""
        return operation.family or self.family or self.name


@dataclass(frozen=True, slots=True)
class Setup:
    """The working time a machine needs to go from family `before` to family `after`.

    An empty `before` is the setup for a machine's first operation. An empty `machine` is every
    machine with no entry of its own. A setup may run before the job arrives, always pauses over
    breaks, and is not workload.
    """

    before: str
    after: str
    duration: float
    machine: str = ""


@dataclass(frozen=True, slots=True, repr=False)
class Shop:
    """A problem to solve.

    `machines` defaults to those that the operations name. With `pause_over_breaks` an operation
    pauses over a break; without, it must fit between two. Nothing starts before `now` unless its
    start is pinned. `unit` and `start` give times a meaning in the calendar.
    """

    jobs: Sequence[Job]
    machines: Sequence[Machine] = ()
    _: KW_ONLY
    name: str = ""
    setups: Sequence[Setup] = ()
    pause_over_breaks: bool = False
    now: float = 0
    unit: str = ""
    start: datetime | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "jobs", tuple(self.jobs))
        object.__setattr__(self, "setups", tuple(self.setups))
        object.__setattr__(self, "machines", tuple(self.machines) or self._machines_in_use())
        check_shop(self)

    def __repr__(self) -> str:
        operations = sum(len(job.operations) for job in self.jobs)
        return (
            f"<Shop {self.name!r}: {len(self.jobs)} jobs, {operations} operations,"
            f" {len(self.machines)} machines>"
        )

    def date_of(self, time: float) -> datetime:
        """The date of a time, in a shop that has a start."""
        start, unit = self._calendar()
        return start + time * unit

    def time_of(self, date: datetime) -> float:
        """The time of a date, in a shop that has a start."""
        start, unit = self._calendar()
        return (date - start) / unit

    def _calendar(self) -> tuple[datetime, timedelta]:
        if self.start is None:
            raise InputError("the shop has no dates: give it a start and a unit", field="start")
        return self.start, timedelta(seconds=SECONDS_PER_UNIT[self.unit])

    def _machines_in_use(self) -> tuple[Machine, ...]:
        names = (name for job in self.jobs for step in job.operations for name in step.options)
        return tuple(map(Machine, dict.fromkeys(names)))
