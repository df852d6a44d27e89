"""Who holds up whom: the causes, prices and latest starts."""

from typing import Any

from paretoshop_services.engine.constraints.precedence import last_to_be_done, latest_done
from paretoshop_services.engine.data import (
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MOVED_OPERATIONS,
    NEWLY_LATE_JOBS,
    TOTAL_FLOW_TIME,
    TOTAL_TARDINESS,
    UNPINNED,
    Array,
    ShopArrays,
)
from paretoshop_services.engine.jit import inline, signed, unsigned
from paretoshop_services.engine.objectives import is_planned_on
from paretoshop_services.engine.search.annealing.costs import PIN_WEIGHT, PROMISE_WEIGHT, weight_of
from paretoshop_services.engine.search.annealing.state import State
from paretoshop_services.engine.timing import (
    latest_start,
    machine_ready,
    place,
)

_RANKS_TO_A_HOLDER = 64


@inline
def renew_guides(shop: ShopArrays, state: State) -> None:
    status, nodes, guides = state.status[0], state.nodes, state.guides
    for rank in range(status.first, status.stop):
        guides[state.order[unsigned(rank)]].price = 0
    _price_ends(shop, state)
    moved_weight, count = weight_of(status, MOVED_OPERATIONS) / shop.typical_duration, 0
    for rank in range(status.stop - 1, status.first - 1, -1):
        operation = state.order[unsigned(rank)]
        node, guide, entry = nodes[operation], guides[operation], shop.operations[operation]
        awaited = last_to_be_done(shop, nodes, operation, node.job_prev)
        free, ready = nodes[node.prev].end + node.setup, nodes[awaited].done
        guide.cause = awaited if ready > free else node.prev
        if node.start > max(ready, free):
            _explain_delay(shop, state, operation, awaited)
        guide.deadline = _deadline_of(shop, state, operation)
        guide.latest = _latest_start(shop, state, operation)
        if entry.pinned_start != UNPINNED:
            guide.price += PIN_WEIGHT * status.penalty * (node.start > entry.pinned_start)
            guide.latest = min(guide.latest, node.start)
        if moved_weight and is_planned_on(entry, node.machine):
            guide.price += moved_weight * (node.start > entry.planned_start)
            if node.start == entry.planned_start:
                guide.latest = min(guide.latest, node.start)
        behind = guides[node.next]
        guide.job_price = max(0.0, guide.price - behind.price * (behind.cause == operation))
        guides[guide.cause].price += guide.price
        state.critical[count] = operation
        count += guide.price > 0
    status.critical = count


@inline
def _explain_delay(shop: ShopArrays, state: State, operation: int, awaited: int) -> None:
    """It starts later than its job and its machine seem to allow."""
    nodes, node, guide = state.nodes, state.nodes[operation], state.guides[operation]
    option, entry = shop.options[node.option], shop.operations[operation]
    free = machine_ready(shop, entry, option.machine, nodes[node.prev].end, node.setup)
    ready = max(free, nodes[awaited].done)
    guide.cause = node.prev if ready == free else awaited
    if max(node.hold, entry.pinned_start) >= ready:
        guide.cause = len(nodes) - 1
    if option.first_need and node.start > place(shop, option, max(ready, node.hold))[0]:
        resource, freed = shop.needs[option.first_need].resource, ready
        for rank in range(node.rank - 1, max(-1, node.rank - _RANKS_TO_A_HOLDER), -1):
            other = nodes[state.order[unsigned(rank)]]
            listed = shop.options[other.option].first_need
            if freed < other.end <= node.start and _lists(shop.needs, listed, resource):
                guide.cause, freed = state.order[unsigned(rank)], other.end
                if freed == node.start:
                    return


@inline
def _lists(needs: Array, listed: int, resource: int) -> bool:
    while needs[listed].amount and needs[listed].resource != resource:
        listed += unsigned(1)
    return bool(needs[listed].amount)


@inline
def _price_ends(shop: ShopArrays, state: State) -> None:
    status, guides, scores = state.status[0], state.guides, state.status[0].scores
    makespan, tardiness = weight_of(status, MAKESPAN), weight_of(status, TOTAL_TARDINESS)
    worst, late_jobs = weight_of(status, MAX_TARDINESS), weight_of(status, LATE_JOBS)
    flow_time, newly_late = weight_of(status, TOTAL_FLOW_TIME), weight_of(status, NEWLY_LATE_JOBS)
    for job in state.jobs[: status.jobs_inside]:
        last = unsigned(job.stop - 1)
        if status.first <= state.nodes[last].rank < status.stop:
            completion = state.nodes[last].done
            late, price = completion - job.due, flow_time
            if late > 0:
                price += tardiness * job.weight + worst * (late == scores[MAX_TARDINESS])
                counted = late_jobs + newly_late * (completion > job.newly_due)
                price += counted / (late + shop.typical_duration)
            if completion > job.promised:
                missed_by = (completion - job.promised) / shop.typical_duration
                price += PROMISE_WEIGHT / (1 + missed_by)
            guides[last].price = price + makespan * (completion == scores[MAKESPAN])
    for border in state.borders:
        passed = state.nodes[border.operation].done > border.latest
        guides[border.operation].price += border.price + passed
    for lane in state.lanes:
        if lane.exit < len(state.order):
            last = state.nodes[lane.exit].prev
            passed = state.nodes[last].end > guides[lane.exit].latest
            guides[last].price += lane.exit_price + passed


@inline
def _latest_start(shop: ShopArrays, state: State, operation: int) -> int:
    node = state.nodes[operation]
    free, setup = state.guides[node.next].latest, state.nodes[node.next].setup
    if setup:
        free = latest_start(shop, node.machine, free, setup, True)[0]
    end, work = min(free, state.guides[operation].deadline), shop.options[node.option].duration
    return latest_start(shop, node.machine, end, work, shop.pauses)[0]


@inline
def _deadline_of(shop: ShopArrays, state: State, operation: int) -> int:
    """When an operation must end for no job to suffer, whatever follows it on its machine."""
    entry, onward = shop.operations[operation], state.guides[operation].job_next
    deadline = state.guides[onward].latest
    if onward >= len(state.order):
        completion = state.kept[operation].done
        deadline = _harmless_completion(state.status[0], shop.jobs[entry.job], completion)
    return signed(latest_done(shop, state.guides, operation, deadline) - entry.wait)


@inline
def _harmless_completion(status: Any, job: Any, completion: int) -> int:
    latest = max(job.promised, completion)
    if _minds(status, MAKESPAN):
        cap = 0 if status.goal == MAKESPAN else status.caps[MAKESPAN]
        latest = min(latest, max(status.kept_scores[MAKESPAN], cap))
    if _minds(status, MAX_TARDINESS):
        latest = min(latest, job.due + status.kept_scores[MAX_TARDINESS])
    is_weighed = _minds(status, TOTAL_TARDINESS) and job.weight > 0
    is_counted = _minds(status, LATE_JOBS) or _minds(status, NEWLY_LATE_JOBS)
    if is_weighed or (is_counted and completion <= job.due):
        latest = min(latest, max(job.due, completion))
    return completion if _minds(status, TOTAL_FLOW_TIME) else latest


@inline
def _minds(status: Any, column: int) -> bool:
    nearly_capped = status.kept_scores[column] > 0.95 * status.caps[column]
    return bool(status.goal == column or nearly_capped)
