"""Change the time until which an operation is held back. Only non-regular objectives gain."""

from paretoshop_services.engine.constraints.batch import may_batch
from paretoshop_services.engine.constraints.storage import unstored_start
from paretoshop_services.engine.data import NO_MODE, UNPLANNED, Array, ShopArrays
from paretoshop_services.engine.edits import change_mode, hold_until, is_movable, put_between
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.moves.places import good_place
from paretoshop_services.engine.moves.regrouping import MOVERS, place_in_batch
from paretoshop_services.engine.objectives import is_moved
from paretoshop_services.engine.random_numbers import below, spread_out, uniform
from paretoshop_services.engine.schedule import Schedule

_LONGEST_SHIFT = 8  # in typical durations
_JUST_BEFORE, _SHIFTED = 0.15, 0.5  # shares of the moves of a completion
_LONGEST_TRAIN = 3  # on average


@inline
def move_hold(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, operation: int
) -> bool:
    """Send an operation back to its plan or free it from that, or start its job at another time."""
    terms, rng = neighbourhood.terms[0], neighbourhood.rng
    node, entry = schedule.nodes[operation], shop.operations[operation]
    is_planned = terms.holds_to_plan and entry.planned_start != UNPLANNED
    if terms.holds_jobs and (not is_planned or below(rng, 2)):
        first = signed(shop.jobs[entry.job].first)
        if not is_movable(schedule, first):
            return False
        lead = draw_hold_shift(shop, rng)
        hold_until(
            schedule, first, schedule.nodes[first].start + (lead if below(rng, 2) else -lead)
        )
        return True
    if not is_planned:
        return False
    if not is_moved(entry, node.machine, node.start):
        hold_until(schedule, operation, 0)
        return True
    choice = signed(node.mode) if entry.planned_mode == NO_MODE else signed(entry.planned_mode)
    time = entry.planned_start
    if may_batch(shop, operation):
        movers = neighbourhood.lists[MOVERS, :1]
        movers[0] = operation
        place_in_batch(shop, schedule, neighbourhood, movers, time)
        hold_until(schedule, operation, time)
        return True
    found = good_place(shop, schedule, neighbourhood, operation, choice, (time, time - 1), 0)
    change_mode(shop, schedule, operation, choice)
    hold_until(schedule, operation, time)
    return put_between(shop, schedule, operation, found.before, found.after, True)


@step
def move_completion(shop: ShopArrays, schedule: Schedule, rng: Array, last: int) -> bool:
    """Have a job's last operation end as its storage does, or just before that, or sooner.

    Those that run right before it then often come along, since each may hold up the next.
    """
    if not is_movable(schedule, last):
        return False
    node, lot = schedule.nodes[last], uniform(rng)
    time = unstored_start(shop, last, signed(node.mode))
    if lot < _JUST_BEFORE:
        time -= 1
    elif lot < _JUST_BEFORE + _SHIFTED:
        lead = draw_hold_shift(shop, rng)
        time = min(time, node.start + (lead if below(rng, 2) else -lead))
    lead = node.start - time
    hold_until(schedule, last, time)
    while lead > 0 and is_movable(schedule, node.prev) and below(rng, _LONGEST_TRAIN):
        before = schedule.nodes[node.prev]
        hold_until(schedule, signed(node.prev), min(before.hold, before.start - lead))
        node = before
    return True


@inline
def draw_hold_shift(shop: ShopArrays, rng: Array) -> int:
    return int(spread_out(rng, _LONGEST_SHIFT * shop.typical_duration))
