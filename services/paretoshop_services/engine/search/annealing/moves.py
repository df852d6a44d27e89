"""Moves to try, drawn by lot, and mostly of operations that hold up what is of concern."""

from paretoshop_services.engine.constraints.precedence import last_to_be_done
from paretoshop_services.engine.data import (
    CRITICAL_WORKLOAD,
    MOVED_OPERATIONS,
    TOTAL_SETUP,
    TOTAL_WORKLOAD,
    ShopArrays,
)
from paretoshop_services.engine.jit import inline, signed
from paretoshop_services.engine.objectives import is_moved
from paretoshop_services.engine.random_numbers import below, uniform
from paretoshop_services.engine.search.annealing.costs import weight_of, work_price
from paretoshop_services.engine.search.annealing.edits import (
    assign,
    hold_until,
    is_movable,
    put_between,
)
from paretoshop_services.engine.search.annealing.job_moves import move_hold, move_job
from paretoshop_services.engine.search.annealing.places import Place, good_place
from paretoshop_services.engine.search.annealing.shifts import shift
from paretoshop_services.engine.search.annealing.state import State
from paretoshop_services.engine.timing import find_option

_HOLDS, _REASSIGNED, _SWAPPED = 0.25, 0.4, 0.3
_PLACES = 3  # on each side, on another machine
_DRAWS_FOR_A_CULPRIT = 12


@inline
def make_move(shop: ShopArrays, state: State) -> bool:
    """Change the list. False if that came to nothing, though the list may then differ too."""
    status = state.status[0]
    operation = _draw_operation(shop, state)
    entry, lot = shop.operations[operation], uniform(status.rng)
    if status.is_non_regular and uniform(status.rng) < _HOLDS:
        return move_hold(shop, state, operation)
    if lot < status.mix.whole_job:
        return move_job(shop, state, operation)
    if lot > 1 - _REASSIGNED and entry.option_stop > entry.first_option + 1:
        return _reassign(shop, state, operation)
    return shift(shop, state, operation)


@inline
def _draw_operation(shop: ShopArrays, state: State) -> int:
    status = state.status[0]
    rng, size = status.rng, status.stop - status.first
    for_setup = weight_of(status, TOTAL_SETUP) > 0
    for_moves = weight_of(status, MOVED_OPERATIONS) > 0
    for_load = weight_of(status, TOTAL_WORKLOAD) + weight_of(status, CRITICAL_WORKLOAD) > 0
    aimed = status.mix.aimed / (1 + (for_setup or for_moves or for_load))
    if status.critical and uniform(rng) < aimed:
        return signed(state.critical[below(rng, status.critical)])
    operation = state.order[status.first + below(rng, size)]
    for _ in range(below(rng, _DRAWS_FOR_A_CULPRIT) if for_setup or for_moves or for_load else 0):
        node, entry = state.nodes[operation], shop.operations[operation]
        overloads = state.lanes[node.machine].load > status.caps[CRITICAL_WORKLOAD]
        if (
            (for_setup and node.setup > shop.options[node.option].setup)
            or (for_moves and is_moved(entry, node.machine, node.start))
            or (for_load and (overloads or node.option > entry.first_option))
        ):
            break
        operation = state.order[status.first + below(rng, size)]
    return signed(operation)


@inline
def _reassign(shop: ShopArrays, state: State, operation: int) -> bool:
    """Give it another machine, at a good place there, or in exchange for a neighbour."""
    status, nodes, entry = state.status[0], state.nodes, shop.operations[operation]
    rng, node, own = status.rng, nodes[operation], state.kept[operation]
    others = signed(entry.option_stop) - entry.first_option - 1
    # The lesser of two draws favours the faster options.
    choice = entry.first_option + min(below(rng, others), below(rng, 2 * others))
    choice += choice >= node.option
    ready = nodes[last_to_be_done(shop, nodes, operation, node.job_prev)].done
    found = good_place(shop, state, operation, choice, ready, node.start, below(rng, _PLACES))
    partner, back = found.after if below(rng, 3) else found.before, -1
    if uniform(rng) < _SWAPPED and is_movable(status, state, partner):
        back = find_option(shop, partner, own.machine)
    if back < 0 and found.loss > status.allowance + _most_gained(shop, state, operation, found):
        return False
    assign(shop, state, operation, choice)
    if node.hold == entry.planned_start:
        hold_until(shop, state, operation, 0)
    is_placed = put_between(shop, state, operation, found.before, found.after)
    if back < 0 or not is_placed:
        return is_placed
    assign(shop, state, partner, back)
    return put_between(shop, state, partner, own.prev, own.next)


@inline
def _most_gained(shop: ShopArrays, state: State, operation: int, found: Place) -> float:
    """By an operation that leaves its machine."""
    status, node, guide = state.status[0], state.kept[operation], state.guides[operation]
    work, setup = shop.options[node.option].duration, node.setup + state.kept[node.next].setup
    gain = guide.job_price * max(0, node.end - found.end) + work_price(status, TOTAL_SETUP) * setup
    relief = work_price(status, TOTAL_WORKLOAD) + work_price(status, CRITICAL_WORKLOAD)
    relief -= status.workload_weight
    return float(gain + (guide.price - guide.job_price) * (work + setup) + relief * work)
