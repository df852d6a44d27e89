import numpy as np
import pytest

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.decoding import schedule_of
from paretoshop_services.engine.encoding import from_genes, to_genes
from paretoshop_services.engine.paper.critical_search import neighbours, search_critical
from paretoshop_services.engine.paper.crossover import cross
from paretoshop_services.engine.paper.gap_search import search_gaps
from paretoshop_services.engine.paper.mutation import mutate
from paretoshop_services.engine.paper.rules import initialize
from paretoshop_services.engine.random_numbers import seeded
from tests.paper.shops import (
    PAPER_OBJECTIVES,
    arrays_of,
    chromosomes,
    genes_of,
    points_of,
    random_jobs,
)


def after_gap_search(shop, genes, effort=10**6):
    orders, choices = chromosomes(shop, genes)
    search_gaps(shop, orders, choices, PAPER_OBJECTIVES, effort)
    return genes_of(shop, orders, choices)[0], points_of(shop, orders, choices)[0]


def neighbours_of(shop, genes, most=100):
    orders, choices = chromosomes(shop, genes)
    schedule = schedule_of(shop, *Chromosomes.unheld(shop, orders, choices).row(0))
    return genes_of(shop, *neighbours(shop, schedule, most, seeded(1)))


def test_ls1_uses_a_gap_that_is_too_short_and_pushes_the_next_operation():
    # Machine 1 is idle until 2, so J1's 3 ticks there end at 7 unless they go first.
    shop = arrays_of([{0: 2}, {1: 2}], [{1: 3}])
    genes = [(0, 0), (0, 1), (1, 1)]
    assert after_gap_search(shop, genes) == ([(0, 0), (1, 1), (0, 1)], (5, 5, 7))
    assert after_gap_search(shop, genes, effort=0) == (genes, (7, 5, 7))


def test_ls1_uses_a_gap_on_another_machine():
    shop = arrays_of([{0: 3}, {1: 1}], [{0: 4, 1: 2}])
    assert after_gap_search(shop, [(0, 0), (0, 1), (1, 0)])[1] == (4, 3, 6)


def test_ls1_uses_the_time_after_a_machines_last_operation():
    shop = arrays_of([{0: 3}], [{0: 2, 1: 2}], [{1: 1}])
    assert after_gap_search(shop, [(0, 0), (2, 1), (1, 0)])[1] == (3, 3, 6)


def test_ls1_takes_an_equal_schedule_in_which_a_machine_ends_sooner():
    shop = arrays_of([{0: 2}, {1: 2}], [{1: 3}], [{2: 9}])
    genes, point = after_gap_search(shop, [(2, 2), (0, 0), (0, 1), (1, 1)])
    assert [job for job, machine in genes if machine == 1] == [1, 0]
    assert point == (9, 9, 16)


def test_ls1_refuses_a_trade():
    # In the gap J1 would cut the makespan from 7 to 6, but take 5 ticks for 4.
    shop = arrays_of([{0: 3}, {1: 1}], [{0: 4, 1: 5}])
    assert after_gap_search(shop, [(0, 0), (0, 1), (1, 0)])[1] == (7, 7, 8)


# The critical path is J0, J1 and J2 on machine 0, then J2 on machine 1, which has a gap.
BLOCK_OF_THREE = [{0: 2}], [{0: 2}], [{0: 1}, {1: 4}], [{1: 1}]
BLOCK_GENES = [(3, 1), (0, 0), (1, 0), (2, 0), (2, 1)]


def test_ls2_shifts_each_operation_of_a_block_ahead_of_each_earlier_one():
    rows = neighbours_of(arrays_of(*BLOCK_OF_THREE), BLOCK_GENES)
    on_machine_0 = [[job for job, machine in row if machine == 0] for row in rows]
    assert on_machine_0 == [[1, 0, 2], [0, 2, 1], [2, 0, 1]]
    assert len(neighbours_of(arrays_of(*BLOCK_OF_THREE), BLOCK_GENES, most=2)) == 2


def test_ls2_keeps_the_best_shift():
    shop = arrays_of(*BLOCK_OF_THREE)
    orders, choices = chromosomes(shop, BLOCK_GENES)
    assert search_critical(shop, orders, choices, PAPER_OBJECTIVES, 100, 1) == 3
    assert points_of(shop, orders, choices) == [(5, 5, 10)]


def test_ls2_moves_work_off_a_full_sequence_to_the_least_loaded_machine_that_is_no_slower():
    shop = arrays_of([{0: 3, 1: 2, 2: 3, 3: 4}], [{0: 3, 3: 9}], [{1: 2}], [{2: 1}])
    rows = neighbours_of(shop, [(0, 0), (2, 1), (3, 2), (1, 0)])
    assert rows == [[(0, 2), (2, 1), (3, 2), (1, 0)]]


def test_ls2_keeps_a_schedule_that_no_neighbour_dominates():
    shop = arrays_of([{0: 3, 1: 3}])
    orders, choices = chromosomes(shop, [(0, 0)])
    assert search_critical(shop, orders, choices, PAPER_OBJECTIVES, 100, 1) == 1
    assert genes_of(shop, orders, choices) == [[(0, 0)]]


AWKWARD = {
    "one operation": [[{0: 1}]],
    "one job": [[{0: 1, 1: 2}, {0: 3}, {0: 2, 1: 2}]],
    "one machine": [[{0: 1}, {0: 2}], [{0: 3}], [{0: 0}]],
    "no time at all": [[{0: 0, 1: 0}, {1: 0}], [{1: 0}, {0: 0}]],
} | {f"random {seed}": random_jobs(seed) for seed in range(40)}


@pytest.mark.parametrize("jobs", AWKWARD.values(), ids=AWKWARD)
def test_operators_keep_chromosomes_valid_and_searches_never_worsen_them(jobs):
    shop = arrays_of(*jobs, machines=4)

    def checked_points(orders, choices):
        again = from_genes(shop, to_genes(shop, orders, choices))
        assert np.array_equal(again, (orders, choices))
        return np.array(points_of(shop, orders, choices))

    population = initialize(shop, 0, 20, False, 1)
    checked_points(*population)
    population = cross(shop, *population, np.arange(10) % 2 == 0, 2)
    checked_points(*population)
    mutate(shop, *population, 3)
    before = checked_points(*population)
    search_gaps(shop, *population, PAPER_OBJECTIVES, 10**6)
    between = checked_points(*population)
    search_critical(shop, *population, PAPER_OBJECTIVES, 100, 4)
    assert (checked_points(*population) <= between).all()
    assert (between <= before).all()
