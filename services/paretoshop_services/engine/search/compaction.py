"""The last touch on a schedule: drop operations into idle gaps, wherever that costs nothing.

No other operation is delayed, and no objective of the run gets worse. Jobs that would be stored
move later, and overtime in which nothing is done is sold.
"""

from typing import Any

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.constraints.batch import leader_of, role_of, whole_setup
from paretoshop_services.engine.constraints.handover import (
    handover_time,
    is_set_up_in_time,
    job_ready,
)
from paretoshop_services.engine.constraints.max_wait import is_awaited, overrun, start_to_end_at
from paretoshop_services.engine.constraints.overtime import depends_on, trade
from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.precedence import edges_out_of, last_awaited, latest_end
from paretoshop_services.engine.constraints.skills import copy_staff
from paretoshop_services.engine.constraints.stock import gives_stock
from paretoshop_services.engine.constraints.storage import is_stored, unstored_end, unstored_start
from paretoshop_services.engine.data import ALONE, NEVER, UNPLANNED, Array, ShopArrays, Span
from paretoshop_services.engine.decoding import time_row
from paretoshop_services.engine.gaps import Gap, first_gap
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step, unsigned
from paretoshop_services.engine.objectives import is_moved
from paretoshop_services.engine.ranking import is_feasible
from paretoshop_services.engine.schedule import (
    Schedule,
    is_operation,
    new_schedule,
    put_in,
    set_mode,
    sort_by_start,
    take_out,
    use_resources,
)
from paretoshop_services.engine.scores import (
    CRITICAL_WORKLOAD,
    EXTRA_COST,
    MAKESPAN,
    MOVED_OPERATIONS,
    RESHUFFLED_OPERATIONS,
    TOTAL_COST,
    TOTAL_FLOW_TIME,
    TOTAL_SETUP,
    TOTAL_WORKLOAD,
)
from paretoshop_services.engine.search.task import keeps_starts, minds_storage
from paretoshop_services.engine.timing import NOTHING, machine_ready

_MOST_OPERATIONS_VISITED = 150_000


