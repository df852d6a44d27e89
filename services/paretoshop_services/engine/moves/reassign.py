"""Give an operation another mode, at a good place in that queue or in exchange for a neighbour."""

from paretoshop_services.engine.constraints.precedence import last_awaited
from paretoshop_services.engine.data import NO_MODE, ShopArrays
from paretoshop_services.engine.edits import change_mode, hold_until, is_movable, put_between
from paretoshop_services.engine.jit import inline, signed
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.moves.places import Place, good_place, mode_in
from paretoshop_services.engine.random_numbers import below, uniform
from paretoshop_services.engine.schedule import Schedule

_EXCHANGED = 0.3
_ONE_IN_SO_MANY_WITH_THE_EARLIER = 3  # of its two new neighbours
_PLACES = 3  # on each side


@inline
def reassign(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, operation: int
) -> bool:
    rng, entry, own = neighbourhood.rng, shop.operations[operation], schedule.kept[operation]
    others = signed(entry.mode_stop) - entry.first_mode - 1
    # The lesser of two draws favours the faster modes.
    choice = entry.first_mode + min(below(rng, others), below(rng, 2 * others))
    choice += choice >= own.mode
    times = last_awaited(shop, schedule.kept, operation)[1], own.start
    found = good_place(shop, schedule, neighbourhood, operation, choice, times, below(rng, _PLACES))
    partner = found.after if below(rng, _ONE_IN_SO_MANY_WITH_THE_EARLIER) else found.before
    back = NO_MODE
    if uniform(rng) < _EXCHANGED and is_movable(schedule, partner):
        back = mode_in(shop, partner, own.queue)
    if back == NO_MODE:
        gain = _most_gained(shop, schedule, neighbourhood, operation, found)
        if found.loss > neighbourhood.terms[0].budget + gain:
            return False
    change_mode(shop, schedule, operation, choice)
    if own.hold == entry.planned_start:
        hold_until(schedule, operation, 0)
    is_placed = put_between(shop, schedule, operation, found.before, found.after, True)
    if back == NO_MODE or not is_placed:
        return is_placed
    change_mode(shop, schedule, partner, back)
    return put_between(shop, schedule, partner, own.prev, own.next, True)


@inline
def _most_gained(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, operation: int, found: Place
) -> float:
    """By an operation that leaves its place."""
    terms, guide = neighbourhood.terms[0], neighbourhood.guides[operation]
    node = schedule.kept[operation]
    work, setup = shop.modes[node.mode].duration, node.setup + schedule.kept[node.next].setup
    gain = guide.job_price * max(0, node.end - found.end) + terms.setup_price * setup
    gain += (guide.price - guide.job_price) * (work + setup)
    if shop.has_option_costs:
        gain += shop.premiums[node.mode]
    return float(gain + terms.relief_price * work)
