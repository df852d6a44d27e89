"""Each material's stock over time, and who waits for it."""

from collections.abc import Iterator

from paretoshop.explaining.findings import MaterialStock, Shortage, StockMovement
from paretoshop.schedule.activity import Activity
from paretoshop.schedule.inventory import Movement
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.parts import LeftOut, ShopData
from paretoshop.shop.ticks import plain
from paretoshop.shop.words import moment


def stocks_in(table: Timetable) -> list[MaterialStock]:
    return [_stock(table, material.name) for material in table.shop.materials]


def shortages_in(table: Timetable) -> list[Shortage]:
    """What can never be supplied, and then the waits in the order of their beginning."""
    shop = table.shop
    never = [_never_supplied(shop, entry) for entry in shop.left_out if entry.material]
    activities = table.activities if shop.materials else ()
    waits = (wait for activity in activities for wait in shortages_of(table, activity))
    return never + sorted(waits, key=lambda wait: wait.since)


def shortages_of(table: Timetable, activity: Activity) -> Iterator[Shortage]:
    """The materials that come after it is otherwise ready. The last to come is last."""
    if not (peggings := table.peggings(activity)):
        return
    since, units = max(table.network.now, table.ready(activity)), table.calendar.units
    for material, parts, supply in peggings:
        if supply.time > since:
            yield Shortage(
                material=material,
                job=activity.job.name,
                operation=activity.operation.name,
                quantity=table.inventory.units(parts),
                since=units(since),
                until=units(supply.time),
                purchase_order=supply.purchase_order,
                work_order=_mover(table, supply)[0],
                source=source_of(table, supply),
            )


def source_of(table: Timetable, supply: Movement) -> str:
    if supply.number is not None:
        return f"work order {table.network.jobs[supply.number].name}"
    if supply.purchase_order:
        return f"purchase order {supply.purchase_order}"
    return f"the delivery at {moment(table.shop, table.calendar.units(supply.time))}"


def _stock(table: Timetable, material: str) -> MaterialStock:
    inventory = table.inventory
    opening, *levels = map(inventory.units, inventory.levels(material))
    movements = (
        StockMovement(
            table.calendar.units(each.time),
            inventory.units(each.change),
            level,
            *_mover(table, each),
            each.purchase_order,
        )
        for each, level in zip(inventory.movements[material], levels, strict=True)
    )
    return MaterialStock(material, opening, tuple(movements))


def _mover(table: Timetable, movement: Movement) -> tuple[str, str]:
    return ("", "") if movement.number is None else table.network.keys[movement.number]


def _never_supplied(shop: ShopData, entry: LeftOut) -> Shortage:
    takes = [
        (step.name, quantity)
        for step in entry.job.operations
        for material, quantity in step.consumes
        if material == entry.material
    ]
    return Shortage(
        material=entry.material,
        job=entry.job.name,
        operation=takes[0][0] if takes else "",
        quantity=plain(round(sum(quantity for _, quantity in takes), 6)),
        since=plain(max(shop.now, entry.job.release)),
        until=None,
        missing=plain(entry.missing),
    )
