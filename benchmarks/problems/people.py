"""Public shops with people: named workers, and teams by skill."""

import re
from collections import defaultdict

from benchmarks.problems.problem import Problem, data
from benchmarks.problems.public import listed_problem
from paretoshop import Job, Machine, Need, Operation, Option, Predecessor, Resource, Shop
from paretoshop.shop.parts import DetailedOptions


def workers(name: str) -> Problem:
    """Hutter and others' flexible job shops, where a time depends on the machine and the worker."""
    numbers = map(int, data(f"workers/{name}.fjs").read_text().split())
    count, machines, people = (next(numbers) for _ in range(3))

    def operation() -> Operation:
        options = []
        for _ in range(next(numbers)):
            machine = f"M{next(numbers)}"
            for _ in range(next(numbers)):
                worker = Need(f"W{next(numbers)}")
                options.append(Option(machine, next(numbers), needs=[worker]))
        return Operation(DetailedOptions(options))

    shop = Shop(
        [Job(f"J{n + 1}", [operation() for _ in range(next(numbers))]) for n in range(count)],
        [Machine(f"M{n + 1}") for n in range(machines)],
        resources=[Resource(f"W{n + 1}") for n in range(people)],
    )
    return listed_problem(shop, "workers", name)


def skills(name: str) -> Problem:
    """Young and others' multi-skill projects. Each activity is a job on one unlimited machine."""
    texts = dict(re.findall(r"(\w+)\s*=([^;]*);", data(f"skills/{name}.dzn").read_text()))
    (durations,), (earlier,), (later,) = (_matrix(texts[key]) for key in ("dur", "pred", "succ"))
    after = defaultdict(list)
    for first, second in zip(earlier, later, strict=True):
        after[second].append(Predecessor(f"A{first}"))
    jobs = []
    for number, (time, team) in enumerate(zip(durations, _matrix(texts["sreq"]), strict=True), 1):
        needs = [Need(skill=f"S{n}", amount=count) for n, count in enumerate(team, 1) if count]
        step = Operation({"Site": time}, needs=needs, after=after[number])
        jobs.append(Job(f"A{number}", [step]))
    people = [
        Resource(f"W{number}", skills=[f"S{n}" for n, has in enumerate(row, 1) if has])
        for number, row in enumerate(_matrix(texts["mastery"]), 1)
    ]
    shop = Shop(jobs, [Machine("Site", unlimited=True)], resources=people)
    return listed_problem(shop, "skills", name)


def _matrix(text: str) -> list[list[int]]:
    """A MiniZinc array of numbers or truth values, row by row."""
    rows = text.replace("true", "1").replace("false", "0").split("|")
    return [numbers for row in rows if (numbers := list(map(int, re.findall(r"\d+", row))))]
