"""From an order of the jobs to a schedule, in one of two ways.

First come, first served: jobs enter the shop in turn, each when the one before has started. Every
operation, as it arrives, joins the queue where it will end first. So no machine waits for a job
while another is there, and on a flow line jobs overtake each other where that is natural.

Job by job: each job has all its operations put into gaps before the next one enters.

Either way, what is placed before a job's turn does not depend on that job or any later one. So
after a change to the order, only the rest is placed again.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.precedence import (
    edges_out_of,
    last_awaited,
    links_into,
)
from paretoshop_services.engine.constraints.stock import gives_stock, is_supplied
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.gaps import ANY_MODE, Surcharges
from paretoshop_services.engine.insertion import append, insert, place_pins, withdraw
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.objectives import score_jobs
from paretoshop_services.engine.schedule import Schedule, clear
from paretoshop_services.engine.scores import SCORES
from paretoshop_services.engine.tournament import ROOT, capped, is_vacant, new_tournament, set_leaf

_JOB = record(turn="u4", next="u4")  # its place in the order, and its first operation not placed
_TURN = record(
    placed="i8",  # these three as they were when it came
    clock="i8",
    value="i8",  # of the objective, from the jobs that were complete
    limit="f8",  # the caller's: with a higher value by then, dispatching gives up
)
_STATUS = record(
    placed="i8",  # so many operations, which `schedule.order` lists
    entered="i8",  # so many jobs
    turn_bits="i8",
    objective="i8",
    scores=("i8", (SCORES,)),  # of the jobs that are complete
    by_arrival="?",
    is_stuck="?",  # all that are left wait for materials that none of them can make
)


class Dispatcher(NamedTuple):
    """`arrivals` is a tournament tree, with a leaf for each turn: when that job can go on."""

    status: Array
    order: Array
    jobs: Array
    turns: Array
    arrivals: Array
    any_modes: Array
    no_holds: Array
    surcharges: Surcharges


def new_dispatcher(
    shop: ShopArrays, order: Array, objective: int, surcharges: Surcharges, *, by_arrival: bool
) -> Dispatcher:
    status, (arrivals, bits) = np.zeros(1, _STATUS), new_tournament(len(order))
    status["turn_bits"], status["objective"], status["by_arrival"] = bits, objective, by_arrival
    jobs, turns = np.zeros(len(order), _JOB), np.zeros(len(order), _TURN)
    jobs["next"], turns["limit"] = shop.jobs["first"], np.inf
    any_modes = np.full(len(shop.operations), ANY_MODE, np.uint32)
    no_holds = np.zeros(len(shop.operations), np.int64)
    return Dispatcher(
        status, order.astype(np.uint32), jobs, turns, arrivals, any_modes, no_holds, surcharges
    )


@inline
def begin(shop: ShopArrays, schedule: Schedule, dispatcher: Dispatcher) -> None:
    clear(shop, schedule)
    for operation in range(len(schedule.order)):
        schedule.order[operation] = operation
    place_pins(shop, schedule, schedule.order, dispatcher.any_modes)


@inline
def dispatch_from(shop: ShopArrays, schedule: Schedule, dispatcher: Dispatcher, turn: int) -> bool:
    """Complete the schedule, or give up and return False.

    The last call must have reached `turn`, with the same jobs before it.
    """
    _go_back(shop, schedule, dispatcher, turn)
    status, nodes, arrivals = dispatcher.status[0], schedule.nodes, dispatcher.arrivals
    bits, placed, clock = status.turn_bits, status.placed, dispatcher.turns[turn].clock
    while placed < len(schedule.order):
        is_entering = status.entered < len(dispatcher.order) and arrivals[ROOT] >> bits > clock
        if is_entering:
            turn, own = status.entered, dispatcher.turns[status.entered]
            status.entered += 1
            own.placed, own.clock, own.value = placed, clock, status.scores[status.objective]
            if own.value > own.limit:
                break
            arrival = _arrival(shop, schedule, dispatcher, dispatcher.order[turn])
            if arrival >> bits > clock:
                set_leaf(arrivals, turn, arrival)
                continue
        elif arrivals[ROOT] == NEVER:
            status.is_stuck = True
            _wake_all(shop, schedule, dispatcher)
            continue
        else:
            turn = arrivals[ROOT] & ((1 << bits) - 1)
        job = dispatcher.order[unsigned(turn)]
        if shop.has_stock and _arrival(shop, schedule, dispatcher, job) == NEVER:
            # Another has taken what it was woken for.
            set_leaf(arrivals, turn, NEVER)
            continue
        operation = schedule.order[unsigned(placed)] = dispatcher.jobs[job].next
        _place(shop, schedule, dispatcher, signed(operation))
        dispatcher.jobs[job].next += 1
        placed += 1
        if operation + 1 == shop.jobs[job].stop:
            score_jobs(shop, shop.jobs[job : job + 1], nodes, status.scores, status.scores)
        if is_entering and status.by_arrival:
            clock = max(clock, capped(nodes[operation].start, bits))
        set_leaf(arrivals, turn, _arrival(shop, schedule, dispatcher, job))
        if shop.has_links:
            _wake_successors(shop, schedule, dispatcher, operation)
        if gives_stock(shop, operation):
            _wake_all(shop, schedule, dispatcher)
    status.placed = placed
    return bool(placed == len(schedule.order))


@inline
def _place(shop: ShopArrays, schedule: Schedule, dispatcher: Dispatcher, operation: int) -> None:
    # Pinned work leaves gaps ahead of it, so then it will not do to join a queue at its end.
    if dispatcher.status[0].by_arrival and not (shop.has_pinned_starts or shop.is_tied):
        append(shop, schedule, operation, dispatcher.surcharges)
    else:
        insert(
            shop,
            schedule,
            operation,
            dispatcher.any_modes,
            dispatcher.no_holds,
            dispatcher.surcharges,
        )


@inline
def _wake_successors(
    shop: ShopArrays, schedule: Schedule, dispatcher: Dispatcher, operation: int
) -> None:
    """Those in other jobs that have entered."""
    for row in edges_out_of(shop, operation):
        job = shop.operations[shop.edges_by_tail[row].head].job
        turn = signed(dispatcher.jobs[job].turn)
        if job != shop.operations[operation].job and turn < dispatcher.status[0].entered:
            set_leaf(dispatcher.arrivals, turn, _arrival(shop, schedule, dispatcher, job))


@step
def _wake_all(shop: ShopArrays, schedule: Schedule, dispatcher: Dispatcher) -> None:
    """Those that have entered, and may have waited for a material."""
    arrivals = dispatcher.arrivals
    for turn in range(dispatcher.status[0].entered):
        if is_vacant(arrivals, turn):
            set_leaf(arrivals, turn, _arrival(shop, schedule, dispatcher, dispatcher.order[turn]))


@inline
def _go_back(shop: ShopArrays, schedule: Schedule, dispatcher: Dispatcher, turn: int) -> None:
    """To the moment when a turn came."""
    status, arrivals, kept = (
        dispatcher.status[0],
        dispatcher.arrivals,
        dispatcher.turns[turn].placed,
    )
    for place in range(status.placed - 1, kept - 1, -1):
        operation = schedule.order[unsigned(place)]
        dispatcher.jobs[shop.operations[operation].job].next = operation
        withdraw(shop, schedule, signed(operation))
    status.placed, status.entered, status.is_stuck = kept, turn, False
    for later in range(turn, len(dispatcher.order)):
        dispatcher.jobs[dispatcher.order[later]].turn = later
    status.scores[status.objective] = dispatcher.turns[turn].value
    for node in range(len(arrivals)):
        arrivals[node] = NEVER
    for earlier in range(turn):
        arrival = _arrival(shop, schedule, dispatcher, dispatcher.order[earlier])
        if arrival < NEVER:
            set_leaf(arrivals, earlier, arrival)


@inline
def _arrival(shop: ShopArrays, schedule: Schedule, dispatcher: Dispatcher, job: int) -> int:
    """A job's leaf. It is NEVER if the job is done, or waits for what is not placed."""
    status, own = dispatcher.status[0], dispatcher.jobs[job]
    if own.next == shop.jobs[job].stop:
        return NEVER
    if shop.has_links:
        for row in links_into(shop, own.next):
            tail = shop.edges[row].tail
            if tail >= dispatcher.jobs[shop.operations[tail].job].next:
                return NEVER
    is_exempt = status.is_stuck or is_pinned(shop.operations[own.next])
    if shop.has_stock and not (is_exempt or is_supplied(shop, schedule.usage, own.next)):
        return NEVER
    ready = last_awaited(shop, schedule.nodes, own.next)[1] if status.by_arrival else 0
    bits = signed(status.turn_bits)
    return capped(ready, bits) << bits | signed(own.turn)
