"""Shops with people."""

from collections.abc import Callable

from benchmarks.markdown import listing
from benchmarks.methods.values import best_value
from benchmarks.problems import people, public
from benchmarks.suites.public import against_best, names_in
from benchmarks.suites.suite import Findings, Runs, Suite
from benchmarks.trials import mean_of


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
