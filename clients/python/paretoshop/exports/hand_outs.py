"""The workbook's sheets that explain a schedule, and those that go to the shop floor."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, pairwise
from operator import attrgetter

from paretoshop.errors import InputError
from paretoshop.explaining import DispatchList, Explanation, Load, OrderExplanation, PersonList
from paretoshop.explaining.alerts import at_risk_in, left_out_of, risk_in_words
from paretoshop.explaining.dispatch import dispatch_lists_from, notes_on
from paretoshop.explaining.explanation import explanation_from
from paretoshop.explaining.loads import is_full, taken_on
from paretoshop.explaining.people import person_lists_from
from paretoshop.exports.columns import Columns, Table, hours_in
from paretoshop.exports.material_sheets import material_sheets
from paretoshop.exports.money_sheets import buying_sheets
from paretoshop.formats.spreadsheets import Cell
from paretoshop.formats.xlsx_writer import HighPercent, Percent, Sheet
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.timetable import Timetable, timetable_of
from paretoshop.shop.model import Shop
from paretoshop.shop.parts import ShopData
from paretoshop.shop.words import date_or_none

_Lists = Sequence[DispatchList] | Sequence[PersonList]

_CAUSES = {
    "machine": "queue",
    "resource": "resource_short",
    "skill_busy": "people_busy",
    "skill_away": "nobody_at_work",
    "parts": "waiting_for_parts",
    "material": "waiting_for_material",
    "batch": "batch_filling",
    "max_wait": "held_for_longest_wait",
    "storage": "held_to_avoid_storage",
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
    sheets |= buying_sheets(table.shop, explanation)
    sheets |= material_sheets(table.shop, explanation)
    sheets |= {"Load": _load(table.shop, explanation), "Dispatch": _dispatch(table)}
    if lists := person_lists_from(table):
        sheets["Dispatch by person"] = _by_person(table.shop, lists)
    return sheets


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
    series = {
        "Load": load.load,
        "Of that unattended": load.unattended,
        "Other work of its people": load.other_work,
        "Capacity": load.capacity,
    }
    rows: Table = [
        [f"{name}{unit}", *(hours_in(shop, time) for time in times)]
        for name, times in series.items()
        if times
    ]
    if load.capacity:
        rows.append(["Use", *(_use(load, day) for day in range(len(load.load)))])
    return rows


def _use(load: Load, day: int) -> Percent | None:
    kind, capacity = HighPercent if is_full(load, day) else Percent, load.capacity[day]
    return kind(round(taken_on(load, day) / capacity, 4)) if capacity else None


def _dispatch(timetable: Timetable) -> Sheet:
    """Each machine starts a page, and each of its days and batches starts under a line."""
    shop, lists = timetable.shop, dispatch_lists_from(timetable)
    if not lists:
        return Sheet([["Nothing is left to do."]])
    rows = [row for each in lists for row in each.rows]
    jobs = {job.name: job for job in shop.jobs}
    table = Columns(shop)
    table.add("machine", (each.machine for each in lists for _ in each.rows))
    table.add("day", _days(shop, lists))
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
    table.add("set_up_by", (", ".join(row.setup_staff) for row in rows))
    table.add("run_by", (", ".join(row.run_staff) for row in rows))
    table.add_instants("due", (jobs[row.job].due for row in rows), due=True)
    table.add_instants("promised", (jobs[row.job].promised for row in rows), due=True)
    table.add("note", (notes_on(row) or None for row in rows))
    firsts, pages = _firsts(lists, [each.machine for each in lists])
    loads = (at for at, (a, b) in enumerate(pairwise(batches), 2) if a is not b)
    return Sheet(table.table(), pages, sorted({*firsts, *loads}), brief_dates=True)


def _by_person(shop: ShopData, lists: Sequence[PersonList]) -> Sheet:
    """Each person starts a page, and each of their days starts under a line."""
    rows, table = [row for each in lists for row in each.rows], Columns(shop)
    table.add("person", (each.person for each in lists for _ in each.rows))
    table.add("day", _days(shop, lists))
    table.add_instants("start", (row.start for row in rows))
    table.add_instants("end", (row.end for row in rows))
    for field in ("machine", "batch", "job", "operation", "part", "quantity"):
        table.add(field, map(attrgetter(field), rows))
    table.add("work", (row.phase for row in rows))
    for field in ("skill", "taken_over_from", "handed_over_to"):
        table.add(field, map(attrgetter(field), rows))
    table.add("note", ("overtime" if row.in_overtime else None for row in rows))
    firsts, pages = _firsts(lists, [each.person for each in lists])
    return Sheet(table.table(), pages, firsts, brief_dates=True)


def _days(shop: ShopData, lists: _Lists) -> Iterator[Cell]:
    """For each row."""
    day_of = cache(lambda day: at.date() if (at := date_or_none(shop, day.start)) else day.label)
    return (day for each in lists for day in [day_of(each.day)] * len(each.rows))


def _firsts(lists: _Lists, owners: Sequence[str]) -> tuple[list[int], list[int]]:
    """The first row of each list, and of each owner but the first."""
    firsts = list(accumulate((len(each.rows) for each in lists[:-1]), initial=1))
    return firsts, [at for n, at in enumerate(firsts) if n and owners[n] != owners[n - 1]]
