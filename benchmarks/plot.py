"""Quality over time on the core suite."""

from functools import partial
from pathlib import Path
from statistics import mean

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from benchmarks.peer_tables import SOLVER_COLUMNS, best_column, front_gap
from benchmarks.trials import Records

_COLOURS = "#0072b2", "#d55e00", "#e69f00", "#009e73"
_FIRST_SECOND = 0.1


def draw(records: Records, path: Path) -> None:
    """A line begins once its solver has a schedule for every shop that all the solvers solved."""
    finals = {
        name: best_column(records, group, front_gap) for name, group in SOLVER_COLUMNS.items()
    }
    solved = [{s for s, gap in column.items() if gap is not None} for column in finals.values()]
    shops = set.intersection(*filter(None, solved))
    figure = Figure(figsize=(7.5, 4), layout="constrained")
    axes = figure.subplots()
    for (name, group), colour in zip(SOLVER_COLUMNS.items(), _COLOURS, strict=True):
        limits = [run.trial.seconds for solver in group for run in records.of("core", solver)]
        line = []
        for seconds in np.geomspace(_FIRST_SECOND, min(limits), 60) if limits else []:
            column = best_column(records, group, partial(front_gap, seconds=seconds))
            gaps = [gap for shop in shops if (gap := column.get(shop)) is not None]
            if gaps and len(gaps) == len(shops):
                line.append((seconds, mean(gaps)))
        if line:
            axes.plot(*zip(*line, strict=True), "-o", markevery=[-1], color=colour, label=name)
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=0.01)
    axes.set(xlabel="Seconds", ylabel=f"Mean front gap over {len(shops)} shops, %", ylim=(0, None))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.grid(color="#e5e5e5")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="lower left")
    path.parent.mkdir(exist_ok=True)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": path.name}):
        figure.savefig(path, metadata={"Date": None})
