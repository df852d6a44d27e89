"""A shop: jobs, their operations, and the machines able to run each.

Times are numbers in the shop's own unit, counted from time zero. A `Shop` checks itself and its
parts when it is made, so every `Shop` is one that can be solved.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from paretoshop.errors import InputError
from paretoshop.shop.parts import (
    CapacityWindow,
    Job,
    Machine,
    Need,
    Operation,
    Predecessor,
    Resource,
    Setup,
    Shifts,
    ShopData,
    Window,
)
from paretoshop.shop.rules import check_shop
from paretoshop.shop.ticks import SECONDS_PER_UNIT

__all__ = [
    "CapacityWindow",
    "Job",
    "Machine",
    "Need",
    "Operation",
    "Predecessor",
    "Resource",
    "Setup",
    "Shifts",
    "Shop",
    "Window",
]


@dataclass(frozen=True, slots=True, repr=False)
class Shop(ShopData):
    """A problem to solve.

    `machines` defaults to those that the operations name. With `pause_over_breaks` an operation
    pauses over a break; without, it must fit between two. Nothing starts before `now` unless its
    start is pinned. `unit` and `start` give times a meaning in the calendar.
    """

    def __post_init__(self) -> None:
        ShopData.__post_init__(self)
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
