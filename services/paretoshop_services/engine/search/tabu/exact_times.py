"""The times of a shop that is not plain, as the tabu search needs them.

With calendars a path is no sum, but timing stays monotone: to be ready later never ends sooner. So
a pass backward from a target gives each operation a latest start. In the graph, a node's `end` and
`tail` are then on its own machine's clock, and its tail is that latest start with a minus sign.
A head, a duration and a tail add up as in a plain shop, to how far a path overshoots the target.

Cumulative resources are relaxed.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.handover import job_ready
from paretoshop_services.engine.constraints.pin import pin_delay
from paretoshop_services.engine.constraints.precedence import job_edge, last_awaited, latest_end
from paretoshop_services.engine.constraints.setup import setup_time
from paretoshop_services.engine.constraints.transport import trip
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.objectives import completion_of
from paretoshop_services.engine.schedule import Schedule, new_schedule
from paretoshop_services.engine.scores import BREACH, TOTAL_SETUP
from paretoshop_services.engine.timing import (
    CUMULATIVE,
    HANDOVER,
    PRECEDENCE,
    earliest,
    latest,
    slot_of,
)

# `ready` and `deadline` bound an operation by its edges alone, and without transport.
_BOUNDS = record(
    ready="i8",
    latest="i8",
    deadline="i8",
    awaited="u4",  # what makes it `ready`
    # What its times were last worked out from, going forward and going backward.
    timed_mode="u4",
    arrival="i8",
    free="i8",
    bounded_mode="u4",
    own_deadline="i8",
    next_latest="i8",
    next_setup="i8",
)
_NO_PATH = -NEVER // 2


class ExactTimes(NamedTuple):
    """Each job should be complete by its own `offset` plus the one `target`.

    The schedule has the times, and the graph has the order.
    """

    shop: ShopArrays
    schedule: Schedule
    bounds: Array
    offsets: Array
    target: Array


def new_exact_times(shop: ShopArrays, nodes: Array, offsets: Array) -> ExactTimes:
    """For a new graph, whose sink it sets."""
    schedule, sink = new_schedule(shop), len(shop.operations)
    bounds = np.zeros(len(schedule.nodes), _BOUNDS)
    bounds["timed_mode"] = bounds["bounded_mode"] = len(shop.modes)
    bounds["latest"][sink], nodes["tail"][sink] = NEVER, _NO_PATH
    return ExactTimes(shop, schedule, bounds, offsets, np.full(1, NEVER))


@step
def refresh_starts(nodes: Array, order: Array, first: int, exact: ExactTimes) -> None:
    """Time the operations from rank `first` on."""
    shop, times, scores = exact.shop, exact.schedule.nodes, exact.schedule.status[0].scores
    for rank in range(first, len(order)):
        operation = order[unsigned(rank)]
        node, own, bounds = nodes[operation], times[operation], exact.bounds[operation]
        mode, before = shop.modes[node.mode], times[node.prev]
        bounds.awaited, ready = last_awaited(shop, times, operation)
        setup = setup_time(shop, before.setup_row, mode)
        bounds.ready = ready
        if shop.has_handovers:
            ready = job_ready(shop, times, operation, node.mode, setup)
        as_before = (ready == bounds.arrival) & (before.end == bounds.free) & (setup == own.setup)
        if as_before & (node.mode == bounds.timed_mode):
            continue
        bounds.arrival, bounds.free, bounds.timed_mode = ready, before.end, node.mode
        slot = slot_of(operation, node.mode, node.prev, setup)
        start, own.end, worked = earliest(
            shop, exact.schedule, slot, ready, PRECEDENCE | CUMULATIVE | HANDOVER, NEVER
        )
        entry = shop.operations[operation]
        scores[BREACH] += pin_delay(entry, start) - pin_delay(entry, own.start)
        scores[TOTAL_SETUP] += setup - own.setup
        own.start, own.setup, own.setup_row, own.machine = (
            start,
            setup,
            mode.setup_row,
            mode.machine,
        )
        node.end = worked + mode.duration


@step
def refresh_latest_starts(nodes: Array, order: Array, last: int, exact: ExactTimes) -> None:
    """Work out the latest starts of the operations up to rank `last`."""
    shop, latest_starts = exact.shop, exact.bounds["latest"]
    for rank in range(last, -1, -1):
        operation = order[unsigned(rank)]
        node, own, deadline = nodes[operation], exact.bounds[operation], NEVER
        if node.job_next >= len(order):
            job = shop.operations[operation].job
            deadline = exact.offsets[job] + exact.target[0] - shop.jobs[job].wait
        deadline = own.deadline = latest_end(shop, latest_starts, operation, deadline, 0)
        if shop.has_transports:
            deadline = deadline_on(nodes, exact, operation, shop.modes[node.mode].machine)
        next_latest, next_setup = latest_starts[node.next], exact.schedule.nodes[node.next].setup
        if (
            (deadline == own.own_deadline)
            & (next_latest == own.next_latest)
            & (next_setup == own.next_setup)
            & (node.mode == own.bounded_mode)
        ):
            continue
        own.own_deadline, own.next_latest, own.next_setup = deadline, next_latest, next_setup
        own.bounded_mode = node.mode
        own.latest, worked = latest(shop, operation, node.mode, deadline, next_latest, next_setup)
        node.tail = max(-worked, _NO_PATH)


@inline
def ready_on(exact: ExactTimes, operation: int, machine: int) -> int:
    """When its edges let an operation start on a machine."""
    shop, ready = exact.shop, signed(exact.bounds[operation].ready)
    if shop.has_transports:
        edge = job_edge(shop, operation)
        giver = exact.schedule.nodes[edge.tail]
        ready = max(ready, giver.end + edge.lag + trip(shop, giver.machine, operation, machine))
    return ready


@inline
def deadline_on(nodes: Array, exact: ExactTimes, operation: int, machine: int) -> int:
    """By when they have it end there."""
    shop, deadline, after = (
        exact.shop,
        signed(exact.bounds[operation].deadline),
        nodes[operation].job_next,
    )
    if shop.has_transports and after < len(shop.operations):
        way = job_edge(shop, after).lag + trip(
            shop, machine, after, exact.schedule.nodes[after].machine
        )
        deadline = min(deadline, exact.bounds[after].latest - way)
    return deadline


@inline
def latest_job(exact: ExactTimes, first: int) -> tuple[int, int]:
    """The last operation of the job that is latest against its offset, and by how much.

    Ties go to the first from job `first` on.
    """
    jobs, worst, last = exact.shop.jobs, -2 * NEVER, 0
    for turn in range(first, first + len(jobs)):
        job = turn - len(jobs) * (turn >= len(jobs))
        lateness = completion_of(exact.schedule.nodes, jobs[job]) - exact.offsets[job]
        if lateness > worst:
            worst, last = lateness, signed(jobs[job].stop) - 1
    return last, worst
