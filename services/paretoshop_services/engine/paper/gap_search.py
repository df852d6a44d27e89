"""LS-I (section 3.3): move each operation into an idle interval, if that is no worse."""

import numpy as np

from paretoshop_services.engine.constraints.precedence import last_awaited
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.decoding import time_in_order
from paretoshop_services.engine.jit import by_reference, kernel, signed, step
from paretoshop_services.engine.ordering import mend_order
from paretoshop_services.engine.schedule import (
    Schedule,
    last_in,
    new_schedule,
    sentinel_of,
    sort_by_start,
)
from paretoshop_services.engine.scores import CRITICAL_WORKLOAD, SCORES, TOTAL_WORKLOAD


def search_gaps(
    shop: ShopArrays, orders: Array, choices: Array, compared: Array, effort: int
) -> int:
    """Improve each row in place, and count the schedules tried.

    `compared` marks the scores that count. A row stops once it has visited `effort` operations.
    """
    count = len(shop.operations)
    schedules, spare = (new_schedule(shop), new_schedule(shop)), np.zeros((3, count), np.int64)
    return sum(
        _search(shop, order, choice, compared, effort, *schedules, order.copy(), spare)
        for order, choice in zip(orders, choices, strict=True)
    )


@kernel
def _search(
    shop: ShopArrays,
    order: Array,
    choice: Array,
    compared: Array,
    effort: int,
    standing: Schedule,
    trial: Schedule,
    genes: Array,
    spare: Array,
) -> int:
    shop, standing, trial = by_reference(shop), by_reference(standing), by_reference(trial)
    nodes, scores, no_holds = standing.nodes, standing.status[0].scores, spare[2]
    count, tried, moved = len(order), 0, True
    for gene in genes:
        if moved:
            time_in_order(shop, standing, order, choice, no_holds)
            sort_by_start(shop, standing, order)
            moved = False
        operation, home, entry = signed(gene), choice[gene], shop.operations[gene]
        _, ready = last_awaited(shop, nodes, operation)
        is_last = operation + 1 == shop.jobs[entry.job].stop
        successor = count if is_last else signed(nodes[operation + 1].rank)
        for index in range(entry.first_mode, entry.mode_stop):
            mode = shop.modes[index]
            # A move that raises a workload is refused whatever it does to the rest.
            if moved or (compared[TOTAL_WORKLOAD] and mode.duration > shop.modes[home].duration):
                break
            overloads = standing.queues[mode.queue].load + mode.load > scores[CRITICAL_WORKLOAD]
            if overloads and compared[CRITICAL_WORKLOAD] and mode.queue != nodes[gene].queue:
                continue
            # Each gap lies ahead of the node `after`. The last never closes.
            after = nodes[sentinel_of(standing, mode.queue)].next
            while after != operation and effort > 0:
                effort -= 1
                before = min(signed(nodes[after].rank), successor)
                if max(ready, nodes[nodes[after].prev].end) < nodes[after].start:
                    _move(order, trial.order, signed(nodes[gene].rank), before)
                    choice[gene] = index
                    if shop.has_links:
                        mend_order(shop, trial.order, spare)
                    time_in_order(shop, trial, trial.order, choice, no_holds)
                    tried, effort = tried + 1, effort - count
                    if _is_accepted(shop, trial, standing, compared):
                        for position in range(count):
                            order[position] = trial.order[position]
                        moved = True
                        break
                    choice[gene] = home
                if before == successor:
                    break
                after = nodes[after].next
    return tried


@step
def _move(order: Array, moved: Array, source: int, before: int) -> None:
    """Copy `order`, with the gene at `source` just ahead of the one at `before`."""
    target = before - (source < before)
    for position in range(len(order)):
        shift = (source <= position < target) - (target < position <= source)
        moved[position] = order[position + shift]
    moved[target] = order[source]


@step
def _is_accepted(shop: ShopArrays, trial: Schedule, standing: Schedule, compared: Array) -> bool:
    """Whether the trial dominates, or is equal and lets some machine finish sooner."""
    new, old, gains = trial.status[0].scores, standing.status[0].scores, False
    for column in range(SCORES):
        if compared[column]:
            if new[column] > old[column]:
                return False
            gains |= new[column] < old[column]
    for machine in range(len(shop.machines)):
        end = trial.nodes[last_in(trial, machine)].end
        gains |= end < standing.nodes[last_in(standing, machine)].end
    return gains
