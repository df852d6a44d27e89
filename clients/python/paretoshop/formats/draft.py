"""A shop in the making, with an account of how it was read."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from types import MappingProxyType
from typing import NamedTuple, Protocol

from paretoshop.errors import InputError
from paretoshop.formats.ledger import Ledger
from paretoshop.formats.names import Names
from paretoshop.formats.options import ReadOptions
from paretoshop.formats.problems import OverLimitError, each_of
from paretoshop.formats.reports import Report
from paretoshop.shop import limits
from paretoshop.shop.model import (
    Job,
    LeftOut,
    Machine,
    Material,
    Operation,
    Resource,
    Setup,
    Shop,
    Transport,
    Window,
)
from paretoshop.shop.ticks import rounded_up

_MACHINE_FIELD = re.compile(r"machines\[(\d+)\]")
_JOB_FIELD = re.compile(r"jobs\[(\d+)\](?:\.operations\[(\d+)\])?")


Working = tuple[Fraction, Fraction, Fraction | int]
"""How a duration came about: the pieces, the time for each, and the share that is left."""


class Origin(Protocol):
    """The rows that a job's operations came from."""

    @property
    def numbers(self) -> Mapping[str, str]:
        """The name of the operation that has each number."""

    def place_of(self, operation: str) -> str: ...


class Reading(NamedTuple):
    """A shop, and how it was read. `warnings` are what its author may not have meant."""

    shop: Shop
    format: str
    details: list[str]
    warnings: list[str]


class WorkedReading(Reading):
    """With what the summary tells beside the shop. As a tuple it is a plain reading."""

    workings: Mapping[tuple[str, str], Working] = MappingProxyType({})
    done_before_start: float = 0
    ledger: Ledger | None = None


def ledger_of(reading: Reading | None) -> Ledger:
    return (reading.ledger if isinstance(reading, WorkedReading) else None) or Ledger()


