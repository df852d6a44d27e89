"""What the tabu search knows besides its graph when the shop is not plain.

With calendars a path is no sum, but timing stays monotone: to be ready later never ends sooner. So
a pass backward from a target gives each operation a latest start. In the graph, a node's `end` and
`tail` are then on its own machine's clock, and its tail is that latest start with a minus sign.
A head, a duration and a tail add up as in a plain shop, to how far a path overshoots the target.

Functions take a `plant` of None for a plain shop, and numba then compiles their plain branch alone.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.precedence import last_to_be_done, latest_done
from paretoshop_services.engine.data import (
    NEVER,
    PIN_DELAY,
    SCORES,
    TOTAL_SETUP,
    UNPINNED,
    Array,
    ShopArrays,
    record,
)
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.timing import clock, latest_start, machine_ready, place, setup_time

# All are real times. `ready` and `deadline` bound an operation by its job and its links alone.
_TIMES = record(
    start="i8",
    finish="i8",
    done="i8",
    ready="i8",
    latest="i8",
    deadline="i8",
    setup="i8",
    setup_row="u4",
    awaited="u4",  # what makes it `ready`
    free="i8",  # when it was last timed: its machine's end before it,
    latest_free="i8",  # the latest start after it there,
    setup_after="i8",  # the setup for that one,
    timed_option="u4",  # and its option, going forward and going backward
    bounded_option="u4",
)
_NO_PATH = -NEVER // 2


class Plant(NamedTuple):
    """Each job should be complete by its `allowance` plus the one `target`."""

    shop: ShopArrays
    times: Array
    allowances: Array
    target: Array
    scores: Array


def new_plant(shop: ShopArrays, nodes: Array, allowances: Array) -> Plant:
    """The plant of a new graph, whose stand-in nodes it sets."""
    count, machines = len(shop.operations), len(shop.machines)
    times = np.zeros(len(nodes), _TIMES)
    times["start"][:count] = np.maximum(shop.operations["pinned_start"], 0)
    times["setup_row"][count : count + machines] = shop.machines["first_setup_row"]
    times["done"][count + machines : -1] = shop.jobs["release"]
    times["latest"][-1] = times["done"][-1] = NEVER
    times["timed_option"] = times["bounded_option"] = len(shop.options)
    nodes["tail"][-1] = _NO_PATH
    return Plant(shop, times, allowances, np.full(1, NEVER), np.zeros(SCORES, np.int64))


@step
def refresh_starts(nodes: Array, order: Array, first: int, plant: Plant) -> None:
    """Time the operations from rank `first` on."""
    shop, times, scores = plant.shop, plant.times, plant.scores
    for rank in range(first, len(order)):
        operation = order[unsigned(rank)]
        node, own, entry = nodes[operation], times[operation], shop.operations[operation]
        option, before = shop.options[node.option], times[node.prev]
        own.awaited = last_to_be_done(shop, times, operation, node.job_prev)
        ready, setup = times[own.awaited].done, setup_time(shop.setups, before.setup_row, option)
        as_before = (ready == own.ready) & (before.finish == own.free) & (setup == own.setup)
        if as_before & (node.option == own.timed_option):
            continue
        own.ready, own.free, own.timed_option = ready, before.finish, node.option
        free = machine_ready(shop, entry, node.machine, before.finish, setup)
        start, own.finish, worked = place(shop, option, max(own.ready, free))
        if entry.pinned_start != UNPINNED:
            scores[PIN_DELAY] += start - own.start
        scores[TOTAL_SETUP] += setup - own.setup
        own.start, own.setup, own.setup_row = start, setup, option.setup_row
        own.done, node.end = own.finish + entry.wait, worked + option.duration


@step
def refresh_latest_starts(nodes: Array, order: Array, last: int, plant: Plant) -> None:
    """Work out the latest starts of the operations up to rank `last`."""
    shop, times = plant.shop, plant.times
    for rank in range(last, -1, -1):
        operation = order[unsigned(rank)]
        node, own, entry = nodes[operation], times[operation], shop.operations[operation]
        deadline = times[node.job_next].latest
        if node.job_next >= len(order):
            deadline = plant.allowances[entry.job] + plant.target[0]
        deadline = latest_done(shop, times, operation, deadline) - entry.wait
        after = times[node.next]
        free = after.latest
        as_before = (
            (deadline == own.deadline)
            & (free == own.latest_free)
            & (after.setup == own.setup_after)
        )
        if as_before & (node.option == own.bounded_option):
            continue
        own.deadline, own.latest_free, own.setup_after = deadline, free, after.setup
        own.bounded_option = node.option
        if after.setup:
            free = latest_start(shop, node.machine, free, after.setup, True)[0]
        own.latest, worked = latest_start(
            shop, node.machine, min(deadline, free), node.duration, shop.pauses
        )
        if entry.pinned_start != UNPINNED and own.latest > entry.pinned_start:
            own.latest, worked = entry.pinned_start, clock(shop, node.machine, entry.pinned_start)
        node.tail = max(-worked, _NO_PATH)


@inline
def latest_job(plant: Plant, first: int) -> tuple[int, int]:
    """The last operation of the job that is latest against its allowance, and by how much.

    Ties go to the first from job `first` on.
    """
    jobs, worst, last = plant.shop.jobs, -2 * NEVER, 0
    for turn in range(first, first + len(jobs)):
        job = turn - len(jobs) * (turn >= len(jobs))
        lateness = plant.times[jobs[job].stop - 1].done - plant.allowances[job]
        if lateness > worst:
            worst, last = lateness, signed(jobs[job].stop) - 1
    return last, worst
