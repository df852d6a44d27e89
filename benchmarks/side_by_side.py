"""A sample of every suite that needs no peer, on today's services and on another checkout's.

    python -m benchmarks.side_by_side CHECKOUT [--seeds 3] [--seconds 5] [--suite lawrence]

The two take turns, so that both meet the same machine. It prints a table.
"""

import argparse
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from benchmarks.markdown import figure, gap, number, percent, table
from benchmarks.methods.method import Rig
from benchmarks.suites import SUITES
from benchmarks.trials import Measurement, mean_of


class Sample(NamedTuple):
    suite: str
    method: str
    shops: list[str]
    figures: tuple[str, ...] = ("value",)


# `records` and `release` run the methods of `open`, `twins` and `core`.
SAMPLES = [
    Sample("twins", "shifts", ["mk10"]),
    Sample("twins", "due", ["07a"]),
    Sample("plants", "total_tardiness", ["plant60", "overloaded100", "overloaded300"]),
    Sample("plants", "makespan", ["plant60", "plant250"]),
    Sample("ends", "together", ["plant60"], ("total_tardiness", "makespan", "total_setup")),
    Sample("generated", "generated", ["200", "1000"]),
    Sample("lawrence", "lawrence", ["la22", "la27", "la31", "la36"]),
    Sample("single", "single", ["wt_sds_7", "wt_sds_41"]),
    Sample("fattahi", "fattahi", ["Fattahi_setup_20"]),
    Sample("assemblies", "assembly", ["DAFJS17", "DAFJS21"]),
    Sample("operators", "operators", ["la21-7", "la27-8"]),
    Sample("lines", "line", ["hybrid661", "ta91"]),
    Sample("dated-lines", "dated", ["80x6"]),
    Sample("real-lines", "real-line", ["50x5", "80x6", "140x8"]),
    Sample("projects", "project", ["j12051_9"]),
    Sample("metal", "metal", ["metal-shop"]),
    Sample("core", "front", ["mk10", "07a"], ("front_gap",)),
    Sample("published", "published", ["mk06"], ("published_covered",)),
    Sample("proved", "proved", ["mk01"], ("front_gap",)),
    Sample("open", "open", ["abz8_rdata", "lar04_1"]),
    Sample("scale", "memory", ["plain-50000", "all-50000"], ("first_plan", "megabytes")),
    Sample("width", "width-16", ["overloaded300"]),
    Sample("cores", "workers-2", ["mk10"], ("moves",)),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--suite", action="append", choices=sorted({s.suite for s in SAMPLES}))
    arguments = parser.parse_args()

    rows = []
    with ExitStack() as stack:
        rigs = Rig(stack, checkout=arguments.checkout), Rig(stack)
        for sample in SAMPLES:
            if sample.suite in (arguments.suite or SUITES):
                for shop in sample.shops:
                    rows += compared(sample, shop, rigs, arguments.seeds, arguments.seconds)
    print(table(["Suite", "Shop", "Figure", "Theirs", "Today's", "Change"], rows))


def compared(
    sample: Sample, shop: str, rigs: tuple[Rig, Rig], seeds: int, seconds: float
) -> list[list[str]]:
    suite = SUITES[sample.suite]
    runs: tuple[list[Measurement], list[Measurement]] = [], []
    for seed in range(1, seeds + 1):
        limit = seconds if suite.unit == "s" else None
        ((method, trial),) = suite.trials(seed, limit, [sample.method], [shop])
        for rig, own in zip(rigs, runs, strict=True):
            own.append(Measurement(trial, method.measure(trial, rig)))
        values = [[own[-1].figures[name] for name in sample.figures] for own in runs]
        print(*trial, *values, file=sys.stderr)
    rows = []
    for name in sample.figures:
        theirs, ours = (mean_of(own, name) for own in runs)
        label = sample.method if name == "value" else name
        figures = _shown(theirs), _shown(ours), percent(gap(ours, theirs))
        rows.append([sample.suite, shop, label, *figures])
    return rows


def _shown(value: float | None) -> str:
    return figure(value, ".3f") if value and value < 10 else number(value)


if __name__ == "__main__":
    main()
