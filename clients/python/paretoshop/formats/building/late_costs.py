"""The costs of orders that are late or early: the weights that follow, and those that idle."""

from dataclasses import replace

from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.wording import listed
from paretoshop.shop.parts import stored_until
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


def warn_of_free_storage(draft: Draft) -> None:
    """Storage takes a rate and a date, and either does nothing alone."""
    jobs, source = draft.jobs, draft.source
    if undated := [job.name for job in jobs if job.early_rate and stored_until(job) is None]:
        cause = "these orders have an early cost, but no due date or first day of delivery"
        draft.warn(f"{source}: {cause}, so they are never early: {listed(undated)}. Give them one")
    dated = [job for job in jobs if job.deliver_from is not None]
    if free := [job.name for job in dated if not job.early_rate]:
        draft.warn(
            f"{source}: these orders have a first day of delivery but no early cost, so it changes"
            f" nothing: {listed(free)}. Give them one, or the plant file early_cost_per_day"
        )
    if draft.early_cost_per_day and not dated:
        draft.details.append("early_cost_per_day is not used, as no order has a deliver_from")
