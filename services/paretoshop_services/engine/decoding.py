"""Chromosomes to schedules: left-shift greedy decoding (paper, section 3.1) and scoring."""

from paretoshop_services.engine.chromosomes import Chromosomes, Schedules
from paretoshop_services.engine.constraints.batch import rides
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.encoding import to_genes
from paretoshop_services.engine.gaps import Surcharges
from paretoshop_services.engine.insertion import insert_all
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step
from paretoshop_services.engine.objectives import score_schedule
from paretoshop_services.engine.ordering import mend_orders
from paretoshop_services.engine.schedule import (
    Schedule,
    clear,
    last_in,
    new_schedule,
    prefer_staff,
    put_in,
    put_in_queue,
    sort_by_start,
    tell_staff,
)
from paretoshop_services.engine.settling import NOBODY, hold_back, release, settle
from paretoshop_services.engine.timing import NOTHING, earliest, last_slot

# An order may let an operation's wait be kept only by holding back itself. These end that circle:
# how often one operation may hold back another, and how often all may be timed on average.
_MOST_HOLDS, MOST_TIMINGS = 50, 200


def decode(shop: ShopArrays, rows: Chromosomes, *, keep_order: bool = False) -> Schedules:
    """Unless it must `keep_order`, each operation takes the first gap in its queue that holds it.

    The orders of `rows` are sorted by start, in place.
    """
    schedule, decoded = new_schedule(shop), Schedules.blank(*rows.orders.shape)
    mend_orders(shop, rows.orders)
    for row in range(decoded.rows):
        if not keep_order:
            insert_all(shop, schedule, *rows.row(row), Surcharges(0.0, 0.0))
            if shop.needs_its_starts:
                rows.holds[row] = schedule.operations["start"]
        time_row(shop, schedule, *rows.row(row))
        decoded.starts[row], decoded.scores[row] = schedule.operations["start"], schedule.scores
    return decoded._replace(genes=to_genes(shop, rows.orders, rows.choices), staff=rows.staff)


def schedule_of(
    shop: ShopArrays, order: Array, choice: Array, holds: Array, staff: Array
) -> Schedule:
    """A chromosome's schedule, ready to be changed."""
    schedule = new_schedule(shop)
    time_row(shop, schedule, order.copy(), choice, holds, staff.copy())
    schedule.staffing.kept[:] = schedule.staffing.staff
    schedule.kept[:], schedule.kept_order[:] = schedule.nodes, schedule.order
    schedule.status["kept_scores"] = schedule.scores
    return schedule


@kernel
def time_row(
    shop: ShopArrays, schedule: Schedule, order: Array, choice: Array, holds: Array, staff: Array
) -> None:
    """As `time_in_order`. It also sorts `order` by start, and completes `staff`."""
    shop, schedule = by_reference(shop), by_reference(schedule)
    prefer_staff(shop, schedule, staff)
    time_in_order(shop, schedule, order, choice, holds)
    tell_staff(schedule, staff)
    sort_by_start(shop, schedule, order)


@step
def time_in_order(
    shop: ShopArrays, schedule: Schedule, order: Array, choice: Array, holds: Array
) -> None:
    """Start each operation as soon as those before it in `order` allow, and score the result.

    An operation that cannot ride in a batch leads one, and `choice` is changed to say so.
    """
    clear(shop, schedule)
    if shop.is_tied:
        queue_untimed(shop, schedule, order, choice, holds)
        _settle_in_order(shop, schedule, order)
        for operation in order:
            node = schedule.nodes[operation]
            queue, choice[operation] = schedule.queues[node.queue], node.mode
            queue.widest_gap = max(queue.widest_gap, node.start - schedule.nodes[node.prev].end)
    else:
        _time_each_once(shop, schedule, order, choice, holds)
    score_schedule(shop, schedule)


@inline
def _time_each_once(
    shop: ShopArrays, schedule: Schedule, order: Array, choice: Array, holds: Array
) -> None:
    for operation in order:
        slot = last_slot(shop, schedule, operation, choice[operation])
        start, end, _ = earliest(shop, schedule, slot, holds[operation], NOTHING, NEVER)
        put_in(shop, schedule, operation, slot.mode, slot.before, (start, end))
        schedule.nodes[operation].hold = holds[operation]


@inline
def queue_untimed(
    shop: ShopArrays, schedule: Schedule, order: Array, choice: Array, holds: Array
) -> None:
    for rank, operation in enumerate(order):
        before, node = (
            last_in(schedule, shop.modes[choice[operation]].queue),
            schedule.nodes[operation],
        )
        put_in_queue(shop, schedule, operation, choice[operation], before, (0, 0))
        node.rank, node.hold, schedule.key[operation] = rank, holds[operation], _MOST_HOLDS


@step
def _settle_in_order(shop: ShopArrays, schedule: Schedule, order: Array) -> None:
    timings_left, rank = MOST_TIMINGS * len(order), 0
    while rank < len(order):
        leader, rank = signed(order[rank]), rank + 1
        if not rides(shop, schedule.nodes, leader):
            settled = settle(shop, schedule, leader, signed(0))
            back = store_times(shop, schedule, leader, settled, timings_left > 0)
            release(shop, schedule, order[back:rank])
            rank, timings_left = back, timings_left - (rank - back)


@inline
def store_times(
    shop: ShopArrays, schedule: Schedule, leader: int, settled: tuple[int, int, int], may_hold: bool
) -> int:
    """Those that `settle` gave. Returns the rank to go on with: an earlier one, if one is held."""
    (start, end, last), nodes, holds_left = settled, schedule.nodes, schedule.key
    member, back = leader, signed(nodes[leader].rank) + 1
    while True:
        nodes[member].start, nodes[member].end = start, end
        held = hold_back(shop, schedule, member) if may_hold and holds_left[member] else NOBODY
        if held != NOBODY:
            back = min(back, signed(nodes[held].rank))
            holds_left[member] -= 1
        if member == last:
            return back
        member = signed(nodes[member].next)
