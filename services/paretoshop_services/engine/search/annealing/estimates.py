"""The least that a move will cost, told from the guides, so that most need never be made.

A schedule's cost is convex in its times, so prices times delays never overstate it. What passes a
latest start costs something on top. Delays are measured on the machine's own clock.
"""

from paretoshop_services.engine.data import TOTAL_SETUP, ShopArrays
from paretoshop_services.engine.jit import inline, signed
from paretoshop_services.engine.search.annealing.costs import work_price
from paretoshop_services.engine.search.annealing.state import State
from paretoshop_services.engine.timing import clock, setup_time

# The first and the last operation of a run on one machine.
Run = tuple[int, int]


@inline
def cost_of_swapping(shop: ShopArrays, state: State, left: Run, right: Run) -> float:
    """The estimate for putting a run ahead of the one just before it."""
    status, kept, guides = state.status[0], state.kept, state.guides
    before, machine = kept[kept[left[0]].prev], kept[left[0]].machine
    free, row, operation = clock(shop, machine, before.end), before.setup_row, signed(right[0])
    cost, overshoot, added = 0.0, 0, 0
    while True:
        node, guide = kept[operation], guides[operation]
        option = shop.options[node.option]
        setup = setup_time(shop.setups, row, option) if shop.has_setups else 0
        ready = clock(shop, machine, max(node.hold, kept[node.job_prev].done))
        free, row = max(ready, free + setup) + option.duration, node.setup_row
        end = clock(shop, machine, node.end)
        cost += guide.job_price * (free - end)
        if free > end:
            overshoot = max(overshoot, free - max(end, clock(shop, machine, guide.deadline)))
        added += setup - node.setup
        if operation == left[1]:
            break
        operation = signed(left[0] if operation == right[1] else node.next)
    after = kept[right[1]].next
    if after < len(state.order):
        node, guide = kept[after], guides[after]
        setup = setup_time(shop.setups, row, shop.options[node.option])
        start, added = clock(shop, machine, node.start), added + setup - node.setup
        delay = free + setup - start
        cost += guide.price * (delay if guide.cause == right[1] else max(0, delay))
        overshoot = max(overshoot, delay - max(0, clock(shop, machine, guide.latest) - start))
    return float(cost + status.steepness * overshoot + work_price(status, TOTAL_SETUP) * added)
