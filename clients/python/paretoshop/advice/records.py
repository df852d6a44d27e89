"""What `expedite`, `measure_changes` and `risk` find. The fields are those of the messages."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import NamedTuple

from paretoshop.result import Result
from paretoshop.runs.bill import Bill
from paretoshop.runs.lineage import OrderDifference
from paretoshop.runs.objectives import is_time
from paretoshop.runs.shop_changes import LateDelivery, ShopChange
from paretoshop.schedule.figures import money
from paretoshop.shop.model import Shop
from paretoshop.shop.overtime import Purchase
from paretoshop.shop.words import length
from paretoshop.text import printable

_MEASURES = {"extra_cost": "cost", "total_tardiness": "lateness", "makespan": "time to finish all"}


class OutsideWork(NamedTuple):
    """An operation to send out to `machine`, such as a subcontractor."""

    job: str
    operation: str
    machine: str
    cost: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Remedy:
    """One way to get orders on time: `overtime` to work, `outside_work` and `deliveries` to chase.

    Its `price` is what it buys that the plan did not. Its `added_cost` also counts the lateness and
    the storage that it saves or causes, and is negative if it pays. `orders` are those in question,
    and `others` those that get later or less late, the worst hit first.
    `plan` is a result with its schedule: save it, or replan from it. On a server, `run_id` and
    `solution_id` name the same plan, to adopt it.
    """

    summary: str
    price: float
    added_cost: float
    bill: Bill
    overtime: Sequence[Purchase]
    outside_work: Sequence[OutsideWork]
    deliveries: Sequence[LateDelivery]
    orders: Sequence[OrderDifference]
    others: Sequence[OrderDifference]
    moved_operations: int
    plan: Result = field(repr=False, compare=False)
    run_id: str = field(compare=False)
    solution_id: int = field(compare=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Gain:
    """By how much `changes` lower an `objective` from its `baseline`, on average.

    It is measured by `pairs` of searches with and without them, from one start with one effort.
    `noise` is half the width of the 90% confidence interval. A gain that `is_within_noise` may be
    the search's luck.
    """

    summary: str
    changes: Sequence[ShopChange]
    objective: str
    baseline: float
    gain: float
    noise: float
    is_within_noise: bool
    pairs: int
    shop: Shop = field(repr=False, compare=False)

    def __str__(self) -> str:
        """Such as "One more Saw: 7 h less lateness, give or take 1.5 h"."""
        less = "less" if self.gain >= 0 else "more"
        what = _MEASURES.get(self.objective, self.objective)
        words = f"{self._amount(abs(self.gain))} {less} {what}"
        if self.noise:
            words += f", give or take {self._amount(self.noise)}"
        if not (self.gain or self.noise):
            words = "no gain"
        elif self.is_within_noise:
            words = f"within the noise ({words})"
        return printable(f"{self.summary[:1].upper()}{self.summary[1:]}: {words}")

    def _amount(self, value: float) -> str:
        return length(self.shop, value) if is_time(self.objective) else money(self.shop, value)


@dataclass(frozen=True, slots=True, kw_only=True)
class RemediesData:
    orders: Sequence[str]
    remedies: Sequence[Remedy]
    gains: Sequence[Gain]
    bill: Bill
    notes: Sequence[str]
    shop: Shop = field(repr=False)


@dataclass(frozen=True, slots=True)
class Variation:
    """What varies in trials, on each machine that has no figure of its own.

    `run_times` is their standard deviation over their mean, by default 0.15. `mtbf` is the mean
    running time between failures, or 0 for none, and `mttr` the mean working time to repair. By
    default they are 200 and 4 hours, but machines do not fail in a shop without a unit.
    """

    run_times: float | None = None
    mtbf: float | timedelta | None = None
    mttr: float | timedelta | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderRisk:
    """An order's `chance` to be complete when `due`, and a `safe_finish` that holds as asked."""

    job: str
    due: float | None
    planned_finish: float
    chance: float | None
    safe_finish: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Outlook:
    """How a plan fares in trials. Of its `orders`, the least likely to be on time comes first.

    A robust plan's outlook has that `plan`, with its `run_id` and `solution_id`, as a `Remedy` has.
    """

    orders: Sequence[OrderRisk]
    planned_late_orders: int
    mean_late_orders: float
    plan: Result | None = field(default=None, repr=False, compare=False)
    run_id: str = field(default="", compare=False)
    solution_id: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class RiskData:
    outlook: Outlook
    robust: Outlook | None
    trials: int
    confidence: float
    assumptions: Sequence[str]
    shop: Shop = field(repr=False)
