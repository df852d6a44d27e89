"""Non-delay dispatching: in the order of time, whatever can begin first is begun.

It is the parallel schedule generation scheme (Kolisch, 1996). Where work needs a machine, a setter
and an operator at once, the serial scheme leaves gaps that nothing fits into. This one does not.
Each operation has a handicap, which is added to the time when it could begin. So of those that
could begin at about one time, the most urgent does.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.precedence import edges_out_of, last_awaited, links_into
from paretoshop_services.engine.constraints.stock import gives_stock, is_supplied
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.gaps import ANY_MODE, Surcharges, best_place, modes_of
from paretoshop_services.engine.insertion import insert
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.schedule import Schedule, put_in
from paretoshop_services.engine.tournament import ROOT, capped, is_vacant, new_tournament, set_leaf

NONE_LEFT = -1
# Handicaps are in such parts of a tick, so that they also tell apart work that is short.
_PARTS_OF_A_TICK = 64
_STATUS = record(
    waiting="i8",  # so many of `jobs` have been entered
    bits="i8",
    trials="i8",  # how often a place was sought
    is_stuck="?",  # all that are left wait for materials that none of them can make
)


class NonDelay(NamedTuple):
    """A job's leaf in `begins` is a time before which its next operation cannot begin, with that
    one's handicap. It is brought up to date only when it is the least.
    """

    status: Array
    jobs: Array
    next: Array  # for each job, its first operation that is not in the schedule
    begins: Array
    handicaps: Array  # these three are by operation, and the caller's
    choice: Array
    holds: Array
    surcharges: Surcharges


def new_non_delay(shop: ShopArrays, surcharges: Surcharges) -> NonDelay:
    """With no job waiting."""
    status, (begins, bits) = np.zeros(1, _STATUS), new_tournament(len(shop.jobs))
    status["bits"] = bits
    handicaps, holds = np.zeros((2, len(shop.operations)), np.int64)
    jobs, stops = np.zeros(len(shop.jobs), np.int64), shop.jobs["stop"].astype(np.int64)
    choice = np.full(len(shop.operations), ANY_MODE, np.uint32)
    return NonDelay(status, jobs, stops, begins, handicaps, choice, holds, surcharges)


@inline
def handicap_of(date: float, patience: float) -> int:
    """For work that is due a tick sooner, a machine waits for `patience` ticks."""
    return int(min(max(0.0, date * patience * _PARTS_OF_A_TICK), float(NEVER)))


@inline
def enter(shop: ShopArrays, dispatch: NonDelay, operation: int) -> None:
    """Have an operation wait to be dispatched, with the rest of its job."""
    status, job = dispatch.status[0], shop.operations[operation].job
    if dispatch.next[job] == shop.jobs[job].stop:
        dispatch.jobs[status.waiting] = job
        status.waiting += 1
    dispatch.next[job] = min(dispatch.next[job], signed(operation))


@inline
def is_waiting(shop: ShopArrays, dispatch: NonDelay, operation: int) -> bool:
    return bool(operation >= dispatch.next[shop.operations[operation].job])


@inline
def dismiss(shop: ShopArrays, dispatch: NonDelay) -> None:
    """Let no job wait any more."""
    status = dispatch.status[0]
    for job in dispatch.jobs[: status.waiting]:
        dispatch.next[job] = shop.jobs[job].stop
        set_leaf(dispatch.begins, job, NEVER)
    status.waiting, status.is_stuck = 0, False


@step
def dispatch_next(shop: ShopArrays, schedule: Schedule, dispatch: NonDelay) -> int:
    """Give one more operation its turn, as `insert` does, and return it, or NONE_LEFT."""
    status, begins = dispatch.status[0], dispatch.begins
    while True:
        if begins[ROOT] == NEVER:
            _wake(shop, schedule, dispatch)
        if begins[ROOT] == NEVER:
            if status.is_stuck or not shop.has_stock:
                return NONE_LEFT
            status.is_stuck = True
            continue
        job = begins[ROOT] & ((1 << status.bits) - 1)
        operation = signed(dispatch.next[job])
        if is_blocked(shop, schedule, dispatch, operation):
            # Another has taken what it was woken for.
            set_leaf(begins, job, NEVER)
        elif _begins_now(shop, schedule, dispatch, operation):
            dispatch.next[job] += 1
            _renew(shop, schedule, dispatch, job)
            is_last = operation + 1 == shop.jobs[job].stop
            if gives_stock(shop, operation) or len(edges_out_of(shop, operation)) > 1 - is_last:
                _wake(shop, schedule, dispatch)
            return operation


@inline
def _begins_now(shop: ShopArrays, schedule: Schedule, dispatch: NonDelay, operation: int) -> bool:
    """Put it in, unless it can begin only later than its leaf says, and another sooner."""
    if not _goes_at_once(shop, operation):
        ready = max(last_awaited(shop, schedule.nodes, operation)[1], dispatch.holds[operation])
        modes, bounds = (
            modes_of(shop, operation, signed(dispatch.choice[operation])),
            (ready, signed(0)),
        )
        chosen, gap = best_place(shop, schedule, operation, modes, bounds, dispatch.surcharges)
        dispatch.status[0].trials += 1
        leaf = _leaf(shop, dispatch, operation, gap.start - max(0, gap.added_setup))
        set_leaf(dispatch.begins, shop.operations[operation].job, leaf)
        if dispatch.begins[ROOT] != leaf:
            return False
        if not (shop.has_max_waits and shop.flows[operation].chain_stop > operation + 1):
            put_in(shop, schedule, operation, chosen, gap.before, (gap.start, gap.end))
            return True
    insert(shop, schedule, operation, dispatch.choice, dispatch.holds, dispatch.surcharges)
    return True


@inline
def _goes_at_once(shop: ShopArrays, operation: int) -> bool:
    """It has its place already, or gets it with the first of its chain."""
    if shop.has_max_waits and shop.flows[operation].chain_first < operation:
        return True
    return is_pinned(shop.operations[operation])


@step
def _wake(shop: ShopArrays, schedule: Schedule, dispatch: NonDelay) -> None:
    for job in dispatch.jobs[: dispatch.status[0].waiting]:
        if dispatch.next[job] < shop.jobs[job].stop and is_vacant(dispatch.begins, job):
            _renew(shop, schedule, dispatch, job)


@inline
def _renew(shop: ShopArrays, schedule: Schedule, dispatch: NonDelay, job: int) -> None:
    operation, leaf = signed(dispatch.next[job]), NEVER
    if operation < shop.jobs[job].stop and not is_blocked(shop, schedule, dispatch, operation):
        leaf = signed(job)
        if not _goes_at_once(shop, operation):
            leaf = _leaf(
                shop, dispatch, operation, last_awaited(shop, schedule.nodes, operation)[1]
            )
    set_leaf(dispatch.begins, job, leaf)


@inline
def is_blocked(shop: ShopArrays, schedule: Schedule, dispatch: NonDelay, operation: int) -> bool:
    """By a link or a material that other waiting work must first provide."""
    for row in links_into(shop, operation):
        if is_waiting(shop, dispatch, shop.edges[row].tail):
            return True
    if not shop.has_stock or dispatch.status[0].is_stuck or is_pinned(shop.operations[operation]):
        return False
    is_in = shop.has_max_waits and operation > shop.flows[operation].inserted_by
    return not (is_in or is_supplied(shop, schedule.usage, operation))


@inline
def _leaf(shop: ShopArrays, dispatch: NonDelay, operation: int, begin: int) -> int:
    bits, begin = signed(dispatch.status[0].bits), min(max(0, begin), NEVER // _PARTS_OF_A_TICK)
    time = capped(begin * _PARTS_OF_A_TICK + dispatch.handicaps[unsigned(operation)], bits)
    return time << bits | signed(shop.operations[operation].job)
