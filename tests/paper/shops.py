"""Tiny shops, and chromosomes written as the paper writes them: (job, machine), both from 0."""

import numpy as np

from paretoshop import Job, Machine, Operation, Shop
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.decoding import decode
from paretoshop_services.engine.encoding import from_genes, to_genes
from paretoshop_services.engine.scores import BREACH, OF_PLAIN_SHOPS, SCORES

PAPER_OBJECTIVES = np.isin(np.arange(SCORES), [*OF_PLAIN_SHOPS, BREACH])


def shop_of(*jobs, machines=None):
    """A job is a list of operations, and an operation is {machine: duration}."""
    count = machines or 1 + max(machine for job in jobs for step in job for machine in step)
    return Shop(
        [
            Job(f"J{number}", [Operation({f"M{m}": t for m, t in step.items()}) for step in job])
            for number, job in enumerate(jobs)
        ],
        [Machine(f"M{machine}") for machine in range(count)],
    )


def arrays_of(*jobs, machines=None):
    return pack_shop(shop_of(*jobs, machines=machines)).arrays


def chromosomes(shop, *rows):
    return from_genes(shop, np.array(rows, np.int32))


def genes_of(shop, orders, choices):
    return [[tuple(gene) for gene in row] for row in to_genes(shop, orders, choices).tolist()]


def points_of(shop, orders, choices):
    scores = decode(shop, Chromosomes.unheld(shop, orders.copy(), choices), keep_order=True).scores
    return [tuple(point) for point in scores[:, :3].tolist()]


def random_jobs(seed, jobs=4, machines=3):
    rng = np.random.default_rng(seed)

    def operation():
        usable = rng.permutation(machines)[: rng.integers(1, machines + 1)]
        return {int(machine): int(rng.integers(6)) for machine in usable}

    return [[operation() for _ in range(rng.integers(1, 5))] for _ in range(jobs)]
