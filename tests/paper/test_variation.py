import numpy as np

from paretoshop_services.engine.paper.crossover import cross, cross_orders, itp
from paretoshop_services.engine.paper.mutation import mutate
from tests.paper.shops import arrays_of, chromosomes, genes_of

EITHER = {0: 1, 1: 1}


def parents():
    """Three jobs of two operations. One parent uses only machine 0, and the other machine 1."""
    shop = arrays_of(*[[EITHER, EITHER]] * 3)
    first, second = (
        [(job, 0) for job in (0, 1, 2, 0, 1, 2)],
        [(job, 1) for job in (2, 2, 1, 0, 1, 0)],
    )
    return shop, *chromosomes(shop, first, second)


def crossed_jobs(reverse):
    shop, orders, _ = parents()
    children = cross_orders(shop, orders, np.array([[True, False, False]]), np.array([reverse]))
    return shop.operations["job"][children].tolist()


def test_ipox_keeps_one_set_in_place_and_fills_in_order():
    assert crossed_jobs(reverse=False) == [[0, 2, 2, 0, 1, 1], [2, 2, 1, 0, 1, 0]]


def test_rpox_fills_in_reverse_order():
    assert crossed_jobs(reverse=True)[0] == [0, 1, 1, 0, 2, 2]


def test_the_second_child_keeps_the_second_set_of_the_second_parent():
    shop, orders, _ = parents()
    children = cross_orders(shop, orders, np.array([[False, True, True]]), np.array([False]))
    assert shop.operations["job"][children[1]].tolist() == [1, 2, 1, 0, 2, 0]


def test_itp_takes_machines_from_one_parent_between_the_cuts():
    shop, orders, choices = parents()
    inherited = np.empty_like(choices)
    itp(orders, choices, np.array([[1, 3]]), inherited)
    machines = [[machine for _, machine in row] for row in genes_of(shop, orders, inherited)]
    assert machines == [[1, 0, 0, 0, 1, 1], [0, 1, 1, 1, 0, 0]]


def test_cuts_leave_the_first_and_the_last_gene_outside():
    shop, orders, choices = parents()
    for seed in range(30):
        child = genes_of(shop, *cross(shop, orders, choices, np.array([False]), seed))[0]
        assert child[0][1] == child[-1][1] == 1
        assert any(machine == 0 for _, machine in child)


def mutants(shop, genes):
    orders, choices = chromosomes(shop, *[genes] * 100)
    mutate(shop, orders, choices, seed=1)
    return {tuple(row) for row in genes_of(shop, orders, choices)}


def test_a_swap_takes_two_jobs_and_operations_keep_their_machines():
    shop = arrays_of([{0: 1}, {1: 1}], [{2: 1}])
    expected = {((1, 2), (0, 0), (0, 1)), ((0, 0), (1, 2), (0, 1))}
    assert mutants(shop, [(0, 0), (0, 1), (1, 2)]) == expected


def test_a_machine_gives_way_to_a_faster_one():
    shop = arrays_of([{0: 1, 1: 2, 2: 3, 3: 3, 4: 9}])
    assert mutants(shop, [(0, 3)]) == {((0, 0),), ((0, 1),)}


def test_a_fastest_machine_gives_way_to_any_other():
    shop = arrays_of([{0: 1, 1: 1, 2: 5}])
    assert mutants(shop, [(0, 1)]) == {((0, 0),), ((0, 2),)}
