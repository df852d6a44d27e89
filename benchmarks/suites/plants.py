"""Shops with the features of a real plant, where we have a value of our own to compare with."""

from dataclasses import replace
from functools import partial

from benchmarks.markdown import figure, gap, listing, mean, number, percent, table
from benchmarks.methods.method import Method, Rig, watched
from benchmarks.methods.values import EARLY_SECONDS, best_value, ends_of, solve
from benchmarks.problems import public
from benchmarks.problems.generated import generated_plant
from benchmarks.problems.problem import Problem
from benchmarks.problems.twins import KINDS, twin
from benchmarks.suites.suite import Findings, Runs, Suite
from benchmarks.trials import Figures, Trial, mean_of

TWINNED = "mk06", "mk10", "07a", "18a"
TWIN_METHODS = {kind: best_value(kind, partial(twin, kind=kind)) for kind in KINDS}
_PLANTS = [f"plant{n}" for n in (30, 60, 120, 250, 600)] + ["overloaded100", "overloaded300"]
_TOGETHER = "total_tardiness", "makespan", "total_setup"
_ALONE = [best_value(name, partial(public.plant, objective=name)) for name in _TOGETHER]
_HURRY = 0.7


def _twins(runs: Runs) -> Findings:
    values = {shop: [mean_of(found[kind]) for kind in KINDS] for shop, found in runs.items()}
    rows = [
        [shop, number(mean_of(runs[shop]["holiday"], "best")), *map(number, row)]
        for shop, row in values.items()
    ]
    losses = [
        percent(mean(gap(row[k], row[0]) for row in values.values())) for k in range(1, len(KINDS))
    ]
    rows.append(["**Mean loss**", "", "", *losses])
    headline = ", ".join(f"{kind} {loss}" for kind, loss in zip(KINDS[1:], losses, strict=True))
    header = ["Makespan", "Best published", *map(str.title, KINDS)]
    return Findings(table(header, rows), f"Against the plain shop: {headline}")


def _plants(runs: Runs) -> Findings:
    rows, gaps, worse = [], [], []
    for objective in _TOGETHER[:2]:
        for shop, found in runs.items():
            if own := found[objective]:
                value, best = mean_of(own), mean_of(own, "best")
                gaps.append(gap(value, best))
                worse += [f"{shop} ({objective})"] * (value is None or value > (best or 0))
                values = best, mean_of(own, "early"), value, mean_of(own, "bound")
                rows.append([shop, objective, *map(number, values), percent(gaps[-1])])
    header = ["Plant", "Objective", "Best seen before", f"At {EARLY_SECONDS} s", "At the end"]
    headline = (
        f"{len(rows) - len(worse)} of {len(rows)} at or below the best seen before,"
        f" mean {percent(mean(gaps))}"
    )
    notes = f"{headline}.", listing("Worse", worse)
    return Findings(table([*header, "Lower bound", "Gap"], rows, *notes), headline)


def _together(trial: Trial, rig: Rig) -> Figures:
    client, shop = rig.cluster.client, public.plant(trial.shop).shop
    run_id = watched(
        client, shop, lambda _: False, objectives=_TOGETHER, seed=trial.seed, time_limit=trial.limit
    )
    result = ends_of(client, run_id, shop, _TOGETHER)
    return {name: result.pick(name).objectives[name] for name in _TOGETHER}


def _ends(runs: Runs) -> Findings:
    rows, gaps = [], []
    for shop, found in runs.items():
        pairs = [(mean_of(found["together"], name), mean_of(found[name])) for name in _TOGETHER]
        gaps += [gap(*pair) for pair in pairs]
        cells = (
            f"{number(end)} / {number(alone)} ({percent(gap(end, alone))})" for end, alone in pairs
        )
        rows.append([shop, *cells])
    worst = max((share for share in gaps if share is not None), default=None)
    headline = (
        f"An end against its objective alone: mean {percent(mean(gaps))}, worst {percent(worst)}"
    )
    if missed_zeros := gaps.count(None):
        headline += f", besides {missed_zeros} above 0 where the objective alone reaches 0"
    return Findings(table(["End of the front / alone", *_TOGETHER], rows), headline)


def _hurried(trial: Trial, rig: Rig) -> Figures:
    shop = generated_plant(int(trial.shop), trial.seed)
    jobs = [replace(job, due=job.due and round(_HURRY * job.due)) for job in shop.jobs]
    problem = Problem(replace(shop, jobs=jobs), "total_tardiness")
    return solve(rig.cluster.client, problem, seed=trial.seed, time_limit=trial.limit)[0]


def _generated(runs: Runs) -> Findings:
    rows = [
        [f"{int(size):,}", trial.seed, figure(figures.get("first_plan"), ".1f")]
        + [number(figures.get(name)) for name in ("early", "value", "bound")]
        for size, found in runs.items()
        for trial, figures in found["generated"]
    ]
    header = ["Operations", "Seed", "First plan, s", f"Tardiness at {EARLY_SECONDS} s"]
    return Findings(table([*header, "At the end", "Lower bound"], rows))


TWINS = Suite(
    "Twins of plain shops",
    "A twin uses one real feature and has the same answer as its plain shop, so any loss is the"
    " search's. *Holiday*: one machine is down long after the end. *Shifts*: machines work 480"
    " minutes a day, and the makespan is read in working time. *Due*: all jobs are due at the best"
    " published makespan, and tardiness is the objective. *Crew*: each machine needs one of a crew"
    " that has enough for all.",
    [TWIN_METHODS[kind] for kind in (*KINDS[1:], "plain")],
    lambda: TWINNED,
    _twins,
)
PLANTS = Suite(
    "Plants with shifts, setups and due dates",
    "Invented plants of 30 to 600 orders, up to 4,592 operations. *Best seen before* is the best of"
    " longer and shorter runs of the first release and of a prototype. None of those is proved.",
    _ALONE[:2],
    lambda: _PLANTS,
    _plants,
)
ENDS = Suite(
    "Three objectives at once",
    "The same plants. One run searches for the whole front, in the time that the three runs of one"
    " objective take together.",
    [Method("together", _together, share=3), *_ALONE],
    lambda: _PLANTS,
    _ends,
)
GENERATED = Suite(
    "Plants with everything",
    "Generated plants with tight due dates, shifts, downtime, both kinds of setup, releases, pins,"
    " assemblies, waits, outside work, crews on rosters and tools. Each seed is another plant.",
    [Method("generated", _hurried)],
    lambda: ["25", "50", "100", "200", "1000", "5000"],
    _generated,
)
