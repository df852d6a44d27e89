from itertools import permutations

import numpy as np

from paretoshop import Job, Machine, Operation, Setup, Shop
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.construct.blending import blend
from paretoshop_services.engine.construct.by_family import group
from paretoshop_services.engine.construct.dispatching import dispatch
from paretoshop_services.engine.construct.job_by_job import build
from paretoshop_services.engine.decoding import decode
from paretoshop_services.engine.encoding import from_genes, to_genes
from paretoshop_services.engine.scores import TOTAL_SETUP
from tests.engine.plants import is_in_order, plant
from tests.paper.shops import arrays_of, chromosomes, genes_of, points_of, random_jobs


def test_dispatching_spans_balanced_and_least_total_workload():
    shop = arrays_of([{0: 2, 1: 3}], [{0: 2, 1: 3}])
    assert points_of(shop, *dispatch(shop, 2, False, 1)) == [(3, 3, 5), (4, 4, 4)]


def test_dispatching_by_due_date_starts_with_the_urgent_job():
    jobs = [Job("calm", [Operation({"m": 3})], due=99), Job("urgent", [Operation({"m": 2})], due=2)]
    assert dispatch(pack_shop(Shop(jobs)).arrays, 1, True, 1)[0].tolist() == [[1, 0]]


def test_one_first_schedule_has_every_job_go_at_an_even_pace():
    # The middle of the long operation comes between those of the two short ones.
    shop = arrays_of([{0: 10}], [{1: 1}, {0: 1}, {1: 6}, {0: 2}])
    assert [1, 2, 0, 3, 4] in dispatch(shop, 4, False, 1)[0].tolist()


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


def test_a_child_by_job_takes_each_job_whole_from_one_parent():
    shop = arrays_of(*[[{0: 1, 1: 1}] * 6] * 8)
    parents = chromosomes(shop, *([(job, m) for job in range(8) for _ in range(6)] for m in (0, 1)))
    _, choices = blend(shop, *parents, np.array([0.5]), np.array([0]), 1, np.array([True]))
    assert set(shop.modes["machine"][choices[0]].reshape(8, 6).sum(axis=1)) == {0, 6}


def test_a_child_by_time_takes_one_stretch_of_the_second_parent_whole():
    shop = arrays_of(*[[{0: 1, 1: 1}]] * 10)
    first, second = [(job, 0) for job in range(10)], [(job, 1) for job in reversed(range(10))]
    for seed in range(20):
        parents, marked = chromosomes(shop, first, second), np.array([True])
        child = blend(shop, *parents, np.array([0.4]), np.array([0]), seed, by_time=marked)
        (genes,) = genes_of(shop, *child)
        taken = [place for place, (_, machine) in enumerate(genes) if machine == 1]
        assert 2 <= len(taken) <= 4
        assert genes[taken[0] : taken[-1] + 1] == second[taken[0] : taken[-1] + 1]
        assert genes[: taken[0]] == sorted(genes[: taken[0]])


def test_job_by_job_takes_the_machine_that_works_sooner():
    machines = [Machine("fast", downtime=[(0, 50)]), Machine("slow")]
    shop = pack_shop(Shop([Job("a", [Operation({"fast": 2, "slow": 5})])], machines)).arrays
    assert shop.modes["machine"][build(shop, 1, False, 1)[1]].tolist() == [[1]]


def test_a_part_is_as_urgent_as_the_assembly_that_it_feeds():
    jobs = [
        Job("stock", [Operation({"m": 3})], due=30),
        Job("assembly", [Operation({"bench": 1}, after=["part"])], due=4),
        Job("part", [Operation({"m": 3})]),
    ]
    orders = build(pack_shop(Shop(jobs)).arrays, 1, True, 1).orders
    assert orders[0, 0] == 2


def setups_of(shop, rows):
    return decode(shop, Chromosomes.unheld(shop, *rows[:2]), keep_order=True).scores[:, TOTAL_SETUP]


def test_by_family_finds_the_cheap_order_of_families_and_keeps_each_on_one_machine():
    jobs = [
        Job(f"{colour} {number}", [Operation({"booth": 5, "spare": 5})], family=colour)
        for number in range(4)
        for colour in ("black", "white", "red")
    ]
    darker = {("white", "red"), ("red", "black")}
    setups = [
        Setup(before=before, after=after, duration=1 if (before, after) in darker else 30)
        for before, after in permutations(("black", "white", "red"), 2)
    ]
    shop = pack_shop(Shop(jobs, setups=setups)).arrays

    assert setups_of(shop, group(shop, 1, 1)).tolist() == [1]


def test_by_family_keeps_the_order_of_assemblies_and_has_less_setup_than_job_by_job():
    for seed in range(4):
        shop = plant(300, seed)
        grouped = group(shop, 2, seed)
        assert all(is_in_order(shop, order) for order in grouped[0])
        assert setups_of(shop, grouped).max() < setups_of(shop, build(shop, 2, False, seed)).min()
