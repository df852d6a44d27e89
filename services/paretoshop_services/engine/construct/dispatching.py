"""First schedules by a dispatching rule: balance the machines, then let each take its most urgent
waiting operation. That is the parallel schedule generation scheme, with some patience.
"""

from typing import Any

import numpy as np

from paretoshop_services.engine.constraints.pin import first_start
from paretoshop_services.engine.constraints.precedence import (
    count_predecessors,
    edges_out_of,
    last_awaited,
)
from paretoshop_services.engine.data import NEVER, UNPINNED, Array, ShopArrays, record
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step
from paretoshop_services.engine.ordering import mend_orders
from paretoshop_services.engine.random_numbers import seeded, uniform
from paretoshop_services.engine.schedule import Schedule, clear, last_in, new_schedule, put_in_queue
from paretoshop_services.engine.timing import CALENDAR, CUMULATIVE, PRECEDENCE, earliest, last_slot

# Minimising the sum of the loads to these powers spans least total load to least critical load.
_POWERS = (64, 1, 8, 24, 2, 160, 4, 12)
_PASSES, _PASSES_TO_FULL_POWER = 12, 8
_BALANCING_NOISE = 1e-3
# How much urgency a tick of idle time or of setup is worth, from and to.
_PATIENCE = 2, 100
# How far short, heavy jobs go ahead of their turn. That pays when most will be late anyway.
_HASTES = (0, 0.3, 1, 4)
_ONE_IN_SO_MANY_IGNORES_DUE_DATES = 4
_ROW_AT_AN_EVEN_PACE = 3
_LEAD_OF_A_PIN = 100  # in the longest jobs
_LONGEST_SCAN = 512
_RELAXED = PRECEDENCE | CALENDAR | CUMULATIVE  # `_arrive` has asked for the first
# A machine's waiting operations are a list that starts at `first`. None can start before `wake`.
_STATION = record(first="i8", wake="i8")
_WAITING = record(next="i8", ready="i8", awaited="i8")


def dispatch(shop: ShopArrays, count: int, by_due_date: bool, seed: int) -> tuple[Array, Array]:
    """The orders and choices of `count` varied schedules."""
    rng, schedule = np.random.default_rng(seed), new_schedule(shop)
    orders, choices = np.empty((2, count, len(shop.operations)), np.uint32)
    for row, (order, choice) in enumerate(zip(orders, choices, strict=True)):
        choice[:] = shop.operations["first_mode"]
        loads = np.zeros(len(shop.machines))
        np.add.at(loads, shop.modes["machine"][choice], shop.modes["duration"][choice])
        power, lots = float(_POWERS[row % len(_POWERS)]), seeded(int(rng.integers(2**63)))
        _balance(shop.operations, shop.modes, choice, loads, power, lots)
        if row == _ROW_AT_AN_EVEN_PACE:
            order[:] = _at_an_even_pace(shop, choice)
            continue
        minds_dates = by_due_date and (row + 1) % _ONE_IN_SO_MANY_IGNORES_DUE_DATES > 0
        urgency = _urgency(shop, choice, minds_dates, rng)
        patience = float(np.exp(rng.uniform(*np.log(_PATIENCE))))
        stations, waiting = np.zeros(len(shop.machines), _STATION), np.zeros(len(order), _WAITING)
        stations["first"], stations["wake"] = -1, NEVER
        _sequence(shop, schedule, choice, urgency, patience, stations, waiting)
        order[:] = schedule.order
    return orders, choices


def _at_an_even_pace(shop: ShopArrays, choice: Array) -> Array:
    """The order in which work would be done if every job went steadily from the start to the end.

    That is the fluid schedule of Bertsimas and Sethuraman (2002). A rule that keeps machines busy
    does badly where the jobs have as little time to spare as they.
    """
    durations, owner = shop.modes["duration"][choice], shop.operations["job"]
    middles = durations.cumsum() - durations / 2
    lengths = np.bincount(owner, durations)
    done = (middles - (lengths.cumsum() - lengths)[owner]) / np.maximum(lengths, 1)[owner]
    order = np.argsort(done, kind="stable").astype(np.uint32)
    mend_orders(shop, order[None])
    return order


