"""A day and a half in a shop with people, in hours from a Monday's midnight.

Sam sets A up, Ann runs it, and hands it to Bob at 14:00. Sam then sets up the unattended Hob for B,
which runs until 04:00. Ann also saws C, and is absent on Tuesday.
"""

from datetime import datetime

from paretoshop import Job, Machine, Need, Operation, Resource, Result, Shifts, Shop, Solution
from paretoshop import ScheduledOperation as Row

DAYS = Shifts(24, [(6, 22)])
SETTER, TURNER = [Need(skill="Setting")], [Need(skill="Turning")]


def person(name, skills, *shifts, absent=()):
    shifts, overrides = [(*each, 1) for each in shifts], [(*each, 0) for each in absent]
    return Resource(name, 0, period=24, shifts=shifts, overrides=overrides, skills=skills)


SHOP = Shop(
    [
        Job(
            "A",
            [Operation({"Lathe": 8}, "Turn", setup=2, needs=TURNER, setup_needs=SETTER)],
            due=12,
            labels={"Part": "Hub", "Quantity": "40"},
        ),
        Job("B", [Operation({"Hob": 19}, "Cut", setup=1)], due=26),
        Job("C", [Operation({"Saw": 2}, "Saw", needs=[Need(skill="Sawing")])]),
    ],
    [
        Machine("Lathe", shifts=DAYS),
        Machine("Hob", shifts=DAYS, unattended=True, setup_needs=SETTER),
        Machine("Saw", shifts=DAYS),
    ],
    name="Staffed",
    resources=[
        person("Ann", ["Turning", "Sawing"], (6, 14), absent=[(24, 48)]),
        person("Bob", ["Turning"], (14, 22)),
        person("Sam", ["Setting"], (6, 14)),
    ],
    unit="hours",
    start=datetime(2027, 3, 1),
    pause_over_breaks=True,
)
_TURNING = [("Sam", "Setting", 6, 8), ("Ann", "Turning", 8, 14), ("Bob", "Turning", 14, 16)]
PLAN = Solution(
    1,
    {"makespan": 28},
    [
        Row("A", "Turn", "Lathe", 8, 16, 2, 6, staff=_TURNING),
        Row("B", "Cut", "Hob", 9, 28, 1, 8, staff=[("Sam", "Setting", 8, 9)]),
        Row("C", "Saw", "Saw", 6, 8, staff=[("Ann", "Sawing", 6, 8)]),
    ],
)
RESULT = Result(
    solutions=[PLAN],
    objectives=["makespan"],
    algorithm="tabu",
    seed=1,
    generations=1,
    seconds=1,
    stop_reason="generations",
    shop=SHOP,
)
