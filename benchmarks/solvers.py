"""Running one solver on one public shop, and checking what it returns."""

import json
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.reference import KNOWN, Point, Score
from benchmarks.trials import Record, Trial
from paretoshop import Client, Result, Settings, Shop, Solution, check

BEST_SCHEDULES = Path(__file__).with_name("records")
OBJECTIVES = Settings().objectives
_PAPER_STALL = 30


class Timeline:
    """The scores of one run, which serves all of `trials`."""

    def __init__(self, trials: Sequence[Trial]) -> None:
        self.longest = max(trials, key=lambda trial: trial.seconds)
        self._trials = trials
        self._steps: list[tuple[float, Score]] = []

    def note(self, seconds: float, front: Iterable[Solution]) -> None:
        score = KNOWN[self.longest.shop].score([point_of(solution) for solution in front])
        if not self._steps or score != self._steps[-1][1]:
            self._steps.append((round(seconds, 3), score))

    def has_enough(self, seconds: float) -> bool:
        return all(map(self.record(seconds).serves, self._trials))

    def record(self, watched: float, front: Iterable[Solution] = ()) -> Record:
        return Record(self.longest, watched, self._steps, sorted(map(point_of, front)))


def run_paretoshop(client: Client, shop: Shop, trials: Sequence[Trial]) -> Record:
    timeline = Timeline(trials)
    _, solver, _, seed, limit = timeline.longest
    run = client.create_run(
        shop,
        algorithm=solver.removesuffix("-focus"),
        focus="makespan" if solver.endswith("-focus") else None,
        stall=None if solver.startswith("tabu") else _PAPER_STALL,
        seed=seed,
        time_limit=limit,
    )
    for update in client.watch(run.id, replay=True):
        seconds = update.run.progress.seconds
        if update.added:
            timeline.note(seconds, update.front)
        if timeline.has_enough(seconds) and not update.run.ended:
            client.stop(run.id)
    result = client.result(run.id)
    client.delete(run.id)
    require_valid(shop, result)
    is_record = min(map(point_of, result.solutions))[0] < KNOWN[trials[0].shop].best_makespan
    if is_record or any(trial.suite == "records" for trial in trials):
        _keep_if_best(timeline.longest.shop, result)
    watched = result.seconds if result.stop_reason == "stopped" else limit
    figures = {"seconds": result.seconds, "stalled": float(result.stop_reason == "stall")}
    return replace(timeline.record(watched, result.solutions), figures=figures)


def run_peer(shop: Shop, trials: Sequence[Trial]) -> Record:
    timeline = Timeline(trials)
    trial = timeline.longest
    fronts = _peer_fronts(shop, trial)
    started = time.perf_counter()
    front: list[Solution] = []
    for front in fronts:
        # A peer sees its time limit a little late, and is not held to that.
        seconds = min(time.perf_counter() - started, trial.seconds)
        timeline.note(seconds, front)
        if timeline.has_enough(seconds) and seconds < trial.seconds:
            break
    if front:
        result = Result(
            solutions=front,
            objectives=OBJECTIVES,
            algorithm=trial.solver,
            seed=trial.seed,
            generations=0,
            seconds=trial.seconds,
            stop_reason="time_limit",
        )
        require_valid(shop, result)
    return timeline.record(trial.seconds)


def point_of(solution: Solution) -> Point:
    return [solution.objectives[name] for name in OBJECTIVES]


def require_valid(shop: Shop, result: Result) -> None:
    if not result.solutions:
        raise RuntimeError(f"{result.algorithm} found no schedule for {shop.name}")
    if faults := check(shop, result):
        raise RuntimeError(f"{result.algorithm} is wrong on {shop.name}: {faults[0]}")


def _peer_fronts(shop: Shop, trial: Trial) -> Iterator[list[Solution]]:
    # Imported late, so that the other suites need none of the peers.
    from benchmarks.peers import cpsat_makespan, cpsat_sweep, pymoo_nsga2

    if trial.solver == "pymoo":
        return pymoo_nsga2.fronts(shop, trial.seconds, trial.seed)
    if trial.solver == "cpsat-sweep":
        return cpsat_sweep.fronts(shop, trial.seconds, trial.seed)
    workers = int(trial.solver.removeprefix("cpsat-"))
    return cpsat_makespan.fronts(shop, trial.seconds, trial.seed, workers)


def _keep_if_best(name: str, result: Result) -> None:
    path, best = BEST_SCHEDULES / f"{name}.json", min(result.solutions, key=point_of)
    if path.exists() and point_of(Result.load(path).solutions[0]) <= point_of(best):
        return
    path.parent.mkdir(exist_ok=True)
    replace(result, solutions=[best], shop=None, history=(), chosen=None).save(path)
    path.write_text(json.dumps(json.loads(path.read_text()), separators=(",", ":")) + "\n")
