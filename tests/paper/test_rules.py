import numpy as np
import pytest

from paretoshop_services.engine.paper.rules import COMBINATIONS, assign, initialize, sequence
from tests.paper.shops import arrays_of

THREE_JOBS = [{0: 3, 1: 5}], [{0: 1, 1: 6}], [{0: 2, 1: 4}]


def assignments(shop, rule):
    choices = (assign(shop, rule, np.random.default_rng(seed)) for seed in range(80))
    return {tuple(shop.modes["machine"][choice].tolist()) for choice in choices}


def sequences(shop, rule):
    choice = shop.operations["first_mode"]
    orders = (sequence(shop, choice, rule, np.random.default_rng(seed)) for seed in range(80))
    return {tuple(order.tolist()) for order in orders}


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("minimum_time", {(0, 0, 0)}),
        # 3 on M0, then 3 + 1 beats 6, then 4 + 2 loses to 4.
        ("local_minimum", {(0, 0, 1)}),
        # The 1 first, then 1 + 2 is the least entry, then 3 + 3 loses to 5.
        ("global_minimum", {(1, 0, 0)}),
        # Any turns: J2, J0, J1 ties at 5 and may then tie at 6.
        ("permutation", {(0, 0, 1), (1, 0, 0), (0, 0, 0), (0, 1, 0)}),
    ],
)
def test_assignment_rules(rule, expected):
    assert assignments(arrays_of(*THREE_JOBS), rule) == expected


def test_the_random_assignment_reaches_every_one():
    assert len(assignments(arrays_of(*THREE_JOBS), "random")) == 8


@pytest.mark.parametrize("rule", ["minimum_time", "global_minimum", "local_minimum", "permutation"])
def test_equal_machines_are_chosen_at_random(rule):
    assert assignments(arrays_of([{0: 2, 1: 2, 2: 3}]), rule) == {(0,), (1,)}


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        # The work left is 8, 3, 2 along the first job and 4 for the second.
        ("most_work", {(0, 3, 1, 2)}),
        ("most_operations", {(0, 1, 2, 3), (0, 1, 3, 2)}),
        # The 1 and the 2 wait behind the 5.
        ("shortest_time", {(3, 0, 1, 2)}),
        ("random", {(3, 0, 1, 2), (0, 3, 1, 2), (0, 1, 3, 2), (0, 1, 2, 3)}),
    ],
)
def test_sequencing_rules(rule, expected):
    assert sequences(arrays_of([{0: 5}, {0: 1}, {0: 2}], [{0: 4}]), rule) == expected


def test_the_population_loops_over_twenty_combinations_across_calls():
    shop = arrays_of(*THREE_JOBS)
    _, choices = initialize(shop, first=24, count=12, only_random=False, seed=1)
    machines = shop.modes["machine"][choices].tolist()
    assert len(set(COMBINATIONS)) == 20
    assert machines == [[0, 0, 0]] * 4 + [[1, 0, 0]] * 4 + [[0, 0, 1]] * 4
