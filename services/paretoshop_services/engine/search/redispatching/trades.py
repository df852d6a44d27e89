"""Which overtime a move buys or sells. All work that depends on that is taken out first."""

from paretoshop_services.engine.constraints.batch import whole_setup
from paretoshop_services.engine.constraints.overtime import depends_on
from paretoshop_services.engine.data import NEVER, NO_OFFER, Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.moves.purchase import draw_bought, draw_offer
from paretoshop_services.engine.non_delay import NonDelay, is_waiting
from paretoshop_services.engine.random_numbers import below
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.search.redispatching.journal import MOST_TRADES, Journal
from paretoshop_services.engine.search.redispatching.ruins import take, take_successors

_MOST_DRAWS = 3


@step
def buy_for(
    shop: ShopArrays,
    schedule: Schedule,
    dispatch: NonDelay,
    journal: Journal,
    rng: Array,
    favourite: int,
) -> None:
    """A window or a few, where its job pauses or waits from this operation on."""
    stop = signed(shop.jobs[shop.operations[favourite].job].stop)
    operation, sooner = signed(favourite), signed(NEVER)
    for _ in range(1 + below(rng, _MOST_DRAWS)):
        operation += below(rng, stop - operation)
        number = draw_offer(shop, schedule, rng, operation, sooner)
        _list(shop, schedule, dispatch, journal, number)
        if number != NO_OFFER:
            # The rest of the job moves up, to where it may need a window of its own.
            sooner = signed(shop.offers[number].open)


@step
def sell_one(
    shop: ShopArrays, schedule: Schedule, dispatch: NonDelay, journal: Journal, rng: Array
) -> bool:
    """False if none is bought."""
    _list(shop, schedule, dispatch, journal, draw_bought(shop, rng))
    return bool(journal.trades[0].count)


@inline
def _list(
    shop: ShopArrays, schedule: Schedule, dispatch: NonDelay, journal: Journal, number: int
) -> None:
    """Unless work that must stay depends on it."""
    trades, is_free = journal.trades[0], True
    for index in range(trades.count):
        is_free &= trades.offers[index] != number
    if number == NO_OFFER or not is_free or trades.count == MOST_TRADES:
        return
    for operation in range(len(shop.operations)):
        node = schedule.nodes[operation]
        if node.machine == shop.offers[number].machine:
            setup = whole_setup(shop, schedule.nodes, operation)
            held = schedule.staffing.setups[operation] if shop.has_crews else 0
            if depends_on(shop, node, max(setup, held), shop.offers[number]):
                take(shop, dispatch, operation)
                is_free &= is_waiting(shop, dispatch, operation)
    take_successors(shop, dispatch)
    trades.offers[trades.count] = number
    trades.count += is_free
