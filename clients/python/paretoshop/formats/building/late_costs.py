"""Weights that follow the costs of lateness, so that tardiness ranks orders as the money does."""

from dataclasses import replace

from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.wording import listed
from paretoshop.shop.ticks import SECONDS_PER_UNIT, exact_money, rounded_up


def weigh_by_late_costs(tables: list[Columns], draft: Draft) -> None:
    """By the cost of a day, which tomorrow's export will give the same order too."""
    priced = [columns for columns in tables if "late_rate" in columns]
    if not priced or any("weight" in each for each in tables):
        return
    if not any(job.late_rate for job in draft.jobs):
        return
    day = SECONDS_PER_UNIT["days"] // SECONDS_PER_UNIT[draft.unit or "days"]
    for index, job in enumerate(draft.jobs):
        if job.due is not None:
            weight = rounded_up((exact_money(job.late_rate) or 0) * day, "")
            draft.jobs[index] = replace(job, weight=weight)
    name, period = priced[0].table.name, "a day" if draft.unit else "a unit of time"
    draft.details.append(f"{name}: each order's weight is what {period} of its lateness costs")
    if free := [job.name for job in draft.jobs if not job.weight]:
        draft.warn(
            f"{name}: these orders have a due date but no late cost, so their tardiness counts for"
            f" nothing: {listed(free)}. Give them one, or add a column of weights"
        )
