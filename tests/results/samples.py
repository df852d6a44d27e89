"""A shop with every feature, and a valid result that can be followed on paper."""

from dataclasses import replace
from datetime import datetime

from paretoshop import Job, Machine, Operation, Result, Setup, Shifts, Shop, Solution
from paretoshop import ScheduledOperation as Row

# The saw is down from 10 to 12. The mill works from 0 to 8 of every 24.
SHOP = Shop(
    [
        Job(
            "Gear",
            [
                Operation({"Saw": 2, "Mill": 2}, "Cut", pinned_machine="Saw", pinned_start=0),
                Operation({"Mill": 2.5, "Saw": 2.5}, "Mill"),
            ],
            due=8,
        ),
        Job(
            "Axle",
            [Operation({"Saw": 1.5}, "Cut"), Operation({"Mill": 4}, "Mill")],
            release=3,
            due=20,
            weight=0.5,
        ),
    ],
    [Machine("Saw", downtime=[(10, 12)]), Machine("Mill", shifts=Shifts(24, [(0, 8)]))],
    name="Works",
    setups=[Setup("", "Gear", 0.5, "Mill"), Setup("Gear", "Axle", 1, "Mill")],
    pause_over_breaks=True,
    now=1,
    unit="hours",
    start=datetime(2027, 1, 4, 6),
)
SCHEDULE = (
    Row("Gear", "Cut", "Saw", 0, 2),
    Row("Gear", "Mill", "Mill", 2, 4.5, 0.5, 1.5),
    Row("Axle", "Cut", "Saw", 3, 4.5),
    Row("Axle", "Mill", "Mill", 5.5, 25.5, 1, 4.5),
)
OBJECTIVES = {
    "makespan": 25.5,
    "critical_workload": 6.5,
    "total_workload": 10,
    "total_tardiness": 2.75,
    "total_setup": 1.5,
}


def result_of(*solutions, shop=None):
    return Result(
        solutions=solutions,
        objectives=list(solutions[0].objectives) if solutions else ["makespan"],
        algorithm="tabu",
        seed=1,
        generations=3,
        seconds=1.5,
        stop_reason="generations",
        shop=shop,
    )


def front_of(*points, names=("makespan", "total_workload")):
    solutions = (Solution(n, dict(zip(names, p, strict=True))) for n, p in enumerate(points, 1))
    return result_of(*solutions)


RESULT = result_of(Solution(1, OBJECTIVES, SCHEDULE), shop=SHOP)


def with_schedule(rows):
    return replace(RESULT, solutions=[Solution(1, OBJECTIVES, tuple(rows))])


def with_row(index, **changes):
    return with_schedule(r._replace(**changes) if n == index else r for n, r in enumerate(SCHEDULE))
