"""A plan with every rule on how parts flow, which can be followed on paper. Times are hours.

Saw    Gear 1-3 (after a trip of 1)   Shaft 3-5           Pin 10-12 (Steel comes at 10)
Oven   Gear and Shaft 6-12, set up from 5                 Pin 13-17, set up from 12
Bench  Old 0-1, which is 2 too late   Box 12-14 (Gears come at 12)
"""

from datetime import datetime

from paretoshop import (
    Job,
    LeftOut,
    Machine,
    Material,
    Operation,
    Resource,
    Shop,
    Solution,
    Transport,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.result import Result

GOLD = "<b>Gold</b>"


def _hardened(name, size, hours, steel, due, **fields):
    cut = Operation({"Saw": 2}, "Cut", consumes={"Steel": steel})
    harden = Operation({"Oven": hours}, "Harden", family="Carburise", size=size, setup=1, **fields)
    return Job(name, [cut, harden], due=due)


RING = Job("Ring", [Operation({"Bench": 1}, "Cast", consumes={GOLD: 7})], due=24)
HEAT_SHOP = Shop(
    [
        _hardened("Gear", 200, 6, 5, 10, produces={"Gears": 4}),
        _hardened("Shaft", 250, 4, 5, 12),
        _hardened("Pin", 150, 4, 3, 12),
        Job("Box", [Operation({"Bench": 2}, "Fit", consumes={"Gears": 4})], due=9),
        Job("Old", [Operation({"Bench": 1}, "Oil", max_wait=1)], waiting_since=-3),
    ],
    [
        Machine("Saw"),
        Machine("Oven", batch_capacity=600, needs="Crew", rate=100.25),
        Machine("Bench"),
    ],
    name="Heat shop",
    resources=[Resource("Crew", 1)],
    transports=[Transport("", "Saw", 1)],
    materials=[Material("Steel", 10, [(10, 8, "PO-7")]), Material("Gears"), Material(GOLD, 2)],
    left_out=[LeftOut(RING, GOLD, 5)],
    currency="EUR",
    unit="hours",
    start=datetime(2027, 3, 1, 6),
)
ROWS = [
    Row("Gear", "Cut", "Saw", 1, 3),
    Row("Gear", "Harden", "Oven", 6, 12, 1, 5),
    Row("Shaft", "Cut", "Saw", 3, 5),
    Row("Shaft", "Harden", "Oven", 6, 12, 1, 5),
    Row("Pin", "Cut", "Saw", 10, 12),
    Row("Pin", "Harden", "Oven", 13, 17, 1, 12),
    Row("Box", "Fit", "Bench", 12, 14),
    Row("Old", "Oil", "Bench", 0, 1),
]
OBJECTIVES = {"total_tardiness": 12, "total_cost": 1002.5, "total_setup": 2, "total_workload": 19}
HEATED = Result(
    solutions=[Solution(1, OBJECTIVES, ROWS)],
    objectives=tuple(OBJECTIVES),
    algorithm="tabu",
    seed=1,
    generations=1,
    seconds=1,
    stop_reason="generations",
    shop=HEAT_SHOP,
    planning=True,
)
LEFT_OUT = f"Ring is left out, because there can never be enough {GOLD}: 5 more are needed in all."
AT_RISK = "The parts of Old are at risk: Oil starts 2 h later than its longest wait of 1 h allows."
