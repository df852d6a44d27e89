"""A trial is one measurement to make. Its record is one small JSON file, so work can resume."""

import json
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.reference import KNOWN, Point, Score


class Trial(NamedTuple):
    suite: str
    solver: str
    shop: str
    seed: int
    seconds: float

    @property
    def run_key(self) -> tuple[str, str, int, float | None]:
        """Trials with one key can share a run.

        The tabu search never looks at the clock, so the start of a long run is a short run.
        """
        fixed_length = None if self.solver.startswith("tabu") else self.seconds
        return self.solver, self.shop, self.seed, fixed_length

    def is_settled_by(self, score: Score) -> bool:
        """Whether more time could no longer change the figure that this trial is for."""
        known = KNOWN[self.shop]
        match self.suite:
            case "core" | "proved":
                return score.front_gap == 0
            case "makespan" | "focus" | "records":
                return score.makespan <= known.lower_bound
            case "published":
                return score.published_covered == len(known.published)
        return False


@dataclass(frozen=True)
class Record:
    """`steps` holds the score at each time that it changed, up to `watched` seconds."""

    trial: Trial
    watched: float
    steps: list[tuple[float, Score]] = field(default_factory=list)
    front: list[Point] = field(default_factory=list)
    figures: dict[str, float] = field(default_factory=dict)

    def score_at(self, seconds: float) -> Score | None:
        return next((score for time, score in reversed(self.steps) if time <= seconds), None)

    @property
    def score(self) -> Score | None:
        return self.score_at(self.trial.seconds)

    def serves(self, trial: Trial) -> bool:
        if trial.run_key != self.trial.run_key or not self.steps:
            return False
        score = self.score_at(trial.seconds)
        return self.watched >= trial.seconds or bool(score and trial.is_settled_by(score))

    def cut_to(self, trial: Trial) -> "Record":
        if trial.run_key[-1] is not None:
            return replace(self, trial=trial)
        steps = [step for step in self.steps if step[0] <= trial.seconds]
        return Record(trial, min(self.watched, trial.seconds), steps)


class Records:
    """A folder of records."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        loaded = (_parse(json.loads(path.read_text())) for path in sorted(folder.glob("*/*.json")))
        self._records = {record.trial: record for record in loaded}

    def add(self, record: Record) -> None:
        suite, solver, shop, seed, seconds = record.trial
        path = self._folder / suite / f"{solver}.{shop}.seed{seed}.{seconds:g}s.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft")
        draft.write_text(json.dumps(asdict(record), separators=(",", ":")) + "\n")
        draft.replace(path)
        self._records[record.trial] = record

    def supply(self, trial: Trial) -> bool:
        """See that the trial has a record, if any run so far can give one."""
        if trial not in self._records:
            donor = next((old for old in self._records.values() if old.serves(trial)), None)
            if donor:
                self.add(donor.cut_to(trial))
        return trial in self._records

    def of(self, suite: str, solver: str | None = None, shop: str | None = None) -> list[Record]:
        """The matching records. Of a solver and shop with several time limits, the longest."""
        matching = [
            trial
            for trial in sorted(self._records, key=lambda trial: (trial.seconds, trial.seed))
            if trial.suite == suite
            and solver in (None, trial.solver)
            and shop in (None, trial.shop)
        ]
        longest = {(trial.solver, trial.shop): trial.seconds for trial in matching}
        return [self._records[t] for t in matching if t.seconds == longest[t.solver, t.shop]]


def _parse(fields: dict[str, Any]) -> Record:
    steps = [(time, Score(*score)) for time, score in fields["steps"]]
    trial = Trial(*fields["trial"])
    return Record(trial, fields["watched"], steps, fields["front"], fields["figures"])
