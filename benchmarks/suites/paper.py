"""The paper's experiments, beside its printed figures. A run ends by the paper's own rule."""

from collections.abc import Callable, Sequence
from statistics import mean

import moocore

from benchmarks.markdown import listing, points, table
from benchmarks.methods.fronts import paper_front
from benchmarks.printed import TABLE_2, TABLE_3, TABLE_7
from benchmarks.reference import KNOWN, Point
from benchmarks.suites.suite import Findings, Runs, Suite
from benchmarks.trials import Measurement
from paretoshop.metrics import coverage

_ABLATION = "nsga2", "paper-no-ls", "paper"
_KACEM = {"k1": "4x5", "kacem8x8": "8x8", "k2": "10x7", "k3": "10x10", "k4": "15x10"}


def _table2(runs: Runs) -> Findings:
    ours = {}
    for shop, found in runs.items():
        if all(found.values()):
            ea, ieea, iea = (_joint_front(found[name]) for name in _ABLATION)
            pairs = (ea, ieea), (ieea, ea), (ieea, iea), (iea, ieea)
            ours[shop] = [coverage(one, other) for one, other in pairs]
    sides: dict[str, list[Sequence[float]]] = {
        "Printed": [TABLE_2[shop] for shop in ours],
        "Ours": list(ours.values()),
    }
    rows = [
        [side, *(f"{mean(column):.2f}" for column in zip(*shops, strict=True))]
        + [str(sum(shop[first + 1] > shop[first] for shop in shops)) for first in (0, 2)]
        for side, shops in sides.items()
    ]
    header = [f"Mean of {len(ours)} shops", "C(EA, IEEA)", "C(IEEA, EA)", "C(IEEA, IEA)"]
    header += ["C(IEA, IEEA)", "Shops where IEEA beats EA", "IEA beats IEEA"]
    return Findings(table(header, rows, _capped(runs)))


def _table3(runs: Runs) -> Findings:
    rows = []
    for shop, found in runs.items():
        fronts = [run.figures["front"] for run in found["paper"] if run.figures]
        exact = f"{fronts.count(TABLE_3[shop])} of {len(fronts)}"
        rows.append([_KACEM[shop], points(TABLE_3[shop]), exact])
    header = ["Shop", "Printed front", "Seeds that find it"]
    return Findings(table(header, rows, _capped(runs)))


def _table7(runs: Runs) -> Findings:
    rows = []
    for shop, found in runs.items():
        printed, ours = TABLE_7[shop], min(_joint_front(found["paper"]))
        gap, seeds = f"{ours[0] / printed[0] - 1:+.1%}", len(found["paper"])
        rows.append([shop, points([printed]), points([ours]), gap, seeds])
    header = ["Shop", "Printed", "Ours", "Makespan against printed", "Seeds"]
    return Findings(table(header, rows, _capped(runs)))


def _dauzere(runs: Runs) -> Findings:
    scores = {shop: KNOWN[shop].score(_joint_front(found["paper"])) for shop, found in runs.items()}
    gaps = {
        "Front gap, %": [score.front_gap for score in scores.values()],
        "Makespan gap, %": [KNOWN[shop].makespan_gap(s.makespan) for shop, s in scores.items()],
    }
    rows = [[name, *(f"{f(each):.1f}" for f in (min, mean, max))] for name, each in gaps.items()]
    header = [f"Over {len(runs)} shops", "Least", "Mean", "Most"]
    return Findings(table(header, rows, _capped(runs)))


def _joint_front(runs: Sequence[Measurement]) -> list[Point]:
    found = [point for run in runs for point in run.figures.get("front", ())]
    kept = moocore.is_nondominated(found)
    return [point for point, is_kept in zip(found, kept, strict=True) if is_kept]


def _capped(runs: Runs) -> str:
    made = [run for found in runs.values() for seeds in found.values() for run in seeds]
    capped = [
        f"{trial.shop} seed {trial.seed} at generation {figures['generations']}"
        for trial, figures in made
        if figures.get("capped")
    ]
    ended = f"{len(made) - len(capped)} of {len(made)} runs ended by the paper's rule."
    return f"{ended} {listing('Capped', capped)}".strip()


def _experiment(
    algorithms: Sequence[str], shops: Sequence[str], findings: Callable[[Runs], Findings]
) -> Suite:
    methods = [paper_front(algorithm) for algorithm in algorithms]
    return Suite("", "", methods, lambda: shops, findings, limit=2000, unit="generations")


TABLE2 = _experiment(_ABLATION, list(TABLE_2), _table2)
TABLE3 = _experiment(["paper"], list(TABLE_3), _table3)
TABLE7 = _experiment(["paper"], list(TABLE_7), _table7)
DAUZERE = _experiment(["paper"], [f"{index:02}a" for index in range(1, 19)], _dauzere)
