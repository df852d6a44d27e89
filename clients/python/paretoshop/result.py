"""What a search returns: a front of solutions, each with its schedule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from paretoshop.model import Shop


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


@dataclass(frozen=True, slots=True)
class Progress:
    """A run's figures after one generation."""

    generation: int
    seconds: float
    evaluations: int
    front_size: int
    best: Mapping[str, float]


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """A run's front, sorted by its objectives, with what is needed to read it."""

    solutions: Sequence[Solution]
    objectives: Sequence[str]
    algorithm: str
    seed: int
    generations: int
    seconds: float
    stop_reason: str
    evaluations: int = 0
    lower_bounds: Mapping[str, float] = field(default_factory=dict)
    history: Sequence[Progress] = ()
    shop: Shop | None = None
