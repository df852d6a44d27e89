"""The core suite: paretoshop beside its peers."""

from collections.abc import Callable, Sequence
from math import inf

from benchmarks.markdown import NO_FIGURE, conditions, figure, mean_or_none, table
from benchmarks.reference import KNOWN
from benchmarks.suites import CORE
from benchmarks.trials import Record, Records

EARLY_SECONDS = 3
_PEER_COLUMNS: dict[str, tuple[str, ...]] = {
    "CP-SAT, makespan": ("cpsat-2", "cpsat-8"),
    "CP-SAT, sweep": ("cpsat-sweep",),
    "pymoo NSGA-II": ("pymoo",),
}
SOLVER_COLUMNS = {"paretoshop": ("tabu",), **_PEER_COLUMNS}

# A column's figure for each shop that it ran on. None says that it found no schedule.
Column = dict[str, float | None]
Reading = Callable[[Record], float | None]


def front_gap(record: Record, seconds: float = inf) -> float | None:
    score = record.score_at(min(seconds, record.trial.seconds))
    return score.front_gap if score else None


def best_column(records: Records, solvers: Sequence[str], reading: Reading) -> Column:
    """The mean over seeds, for the better of the solvers on each shop."""
    column: Column = {}
    for shop in CORE:
        by_solver = [runs for solver in solvers if (runs := records.of("core", solver, shop))]
        means = [mean_or_none([reading(run) for run in runs]) for runs in by_solver]
        if means:
            column[shop] = min((value for value in means if value is not None), default=None)
    return column


def core_gaps(records: Records) -> str:
    columns = _columns(records, front_gap)
    early = best_column(records, ["tabu"], lambda record: front_gap(record, EARLY_SECONDS))
    early_name = f"paretoshop at {EARLY_SECONDS} s"
    losses = _losses(early_name, early, columns)
    columns = {early_name: early} | columns
    rows = [[shop, *_cells(columns, shop, ".3f")] for shop in _shops(columns)]
    means = ["**Mean**", *(_mean_cell(column, len(rows)) for column in columns.values())]
    header = ["Front gap, %", *columns]
    return table(header, [*rows, means], conditions(records.of("core")), losses)


def core_makespans(records: Records) -> str:
    columns = _columns(records, lambda record: record.score.makespan if record.score else None)
    rows = [[s, KNOWN[s].best_makespan, *_cells(columns, s, ".5g")] for s in _shops(columns)]
    losses = _losses("paretoshop", columns["paretoshop"], columns)
    return table(["Makespan", "Best published", *columns], rows, losses)


def _columns(records: Records, reading: Reading) -> dict[str, Column]:
    return {name: best_column(records, group, reading) for name, group in SOLVER_COLUMNS.items()}


def _shops(columns: dict[str, Column]) -> list[str]:
    return [shop for shop in CORE if any(shop in column for column in columns.values())]


def _cells(columns: dict[str, Column], shop: str, form: str) -> list[str]:
    return [
        "none found" if column.get(shop, 0) is None else figure(column.get(shop), form)
        for column in columns.values()
    ]


def _mean_cell(column: Column, shops: int) -> str:
    found = [value for value in column.values() if value is not None]
    if not found:
        return NO_FIGURE
    partial = f" ({len(found)} of {shops} shops)" if len(found) < shops else ""
    return f"**{figure(mean_or_none(found), '.3f')}**{partial}"


def _losses(name: str, ours: Column, columns: dict[str, Column]) -> str:
    contests = [
        (f"{peer} on {shop}", theirs, ours[shop])
        for peer in _PEER_COLUMNS
        for shop, theirs in columns[peer].items()
        if theirs is not None and shop in ours
    ]
    lost = [contest for contest, theirs, own in contests if own is None or own > theirs]
    if lost:
        return f"Here {name} loses to: {'; '.join(lost)}."
    return f"Here {name} loses to no peer on any shop." if contests else ""