def compact(shop: ShopArrays, rows: Chromosomes, wanted: Array) -> None:
    """Compact each row in place. `wanted` marks the objectives."""
    schedule = new_schedule(shop)
    passes = max(1, _MOST_OPERATIONS_VISITED // len(shop.operations))
    for order, choice, holds, staff in zip(*rows, strict=True):
        time_row(shop, schedule, order, choice, holds, staff)
        if not is_feasible(schedule.scores):
            continue
        # With flow time, jobs first close up toward their ends. Their starts then stay.
        may_wait = wanted[TOTAL_FLOW_TIME] or minds_storage(shop, wanted)
        for postponing in (False, True, False) if may_wait else (False,):
            for _ in range(1 if postponing else passes):
                if not _sweep(shop, schedule, order, wanted, postponing):
                    break
        if shop.has_overtime:
            _sell_idle_overtime(shop, schedule)
        if shop.has_staff:
            _steady_the_staff(shop, schedule)
        choice[:], staff[:] = schedule.operations["mode"], schedule.staffing.staff
        if keeps_starts(shop, wanted):
            holds[:] = schedule.operations["start"]


@kernel
def _sell_idle_overtime(shop: ShopArrays, schedule: Schedule) -> None:
    shop, schedule = by_reference(shop), by_reference(schedule)
    for number, offer in enumerate(shop.offers):
        if offer.is_bought:
            is_used = False
            for operation in schedule.order:
                setup = whole_setup(shop, schedule.nodes, operation)
                is_used |= depends_on(shop, schedule.nodes[operation], setup, offer)
            if not is_used:
                trade(shop, schedule.staffing.staff, number)


@kernel
def _steady_the_staff(shop: ShopArrays, schedule: Schedule) -> None:
    """Give work back to its planned people, and leave it with one person, where they are free."""
    shop, schedule = by_reference(shop), by_reference(schedule)
    staffing = schedule.staffing
    for operation in schedule.order:
        span = schedule.nodes[operation].start, schedule.nodes[operation].end
        use_resources(shop, schedule, signed(operation), span, -1)
        copy_staff(shop, operation, staffing.staff, staffing.kept)
        copy_staff(shop, operation, shop.planned_staff, staffing.staff)
        use_resources(shop, schedule, signed(operation), span, 1)


@kernel
def _sweep(
    shop: ShopArrays, schedule: Schedule, order: Array, wanted: Array, postponing: bool
) -> bool:
    """Move each operation in turn as early as it can go, or as late. True if any moved."""
    shop, schedule = by_reference(shop), by_reference(schedule)
    any_moved = False
    for turn in range(len(order)):
        operation = signed(order[len(order) - 1 - turn if postponing else turn])
        entry, node = shop.operations[operation], schedule.nodes[operation]
        ready, deadline = _leeway(shop, schedule, operation, wanted, postponing)
        if ready + shop.modes[entry.first_mode].duration > deadline:
            continue
        gap, may_leave = _vacate(shop, schedule, operation)
        if wanted[RESHUFFLED_OPERATIONS] and entry.is_imminent:
            ready, may_leave = max(ready, schedule.nodes[gap.before].end), False
        if wanted[TOTAL_COST] and shop.has_costs and shop.has_setups:
            ready, may_leave = max(ready, schedule.nodes[gap.before].end), False
        most_setup = gap.added_setup if wanted[TOTAL_SETUP] else NEVER
        is_waiting = _minds_storage_of(shop, operation, wanted)
        chosen = first = signed(node.mode)
        stop = first + 1
        if may_leave and not postponing and not _is_planned(entry, wanted):
            first, stop = signed(entry.first_mode), signed(entry.mode_stop)
        for choice in range(first, stop):
            mode = shop.modes[unsigned(choice)]
            is_dearer = _is_dearer(shop, choice, signed(node.mode), wanted)
            is_batched = shop.has_batches and shop.stations[mode.machine].batch_capacity > 0
            if is_dearer or is_batched or _adds_load(schedule, mode, shop.modes[node.mode], wanted):
                continue
            # Going later, halve the span in which the last start that fits must lie.
            low, high = ready, deadline - mode.duration
            if is_waiting:
                start = unstored_start(shop, operation, choice)
                low, high = (low, min(high, start)) if postponing else (max(low, start), high)
            while low <= high:
                probe = (low + high) >> 1 if postponing else low
                found = first_gap(shop, schedule, operation, choice, probe, (deadline, most_setup))
                fits = found.end < NEVER and (may_leave or found.before == gap.before)
                if fits and (shop.has_handovers or shop.has_max_waits):
                    fits = _keeps_the_flow(shop, schedule, operation, choice, found)
                if fits and not _lengthens_its_job(shop, node, operation, found, wanted):
                    gap, chosen, any_moved = found, choice, True
                    deadline = deadline if postponing else found.end - 1
                if not postponing:
                    break
                low, high = (found.start + 1, high) if fits else (low, probe - 1)
        put_in(shop, schedule, operation, chosen, gap.before, (gap.start, gap.end))
    sort_by_start(shop, schedule, order)
    return any_moved


@inline
def _vacate(shop: ShopArrays, schedule: Schedule, operation: int) -> tuple[Gap, bool]:
    """Take an operation out. Returns the gap that it leaves, and whether that may stay empty."""
    nodes, node, scores = schedule.nodes, schedule.nodes[operation], schedule.status[0].scores
    setups, after, may_stay_empty = scores[TOTAL_SETUP], nodes[node.next], True
    take_out(shop, schedule, operation)
    if is_operation(schedule, node.next):
        entry, free = shop.operations[node.next], nodes[node.prev].end
        ready = machine_ready(shop, entry, shop.modes[after.mode], free, after.setup, NOTHING)
        may_stay_empty = ready <= after.start and is_set_up_in_time(
            shop, nodes, schedule.staffing.setups, node.next, free, after.setup
        )
    saved = setups - scores[TOTAL_SETUP]
    return Gap(signed(node.prev), node.start, node.end, saved), may_stay_empty


@inline
def _leeway(
    shop: ShopArrays, schedule: Schedule, operation: int, wanted: Array, postponing: bool
) -> Span:
    """The earliest start and the latest end of a place that would be better than its own."""
    entry, node = shop.operations[operation], schedule.nodes[operation]
    job, is_planned = shop.jobs[entry.job], _is_planned(entry, wanted)
    is_last = operation + 1 == job.stop
    stays = is_planned and (postponing or not is_moved(entry, node.machine, node.start))
    if is_pinned(entry) or stays or role_of(shop, schedule.nodes, operation) != ALONE:
        return NEVER, 0
    if postponing:
        end = _harmless_end(shop, schedule, operation, wanted)
        handover = handover_time(shop, schedule.nodes, operation)
        return node.start + 1, latest_end(shop, schedule.nodes["start"], operation, end, handover)
    if wanted[TOTAL_FLOW_TIME] and operation == job.first and not is_last:
        return NEVER, 0
    ready = max(shop.now, last_awaited(shop, schedule.nodes, operation)[1])
    if is_awaited(shop, operation):
        end = schedule.nodes[operation + 1].start - shop.flows[operation + 1].max_wait
        ready = max(ready, start_to_end_at(shop, shop.modes[node.mode], end))
    return (max(ready, entry.planned_start) if is_planned else ready), node.end - 1


@inline
def _harmless_end(shop: ShopArrays, schedule: Schedule, operation: int, wanted: Array) -> int:
    """As its job has it, for an operation that would gain by going later. Else 0."""
    job, end = shop.jobs[shop.operations[operation].job], schedule.nodes[operation].end
    if gives_stock(shop, operation):
        return 0
    if operation + 1 < job.stop:
        return NEVER if wanted[TOTAL_FLOW_TIME] else 0
    if not _minds_storage_of(shop, operation, wanted) or end >= unstored_end(shop, operation):
        return 0
    if wanted[TOTAL_FLOW_TIME] and operation > job.first:
        return 0
    makespan = schedule.status[0].scores[MAKESPAN] if wanted[MAKESPAN] else NEVER
    return signed(min(job.due, job.promised, makespan) - job.wait)


@inline
def _minds_storage_of(shop: ShopArrays, operation: int, wanted: Array) -> bool:
    return is_stored(shop, operation) and bool(wanted[TOTAL_COST] or wanted[EXTRA_COST])


@inline
def _is_dearer(shop: ShopArrays, choice: int, own: int, wanted: Array) -> bool:
    """Nothing is sent out only to end sooner, whatever the objectives."""
    if not shop.has_costs:
        return False
    outlay = shop.option_costs[choice] - shop.option_costs[own]
    running = shop.mode_costs[choice] - shop.mode_costs[own]
    return bool(outlay > 0 or (wanted[TOTAL_COST] and outlay + running > 0))


@step
def _keeps_the_flow(
    shop: ShopArrays, schedule: Schedule, operation: int, choice: int, gap: Gap
) -> bool:
    """Whether all that follow it could keep their starts, and no wait would be too long."""
    nodes, node = schedule.nodes, schedule.nodes[operation]
    was = node.mode, node.start, node.end
    longest = overrun(shop, nodes, operation)
    set_mode(shop, node, choice)
    node.start, node.end = gap.start, gap.end
    keeps = overrun(shop, nodes, operation) <= longest
    for row in edges_out_of(shop, operation):
        head = shop.edges_by_tail[row].head
        setup = nodes[leader_of(shop, nodes, head)].setup
        keeps &= job_ready(shop, nodes, head, nodes[head].mode, setup) <= nodes[head].start
        keeps &= not overrun(shop, nodes, head)
    set_mode(shop, node, was[0])
    node.start, node.end = was[1], was[2]
    return keeps


@inline
def _is_planned(entry: Any, wanted: Array) -> bool:
    return bool(wanted[MOVED_OPERATIONS] and entry.planned_start != UNPLANNED)


@inline
def _lengthens_its_job(
    shop: ShopArrays, node: Any, operation: int, gap: Gap, wanted: Array
) -> bool:
    """A job of one operation takes longer where that pauses more."""
    job = shop.jobs[shop.operations[operation].job]
    alone = wanted[TOTAL_FLOW_TIME] and job.first + 1 == job.stop
    return bool(alone and gap.end - gap.start > node.end - node.start)


@inline
def _adds_load(schedule: Schedule, mode: Any, own: Any, wanted: Array) -> bool:
    busiest = schedule.status[0].scores[CRITICAL_WORKLOAD]
    overloads = schedule.queues[mode.queue].load + mode.load > busiest
    return bool(
        (wanted[TOTAL_WORKLOAD] and mode.load > own.load)
        or (wanted[CRITICAL_WORKLOAD] and overloads)
    )
