"""Shops from the public data, each beside the best value that its source lists."""

import csv
import math
from dataclasses import replace
from fractions import Fraction
from functools import cache

from benchmarks.problems.problem import Problem, data
from paretoshop import Job, Need, Operation, Resource, Setup, Shop, read


@cache
def listed(path: str) -> list[dict[str, str]]:
    with data(path).open(newline="") as file:
        return list(csv.DictReader(file))


def _row(listing: str, /, **key: object) -> dict[str, str]:
    for row in listed(listing):
        if all(row[column] == str(value) for column, value in key.items()):
            return row
    raise LookupError(f"{listing} has no row for {', '.join(map(str, key.values()))}")


def plant(name: str, objective: str = "total_tardiness") -> Problem:
    """Shifts that differ by work centre, family setups, downtime, releases and due dates."""
    seen = {(r["shop"], r["objective"]): int(r["best_seen"]) for r in listed("plants/best.csv")}
    return Problem(read(data(f"plants/{name}.json")), objective, seen.get((name, objective)))


def lawrence(name: str, factor: str = "1.3") -> Problem:
    """A job is due at `factor` times its work. A fifth weigh 4, three fifths 2 and the rest 1."""
    shop = read(data(f"tardiness/lawrence/{name}.txt"))
    fifth = len(shop.jobs) // 5
    jobs = [
        replace(
            job,
            due=math.floor(Fraction(factor) * int(_work(job))),
            weight=4 if index < fifth else 2 if index < 4 * fifth else 1,
        )
        for index, job in enumerate(shop.jobs)
    ]
    row = _row("tardiness/lawrence.csv", instance=name, factor=factor)
    best, bound = int(row["best_published"]), int(row["lower_bound"])
    return Problem(replace(shop, jobs=jobs), "total_tardiness", best, bound)


def _work(job: Job) -> float:
    return sum(min(operation.options.values()) for operation in job.operations)


def single(name: str) -> Problem:
    """Cicirello's one machine with setups. A setup from job -1 is the first."""
    sections: dict[str, list[list[int]]] = {}
    specification = data(f"tardiness/single/{name}.txt").read_text().split("Specification")[1]
    for line in specification.strip().splitlines()[:-1]:
        if line.endswith(":"):
            rows = sections[line] = []
        else:
            rows.append([int(word) for word in line.split()])
    facts = zip(
        *(sections[key] for key in ("Process Times:", "Weights:", "Duedates:")), strict=True
    )
    jobs = [
        Job(f"J{number}", [Operation({"M": duration})], due=due, weight=weight)
        for number, ([duration], [weight], [due]) in enumerate(facts)
    ]
    setups = [
        Setup("" if before < 0 else f"J{before}", f"J{after}", duration)
        for before, after, duration in sections["Setup Times:"]
    ]
    optimum = int(_row("tardiness/single.csv", instance=name)["optimum"])
    return Problem(Shop(jobs, name=name, setups=setups), "total_tardiness", optimum, optimum)


def fattahi(name: str) -> Problem:
    """`name` is like "Fattahi_setup_17"."""
    row = _row("setups/makespans.csv", file=f"{name}.fjs")
    best = int(row["makespan"])
    bound = best if row["status"] == "Optimal" else None
    return Problem(read(data(f"setups/{name}.fjs")), best=best, bound=bound)


def assembly(name: str) -> Problem:
    """Birgin's precedence graphs, such as "DAFJS01"."""
    row = _row("assemblies/best.csv", instance=name)
    best = int(row["best_known"])
    bound = best if row["reported_optimal"] == "yes" else None
    return Problem(read(data(f"assemblies/{name}.txt")), best=best, bound=bound)


def operators(name: str, count: int) -> Problem:
    """One of Lawrence's shops, where every operation also needs one of `count` like operators."""
    shop = read(data(f"tardiness/lawrence/{name}.txt"))
    needs = [Need("operators")]
    jobs = [
        replace(job, operations=[replace(step, needs=needs) for step in job.operations])
        for job in shop.jobs
    ]
    row = _row("operators/best.csv", instance=name, operators=count)
    staffed = replace(shop, jobs=jobs, resources=[Resource("operators", count)])
    return Problem(staffed, best=int(row["best_known"]), bound=int(row["lower_bound"]))


def open_shops() -> dict[str, dict[str, str]]:
    """The flexible job shops whose optimum is not known. Hurink's share their files' names."""
    return {
        row["name"] if "hurink" in row["path"] else row["path"].split("/")[-1].split(".")[0]: row
        for row in listed("open.csv")
    }


def open_shop(name: str) -> Problem:
    row = open_shops()[name]
    shop = read(data(f"instances/{row['path']}"))
    return Problem(shop, best=int(row["best_published"]), bound=int(row["lower_bound"]))
