"""The exact front of a small .fjs file, in makespan, critical workload and total workload.

It reads the file's numbers itself and uses nothing of the product, so it also tests the reader.
`python -m tests.fronts.exhaustive` rewrites fronts.json.
"""

import json
from math import ceil
from operator import le
from pathlib import Path

SHOPS = sorted(Path(__file__).with_name("shops").glob("*.fjs"))
FRONTS = Path(__file__).with_name("fronts.json")


def parse(path):
    """Each job's operations as (number, {machine: duration}), and each machine's setups."""
    header, *lines = path.read_text().splitlines()
    job_count, machine_count = map(int, header.split()[:2])
    numbers = map(int, " ".join(lines).split())
    jobs, count = [], 0
    for _ in range(job_count):
        jobs.append([])
        for _ in range(next(numbers)):
            options = {next(numbers) - 1: next(numbers) for _ in range(next(numbers))}
            jobs[-1].append((count, options))
            count += 1
    matrices = [
        [[next(numbers, 0) for _ in range(count)] for _ in range(count)]
        for _ in range(machine_count)
    ]
    return jobs, matrices


def exact_front(path):
    """Tries every order and every machine, but gives up a beginning that is already beaten."""
    jobs, setups = parse(path)
    fastest = [[min(options.values()) for _, options in job] for job in jobs]
    has_setups = any(any(row) for matrix in setups for row in matrix)
    front, seen = [], set()

    def extend(progress, machines):
        """A job is (steps done, end), and a machine is (end, load, last operation)."""
        left = [sum(times[done:]) for times, (done, _) in zip(fastest, progress, strict=True)]
        loads = [load for _, load, _ in machines]
        ends = [end + rest for (_, end), rest in zip(progress, left, strict=True)]
        work, busy = sum(loads) + sum(left), sum(end for end, _, _ in machines) + sum(left)
        count = len(machines)
        at_best = [max(*ends, ceil(busy / count)), max(*loads, ceil(work / count)), work]
        if (progress, machines) in seen or any(all(map(le, point, at_best)) for point in front):
            return
        seen.add((progress, machines))
        if not any(left):
            front[:] = [point for point in front if not all(map(le, at_best, point))] + [at_best]
        for j, (done, ready) in enumerate(progress):
            for number, options in jobs[j][done : done + 1]:
                for m, duration in options.items():
                    free, load, last = machines[m]
                    setup = 0 if last is None else setups[m][last][number]
                    end = max(ready, free + setup) + duration
                    machine = end, load + duration, number if has_setups else None
                    extend(_with(progress, j, (done + 1, end)), _with(machines, m, machine))

    extend(((0, 0),) * len(jobs), ((0, 0, None),) * len(setups))
    return sorted(front)


def _with(items, index, item):
    return (*items[:index], item, *items[index + 1 :])


if __name__ == "__main__":
    lines = (f'  "{path.stem}": {json.dumps(exact_front(path))}' for path in SHOPS)
    FRONTS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
