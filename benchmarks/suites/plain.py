"""Plain flexible job shops: fronts beside the peers', published ones, and the last release's."""

from benchmarks.markdown import figure, gap, listing, mean, number, percent, table
from benchmarks.methods.fronts import peer_front, tabu_front
from benchmarks.methods.values import EARLY_SECONDS, best_value
from benchmarks.problems.twins import twin
from benchmarks.reference import KNOWN
from benchmarks.suites.plants import TWIN_METHODS, TWINNED
from benchmarks.suites.suite import Findings, Runs, Suite
from benchmarks.trials import Measurement, mean_of

BRANDIMARTE = [f"mk{index:02}" for index in range(1, 11)]
_CORE = ["mk02", "mk04", "mk06", "mk07", "mk09", "mk10", "01a", "07a", "12a", "18a"]
_CORE += ["med03_1", "lar04_1"]
_PEERS = {"cpsat": "CP-SAT, makespan", "cpsat-sweep": "CP-SAT, sweep", "pymoo": "pymoo NSGA-II"}
_SHORT_SHARE = EARLY_SECONDS / 10


def _front_cell(runs: list[Measurement]) -> str:
    if (front_gap := mean_of(runs, "front_gap")) is None:
        return "none found" if runs else figure(None, "")
    return f"{front_gap:.3f} ({number(mean_of(runs, 'makespan'))})"


def _core(runs: Runs) -> Findings:
    methods, lost = ["front", *_PEERS], []
    rows = [
        [shop, number(KNOWN[shop].best_makespan), figure(mean_of(found["front"], "early"), ".3f")]
        + [_front_cell(found[method]) for method in methods]
        for shop, found in runs.items()
    ]
    for shop, found in runs.items():
        for name in ("front_gap", "makespan"):
            ours = mean_of(found["front"], name)
            for peer, label in _PEERS.items():
                theirs = mean_of(found[peer], name)
                if theirs is not None and (ours is None or theirs < ours):
                    lost.append(f"{label} on {shop} ({name.replace('_', ' ')})")
    means = [
        figure(mean(mean_of(found[method], name) for found in runs.values()), ".3f")
        for method, name in [("front", "early"), *((method, "front_gap") for method in methods)]
    ]
    rows.append(["**Mean, where found**", "", *(f"**{value}**" for value in means)])
    header = ["Front gap, % (makespan)", "Best makespan", f"paretoshop at {EARLY_SECONDS} s"]
    header += ["paretoshop", *_PEERS.values()]
    headline = f"Mean front gap {means[1]}%, and {means[0]}% at {EARLY_SECONDS} s"
    return Findings(table(header, rows, listing("Loses to", lost)), headline)


def _published(runs: Runs) -> Findings:
    counts = [len(KNOWN[shop].published) for shop in runs]
    covered = [mean_of(found["published"], "published_covered") or 0 for found in runs.values()]
    rows = [["Published", *map(number, counts)], ["Matched or dominated", *map(number, covered)]]
    headline = f"Matches or dominates {number(sum(covered))} of {sum(counts)} points"
    return Findings(table(["Points", *runs], rows), headline)


def _proved(runs: Runs) -> Findings:
    made = [run for found in runs.values() for run in found["proved"]]
    exact = [run for run in made if run.figures.get("front_gap") == 0]
    slowest = figure(max((run.figures["seconds"] for run in exact), default=None), ".2f")
    missed = listing("Missed on", sorted({run.trial.shop for run in made if run not in exact}))
    header = ["Runs", "Reached the proved front", "Slowest of those, s"]
    headline = f"The whole front in {len(exact)} of {len(made)} runs"
    return Findings(table(header, [[len(made), len(exact), slowest]], missed), headline)


def _release(runs: Runs) -> Findings:
    rows, gaps = [], []
    for shop, found in runs.items():
        then, now = mean_of(found["release"]), mean_of(found["plain"])
        fronts = (mean_of(found[name], "front_gap") for name in ("release-front", "short-front"))
        gaps.append(gap(now, then))
        rows.append([shop, number(then), percent(gaps[-1]), *(figure(f, ".3f") for f in fronts)])
    header = ["Shop", "Its makespan", "Today's against it", "Its front gap, %", "Today's, %"]
    return Findings(table(header, rows), f"Makespans {percent(mean(gaps))} on average")


CORE = Suite(
    "Fronts, beside CP-SAT and pymoo",
    "Twelve public shops, with makespan, critical workload and total workload. *CP-SAT, makespan*"
    " is PyJobShop's model, the better of 2 and 8 workers, and gives one point. *CP-SAT, sweep*"
    " minimises the makespan under one pair of workload caps after another. *pymoo* uses"
    " paretoshop's decoder and operators, on one core. Two things favour paretoshop: CP-SAT is"
    " built for more cores, and the best known fronts come largely from a prototype of our search.",
    [tabu_front("front")],
    lambda: _CORE,
    _core,
    spare=[peer_front(name) for name in _PEERS],
)
PUBLISHED = Suite(
    "Published fronts",
    "The non-dominated points that others have published for Brandimarte's shops.",
    [tabu_front("published")],
    lambda: BRANDIMARTE,
    _published,
    limit=60,
)
PROVED = Suite(
    "Proved fronts",
    "The small shops whose whole front CP-SAT has proved: Kacem's, SFJS, MFJS01 to 03, and mk01.",
    [tabu_front("proved")],
    lambda: [name for name, known in KNOWN.items() if known.proved],
    _proved,
    limit=5,
)
RELEASE = Suite(
    "Beside the first release",
    "Plain shops, on the services of commit 55b6f6a and on today's: the makespan alone, and the"
    " whole front in a shorter run.",
    [
        best_value("release", twin, release=True),
        TWIN_METHODS["plain"],
        tabu_front("release-front", _SHORT_SHARE, release=True),
        tabu_front("short-front", _SHORT_SHARE),
    ],
    lambda: [*TWINNED, "10a", "lar04_1"],
    _release,
)
