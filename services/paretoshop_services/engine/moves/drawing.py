"""Draw a move by lot: mostly of an operation that holds up what is of concern."""

from paretoshop_services.engine.constraints.batch import may_batch
from paretoshop_services.engine.constraints.stock import takes_stock
from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.jit import inline, signed
from paretoshop_services.engine.moves.batch import move_among_batches
from paretoshop_services.engine.moves.chain import let_go
from paretoshop_services.engine.moves.hold import move_completion, move_hold
from paretoshop_services.engine.moves.job import move_job
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.moves.purchase import trade_overtime
from paretoshop_services.engine.moves.reassign import reassign
from paretoshop_services.engine.moves.restaff import restaff
from paretoshop_services.engine.moves.rival import pass_a_rival
from paretoshop_services.engine.moves.shift import shift
from paretoshop_services.engine.objectives import is_moved
from paretoshop_services.engine.random_numbers import below, uniform
from paretoshop_services.engine.schedule import Schedule

_HOLDS, _REASSIGNED = 0.25, 0.4  # shares of the moves, where they are possible
_LET_GO, _FOR_STOCK, _FOR_A_RESOURCE, _RESTAFFED = 0.2, 0.2, 0.1, 0.1
_FOR_STORAGE, _TRADES = 0.15, 0.03
_DRAWS_FOR_A_CULPRIT = 12


@inline
def draw_move(shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood) -> bool:
    """Edit the schedule. False if that came to nothing, though it may then differ too."""
    terms, rng = neighbourhood.terms[0], neighbourhood.rng
    operation = _draw_operation(shop, schedule, neighbourhood)
    entry, lot = shop.operations[operation], uniform(rng)
    if (terms.holds_jobs or terms.holds_to_plan) and uniform(rng) < _HOLDS:
        return move_hold(shop, schedule, neighbourhood, operation)
    if terms.holds_stored and shop.jobs[entry.job].early_rate and uniform(rng) < _FOR_STORAGE:
        return move_completion(shop, schedule, rng, signed(shop.jobs[entry.job].stop) - 1)
    if terms.may_trade and uniform(rng) < _TRADES:
        return trade_overtime(shop, schedule, neighbourhood, operation)
    if shop.has_max_waits and uniform(rng) < _LET_GO and let_go(shop, schedule, operation):
        return True
    if len(shop.planned_staff) > len(shop.offers) and uniform(rng) < _RESTAFFED:
        return restaff(shop, schedule, neighbourhood, operation)
    if lot < neighbourhood.mix[0].whole_job:
        return move_job(shop, schedule, neighbourhood, operation)
    if may_batch(shop, operation) and not (shop.has_needs and uniform(rng) < _FOR_A_RESOURCE):
        return move_among_batches(shop, schedule, neighbourhood, operation)
    if takes_stock(shop, operation) and uniform(rng) < _FOR_STOCK:
        return pass_a_rival(shop, schedule, neighbourhood, operation)
    if lot > 1 - _REASSIGNED and entry.mode_stop > entry.first_mode + 1:
        return reassign(shop, schedule, neighbourhood, operation)
    return shift(shop, schedule, neighbourhood, operation)


@inline
def _draw_operation(shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood) -> int:
    terms, rng, status = neighbourhood.terms[0], neighbourhood.rng, schedule.status[0]
    has_culprits = terms.minds_setups or terms.minds_moves or terms.minds_loads
    if terms.critical and uniform(rng) < neighbourhood.mix[0].aimed / (1 + has_culprits):
        return signed(neighbourhood.critical[below(rng, terms.critical)])
    size = status.stop - status.first
    operation = schedule.order[status.first + below(rng, size)]
    if has_culprits:
        for _ in range(below(rng, _DRAWS_FOR_A_CULPRIT)):
            node, entry = schedule.nodes[operation], shop.operations[operation]
            overloads = schedule.queues[node.queue].load > terms.most_load
            if (
                (terms.minds_setups and node.setup > shop.modes[node.mode].setup)
                or (terms.minds_moves and is_moved(entry, node.machine, node.start))
                or (terms.minds_loads and (overloads or node.mode > entry.first_mode))
            ):
                break
            operation = schedule.order[status.first + below(rng, size)]
    return signed(operation)
