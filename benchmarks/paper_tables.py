"""The paper's experiments, beside its printed figures."""

from collections.abc import Sequence
from statistics import mean

import moocore

from benchmarks.markdown import conditions, points, table
from benchmarks.printed import TABLE_2, TABLE_3, TABLE_7
from benchmarks.reference import KNOWN, Point
from benchmarks.suites import ABLATION, DAUZERE, KACEM
from benchmarks.trials import Record, Records
from paretoshop.metrics import coverage


def table2(records: Records) -> str:
    pairs: dict[str, list[tuple[float, float]]] = {}
    for shop, printed in TABLE_2.items():
        runs = [records.of("table2", solver, shop) for solver in ABLATION]
        if all(runs):
            ea, ieea, iea = map(_joint_front, runs)
            ours = coverage(ea, ieea), coverage(ieea, ea), coverage(ieea, iea), coverage(iea, ieea)
            pairs[shop] = list(zip(ours, printed, strict=True))
    columns = list(zip(*pairs.values(), strict=True))
    means = [(mean(a for a, _ in column), mean(b for _, b in column)) for column in columns]
    rows = [
        [shop, *(f"{ours:.2f} ({printed:.2f})" for ours, printed in cells)]
        for shop, cells in (pairs | {"**Mean**": means}).items()
    ]
    wins = [
        sum(cells[column + 1][side] > cells[column][side] for cells in pairs.values())
        for column in (0, 2)
        for side in (0, 1)
    ]
    verdict = (
        "Of {} shops, IEEA beats EA on {} (printed: {}), and IEA beats IEEA on {} (printed: {})."
    ).format(len(pairs), *wins)
    header = ["Ours (printed)", "C(EA, IEEA)", "C(IEEA, EA)", "C(IEEA, IEA)", "C(IEA, IEEA)"]
    return table(header, rows, _conditions(records.of("table2")), verdict)


def table3(records: Records) -> str:
    rows, missed = [], []
    for shop, printed in TABLE_3.items():
        if runs := records.of("table3", shop=shop):
            best = min(runs, key=lambda run: KNOWN[shop].score(run.front).front_gap)
            exact = sum(run.front == printed for run in runs)
            rows.append(
                [KACEM[shop], points(printed), points(best.front), f"{exact} of {len(runs)}"]
            )
            missed += [] if exact else [KACEM[shop]]
    header = ["Shop", "Printed", "Our best seed", "Seeds with the printed front"]
    return table(header, rows, _conditions(records.of("table3")), _verdict(missed))


def table7(records: Records) -> str:
    rows, missed = [], []
    for shop, printed in TABLE_7.items():
        if runs := records.of("table7", shop=shop):
            ours = min(_joint_front(runs))
            gap = 100 * (ours[0] / printed[0] - 1)
            rows.append([shop, points([printed]), points([ours]), f"{gap:+.1f}"])
            missed += [shop] if gap > 0 else []
    header = ["Shop", "Printed", "Ours", "Makespan against printed, %"]
    return table(header, rows, _conditions(records.of("table7")), _verdict(missed))


def dauzere(records: Records) -> str:
    rows = []
    for shop in DAUZERE:
        if runs := records.of("dauzere", shop=shop):
            front, known = _joint_front(runs), KNOWN[shop]
            gap = f"{known.score(front).front_gap:.2f}"
            rows.append([shop, len(front), points([min(front)]), known.best_makespan, gap])
    header = ["Shop", "Solutions", "With least makespan", "Best published makespan", "Front gap, %"]
    return table(header, rows, _conditions(records.of("dauzere")))


def _joint_front(runs: Sequence[Record]) -> list[Point]:
    found = [point for run in runs for point in run.front]
    return [
        point for point, kept in zip(found, moocore.is_nondominated(found), strict=True) if kept
    ]


def _conditions(runs: Sequence[Record]) -> str:
    stalled = sum(bool(run.figures["stalled"]) for run in runs)
    ends = f"{stalled} of {len(runs)} runs ended by the paper's rule"
    return f"{conditions(runs)} {ends}{', the rest at the limit' * (stalled < len(runs))}."


def _verdict(missed: Sequence[str]) -> str:
    return f"Not reproduced: {', '.join(missed)}." if missed else "Reproduced on every shop above."
