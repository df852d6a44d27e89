import numpy as np

from paretoshop import Job, Operation, Shop
from paretoshop_services.engine.blending import blend
from paretoshop_services.engine.dispatching import dispatch
from paretoshop_services.engine.encoding import from_genes, to_genes
from paretoshop_services.packing import pack_shop
from tests.paper.shops import arrays_of, chromosomes, genes_of, points_of, random_jobs


def test_dispatching_spans_balanced_and_least_total_workload():
    shop = arrays_of([{0: 2, 1: 3}], [{0: 2, 1: 3}])
    assert points_of(shop, *dispatch(shop, 2, False, 1)) == [(3, 3, 5), (4, 4, 4)]


def test_dispatching_by_due_date_starts_with_the_urgent_job():
    jobs = [Job("calm", [Operation({"m": 3})], due=99), Job("urgent", [Operation({"m": 2})], due=2)]
    assert dispatch(pack_shop(Shop(jobs)).arrays, 1, True, 1)[0].tolist() == [[1, 0]]


def test_a_blend_sits_at_the_mean_of_its_parents_positions():
    shop = arrays_of([{0: 1}], [{0: 1}], [{0: 1}], [{0: 1}])
    parents = chromosomes(shop, [(j, 0) for j in (0, 1, 2, 3)], [(j, 0) for j in (1, 3, 2, 0)])
    orders, _ = blend(shop, *parents, np.array([0.4]), np.array([0]), 1)
    assert orders.tolist() == [[1, 0, 2, 3]]


def test_shares_of_0_and_1_copy_a_parent():
    shop = arrays_of([{0: 1, 1: 2}], [{0: 1, 1: 2}])
    first, second = [(0, 0), (1, 1)], [(1, 0), (0, 1)]
    parents = chromosomes(shop, first, second, first, second)
    children = blend(shop, *parents, np.array([0.0, 1.0]), np.array([0, 0]), 1)
    assert genes_of(shop, *children) == [first, second]


def test_dispatched_and_mutated_chromosomes_survive_encoding():
    for seed in range(60):
        shop = arrays_of(*random_jobs(seed, 1 + seed % 5, 1 + seed % 3), machines=4)
        parents = dispatch(shop, 8, bool(seed % 2), seed)
        children = blend(shop, *parents, np.full(4, 0.5), np.arange(4) * 3, seed)
        for made in (parents, children):
            assert np.array_equal(from_genes(shop, to_genes(shop, *made)), made), seed
