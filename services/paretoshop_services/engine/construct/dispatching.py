"""Start schedules for the tabu search: balance the machines, then dispatch by priority."""

from typing import Any

import numpy as np

from paretoshop_services.engine.data import NEVER, UNPINNED, Array, ShopArrays, record
from paretoshop_services.engine.jit import kernel, signed, step
from paretoshop_services.engine.random_numbers import seeded, uniform

# Minimising the sum of the loads to these powers spans least total load to least critical load.
_POWERS = (64, 1, 8, 24, 2, 160, 4, 12)
_PASSES = 12
_LONGEST_SCAN = 512
# A machine's waiting operations are a list that starts at `first`. None can start before `wake`.
_QUEUE = record(first="i8", free="i8", wake="i8", setup_row="i8")
_WAITING = record(next="i8", ready="i8")


def dispatch(shop: ShopArrays, count: int, by_due_date: bool, seed: int) -> tuple[Array, Array]:
    """The orders and choices of `count` varied schedules."""
    rng = np.random.default_rng(seed)
    operations = len(shop.operations)
    orders, choices = np.empty((2, count, operations), np.uint32)
    for row, (order, choice) in enumerate(zip(orders, choices, strict=True)):
        choice[:] = shop.operations["first_option"]
        loads = np.zeros(len(shop.machines))
        np.add.at(loads, shop.options["machine"][choice], shop.options["duration"][choice])
        power, chance = float(_POWERS[row % len(_POWERS)]), seeded(int(rng.integers(2**63)))
        _balance(shop.operations, shop.options, choice, loads, power, chance)
        urgency = _urgency(shop, choice, by_due_date and row % 4 != 3, rng)
        queues = np.zeros(len(shop.machines), _QUEUE)
        queues["first"], queues["wake"], queues["free"] = -1, NEVER, shop.now
        queues["setup_row"] = shop.machines["first_setup_row"]
        # How much urgency a tick of idle time or of setup is worth.
        patience = float(np.exp(rng.uniform(np.log(2), np.log(100))))
        _sequence(shop, choice, urgency, patience, queues, np.zeros(operations, _WAITING), order)
    return orders, choices


def _urgency(shop: ShopArrays, choice: Array, by_due_date: bool, rng: np.random.Generator) -> Array:
    """For each operation, a time by which it had better start."""
    jobs, owner = shop.jobs, shop.operations["job"]
    durations = shop.options["duration"][choice].astype(float)
    done = durations.cumsum()
    remaining = done[jobs["stop"] - 1][owner] - done + durations
    deadlines = rng.normal(0, durations.mean() * rng.random(), len(jobs))
    dated = jobs["weight"] > 0
    if by_due_date and dated.any():
        dues, weights = jobs["due"][dated], jobs["weight"][dated]
        # When most jobs will be late anyway, short and heavy ones should go first.
        length = remaining[jobs["first"]][dated] * weights.mean() / weights
        dues = dues + rng.choice([0, 0.3, 1, 4]) * len(jobs) / len(shop.machines) * length
        deadlines[dated] += dues
        deadlines[~dated] += dues.max() + remaining.max()
    urgency: Array = deadlines[owner] - remaining
    pins = np.cumsum(shop.operations["pinned_start"] != UNPINNED)
    urgency[pins[jobs["stop"] - 1][owner] > pins] -= np.ptp(urgency) + 100 * remaining.max()
    return urgency


@kernel
def _balance(
    operations: Array, options: Array, choice: Array, loads: Array, power: float, rng: Array
) -> None:
    """Move each operation in turn to where it adds least to the sum of the loads to `power`."""
    for turn in range(1, _PASSES + 1):
        # Raising the power by stages keeps the first passes from throwing work on slow machines.
        exponent = power ** min(1.0, 1.5 * turn / _PASSES)
        scale = 1.0
        for load in loads:
            scale = max(scale, load)
        for operation in range(len(choice)):
            loads[options[choice[operation]].machine] -= options[choice[operation]].duration
            least = np.inf
            entry = operations[operation]
            for option in range(entry.first_option, entry.option_stop):
                load, duration = loads[options[option].machine], options[option].duration
                cost = ((load + duration) / scale) ** exponent - (load / scale) ** exponent
                cost *= 1 + 1e-3 * uniform(rng)
                if cost < least:
                    least, choice[operation] = cost, option
            loads[options[choice[operation]].machine] += options[choice[operation]].duration


@kernel
def _sequence(
    shop: ShopArrays,
    choice: Array,
    urgency: Array,
    patience: float,
    queues: Array,
    waiting: Array,
    order: Array,
) -> None:
    """Let the machine that can start soonest take its most urgent operation. Ignores breaks."""
    for job in shop.jobs:
        _arrive(shop, choice, queues, waiting, signed(job.first), job.release)
    for turn in range(len(order)):
        machine = 0
        for other in range(len(queues)):
            machine = other if queues[other].wake < queues[machine].wake else machine
        queue, least, chosen, its_ahead, end = queues[machine], np.inf, -1, -1, 0
        ahead, operation = -1, queue.first
        for _ in range(_LONGEST_SCAN):
            option = shop.options[choice[operation]]
            setup = shop.setups[queue.setup_row + option.setup_column]
            start = max(waiting[operation].ready, queue.free + setup)
            cost = urgency[operation] + patience * (start - queue.wake)
            if cost < least:
                least, chosen, its_ahead, end = cost, operation, ahead, start + option.duration
            ahead, operation = operation, waiting[operation].next
            if operation < 0:
                break
        order[turn] = chosen
        queue.free, queue.setup_row = end, shop.options[choice[chosen]].setup_row
        _leave(queue, waiting, chosen, its_ahead)
        if chosen + 1 < shop.jobs[shop.operations[chosen].job].stop:
            _arrive(shop, choice, queues, waiting, chosen + 1, end)


@step
def _arrive(
    shop: ShopArrays, choice: Array, queues: Array, waiting: Array, operation: int, ready: int
) -> None:
    queue = queues[shop.options[choice[operation]].machine]
    ready = max(ready, shop.operations[operation].pinned_start)
    waiting[operation].next, waiting[operation].ready, queue.first = queue.first, ready, operation
    queue.wake = min(queue.wake, max(queue.free, ready))


@step
def _leave(queue: Any, waiting: Array, operation: int, ahead: int) -> None:
    if ahead < 0:
        queue.first = waiting[operation].next
    else:
        waiting[ahead].next = waiting[operation].next
    queue.wake, other = NEVER, queue.first
    while other >= 0 and queue.wake > queue.free:
        queue.wake = min(queue.wake, max(queue.free, waiting[other].ready))
        other = waiting[other].next
