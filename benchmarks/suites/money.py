"""Shops with prices."""

from collections.abc import Sequence

from benchmarks.markdown import figure, gap, mean, percent, table
from benchmarks.methods.money import cheapest_plan
from benchmarks.methods.values import best_value
from benchmarks.problems.gear_works import gear_works, with_nothing_to_buy
from benchmarks.problems.money import just_in_time, priced_plant
from benchmarks.suites.public import against_best, names_in
from benchmarks.suites.suite import Findings, Runs, Suite
from benchmarks.trials import Measurement, mean_of
from paretoshop import Shop

_PARTS = "lateness", "overtime", "outside_work", "storage"
_HEADER = "Least extra cost", "Lateness", "Overtime", "Outside work", "Storage"
_BESIDE = "With nothing to buy", "Lateness", "Storage", "Change"

_Pair = Sequence[Sequence[Measurement]]
"""The runs with the offers, and those without."""


def _change(pair: _Pair) -> float | None:
    return gap(mean_of(pair[0]), mean_of(pair[1]))


def _bills(first: str, pairs: dict[str, _Pair]) -> str:
    rows = []
    for name, (buying, bare) in pairs.items():
        costs = [mean_of(buying, part) for part in ("value", *_PARTS)]
        costs += (mean_of(bare, part) for part in ("value", "lateness", "storage"))
        rows.append([name, *(figure(c, ",.0f") for c in costs), percent(_change((buying, bare)))])
    return table([first, *_HEADER, *_BESIDE], rows)


def _by_seed(runs: Runs) -> Findings:
    (found,) = runs.values()
    both = list(found.values())
    pairs: dict[str, _Pair] = {
        str(seed): [[run for run in made if run.trial.seed == seed] for made in both]
        for seed in (run.trial.seed for run in both[0])
    }
    costs = (figure(mean_of(made), ",.0f") for made in both)
    headline = "Extra cost {} EUR, against {} with nothing to buy".format(*costs)
    return Findings(_bills("Seed", pairs | {"Mean": both}), headline)


def _by_shop(runs: Runs) -> Findings:
    pairs: dict[str, _Pair] = {shop: list(found.values()) for shop, found in runs.items()}
    change = percent(mean(map(_change, pairs.values())))
    return Findings(_bills("Shop", pairs), f"Extra cost {change} against buying nothing")


def _priced(name: str, *, offers: bool = True) -> Shop:
    kind, operations = name.split("-")
    return priced_plant(int(operations), people=kind == "people", offers=offers)


JUST_IN_TIME = Suite(
    "Just in time",
    "Baptiste, Flamini and Sourd's job shops, in which each operation has a due date and a cost for"
    " each unit of time that it is early or late, so that it may pay to leave a machine idle. Each"
    " operation is a job that comes `after` the one before it. The objective is `total_cost`,"
    " against the best known values.",
    [best_value("just-in-time", just_in_time)],
    lambda: names_in("just-in-time/best.csv"),
    against_best("just-in-time", lambda name: f"{name.split('-')[2].split('x')[0]} jobs"),
)
GEAR_MONEY = Suite(
    "The gear works, with prices",
    "`plan` on `examples/gear-works` with its overtime and subcontractors on offer, beside the same"
    " plant with nothing to buy. The extra cost is lateness, overtime, outside work and storage"
    " together, in EUR. A run counts only if `check` confirms all its plans and their costs.",
    [
        cheapest_plan("gear-money", lambda _: gear_works()),
        cheapest_plan("gear-money-none", lambda _: with_nothing_to_buy(storage=True)),
    ],
    lambda: ["gear-works"],
    _by_seed,
    limit=30,
)
PRICED = Suite(
    "Plants with prices",
    "`plan` on generated plants of 100 to 600 operations, with shifts, setups and more work than"
    " their due dates allow. Most machines offer overtime, some long operations can be sent out,"
    " and half the orders pay for storage. In the plants named *people*, operators and setters are"
    " scarcer than machines. Each is also planned with nothing to buy.",
    [
        cheapest_plan("priced", _priced),
        cheapest_plan("priced-none", lambda name: _priced(name, offers=False)),
    ],
    lambda: [f"{kind}-{size}" for kind in ("machines", "people") for size in (100, 300, 600)],
    _by_shop,
)
