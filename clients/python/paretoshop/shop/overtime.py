"""Overtime: the windows that are on offer, and the shop once some of them are bought."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from paretoshop.shop.parts import Machine, Overtime, ShopData, Window, unchecked
from paretoshop.shop.places import Place
from paretoshop.shop.values import check_price, check_windows


class Purchase(NamedTuple):
    """A window of a machine's overtime, as a plan buys it."""

    machine: str
    start: float
    end: float
    cost: float = 0


def on_offer(shop: ShopData) -> list[Purchase]:
    """All that a plan can still buy, machine by machine and in order of time."""
    offers = []
    for machine in shop.machines:
        bought = {window[:2] for window in machine.bought_overtime}
        for window in sorted(machine.overtime):
            if window.start >= shop.now and window[:2] not in bought:
                offers.append(Purchase(machine.name, *window))
    return offers


def bought_already(shop: ShopData) -> list[Purchase]:
    return [Purchase(m.name, *window) for m in shop.machines for window in m.bought_overtime]


def with_purchases(shop: ShopData, purchases: Iterable[Purchase]) -> ShopData:
    """The shop in whose calendar these windows are working time. It is not checked again."""
    new: dict[str, list[Overtime]] = defaultdict(list)
    known = {purchase[:3] for purchase in bought_already(shop)}
    for purchase in purchases:
        if purchase[:3] not in known:
            new[purchase.machine].append(Overtime(*purchase[1:]))
    if not new:
        return shop
    machines = [
        replace(machine, bought_overtime=sorted([*machine.bought_overtime, *new[machine.name]]))
        for machine in shop.machines
    ]
    return replace(unchecked(shop), machines=machines)


def check_overtime(machine: Machine, place: Place) -> None:
    check_windows(machine.planned_overtime, "planned overtime", place)
    for windows in (machine.overtime, machine.bought_overtime):
        check_windows([Window(start, end) for start, end, _ in windows], "overtime", place)
        for window in windows:
            check_price(window.cost, "the cost of its overtime", place)
        for first, second in pairwise(sorted(windows)):
            if second.start < first.end:
                raise place.error(
                    f"its overtime from {first.start:g} to {first.end:g} overlaps that from"
                    f" {second.start:g}; make them follow each other"
                )
