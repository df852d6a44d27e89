"""Kinds of shop that a search on the critical path serves badly: lines, projects and huge ones."""

from benchmarks.markdown import gap, mean, number, percent, table
from benchmarks.methods.method import Method, Rig
from benchmarks.methods.values import best_value
from benchmarks.problems import public
from benchmarks.problems.lines import generated_line
from benchmarks.suites.public import against_best, names_in
from benchmarks.suites.suite import Findings, Runs, Suite
from benchmarks.trials import Figures, Trial, mean_of

_LINES = "50x5", "80x6", "140x8"
_LONGER = 8


def _baseline(trial: Trial, _: Rig) -> Figures:
    # Imported late, so that the other methods need not load numba.
    from benchmarks.peers.job_order_annealing import least_tardiness

    shop = generated_line(trial.shop).shop
    return {"value": least_tardiness(shop, trial.limit, trial.seed)}


def _dated_lines(runs: Runs) -> Findings:
    values = {
        shop: [mean_of(found[name]) for name in ("baseline", "dated")]
        for shop, found in runs.items()
    }
    gaps = {shop: gap(ours, theirs) for shop, (theirs, ours) in values.items()}
    rows = [[shop, *map(number, values[shop]), percent(gaps[shop])] for shop in runs]
    header = ["Jobs x stages", "Baseline's tardiness", "paretoshop's", "Gap"]
    return Findings(
        table(header, rows), f"Against a simple annealing: {percent(mean(gaps.values()))}"
    )


def _metal(runs: Runs) -> Findings:
    (found,) = runs.values()
    rows = []
    for made in filter(None, found.values()):
        values = [figures["value"] for _, figures in made]
        listed, spread = ", ".join(map(number, values)), gap(max(values), min(values))
        rows.append([f"{made[0].trial.limit:g} s", listed, percent(spread)])
    return Findings(table(["Limit", "Tardiness, by seed", "Worst against best"], rows))


LINES = Suite(
    "Flow lines",
    "Lines with like machines at each stage (Naderi, Ruiz and Roshanaei), and Taillard's with one."
    " The makespan is compared with that of a program in C that anneals the order of the jobs, in"
    " 4 s on one core.",
    [best_value("line", public.flow_line)],
    lambda: names_in("lines/best.csv"),
    against_best("line", lambda name: "Taillard" if name.startswith("ta") else "Like machines"),
)
DATED_LINES = Suite(
    "Flow lines with due dates",
    "Generated lines, with weighted tardiness. The baseline is that same simple method, for the"
    " same time on one core.",
    [best_value("dated", generated_line)],
    lambda: _LINES,
    _dated_lines,
    spare=[Method("baseline", _baseline, is_peer=True)],
)
REAL_LINES = Suite(
    "Flow lines with shifts and setups",
    "The same lines, where the stages differ in their shifts, half of them have changeovers, and"
    " jobs skip some.",
    [best_value("real-line", lambda name: generated_line(f"{name}-real"))],
    lambda: _LINES,
    lambda runs: Findings(
        table(
            ["Jobs x stages", "Tardiness"],
            [[shop, number(mean_of(found["real-line"]))] for shop, found in runs.items()],
        )
    ),
)
PROJECTS = Suite(
    "Projects",
    "PSPLIB's projects, in which four crews decide the plan, against the best known makespans.",
    [best_value("project", public.project)],
    lambda: names_in("projects/best.csv"),
    against_best(
        "project", lambda name: f"{name[1:4] if name[1] == '1' else name[1:3]} activities"
    ),
    limit=5,
)
LARGE = Suite(
    "Large job shops",
    "Job shops of 1,000 to 100,000 operations, against OptalCP's makespans in 600 s on four cores.",
    [best_value("large", public.large)],
    lambda: names_in("large/best.csv"),
    against_best("large"),
    limit=120,
)
METAL = Suite(
    "The metal shop",
    "An invented plant of 80 orders, with shifts, crews, setups and assemblies. A few orders must"
    " be late, and the plan depends on which.",
    [best_value("metal", lambda _: public.metal_shop())],
    lambda: ["metal-shop"],
    _metal,
    limit=8,
    spare=[best_value("metal-long", lambda _: public.metal_shop())._replace(share=_LONGER)],
)
