"""The changes that a replan takes, and keeps in a list. Times are numbers in the shop's unit."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field

from paretoshop.shop.model import Job


@dataclass(frozen=True, slots=True)
class MachineDown:
    """A machine that cannot work for a while. It corrects an earlier one with the same start."""

    machine: str
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Absence:
    """Somebody who is away, as when sick: by default from now, and for the rest of that day.

    It corrects an earlier one of theirs with the same start.
    """

    person: str
    start: float | None = None
    end: float | None = None


@dataclass(frozen=True, slots=True)
class NewOrder:
    """An order with the operations of the job `like`, scaled to `quantity` if there is one."""

    job: str
    like: str
    _: KW_ONLY
    due: float | None = None
    quantity: float | None = None
    release: float | None = None
    weight: float | None = None


@dataclass(frozen=True, slots=True)
class CancelledOrder:
    """An order that is no longer wanted."""

    job: str


@dataclass(frozen=True, slots=True)
class NewDueDate:
    """An order that is due at another time."""

    job: str
    due: float


@dataclass(frozen=True, slots=True)
class ExtraShift:
    """A shift outside the usual ones, for some machines or else for all."""

    start: float
    end: float
    machines: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class ExtraMachine:
    """A machine that can do what the machine `like` does. By default it is named "like (2)"."""

    like: str
    name: str = ""


@dataclass(frozen=True, slots=True)
class ExtraCapacity:
    """More of a resource, between two times or else always."""

    resource: str
    amount: float = 1
    start: float | None = None
    end: float | None = None


@dataclass(frozen=True, slots=True)
class PromisedDate:
    """An order that its customer was given a date for."""

    job: str
    promised: float


@dataclass(frozen=True, slots=True)
class LateDelivery:
    """A receipt that `arrives` at another time. `name` is its purchase order, or its material.

    Where that has several receipts, `expected` is the time at which the export has this one.
    """

    name: str
    arrives: float
    expected: float | None = None


@dataclass(frozen=True, slots=True)
class PinnedOperation:
    """An operation that keeps a machine, a start, or with neither given the place that it has."""

    job: str
    operation: str
    machine: str = ""
    start: float | None = None


@dataclass(frozen=True, slots=True)
class UnpinnedOperation:
    """An operation that is free again."""

    job: str
    operation: str


@dataclass(frozen=True, slots=True)
class EndedChange:
    """The standing breakdown, absence, extra shift or extra capacity ends at `end`, or else now."""

    number: int
    end: float | None = None


@dataclass(frozen=True, slots=True)
class CorrectedChange:
    """`change` takes the place of a standing one."""

    number: int
    change: "ShopChange"


@dataclass(frozen=True, slots=True)
class DroppedChange:
    """A standing change is taken back, as if it had never been made."""

    number: int


ChangeOfShop = (
    MachineDown
    | Absence
    | NewOrder
    | CancelledOrder
    | NewDueDate
    | ExtraShift
    | ExtraMachine
    | ExtraCapacity
    | PromisedDate
    | LateDelivery
    | PinnedOperation
    | UnpinnedOperation
)
ChangeOfList = EndedChange | CorrectedChange | DroppedChange
ShopChange = ChangeOfShop | ChangeOfList


@dataclass(frozen=True, slots=True)
class StandingChange:
    """An entry in a plan's list of changes, which every replan applies to the latest export.

    `jobs` are those of a new order as they were copied, since their model may be long finished.
    `replaced` is the date or pinned start that the export had. Another one there ends the entry.
    """

    number: int
    change: ChangeOfShop
    summary: str = ""
    _: KW_ONLY
    jobs: Sequence[Job] = field(default=(), repr=False)
    replaced: float | None = field(default=None, repr=False)
