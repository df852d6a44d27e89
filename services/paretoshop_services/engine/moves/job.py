"""Move a whole job in time, with each of its operations at a good place."""

from paretoshop_services.engine.changes import is_edited
from paretoshop_services.engine.constraints.batch import may_batch
from paretoshop_services.engine.constraints.max_wait import has_max_wait
from paretoshop_services.engine.constraints.precedence import job_edge, links_into
from paretoshop_services.engine.constraints.storage import is_stored
from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.edits import change_mode, hold_until, is_movable, put_between
from paretoshop_services.engine.jit import inline, signed
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.moves.places import good_place
from paretoshop_services.engine.moves.regrouping import MOVERS, place_in_batch
from paretoshop_services.engine.random_numbers import below, spread_out, uniform
from paretoshop_services.engine.schedule import Schedule

_PULLED, _CHOOSING_MODES = 0.4, 0.8  # shares of these moves
_LONGEST_LEAD = 32.0  # in half typical durations
_MOST_PUSH = 4  # of the job's end, in half leads
_MODES_TRIED = 6


@inline
def move_job(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, operation: int
) -> bool:
    """Pull an operation's job forward in time, or push back the job that it waits for."""
    rng, kept, cause = neighbourhood.rng, schedule.kept, neighbourhood.guides[operation].cause
    pulled = uniform(rng) < _PULLED
    if not pulled and is_movable(schedule, cause):
        operation = signed(cause)
    job = shop.jobs[shop.operations[operation].job]
    lead = int(shop.typical_duration * spread_out(rng, _LONGEST_LEAD) / 2)
    chooses_modes = uniform(rng) < _CHOOSING_MODES
    # Pulled, the operation before ends at this time. Pushed, the one after lets it end by then.
    border = 0 if pulled else kept[job.stop - 1].end + lead * below(rng, _MOST_PUSH) // 2
    for turn in range(job.stop - job.first):
        current = signed(job.first + turn if pulled else job.stop - 1 - turn)
        node, entry, lag = kept[current], shop.operations[current], job_edge(shop, current).lag
        if not is_movable(schedule, current):
            border = node.end if pulled else node.start - lag
            continue
        if pulled:
            ready = border + lag
            for row in links_into(shop, current):
                ready = max(ready, kept[shop.edges[row].tail].end + shop.edges[row].lag)
            near = ready if has_max_wait(shop, current) else max(ready, node.start - lead)
        else:
            near = max(node.start, min(node.start + lead, border - (node.end - node.start)))
            ready = near - lead // 2
        if may_batch(shop, current):
            movers = neighbourhood.lists[MOVERS, :1]
            movers[0] = current
            start, end = place_in_batch(shop, schedule, neighbourhood, movers, near)
            border = end if pulled else start - lag
            continue
        first, stop = signed(node.mode), node.mode + 1
        if chooses_modes:
            first, stop = signed(entry.first_mode), signed(entry.mode_stop)
        choice = first
        best = good_place(shop, schedule, neighbourhood, current, first, (ready, near), 1)
        for other in range(first + 1, min(stop, first + _MODES_TRIED)):
            found = good_place(shop, schedule, neighbourhood, current, other, (ready, near), 1)
            if found.cost < best.cost:
                choice, best = other, found
        change_mode(shop, schedule, current, choice)
        put_between(shop, schedule, current, best.before, best.after, True)
        border = best.end if pulled else best.start - lag
        if neighbourhood.terms[0].holds_jobs and current == job.first:
            hold_until(schedule, current, best.start)
        elif pulled and not (neighbourhood.terms[0].holds_stored and is_stored(shop, current)):
            hold_until(schedule, current, 0)
    return is_edited(schedule)
