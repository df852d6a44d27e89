"""A plan with every field on money, which can be followed on paper. Times are hours.

Hob      Gear is cut by Ann 0-8, and in overtime with nobody 8-10
         Shaft is cut by Ann 24-27, and is 2 late
Grinder  Pin is ground 8-9, in overtime that was bought already, and is stored for 3
Outside  Gear is hardened 10-16, and may not leave before its last piece is cut
"""

from paretoshop import Job, Machine, Need, Operation, Option, Purchase, Resource, Shifts, Shop
from paretoshop import ScheduledOperation as Row
from paretoshop.result import Result, Solution

DAYS = Shifts(24, [(0, 8)])
HARDEN = Operation([Option("Grinder", 8), Option("Outside", 6, cost=70)], "Harden")
CUTTERS = Shop(
    [
        Job("Gear", [Operation({"Hob": 10}, "Cut", transfer_share=0.5), HARDEN], due=16),
        Job("Shaft", [Operation({"Hob": 3}, "Cut")], due=25, late_rate=10, late_penalty=5),
        Job("Pin", [Operation({"Grinder": 1}, "Grind")], due=30, early_rate=1.5, deliver_from=12),
    ],
    [
        Machine(
            "Hob",
            shifts=DAYS,
            needs=[Need(skill="cut")],
            rate=2,
            overtime=[(8, 10, 40), (10, 14, 90.5)],
            planned_overtime=[(8, 10)],
            variation=0.1,
            mtbf=200,
            mttr=4,
        ),
        Machine("Grinder", shifts=DAYS, bought_overtime=[(8, 12, 30)]),
        Machine("Outside", unlimited=True),
    ],
    name="Gear cutters",
    resources=[Resource("Ann", 0, period=24, shifts=[(0, 8, 1)], skills=["cut"])],
    pause_over_breaks=True,
)
ROWS = [
    Row("Gear", "Cut", "Hob", 0, 10, staff=[("Ann", "cut", 0, 8)]),
    Row("Gear", "Harden", "Outside", 10, 16),
    Row("Shaft", "Cut", "Hob", 24, 27, staff=[("Ann", "cut", 24, 27)]),
    Row("Pin", "Grind", "Grinder", 8, 9),
]
PURCHASES = [Purchase("Grinder", 8, 12, 30), Purchase("Hob", 8, 10, 40)]
BILL = {"lateness": 25, "overtime": 70, "outside_work": 70, "storage": 4.5, "machine_time": 26}
PLAN = Solution(1, {"extra_cost": 169.5, "total_cost": 195.5}, ROWS, PURCHASES)
CUT = Result(
    solutions=[PLAN],
    objectives=("extra_cost", "total_cost"),
    algorithm="tabu",
    seed=1,
    generations=1,
    seconds=1,
    stop_reason="generations",
    shop=CUTTERS,
)