@dataclass
class Draft:
    """What the readers of one shop's files have found so far."""

    source: str
    options: ReadOptions
    format: str = ""
    name: str = ""
    jobs: list[Job] = field(default_factory=list)
    machines: dict[str, Machine] = field(default_factory=dict)
    setups: dict[tuple[str, str, str], float] = field(default_factory=dict)
    """Durations by (before, after, machine)."""
    setup_costs: dict[tuple[str, str, str], float] = field(default_factory=dict)
    resources: dict[str, Resource] = field(default_factory=dict)
    workers: dict[str, str] = field(default_factory=dict)
    """Everybody in the tables of people, with the name of their calendar if they have one."""
    transports: dict[tuple[str, str], float] = field(default_factory=dict)
    """Durations by (origin, destination)."""
    materials: dict[str, Material] = field(default_factory=dict)
    left_out: list[LeftOut] = field(default_factory=list)
    currency: str = ""
    finished_jobs: list[str] = field(default_factory=list)
    pause_over_breaks: bool = False
    now: float = 0
    unit: str = ""
    start: datetime | None = None

    corrections: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """The role that the user gave each header, by the name of its table."""
    machine_switches: dict[str, bool] = field(default_factory=dict)
    """The fields that a plant file sets for all machines."""
    keeps_component_dates: bool = False
    early_cost_per_day: float = 0
    """Of each order that has a first day of delivery, and no such cost of its own."""
    rounds_up: bool = False
    """Whether each duration is rounded up to a whole unit."""
    notation: dict[str, str] = field(default_factory=dict)
    """What some table has shown of its dates and its numbers."""
    groups: dict[str, list[str]] = field(default_factory=dict)
    """The machines of each work centre, and those that share a named calendar."""
    holidays: dict[str, list[Window]] = field(default_factory=dict)
    """Of each machine, which may have them among its downtime."""
    needed_at: dict[str, str] = field(default_factory=dict)
    """The first cell that names each resource, which a later table must then list."""
    skills_needed_at: dict[str, str] = field(default_factory=dict)
    """The first cell that names each skill, which somebody must then have."""
    optional_needs: set[str] = field(default_factory=set)
    """Tools, of which most are never scarce and so not listed."""
    routes: dict[str, Origin] = field(default_factory=dict)
    pieces: dict[tuple[str, str], Fraction] = field(default_factory=dict)
    """Of each (job, operation) that works on more than its order's quantity, for scrap."""
    capacity_measures: dict[str, str] = field(default_factory=dict)
    """What the batch capacity of each machine counts, if its table says."""
    recipes: dict[tuple[str, str], str] = field(default_factory=dict)
    """Of each (job, operation) that has one and may run in a batch."""
    has_customer: dict[str, bool] = field(default_factory=dict)
    """For each order whose table has a column for that."""
    reports: dict[tuple[str, str], Report] = field(default_factory=dict)
    """Progress by (job, operation)."""
    unread: dict[str, list[InputError]] = field(default_factory=dict)
    """The problems of each order that is to be left out for them."""
    order_rows: dict[str, tuple[dict[int, str], list[int]]] = field(default_factory=dict)
    """For each order, its table's reasons for unused rows, and the numbers of its own."""
    # The files only go beside earlier ones, so none of them need hold the jobs.
    is_an_update: bool = False
    has_bad_orders: bool = False
    option_count: int = 0

    places: dict[str, str] = field(default_factory=dict)
    """Where each job stands, for the faults that only `Shop` finds."""
    machine_places: dict[str, str] = field(default_factory=dict)
    done_before_start: float = 0
    """Of operations that are pinned to a start before time zero."""
    workings: dict[tuple[str, str], Working] = field(default_factory=dict)
    ledger: Ledger = field(default_factory=Ledger)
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

    def step_numbers(self, job: Job) -> Mapping[str, str]:
        return self.routes[job.name].numbers if job.name in self.routes else {}

    def step_of(self, job: Job, text: str) -> int | None:
        """The place of the operation that has this number or name."""
        numbers, names = self.step_numbers(job), [o.name for o in job.operations]
        if text in names:
            return names.index(text)
        found = Names([*numbers, *names]).find(text)
        return names.index(numbers.get(found, found)) if found else None

    def ovens_of(self, operation: Operation) -> list[str]:
        """Those of its machines that run batches."""
        return [name for name in operation.options if self.machines[name].batch_capacity]

    @contextmanager
    def about(self, job: str) -> Iterator[None]:
        """A problem in this block leaves out the order, if the user has allowed that."""
        try:
            yield
        except InputError as error:
            if isinstance(error, OverLimitError):
                raise
            self.has_bad_orders = True
            if not self.options.get("skip_bad_orders"):
                raise
            self.unread.setdefault(job, []).extend(each_of(error))

    def duration(self, time: Fraction) -> float:
        """One that was worked out, as the shop has it."""
        return math.ceil(time) if self.rounds_up else rounded_up(time, self.unit)

    def pauses(self) -> bool:
        breaks = self.options.get("breaks")
        return breaks == "pause" if breaks else self.pause_over_breaks

    def shop(self) -> Shop:
        """An error that it raises has the place in the files that it is about."""
        try:
            return Shop(
                self.jobs,
                list(self.machines.values()),
                name=self.name,
                setups=[
                    Setup(a, b, time, on, self.setup_costs.get((a, b, on), 0))
                    for (a, b, on), time in self.setups.items()
                ],
                resources=list(self.resources.values()),
                pause_over_breaks=self.pauses(),
                now=self.now,
                unit=self.unit,
                start=self.start,
                finished_jobs=list(dict.fromkeys(self.finished_jobs)),
                transports=[Transport(*pair, time) for pair, time in self.transports.items()],
                materials=list(self.materials.values()),
                currency=self.currency,
                left_out=self.left_out,
            )
        except InputError as error:
            raise self.placed(error) from None

    def reading(self, shop: Shop) -> Reading:
        found = WorkedReading(shop, self.format, self.details, list(self.warnings.values()))
        found.workings, found.ledger = self.workings, self.ledger
        found.done_before_start = self.done_before_start
        # They refer back to the draft, and would keep every row until a search for cycles.
        self.routes.clear()
        return found

    def placed(self, error: InputError) -> InputError:
        place = self.source
        if (match := _MACHINE_FIELD.match(error.field)) and self.machine_places:
            place = self.machine_places.get([*self.machines][int(match[1])], place)
        elif key := self.culprit(error):
            route = self.routes.get(key[0]) if key[1:] else None
            place = (route and route.place_of(key[1])) or self.places.get(key[0], place)
        return InputError(f"{place}: {error}", field=error.field)

    def culprit(self, error: InputError) -> tuple[str, ...]:
        """The job, and perhaps its operation, that an error of `Shop` is about."""
        if not (match := _JOB_FIELD.match(error.field)):
            return ()
        job = self.jobs[int(match[1])]
        return (job.name, job.operations[int(match[2])].name) if match[2] else (job.name,)
