"""Two housings with several ways to be milled, and a best plan to follow on paper.

On the mill, a housing takes 6 hours by hand, or 2 in the one jig after a setup of 1. The router
takes 4, and also needs the jig. Both in the jig on the mill are done at 1 + 2 + 1 + 2 = 6. Mill and
router cannot both hold the jig, so with the router first they end at 4 + 2 = 6 too, and with one
by hand at 6. Nothing is quicker, and the least work, 4, is that of the first plan.
"""

from dataclasses import replace

from paretoshop import Job, Machine, Operation, Option, Resource, Shop, Solution
from paretoshop import ScheduledOperation as Row
from tests.results.samples import result_of

BY_HAND, ON_ROUTER, IN_JIG = range(3)
WAYS = (
    Option("Mill", 6),
    Option("Router", 4, needs=["Jig"]),
    Option("Mill", 2, setup=1, needs=["Jig"]),
)
MILL = Shop(
    [Job(name, [Operation(WAYS, "Cut")]) for name in "AB"],
    [Machine("Mill"), Machine("Router")],
    resources=[Resource("Jig")],
    unit="hours",
)
PLAN = (
    Row("A", "Cut", "Mill", 1, 3, 1, 0, option=IN_JIG),
    Row("B", "Cut", "Mill", 4, 6, 1, 3, option=IN_JIG),
)
MILLED = result_of(Solution(1, {"makespan": 6, "total_workload": 4}, PLAN), shop=MILL)


def with_cut(shop=MILL, job="A", **fields):
    """The shop with other values in one job's operation."""
    jobs = [
        replace(each, operations=[replace(each.operations[0], **fields)])
        if each.name == job
        else each
        for each in shop.jobs
    ]
    return replace(shop, jobs=jobs)


PINNED_MILL = with_cut(pinned_option=BY_HAND, planned_option=IN_JIG, planned_start=1)
