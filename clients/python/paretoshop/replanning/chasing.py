"""Which deliveries hold orders up, and by when a schedule needs them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from paretoshop.replanning.deliveries import receipts_moved
from paretoshop.runs.shop_changes import LateDelivery, StandingChange
from paretoshop.schedule.inventory import Movement
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.bookings import Bookings
from paretoshop.shop.forward_pass import ForwardPass
from paretoshop.shop.parts import Material, ShopData
from paretoshop.shop.precedence import ancestors


def chased_materials(table: Timetable, advances: Mapping[str, float]) -> list[Material]:
    """The shop's, with what holds up each of these orders so much sooner, but not before now."""
    shop, units = table.shop, table.calendar.units
    materials = {material.name: material for material in shop.materials}
    unhindered = ForwardPass(Bookings(table.network), deliveries=False)
    for order, advance in advances.items():
        for name, time in _awaited(table, unhindered, order):
            wanted = max(shop.now, round(units(time) - advance, 6))
            receipts = [
                receipt._replace(time=wanted) if wanted < receipt.time <= units(time) else receipt
                for receipt in materials[name].receipts
            ]
            materials[name] = replace(materials[name], receipts=receipts)
    return list(materials.values())


def deliveries_needed(table: Timetable) -> list[LateDelivery]:
    """The receipts that come too late for its schedule, each with the latest time that will do."""
    needed: dict[tuple[str, int], int] = {}
    inventory, units = table.inventory, table.calendar.units
    for material, movements in inventory.movements.items():
        for receipt, time in _brought_forward(inventory.opening[material], movements):
            key = receipt.purchase_order or material, receipt.time
            needed[key] = min(time, needed.get(key, time))
    # Each leaves its time before a later one can take that, so each still names one receipt.
    in_order = sorted(needed, key=lambda key: key[::-1])
    return [LateDelivery(name, units(needed[name, time]), units(time)) for name, time in in_order]


def as_correction(
    delivery: LateDelivery, shop: ShopData, standing: Iterable[StandingChange]
) -> LateDelivery:
    """A change names a receipt by its time in the export, though a report may have moved it."""
    for entry in standing:
        if isinstance(report := entry.change, LateDelivery):
            moved = receipts_moved(shop, replace(report, expected=report.arrives))
            if set(moved) & set(receipts_moved(shop, delivery)):
                return replace(report, arrives=delivery.arrives)
    return delivery


def _awaited(table: Timetable, unhindered: ForwardPass, order: str) -> Iterator[tuple[str, int]]:
    """The material and the time of each receipt that comes after its work could be ready."""

    def feeders(number: int) -> list[int]:
        supplies = (pegging.supply for pegging in table.peggings(table.activities[number]))
        makers = (supply.number for supply in supplies if supply.number is not None)
        return [*table.network.before[number], *makers]

    for number in sorted(ancestors(feeders, [table.jobs[order][-1].number])):
        unhindered.earliest_done(number)
        for material, _, supply in table.peggings(table.activities[number]):
            if supply.number is None and supply.time > unhindered.ready(number):
                yield material, supply.time


def _brought_forward(level: int, movements: Sequence[Movement]) -> Iterator[tuple[Movement, int]]:
    """Whenever the stock runs out, the next receipt must be there."""
    early: set[int] = set()
    for place, movement in enumerate(movements):
        level += 0 if place in early else movement.change
        for later in range(place + 1, len(movements)):
            if level >= 0:
                break
            if movements[later].number is None and later not in early:
                early.add(later)
                level += movements[later].change
                yield movements[later], movement.time
