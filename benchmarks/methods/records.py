"""Open shops. A schedule that beats the best published makespan is kept in benchmarks/records."""

import json
from dataclasses import replace
from pathlib import Path

from benchmarks.methods.method import Method, Rig
from benchmarks.methods.values import solve
from benchmarks.points import OBJECTIVES
from benchmarks.problems.public import open_shop
from benchmarks.trials import Figures, Trial
from paretoshop import Result

RECORDS = Path(__file__).parents[1] / "records"


def kept_makespan(name: str, folder: Path = RECORDS) -> float | None:
    path = folder / f"{name}.json"
    return Result.load(path).solutions[0].objectives["makespan"] if path.exists() else None


def keep_if_record(name: str, result: Result, published: float, folder: Path = RECORDS) -> None:
    """`result` must have been checked."""
    best, kept = result.pick("makespan"), kept_makespan(name, folder)
    if best.objectives["makespan"] < min(published, kept or published):
        draft = folder / f"{name}.draft.json"
        replace(result, solutions=[best], shop=None, history=(), chosen=None).save(draft)
        draft.write_text(json.dumps(json.loads(draft.read_text()), separators=(",", ":")) + "\n")
        draft.replace(folder / f"{name}.json")


def open_method(name: str, *, whole_front: bool = False, hunt: bool = False) -> Method:
    """A hunt passes over shops that have a record, and leaves each other as soon as it has one."""

    def measure(trial: Trial, rig: Rig) -> Figures:
        problem = open_shop(trial.shop)
        published = problem.best or 0
        if hunt and (kept := kept_makespan(trial.shop)):
            return {"kept": kept}
        figures, result = solve(
            rig.cluster.client,
            replace(problem, bound=published - 1) if hunt else problem,
            objectives=OBJECTIVES if whole_front else ["makespan"],
            seed=trial.seed,
            time_limit=trial.limit,
        )
        keep_if_record(trial.shop, result, published)
        return figures

    return Method(name, measure)
