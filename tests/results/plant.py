"""A plant with an assembly, a wait, outside work and a crew, and a plan to follow on paper."""

from dataclasses import replace
from datetime import datetime

from paretoshop import Job, Machine, Operation, Resource, Shifts, Shop, Solution, StandardTime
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


def _with_fields(job, first=None, **fields):
    operations = [replace(job.operations[0], **(first or {})), *job.operations[1:]]
    return replace(job, operations=operations, labels={}, **fields)


# The same plant and plan, with all that format version 3 adds, and no job labels.
_SHAFT, _FLANGE, _PUMP = PLANT.jobs
_TURNING = [StandardTime(0.05, 1), StandardTime(1.5, 0, 25, "Lathe 2")]
_RUNNING = {"progress": "running", "pinned_machine": "Lathe 2", "pinned_start": 0}
WORKS = replace(
    PLANT,
    jobs=[
        _with_fields(
            _SHAFT, {"standard_times": _TURNING}, part="SH-1", quantity=40, operations_done=0
        ),
        _with_fields(_FLANGE, _RUNNING | {"pin_kind": "begun"}, operations_done=2),
        _with_fields(
            _PUMP, part="PU-7", quantity=2.5, promised=66, operations_done=0, planned_finish=50
        ),
    ],
    machines=[replace(PLANT.machines[0], extra_shifts=[(12, 14)]), *PLANT.machines[1:]],
    finished_jobs=["Valve", "007"],
)
WORKS_PLANNED = replace(PLANNED, shop=WORKS)


def as_in_version_2(shop):
    """Without the fields that no label carried, and so no migration can fill."""
    jobs = [
        replace(job, operations=[replace(step, standard_times=()) for step in job.operations])
        for job in shop.jobs
    ]
    return replace(shop, jobs=jobs, finished_jobs=())
