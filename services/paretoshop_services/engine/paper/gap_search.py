"""LS-I (section 3.3): move each operation into an idle interval, if that is no worse."""

import numpy as np

from paretoshop_services.engine.constraints.precedence import mend_order
from paretoshop_services.engine.data import (
    CRITICAL_WORKLOAD,
    SCORES,
    TOTAL_WORKLOAD,
    Array,
    ShopArrays,
    record,
)
from paretoshop_services.engine.decoding import time_in_order
from paretoshop_services.engine.encoding import sort_by_key
from paretoshop_services.engine.jit import by_reference, kernel, signed, step
from paretoshop_services.engine.schedule import Timetable, new_timetable

# The schedule that stands. A machine's operations are a list that begins at `first`.
_PLACED = record(position="i8", start="i8", end="i8", next="i8")
_TIMELINE = record(first="i8", end="i8", load="i8")


def search_gaps(
    shop: ShopArrays, orders: Array, choices: Array, compared: Array, effort: int
) -> int:
    """Improve each row in place, and count the schedules tried.

    `compared` marks the scores that count. A row stops once it has visited `effort` operations.
    """
    count = len(shop.operations)
    table, genes_and_trial = new_timetable(shop), np.empty((2, count), np.uint32)
    placed, timelines = np.zeros(count, _PLACED), np.zeros(len(shop.machines), _TIMELINE)
    spare, scores = np.zeros((3, count), np.int64), np.empty((2, SCORES), np.int64)
    scratch = (table, genes_and_trial, placed, timelines, spare, scores)
    rows = zip(orders, choices, strict=True)
    return sum(_search(shop, order, choice, compared, effort, *scratch) for order, choice in rows)


@kernel
def _search(
    shop: ShopArrays,
    order: Array,
    choice: Array,
    compared: Array,
    effort: int,
    table: Timetable,
    genes_and_trial: Array,
    placed: Array,
    timelines: Array,
    spare: Array,
    both_scores: Array,
) -> int:
    shop, table = by_reference(shop), by_reference(table)
    genes, trial = genes_and_trial[0], genes_and_trial[1]
    scores, trial_scores = both_scores[0], both_scores[1]
    no_holds = spare[2]
    options, count, tried, moved = shop.options, len(order), 0, True
    _copy(order, genes)
    for gene in genes:
        if moved:
            time_in_order(shop, table, order, choice, no_holds, scores)
            sort_by_key(order, table.key, table.spare)
            _survey(options, table, order, choice, placed, timelines)
            moved = False
        operation, home, entry = signed(gene), choice[gene], shop.operations[gene]
        job = shop.jobs[entry.job]
        ready = placed[operation - 1].end if operation > job.first else job.release
        successor = placed[operation + 1].position if operation + 1 < job.stop else count
        for option in range(entry.first_option, entry.option_stop):
            timeline, duration = timelines[options[option].machine], options[option].duration
            # A move that raises a workload is refused whatever it does to the rest.
            if moved or (compared[TOTAL_WORKLOAD] and duration > options[home].duration):
                break
            overloads = option != home and timeline.load + duration > scores[CRITICAL_WORKLOAD]
            if overloads and compared[CRITICAL_WORKLOAD]:
                continue
            # Each gap lies ahead of the operation `after`. The last has none, and never closes.
            idle_from, after = 0, timeline.first
            while after != operation and effort > 0:
                effort -= 1
                before = min(placed[after].position, successor) if after >= 0 else successor
                if after < 0 or max(ready, idle_from) < placed[after].start:
                    _move(order, trial, placed[gene].position, before)
                    choice[gene] = option
                    if shop.has_links:
                        mend_order(shop, trial, spare)
                    time_in_order(shop, table, trial, choice, no_holds, trial_scores)
                    tried, effort = tried + 1, effort - count
                    if _is_accepted(trial_scores, scores, compared, table, timelines):
                        _copy(trial, order)
                        moved = True
                        break
                    choice[gene] = home
                if before == successor:
                    break
                idle_from, after = placed[after].end, placed[after].next
    return tried


@step
def _survey(
    options: Array,
    table: Timetable,
    order: Array,
    choice: Array,
    placed: Array,
    timelines: Array,
) -> None:
    for machine in range(len(timelines)):
        timeline, lane = timelines[machine], table.lanes[machine]
        timeline.first, timeline.end, timeline.load = -1, table.slots[lane.stop - 1].end, lane.load
    for position in range(len(order) - 1, -1, -1):
        operation = order[position]
        option, entry = options[choice[operation]], placed[operation]
        entry.position, entry.next = position, timelines[option.machine].first
        entry.start = table.times[operation].start
        entry.end = entry.start + option.duration
        timelines[option.machine].first = operation


@step
def _move(order: Array, moved: Array, source: int, before: int) -> None:
    """Copy `order`, with the gene at `source` just ahead of the one at `before`."""
    target = before - (source < before)
    for position in range(len(order)):
        shift = (source <= position < target) - (target < position <= source)
        moved[position] = order[position + shift]
    moved[target] = order[source]


@step
def _is_accepted(
    new: Array, old: Array, compared: Array, table: Timetable, timelines: Array
) -> bool:
    """Whether the new schedule dominates, or is equal and lets some machine finish sooner."""
    gains = False
    for column in range(len(new)):
        if compared[column]:
            if new[column] > old[column]:
                return False
            gains |= new[column] < old[column]
    for machine in range(len(timelines)):
        gains |= table.slots[table.lanes[machine].stop - 1].end < timelines[machine].end
    return gains


@step
def _copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]
