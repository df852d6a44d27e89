"""A plan as a planner counts it: in orders, days and hours, and without weights."""

from collections.abc import Iterable
from typing import NamedTuple

from paretoshop.runs.picking import MOVES
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.shop.model import Shop
from paretoshop.shop.ticks import plain
from paretoshop.shop.words import length, moment


class Figures(NamedTuple):
    """Times are in the shop's unit. `flow_time` is the mean over the orders.

    A figure is None where it has no meaning, such as lateness in a shop without due dates, or
    setups where no order of the work would change them.
    """

    late_orders: int | None
    total_lateness: float | None
    worst_lateness: float | None
    finish: float
    setup: float | None
    flow_time: float
    moved: int | None

    def worded(self, shop: Shop) -> dict[str, str]:
        """Each figure that has a meaning, under its heading."""
        words = {}
        if self.late_orders is not None:
            words["Orders late"] = f"{self.late_orders:,}"
            words["In all"] = length(shop, self.total_lateness or 0)
            words["At worst"] = length(shop, self.worst_lateness or 0)
        words["All done"] = moment(shop, self.finish)
        if self.setup is not None:
            words["Setups"] = length(shop, self.setup, in_days=False)
        words["Time in shop"] = length(shop, self.flow_time)
        if self.moved is not None:
            words["Moved"] = f"{self.moved:,}"
        return words


def figures(shop: Shop, solution: Solution) -> Figures:
    """The figures of a solution that has its schedule."""
    ends = completions(shop, solution.schedule)
    starts = {row.job: row.start for row in sorted(solution.schedule, key=lambda row: -row.start)}
    delays = lateness(shop, solution.schedule).values()
    moved = solution.objectives.get(MOVES)
    return Figures(
        late_orders=sum(map(bool, delays)) if delays else None,
        total_lateness=sum(delays) if delays else None,
        worst_lateness=max(delays, default=None),
        finish=max(ends.values()),
        setup=sum(row.setup for row in solution.schedule) if shop.setups else None,
        flow_time=sum(ends[job] - starts[job] for job in ends) / len(ends),
        moved=None if moved is None else int(moved),
    )


def completions(shop: Shop, schedule: Iterable[ScheduledOperation]) -> dict[str, float]:
    """When each job of a schedule is complete: after its last operation, and that one's wait."""
    waits = {(job.name, step.name): step.wait for job in shop.jobs for step in job.operations}
    ends: dict[str, float] = {}
    for row in schedule:
        end = plain(round(row.end + waits.get((row.job, row.operation), 0), 9))
        ends[row.job] = max(end, ends.get(row.job, end))
    return ends


def lateness(shop: Shop, schedule: Iterable[ScheduledOperation]) -> dict[str, float]:
    """By how much each job with a due date is late, which is 0 if it is on time."""
    ends = completions(shop, schedule)
    return {
        job.name: max(0, round(ends[job.name] - job.due, 6))
        for job in shop.jobs
        if job.due is not None and job.name in ends
    }
