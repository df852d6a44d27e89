"""The workbook's sheets that explain a schedule, and those that go to the shop floor."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise

from paretoshop.errors import InputError
from paretoshop.explaining import Explanation, Load, OrderExplanation
from paretoshop.explaining.alerts import at_risk_in, left_out_of, risk_in_words
from paretoshop.explaining.dispatch import dispatch_lists_from
from paretoshop.explaining.explanation import explanation_from
from paretoshop.explaining.loads import is_full
from paretoshop.exports.columns import Columns, Table, hours_in
from paretoshop.exports.material_sheets import material_sheets
from paretoshop.formats.xlsx_writer import HighPercent, Percent, Sheet
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.timetable import Timetable, timetable_of
from paretoshop.shop.model import Shop
from paretoshop.shop.parts import ShopData
from paretoshop.shop.words import date_or_none

_CAUSES = {
    "machine": "queue",
    "resource": "resource_short",
    "parts": "waiting_for_parts",
    "material": "waiting_for_material",
    "batch": "batch_filling",
    "max_wait": "held_for_longest_wait",
    "held": "held_back",
    "break": "breaks",
    "setup": "setup",
    "work": "work",
    "wait": "waits_after_work",
    "transport": "transport",
}


def attention(shop: Shop | None, solution: Solution) -> dict[str, Sheet]:
    """The orders that are left out and the parts at risk, if there are any."""
    if shop is None:
        return {}
    orders, risks = left_out_of(shop), at_risk_in(Timetable(shop, solution))
    if not (orders or risks):
        return {}
    table, no_orders, no_risks = Columns(shop), [None] * len(orders), [None] * len(risks)
    table.add("job", [*(order.job for order in orders), *(risk.job for risk in risks)])
    table.add("problem", ["left out"] * len(orders) + ["parts at risk"] * len(risks))
    table.add("material", [*(order.material for order in orders), *no_risks])
    table.add("missing_in_all", [*(order.missing or None for order in orders), *no_risks])
    table.add("operation", [*no_orders, *(risk.operation for risk in risks)])
    excesses = (hours_in(shop, risk.excess) for risk in risks)
    table.add("waits_too_long_by", [*no_orders, *excesses], shop.unit and "hours")
    table.add("why", [*(o.reason for o in orders), *(risk_in_words(shop, r) for r in risks)])
    return {"Attention": Sheet(table.table())}


def hand_outs(shop: Shop | None, solution: Solution) -> dict[str, Sheet]:
    """There are none for a schedule that is not its shop's, whose rows can still be listed."""
    try:
        table = timetable_of(shop, solution)
        explanation = explanation_from(table)
    except InputError:
        return {}
    sheets = (
        {"Late orders": _late_orders(table.shop, explanation.orders)} if explanation.orders else {}
    )
    sheets |= material_sheets(table.shop, explanation)
    return sheets | {"Load": _load(table.shop, explanation), "Dispatch": _dispatch(table)}


def _late_orders(shop: ShopData, orders: Sequence[OrderExplanation]) -> Sheet:
    table, unit = Columns(shop), shop.unit and "hours"
    table.add("job", (order.job for order in orders))
    table.add_instants("due", (order.due for order in orders), due=True)
    promises = {job.name: job.promised for job in shop.jobs}
    table.add_instants("promised", (promises[order.job] for order in orders), due=True)
    table.add_instants("complete", (order.completion for order in orders))
    table.add("late_by", (hours_in(shop, order.lateness) for order in orders), unit)
    table.add("why", (order.reason for order in orders))
    table.add("time_in_shop", (hours_in(shop, o.completion - o.release) for o in orders), unit)
    for cause, name in _CAUSES.items():
        times = (sum(s.duration for s in order.shares if s.cause == cause) for order in orders)
        table.add(name, (hours_in(shop, time) or None for time in times), unit)
    table.add_labels([order.labels for order in orders])
    return Sheet(table.table(), brief_dates=True)


def _load(shop: ShopData, explanation: Explanation) -> Sheet:
    rows: Table = [["Name", "Kind", "Figure", *(day.label for day in explanation.days)]]
    firsts = []
    for load in sorted(explanation.loads, key=lambda load: not load.is_bottleneck):
        firsts.append(len(rows))
        kind = load.kind.replace("_", " ") + ", the bottleneck" * load.is_bottleneck
        rows += ([load.name, kind, *figures] for figures in _figures(shop, load))
    # A day on which the whole shop rests is left out.
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    return Sheet(list(zip(*columns, strict=True)), ruled=firsts)


def _figures(shop: ShopData, load: Load) -> Table:
    unit = " (hours)" if shop.unit else ""
    rows: Table = [[f"Load{unit}", *(hours_in(shop, time) for time in load.load)]]
    if load.capacity:
        rows.append([f"Capacity{unit}", *(hours_in(shop, time) for time in load.capacity)])
        rows.append(["Use", *map(_use, load.load, load.capacity)])
    return rows


def _use(load: float, capacity: float) -> Percent | None:
    kind = HighPercent if is_full(load, capacity) else Percent
    return kind(round(load / capacity, 4)) if capacity else None


def _dispatch(timetable: Timetable) -> Sheet:
    """Each machine starts a page, and each of its days and batches starts under a line."""
    shop, lists = timetable.shop, dispatch_lists_from(timetable)
    if not lists:
        return Sheet([["Nothing is left to do."]])
    rows = [row for each in lists for row in each.rows]
    jobs = {job.name: job for job in shop.jobs}
    day_of = cache(lambda day: at.date() if (at := date_or_none(shop, day.start)) else day.label)
    table = Columns(shop)
    table.add("machine", (each.machine for each in lists for _ in each.rows))
    table.add("day", (day for each in lists for day in [day_of(each.day)] * len(each.rows)))
    batches = [timetable.batches[row.batch - 1] if row.batch else None for row in rows]
    table.add("batch", (row.batch for row in rows))
    table.add("recipe", (batch.recipe if batch else None for batch in batches))
    table.add("full", (Percent(round(batch.fill, 4)) if batch else None for batch in batches))
    table.add("job", (row.job for row in rows))
    table.add("operation", (row.operation for row in rows))
    table.add("how", (row.option_text for row in rows))
    table.add("part", (row.part for row in rows))
    table.add("quantity", (row.quantity for row in rows))
    table.add("size", (row.size for row in rows))
    table.add_lengths("setup", (row.setup or None for row in rows))
    table.add_instants("setup_start", (row.setup_start for row in rows))
    table.add_instants("start", (row.start for row in rows))
    table.add_instants("end", (row.end for row in rows))
    table.add_instants("due", (jobs[row.job].due for row in rows), due=True)
    table.add_instants("promised", (jobs[row.job].promised for row in rows), due=True)
    table.add("note", ("continued" if row.continued else None for row in rows))
    firsts = list(accumulate((len(each.rows) for each in lists[:-1]), initial=1))
    pages = [at for n, at in enumerate(firsts) if n and lists[n].machine != lists[n - 1].machine]
    loads = (at for at, (a, b) in enumerate(pairwise(batches), 2) if a is not b)
    return Sheet(table.table(), pages, sorted({*firsts, *loads}), brief_dates=True)
