"""Moves for operations that longest waits tie together."""

from paretoshop_services.engine.constraints.batch import leader_of, may_batch, rides
from paretoshop_services.engine.constraints.max_wait import is_awaited
from paretoshop_services.engine.constraints.precedence import job_edge
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.edits import hold_until, is_movable, put_between
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.moves.places import good_place
from paretoshop_services.engine.moves.regrouping import place_in_batch
from paretoshop_services.engine.schedule import Schedule


@step
def bring_along(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, movers: Array, end: int
) -> None:
    """Move what may not wait long after some operations, which are now to end at about `end`."""
    while True:
        count = 0
        for mover in movers:
            if is_awaited(shop, mover) and is_movable(schedule, mover + 1):
                movers[count] = mover + 1
                count += 1
        if not count:
            return
        movers, first = movers[:count], signed(movers[0])
        ready = end + job_edge(shop, first).lag
        if may_batch(shop, first):
            end = place_in_batch(shop, schedule, neighbourhood, movers, ready)[1]
            continue
        for mover in movers:
            choice, times = signed(schedule.nodes[mover].mode), (ready, ready)
            found = good_place(shop, schedule, neighbourhood, signed(mover), choice, times, 1)
            put_between(shop, schedule, mover, found.before, found.after, False)
            hold_until(schedule, mover, 0)
            end = found.end


@inline
def let_go(shop: ShopArrays, schedule: Schedule, operation: int) -> bool:
    """Lift the holds that timing has put on an operation's batch, and on their chains.

    What made them necessary may have moved since. If not, they come back.
    """
    kept, was_held = schedule.kept, False
    member = leader = leader_of(shop, kept, operation)
    while member == leader or rides(shop, kept, member):
        flow = shop.flows[member]
        for tied in range(flow.chain_first, flow.chain_stop):
            if kept[tied].hold and is_movable(schedule, tied):
                hold_until(schedule, tied, 0)
                was_held = True
        member = signed(kept[member].next)
    return was_held
