"""A plan's late orders, its loads, its bottleneck, its materials and its bill."""

from paretoshop.errors import InputError
from paretoshop.explaining.alerts import alerts_in_brief, at_risk_in, left_out_of
from paretoshop.explaining.buying import outside_orders, overtime_orders, purchases_in_words
from paretoshop.explaining.days import Days
from paretoshop.explaining.findings import Explanation, Load
from paretoshop.explaining.loads import FULL_PERCENT, is_full, loads, use_of
from paretoshop.explaining.materials import shortages_in, stocks_in
from paretoshop.explaining.reasons import Reasons
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.bill import bill_in
from paretoshop.schedule.timetable import Timetable, timetable_of
from paretoshop.shop.model import Job, Shop
from paretoshop.shop.prices import has_prices
from paretoshop.shop.words import length, suggestion


def explain(
    result: ResultData, order: str | None = None, pick: str | int | None = None
) -> Explanation:
    """Why the late orders of a plan are late, and how full each work centre, crew and skill is.

    With `order`, that one is explained, late or not. `pick` names the plan as for `Result.pick`.
    """
    return explanation_of(result.shop, result.pick(pick), order)


def explanation_of(shop: Shop | None, solution: Solution, order: str | None = None) -> Explanation:
    return explanation_from(timetable_of(shop, solution), order)


def explanation_from(table: Timetable, order: str | None = None) -> Explanation:
    late = [job for job in table.shop.jobs if table.lateness.get(job.name)]
    late.sort(key=lambda job: -table.lateness[job.name])
    jobs = late if order is None else [_job_named(table, order)]
    days = Days(table)
    found = loads(table, days)
    bottleneck = next((load for load in found if load.is_bottleneck), None)
    sentences = _lateness(table, late), _bottleneck(bottleneck, days) if bottleneck else ""
    return Explanation(
        solution_id=table.solution.id,
        summary=" ".join(
            filter(None, (*alerts_in_brief(table), *sentences, purchases_in_words(table)))
        ),
        orders=tuple(map(Reasons(table).of, jobs)),
        days=tuple(days.days),
        loads=tuple(found),
        bottleneck=bottleneck.name if bottleneck else "",
        left_out=tuple(left_out_of(table.shop)),
        at_risk=tuple(at_risk_in(table)),
        shortages=tuple(shortages_in(table)),
        stocks=tuple(stocks_in(table)),
        bill=bill_in(table) if has_prices(table.shop) else None,
        overtime=tuple(overtime_orders(table)),
        sent_out=tuple(outside_orders(table)),
    )


def _job_named(table: Timetable, name: str) -> Job:
    if name in table.jobs:
        return table.jobs[name][0].job
    for order in left_out_of(table.shop):
        if order.job == name:
            raise InputError(f"order {name!r} is left out, because {order.reason}", field="order")
    hint = suggestion(name, table.jobs, most=3)
    raise InputError(f"the plan has no order {name!r:.60}{hint}", field="order")


def _lateness(table: Timetable, late: list[Job]) -> str:
    dated = sum(job.due is not None for job in table.shop.jobs)
    order = "planned order" if table.shop.left_out else "order"
    if not late:
        return f"Every {order} is on time." if dated else f"No {order} has a due date."
    worst = length(table.shop, table.lateness[late[0].name])
    orders = f"{dated:,} {order}{'s' * (dated > 1)}"
    if dated < len(table.shop.jobs):
        orders += " with a due date"
    if len(late) == 1:
        return f"1 of {orders} is late, by {worst}."
    return f"{len(late):,} of {orders} are late, the worst by {worst}."


def _bottleneck(load: Load, days: Days) -> str:
    name = load.name if load.kind == "work_centre" else f"the {load.kind} {load.name}"
    full = [day for index, day in enumerate(days.days) if is_full(load, index)]
    if not full:
        return (
            f"Nothing is {FULL_PERCENT}% full for a {days.noun}."
            f" The busiest is {name}, at {use_of(load):.0%}."
        )
    count = f"{len(full):,} {days.noun}{'s' * (len(full) > 1)}"
    if days.noun != "day":
        return f"The bottleneck is {name}, which is full in {count} of {len(days.days):,}."
    when = full[0].label if len(full) == 1 else f"{count} from {full[0].label} to {full[-1].label}"
    return f"The bottleneck is {name}, which is full on {when}."
