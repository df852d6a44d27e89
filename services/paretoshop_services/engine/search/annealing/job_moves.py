"""Moves of a whole job, and of the times until which operations are held back."""

from paretoshop_services.engine.constraints.precedence import last_to_be_done
from paretoshop_services.engine.data import (
    MOVED_OPERATIONS,
    TOTAL_FLOW_TIME,
    UNPLANNED,
    ShopArrays,
)
from paretoshop_services.engine.jit import inline, signed
from paretoshop_services.engine.objectives import is_moved
from paretoshop_services.engine.random_numbers import below, spread_out, uniform
from paretoshop_services.engine.search.annealing.edits import (
    assign,
    hold_until,
    is_movable,
    put_between,
)
from paretoshop_services.engine.search.annealing.places import good_place
from paretoshop_services.engine.search.annealing.state import State
from paretoshop_services.engine.timing import find_option

_PULLED, _CHOOSING = 0.4, 0.8
_LONGEST_LEAD = 32.0  # in half typical durations
_OPTIONS_TRIED = 6


@inline
def move_job(shop: ShopArrays, state: State, operation: int) -> bool:
    """Pull an operation's job forward in time, or push back the job that it waits for."""
    status, kept = state.status[0], state.kept
    rng, cause = status.rng, state.guides[operation].cause
    pulled = uniform(rng) < _PULLED
    if not pulled and is_movable(status, state, cause):
        operation = signed(cause)
    job = shop.jobs[shop.operations[operation].job]
    lead = int(shop.typical_duration * spread_out(rng, _LONGEST_LEAD) / 2)
    choosing = uniform(rng) < _CHOOSING
    # Pulled, the next operation can start at this time. Pushed, the one before must be done by it.
    edge = 0 if pulled else kept[job.stop - 1].done + lead * below(rng, 4) // 2
    for turn in range(job.stop - job.first):
        step = signed(job.first + turn if pulled else job.stop - 1 - turn)
        node, entry = kept[step], shop.operations[step]
        if not is_movable(status, state, step):
            edge = node.done if pulled else node.start
            continue
        if pulled:
            linked = last_to_be_done(shop, kept, step, len(kept) - 1)
            ready = max(edge, job.release, kept[linked].done)
            near = max(ready, node.start - lead)
        else:
            near = max(node.start, min(node.start + lead, edge - (node.done - node.start)))
            ready = near - lead // 2
        first, stop = signed(node.option), node.option + 1
        if choosing:
            first, stop = signed(entry.first_option), signed(entry.option_stop)
        choice, best = first, good_place(shop, state, step, first, ready, near, 1)
        for other in range(first + 1, min(stop, first + _OPTIONS_TRIED)):
            found = good_place(shop, state, step, other, ready, near, 1)
            if found.cost < best.cost:
                choice, best = other, found
        assign(shop, state, step, choice)
        put_between(shop, state, step, best.before, best.after)
        edge = best.end + entry.wait if pulled else best.start
        if status.wanted[TOTAL_FLOW_TIME] and step == job.first:
            hold_until(shop, state, step, best.start)
        elif pulled:
            hold_until(shop, state, step, 0)
    return bool(status.low <= status.high)


@inline
def move_hold(shop: ShopArrays, state: State, operation: int) -> bool:
    """Send an operation back to its plan or free it from that, or start its job at another time."""
    status, node, entry = state.status[0], state.nodes[operation], shop.operations[operation]
    planned = status.wanted[MOVED_OPERATIONS] and entry.planned_start != UNPLANNED
    if status.wanted[TOTAL_FLOW_TIME] and (not planned or below(status.rng, 2)):
        first = signed(shop.jobs[entry.job].first)
        if not is_movable(status, state, first):
            return False
        lead = int(spread_out(status.rng, 8 * shop.typical_duration))
        lead = lead if below(status.rng, 2) else -lead
        hold_until(shop, state, first, state.nodes[first].start + lead)
        return True
    if not planned:
        return False
    if not is_moved(entry, node.machine, node.start):
        hold_until(shop, state, operation, 0)
        return True
    choice = find_option(shop, operation, entry.planned_machine)
    choice = signed(node.option) if choice < 0 else choice
    time = entry.planned_start
    found = good_place(shop, state, operation, choice, time, time - 1, 0)
    assign(shop, state, operation, choice)
    hold_until(shop, state, operation, time)
    return put_between(shop, state, operation, found.before, found.after)
