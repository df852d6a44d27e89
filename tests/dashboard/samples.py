"""Results made without a search, whose every bar the tests know, and a shop to replan."""

import random
from datetime import datetime

from paretoshop.result import Result
from paretoshop.runs.shop_changes import MachineDown
from paretoshop.runs.solutions import Progress, ScheduledOperation, Solution
from paretoshop.shop.model import Job, Machine, Operation, Setup, Shifts, Shop

MARKUP = '</script><img src=x onerror="alert(1)">&amp;'


def result_of(shop, solutions):
    names = tuple(solutions[0].objectives)
    best = {name: min(s.objectives[name] for s in solutions) for name in names}
    history = [
        Progress(
            step, step / 2, 10 * step, len(solutions), {n: v + 3 - step for n, v in best.items()}
        )
        for step in (1, 2, 3)
    ]
    return Result(
        solutions=solutions,
        objectives=names,
        algorithm="tabu",
        seed=1,
        generations=3,
        seconds=1.5,
        stop_reason="generations",
        lower_bounds={name: value * 9 // 10 for name, value in best.items()},
        history=history,
        shop=shop,
    )


def dated_result():
    """Two days of a shop with a setup, a night, a pause, a pin, a release and a late job.

    Time zero is Monday 06:00, and the mill works from 06:00 to 14:00.
    """
    gear = Job(
        "Gear",
        [Operation({"Saw": 2}, "Cut", pinned_start=0), Operation({"Mill": 3}, "Mill")],
        due=8,
    )
    shaft = Job(
        MARKUP, [Operation({"Saw": 3}, "Cut"), Operation({"Mill": 4}, "Mill")], release=2, due=20
    )
    shop = Shop(
        [gear, shaft],
        [Machine("Saw", downtime=[(10, 12)]), Machine("Mill", shifts=Shifts(24, [(0, 8)]))],
        name=MARKUP,
        setups=[Setup("Gear", MARKUP, 1, "Mill")],
        pause_over_breaks=True,
        now=1,
        unit="hours",
        start=datetime(2027, 1, 4, 6),
    )
    schedule = [
        ScheduledOperation("Gear", "Cut", "Saw", 0, 2),
        ScheduledOperation("Gear", "Mill", "Mill", 2, 5),
        ScheduledOperation(MARKUP, "Cut", "Saw", 2, 5),
        ScheduledOperation(MARKUP, "Mill", "Mill", 6, 26, setup=1, setup_start=5),
    ]
    return result_of(shop, [Solution(1, {"makespan": 26, "total_tardiness": 6}, schedule)])


def large_result(solutions=1000, jobs=250, steps=20, machines=40):
    """Many points that share one schedule: the views care only for how much there is to draw."""
    rng = random.Random(1)
    free = dict.fromkeys((f"M{number}" for number in range(1, machines + 1)), 0)
    ready = dict.fromkeys((f"J{number}" for number in range(1, jobs + 1)), 0)
    operations, schedule = {job: [] for job in ready}, []
    for step in range(1, steps + 1):
        for job in ready:
            machine, duration = rng.choice(list(free)), rng.randint(1, 20)
            start = max(free[machine], ready[job])
            free[machine] = ready[job] = start + duration
            operations[job].append(Operation({machine: duration}))
            schedule.append(ScheduledOperation(job, f"O{step}", machine, start, start + duration))
    shop = Shop([Job(*job) for job in operations.items()], list(map(Machine, free)), name="Large")
    front = []
    for number in range(1, solutions + 1):
        load = rng.randrange(300)
        objectives = {
            "makespan": max(free.values()) + number - 1,
            "critical_workload": 1500 + load,
            "total_workload": 55_000 - number - 3 * load,
        }
        front.append(Solution(number, objectives, schedule))
    return result_of(shop, front)


# Each order is just on time. After the breakdown, only going ahead of Long saves the other two.
SAW = Shop(
    [
        Job("Long", [Operation({"Saw": 4})], due=4),
        Job("Short", [Operation({"Saw": 1})], due=5),
        Job(MARKUP, [Operation({"Saw": 1})], due=6),
    ]
)
SAW_DOWN = MachineDown("Saw", 0, 1)


def chosen(client, run_id):
    """The ids of a run and of the plan that it recommends, once it has ended."""
    for _ in client.watch(run_id):
        pass
    return run_id, client.list_offers(run_id)[0].solution.id


def replanned(client, plan, **arguments):
    return chosen(client, client.replan_solution(*plan, generations=2, **arguments).id)
