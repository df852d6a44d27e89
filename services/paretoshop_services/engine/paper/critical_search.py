"""LS-II (section 3.7): shift critical operations, or move work off full sequences."""

import numpy as np

from paretoshop_services.engine.data import NEVER, Array, Chromosomes, ShopArrays, record
from paretoshop_services.engine.decoding import decode
from paretoshop_services.engine.jit import kernel, signed
from paretoshop_services.engine.random_numbers import below, seeded

# `previous` is the operation before this one on its machine. With `joined`, they share a block.
_NODE = record(position="i8", end="i8", previous="i8", critical="?", joined="?")
_SEQUENCE = record(last="i8", load="i8", has_gap="?")


def search_critical(
    shop: ShopArrays, orders: Array, choices: Array, compared: Array, most: int, seed: int
) -> int:
    """Replace each row by the best neighbour that dominates it, and count the schedules tried.

    `compared` marks the scores that count. A row tries at most `most` neighbours.
    """
    rng, tried = seeded(seed), 0
    current = decode(shop, Chromosomes.unheld(orders, choices), keep_order=True)
    for row, old in enumerate(current.scores[:, compared]):
        others = neighbours(shop, orders[row], choices[row], current.starts[row], most, rng)
        new = decode(shop, Chromosomes.unheld(*others)).scores[:, compared]
        tried += len(new)
        better = np.flatnonzero((new <= old).all(axis=1) & (new < old).any(axis=1))
        if len(better):
            best = better[np.lexsort(new[better].T[::-1])[0]]
            orders[row], choices[row] = others[0][best], others[1][best]
    return tried


def neighbours(
    shop: ShopArrays, order: Array, choice: Array, starts: Array, most: int, rng: Array
) -> tuple[Array, Array]:
    """Reassignments if a full sequence ends at the makespan, and shifts otherwise."""
    nodes, sequences = np.zeros(len(order), _NODE), np.zeros(len(shop.machines), _SEQUENCE)
    sequences["last"] = -1
    varied = np.empty((most, len(order)), np.uint32)
    if _survey(shop.operations, shop.modes, order, choice, starts, nodes, sequences):
        count = _reassign(shop.operations, shop.modes, choice, sequences, varied, rng)
        return np.tile(order, (count, 1)), varied[:count]
    count = _shift(shop.operations, order, nodes, varied)
    return varied[:count], np.tile(choice, (count, 1))


@kernel
def _survey(
    operations: Array,
    modes: Array,
    order: Array,
    choice: Array,
    starts: Array,
    nodes: Array,
    sequences: Array,
) -> bool:
    """Mark the blocks of all critical paths. True if a full sequence ends at the makespan."""
    makespan, full = 0, False
    for position in range(len(order)):
        operation = order[position]
        node, mode = nodes[operation], modes[choice[operation]]
        sequence = sequences[mode.machine]
        node.position, node.previous = position, sequence.last
        node.end = starts[operation] + mode.duration
        if sequence.last >= 0 and nodes[sequence.last].end < starts[operation]:
            sequence.has_gap = True
        sequence.last = operation
        sequence.load += mode.duration
        makespan = max(makespan, node.end)
    for position in range(len(order) - 1, -1, -1):
        operation = signed(order[position])
        node = nodes[operation]
        if node.end == makespan:
            node.critical = True
            full |= not sequences[modes[choice[operation]].machine].has_gap
        if node.critical:
            # An operation waited for whichever of its two predecessors ended last.
            follows = operation > 0 and operations[operation - 1].job == operations[operation].job
            job_ready = nodes[operation - 1].end if follows else 0
            machine_free = nodes[node.previous].end if node.previous >= 0 else -1
            if machine_free >= job_ready:
                node.joined = nodes[node.previous].critical = True
            if follows and job_ready >= machine_free:
                nodes[operation - 1].critical = True
    return full


@kernel
def _shift(operations: Array, order: Array, nodes: Array, orders: Array) -> int:
    """Put each operation of a block ahead of each earlier one. Returns the rows filled.

    Its job's genes in between go with it, which keeps the order valid.
    """
    count = 0
    for operation in range(len(order)):
        job, stop, ahead = operations[operation].job, nodes[operation].position + 1, operation
        while nodes[ahead].joined and count < len(orders):
            ahead = nodes[ahead].previous
            if operations[ahead].job == job:
                break
            for position in range(len(order)):
                orders[count, position] = order[position]
            target = first = nodes[ahead].position
            for phase in range(2):
                for position in range(first, stop):
                    if (operations[order[position]].job == job) == (phase == 0):
                        orders[count, target] = order[position]
                        target += 1
            count += 1
    return count


@kernel
def _reassign(
    operations: Array, modes: Array, choice: Array, sequences: Array, choices: Array, rng: Array
) -> int:
    """Move each operation of a full sequence to the least loaded machine that is no slower."""
    count = 0
    for operation in range(len(choice)):
        home = modes[choice[operation]]
        if sequences[home.machine].has_gap or count == len(choices):
            continue
        least, ties, chosen = NEVER, 0, choice[operation]
        for mode in range(operations[operation].first_mode, operations[operation].mode_stop):
            load = sequences[modes[mode].machine].load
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
