"""What explaining a schedule gives. Times are in the shop's unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from paretoshop.runs.bill import Bill


@dataclass(frozen=True, slots=True)
class Share:
    """A part of an order's time in the shop.

    `cause` is "work", "setup" or "wait" for the order's own steps; "parts" while another job that
    it follows is not done; "machine" or "resource" while others have what it needs; "break" for
    time off shift and downtime; and "held" while it could run, and the plan keeps it back. It is
    "transport" on the way to a machine; "material" until one is there; "batch" while its batch
    fills; and "max_wait" while it is kept back so that its next operation can follow in time.
    `subject` names the work centre, resource, job or material in question, or the machine that is
    down. `behind` names the jobs that kept it from the work centre longest. `source` is where a
    material comes from, such as "purchase order PO-7".

    It is "storage" while it could run, and is kept back because it would be complete too early.

    It is "skill_busy" while those with the skill `subject` do other work, and "skill_away" while
    too few of them are at work. These two have the `phase` that needs them: "setup" or "run".
    """

    cause: str
    subject: str
    duration: float
    behind: Sequence[str] = ()
    source: str = ""
    phase: str = ""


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
    """The time that a "work_centre", "resource", "skill" or "person" has each day, and its load.

    A work centre's load is its work and setups, and an unlimited one has no `capacity`. What it
    runs `unattended` outside its shifts is part of both. A resource's times are multiplied by its
    amount, and count while one of its `machines` works. A skill's capacity is the time that its
    `people` are at work, of which `other_work` goes to their other skills. A day is full from 90%
    on, with that other work.
    """

    name: str
    kind: str
    machines: Sequence[str]
    capacity: Sequence[float]
    load: Sequence[float]
    full_days: int
    is_bottleneck: bool = False
    unattended: Sequence[float] = ()
    other_work: Sequence[float] = ()
    people: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class LeftOutOrder:
    """An order that is not planned, as `missing` more of a `material` would be needed in all.

    With no material, it follows another that is left out.
    """

    job: str
    material: str
    missing: float
    reason: str


@dataclass(frozen=True, slots=True)
class PartsAtRisk:
    """An operation starts later than its `max_wait` allows, by `excess`."""

    job: str
    operation: str
    max_wait: float
    excess: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Shortage:
    """An operation that is ready `since` some time waits `until` a material comes.

    That is by a `purchase_order` or a `work_order`, which `source` says in words. If it can never
    be supplied, `until` is None, and `missing` is how much more all orders together would need.
    """

    material: str
    job: str
    operation: str
    quantity: float
    since: float
    until: float | None
    purchase_order: str = ""
    work_order: str = ""
    source: str = ""
    missing: float = 0


@dataclass(frozen=True, slots=True)
class StockMovement:
    """A `quantity` comes, or goes if it is negative, and leaves the stock at `level`.

    An operation makes or takes it. With no `job` it is a receipt.
    """

    time: float
    quantity: float
    level: float
    job: str = ""
    operation: str = ""
    purchase_order: str = ""


@dataclass(frozen=True, slots=True)
class MaterialStock:
    """What there is at the shop's present, and each change from then on."""

    material: str
    opening: float
    movements: Sequence[StockMovement]


@dataclass(frozen=True, slots=True, kw_only=True)
class OvertimeOrder:
    """A window that a plan counts on, for its `jobs`. One that `is_committed` is bought already."""

    machine: str
    start: float
    end: float
    cost: float
    jobs: Sequence[str]
    is_committed: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class OutsideOrder:
    """An operation that goes to a `subcontractor` at `start`, and is back at `end`."""

    job: str
    operation: str
    part: str
    quantity: str
    subcontractor: str
    start: float
    end: float
    cost: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Explanation:
    """`orders` are the late ones, worst first, or the one that was asked for.

    The `bottleneck` is the load with the most full days, and among equals the busiest. The worst
    of the parts `at_risk` are first, and so are the `shortages` that can never be supplied.
    A shop without prices has no `bill`. `overtime` and `sent_out` are in order of time.
    """

    solution_id: int
    summary: str
    orders: Sequence[OrderExplanation]
    days: Sequence[Day]
    loads: Sequence[Load]
    bottleneck: str
    left_out: Sequence[LeftOutOrder] = ()
    at_risk: Sequence[PartsAtRisk] = ()
    shortages: Sequence[Shortage] = ()
    stocks: Sequence[MaterialStock] = ()
    bill: Bill | None = None
    overtime: Sequence[OvertimeOrder] = ()
    sent_out: Sequence[OutsideOrder] = ()

    def __str__(self) -> str:
        return "\n".join([self.summary, *(f"{o.job}: {o.reason}" for o in self.orders)])


@dataclass(frozen=True, slots=True, kw_only=True)
class DispatchRow:
    """An operation on a list. It is `continued` if it or its setup began on an earlier day.

    `option` is that of the schedule's row. `option_text` also says what the option needs. In a
    batch it has that one's number as `batch`, and a `size`. Only a batch's first row has the setup.
    `setup_staff` and `run_staff` are the people who work on it on the list's day. If some
    of that day's work is `in_overtime`, the window's own people do that part.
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
    batch: int | None = None
    size: float | None = None
    setup_staff: Sequence[str] = ()
    run_staff: Sequence[str] = ()
    in_overtime: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class DispatchBatch:
    """One load of a machine that runs batches. The sizes of its `jobs` add up to `size`.

    Its `number` is unique in the plan. Its `recipe` is the family of its operations, if they have
    one. `text` is a heading for it.
    """

    number: int
    recipe: str
    jobs: Sequence[str]
    size: float
    capacity: float
    text: str


@dataclass(frozen=True, slots=True, kw_only=True)
class DispatchList:
    """What one machine does on one day, in order. An unlimited one lists what is sent to it."""

    machine: str
    work_centre: str
    day: Day
    rows: Sequence[DispatchRow]
    batches: Sequence[DispatchBatch] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class PersonRow:
    """A stretch of a person's work on an operation's `phase`, which is "setup" or "run".

    It has no `skill` if the person is needed by name. At a change of shift, the work may be
    `taken_over_from` somebody, or `handed_over_to` somebody. Only those who are needed by name
    work `in_overtime`.
    """

    start: float
    end: float
    machine: str
    job: str
    operation: str
    phase: str
    skill: str
    part: str
    quantity: str
    due_text: str
    taken_over_from: str = ""
    handed_over_to: str = ""
    batch: int | None = None
    in_overtime: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class PersonList:
    """What one person, or one group of like people, does on one day, in order."""

    person: str
    day: Day
    rows: Sequence[PersonRow]
