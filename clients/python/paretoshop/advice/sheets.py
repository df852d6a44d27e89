"""The workbooks of remedies and of risks."""

from collections.abc import Sequence
from dataclasses import fields

from paretoshop.advice.records import Gain, Outlook, RemediesData, Remedy, RiskData
from paretoshop.advice.words import percent
from paretoshop.exports.columns import Columns, Table, hours_in
from paretoshop.formats.xlsx_writer import Percent
from paretoshop.runs.bill import Bill
from paretoshop.runs.objectives import is_time
from paretoshop.shop.model import Shop

_Numbered = Sequence[tuple[int, Remedy]]


def remedy_sheets(found: RemediesData) -> dict[str, Table]:
    shop, remedies = found.shop, list(enumerate(found.remedies, 1))
    none = "No remedy was found." if found.orders else "No order in question is late."
    sheets: dict[str, Table] = {
        "Remedies": _remedies(found) if remedies else [[none]],
        "Overtime": _overtime(shop, remedies),
        "Outside work": _outside_work(shop, remedies),
        "Deliveries": _deliveries(shop, remedies),
        "Orders": _orders(shop, remedies),
        "Gains": _gains(shop, found.gains),
        "Notes": _lines("Note", found.notes),
    }
    return {title: rows for title, rows in sheets.items() if any(rows)}


def risk_sheets(risk: RiskData) -> dict[str, Table]:
    sheets = {"Risks": _risks(risk, risk.outlook)}
    plans = {"As it stands": risk.outlook}
    if risk.robust:
        sheets["Risks of the robust plan"] = _risks(risk, risk.robust)
        plans["Robust"] = risk.robust
    summary = Columns(risk.shop)
    summary.add("plan", plans)
    summary.add("orders_late_on_average", (round(o.mean_late_orders, 2) for o in plans.values()))
    summary.add("orders_late_if_nothing_varies", (o.planned_late_orders for o in plans.values()))
    summary.add("trials", [risk.trials] * len(plans))
    assumptions = _lines("Assumption", risk.assumptions)
    return sheets | {"Summary": summary.table(), "Assumptions": assumptions}


def _remedies(found: RemediesData) -> Table:
    """The plan as it stands is in the last row, to compare the bills with."""
    remedies, currency, table = found.remedies, found.shop.currency, Columns(found.shop)
    on_time = (sum(not order.late_after for order in each.orders) for each in remedies)
    slipping = (sum(o.late_after > o.late_before for o in each.others) for each in remedies)
    table.add("remedy", [*range(1, len(remedies) + 1), None])
    table.add("what_it_takes", [*(each.summary for each in remedies), "The plan as it stands"])
    table.add("orders_got_on_time", [*on_time, None])
    table.add("other_orders_that_slip", [*slipping, None])
    table.add("price", [*(round(each.price, 2) for each in remedies), None], currency)
    table.add("net_cost", [*(round(each.added_cost, 2) for each in remedies), None], currency)
    table.add("operations_moved", [*(each.moved_operations for each in remedies), None])
    bills = [*(each.bill for each in remedies), found.bill]
    for part in fields(Bill):
        if any(amounts := [round(getattr(bill, part.name), 2) for bill in bills]):
            table.add(part.name, amounts, currency)
    return table.table()


def _overtime(shop: Shop, remedies: _Numbered) -> Table:
    rows, table = [(n, each) for n, remedy in remedies for each in remedy.overtime], Columns(shop)
    table.add("remedy", (number for number, _ in rows))
    table.add("machine", (each.machine for _, each in rows))
    table.add_instants("from", (each.start for _, each in rows))
    table.add_instants("until", (each.end for _, each in rows))
    table.add("cost", (each.cost for _, each in rows), shop.currency)
    return table.table()


def _outside_work(shop: Shop, remedies: _Numbered) -> Table:
    rows = [(n, each) for n, remedy in remedies for each in remedy.outside_work]
    table = Columns(shop)
    table.add("remedy", (number for number, _ in rows))
    table.add("job", (each.job for _, each in rows))
    table.add("operation", (each.operation for _, each in rows))
    table.add("sent_to", (each.machine for _, each in rows))
    table.add("cost", (each.cost for _, each in rows), shop.currency)
    return table.table()


def _deliveries(shop: Shop, remedies: _Numbered) -> Table:
    rows, table = [(n, each) for n, remedy in remedies for each in remedy.deliveries], Columns(shop)
    table.add("remedy", (number for number, _ in rows))
    table.add("delivery", (each.name for _, each in rows))
    table.add_instants("needed_by", (each.arrives for _, each in rows))
    table.add_instants("expected", (each.expected for _, each in rows))
    return table.table()


def _orders(shop: Shop, remedies: _Numbered) -> Table:
    rows = [(n, each, each in r.orders) for n, r in remedies for each in (*r.orders, *r.others)]
    table, hours = Columns(shop), shop.unit and "hours"
    table.add("remedy", (number for number, _, _ in rows))
    table.add("job", (each.job for _, each, _ in rows))
    table.add("to_get_on_time", ("yes" if is_meant else None for _, _, is_meant in rows))
    table.add_instants("finish_before", (each.finish_before for _, each, _ in rows))
    table.add_instants("finish", (each.finish_after for _, each, _ in rows))
    table.add("late_before", (hours_in(shop, each.late_before) for _, each, _ in rows), hours)
    table.add("late_now", (hours_in(shop, each.late_after) for _, each, _ in rows), hours)
    return table.table()


def _gains(shop: Shop, gains: Sequence[Gain]) -> Table:
    table = Columns(shop)
    table.add("change", (each.summary for each in gains))
    table.add("objective", (each.objective for each in gains))
    in_time = any(is_time(each.objective) for each in gains)
    unit = shop.unit and "hours" if in_time else shop.currency
    for name in ("gain", "noise", "baseline"):
        values = [getattr(each, name) for each in gains]
        table.add(name, (hours_in(shop, v) if in_time else round(v, 2) for v in values), unit)
    table.add("within_the_noise", ("yes" if each.is_within_noise else "no" for each in gains))
    table.add("pairs_of_searches", (each.pairs for each in gains))
    return table.table()


def _risks(risk: RiskData, outlook: Outlook) -> Table:
    orders, table = outlook.orders, Columns(risk.shop)
    table.add("job", (each.job for each in orders))
    table.add("chance_on_time", (None if o.chance is None else Percent(o.chance) for o in orders))
    table.add_instants("due", (each.due for each in orders), due=True)
    table.add_instants("planned_finish", (each.planned_finish for each in orders))
    table.add_instants(f"{percent(risk.confidence)}_sure_by", (o.safe_finish for o in orders))
    return table.table()


def _lines(heading: str, lines: Sequence[str]) -> Table:
    return [[line] for line in (heading, *lines)] if lines else []
