"""A shop in the making, with an account of how it was read."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats._options import ReadOptions
from paretoshop.model import Job, Machine, Setup, Shop

_JOB_FIELD = re.compile(r"jobs\[(\d+)\](?:\.operations\[(\d+)\])?")


class Reading(NamedTuple):
    """A shop, and how it was read. `warnings` are what its author may not have meant."""

    shop: Shop
    format: str
    details: list[str]
    warnings: list[str]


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
    pause_over_breaks: bool = False
    now: float = 0
    unit: str = ""
    start: datetime | None = None
    places: dict[tuple[int, ...], str] = field(default_factory=dict)
    """Where each (job,) or (job, operation) stands, for the faults that only `Shop` finds."""
    details: list[str] = field(default_factory=list)
    warnings: dict[str, str] = field(default_factory=dict)

    def warn(self, message: str, *, topic: str = "") -> None:
        """Keep a warning, unless there is already one on its topic."""
        self.warnings.setdefault(topic or message, message)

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

    def finish(self) -> Reading:
        if self.start and not self.unit:
            raise InputError(
                f"{self.source}: --start needs the unit of the durations;"
                " add --unit seconds, minutes, hours or days",
                field="unit",
            )
        breaks = self.options.get("breaks")
        try:
            shop = Shop(
                self.jobs,
                list(self.machines.values()),
                name=self.name,
                setups=[Setup(a, b, time, on) for (a, b, on), time in self.setups.items()],
                pause_over_breaks=breaks == "pause" if breaks else self.pause_over_breaks,
                now=self.now,
                unit=self.unit,
                start=self.start,
            )
        except InputError as error:
            raise InputError(f"{self._place_of(error.field)}: {error}", field=error.field) from None
        return Reading(shop, self.format, self.details, list(self.warnings.values()))

    def _place_of(self, path: str) -> str:
        match = _JOB_FIELD.match(path)
        key = tuple(int(index) for index in match.groups() if index) if match else ()
        return self.places.get(key) or self.places.get(key[:1]) or self.source
