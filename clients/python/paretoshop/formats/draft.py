"""A shop in the making, with an account of how it was read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from types import MappingProxyType
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats.limits import OverLimitError
from paretoshop.formats.names import Names
from paretoshop.formats.norms import Timing
from paretoshop.formats.options import ReadOptions
from paretoshop.formats.reports import Report
from paretoshop.shop import limits
from paretoshop.shop.model import Job, Machine, Operation, Resource, Setup, Shop

_MACHINE_FIELD = re.compile(r"machines\[(\d+)\]")
_JOB_FIELD = re.compile(r"jobs\[(\d+)\](?:\.operations\[(\d+)\])?")


class Reading(NamedTuple):
    """A shop, and how it was read. `warnings` are what its author may not have meant."""

    shop: Shop
    format: str
    details: list[str]
    warnings: list[str]


class WorkedReading(Reading):
    """With what the summary tells beside the shop. As a tuple it is a plain reading."""

    workings: Mapping[tuple[str, str], str] = MappingProxyType({})
    done_before_start: float = 0


@dataclass
class Draft:
    """What the readers of one shop's files have found so far."""

    source: str
    options: ReadOptions
    format: str = ""
    name: str = ""
    has_routings: bool = False
    """Whether it is read from orders and routings."""
    lists_crews: bool = False
    lists_progress: bool = False
    jobs: list[Job] = field(default_factory=list)
    machines: dict[str, Machine] = field(default_factory=dict)
    setups: dict[tuple[str, str, str], float] = field(default_factory=dict)
    """Durations by (before, after, machine)."""
    resources: dict[str, Resource] = field(default_factory=dict)
    groups: dict[str, list[str]] = field(default_factory=dict)
    """The machines of each work centre, and those that share a named calendar."""
    named_shifts: dict[str, tuple[str, str]] = field(default_factory=dict)
    """The days and the hours of shifts such as "Early"."""
    shifts_of_centres: set[str] = field(default_factory=set)
    """Machines whose hours stand in the table of work centres. A row for "all" is not for them."""
    own_shifts: set[str] = field(default_factory=set)
    """Machines that a table of shifts names."""
    needed_at: dict[str, str] = field(default_factory=dict)
    """The first cell that names each resource, which a later table must then list."""
    optional_needs: set[str] = field(default_factory=set)
    """Tools, of which most are never scarce and so not listed."""
    quantities: dict[str, Fraction | None] = field(default_factory=dict)
    timings: dict[tuple[str, str], Timing] = field(default_factory=dict)
    """By (job, operation), for those of a table of operations whose durations were worked out."""
    step_numbers: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each job, the name of the operation that has each number."""
    closed: set[str] = field(default_factory=set)
    """Orders that are listed, but done or cancelled."""
    finished_jobs: list[str] = field(default_factory=list)
    reports: dict[tuple[str, str], Report] = field(default_factory=dict)
    """Progress by (job, operation)."""
    done_before_start: float = 0
    """Of operations that are pinned to a start before time zero."""
    workings: dict[tuple[str, str], str] = field(default_factory=dict)
    """How the duration of a (job, operation) came about, such as "150 x 9 min"."""
    corrections: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """The role that the user gave each header, by the name of its table."""
    roles: dict[str, dict[str, int]] = field(default_factory=dict)
    """For each table that was read, by its name, the column that has each role."""
    spoken_for: set[str] = field(default_factory=set)
    """The headers that options name in the table of operations, and so in no other."""
    heeded: set[str] = field(default_factory=set)
    """The options about columns that some table had a use for."""
    option_count: int = 0
    pause_over_breaks: bool = False
    now: float = 0
    unit: str = ""
    start: datetime | None = None
    date_order: str = ""
    decimal_mark: str = ""
    """What some table has shown of its dates and its numbers."""
    places: dict[tuple[int, ...], str] = field(default_factory=dict)
    """Where each (job,) or (job, operation) stands, for the faults that only `Shop` finds."""
    machine_places: dict[str, str] = field(default_factory=dict)
    details: list[str] = field(default_factory=list)
    warnings: dict[str, str] = field(default_factory=dict)

    def warn(self, message: str, *, topic: str = "") -> None:
        """Keep a warning, unless there is already one on its topic."""
        self.warnings.setdefault(topic or message, message)

    def count_options(self, count: int) -> None:
        """One cell can name thousands of machines, so a small file can ask for any number."""
        self.option_count += count
        if self.option_count > limits.MAX_OPTIONS:
            raise OverLimitError(
                f"{self.source}: the shop is over the limit of {limits.MAX_OPTIONS:,} options, one"
                " for each machine that can run each operation; check the numbers of machines, or"
                " split the shop",
                field="jobs",
            )

    def set_calendar(self, unit: str, start: datetime | None) -> None:
        """Take a file's own unit and start. Its times count from them, so they cannot change."""
        for flag, stated, given in (("unit", unit, self.unit), ("start", start, self.start)):
            if stated and given and stated != given:
                raise InputError(
                    f"{self.source}: the file sets the {flag} to {stated}, but --{flag} says"
                    f" {given}; leave out --{flag}, or change the file",
                    field=flag,
                )
        self.unit, self.start = unit or self.unit, start or self.start

    def step_of(self, job: Job, text: str) -> int | None:
        """The place of the operation that has this number or name."""
        numbers, names = self.step_numbers.get(job.name, {}), [o.name for o in job.operations]
        if text in names:
            return names.index(text)
        found = Names([*numbers, *names]).find(text)
        return names.index(numbers.get(found, found)) if found else None

    def timing_of(self, job: str, operation: Operation) -> Timing:
        key = job, operation.name
        return self.timings.get(key) or Timing(self.unit, options=dict(operation.options))

    def pauses(self) -> bool:
        breaks = self.options.get("breaks")
        return breaks == "pause" if breaks else self.pause_over_breaks

    def finish(self) -> Reading:
        if self.start and not self.unit:
            raise InputError(
                f"{self.source}: --start needs the unit of the durations;"
                " add --unit seconds, minutes, hours or days",
                field="unit",
            )
        try:
            shop = Shop(
                self.jobs,
                list(self.machines.values()),
                name=self.name,
                setups=[Setup(a, b, time, on) for (a, b, on), time in self.setups.items()],
                resources=list(self.resources.values()),
                pause_over_breaks=self.pauses(),
                now=self.now,
                unit=self.unit,
                start=self.start,
                finished_jobs=list(dict.fromkeys(self.finished_jobs)),
            )
        except InputError as error:
            raise self.placed(error) from None
        reading = WorkedReading(shop, self.format, self.details, list(self.warnings.values()))
        reading.workings, reading.done_before_start = self.workings, self.done_before_start
        return reading

    def placed(self, error: InputError) -> InputError:
        """An error that `Shop` raised, with the place in the files that it is about."""
        return InputError(f"{self._place_of(error.field)}: {error}", field=error.field)

    def _place_of(self, path: str) -> str:
        if (match := _MACHINE_FIELD.match(path)) and self.machine_places:
            return self.machine_places.get([*self.machines][int(match[1])], self.source)
        match = _JOB_FIELD.match(path)
        key = tuple(int(index) for index in match.groups() if index) if match else ()
        return self.places.get(key) or self.places.get(key[:1]) or self.source
