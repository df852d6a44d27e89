"""A weekend in a shop with prices, in hours from a Friday's midnight.

The Lathe is set up for A, which Ann runs until 14:00. The plan buys Saturday morning, in which A is
finished, two hours late. B goes to Acme. C waits until Monday, and is still an hour early.
"""

from dataclasses import replace
from datetime import datetime

from paretoshop import (
    Job,
    Machine,
    Need,
    Operation,
    Option,
    Purchase,
    Resource,
    Setup,
    Shifts,
    Shop,
    Solution,
)
from paretoshop import ScheduledOperation as Row
from tests.explaining import staffed

FRIDAY, MONDAY = (6, 14), (78, 86)
WEEK = Shifts(168, [FRIDAY, MONDAY])
TURNER = [Need(skill="Turning")]
SATURDAY, SUNDAY = Purchase("Lathe", 30, 36, 200.1), Purchase("Lathe", 54, 60, 300)
SHOP = Shop(
    [
        Job(
            "A",
            [Operation({"Lathe": 11}, "Turn", needs=TURNER)],
            family="Hub",
            due=32,
            late_rate=0.1,
            late_penalty=50,
        ),
        Job(
            "B",
            [Operation([Option("Lathe", 8), Option("Acme", 48, cost=120.2)], "Turn")],
            due=80,
            labels={"Part": "Shaft", "Quantity": "40"},
        ),
        Job("C", [Operation({"Saw": 2}, "Cut")], due=83, early_rate=3),
    ],
    [
        Machine("Lathe", shifts=WEEK, overtime=[SATURDAY[1:], SUNDAY[1:]], rate=10, setup_rate=20),
        Machine("Saw", shifts=WEEK),
        Machine("Acme", unlimited=True),
    ],
    setups=[Setup("", "Hub", 1, cost=5)],
    resources=[
        Resource("Ann", 0, period=168, shifts=[(*FRIDAY, 1), (*MONDAY, 1)], skills=["Turning"])
    ],
    name="Weekend",
    unit="hours",
    start=datetime(2027, 3, 5),
    pause_over_breaks=True,
    currency="EUR",
)
ROWS = [
    Row("A", "Turn", "Lathe", 7, 34, 1, 6, staff=[("Ann", "Turning", 7, 14)]),
    Row("B", "Turn", "Acme", 0, 48),
    Row("C", "Cut", "Saw", 80, 82),
]
PLAN = Solution(1, {"extra_cost": 373.5, "total_tardiness": 2}, ROWS, [SATURDAY])
# A goes on on Monday, and B follows it.
THRIFTY = Solution(
    2,
    {"extra_cost": 58, "total_tardiness": 148},
    [
        Row(
            "A",
            "Turn",
            "Lathe",
            7,
            82,
            1,
            6,
            staff=[("Ann", "Turning", 7, 14), ("Ann", "Turning", 78, 82)],
        ),
        Row("B", "Turn", "Lathe", 82, 178),
        ROWS[2],
    ],
)
RESULT = replace(
    staffed.RESULT,
    shop=SHOP,
    solutions=[THRIFTY, PLAN],
    objectives=list(PLAN.objectives),
    planning=True,
    chosen=1,
)
