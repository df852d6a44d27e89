"""Mutation (section 3.5): a swap in the order, and a change of machine."""

from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.encoding import renumber
from paretoshop_services.engine.jit import kernel, signed
from paretoshop_services.engine.random_numbers import below, seeded


def mutate(shop: ShopArrays, orders: Array, choices: Array, seed: int) -> None:
    """Give each row both mutations, in place."""
    rng = seeded(seed)
    _swap_genes(shop.jobs, shop.operations, orders, rng)
    renumber(shop, orders)
    _change_machine(shop.operations, shop.modes, choices, rng)


@kernel
def _swap_genes(jobs: Array, operations: Array, orders: Array, rng: Array) -> None:
    """Swap two genes of different jobs."""
    length = orders.shape[1]
    for row in range(len(orders)):
        first = below(rng, length)
        job = operations[orders[row, first]].job
        countdown = below(rng, length - signed(jobs[job].stop - jobs[job].first))
        for second in range(length):
            if operations[orders[row, second]].job != job:
                if countdown == 0:
                    gene = orders[row, first]
                    orders[row, first], orders[row, second] = orders[row, second], gene
                    break
                countdown -= 1


@kernel
def _change_machine(operations: Array, modes: Array, choices: Array, rng: Array) -> None:
    """Move one operation to a faster machine or, if it has none, to any other."""
    for row in range(len(choices)):
        operation = below(rng, len(operations))
        current = signed(choices[row, operation])
        first = signed(operations[operation].first_mode)
        others = signed(operations[operation].mode_stop) - first - 1
        faster = 0
        while modes[first + faster].duration < modes[current].duration:
            faster += 1
        if others:
            mode = first + below(rng, faster if faster else others)
            choices[row, operation] = mode + (mode >= current)
