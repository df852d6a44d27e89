"""What a run searches for, and when it stops."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real

from paretoshop.errors import InputError
from paretoshop.runs.objectives import (
    EXTRA_COST,
    NEWLY_LATE,
    OBJECTIVE_TABLE,
    RESHUFFLES,
    TARDINESS,
    UPSETS,
)

OBJECTIVES = tuple(OBJECTIVE_TABLE)
ALGORITHMS = ("tabu", "paper", "paper-no-ls", "nsga2")

_MAX_OBJECTIVES = 4
_MAX_WIDTH = 4096
_MAX_COUNT = 2**32 - 1
_DEFAULT_STALL = 30
_DEFAULT_TIME_LIMIT = 60


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """The settings of a run.

    The first of `time_limit` (seconds), `generations` and `stall` (generations without a change to
    the front) to be met ends it. With none given, they are a stall of 30 and 60 seconds. `focus`
    names an objective whose end of the front gets nearly all the effort, `max` holds the largest
    acceptable value of some objectives, and `width` is the number of tabu tasks in a generation.
    `planning` marks a run of `plan`: its first objective gets most of the effort, and its result
    is offered as a few named plans.
    """

    algorithm: str = "tabu"
    objectives: Sequence[str] = OBJECTIVES[:3]
    seed: int = 1
    time_limit: float | None = None
    generations: int | None = None
    stall: int | None = None
    focus: str | None = None
    max: Mapping[str, float] = field(default_factory=dict)
    width: int = 16
    planning: bool = False

    def __post_init__(self) -> None:
        names = (self.objectives,) if isinstance(self.objectives, str) else tuple(self.objectives)
        object.__setattr__(self, "objectives", names)
        object.__setattr__(self, "max", dict(self.max))
        if self.time_limit is None and self.generations is None and self.stall is None:
            object.__setattr__(self, "stall", _DEFAULT_STALL)
            object.__setattr__(self, "time_limit", _DEFAULT_TIME_LIMIT)
        _check_choice("algorithm", self.algorithm, ALGORITHMS)
        self._check_objectives()
        self._check_numbers()

    def _check_objectives(self) -> None:
        for name in self.objectives:
            _check_choice("objectives", name, OBJECTIVES)
        if len(set(self.objectives)) < len(self.objectives):
            raise InputError("objectives: name each one once", field="objectives")
        counted = set(self.objectives) - {RESHUFFLES, NEWLY_LATE}
        if not self.objectives or len(counted) > _MAX_OBJECTIVES:
            raise InputError(f"objectives: choose 1 to {_MAX_OBJECTIVES}", field="objectives")
        if self.focus is not None:
            _check_choice("focus", self.focus, self.objectives)
            if self.algorithm != "tabu":
                raise InputError("focus: only the tabu algorithm can focus", field="focus")
        for name, value in self.max.items():
            _check_choice("max", name, self.objectives)
            if not (_is_finite(value) and value >= 0):
                raise InputError(f"max: {name} must be 0 or more, not {value!r}", field="max")

    def _check_numbers(self) -> None:
        _check_count("seed", self.seed, 0, _MAX_COUNT)
        _check_count("width", self.width, 1, _MAX_WIDTH)
        for name, count in (("generations", self.generations), ("stall", self.stall)):
            if count is not None:
                _check_count(name, count, 1, _MAX_COUNT)
        limit = self.time_limit
        if limit is not None and not (_is_finite(limit) and limit > 0):
            message = f"time_limit: must be a number of seconds above 0, not {limit!r}"
            raise InputError(message, field="time_limit")


def traded_objectives(settings: Settings) -> Sequence[str]:
    """Those that the search trades. A front of over four would hold nearly every schedule."""
    if len(settings.objectives) <= _MAX_OBJECTIVES:
        return settings.objectives
    traded = {settings.objectives[0], *UPSETS, settings.focus, *settings.max}
    if EXTRA_COST in settings.objectives:
        # Else overtime would be free, or lateness that has no price.
        traded |= {EXTRA_COST, TARDINESS}
    return [name for name in settings.objectives if name in traded]


def _is_finite(value: object) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _check_choice(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{name}: {value!r:.60} is not one of {', '.join(choices)}", field=name)


def _check_count(name: str, value: object, least: int, most: int) -> None:
    if not (isinstance(value, Integral) and least <= int(value) <= most):
        message = f"{name}: must be a whole number from {least} to {most}, not {value!r}"
        raise InputError(message, field=name)
