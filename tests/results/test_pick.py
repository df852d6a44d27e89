import pytest

from paretoshop import InputError
from tests.results.samples import front_of, result_of

FRONT = front_of((10, 900), (12, 500), (15, 450), (20, 400))


@pytest.mark.parametrize(
    ("choice", "expected"),
    [(None, 2), ("balanced", 2), ("makespan", 1), ("total_workload", 4), (3, 3), ("3", 3)],
)
def test_a_solution_is_picked_by_balance_objective_or_id(choice, expected):
    assert FRONT.pick(choice).id == expected


def test_balance_does_not_depend_on_units():
    assert front_of((10_000, 9), (12_000, 5), (15_000, 4.5), (20_000, 4)).pick().id == 2


def test_equally_balanced_solutions_give_the_first():
    assert front_of((0.1, 0.7), (0.4, 0.3)).pick().id == 1


def test_balance_settles_a_tie_for_the_best():
    names = ("makespan", "critical_workload", "total_workload")

    assert front_of((1, 1, 9), (1, 4, 4), (1, 9, 1), names=names).pick("makespan").id == 2


@pytest.mark.parametrize("choice", [9, "total_setup", ""])
def test_a_wrong_choice_lists_the_right_ones(choice):
    with pytest.raises(InputError, match=r"balanced, makespan, total_workload .*\(1, 2, 3, 4\)"):
        FRONT.pick(choice)


def test_an_empty_front_has_nothing_to_pick():
    with pytest.raises(InputError, match="empty"):
        result_of().pick()
