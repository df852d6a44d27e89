"""A shop with releases, due dates, setups and downtime, modelled as PyJobShop's examples do.

Two things favour it. Its setups only separate operations, so they may run while a machine is down,
and ours may not. Its time limit starts once its model is built.
"""

import math
from collections import defaultdict
from itertools import pairwise, permutations

from pyjobshop import Model

from paretoshop import Shop


def peer_best(shop: Shop, objective: str, seconds: float, workers: int) -> int | None:
    """The best value that CP-SAT finds, or None if it finds no schedule."""
    model = _model(shop)
    model.set_objective(**{f"weight_{objective}": 1})
    result = model.solve("ortools", time_limit=seconds, num_workers=workers, display=False)
    return round(result.objective) if math.isfinite(result.objective) else None


def _model(shop: Shop) -> Model:
    model = Model()
    machines = {m.name: model.add_machine(breaks=list(m.downtime)) for m in shop.machines}
    able = defaultdict(list)
    for job in shop.jobs:
        order = model.add_job(weight=job.weight, release_date=job.release, due_date=job.due)
        tasks = [model.add_task(order, allow_breaks=shop.pause_over_breaks) for _ in job.operations]
        for earlier, later in pairwise(tasks):
            model.add_end_before_start(earlier, later)
        for task, operation in zip(tasks, job.operations, strict=True):
            for name, duration in operation.options.items():
                model.add_mode(task, machines[name], duration)
                able[name].append((task, job.family_of(operation)))
    setups = {(setup.before, setup.after): setup.duration for setup in shop.setups}
    for name, candidates in able.items():
        for (first, before), (second, after) in permutations(candidates, 2):
            if setup := setups.get((before, after)):
                model.add_setup_time(machines[name], first, second, setup)
    return model
