"""The parts of a shop, as plain data. `model.Shop` is the whole, once it has passed the rules."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime
from operator import attrgetter
from typing import Any, NamedTuple


class Window(NamedTuple):
    """A span of time that includes its start and excludes its end."""

    start: float
    end: float


class CapacityWindow(NamedTuple):
    """How much there is of a resource in a span of time."""

    start: float
    end: float
    capacity: float


class Need(NamedTuple):
    """An amount of a resource, such as half an operator."""

    resource: str
    amount: float = 1


class Predecessor(NamedTuple):
    """An operation of some job. An empty `operation` is that job's last."""

    job: str
    operation: str = ""


@dataclass(frozen=True, slots=True)
class Resource:
    """A crew, a tool or a fixture, which operations share.

    `shifts` repeat every `period`, and those that overlap add up. Outside all of them `capacity`
    holds. `overrides` are dated and replace all that. Where they overlap, the last listed wins.
    """

    name: str
    capacity: float = 1
    _: KW_ONLY
    period: float = 0
    shifts: Sequence[CapacityWindow] = ()
    overrides: Sequence[CapacityWindow] = ()

    def __post_init__(self) -> None:
        for name in ("shifts", "overrides"):
            windows = tuple(CapacityWindow(*window) for window in getattr(self, name))
            object.__setattr__(self, name, windows)


@dataclass(frozen=True, slots=True)
class Shifts:
    """Working windows that repeat every `period`: 168 for a week in hours."""

    period: float
    windows: Sequence[Window]

    def __post_init__(self) -> None:
        object.__setattr__(self, "windows", tuple(Window(*span) for span in self.windows))


@dataclass(frozen=True, slots=True)
class Machine:
    """Runs one operation at a time, or any number if it is `unlimited`, like a subcontractor.

    Each operation on it holds its `needs`. Its breaks are its downtime, all time outside its
    shifts, and all time in which a resource's whole capacity is below those needs. An unlimited
    machine has no setups, and its time is not workload. `work_centre` groups machines for people.
    """

    name: str
    _: KW_ONLY
    downtime: Sequence[Window] = ()
    shifts: Shifts | None = None
    unlimited: bool = False
    needs: Sequence[Need] = ()
    work_centre: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "downtime", tuple(Window(*span) for span in self.downtime))
        object.__setattr__(self, "needs", _records(Need, self.needs))


@dataclass(frozen=True, slots=True)
class Operation:
    """One step of a job. `options` maps each machine able to run it to its duration there.

    It follows its job's previous operation, and those in `after`. Its `wait` is calendar time
    after its end, before anything that follows it may start. Its `setup` adds to any changeover.
    It holds its `needs` while it works, and not in its setup, a break or its wait. `labels` are
    for people. `planned_machine` and `planned_start` say where an earlier plan had it.
    """

    options: Mapping[str, float]
    name: str = ""
    _: KW_ONLY
    family: str = ""
    pinned_machine: str = ""
    pinned_start: float | None = None
    after: Sequence[Predecessor] = ()
    wait: float = 0
    setup: float = 0
    needs: Sequence[Need] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    planned_machine: str = ""
    planned_start: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "options", dict(self.options))
        object.__setattr__(self, "labels", dict(self.labels))
        if self.after != () or self.needs != ():
            object.__setattr__(self, "after", _records(Predecessor, self.after))
            object.__setattr__(self, "needs", _records(Need, self.needs))


@dataclass(frozen=True, slots=True)
class Job:
    """Operations that run one after another. Those without a name become "O1", "O2" and so on.

    It is complete when its last operation's wait is over. `labels`, such as its part, quantity and
    customer, reach every output, and the search never reads them.
    """

    name: str
    operations: Sequence[Operation]
    _: KW_ONLY
    release: float = 0
    due: float | None = None
    weight: float = 1
    family: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        named = tuple(self.operations)
        if not all(map(attrgetter("name"), named)):
            named = tuple(
                operation if operation.name else replace(operation, name=f"O{step}")
                for step, operation in enumerate(named, 1)
            )
        object.__setattr__(self, "operations", named)
        object.__setattr__(self, "labels", dict(self.labels))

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
class ShopData:
    """The fields of a `Shop`, not yet checked. The rules and the calendar work on these."""

    jobs: Sequence[Job]
    machines: Sequence[Machine] = ()
    _: KW_ONLY
    name: str = ""
    setups: Sequence[Setup] = ()
    pause_over_breaks: bool = False
    now: float = 0
    unit: str = ""
    start: datetime | None = None
    resources: Sequence[Resource] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "jobs", tuple(self.jobs))
        object.__setattr__(self, "setups", tuple(self.setups))
        object.__setattr__(self, "resources", tuple(self.resources))
        object.__setattr__(self, "machines", tuple(self.machines) or self._machines_in_use())

    def _machines_in_use(self) -> tuple[Machine, ...]:
        names = (name for job in self.jobs for step in job.operations for name in step.options)
        return tuple(map(Machine, dict.fromkeys(names)))


def _records(record: type[Need | Predecessor], given: Iterable[Any]) -> tuple[Any, ...]:
    """Each may be given as a pair or as a name alone, and all of them as a mapping."""
    if isinstance(given, str | record):
        given = [given] if given else []
    items = given.items() if isinstance(given, Mapping) else given
    return tuple(
        record(*item) if isinstance(item, tuple | list) else record(item) for item in items
    )
