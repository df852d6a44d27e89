"""Why a pin cannot be kept beside the work that is booked.

Only what is sure to be impossible is found here. Whether the rest fits, the search finds out.
"""

from collections.abc import Collection, Iterator

from paretoshop.errors import InputError
from paretoshop.shop.absentees import away_in
from paretoshop.shop.bookings import Bookings, Cause, Slot
from paretoshop.shop.forward_pass import ForwardPass
from paretoshop.shop.history import Key
from paretoshop.shop.network import Network
from paretoshop.shop.precedence import with_ancestors
from paretoshop.shop.words import moment

_CAUSES = {
    Cause.STARTS_IN_BREAK: "{machine!r} does not work then; it could start at {retry}",
    Cause.RUNS_INTO_BREAK: "it would run into a break of {machine!r}",
    Cause.MACHINE_TAKEN: "{machine!r} is taken by {other}, which has begun or is pinned",
    Cause.NO_TIME_FOR_SETUP: "its setup on {machine!r} cannot be done before {retry}",
    Cause.RESOURCE_SHORT: "beside begun and pinned work, {resource!r} is short until {retry}",
    Cause.SKILL_SHORT: "beside begun and pinned work, nobody with the skill {resource!r} is free",
}
_AWAY = {
    Cause.STARTS_IN_BREAK: "{away} then; it could start at {retry}",
    Cause.RUNS_INTO_BREAK: "it would run into a time when {away}",
    Cause.NO_TIME_FOR_SETUP: "{away} for its setup, which cannot be done before {retry}",
}


def refusal(key: Key, reason: str) -> InputError:
    return InputError(f"job {key[0]!r}, operation {key[1]!r} cannot go there: {reason}")


def obstacle_to(
    bookings: Bookings, slot: Slot, setup_from: int | None, *, surely: bool = True
) -> str:
    """What rules the slot out on its machine, or nothing."""
    if not (clash := bookings.clash(slot, setup_from, surely=surely)):
        return ""
    words = _CAUSES[clash.cause]
    if away := away_in(bookings.network.calendar, slot, clash):
        words = _AWAY[clash.cause]
    return words.format(
        away=away,
        machine=slot.mode.machine,
        retry="" if clash.cause is Cause.RUNS_INTO_BREAK else when(bookings.network, clash.retry),
        other="" if clash.operation is None else bookings.network.name(clash.operation),
        resource=clash.resource,
    )


def too_early(bookings: Bookings, pinned: Collection[int]) -> Iterator[tuple[Slot, str]]:
    """Those of these booked operations whose jobs cannot be ready, and why. Each is cancelled."""
    network, earliest = bookings.network, ForwardPass(bookings)
    for number in with_ancestors(network.before, pinned):
        if number in pinned and (reason := _why_too_early(bookings, earliest, number)):
            slot = bookings.slots[number]
            bookings.cancel(number)
            yield slot, reason
        if number in bookings.slots:
            earliest.add(number)
        else:
            earliest.add_unpinned(number)


def _why_too_early(bookings: Bookings, earliest: ForwardPass, number: int) -> str:
    network, slot = bookings.network, bookings.slots[number]
    if slot.start < (ready := earliest.ready(number)):
        time = when(network, ready)
        if ready == network.releases[number]:
            return f"its job is not released until {time}"
        last = max(network.before[number], key=earliest.done.__getitem__)
        return f"it follows {network.name(last)}, which cannot be done before {time}"
    if network.has_begun(number):
        return _why_starved(bookings, slot)
    if slot.start < (arrival := earliest.arrival(number, slot.mode)):
        return f"its pieces come too late for it to start before {when(network, arrival)}"
    if slot.start < (delivery := earliest.delivered(number)):
        return f"its materials cannot be there before {when(network, delivery)}"
    return ""


def _why_starved(bookings: Bookings, slot: Slot) -> str:
    """Even work that has begun cannot end before the operation that feeds it does."""
    network = bookings.network
    number = network.previous(slot.number)
    if number is None or not network.operations[number].transfer_share:
        return ""
    giver = bookings.slots.get(number)
    if giver and giver.start <= slot.start and giver.end <= max(slot.end, network.now):
        return ""
    return f"it would run out of pieces from {network.name(number)}"


def when(network: Network, ticks: int) -> str:
    return moment(network.shop, network.calendar.units(ticks))
