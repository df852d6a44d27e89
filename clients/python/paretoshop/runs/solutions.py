"""Schedules, the solutions that hold them, and the figures of a search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class ScheduledOperation(NamedTuple):
    """Where and when one operation runs. Its setup, if it has one, starts as late as possible."""

    job: str
    operation: str
    machine: str
    start: float
    end: float
    setup: float = 0
    setup_start: float | None = None


@dataclass(frozen=True, slots=True)
class Solution:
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
