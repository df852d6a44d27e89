"""How the floor runs a plan: its list of operations is timed again, by the one timing rule.

So each machine keeps its order. But work that may pause does so while its people are busy, as
`crews.py` has it. To the rule, such work needs only its tools, and lasts that much longer.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.constraints.batch import rides
from paretoshop_services.engine.constraints.calendar import clock
from paretoshop_services.engine.constraints.setup import setup_phase, setup_start
from paretoshop_services.engine.data import (
    ALONE,
    RUNNING,
    Array,
    ShopArrays,
    needs_of,
    spread,
    with_needs,
)
from paretoshop_services.engine.decoding import MOST_TIMINGS, queue_untimed, store_times
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step
from paretoshop_services.engine.schedule import Schedule, clear, new_schedule, prefer_staff
from paretoshop_services.engine.settling import release, settle
from paretoshop_services.engine.simulation.crews import Crews, give_back, new_crews, serve

# Times the room that a plan needs. Work that is interrupted changes a resource's use more often.
_ROOM = 8


class Floor(NamedTuple):
    schedule: Schedule
    crews: Crews
    yields: Array  # for each mode: whether it pauses while its people are busy
    work: Array  # for each operation, without such pauses
    marks: Array  # for each rank: how many bookings there were before its turn


def as_on_the_floor(shop: ShopArrays) -> tuple[ShopArrays, Floor]:
    """The shop is the caller's own. People are resources with skills or with shifts."""
    resources, modes = shop.resources.copy(), shop.modes
    resources["most_steps"] *= _ROOM
    is_people = resources["window_stop"] > resources["first_window"] + 1
    is_people[shop.able] = True
    users, rows = needs_of(modes)
    is_crew = is_people[shop.needs["resource"][rows]]
    yields = modes["has_crew"] | (np.bincount(users[is_crew], minlength=len(modes)) > 0)
    yields &= (modes["role"] == ALONE) & ~shop.stations["is_unbroken"][modes["machine"]]
    yields &= shop.pauses and shop.has_breaks
    stays = ~(is_crew & yields[users])
    modes, needs = with_needs(modes, users[stays], shop.needs[rows][stays])
    modes["has_crew"] &= ~yields
    own = _without_tools(shop, is_people)._replace(
        resources=resources, modes=modes, needs=needs, portions=shop.portions.copy()
    )
    work, marks = np.zeros((2, len(shop.operations) + 1), np.int64)
    return own, Floor(new_schedule(own), new_crews(own), yields, work, marks)


def _without_tools(shop: ShopArrays, is_people: Array) -> ShopArrays:
    """Its phases, that is. A run keeps its tools while it waits, as needs of its mode."""
    users, rows = spread(shop.phases["first_need"], shop.phases["need_stop"])
    stays = is_people[shop.phase_needs["resource"][rows]] | (users % 2 != RUNNING)
    phases, needs = with_needs(shop.phases, users[stays], shop.phase_needs[rows][stays])
    return shop._replace(phases=phases, phase_needs=needs)


def with_deliberate_waits(shop: ShopArrays, plan: Chromosomes, starts: Array) -> Chromosomes:
    """The plan, with work held to its start where it would else start sooner."""
    own, floor = as_on_the_floor(shop)
    floor.work[:-1], held = shop.modes["duration"][plan.choices[0]], plan.take([0])
    run_plan(own, floor, *held.row(0), starts)
    return plan._replace(holds=held.holds)


@kernel
def run_plan(
    shop: ShopArrays,
    floor: Floor,
    order: Array,
    choice: Array,
    holds: Array,
    staff: Array,
    planned: Array,
) -> None:
    """With `planned` starts, what would start sooner is held to its own, and `holds` says so."""
    shop, floor = by_reference(shop), by_reference(floor)
    schedule, crews, timings_left, rank = floor.schedule, floor.crews, MOST_TIMINGS * len(order), 0
    prefer_staff(shop, schedule, staff)
    clear(shop, schedule)
    queue_untimed(shop, schedule, order, choice, holds)
    crews.booked[0] = 0
    while rank < len(order):
        leader, floor.marks[rank], rank = signed(order[rank]), crews.booked[0], rank + 1
        if rides(shop, schedule.nodes, leader):
            continue
        settled = _settle_with_people(shop, floor, leader)
        is_soon = len(planned) > 0 and settled[0] < planned[leader]
        back = store_times(shop, schedule, leader, settled, timings_left > 0 and not is_soon)
        if is_soon:
            schedule.nodes[leader].hold = holds[leader] = planned[leader]
            back = rank - 1
        if back < rank:
            release(shop, schedule, order[back:rank])
            give_back(schedule.usage, crews, floor.marks[back])
            rank, timings_left = back, timings_left - (rank - back)


@step
def _settle_with_people(shop: ShopArrays, floor: Floor, operation: int) -> tuple[int, int, int]:
    """As `settle`."""
    schedule, node = floor.schedule, floor.schedule.nodes[operation]
    if not floor.yields[node.mode]:
        return settle(shop, schedule, operation, signed(0))
    mode, work, hold = shop.modes[node.mode], floor.work[operation], node.hold
    first = middle = stop = 0
    if shop.has_crews:
        posts = shop.posts[operation]
        first, middle, stop = signed(posts.first), signed(posts.first_running), signed(posts.stop)
    _set_duration(shop, signed(node.mode), work)
    node.start, node.end, _ = settle(shop, schedule, operation, signed(0))
    if node.setup:
        begin = max(0, setup_start(shop, mode, node.start, node.setup))
        phase = setup_phase(shop, mode)
        ready = serve(shop, schedule, floor.crews, phase, (first, middle), begin, node.setup)[1]
        if ready > node.start:
            _settle_again(shop, schedule, operation, ready, work)
    if work:
        phase = shop.phases[mode.phases + RUNNING]
        start, end = serve(shop, schedule, floor.crews, phase, (middle, stop), node.start, work)
        if end > node.end:
            span = clock(shop, mode.calendar, end) - clock(shop, mode.calendar, start)
            _settle_again(shop, schedule, operation, start, span)
    node.hold = hold
    return signed(node.start), signed(node.end), operation


@step
def _settle_again(
    shop: ShopArrays, schedule: Schedule, operation: int, start: int, duration: int
) -> None:
    node = schedule.nodes[operation]
    schedule.spare[0] = operation
    release(shop, schedule, schedule.spare[:1])
    _set_duration(shop, signed(node.mode), duration)
    node.hold = start
    node.start, node.end, _ = settle(shop, schedule, operation, signed(0))


@inline
def _set_duration(shop: ShopArrays, choice: int, duration: int) -> None:
    """Its first transfer batch is later by as much."""
    if shop.has_transfers:
        shop.portions[choice].first += duration - shop.modes[choice].duration
    shop.modes[choice].duration = duration
