"""A plan as a planner counts it: in orders, days and hours."""

from dataclasses import asdict

from paretoshop.runs.bill import Bill
from paretoshop.runs.objectives import (
    COST,
    EXTRA_COST,
    MOVES,
    NEWLY_LATE,
    RESHUFFLES,
    TARDINESS,
    is_money,
    is_time,
    label_of,
)
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.parts import ShopData
from paretoshop.shop.prices import prices_lateness
from paretoshop.shop.ticks import plain
from paretoshop.shop.words import length, moment

COST_HEADINGS = {EXTRA_COST: "Extra cost", COST: "Cost"}
# These objectives have a figure only in a run that pursues them.
_HEADINGS = {
    "total_workload": "Machine time",
    "critical_workload": "Busiest machine",
    **COST_HEADINGS,
    NEWLY_LATE: "Made late",
    RESHUFFLES: "Reshuffled",
    MOVES: "Moved",
}
_WORKING_TIMES = ("total_setup", "total_workload", "critical_workload")


def figures(shop: ShopData, solution: Solution) -> dict[str, str]:
    """Each figure that has a meaning, under its heading. The solution must have its schedule."""
    table, objectives = Timetable(shop, solution), solution.objectives
    starts, ends = table.starts, table.completions
    values: dict[str, tuple[str, float]] = {}
    if delays := table.lateness:
        values["Orders late"] = "late_jobs", sum(map(bool, delays.values()))
        values["In all"] = TARDINESS, sum(delays.values())
        # Where lateness has a price, the bill says this better.
        if has_weights(shop) and not prices_lateness(shop):
            weighted = sum(job.weight * delays.get(job.name, 0) for job in shop.jobs)
            values["Weighted"] = TARDINESS, weighted
        values["At worst"] = "max_tardiness", max(delays.values())
    values["All done"] = "makespan", max(ends.values())
    if shop.setups or "total_setup" in objectives:
        setups = (
            row.setup for row in solution.schedule if row.setup and row[:2] not in table.riders
        )
        values["Setups"] = "total_setup", sum(setups)
    values["Time in shop"] = "total_flow_time", sum(ends[job] - starts[job] for job in ends)
    for name, heading in _HEADINGS.items():
        if name in objectives:
            values[heading] = name, objectives[name]
    return {heading: in_words(shop, *value) for heading, value in values.items()}


def bill_figures(shop: ShopData, bill: Bill) -> dict[str, str]:
    """Its five parts, each under its heading."""
    return {label_of(part): money(shop, amount) for part, amount in asdict(bill).items()}


def in_words(shop: ShopData, objective: str, value: float) -> str:
    """An objective's value as its figure shows it. Flow time is shown as the mean of the orders."""
    if is_money(objective):
        return money(shop, value)
    if not is_time(objective):
        return f"{plain(value):,}"
    if objective == "makespan":
        return moment(shop, value)
    if objective == "total_flow_time":
        value /= len(shop.jobs)
    return length(shop, value, in_days=objective not in _WORKING_TIMES)


def money(shop: ShopData | None, amount: float) -> str:
    """Such as "1,250.50 EUR"."""
    return f"{amount:,.2f} {shop.currency if shop else ''}".rstrip()


def has_weights(shop: ShopData) -> bool:
    """Whether some orders' lateness counts more than others'."""
    return len({job.weight for job in shop.jobs if job.due is not None}) > 1
