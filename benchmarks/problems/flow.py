"""Public shops in which parts flow by more rules: ovens, stock, transport and no waiting."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise

from benchmarks.problems.lines import line_of
from benchmarks.problems.problem import Problem, data
from benchmarks.problems.public import listed_problem
from paretoshop import (
    Job,
    Machine,
    Material,
    MaterialAmount,
    Need,
    Operation,
    Predecessor,
    Resource,
    Setup,
    Shop,
    Solution,
    Transport,
    Window,
)

# An oven's last window must end, and a machine's cannot: it opens again after so many horizons.
_HORIZONS_CLOSED = 1000


def ovens(name: str) -> Problem:
    """Lackner and others' oven scheduling problem. A plan counts only if it ends by the horizon."""
    texts = dict(re.findall(r"(\w+)\s*=([^;]*);", data(f"ovens/{name}.dzn").read_text()))
    given = {key: _numbers(text) for key, text in texts.items()}
    (horizon,), (families,), (spans,) = given["l"], given["a"], given["s"]
    (rate,), (penalty,) = given["mult_factor_total_runtime"], given["mult_factor_finished_toolate"]
    (setup_price,) = given["mult_factor_total_setupcosts"]

    def setup(before: int, after: int) -> Setup:
        cell = (before - 1) * families + after - 1
        time, cost = given["setup_times"][cell], setup_price * given["setup_costs"][cell]
        return Setup(f"F{before}", f"F{after}", time, cost=cost)

    numbers = range(1, families + 1)
    machines, setups = [], [setup(before, after) for before in numbers for after in numbers]
    for index, (capacity, state) in enumerate(
        zip(given["max_cap"], given["initState"], strict=True)
    ):
        own = slice(index * spans, (index + 1) * spans)
        windows = [
            (a, b) for a, b in zip(given["m_a_s"][own], given["m_a_e"][own], strict=True) if a < b
        ]
        machines.append(
            Machine(
                f"M{index + 1}",
                downtime=list(_closed_between(windows, _HORIZONS_CLOSED * horizon)),
                batch_capacity=capacity,
                unbroken=True,
                rate=rate,
            )
        )
        setups += [replace(setup(state, n), before="", machine=f"M{index + 1}") for n in numbers]
    able = map(_numbers, re.findall(r"\{[^}]*\}", texts["eligible_machine"]))
    keys = "earliest_start", "latest_end", "min_time", "max_time", "size", "attribute"
    jobs = [
        Job(
            f"J{number}",
            [Operation({f"M{m}": least for m in own}, size=size, max_duration=most)],
            release=release,
            due=due,
            family=f"F{family}",
            late_penalty=penalty,
        )
        for number, (own, release, due, least, most, size, family) in enumerate(
            zip(able, *(given[key] for key in keys), strict=True), 1
        )
    ]
    return listed_problem(Shop(jobs, machines, setups=setups), "ovens", name, "total_cost")


def _numbers(text: str) -> list[int]:
    return list(map(int, re.findall(r"\d+", text)))


def _closed_between(windows: list[tuple[int, int]], reopening: int) -> Iterator[Window]:
    for (_, close), (opening, _) in pairwise([(0, 0), *windows, (reopening, 0)]):
        if close < opening:
            yield Window(close, opening)


def oven_parts(shop: Shop, solution: Solution) -> dict[str, float]:
    """The three parts of the cost, each without its price."""
    dues = {job.name: job.due or 0 for job in shop.jobs}
    late = sum(row.end > dues[row.job] for row in solution.schedule)
    batches = {(row.machine, row.start, row.end) for row in solution.schedule}
    runtime = sum(end - start for _, start, end in batches)
    rest = solution.objectives["total_cost"] - late * shop.jobs[0].late_penalty
    return {"late": late, "runtime": runtime, "setups": rest - runtime * shop.machines[0].rate}


def stock(name: str) -> Problem:
    """Koné and others' projects. Each activity is a job on one unlimited machine."""
    return listed_problem(stock_shop(name), "stock", name)


def stock_shop(name: str) -> Shop:
    numbers = map(int, data(f"stock/{name}.rcp").read_text().split())
    activities, crews, stocks = islice(numbers, 3)
    resources = [Resource(f"R{n + 1}", next(numbers)) for n in range(crews)]
    materials = [Material(f"S{n + 1}", next(numbers)) for n in range(stocks)]
    steps, after = [], defaultdict(list)
    for activity in range(1, activities + 1):
        duration, needs = next(numbers), [Need(each.name, next(numbers)) for each in resources]
        moved = [MaterialAmount(each.name, next(numbers)) for each in materials for _ in range(2)]
        step = Operation({"Site": duration}, needs=[need for need in needs if need.amount])
        steps.append(replace(step, consumes=moved[::2], produces=moved[1::2]) if duration else step)
        for successor in islice(numbers, next(numbers)):
            after[successor].append(Predecessor(f"A{activity}"))
    jobs = [Job(f"A{n}", [replace(step, after=after[n])]) for n, step in enumerate(steps, 1)]
    return Shop(jobs, [Machine("Site", unlimited=True)], resources=resources, materials=materials)


def transport(name: str) -> Problem:
    """Homayouni and Fontes' flexible job shops, with as many vehicles as needed."""
    header, body = data(f"transport/{name}.txt").read_text().split("\n", 1)
    (count, machines), numbers = map(int, header.split()[:2]), map(float, body.split())

    def operation() -> Operation:
        options = range(int(next(numbers)))
        return Operation({f"M{next(numbers):g}": next(numbers) for _ in options})

    jobs = [
        Job(f"J{n + 1}", [operation() for _ in range(int(next(numbers)))]) for n in range(count)
    ]
    places = ["", *(f"M{n + 1}" for n in range(machines))]
    trips = [Transport(origin, to, next(numbers)) for origin in places for to in places]
    shop = Shop(
        jobs, list(map(Machine, places[1:])), transports=[t for t in trips if t.destination]
    )
    return listed_problem(shop, "transport", name)


def no_wait(name: str) -> Problem:
    """Taillard's flow shops, in which no job waits."""
    count, stages, *times = map(int, data(f"no-wait/{name}.txt").read_text().split())
    line = line_of([1] * stages, [times[n * stages : (n + 1) * stages] for n in range(count)])
    jobs = [
        replace(j, operations=[replace(s, max_wait=0) for s in j.operations]) for j in line.jobs
    ]
    return listed_problem(replace(line, jobs=jobs), "no-wait", name)
