"""The suites that paretoshop runs alone."""

from statistics import mean

from benchmarks.markdown import conditions, figure, mean_or_none, table
from benchmarks.reference import KNOWN
from benchmarks.suites import SUITES
from benchmarks.trials import Record, Records

_PARTS = {
    "search": "Search threads",
    "local-search": "Rest of LocalSearch",
    "orchestrator": "Orchestrator",
    "evolution": "Evolution",
    "decoder": "Decoder",
}


def makespans(records: Records) -> str:
    gaps: dict[str, list[float]] = {"makespan": [], "focus": []}
    rows = []
    for shop in SUITES["makespan"].shops:
        known, cells = KNOWN[shop], []
        for suite, suite_gaps in gaps.items():
            makespan = _mean_makespan(records.of(suite, shop=shop))
            gap = None if makespan is None else known.makespan_gap(makespan)
            suite_gaps += [] if gap is None else [gap]
            cells += [figure(makespan, ".5g"), figure(gap, ".2f")]
        if records.of("makespan", shop=shop) or records.of("focus", shop=shop):
            rows.append([shop, known.lower_bound, known.best_makespan, *cells])
    means = ["**Mean**", "", ""]
    for found in gaps.values():
        means += [f"{len(found)} shops", f"**{figure(mean_or_none(found), '.3f')}**"]
    header = ["Shop", "Lower bound", "Best published", "Whole front", "Gap, %"]
    header += ["`--focus makespan`", "Gap, %"]
    return table(header, [*rows, means], conditions(records.of("makespan") + records.of("focus")))


def published(records: Records) -> str:
    rows = [
        (shop, len(KNOWN[shop].published), mean(map(_published_covered, runs)))
        for shop in SUITES["published"].shops
        if (runs := records.of("published", shop=shop))
    ]
    rows.append(("**All**", sum(row[1] for row in rows), sum(row[2] for row in rows)))
    cells = [(shop, count, f"{covered:.4g}") for shop, count, covered in rows]
    header = ["Shop", "Published points", "Matched or dominated"]
    return table(header, cells, conditions(records.of("published")))


def best_schedules(records: Records) -> str:
    suite = SUITES["records"]
    rows = [
        [shop, KNOWN[shop].lower_bound, KNOWN[shop].best_makespan]
        + [figure(_mean_makespan(records.of("records", s, shop)), ".5g") for s in suite.solvers]
        for shop in suite.shops
    ]
    header = ["Shop", "Lower bound", "Best published", "Whole front", "`--focus makespan`"]
    return table(header, rows, conditions(records.of("records")))


def proved(records: Records) -> str:
    runs = records.of("proved")
    exact = [run for run in runs if run.score and run.score.front_gap == 0]
    missed = ", ".join(sorted({run.trial.shop for run in runs if run not in exact})) or "none"
    slowest = max((run.steps[-1][0] for run in exact), default=None)
    header = ["Runs", "Reached the proved front", "Slowest of those, s", "Missed on"]
    return table(
        header, [[len(runs), len(exact), figure(slowest, ".2f"), missed]], conditions(runs)
    )


def scale(records: Records) -> str:
    def row(run: Record) -> list[str]:
        makespan, bound = run.figures["makespan"], run.figures["load_bound"]
        return [
            f"{int(run.trial.shop):,}",
            f"{run.figures['first_front']:.1f}",
            f"{makespan:g}",
            f"{bound:g}",
            f"{100 * (makespan / bound - 1):.2f}",
            f"{run.figures['peak_megabytes']:.0f}",
            f"{run.figures['overrun']:.2f}",
        ]

    header = ["Operations", "First front, s", "Makespan", "Load bound", "Gap, %"]
    header += ["Peak memory, MB", "Overrun, s"]
    return table(header, map(row, records.of("scale")), conditions(records.of("scale")))


def startup(records: Records) -> str:
    rows = [(run.trial.solver, f"{run.figures['seconds']:.1f}") for run in records.of("startup")]
    return table(["Kernel cache", "Command to exit, s"], rows)


def cores(records: Records) -> str:
    runs = records.of("cores")
    rows = [
        [run.trial.solver.replace("-", " "), f"{run.figures['moves']:,.0f}"]
        + [f"{run.figures[part]:.1%}" for part in _PARTS]
        for run in runs
    ]
    one, two = (
        mean_or_none([run.figures["moves"] for run in records.of("cores", solver)])
        for solver in SUITES["cores"].solvers
    )
    ratio = f"Two workers make {two / one:.2f} times the moves of one." if one and two else ""
    return table(["mk10", "Moves a second", *_PARTS.values()], rows, conditions(runs), ratio)


def _mean_makespan(runs: list[Record]) -> float | None:
    return mean_or_none([run.score.makespan if run.score else None for run in runs])


def _published_covered(run: Record) -> float:
    return run.score.published_covered if run.score else 0
