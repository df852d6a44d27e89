"""Chromosomes to schedules: left-shift greedy decoding (paper, section 3.1) and scoring."""

from paretoshop_services.engine.constraints.precedence import mend_orders
from paretoshop_services.engine.data import NEVER, Array, Chromosomes, Schedules, ShopArrays
from paretoshop_services.engine.encoding import to_genes
from paretoshop_services.engine.insertion import Surcharges, insert_all
from paretoshop_services.engine.jit import by_reference, kernel, step
from paretoshop_services.engine.objectives import score_schedule
from paretoshop_services.engine.schedule import Schedule, clear, new_schedule, put_in, sort_by_start
from paretoshop_services.engine.timing import NOTHING, earliest, last_slot


def decode(shop: ShopArrays, rows: Chromosomes, *, keep_order: bool = False) -> Schedules:
    """Unless it must `keep_order`, each operation takes the first gap in its queue that holds it.

    The orders of `rows` are sorted by start, in place.
    """
    schedule, decoded = new_schedule(shop), Schedules.blank(*rows.orders.shape)
    mend_orders(shop, rows.orders)
    for row in range(decoded.rows):
        if not keep_order:
            insert_all(shop, schedule, *rows.row(row), Surcharges(0.0, 0.0))
        time_row(shop, schedule, *rows.row(row))
        decoded.starts[row], decoded.scores[row] = schedule.operations["start"], schedule.scores
    return decoded._replace(genes=to_genes(shop, rows.orders, rows.choices))


def schedule_of(shop: ShopArrays, order: Array, choice: Array, holds: Array) -> Schedule:
    """A chromosome's schedule, ready to be changed."""
    schedule = new_schedule(shop)
    time_row(shop, schedule, order.copy(), choice, holds)
    schedule.kept[:], schedule.kept_order[:] = schedule.nodes, schedule.order
    schedule.status["kept_scores"] = schedule.scores
    return schedule


@kernel
def time_row(
    shop: ShopArrays, schedule: Schedule, order: Array, choice: Array, holds: Array
) -> None:
    """Fill the schedule as `time_in_order` does, and sort `order` by start."""
    shop, schedule = by_reference(shop), by_reference(schedule)
    time_in_order(shop, schedule, order, choice, holds)
    sort_by_start(schedule, order)


@step
def time_in_order(
    shop: ShopArrays, schedule: Schedule, order: Array, choice: Array, holds: Array
) -> None:
    """Start each operation as soon as those before it in `order` allow, and score the result."""
    clear(shop, schedule)
    for operation in order:
        slot = last_slot(shop, schedule, operation, choice[operation])
        start, end, _ = earliest(shop, schedule, slot, holds[operation], NOTHING, NEVER)
        put_in(shop, schedule, operation, slot.mode, slot.before, (start, end))
        schedule.nodes[operation].hold = holds[operation]
    score_schedule(shop, schedule)
