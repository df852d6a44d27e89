"""LS-II (section 3.7): shift critical operations, or move work off full sequences."""

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.constraints.precedence import last_awaited
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.decoding import decode, time_row
from paretoshop_services.engine.jit import by_reference, kernel, signed
from paretoshop_services.engine.random_numbers import below, seeded
from paretoshop_services.engine.schedule import Schedule, is_operation, new_schedule

# With `joined`, an operation shares a block with the one before it on its machine.
_MARK = record(critical="?", joined="?")


def search_critical(
    shop: ShopArrays, orders: Array, choices: Array, compared: Array, most: int, seed: int
) -> int:
    """Replace each row by the best neighbour that dominates it, and count the schedules tried.

    `compared` marks the scores that count. A row tries at most `most` neighbours.
    """
    rng, tried, schedule = seeded(seed), 0, new_schedule(shop)
    rows = Chromosomes.unheld(shop, orders, choices)
    for row in range(len(orders)):
        time_row(shop, schedule, *rows.row(row))
        old, others = schedule.scores[compared], neighbours(shop, schedule, most, rng)
        new = decode(shop, Chromosomes.unheld(shop, *others)).scores[:, compared]
        tried += len(new)
        better = np.flatnonzero((new <= old).all(axis=1) & (new < old).any(axis=1))
        if len(better):
            best = better[np.lexsort(new[better].T[::-1])[0]]
            orders[row], choices[row] = others[0][best], others[1][best]
    return tried


def neighbours(shop: ShopArrays, schedule: Schedule, most: int, rng: Array) -> tuple[Array, Array]:
    """Reassignments if a full sequence ends at the makespan, and shifts otherwise."""
    order, choice = schedule.order, schedule.operations["mode"].copy()
    marks, has_gap = np.zeros(len(schedule.nodes), _MARK), np.zeros(len(shop.queues), bool)
    varied = np.empty((most, len(order)), np.uint32)
    if _survey(shop, schedule, marks, has_gap):
        count = _reassign(
            shop.operations, shop.modes, choice, schedule.queues, has_gap, varied, rng
        )
        return np.tile(order, (count, 1)), varied[:count]
    count = _shift(shop.operations, order, schedule.nodes, marks, varied)
    return varied[:count], np.tile(choice, (count, 1))


@kernel
def _survey(shop: ShopArrays, schedule: Schedule, marks: Array, has_gap: Array) -> bool:
    """Mark the blocks of all critical paths. True if a full sequence ends at the makespan."""
    shop, schedule = by_reference(shop), by_reference(schedule)
    nodes, last_end, full = schedule.nodes, 0, False
    for operation in schedule.order:
        node = nodes[operation]
        has_gap[node.queue] |= (
            is_operation(schedule, node.prev) and nodes[node.prev].end < node.start
        )
        last_end = max(last_end, node.end)
    for operation in schedule.order[::-1]:
        node, mark = nodes[operation], marks[operation]
        if node.end == last_end:
            mark.critical = True
            full |= not has_gap[node.queue]
        if mark.critical:
            # An operation waited for whichever of its two predecessors ended last.
            awaited, ready = last_awaited(shop, nodes, operation)
            free = nodes[node.prev].end if is_operation(schedule, node.prev) else -1
            if free >= ready:
                mark.joined = marks[node.prev].critical = True
            marks[awaited].critical |= ready >= free
    return full


@kernel
def _shift(operations: Array, order: Array, nodes: Array, marks: Array, orders: Array) -> int:
    """Put each operation of a block ahead of each earlier one. Returns the rows filled.

    Its job's genes in between go with it, which keeps the order valid.
    """
    count = 0
    for operation in range(len(order)):
        job, stop, ahead = operations[operation].job, signed(nodes[operation].rank) + 1, operation
        while marks[ahead].joined and count < len(orders):
            ahead = signed(nodes[ahead].prev)
            if operations[ahead].job == job:
                break
            for position in range(len(order)):
                orders[count, position] = order[position]
            target = first = signed(nodes[ahead].rank)
            for phase in range(2):
                for position in range(first, stop):
                    if (operations[order[position]].job == job) == (phase == 0):
                        orders[count, target] = order[position]
                        target += 1
            count += 1
    return count


@kernel
def _reassign(
    operations: Array,
    modes: Array,
    choice: Array,
    queues: Array,
    has_gap: Array,
    choices: Array,
    rng: Array,
) -> int:
    """Move each operation of a full sequence to the least loaded machine that is no slower."""
    count = 0
    for operation in range(len(choice)):
        home = modes[choice[operation]]
        if has_gap[home.queue] or count == len(choices):
            continue
        least, ties, chosen = NEVER, 0, choice[operation]
        for mode in range(operations[operation].first_mode, operations[operation].mode_stop):
            load = queues[modes[mode].queue].load
            no_slower = mode != choice[operation] and modes[mode].duration <= home.duration
            if no_slower and load <= least:
                least, ties = load, 1 + ties * (load == least)
                if below(rng, ties) == 0:
                    chosen = mode
        if ties:
            for other in range(len(choice)):
                choices[count, other] = choice[other]
            choices[count, operation] = chosen
            count += 1
    return count
