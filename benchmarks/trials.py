"""A trial is one measurement to make. A file keeps the results, one a line, so work can resume."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

Figures = dict[str, Any]


class Trial(NamedTuple):
    """`limit` is in seconds, or in generations for a method that counts those."""

    method: str
    shop: str
    seed: int
    limit: float


class Measurement(NamedTuple):
    """A run that failed has no figures."""

    trial: Trial
    figures: Figures


class Results:
    """Of two lines for one trial, the later counts."""

    def __init__(self, *paths: Path) -> None:
        lines = (line for path in paths if path.exists() for line in path.read_text().splitlines())
        self._figures = {Trial(*row.pop("trial")): row for row in map(json.loads, lines)}

    def __contains__(self, trial: Trial) -> bool:
        return bool(self._figures.get(trial))

    def add(self, measurement: Measurement, path: Path) -> None:
        trial, figures = measurement
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a") as file:
            file.write(json.dumps({"trial": trial, **figures}) + "\n")
        self._figures[trial] = figures

    def of(self, method: str, shop: str) -> list[Measurement]:
        """One for each seed, at the longest limit that was tried."""
        trials = sorted(t for t in self._figures if (t.method, t.shop) == (method, shop))
        longest = max((trial.limit for trial in trials), default=0)
        return [Measurement(t, self._figures[t]) for t in trials if t.limit == longest]


def mean_of(measurements: Iterable[Measurement], figure: str = "value") -> float | None:
    """None if there are no runs, or if any of them lacks the figure."""
    values = [figures.get(figure) for _, figures in measurements]
    found: list[float] = [value for value in values if value is not None]
    return sum(found) / len(found) if found and len(found) == len(values) else None
