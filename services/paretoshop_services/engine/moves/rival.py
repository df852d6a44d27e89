"""Let an operation have a material ahead of another that takes it."""

from paretoshop_services.engine.constraints.stock import shares_material
from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.edits import carry
from paretoshop_services.engine.jit import signed, step
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.random_numbers import below, spread_out
from paretoshop_services.engine.schedule import Schedule

_MOST_PASSED = 8.0


@step
def pass_a_rival(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, operation: int
) -> bool:
    """It goes ahead of the rival, or the rival behind it."""
    rng, rival, to_pass = (
        neighbourhood.rng,
        operation,
        int(spread_out(neighbourhood.rng, _MOST_PASSED)),
    )
    for rank in range(schedule.nodes[operation].rank - 1, schedule.status[0].first - 1, -1):
        flow = shop.flows[schedule.order[rank]]
        if shares_material(shop, operation, flow.first_taken, flow.taken_stop):
            rival, to_pass = signed(schedule.order[rank]), to_pass - 1
            if not to_pass:
                break
    if rival == operation:
        return False
    moved, passed = (operation, rival) if below(rng, 2) else (rival, operation)
    return carry(shop, schedule, moved, passed, 1, False)
