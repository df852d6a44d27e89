"""A shop that can be followed on paper."""

from dataclasses import replace
from datetime import datetime

from paretoshop import Job, Machine, Operation, Shifts, Shop

# One press works eight hours a day. B is on time only if it pauses overnight, straight after A.
A = Job("A", [Operation({"Press": 4}, "Press")], due=4)
B = Job("B", [Operation({"Press": 6}, "Press")], due=26)
C = Job("C", [Operation({"Press": 2}, "Press")], due=30)
SHOP = Shop(
    [A, B, C],
    [Machine("Press", shifts=Shifts(24, [(0, 8)]))],
    unit="hours",
    start=datetime(2027, 1, 4, 6),
)
RUSH = replace(SHOP, jobs=[A, B, C, Job("Rush", [Operation({"Press": 2}, "Press")], due=6)])
