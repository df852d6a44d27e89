"""Shops from the public data, each beside the best value that its source lists."""

import csv
import math
import zipfile
from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from functools import cache
from itertools import islice
from pathlib import Path

from benchmarks.problems.lines import line_of
from benchmarks.problems.problem import Problem, data
from paretoshop import Job, Machine, Need, Operation, Predecessor, Resource, Setup, Shop, read


@cache
def listed(path: str) -> list[dict[str, str]]:
    with data(path).open(newline="") as file:
        return list(csv.DictReader(file))


def row_of(listing: str, /, **key: object) -> dict[str, str]:
    for row in listed(listing):
        if all(row[column] == str(value) for column, value in key.items()):
            return row
    raise LookupError(f"{listing} has no row for {', '.join(map(str, key.values()))}")


def listed_problem(shop: Shop, folder: str, name: str, objective: str = "makespan") -> Problem:
    row = row_of(f"{folder}/best.csv", instance=name)
    return Problem(shop, objective, float(row["best_known"]), float(row["lower_bound"]))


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
    row = row_of("tardiness/lawrence.csv", instance=name, factor=factor)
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
    optimum = int(row_of("tardiness/single.csv", instance=name)["optimum"])
    return Problem(Shop(jobs, name=name, setups=setups), "total_tardiness", optimum, optimum)


def fattahi(name: str) -> Problem:
    """`name` is like "Fattahi_setup_17"."""
    row = row_of("setups/makespans.csv", file=f"{name}.fjs")
    best = int(row["makespan"])
    bound = best if row["status"] == "Optimal" else None
    return Problem(read(data(f"setups/{name}.fjs")), best=best, bound=bound)


def assembly(name: str) -> Problem:
    """Birgin's precedence graphs, such as "DAFJS01"."""
    row = row_of("assemblies/best.csv", instance=name)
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
    row = row_of("operators/best.csv", instance=name, operators=count)
    staffed = replace(shop, jobs=jobs, resources=[Resource("operators", count)])
    return Problem(staffed, best=int(row["best_known"]), bound=int(row["lower_bound"]))


def flow_line(name: str) -> Problem:
    """Its `best` is what a simple annealing of the job order reached, in C and in 4 s."""
    jobs, stages, *numbers = map(int, data(f"lines/{name}.txt").read_text().split())
    machines = numbers[: -jobs * stages] or [1] * stages
    times = numbers[-jobs * stages :]
    shop = line_of(machines, [times[job * stages : (job + 1) * stages] for job in range(jobs)])
    row = row_of("lines/best.csv", instance=name)
    return Problem(shop, best=int(row["job_order_annealing"]), bound=int(row["lower_bound"]))


def project(name: str) -> Problem:
    """One of PSPLIB's. Each activity is a job on one unlimited machine."""
    numbers = map(int, data(f"projects/{name}.rcp").read_text().split())
    activities, crews = next(numbers), [f"R{n + 1}" for n in range(next(numbers))]
    resources = [Resource(crew, next(numbers)) for crew in crews]
    steps, after = [], defaultdict(list)
    for activity in range(1, activities + 1):
        duration, amounts = next(numbers), {crew: next(numbers) for crew in crews}
        needs = [Need(crew, amount) for crew, amount in amounts.items() if amount]
        steps.append(Operation({"Site": duration}, needs=needs))
        for successor in islice(numbers, next(numbers)):
            after[successor].append(Predecessor(f"A{activity}"))
    jobs = [Job(f"A{n}", [replace(step, after=after[n])]) for n, step in enumerate(steps, 1)]
    shop = Shop(jobs, [Machine("Site", unlimited=True)], resources=resources)
    row = row_of("projects/best.csv", instance=name)
    return Problem(shop, best=int(row["best_known"]), bound=int(row["lower_bound"]))


def large(name: str) -> Problem:
    """A job shop of up to 100,000 operations. Its `best` is OptalCP's in 600 s on four cores."""
    source: Path | zipfile.Path = data(f"large/{name}.txt")
    if not source.exists():
        (source,) = zipfile.Path(data(f"large/{name}.zip")).iterdir()
    jobs = []
    for number, text in enumerate(source.read_text().strip().splitlines()[1:], 1):
        words = list(map(int, text.split()))
        pairs = zip(words[::2], words[1::2], strict=True)
        jobs.append(Job(f"J{number}", [Operation({f"M{m}": time}) for m, time in pairs if m >= 0]))
    row = row_of("large/best.csv", instance=name)
    return Problem(Shop(jobs), best=int(row["optalcp_600s"]), bound=int(row["lower_bound"]))


def metal_shop() -> Problem:
    """An invented plant as its ERP would export it, with shifts, crews and assemblies."""
    folder = data("metal-shop")
    shop = read(
        folder / "orders.csv",
        routings=folder / "routings.csv",
        work_centres=folder / "work_centres.csv",
        crews=folder / "crews.csv",
        shifts=folder / "shifts.csv",
        downtime=folder / "holidays.csv",
        start=datetime(2027, 3, 15, 6),
        columns={"weight": "Priority"},
    )
    return Problem(shop, "total_tardiness")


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
