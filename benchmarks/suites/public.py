"""Public shops, against the best values that others have published."""

from collections import defaultdict
from collections.abc import Callable

from benchmarks.markdown import gap, listing, mean, number, percent, table
from benchmarks.methods.records import kept_makespan, open_method
from benchmarks.methods.values import best_value
from benchmarks.problems import public
from benchmarks.problems.problem import Problem
from benchmarks.suites.suite import Findings, Runs, Suite
from benchmarks.trials import mean_of

_ONE_GROUP = "All"


def against_best(
    method: str, group_of: Callable[[str], str] = lambda _: _ONE_GROUP
) -> Callable[[Runs], Findings]:
    """A row for each group of shops, and then by name each shop that is not a tie."""

    def findings(runs: Runs) -> Findings:
        groups: dict[str, list[str]] = defaultdict(list)
        for shop in runs:
            groups[group_of(shop)].append(shop)
        if len(groups) > 1:
            groups[_ONE_GROUP] = list(runs)
        ours, best = (
            {shop: mean_of(found[method], name) for shop, found in runs.items()}
            for name in ("value", "best")
        )
        gaps = {shop: gap(ours[shop], best[shop]) for shop in runs}
        better = [shop for shop, share in gaps.items() if share is not None and share < 0]
        worse = [shop for shop, share in gaps.items() if share is None or share > 0]
        rows = []
        for group, shops in groups.items():
            wins, losses = (len(set(shops) & set(side)) for side in (better, worse))
            counts = len(shops), wins, len(shops) - wins - losses, losses
            rows.append([group, *counts, percent(mean(gaps[shop] for shop in shops))])
        notes = (
            listing(lead, (f"{s} {number(ours[s])} ({number(best[s])})" for s in shops))
            for lead, shops in (("Better (than)", better), ("Worse (than)", worse))
        )
        header = ["Shops", "Count", "Better", "Equal", "Worse", "Mean gap"]
        headline = "Of {}: {} better, {} equal, {} worse. Mean gap {}".format(*rows[-1][1:])
        return Findings(table(header, rows, *notes), headline)

    return findings


def names_in(path: str, column: str = "instance") -> list[str]:
    return [row[column].removesuffix(".fjs") for row in public.listed(path)]


def _staffed(name: str) -> Problem:
    shop, count = name.split("-")
    return public.operators(shop, int(count))


def _assembly_group(name: str) -> str:
    rows = public.listed("assemblies/best.csv")
    optimal = any(row["instance"] == name and row["reported_optimal"] == "yes" for row in rows)
    return "Reported optimal" if optimal else "Others"


def _author(name: str) -> str:
    return public.open_shops()[name]["path"].partition("/")[0].title()


def _records(_: Runs) -> Findings:
    shops = public.open_shops()
    rows = [
        [name, *map(number, (int(row["lower_bound"]), int(row["best_published"]), kept))]
        for name, row in shops.items()
        if (kept := kept_makespan(name))
    ]
    headline = f"Beats the best published makespan on {len(rows)} of {len(shops)}"
    return Findings(table(["Shop", "Lower bound", "Best published", "Ours"], rows), headline)


LAWRENCE = Suite(
    "Weighted tardiness",
    "Lawrence's job shops la21 to la40, with each job due at 1.3 times its work, against the best"
    " published values.",
    [best_value("lawrence", public.lawrence)],
    lambda: [f"la{index}" for index in range(21, 41)],
    against_best("lawrence"),
)
SINGLE = Suite(
    "One machine with setups",
    "Cicirello's 60 jobs with weighted tardiness and a setup for each pair, against their optima.",
    [best_value("single", public.single)],
    lambda: names_in("tardiness/single.csv"),
    against_best("single"),
)
FATTAHI = Suite(
    "Flexible shops with setups",
    "Fattahi's shops, against PyJobShop's makespans in 30 s on two cores. It proves 16 of the 20.",
    [best_value("fattahi", public.fattahi)],
    lambda: names_in("setups/makespans.csv", "file"),
    against_best("fattahi"),
)
ASSEMBLIES = Suite(
    "Assemblies",
    "Birgin's precedence graphs, against makespans from unrefereed SAT runs. Those not reported"
    " optimal are weak, so to beat one is no record.",
    [best_value("assembly", public.assembly)],
    lambda: names_in("assemblies/best.csv"),
    against_best("assembly", _assembly_group),
)
OPERATORS = Suite(
    "Operators",
    "Lawrence's shops where each operation also needs one of 5 to 9 operators (la21-7 has seven),"
    " against the best makespans of CP Optimizer and OptalCP.",
    [best_value("operators", _staffed)],
    lambda: [f"{r['instance']}-{r['operators']}" for r in public.listed("operators/best.csv")],
    against_best("operators"),
)
OPEN = Suite(
    "Shops whose optimum is open",
    "The 59 open shops of FJSPLib, against the best published makespans: its own of August 2026,"
    " or a lower one from AWLS (2023) or from Albrecht and others (2026, not refereed).",
    [open_method("open")],
    lambda: list(public.open_shops()),
    against_best("open", _author),
    limit=60,
    spare=[open_method("open-front", whole_front=True)],
)
RECORDS = Suite(
    "Records",
    "When this suite or `open`, in any version, beats the best published makespan, the schedule"
    " is kept in `benchmarks/records/`, with its seed and its seconds, until a published one is as"
    " good. `paretoshop check SHOP RECORD` verifies one. This suite tries the shops that have"
    " none.",
    [open_method("hunt", hunt=True)],
    lambda: list(public.open_shops()),
    _records,
    limit=60,
    spare=[open_method("hunt-front", whole_front=True, hunt=True)],
    needs_runs=False,
)
