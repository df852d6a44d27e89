"""Schedules, the solutions that hold them, and the figures of a search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from paretoshop.shop.model import Shop
from paretoshop.shop.rebasing import later, later_or_none, offset_to


class ScheduledOperation(NamedTuple):
    """Where and when one operation runs. Its setup, if it has one, starts as late as possible."""

    job: str
    operation: str
    machine: str
    start: float
    end: float
    setup: float = 0
    setup_start: float | None = None


class _OfShop:
    """A result tells its solutions their shop, which is no part of their value."""

    __slots__ = ("_shop",)


def shop_of(solution: "Solution") -> Shop | None:
    """That of the result which the solution was taken from, if it was."""
    return getattr(solution, "_shop", None)


@dataclass(frozen=True, slots=True)
class Solution(_OfShop):
    """One point of a front. In an update its schedule is empty."""

    id: int
    objectives: Mapping[str, float]
    schedule: Sequence[ScheduledOperation] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "schedule", tuple(self.schedule))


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
        )
        for row in solution.schedule
    )
    objectives = {
        name: later(value, offset) if name == "makespan" else value
        for name, value in solution.objectives.items()
    }
    return Solution(solution.id, objectives, tuple(rows))


def as_seen_from(shop: Shop | None, solution: Solution, own: Shop | None) -> Solution:
    """A plan of the shop `own`, with its times counted from the start of `shop`."""
    return solution_later(solution, offset_to(own, shop.start)) if shop and own else solution
