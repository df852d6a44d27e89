"""CP-SAT through PyJobShop, which minimises the makespan alone."""

from collections.abc import Iterator
from itertools import pairwise

from pyjobshop import Model

from benchmarks.peers.solutions import solution_of
from paretoshop import Shop, Solution


def fronts(shop: Shop, seconds: float, seed: int, workers: int) -> Iterator[list[Solution]]:
    model = Model()
    machines = {machine.name: model.add_machine() for machine in shop.machines}
    for job in shop.jobs:
        owner = model.add_job()
        tasks = [model.add_task(owner) for _ in job.operations]
        for task, operation in zip(tasks, job.operations, strict=True):
            for name, duration in operation.options.items():
                model.add_mode(task, machines[name], int(duration))
        for before, after in pairwise(tasks):
            model.add_end_before_start(before, after)
    result = model.solve(time_limit=seconds, display=False, num_workers=workers, random_seed=seed)
    if placed := result.best.tasks:
        names = list(machines)
        yield [solution_of(shop, ((names[task.resources[0]], task.start) for task in placed))]
