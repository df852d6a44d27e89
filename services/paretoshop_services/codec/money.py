"""Prices and overtime, packed into the engine's arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.model import Shop
from paretoshop.shop.overtime import Purchase, bought_already
from paretoshop_services.codec.phases import PhaseTable
from paretoshop_services.codec.setups import Prices, SetupTable
from paretoshop_services.engine.data import (
    EXTENSIBLE,
    MOST_HOLD,
    OFFER,
    PIECE,
    RIDER,
    Array,
    ShopArrays,
)

# To end sooner is seldom worth as much as it would be for a late job.
_DOUBT_OF_A_GAIN = 4


class Costs(NamedTuple):
    """These fields of `ShopArrays`."""

    mode_costs: Array
    option_costs: Array
    setup_costs: Array
    overtime_paid: int
    has_costs: bool
    has_option_costs: bool


class Offers(NamedTuple):
    """These fields of `ShopArrays`."""

    offers: Array
    first_offers: Array
    extensible: Array
    pieces: Array
    has_overtime: bool


def pack_costs(
    shop: Shop,
    prices: Prices,
    modes: Array,
    option_costs: Sequence[float],
    tables: list[SetupTable],
    stations: Array,
) -> Costs:
    """The arrays are empty where nothing has a price. It gives the stations their rates."""
    are_options_priced = any(option_costs)
    is_priced = any(
        m.rate or m.setup_rate or m.overtime or m.bought_overtime for m in shop.machines
    )
    if not (is_priced or are_options_priced or any(setup.cost for setup in shop.setups)):
        none = np.zeros(0, np.int64)
        return Costs(none, none, none, 0, has_costs=False, has_option_costs=False)
    stations["setup_rate"][:-1] = [prices.of_a_tick(m.setup_rate) for m in shop.machines]
    rates = np.array([prices.of_a_tick(machine.rate) for machine in shop.machines])
    return Costs(
        rates[modes["machine"]] * modes["duration"] * (modes["role"] != RIDER),
        np.array(list(map(prices.once, option_costs)), np.int64),
        np.concatenate([table.costs.ravel() for table in tables]),
        sum(prices.once(purchase.cost) for purchase in bought_already(shop)),
        has_costs=True,
        has_option_costs=are_options_priced,
    )


def premiums_of(shop: ShopArrays) -> Array:
    if not shop.has_option_costs:
        return np.zeros(0, np.int64)
    least = np.minimum.reduceat(shop.option_costs, shop.operations["first_mode"].astype(np.intp))
    ticks = _DOUBT_OF_A_GAIN * (shop.option_costs - least[shop.owners()]) / shop.cost_of_a_tick
    premiums: Array = np.ceil(ticks).clip(max=MOST_HOLD).astype(np.int64)
    return premiums


def pack_offers(
    shop: Shop,
    given: Sequence[Purchase],
    prices: Prices,
    table: PhaseTable,
    calendars: Array,
    windows: Array,
) -> Offers:
    """The calendars have all their pieces, until a worker takes a shop of its own."""
    numbers = {machine.name: number for number, machine in enumerate(shop.machines)}
    ticks, offers = calendar_of(shop).ticks, np.zeros(len(given), OFFER)
    for offer, (machine, start, end, cost) in zip(offers, given, strict=True):
        offer["open"], offer["close"] = ticks(start), ticks(end)
        offer["machine"], offer["cost"] = numbers[machine], prices.once(cost)
    by_machine = sorted((machine, number) for number, (machine, _) in table.extensible.items())
    owners, own = np.array(by_machine, np.intp).reshape(-1, 2).T
    extensible = np.zeros(len(own), EXTENSIBLE)
    extensible["calendar"], extensible["first_piece"] = own, calendars["first_window"][own]
    offers["first"] = np.searchsorted(owners, offers["machine"])
    offers["stop"] = np.searchsorted(owners, offers["machine"], "right")
    laid_out = windows if given else windows[:0]
    pieces = np.zeros(len(laid_out), PIECE)
    pieces["open"], pieces["close"] = laid_out["open"], laid_out["close"]
    pieces["offer"] = laid_out["capacity"] - 1
    firsts = np.searchsorted(offers["machine"], np.arange(len(numbers) + 1))
    return Offers(offers, firsts, extensible, pieces, has_overtime=bool(given))


def planned_purchases(shop: Shop, offers: Sequence[Purchase]) -> Array:
    """Their posts."""
    planned = {(m.name, *window) for m in shop.machines for window in m.planned_overtime}
    return np.array([offer[:3] in planned for offer in offers], np.uint16)
