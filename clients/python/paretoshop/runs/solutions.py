"""Schedules, the solutions that hold them, and the figures of a search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, Self, cast

from paretoshop.shop.extended_tuples import Extended, extended
from paretoshop.shop.model import Assignment, Shop
from paretoshop.shop.overtime import Purchase
from paretoshop.shop.rebasing import later, later_or_none, offset_to, spans_later


class _RowFields(NamedTuple):
    job: str
    operation: str
    machine: str
    start: float
    end: float
    setup: float = 0
    setup_start: float | None = None


class ScheduledOperation(_RowFields):
    """Where and when one operation runs. Its setup, if it has one, starts as late as possible.

    `option` is an index into the operation's `all_options`, if several of them are on this machine.
    `staff` says who serves each need by skill, in the setup and in the run. Programs unpack a row
    into seven names, so these two are attributes and no items of the tuple.
    """

    __slots__ = ()

    def __new__(
        cls,
        job: str,
        operation: str,
        machine: str,
        start: float,
        end: float,
        setup: float = 0,
        setup_start: float | None = None,
        *,
        option: int | None = None,
        staff: Sequence[Assignment] = (),
    ) -> Self:
        items = job, operation, machine, start, end, setup, setup_start
        if option is None and not staff:
            return tuple.__new__(cls, items)
        details: dict[str, object] = {} if option is None else {"option": option}
        if staff:
            details["staff"] = tuple(map(Assignment._make, staff))
        return cast(Self, extended(_DetailedRow, items, **details))

    if TYPE_CHECKING:

        @property
        def option(self) -> int | None: ...

        @property
        def staff(self) -> Sequence[Assignment]: ...

    else:
        option, staff = None, ()

    def _replace(self, /, **changes: Any) -> Self:
        if changes.keys() <= _ITEMS and not isinstance(self, _DetailedRow):
            return super()._replace(**changes)
        return cast(Self, ScheduledOperation(**self._asdict() | changes))

    __replace__ = _replace


_ITEMS = frozenset(ScheduledOperation._fields)


class _DetailedRow(Extended, ScheduledOperation):
    pass


class _OfShop:
    """A result tells its solutions their shop, and a file their bill. Neither is in their value."""

    __slots__ = ("_bill", "_shop")


def shop_of(solution: "Solution") -> Shop | None:
    """That of the result which the solution was taken from, if it was."""
    return getattr(solution, "_shop", None)


def stated_bill(solution: "Solution") -> Mapping[str, float]:
    """What the file that it was read from says that it costs. Only `check` has a use for that."""
    return getattr(solution, "_bill", {})


@dataclass(frozen=True, slots=True)
class Solution(_OfShop):
    """One point of a front, with the `overtime` that it buys. In an update it has neither that nor
    its schedule.
    """

    id: int
    objectives: Mapping[str, float]
    schedule: Sequence[ScheduledOperation] = field(default=(), repr=False)
    overtime: Sequence[Purchase] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "schedule", tuple(self.schedule))
        object.__setattr__(self, "overtime", tuple(map(Purchase._make, self.overtime)))


@dataclass(frozen=True, slots=True)
class Progress:
    """A run's figures after one generation."""

    generation: int
    seconds: float
    evaluations: int
    front_size: int
    best: Mapping[str, float]


def solution_later(solution: Solution, offset: float) -> Solution:
    """The same plan on a clock that shows `offset` more."""
    if not offset:
        return solution
    rows = (
        ScheduledOperation(
            *row[:3],
            later(row.start, offset),
            later(row.end, offset),
            row.setup,
            later_or_none(row.setup_start, offset),
            option=row.option,
            staff=spans_later(row.staff, offset),
        )
        for row in solution.schedule
    )
    objectives = {
        name: later(value, offset) if name == "makespan" else value
        for name, value in solution.objectives.items()
    }
    return Solution(solution.id, objectives, tuple(rows), spans_later(solution.overtime, offset))


def as_seen_from(shop: Shop | None, solution: Solution, own: Shop | None) -> Solution:
    """A plan of the shop `own`, with its times counted from the start of `shop`."""
    return solution_later(solution, offset_to(own, shop.start)) if shop and own else solution
