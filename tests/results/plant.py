"""A plant with an assembly, a wait, outside work and a crew, and a plan to follow on paper."""

from dataclasses import replace
from datetime import datetime

from paretoshop import Job, Machine, Operation, Resource, Shifts, Shop, Solution
from paretoshop import ScheduledOperation as Row
from tests.results.samples import result_of

DAYS = Shifts(24, [(0, 12)])
# One fitter from 06:00 to 10:00, and half of one until 14:00. After that the machines stand still.
FITTERS = Resource("Fitters", 0, period=24, shifts=[(0, 8, 0.5), (0, 4, 0.5)])
PLANT = Shop(
    [
        Job(
            "Shaft",
            [
                Operation({"Lathe 1": 3, "Lathe 2": 3}, "Turn", setup=1, wait=2),
                Operation({"Coater": 10}, "Coat", labels={"Colour": "Red"}),
            ],
            labels={"Part": "SH-1", "Quantity": "40", "Customer": "=Acme"},
        ),
        Job(
            "Flange",
            [
                Operation({"Lathe 1": 2, "Lathe 2": 2}, "Turn", planned_start=0),
                Operation(
                    {"Coater": 10}, "Coat", setup=1, planned_machine="Coater", planned_start=3
                ),
            ],
            due=18,
        ),
        Job(
            "Pump",
            [Operation({"Bench": 9}, "Fit", after=["Shaft", "Flange"], needs=["Jig"], wait=1)],
            due=42,
            weight=2,
            labels={"Part": "PU-7", "Quantity": "40"},
        ),
    ],
    [
        Machine("Lathe 1", shifts=DAYS, needs={"Fitters": 0.5}, work_centre="Lathes"),
        Machine("Lathe 2", shifts=DAYS, needs={"Fitters": 0.5}, work_centre="Lathes"),
        Machine("Coater", unlimited=True),
        Machine("Bench", shifts=DAYS, needs={"Fitters": 0.5}),
    ],
    name="Pump works",
    resources=[FITTERS, Resource("Jig")],
    pause_over_breaks=True,
    unit="hours",
    start=datetime(2027, 3, 15, 6),
)
PLAN = (
    Row("Shaft", "Turn", "Lathe 1", 1, 4, 1, 0),
    Row("Shaft", "Coat", "Coater", 6, 16),
    Row("Flange", "Turn", "Lathe 2", 0, 2),
    Row("Flange", "Coat", "Coater", 2, 12),
    Row("Pump", "Fit", "Bench", 24, 49),
)
SCORES = {
    "makespan": 50,
    "critical_workload": 9,
    "total_workload": 14,
    "total_tardiness": 16,
    "total_setup": 1,
    "late_jobs": 1,
    "max_tardiness": 8,
    "total_flow_time": 15 + 12 + 26,
    "moved_operations": 1,
}
PLANNED = result_of(Solution(1, SCORES, PLAN), shop=PLANT)


def with_rows(changes):
    rows = [row._replace(**changes.get(index, {})) for index, row in enumerate(PLAN)]
    return replace(PLANNED, solutions=[Solution(1, SCORES, rows)])
