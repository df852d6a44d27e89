"""The one table of objectives. All are minimised.

Settings, help, pages, files, the packing of scores, the search's planner and the bounds read it.
Only the engine and the checker have to know more of an objective: how to score a schedule.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from typing import NamedTuple


class Unit(Enum):
    """What an objective's value measures."""

    TIME = "time"
    WEIGHTED_TIME = "weighted time"
    COUNT = "count"
    MONEY = "money"


class JobFloor(NamedTuple):
    """The least that one job can have. A job with no due date has no tardiness."""

    tardiness: int
    weight: int
    flow_time: int


class Floors(NamedTuple):
    """What no schedule of a shop can get below, in the engine's whole numbers.

    `jobs` has each job as if it were alone. The tardiness of all together may have to be more.
    """

    makespan: int
    busiest_load: int
    work: int
    setup: int
    jobs: Sequence[JobFloor]
    tardiness: int
    late_jobs: int
    max_tardiness: int
    moved: int
    cost: int
    extra_cost: int


@dataclass(frozen=True, slots=True)
class Objective:
    """One row of the table.

    `order_matters` is false where the choice of machines alone fixes the value. `needs` names what
    a shop must have for the value to be above 0. `bound` gives a value that no schedule can beat.
    """

    name: str
    meaning: str
    _: KW_ONLY
    unit: Unit = Unit.TIME
    order_matters: bool = True
    needs: str = ""
    bound: Callable[[Floors], int] = lambda _: 0

    @property
    def label(self) -> str:
        return label_of(self.name)

    def scale(self, ticks_per_unit: int, weight_scale: int, money_scale: int = 1) -> int:
        """The factor from the user's value to the engine's whole number."""
        factors = {Unit.TIME: 1, Unit.WEIGHTED_TIME: weight_scale, Unit.MONEY: money_scale}
        return 1 if self.unit is Unit.COUNT else ticks_per_unit * factors[self.unit]


DUE_DATES, SETUPS, EARLIER_PLAN, PRICES = "due dates", "setups", "an earlier plan", "prices"

# Users see them in this order, so add a row at the end.
_ROWS = (
    Objective("makespan", "when the last job ends", bound=lambda least: least.makespan),
    Objective(
        "critical_workload",
        "work on the busiest machine",
        order_matters=False,
        bound=lambda least: least.busiest_load,
    ),
    Objective(
        "total_workload",
        "work on all machines",
        order_matters=False,
        bound=lambda least: least.work,
    ),
    Objective(
        "total_tardiness",
        "time past due dates, by weight",
        unit=Unit.WEIGHTED_TIME,
        needs=DUE_DATES,
        bound=lambda least: least.tardiness,
    ),
    Objective("total_setup", "time spent on setups", needs=SETUPS, bound=lambda least: least.setup),
    Objective(
        "late_jobs",
        "how many jobs miss their due date",
        unit=Unit.COUNT,
        needs=DUE_DATES,
        bound=lambda least: least.late_jobs,
    ),
    Objective(
        "max_tardiness",
        "the most that any job is late",
        needs=DUE_DATES,
        bound=lambda least: least.max_tardiness,
    ),
    Objective(
        "total_flow_time",
        "time from each job's first start to its completion",
        bound=lambda least: sum(job.flow_time for job in least.jobs),
    ),
    Objective(
        "moved_operations",
        "how many operations leave their planned machine or start",
        unit=Unit.COUNT,
        needs=EARLIER_PLAN,
        bound=lambda least: least.moved,
    ),
    Objective(
        "reshuffled_operations",
        "how many of the next day's operations change machine, or their place in its queue",
        unit=Unit.COUNT,
        needs=EARLIER_PLAN,
    ),
    Objective(
        "newly_late_jobs",
        "how many jobs are late that an earlier plan did not have late",
        unit=Unit.COUNT,
        needs=DUE_DATES,
    ),
    Objective(
        "total_cost",
        "the extra cost, and that of machine time and setups",
        unit=Unit.MONEY,
        needs=PRICES,
        bound=lambda least: least.cost,
    ),
    Objective(
        "extra_cost",
        "the cost of lateness, overtime, outside work and storage",
        unit=Unit.MONEY,
        needs=PRICES,
        bound=lambda least: least.extra_cost,
    ),
)

OBJECTIVE_TABLE: Mapping[str, Objective] = {row.name: row for row in _ROWS}

TARDINESS, COST, EXTRA_COST = "total_tardiness", "total_cost", "extra_cost"
# What a replan does to the earlier plan.
MOVES, RESHUFFLES, NEWLY_LATE = UPSETS = (
    "moved_operations",
    "reshuffled_operations",
    "newly_late_jobs",
)
# How many of the rows each version of the formats knows.
_KNOWN_IN_VERSION = {1: 5, 2: 9, 3: len(_ROWS)}


def objectives_of_version(version: int) -> list[str]:
    return list(OBJECTIVE_TABLE)[: _KNOWN_IN_VERSION[version]]


def counts_moves(objectives: Collection[str]) -> bool:
    """Whether these measure a schedule against the operations of an earlier plan."""
    return MOVES in objectives or RESHUFFLES in objectives


# A result may come from another program, or a later release, so these take any name.


def label_of(name: str) -> str:
    """An objective's name as a heading."""
    return name.replace("_", " ").capitalize()


def is_money(name: str) -> bool:
    return name in OBJECTIVE_TABLE and OBJECTIVE_TABLE[name].unit is Unit.MONEY


def is_time(name: str) -> bool:
    """Whether this is an objective whose value is in the shop's unit of time."""
    return name in OBJECTIVE_TABLE and OBJECTIVE_TABLE[name].unit in (Unit.TIME, Unit.WEIGHTED_TIME)
