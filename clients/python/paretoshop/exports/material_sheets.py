"""The workbook's sheets on materials: who waits for what, and each one's stock over time."""

from collections.abc import Sequence
from itertools import accumulate

from paretoshop.explaining import Explanation, MaterialStock, Shortage, StockMovement
from paretoshop.exports.columns import Columns, hours_in
from paretoshop.formats.xlsx_writer import Sheet
from paretoshop.shop.parts import ShopData


def material_sheets(shop: ShopData, explanation: Explanation) -> dict[str, Sheet]:
    if not explanation.stocks:
        return {}
    return {
        "Shortages": _shortages(shop, explanation.shortages),
        "Stock": _stock(shop, explanation.stocks),
    }


def _shortages(shop: ShopData, shortages: Sequence[Shortage]) -> Sheet:
    if not shortages:
        return Sheet([["No order waits for a material."]])
    table = Columns(shop)
    table.add("material", (each.material for each in shortages))
    table.add("job", (each.job for each in shortages))
    table.add("operation", (each.operation for each in shortages))
    table.add("quantity", (each.quantity for each in shortages))
    table.add_instants("from", (each.since for each in shortages))
    table.add_instants("until", (each.until for each in shortages))
    waits = (None if s.until is None else hours_in(shop, s.until - s.since) for s in shortages)
    table.add("wait", waits, shop.unit and "hours")
    table.add("waits_for", (each.source or "it can never be supplied" for each in shortages))
    table.add("missing_in_all", (each.missing or None for each in shortages))
    return Sheet(table.table(), brief_dates=True)


def _stock(shop: ShopData, stocks: Sequence[MaterialStock]) -> Sheet:
    """Each material starts under a line, with what there is at the present."""
    rows = [
        (stock.material, movement)
        for stock in stocks
        for movement in (StockMovement(shop.now, 0, stock.opening), *stock.movements)
    ]
    table = Columns(shop)
    table.add("material", (material for material, _ in rows))
    table.add_instants("time", (each.time for _, each in rows))
    table.add("event", (_event(each) for _, each in rows))
    table.add("change", (each.quantity or None for _, each in rows))
    table.add("stock", (each.level for _, each in rows))
    table.add("job", (each.job for _, each in rows))
    table.add("operation", (each.operation for _, each in rows))
    table.add("purchase_order", (each.purchase_order for _, each in rows))
    firsts = list(accumulate((1 + len(stock.movements) for stock in stocks[:-1]), initial=1))
    return Sheet(table.table(), ruled=firsts, brief_dates=True)


def _event(movement: StockMovement) -> str:
    if not movement.job:
        return "received" if movement.quantity else "opening stock"
    return "made" if movement.quantity > 0 else "taken"
