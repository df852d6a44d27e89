"""Shops with people."""

from collections.abc import Callable, Mapping, Sequence

from benchmarks.markdown import figure, gap, listing, percent, table
from benchmarks.methods import gear_works
from benchmarks.methods.method import Method
from benchmarks.methods.values import best_value
from benchmarks.problems import people, public
from benchmarks.suites.public import against_best, names_in
from benchmarks.suites.suite import Findings, Runs, Suite
from benchmarks.trials import Measurement, mean_of


def _against_proofs(name: str) -> Callable[[Runs], Findings]:
    """`name` is that of the method and of its folder of data."""

    def is_proved(shop: str) -> bool:
        return public.row_of(f"{name}/best.csv", instance=shop)["proved"] == "yes"

    def findings(runs: Runs) -> Findings:
        text, headline = against_best(name, lambda s: "Proved" if is_proved(s) else "Open")(runs)
        proved = {shop: found[name] for shop, found in runs.items() if is_proved(shop)}
        missed = [shop for shop, own in proved.items() if mean_of(own) != mean_of(own, "best")]
        reached = f"Reaches {len(proved) - len(missed)} of {len(proved)} proved optima"
        note = f"{reached}. {listing('Missed', missed)}".rstrip()
        return Findings(f"{text}\n\n{note}", f"{headline}. {reached}")

    return findings


def _by_seed(runs: Runs) -> dict[str, Sequence[Measurement]]:
    """Of a suite with one shop and one method."""
    ((made,),) = (found.values() for found in runs.values())
    return {str(run.trial.seed): [run] for run in made} | {"Mean": made}


def _cells(made: Sequence[Measurement], forms: Mapping[str, str]) -> list[str]:
    return [figure(mean_of(made, name), form) for name, form in forms.items()]


def _planned_once(runs: Runs) -> Findings:
    forms = {"first_plan": ".1f", "value": ",.0f", "recommended": ",.0f", "faults": "g"}
    rows = [[seed, *_cells(made, forms)] for seed, made in _by_seed(runs).items()]
    header = ["Seed", "First plan, s", "Least late cost", "Of the recommended plan", "Faults"]
    headline = "First plan in {} s, late cost {} EUR".format(*rows[-1][1:3])
    return Findings(table(header, rows), headline)


def _replanned_daily(runs: Runs) -> Findings:
    forms = dict.fromkeys(["operations_done", "reshuffled", "finished", "afresh"], ",.0f")
    rows = []
    for seed, made in _by_seed(runs).items():
        costs = (mean_of(made, name) for name in ("value", "recommended"))
        ends = (f"{figure(c, ',.0f')} ({percent(gap(c, mean_of(made, 'afresh')))})" for c in costs)
        rows.append([seed, *_cells(made, forms), *ends])
    header = ["Seed", "Operations done", "Reshuffled", "Late cost of finished orders"]
    header += ["Of open orders: afresh", "Least late replan", "Recommended replan"]
    headline = f"Late cost {rows[-1][-1]} against {rows[-1][-3]} afresh"
    return Findings(table(header, rows), headline)


WORKERS = Suite(
    "Named workers",
    "Hutter, Steinberger and Hellwig's flexible job shops, in which each operation holds a machine"
    " and a worker, and its time depends on both. The makespans to beat are the best of several"
    " solvers in 20 minutes.",
    [best_value("workers", people.workers)],
    lambda: names_in("workers/best.csv"),
    _against_proofs("workers"),
)
SKILLS = Suite(
    "Teams by skill",
    "Young, Feydy and Schutt's multi-skill projects, against the best known makespans. Each"
    " activity needs so many people of each skill, who stay to its end.",
    [best_value("skills", people.skills)],
    lambda: names_in("skills/best.csv"),
    _against_proofs("skills"),
)
GEAR_WORKS = Suite(
    "The gear works",
    "`plan` on `examples/gear-works`, with nothing to buy and free storage: 1,018 operations, 24"
    " people, setters, unattended machines, furnaces and stock. The late cost is each customer"
    " order's days late times its cost for a day, in EUR. The first plan is timed from the reading"
    " of the files, with the services up. Faults are those that `check` finds in all the plans.",
    [Method("gear-works", gear_works.planned_once)],
    lambda: ["gear-works"],
    _planned_once,
    limit=30,
)
GEAR_WORKS_DAYS = Suite(
    "The gear works, day by day",
    "A simulated floor follows the recommended plan, with run times that vary by up to 15%. On each"
    " of five mornings the export has its progress, its stock and two new orders, and is replanned."
    " The last replan is set against `plan` on that same export, with the same time limit. The new"
    " orders overload the setters, so the late cost is high. *Reshuffled* is summed over the days.",
    [Method("gear-works-days", gear_works.replanned_daily)],
    lambda: ["gear-works"],
    _replanned_daily,
    limit=20,
)
