"""Large shops, and more cores."""

from benchmarks.markdown import figure, listing, number, table
from benchmarks.methods import system
from benchmarks.methods.method import Method
from benchmarks.suites.suite import Findings, Runs, Suite
from benchmarks.trials import mean_of

_BASE, _TIMES = 16, 8
_LONGER = system.at_width(_BASE, share=_TIMES)
_WIDTHS = {width: system.at_width(width) for width in (_BASE, _BASE * _TIMES, 4, 32, 64, 256)}
_PARTS = {
    "search": "Search threads",
    "local-search": "Rest of LocalSearch",
    "orchestrator": "Orchestrator",
    "evolution": "Evolution",
    "decoder": "Decoder",
}


def _scale(runs: Runs) -> Findings:
    forms = {"first_plan": ".1f", "megabytes": ",.0f", "seconds": ".1f"}
    rows = [
        [shop, *(figure(mean_of(found["memory"], name), form) for name, form in forms.items())]
        for shop, found in runs.items()
    ]
    headline = "; ".join("{}: first plan in {} s, {} MB".format(*row) for row in rows)
    return Findings(table(["Shop", "First plan, s", "Peak memory, MB", "Run, s"], rows), headline)


def _width(runs: Runs) -> Findings:
    methods = {f"Width {width}": _WIDTHS[width].name for width in sorted(_WIDTHS)}
    methods[f"Width {_BASE}, {_TIMES} times the generations"] = _LONGER.name
    rows = []
    for label, name in methods.items():
        made = [run for found in runs.values() for run in found[name]]
        workers, orchestrator = mean_of(made, "workers"), mean_of(made, "orchestrator")
        if workers and orchestrator:
            values = (number(mean_of(found[name])) for found in runs.values())
            rows.append([label, *values, f"{workers / orchestrator:.0f}"])
    shares = {}
    for shop, found in runs.items():
        names = _WIDTHS[_BASE].name, _WIDTHS[_BASE * _TIMES].name, _LONGER.name
        base, wide, long = (mean_of(found[name]) for name in names)
        if base is not None and wide is not None and long is not None and long < base:
            shares[shop] = (base - wide) / (base - long)
    lead = f"{_TIMES} times the width gains this share of what {_TIMES} times the generations gain"
    headline = listing(lead, (f"{shop} {share:.0%}" for shop, share in shares.items()))
    header = ["Tardiness", *runs, "Cores that one orchestrator feeds"]
    return Findings(table(header, rows, headline), headline.rstrip("."))


def _cores(runs: Runs) -> Findings:
    (found,) = runs.values()
    rows = [
        [name.removeprefix("workers-"), figure(mean_of(made, "moves"), ",.0f")]
        + [figure(mean_of(made, part), ".1%") for part in _PARTS]
        for name, made in found.items()
    ]
    return Findings(table(["Workers", "Moves a second", *_PARTS.values()], rows))


SCALE = Suite(
    "Large shops",
    "Generated shops, named by their features and their count of operations. *shifts* has shifts,"
    " downtime, changeovers, releases and due dates. *all* adds crews, tools, assemblies and pins,"
    " and *flow* also ovens, transfer batches, longest waits, transport, materials and prices."
    " *people* has 200 people with 30 skills on three shifts, with lunches, absences, setters and"
    " unattended machines, and *shiftless* has the same people always at work. The"
    " first plan is timed from the request. Memory is the sum of the resident sizes of `paretoshop"
    " up` and its four services, which counts shared libraries five times. A run ends early once no"
    " job is late.",
    [Method("memory", system.memory)],
    lambda: [
        "plain-5000",
        "shifts-5000",
        "all-5000",
        "flow-5000",
        "people-5000",
        "shiftless-5000",
        "plain-50000",
        "shifts-50000",
        "all-50000",
    ],
    _scale,
    limit=5,
)
WIDTH = Suite(
    "More cores",
    "`--width` is the number of tasks in a generation, and so of cores that a run can use. With a"
    " core for each task, equal generations take equal time. The last column is the workers'"
    " processor time over the orchestrator's: beyond so many cores, it is the bottleneck.",
    [_WIDTHS[_BASE], _WIDTHS[_BASE * _TIMES], _LONGER],
    lambda: ["overloaded300", "all-2000", "all-5000"],
    _width,
    limit=25,
    unit="generations",
    spare=list(_WIDTHS.values())[2:],
)
CORES = Suite(
    "Where the time goes",
    "Processor time on mk10, as a share of the cores given by `--workers`. With one worker the"
    " other services have a core to themselves, so the shares may add up to more than 100%.",
    [system.on_cores(1), system.on_cores(2)],
    lambda: ["mk10"],
    _cores,
)
