"""Ovens, stock, transport and longest waits, against the best values that others have published."""

import re

from benchmarks.markdown import figure, gap, mean, percent, table
from benchmarks.methods.method import Method, Rig
from benchmarks.methods.values import best_value, solve
from benchmarks.problems import flow, public
from benchmarks.suites.public import against_best, names_in
from benchmarks.suites.suite import Findings, Runs, Suite
from benchmarks.trials import Figures, Trial, mean_of
from benchmarks.validity import InvalidPlanError

_PARTS = {"late": "Late jobs", "runtime": "Time in batches", "setups": "Cost of setups"}


def _jobs_in(name: str) -> int:
    return int(re.findall(r"-n(\d+)", name)[0])


def _oven_trial(trial: Trial, rig: Rig) -> Figures:
    problem = flow.ovens(trial.shop)
    figures, result = solve(rig.cluster.client, problem, seed=trial.seed, time_limit=trial.limit)
    shop, (solution,) = problem.shop, result.solutions
    closes = {machine.name: machine.downtime[-1].start for machine in shop.machines}
    if any(row.end > closes[row.machine] for row in solution.schedule):
        raise InvalidPlanError("a batch lies past its oven's last window")
    return figures | flow.oven_parts(shop, solution)


def _ovens(runs: Runs) -> Findings:
    theirs = {row["instance"]: row for row in public.listed("ovens/best.csv")}
    groups = {f"{size} jobs": {size} for size in sorted(set(map(_jobs_in, runs)))}
    groups |= {"Up to 100 jobs": {10, 25, 50, 100}, "All": set(map(_jobs_in, runs))}
    rows = []
    for label, sizes in groups.items():
        made = {shop: found["ovens"] for shop, found in runs.items() if _jobs_in(shop) in sizes}
        gaps = [gap(mean_of(own), mean_of(own, "best")) for own in made.values()]
        annealing = (
            gap(float(theirs[s]["annealing_1M_mean"]), float(theirs[s]["best_known"])) for s in made
        )
        parts = (
            figure(mean(mean_of(own, name) for own in made.values()), ",.1f") for name in _PARTS
        )
        worst = max((each for each in gaps if each is not None), default=None)
        shares = percent(mean(gaps)), percent(worst), percent(mean(annealing))
        rows.append([label, len(made), *shares, *parts])
    header = ["Shops", "Count", "Mean gap", "Worst gap", "Their annealing", *_PARTS.values()]
    headline = "Of {}: mean gap {}, worst {}".format(*rows[-1][1:])
    return Findings(table(header, rows), headline)


OVENS = Suite(
    "Ovens",
    "The oven scheduling problem, by `total_cost`, against the best known values. The authors' own"
    " annealing of a million moves took 42 s on average. A late job outweighs the rest, so the mean"
    " of each part of the cost is given too.",
    [Method("ovens", _oven_trial)],
    lambda: names_in("ovens/best.csv"),
    _ovens,
)
STOCK = Suite(
    "Projects with stock",
    "Koné and others' projects, whose activities consume and produce, against the makespans of CP"
    " Optimizer and OptalCP in 600 s. One more is listed as having no schedule, and is refused.",
    [best_value("stock", flow.stock)],
    lambda: [r["instance"] for r in public.listed("stock/best.csv") if r["lower_bound"]],
    against_best("stock"),
)
TRANSPORT = Suite(
    "Transport",
    "Homayouni and Fontes' flexible job shops with travel times, against the unrefereed makespans"
    " of Albrecht and others (2026).",
    [best_value("transport", flow.transport)],
    lambda: names_in("transport/best.csv"),
    against_best("transport"),
)
NO_WAIT = Suite(
    "Lines where no job waits",
    "Taillard's flow shops of 20 to 200 jobs with a `max_wait` of 0, against the best known"
    " makespans.",
    [best_value("no-wait", flow.no_wait)],
    lambda: names_in("no-wait/best.csv"),
    against_best("no-wait"),
)
