"""How well the dates of `risk` hold, and how fast its trials are."""

from benchmarks.markdown import figure, mean, table
from benchmarks.methods import risk
from benchmarks.methods.method import Method
from benchmarks.suites.suite import Findings, Runs, Suite
from benchmarks.trials import mean_of

_COLUMNS = {
    "held": ("Dates that hold", ".1%"),
    "planned": ("Late as planned", ".1f"),
    "told": ("Late, says `risk`", ".1f"),
    "late": ("Late", ".1f"),
    "robust_held": ("Robust: dates that hold", ".1%"),
    "robust_late": ("Robust: late", ".1f"),
}
_SET_UPS = {
    "thousand-trials": ("`paretoshop up`, on all cores", 1_000),
    "decoders-1": ("One Decoder with one core", risk.TIMED_TRIALS),
    "decoders-2": ("Two Decoders with a core each", risk.TIMED_TRIALS),
}


def _chances(runs: Runs) -> Findings:
    means = {
        shop: {name: mean_of(found["calibration"], name) for name in _COLUMNS}
        for shop, found in runs.items()
    }
    rows = [
        [shop, *(figure(own[name], form) for name, (_, form) in _COLUMNS.items())]
        for shop, own in means.items()
    ]
    held, late, robust = (
        mean(own[name] for own in means.values()) for name in ("held", "late", "robust_late")
    )
    headline = (
        f"Dates given at 90% hold {figure(held, '.1%')} of the time. The robust plan has"
        f" {figure(robust, '.1f')} late orders, and the least late one {figure(late, '.1f')}"
    )
    return Findings(table(["Shop", *(title for title, _ in _COLUMNS.values())], rows), headline)


def _decoders(runs: Runs) -> Findings:
    (found,) = runs.values()
    seconds = {name: mean_of(found[name], "seconds") for name in _SET_UPS}
    rows = [
        [title, f"{trials:,}", figure(own, ".2f"), figure(own and trials / own, ",.0f")]
        for (title, trials), own in zip(_SET_UPS.values(), seconds.values(), strict=True)
    ]
    thousand, one, two = seconds.values()
    headline = (
        f"1,000 trials take {figure(thousand, '.1f')} s, and two Decoders do"
        f" {figure(one and two and one / two, '.2f')} times the trials of one"
    )
    header = ["Services", "Trials", "Seconds", "Trials a second"]
    return Findings(table(header, rows, f"{headline}."), headline)


CHANCES = Suite(
    "Dates that hold",
    "Each shop is planned, and `risk` is asked about its least late plan with the default"
    " variation. That plan and the robust one are then played"
    f" {risk.SECOND_TRIALS} times by `benchmarks/simulation`, which follows"
    " [the same model](risk.md#a-trial) but shares no code and no random numbers with the Decoder."
    " The table has the share of the dates given at 90% that hold there, and the mean number of"
    " late orders. So it tests the arithmetic, and not whether a real floor behaves like the model."
    " The plan and the robust plan each get the time limit.",
    [Method("calibration", risk.calibrated)],
    lambda: list(risk.SHOPS),
    _chances,
    limit=20,
)
DECODERS = Suite(
    "Trials on more Decoders",
    "A plan of the gear works is played through, with no search for a robust plan. The time is from"
    " the request to the answer, and includes sending the shop to each Decoder. The orchestrator"
    " and the client share the Decoders' cores.",
    [Method("thousand-trials", risk.thousand_trials), risk.on_replicas(1), risk.on_replicas(2)],
    lambda: ["gear works"],
    _decoders,
    limit=5,
    unit="generations",
)
