"""Which solvers run on which shops, with how many seeds and for how long."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from benchmarks.reference import KNOWN
from benchmarks.trials import Trial

BRANDIMARTE = [f"mk{number:02}" for number in range(1, 11)]
DAUZERE = [f"{number:02}a" for number in range(1, 19)]
FATTAHI = [f"{size}fjs{number:02}" for size in "sm" for number in range(1, 11)]
KACEM = {"k1": "4x5", "kacem8x8": "8x8", "k2": "10x7", "k3": "10x10", "k4": "15x10"}
CORE = ["mk02", "mk04", "mk06", "mk07", "mk09", "mk10", "01a", "07a", "12a", "18a"]
CORE += ["med03_1", "lar04_1"]
PEERS = ["cpsat-2", "cpsat-8", "cpsat-sweep", "pymoo"]
ABLATION = ["nsga2", "paper-no-ls", "paper"]


class Suite(NamedTuple):
    solvers: Sequence[str]
    shops: Sequence[str]
    seeds: int
    seconds: float


SUITES = {
    "core": Suite(["tabu", *PEERS], CORE, 3, 30),
    "makespan": Suite(["tabu"], BRANDIMARTE + DAUZERE, 1, 30),
    "focus": Suite(["tabu-focus"], BRANDIMARTE + DAUZERE, 1, 60),
    "published": Suite(["tabu"], BRANDIMARTE, 1, 60),
    "records": Suite(["tabu", "tabu-focus"], ["lar04_1", "sm04_1"], 1, 60),
    "proved": Suite(["tabu"], [name for name, known in KNOWN.items() if known.proved], 1, 5),
    "scale": Suite(["scale"], ["5000", "50000"], 1, 20),
    "startup": Suite(["warm", "cold"], ["mk01"], 1, 0),
    "cores": Suite(["1-worker", "2-workers"], ["mk10"], 1, 15),
    # These end by the paper's rule, or else at the time limit.
    "table2": Suite(ABLATION, FATTAHI, 1, 30),
    "table3": Suite(["paper"], list(KACEM), 10, 30),
    "table7": Suite(["paper"], BRANDIMARTE, 1, 60),
    "dauzere": Suite(["paper"], DAUZERE, 1, 60),
}
GROUPS = {
    "paper": ["table2", "table3", "table7", "dauzere"],
    "bench": list(SUITES)[: list(SUITES).index("table2")],
}


def trials_of(
    names: Sequence[str],
    solvers: Sequence[str] = (),
    shops: Sequence[str] = (),
    seeds: Sequence[int] = (),
    seconds: float | None = None,
) -> Iterator[Trial]:
    """The suites' trials. `solvers` and `shops` narrow them; `seeds` and `seconds` replace."""
    for name in dict.fromkeys(name for group in names for name in GROUPS.get(group, [group])):
        suite = SUITES[name]
        for solver, shop in product(suite.solvers, suite.shops):
            if solver in (solvers or [solver]) and shop in (shops or [shop]):
                for seed in seeds or range(1, 1 + (1 if solver in PEERS else suite.seeds)):
                    yield Trial(
                        name, solver, shop, seed, suite.seconds and (seconds or suite.seconds)
                    )
