"""Buy overtime where an operation pauses or waits, or sell some again."""

from paretoshop_services.engine.changes import begin_anywhere, flag
from paretoshop_services.engine.constraints.overtime import offers_on, trade
from paretoshop_services.engine.constraints.precedence import last_awaited
from paretoshop_services.engine.data import NEVER, NO_OFFER, Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.random_numbers import below, uniform
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import OUTLAY

# Shares of the trades.
_SOLD, _ANYWHERE, _WITH_ANOTHER = 0.4, 0.2, 0.35


@step
def trade_overtime(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, operation: int
) -> bool:
    """Trade a few windows, which `neighbourhood.traded` lists until the move is kept or undone."""
    terms, rng, status = neighbourhood.terms[0], neighbourhood.rng, schedule.status[0]
    while terms.trades < len(neighbourhood.traded):
        number = draw_bought(shop, rng) if uniform(rng) < _SOLD else NO_OFFER
        if number == NO_OFFER:
            number = draw_offer(shop, schedule, rng, operation, signed(NEVER))
        if number == NO_OFFER or not _is_inside(shop, schedule, number):
            break
        if not terms.trades:
            begin_anywhere(schedule)
        status.scores[OUTLAY] += trade(shop, schedule.staffing.staff, number)
        neighbourhood.traded[terms.trades] = number
        terms.trades += 1
        for member in schedule.order[status.first : status.stop]:
            if schedule.nodes[member].machine == shop.offers[number].machine:
                flag(schedule, member)
        if uniform(rng) >= _WITH_ANOTHER:
            break
        if below(rng, 2):
            operation = signed(
                schedule.order[status.first + below(rng, status.stop - status.first)]
            )
    return bool(terms.trades)


@inline
def settle_trades(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, are_kept: bool
) -> None:
    terms = neighbourhood.terms[0]
    if terms.trades and not are_kept:
        for number in neighbourhood.traded[: terms.trades]:
            trade(shop, schedule.staffing.staff, number)
    terms.trades = 0


@step
def draw_offer(
    shop: ShopArrays, schedule: Schedule, rng: Array, operation: int, sooner: int
) -> int:
    """One that is not bought, on its machine and before its end: mostly, since it was ready.

    With the windows that are bought before it, it may be ready at the time `sooner`.
    """
    node, found, count = schedule.nodes[operation], NO_OFFER, 0
    ready = min(last_awaited(shop, schedule.nodes, operation)[1], node.start, sooner)
    since = 0 if uniform(rng) < _ANYWHERE else ready
    for number in offers_on(shop, node.machine):
        offer = shop.offers[number]
        if since < offer.close and offer.open < node.end and not offer.is_bought:
            count += 1
            found = found if below(rng, count) else number
    return found


@step
def draw_bought(shop: ShopArrays, rng: Array) -> int:
    found, count = NO_OFFER, 0
    for number in range(len(shop.offers)):
        if shop.offers[number].is_bought:
            count += 1
            found = found if below(rng, count) else number
    return found


@inline
def _is_inside(shop: ShopArrays, schedule: Schedule, number: int) -> bool:
    """Whether it lies in the time of the segment."""
    status, nodes, order = schedule.status[0], schedule.nodes, schedule.order
    since = nodes[order[unsigned(status.first)]].start if status.first else 0
    until = nodes[order[unsigned(status.stop)]].start if status.stop < len(order) else NEVER
    return bool(since <= shop.offers[number].open and shop.offers[number].close <= until)
