"""Where on a machine an operation would do least harm, by an estimate from the guides."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.random_numbers import uniform
from paretoshop_services.engine.search.annealing.edits import is_movable
from paretoshop_services.engine.search.annealing.relinking import last_on
from paretoshop_services.engine.search.annealing.state import State
from paretoshop_services.engine.timing import clock, place, setup_time

_NOISE = 0.6  # in typical durations
_LEAST_PRICE, _WORK_PRICE = 0.2, 0.4


class Place(NamedTuple):
    cost: float
    before: int
    after: int
    start: int
    end: int
    loss: float  # the least that others lose


@step
def good_place(
    shop: ShopArrays, state: State, operation: int, choice: int, ready: int, near: int, reach: int
) -> Place:
    """The best of the `reach` places on each side of the time `near`, give or take some noise."""
    status, kept, guides = state.status[0], state.kept, state.guides
    option, price = shop.options[choice], guides[operation].job_price
    before = _last_started_by(state, option.machine, near)
    if before == operation:
        before = signed(kept[operation].prev)
    tries = reach + 1
    for _ in range(reach):
        if kept[before].end <= ready or not is_movable(status, state, before):
            break
        before = _other_than(operation, kept[before].prev, kept[operation].prev)
        tries += 1
    deadline, best = guides[operation].deadline, Place(np.inf, 0, 0, 0, 0, 0.0)
    noise = _NOISE * shop.typical_duration * uniform(status.rng)
    for _ in range(tries):
        after = _other_than(operation, kept[before].next, kept[operation].next)
        added = setup_time(shop.setups, kept[before].setup_row, option)
        start, end, _ = place(shop, option, max(ready, kept[before].end + added))
        cost = (price + _LEAST_PRICE) * (end - kept[operation].end) + max(0, end - deadline)
        loss = 0.0
        if after < len(state.order):
            setup = setup_time(shop.setups, option.setup_row, shop.options[kept[after].option])
            delay = max(0, end + setup - kept[after].start)
            added += setup - kept[after].setup
            cost += (guides[after].price + _LEAST_PRICE) * delay
            cost += max(0, end + setup - guides[after].latest)
            loss = _loss_of(shop, state, after, end + setup) if delay and cost < best.cost else 0.0
        cost += (status.workload_weight + _WORK_PRICE) * (added + option.duration)
        cost += noise * uniform(status.rng)
        if cost < best.cost:
            best = Place(cost, before, after, start, end, loss)
        if not is_movable(status, state, after):
            break
        before = after
    return best


@inline
def _loss_of(shop: ShopArrays, state: State, operation: int, start: int) -> float:
    node, guide = state.kept[operation], state.guides[operation]
    was, start = clock(shop, node.machine, node.start), clock(shop, node.machine, start)
    overshoot = max(0, start - max(was, clock(shop, node.machine, guide.latest)))
    return float(guide.price * (start - was) + state.status[0].steepness * overshoot)


@inline
def _other_than(operation: int, neighbour: int, beyond: int) -> int:
    return signed(beyond if neighbour == operation else neighbour)


@inline
def _last_started_by(state: State, machine: int, time: int) -> int:
    status, kept, order = state.status[0], state.kept, state.kept_order
    low, count = status.first - 1, status.stop - status.first + 1
    while count > 1:
        half = count >> 1
        low = low + half if kept[order[unsigned(low + half)]].start <= time else low
        count -= half
    return last_on(state, machine, low)
