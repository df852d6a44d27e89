"""What a search returns: a front of solutions, each with its schedule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from paretoshop._files import StrPath
from paretoshop.errors import InputError
from paretoshop.model import Shop

_IDS_SHOWN = 12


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


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """A run's front, sorted by its objectives, with what is needed to read it.

    `chosen` is the id of the solution that was picked when the result was saved.
    """

    solutions: Sequence[Solution]
    objectives: Sequence[str]
    algorithm: str
    seed: int
    generations: int
    seconds: float
    stop_reason: str
    evaluations: int = 0
    lower_bounds: Mapping[str, float] = field(default_factory=dict)
    history: Sequence[Progress] = field(default=(), repr=False)
    shop: Shop | None = None
    chosen: int | None = None

    def __post_init__(self) -> None:
        for name in ("solutions", "objectives", "history"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    @staticmethod
    def load(path: StrPath) -> "Result":
        """Read a result from its JSON file."""
        from paretoshop._exports.loading import load

        return load(path)

    def save(self, path: StrPath, pick: str | int | None = None) -> None:
        """Write a .json, .csv, .front.csv, .xlsx, .html or .svg file about the solution `pick`."""
        from paretoshop._exports import save

        save(self, path, pick)

    def pick(self, choice: str | int | None = None) -> Solution:
        """The solution with this id, the best in this objective, or the "balanced" one.

        The balanced one lies nearest to the best of every objective, when each is scaled to its
        range on the front. It also settles ties for the best. The default is `chosen`, if there
        is one, and else "balanced".
        """
        if not self.solutions:
            raise InputError("the front is empty, so there is no solution to pick", field="pick")
        if choice is None:
            choice = "balanced" if self.chosen is None else self.chosen
        if choice == "balanced":
            return self._most_balanced(self.solutions)
        if isinstance(choice, str) and choice in self.objectives:
            best = min(solution.objectives[choice] for solution in self.solutions)
            return self._most_balanced([s for s in self.solutions if s.objectives[choice] == best])
        for solution in self.solutions:
            if str(solution.id) == str(choice):
                return solution
        ids = ", ".join(str(solution.id) for solution in self.solutions[:_IDS_SHOWN])
        raise InputError(
            f"cannot pick {choice!r:.60}: choose balanced, {', '.join(self.objectives)} or the id"
            f" of a solution ({ids}{', ...' if len(self.solutions) > _IDS_SHOWN else ''})",
            field="pick",
        )

    def _most_balanced(self, candidates: Sequence[Solution]) -> Solution:
        columns = {name: [s.objectives[name] for s in self.solutions] for name in self.objectives}
        ranges = [(name, min(values), max(values)) for name, values in columns.items()]

        def squared_distance(solution: Solution) -> float:
            shares = (
                (solution.objectives[name] - best) / (worst - best)
                for name, best, worst in ranges
                if worst > best
            )
            # Rounded, so that a true tie goes to the first of the front and not to rounding noise.
            return round(sum(share**2 for share in shares), 12)

        return min(candidates, key=squared_distance)

    def _repr_html_(self) -> str:
        from paretoshop.dashboard import render_notebook

        return render_notebook(self)
