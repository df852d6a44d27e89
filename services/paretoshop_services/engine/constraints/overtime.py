"""Overtime: a window that is bought becomes working time in the calendars of its machine.

So no other rule knows of it. To buy or sell one rewrites those calendars in place, which is why a
call works on a shop of its own, and on one schedule's purchases at a time.
"""

from typing import Any

from paretoshop_services.engine.constraints.setup import setup_start
from paretoshop_services.engine.data import NO_OFFER, RUNNING, VACANT, Array, ShopArrays
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step, unsigned


def with_own_calendars(shop: ShopArrays) -> ShopArrays:
    """A shop whose overtime the caller can buy. It has bought what was planned."""
    if not shop.has_overtime:
        return shop
    calendars = shop.calendars.copy()
    own = shop._replace(
        calendars=calendars,
        resources=calendars[: len(shop.resources)],
        machines=calendars[: len(shop.machines)],
        windows=shop.windows.copy(),
        buckets=shop.buckets.copy(),
        offers=shop.offers.copy(),
    )
    own.offers["is_bought"] = shop.planned_staff[shop.overtime_posts] != VACANT
    _rewrite_all(own)
    return own


@kernel
def _rewrite_all(shop: ShopArrays) -> None:
    shop = by_reference(shop)
    for row in shop.extensible:
        _rewrite(shop, row)


@inline
def offers_on(shop: ShopArrays, machine: int) -> range:
    return range(signed(shop.first_offers[machine]), signed(shop.first_offers[machine + 1]))


@inline
def overtime_cost(shop: ShopArrays) -> int:
    cost = shop.overtime_paid
    for offer in shop.offers:
        cost += offer.cost * offer.is_bought
    return cost


@step
def buy_as_staffed(shop: ShopArrays, staff: Array) -> None:
    first = len(staff) - len(shop.offers)
    for number in range(len(shop.offers)):
        if shop.offers[number].is_bought != (staff[first + number] != VACANT):
            trade(shop, staff, number)


@step
def trade(shop: ShopArrays, staff: Array, number: int) -> int:
    """Buy an offer, or sell it if it is bought, and say so in `staff`. Returns what that costs."""
    offer = shop.offers[number]
    offer.is_bought = not offer.is_bought
    staff[len(staff) - len(shop.offers) + number] = offer.is_bought
    for row in shop.extensible[offer.first : offer.stop]:
        _rewrite(shop, row)
    return signed(offer.cost if offer.is_bought else -offer.cost)


@step
def depends_on(shop: ShopArrays, node: Any, setup: int, offer: Any) -> bool:
    """Whether an operation with this setup would have other times if the offer were traded."""
    if node.machine != offer.machine:
        return False
    mode = shop.modes[node.mode]
    begin, end = setup_start(shop, mode, node.start, setup), node.end
    if shop.stations[node.machine].is_unattended:
        running = shop.phases[mode.phases + RUNNING]
        begin = min(begin, node.start - 1)
        end = end if running.seat_stop > running.first_seat else node.start + 1
    return bool(begin < offer.close and offer.open < end)


@step
def _rewrite(shop: ShopArrays, row: Any) -> None:
    """It goes from the last piece backward, so that the windows which repeat keep their places."""
    calendar, windows = shop.calendars[row.calendar], shop.windows
    first = stop = signed(calendar.window_stop)
    for index in range(stop - 1, signed(row.first_piece) - 1, -1):
        piece = shop.pieces[index]
        if piece.offer == NO_OFFER or shop.offers[piece.offer].is_bought:
            if first == stop or piece.close < windows[first].open:
                first -= 1
                windows[first].close = piece.close
            windows[first].open = piece.open
    calendar.first_window, worked = first, 0
    for window in windows[first:stop]:
        window.worked = worked
        worked += window.close - window.open
    for bucket in range(calendar.last_bucket + 1):
        while first + 1 < stop and windows[first].close <= bucket << calendar.bucket_shift:
            first += 1
        shop.buckets[unsigned(calendar.first_bucket + bucket)] = first
