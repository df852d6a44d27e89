"""What explaining a schedule gives. Times are in the shop's unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Share:
    """A part of an order's time in the shop.

    `cause` is "work", "setup" or "wait" for the order's own steps; "parts" while another job that
    it follows is not done; "machine" or "resource" while others have what it needs; "break" for
    time off shift and downtime; and "held" while it could run, and the plan keeps it back.
    `subject` names the work centre, resource or job in question, or the machine that is down.
    `behind` names the jobs that kept it from the work centre longest.
    """

    cause: str
    subject: str
    duration: float
    behind: Sequence[str] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderExplanation:
    """Where an order's time goes. Its shares, longest first, add up to `completion - release`.

    It could not be complete before `completion_alone` even in a shop with no other order.
    """

    job: str
    labels: Mapping[str, str]
    release: float
    completion: float
    due: float | None
    due_text: str
    lateness: float
    completion_alone: float
    reason: str
    shares: Sequence[Share]


@dataclass(frozen=True, slots=True)
class Day:
    """A day. In a shop without a unit, or a plan of years, it is some other round period."""

    label: str
    start: float
    end: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Load:
    """The time that a "work_centre" or a "resource" has on each day, and the time that is taken.

    A work centre's load is its work and setups, and an unlimited one has no `capacity`. A
    resource's times are multiplied by its amount, and count while one of its `machines` works.
    A day is full from 90% on.
    """

    name: str
    kind: str
    machines: Sequence[str]
    capacity: Sequence[float]
    load: Sequence[float]
    full_days: int
    is_bottleneck: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Explanation:
    """`orders` are the late ones, worst first, or the one that was asked for.

    The `bottleneck` is the load with the most full days, and among equals the busiest.
    """

    solution_id: int
    summary: str
    orders: Sequence[OrderExplanation]
    days: Sequence[Day]
    loads: Sequence[Load]
    bottleneck: str

    def __str__(self) -> str:
        return "\n".join([self.summary, *(f"{o.job}: {o.reason}" for o in self.orders)])


@dataclass(frozen=True, slots=True, kw_only=True)
class DispatchRow:
    """An operation on a list. It is `continued` if it or its setup began on an earlier day.

    `option` is that of the schedule's row. `option_text` also says what the option needs.
    """

    job: str
    operation: str
    part: str
    quantity: str
    labels: Mapping[str, str]
    setup: float
    setup_start: float | None
    start: float
    end: float
    due_text: str
    continued: bool
    option: int | None = None
    option_text: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class DispatchList:
    """What one machine does on one day, in order. An unlimited one lists what is sent to it."""

    machine: str
    work_centre: str
    day: Day
    rows: Sequence[DispatchRow]
