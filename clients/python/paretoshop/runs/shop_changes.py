"""The changes that `Client.replan_solution` takes. Times are numbers in the shop's unit."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True, slots=True)
class MachineDown:
    """A machine that cannot work for a while."""

    machine: str
    start: float
    end: float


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
    """A machine that can do what the machine `like` does."""

    like: str


@dataclass(frozen=True, slots=True)
class ExtraCapacity:
    """More of a resource, between two times or else always."""

    resource: str
    amount: float = 1
    start: float | None = None
    end: float | None = None


ShopChange = (
    MachineDown | NewOrder | CancelledOrder | NewDueDate | ExtraShift | ExtraMachine | ExtraCapacity
)
