"""The receipts that a late delivery is about, and the shop in which they come later."""

from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.replanning.moments import time_in
from paretoshop.runs.shop_changes import LateDelivery
from paretoshop.shop.parts import Receipt, ShopData
from paretoshop.shop.words import listed, moment


def receipts_of(shop: ShopData, name: str) -> list[tuple[str, Receipt]]:
    """Those of a purchase order, or if there is none of a material, each with its material."""
    every = [(each.name, receipt) for each in shop.materials for receipt in each.receipts]
    ordered = [(material, receipt) for material, receipt in every if name and receipt.name == name]
    return ordered or [(material, receipt) for material, receipt in every if material == name]


def identified(export: ShopData, late: LateDelivery) -> LateDelivery:
    """With the time that was expected, and by its purchase order if that means the same receipts.

    So two reports on one receipt have one subject, however each named it.
    """
    late = replace(late, arrives=time_in(export, late.arrives, "arrives"))
    if not (receipts := receipts_of(export, late.name)):
        cause = f"the shop has no purchase order {late.name!r:.60}, nor receipts of such a material"
        raise InputError(f"name: {cause}", field="name")
    times = sorted({receipt.time for _, receipt in receipts})
    if late.expected is not None:
        meant = [time for time in times if time == late.expected]
    else:
        meant = [time for time in times if export.now <= time < late.arrives or len(times) == 1]
    if len(meant) != 1:
        known = listed([moment(export, time) for time in times])
        cause = f"the export has receipts of {late.name!r} at {known}; give the time of one"
        raise InputError(f"expected: {cause}", field="expected")
    late = replace(late, expected=meant[0])
    moved = receipts_moved(export, late)
    by_order = replace(late, name=moved[0][1].name)
    return by_order if receipts_moved(export, by_order) == moved else late


def receipts_moved(shop: ShopData, late: LateDelivery) -> list[tuple[str, Receipt]]:
    return [pair for pair in receipts_of(shop, late.name) if pair[1].time == late.expected]


def with_late_delivery(shop: ShopData, late: LateDelivery) -> ShopData:
    if not (moved := receipts_moved(shop, late)):
        cause = f"the shop has no receipt of {late.name!r:.60} at that time"
        raise InputError(f"expected: {cause}", field="expected")
    materials = [
        replace(
            each,
            receipts=[
                receipt._replace(time=late.arrives) if (each.name, receipt) in moved else receipt
                for receipt in each.receipts
            ],
        )
        for each in shop.materials
    ]
    return replace(shop, materials=materials)


def names_of_deliveries(shop: ShopData) -> list[str]:
    """For each receipt its purchase order, or else its material."""
    return sorted({r.name or each.name for each in shop.materials for r in each.receipts})
