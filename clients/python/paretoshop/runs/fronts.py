"""A run's front as a result, the same for a client and for the server."""

from collections.abc import Iterable
from typing import TypeVar

from paretoshop.runs.result_data import ResultData
from paretoshop.runs.run import Run
from paretoshop.runs.solutions import Solution

R = TypeVar("R", bound=ResultData)


def result_of(kind: type[R], run: Run, front: Iterable[Solution]) -> R:
    """A result without its history, its shop and its standing changes."""
    return kind(
        solutions=in_order(front, run),
        objectives=run.settings.objectives,
        algorithm=run.settings.algorithm,
        seed=run.settings.seed,
        generations=run.progress.generation,
        seconds=run.progress.seconds,
        stop_reason=run.stop_reason,
        evaluations=run.progress.evaluations,
        lower_bounds=run.lower_bounds,
        planning=run.settings.planning,
        width=run.settings.width,
        focus=run.settings.focus,
        max=run.settings.max,
        waiting=run.waiting,
        pick_rule=run.origin.pick_rule if run.origin else "",
        accepted=run.origin.accepted if run.origin else None,
    )


def in_order(front: Iterable[Solution], run: Run) -> tuple[Solution, ...]:
    names = run.settings.objectives
    return tuple(sorted(front, key=lambda solution: [solution.objectives[n] for n in names]))
