"""A shop whose remedies can be worked out on paper.

The saw works 8 hours a day. Gear fills the first, so the other order is 15 hours late, which costs
15. It is on time with the evening's overtime for 100, or sent out for 300, or at Gear's expense.
"""

from datetime import datetime

from paretoshop import Job, Machine, Operation, Option, Overtime, Shifts, Shop
from tests.dashboard.samples import MARKUP

SAW = f"Saw {MARKUP}"
PRICED = Shop(
    [
        Job("Gear", [Operation({SAW: 8}, "Cut")], due=9, late_rate=50),
        Job(
            MARKUP,
            [Operation([Option(SAW, 4), Option("Outside", 6, cost=300)], "Cut")],
            due=13,
            late_rate=1,
        ),
    ],
    [
        Machine(SAW, shifts=Shifts(24, [(0, 8)]), overtime=[Overtime(8, 12, 100)]),
        Machine("Outside", unlimited=True),
    ],
    name=MARKUP,
    pause_over_breaks=True,
    unit="hours",
    start=datetime(2020, 1, 6, 6),
    currency="EUR",
)
