"""A plan with every field on people, which can be followed on paper. Times are hours.

Lathe  Shaft is set up by Sam 0-1, and turned by Ann 1-8 and by Bob 8-10
Robot  Bolt is set up by Sam 1-3, and runs with nobody 3-33, through a night and a holiday
"""

from paretoshop import Assignment, Job, Machine, Need, Operation, Resource, Shifts, Shop, Solution
from paretoshop import ScheduledOperation as Row
from paretoshop.result import Result

DAYS = Shifts(24, [(0, 16)])
SETTER, TURNER = Need(skill="set"), Need(skill="turn")
TURNERY = Shop(
    [
        Job(
            "Shaft",
            [
                Operation(
                    {"Lathe": 9},
                    "Turn",
                    setup=1,
                    setup_needs=[SETTER],
                    planned_staff=[Assignment("Ann", "turn", 1, 8)],
                )
            ],
        ),
        Job("Bolt", [Operation({"Robot": 30}, "Turn", setup=2)]),
    ],
    [
        Machine("Lathe", shifts=DAYS, needs=[TURNER]),
        Machine("Robot", shifts=DAYS, setup_needs=[SETTER], unattended=True, holidays=[(24, 48)]),
    ],
    name="Turnery",
    resources=[
        Resource("Ann", 0, period=24, shifts=[(0, 8, 1)], skills=["turn"]),
        Resource("Bob", 0, period=24, shifts=[(8, 16, 1)], skills=["turn"]),
        Resource("Sam", 0, period=24, shifts=[(0, 8, 1)], skills=["set"]),
    ],
    pause_over_breaks=True,
)
SHAFT_STAFF = [("Sam", "set", 0, 1), ("Ann", "turn", 1, 8), ("Bob", "turn", 8, 10)]
ROWS = [
    Row("Shaft", "Turn", "Lathe", 1, 10, 1, 0, staff=SHAFT_STAFF),
    Row("Bolt", "Turn", "Robot", 3, 33, 2, 1, staff=[("Sam", "set", 1, 3)]),
]
TURNED = Result(
    solutions=[Solution(1, {"makespan": 33}, ROWS)],
    objectives=("makespan",),
    algorithm="tabu",
    seed=1,
    generations=1,
    seconds=1,
    stop_reason="generations",
    shop=TURNERY,
)
