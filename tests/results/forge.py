"""A shop with every rule on how parts flow, and a plan to follow on paper. Times are hours.

Half of the gear's cutting is done at 3, and gets to the mill at 4, which can then be set up. The
gear and the pin share a load. The box takes the gear and two bolts at 16, and is 5 hours late.
"""

from dataclasses import replace

from paretoshop import Job, LeftOut, Machine, Material, Operation, Setup, Shop, Solution
from paretoshop import ScheduledOperation as Row
from tests.results.samples import result_of

GEAR = [
    Operation({"Saw": 4}, "Cut", transfer_share=0.5, consumes={"Steel": 1.5}),
    Operation({"Mill": 4}, "Mill", setup=1),
    Operation({"Furnace": 5}, "Harden", family="deep", size=6, max_duration=6),
    Operation({"Temper": 2}, "Temper", max_wait=1, produces=["Gear"]),
]
PIN = Operation({"Furnace": 4}, "Harden", family="deep", size=4, max_wait=20)
FIT = Operation({"Bench": 1}, "Fit", consumes={"Gear": 1, "Bolt": 2})
FORGE = Shop(
    [
        Job("Gear", GEAR),
        Job("Pin", [PIN], operations_done=1, waiting_since=-1),
        Job("Ring", [Operation({"Furnace": 3}, "Harden", family="shallow", size=0.5)]),
        Job("Box", [FIT], due=12, late_rate=3, late_penalty=50),
    ],
    [
        Machine("Saw", rate=10),
        Machine("Mill", setup_waits_for_job=True, setup_rate=5),
        Machine("Furnace", downtime=[(20, 22)], batch_capacity=10, unbroken=True, rate=20),
        Machine("Temper"),
        Machine("Bench"),
    ],
    setups=[Setup("", "deep", 1, "Furnace", cost=7)],
    transports=[("", "Saw", 1), ("Saw", "Mill", 1)],
    materials=[Material("Steel", 2), Material("Gear"), Material("Bolt", 1, [(15, 1, "PO7")])],
    pause_over_breaks=True,
    unit="hours",
    name="forge",
    currency="EUR",
    left_out=[LeftOut(Job("Crate", [replace(FIT, consumes={"Bolt": 9})]), "Bolt", 9)],
)
PLAN = (
    Row("Gear", "Cut", "Saw", 1, 5),
    Row("Gear", "Mill", "Mill", 5, 9, 1, 4),
    Row("Gear", "Harden", "Furnace", 9, 14, 1, 8),
    Row("Gear", "Temper", "Temper", 14, 16),
    Row("Pin", "Harden", "Furnace", 9, 14, 1, 8),
    Row("Ring", "Harden", "Furnace", 14, 17),
    Row("Box", "Fit", "Bench", 16, 17),
)
SCORES = {
    "makespan": 17,
    "total_workload": 4 + 4 + 5 + 2 + 3 + 1,
    "total_setup": 2,
    "total_cost": 4 * 10 + 5 + (5 + 3) * 20 + 7 + 5 * 3 + 50,
}
FORGED = result_of(Solution(1, SCORES, PLAN), shop=FORGE)
