"""The workbook's sheets on money: each plan's bill, and what the chosen one needs ordered."""

from collections.abc import Sequence
from dataclasses import fields
from operator import attrgetter

from paretoshop.errors import InputError
from paretoshop.explaining import Explanation, OutsideOrder, OvertimeOrder
from paretoshop.exports.columns import Columns, Table
from paretoshop.formats.xlsx_writer import Sheet
from paretoshop.runs.bill import Bill
from paretoshop.runs.lineage import Offer
from paretoshop.schedule.bill import bill_of
from paretoshop.shop.parts import ShopData
from paretoshop.shop.prices import has_prices


def bill_sheet(shop: ShopData, offers: Sequence[Offer]) -> dict[str, Table]:
    if not has_prices(shop):
        return {}
    try:
        bills = [bill_of(shop, offer.solution) for offer in offers]
    except InputError:
        # A schedule that is not its shop's has no bill, but its rows can still be listed.
        return {}
    table = Columns(shop)
    table.add("plan", (offer.solution.id for offer in offers))
    table.add("good_at", (offer.name for offer in offers))
    for part in fields(Bill):
        table.add(part.name, map(attrgetter(part.name), bills), shop.currency)
    table.add("extra_cost", (bill.extra for bill in bills), shop.currency)
    table.add("total_cost", (bill.total for bill in bills), shop.currency)
    return {"Bill": table.table()}


def buying_sheets(shop: ShopData, explanation: Explanation) -> dict[str, Sheet]:
    sheets = {}
    if explanation.overtime:
        sheets["Overtime to order"] = _overtime(shop, explanation.overtime)
    if explanation.sent_out:
        sheets["Work to send out"] = _outside(shop, explanation.sent_out)
    return sheets


def _overtime(shop: ShopData, orders: Sequence[OvertimeOrder]) -> Sheet:
    table = Columns(shop)
    table.add("machine", (each.machine for each in orders))
    table.add_instants("from", (each.start for each in orders))
    table.add_instants("until", (each.end for each in orders))
    table.add("cost", (each.cost for each in orders), shop.currency)
    table.add("jobs", (", ".join(each.jobs) for each in orders))
    table.add("note", ("bought already" if each.is_committed else None for each in orders))
    return Sheet(table.table(), brief_dates=True)


def _outside(shop: ShopData, orders: Sequence[OutsideOrder]) -> Sheet:
    table = Columns(shop)
    for field in ("subcontractor", "job", "operation", "part", "quantity"):
        table.add(field, map(attrgetter(field), orders))
    table.add_instants("send", (each.start for each in orders))
    table.add_instants("back", (each.end for each in orders))
    table.add("cost", (each.cost for each in orders), shop.currency)
    return Sheet(table.table(), brief_dates=True)
