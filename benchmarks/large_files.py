"""How long large files take to read, check and write, beside another checkout of the project.

Each figure is the CPU time of one whole command, with its start. Both checkouts get the same
files, which use only what the first release knew. The output is Markdown, for docs/formats.md.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.markdown import table
from benchmarks.processor_time import children_seconds
from paretoshop import Job, Operation, Result, ScheduledOperation, Shop, Solution, write

_HERE = Path(__file__).parents[1]
_STEPS, _MACHINES, _CHOICES = 10, 50, 3
_SOLUTIONS = {50_000: 10, 5_000: 50}
_COLUMNS = 20_000
# Saving is timed alone, since in use it follows a search and not the loading of a file.
_SAVE = """
import time, paretoshop
result = paretoshop.Result.load("result.json")
began = time.process_time()
result.save("out.json")
print(time.process_time() - began)
"""


class Task(NamedTuple):
    name: str
    operations: int
    arguments: tuple[str, ...]
    status: int = 0


def _command(line: str) -> tuple[str, ...]:
    return "-m", "paretoshop", *line.split()


TASKS = (
    Task("read CSV", 50_000, _command("inspect shop.csv --json")),
    Task("read workbook", 50_000, _command("inspect shop.xlsx --json")),
    Task("save JSON", 50_000, ("-c", _SAVE)),
    *(Task("check", size, _command("check shop.csv result.json")) for size in _SOLUTIONS),
    Task("export xlsx", 50_000, _command("export result.json --output out.xlsx")),
    *(
        Task(f"export {kind}", 5_000, _command(f"export result.json --output out.{kind}"))
        for kind in ("xlsx", "csv", "json", "html", "svg")
    ),
    Task("refuse matrix", 0, _command("inspect matrix.csv"), status=2),
)


def _shop(operations: int, rng: random.Random) -> Shop:
    names = [f"M{number}" for number in range(1, _MACHINES + 1)]

    def operation() -> Operation:
        return Operation({name: rng.randint(5, 99) for name in rng.sample(names, _CHOICES)})

    jobs = [
        Job(f"WO-{n}", [operation() for _ in range(_STEPS)], due=rng.randrange(operations))
        for n in range(operations // _STEPS)
    ]
    return Shop(jobs, unit="minutes")


def _schedule(shop: Shop, haste: float, rng: random.Random) -> list[ScheduledOperation]:
    """With the chance `haste` an operation takes any machine, and otherwise its fastest."""
    free: dict[str, float] = {}
    schedule = []
    for job in shop.jobs:
        end: float = 0
        for step in job.operations:
            names = sorted(step.options, key=step.options.__getitem__)
            machine = rng.choice(names) if rng.random() < haste else names[0]
            start = max(end, free.get(machine, 0))
            end = free[machine] = start + step.options[machine]
            schedule.append(ScheduledOperation(job.name, step.name, machine, start, end))
    return schedule


def _result(shop: Shop, count: int, rng: random.Random) -> Result:
    """A valid front. Each schedule is delayed until none with more work ends later."""
    schedules = (_schedule(shop, number / count, rng) for number in range(count))
    by_work = {sum(row.end - row.start for row in rows): rows for rows in schedules}
    solutions: list[Solution] = []
    makespan: float = 0
    for work in sorted(by_work, reverse=True):
        end = max(row.end for row in by_work[work])
        makespan = max(end, makespan + 1)
        delay = makespan - end
        rows = [r._replace(start=r.start + delay, end=r.end + delay) for r in by_work[work]]
        objectives = {"makespan": makespan, "total_workload": work}
        solutions.append(Solution(len(solutions) + 1, objectives, rows))
    return Result(
        solutions=solutions,
        objectives=list(objectives),
        algorithm="tabu",
        seed=1,
        generations=1,
        seconds=1,
        stop_reason="generations",
        shop=shop,
    )


def make_files(folder: Path, operations: int) -> None:
    folder.mkdir(parents=True)
    if not operations:
        header = ",".join(f"Cell {number}" for number in range(_COLUMNS))
        rows = (f"J1,{step}," + ",".join(["5"] * _COLUMNS) for step in (1, 2))
        (folder / "matrix.csv").write_text("\n".join([f"Job,Step,{header}", *rows, ""]))
        return
    rng = random.Random(1)
    shop = _shop(operations, rng)
    write(shop, folder / "shop.csv")
    write(shop, folder / "shop.xlsx")
    _result(shop, _SOLUTIONS[operations], rng).save(folder / "result.json")


def seconds_of(task: Task, checkout: Path, folder: Path) -> float:
    environment = {**os.environ, "PYTHONPATH": str(checkout.resolve() / "clients" / "python")}
    before = children_seconds()
    command = [sys.executable, *task.arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode != task.status:
        raise SystemExit(f"{task.name} failed in {checkout}:\n{done.stderr}")
    return float(done.stdout) if task.arguments[0] == "-c" else children_seconds() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the checkout to compare with")
    parser.add_argument("--task", action="append", choices=sorted({task.name for task in TASKS}))
    given = parser.parse_args()
    if not (given.other / "clients" / "python" / "paretoshop").is_dir():
        parser.error(f"{given.other} is not a checkout of paretoshop")
    rows = []
    with tempfile.TemporaryDirectory() as root:
        for task in (task for task in TASKS if not given.task or task.name in given.task):
            if not (folder := Path(root, str(task.operations))).exists():
                make_files(folder, task.operations)
            then, now = (seconds_of(task, checkout, folder) for checkout in (given.other, _HERE))
            size = f"{task.operations:,} operations" if task.operations else f"{_COLUMNS:,} columns"
            rows.append((task.name, size, f"{then:.2f}", f"{now:.2f}", f"{then / now:.1f}"))
    print(table(("Task", "Size", "Other (s)", "This (s)", "Times faster"), rows))


if __name__ == "__main__":
    main()
