import pytest

from paretoshop import InputError, RunError, check
from tests.planning.enumeration import true_front
from tests.planning.tiny import OBJECTIVE_CHOICES, sketch

SHOPS = 360
GENERATIONS = 6


@pytest.mark.parametrize("seed", range(SHOPS))
def test_the_front_is_feasible_and_equals_the_enumerated_one(client, seed):
    drawn, objectives = sketch(seed), OBJECTIVE_CHOICES[seed % len(OBJECTIVE_CHOICES)]
    expected = true_front(drawn, objectives)

    def solve():
        return client.solve(drawn.shop(), objectives=objectives, generations=GENERATIONS, width=4)

    if not expected:
        with pytest.raises((InputError, RunError), match=r"pin|can never fit"):
            solve()
        return
    result = solve()
    assert check(drawn.shop(), result) == []
    assert [tuple(s.objectives[name] for name in objectives) for s in result.solutions] == expected


def test_most_of_the_shops_can_be_solved():
    feasible = [seed for seed in range(0, SHOPS, 9) if true_front(sketch(seed), ["makespan"])]
    assert len(feasible) >= 0.75 * SHOPS / 9
