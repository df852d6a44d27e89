"""Shops with setups, due dates and downtime: against known makespans, and against PyJobShop.

The output is Markdown, for docs/planning.md. Every schedule of ours is checked before it counts.
"""

import argparse
import csv
import os
import random
from collections.abc import Iterator, Sequence
from pathlib import Path

import paretoshop
from paretoshop import Job, Machine, Operation, Setup, Shop, Window

_OBJECTIVES = ("makespan", "total_tardiness")
_STEPS = 10
_FAMILIES = 8
_OPERATIONS_PER_MACHINE = 50
_LEAST_MACHINES = 8
_MEAN_DURATION = 35


def generated_shop(operations: int, seed: int) -> Shop:
    """Jobs of ten steps, each with one to three machines. Due dates are too tight to meet all."""
    rng = random.Random(f"{operations} {seed}")
    count = max(_LEAST_MACHINES, operations // _OPERATIONS_PER_MACHINE)
    span = operations * _MEAN_DURATION // count
    names = [f"M{number}" for number in range(1, count + 1)]
    families = [f"F{number}" for number in range(1, _FAMILIES + 1)]

    def operation() -> Operation:
        base = rng.randint(10, 50)
        able = rng.sample(names, rng.randint(1, 3))
        return Operation({name: base + rng.randint(0, 10) for name in able})

    def job(number: int) -> Job:
        release = rng.randrange(span // 5)
        return Job(
            f"J{number}",
            [operation() for _ in range(_STEPS)],
            release=release,
            due=release + _STEPS * _MEAN_DURATION + rng.randrange(span * 3 // 5),
            weight=rng.choice([1, 1, 2, 4]),
            family=rng.choice(families),
        )

    def downtime() -> list[Window]:
        starts = [third * span // 3 + rng.randrange(span // 5) for third in range(3)]
        return [Window(start, start + rng.randint(span // 50, span // 15)) for start in starts]

    return Shop(
        [job(number) for number in range(1, operations // _STEPS + 1)],
        [Machine(name, downtime=downtime()) for name in names],
        setups=[Setup(a, b, rng.randint(3, 20)) for a in families for b in families if a != b],
    )


def our_best(shop: Shop, objective: str, seconds: float, cores: int) -> float:
    result = paretoshop.solve(shop, objectives=[objective], time_limit=seconds, workers=cores)
    if faults := paretoshop.check(shop, result):
        raise SystemExit(f"invalid schedule: {faults[0]}")
    return result.pick(objective).objectives[objective]


def setup_table(options: argparse.Namespace) -> Iterator[Sequence[object]]:
    yield "File", "Known makespan", "Its status", "paretoshop", "Outcome"
    with (options.setups / "makespans.csv").open() as file:
        known = list(csv.DictReader(file))
    for row in known[-options.files :]:
        shop = paretoshop.read(options.setups / row["file"])
        ours = our_best(shop, "makespan", options.setup_seconds, options.cores)
        yield (
            row["file"],
            row["makespan"],
            row["status"],
            ours,
            _outcome(ours, int(row["makespan"])),
        )


def generated_table(options: argparse.Namespace) -> Iterator[Sequence[object]]:
    from benchmarks.planning_peer import peer_best

    yield "Operations", "Seed", "Objective", "paretoshop", "PyJobShop", "Outcome"
    for size in options.sizes:
        for seed in range(1, options.seeds + 1):
            shop = generated_shop(size, seed)
            for objective in _OBJECTIVES:
                ours = our_best(shop, objective, options.seconds, options.cores)
                widths = options.peer_workers or sorted({options.cores, 8})
                runs = [peer_best(shop, objective, options.seconds, width) for width in widths]
                theirs = min((value for value in runs if value is not None), default=None)
                shown = "no schedule" if theirs is None else theirs
                yield size, seed, objective, ours, shown, _outcome(ours, theirs)


def _outcome(ours: float, theirs: float | None) -> str:
    if theirs is None or ours < theirs:
        return "better"
    return "equal" if ours == theirs else "**worse**"


def _print(table: Iterator[Sequence[object]]) -> None:
    for index, row in enumerate(table):
        print("|", " | ".join(map(str, row)), "|", flush=True)
        if not index:
            print("|---" * len(row) + "|")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--setups", type=Path, help="a folder of setup files and their makespans.csv")
    add("--files", type=int, default=20, help="how many of those to solve, from the largest down")
    add("--setup-seconds", type=float, default=10, help="for each of them")
    add("--sizes", type=int, nargs="*", default=[200, 500, 1000], help="of the generated shops")
    add("--seeds", type=int, default=1, help="shops of each size")
    add("--seconds", type=float, default=30, help="for each solver, shop and objective")
    add("--peer-workers", type=int, nargs="+", help="CP-SAT's best counts (default: cores and 8)")
    options = parser.parse_args()
    # Both solvers get the cores of this process: narrow them with taskset.
    options.cores = len(os.sched_getaffinity(0))
    if options.setups:
        _print(setup_table(options))
    if options.sizes:
        _print(generated_table(options))


if __name__ == "__main__":
    main()
