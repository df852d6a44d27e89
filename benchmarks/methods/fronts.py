"""Whole fronts of the plain public shops: ours, the paper's algorithms', and the peers'."""

from collections.abc import Iterable, Iterator, Sequence

from benchmarks.methods.method import Method, Rig, watched
from benchmarks.methods.values import EARLY_SECONDS
from benchmarks.peers.solutions import result_of
from benchmarks.points import point_of
from benchmarks.problems.twins import twin
from benchmarks.reference import KNOWN, Score
from benchmarks.trials import Figures, Trial
from benchmarks.validity import require_valid
from paretoshop import Client, Result, Shop, Solution, Update

_PAPER_STALL = 30
# CP-SAT is built for eight workers, but on two cores it often does better with two.
_CPSAT_WORKERS = 2, 8


def tabu_front(name: str, share: float = 1, *, release: bool = False) -> Method:
    def measure(trial: Trial, rig: Rig) -> Figures:
        client, shop = (rig.release if release else rig.cluster).client, twin(trial.shop).shop
        early: Figures = {}

        def is_whole(update: Update) -> bool:
            gap = _score(trial, update.front).front_gap
            # The search never looks at the clock, so the start of a long run is a short run.
            if update.run.progress.seconds <= EARLY_SECONDS:
                early["early"] = gap
            return gap == 0

        run_id = watched(client, shop, is_whole, seed=trial.seed, time_limit=trial.limit)
        result = _checked(client, run_id, shop)
        return _score(trial, result.solutions)._asdict() | early | {"seconds": result.seconds}

    return Method(name, measure, share)


def paper_front(algorithm: str) -> Method:
    """Its limit is a count of generations, so it gives the same front on any machine."""

    def measure(trial: Trial, rig: Rig) -> Figures:
        client, shop = rig.cluster.client, twin(trial.shop).shop
        run_id = watched(
            client,
            shop,
            lambda _: False,
            algorithm=algorithm,
            stall=_PAPER_STALL,
            seed=trial.seed,
            generations=int(trial.limit),
        )
        result = _checked(client, run_id, shop)
        return {
            "capped": result.stop_reason == "generations",
            "generations": result.generations,
            "seconds": result.seconds,
            "front": sorted(map(point_of, result.solutions)),
        }

    return Method(algorithm, measure)


def peer_front(name: str) -> Method:
    def measure(trial: Trial, _: Rig) -> Figures:
        shop = twin(trial.shop).shop
        fronts = [front for run in _peer_runs(shop, trial) for front in list(run)[-1:]]
        for front in fronts:
            require_valid(shop, result_of(front))
        scores = [_score(trial, front) for front in fronts]
        return {
            "front_gap": min((score.front_gap for score in scores), default=None),
            "makespan": min((score.makespan for score in scores), default=None),
        }

    return Method(name, measure, is_peer=True)


def _peer_runs(shop: Shop, trial: Trial) -> Sequence[Iterator[list[Solution]]]:
    # Imported late, so that the other methods need none of the peers.
    from benchmarks.peers import cpsat_makespan, cpsat_sweep, pymoo_nsga2

    if trial.method == "cpsat":
        return [cpsat_makespan.fronts(shop, trial.limit, trial.seed, n) for n in _CPSAT_WORKERS]
    peer = pymoo_nsga2 if trial.method == "pymoo" else cpsat_sweep
    return [peer.fronts(shop, trial.limit, trial.seed)]


def _score(trial: Trial, front: Iterable[Solution]) -> Score:
    return KNOWN[trial.shop].score([point_of(solution) for solution in front])


def _checked(client: Client, run_id: str, shop: Shop) -> Result:
    result = client.result(run_id)
    client.delete(run_id)
    require_valid(shop, result)
    return result