def _urgency(shop: ShopArrays, choice: Array, by_due_date: bool, rng: np.random.Generator) -> Array:
    """For each operation, a time by which it had better start."""
    jobs, owner = shop.jobs, shop.operations["job"]
    durations = shop.modes["duration"][choice].astype(float)
    done = durations.cumsum()
    remaining = done[jobs["stop"] - 1][owner] - done + durations
    deadlines = rng.normal(0, durations.mean() * rng.random(), len(jobs))
    dated = jobs["weight"] > 0
    if by_due_date and dated.any():
        dues, weights = jobs["due"][dated], jobs["weight"][dated]
        length = remaining[jobs["first"]][dated] * weights.mean() / weights
        dues = dues + rng.choice(_HASTES) * len(jobs) / len(shop.machines) * length
        deadlines[dated] += dues
        deadlines[~dated] += dues.max() + remaining.max()
    urgency: Array = deadlines[owner] - remaining
    pins = np.cumsum(shop.operations["pinned_start"] != UNPINNED)
    races_a_pin = pins[jobs["stop"] - 1][owner] > pins
    urgency[races_a_pin] -= np.ptp(urgency) + _LEAD_OF_A_PIN * remaining.max()
    return urgency


@kernel
def _balance(
    operations: Array, modes: Array, choice: Array, loads: Array, power: float, rng: Array
) -> None:
    """Move each operation in turn to where it adds least to the sum of the loads to `power`."""
    for turn in range(1, _PASSES + 1):
        # Raising the power by stages keeps the first passes from throwing work on slow machines.
        exponent = power ** min(1.0, turn / _PASSES_TO_FULL_POWER)
        scale = 1.0
        for load in loads:
            scale = max(scale, load)
        for operation in range(len(choice)):
            loads[modes[choice[operation]].machine] -= modes[choice[operation]].duration
            least, entry = np.inf, operations[operation]
            for mode in range(entry.first_mode, entry.mode_stop):
                load, duration = loads[modes[mode].machine], modes[mode].duration
                cost = ((load + duration) / scale) ** exponent - (load / scale) ** exponent
                cost *= 1 + _BALANCING_NOISE * uniform(rng)
                if cost < least:
                    least, choice[operation] = cost, mode
            loads[modes[choice[operation]].machine] += modes[choice[operation]].duration


@kernel
def _sequence(
    shop: ShopArrays,
    schedule: Schedule,
    choice: Array,
    urgency: Array,
    patience: float,
    stations: Array,
    waiting: Array,
) -> None:
    """Fill the schedule, with the machine that can start soonest always next.

    Only its order is of use, since calendars and cumulative resources are relaxed.
    """
    shop, schedule = by_reference(shop), by_reference(schedule)
    clear(shop, schedule)
    for operation in range(len(choice)):
        waiting[operation].awaited = count_predecessors(shop, operation)
        if not waiting[operation].awaited:
            _arrive(shop, schedule, choice, stations, waiting, operation)
    for turn in range(len(choice)):
        machine = 0
        for other in range(len(stations)):
            machine = other if stations[other].wake < stations[machine].wake else machine
        station, least, chosen, its_ahead, span = stations[machine], np.inf, -1, -1, (0, 0)
        ahead, operation = -1, station.first
        for _ in range(_LONGEST_SCAN):
            ready = waiting[operation].ready
            if urgency[operation] + patience * max(0, ready - station.wake) < least:
                slot = last_slot(shop, schedule, operation, choice[operation])
                start, end, _ = earliest(shop, schedule, slot, ready, _RELAXED, NEVER)
                cost = urgency[operation] + patience * (start - station.wake)
                if cost < least:
                    least, chosen, its_ahead, span = cost, operation, ahead, (start, end)
            ahead, operation = operation, waiting[operation].next
            if operation < 0:
                break
        before = last_in(schedule, shop.modes[choice[chosen]].queue)
        put_in_queue(shop, schedule, chosen, choice[chosen], before, span)
        schedule.order[turn] = chosen
        _leave(station, waiting, chosen, its_ahead, schedule.nodes[last_in(schedule, machine)].end)
        for row in edges_out_of(shop, chosen):
            head = signed(shop.edges_by_tail[row].head)
            waiting[head].awaited -= 1
            if not waiting[head].awaited:
                _arrive(shop, schedule, choice, stations, waiting, head)


@step
def _arrive(
    shop: ShopArrays,
    schedule: Schedule,
    choice: Array,
    stations: Array,
    waiting: Array,
    operation: int,
) -> None:
    machine, own = shop.modes[choice[operation]].machine, waiting[operation]
    station, free = stations[machine], schedule.nodes[last_in(schedule, machine)].end
    _, ready = last_awaited(shop, schedule.nodes, operation)
    own.ready = max(ready, first_start(shop, shop.operations[operation]))
    own.next, station.first = station.first, operation
    station.wake = min(station.wake, max(free, own.ready))


@inline
def _leave(station: Any, waiting: Array, operation: int, ahead: int, free: int) -> None:
    if ahead < 0:
        station.first = waiting[operation].next
    else:
        waiting[ahead].next = waiting[operation].next
    station.wake, other = NEVER, station.first
    while other >= 0 and station.wake > free:
        station.wake = min(station.wake, max(free, waiting[other].ready))
        other = waiting[other].next
