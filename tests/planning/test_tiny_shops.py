import pytest

from paretoshop import InputError, RunError, check
from tests.planning.enumeration import true_front
from tests.planning.tiny import OBJECTIVE_CHOICES, sketch
from tests.support import seeds

SHOPS = 120
# Nearly every front is whole after the short search. The few others get the long one.
SEARCHES = ({"generations": 3, "width": 4}, {"generations": 40, "width": 8})


@pytest.mark.parametrize("seed", seeds(SHOPS, quick=15))
def test_the_front_is_feasible_and_equals_the_enumerated_one(client, seed):
    drawn, objectives = sketch(seed), OBJECTIVE_CHOICES[seed % len(OBJECTIVE_CHOICES)]
    expected = true_front(drawn, objectives)
    if not expected:
        with pytest.raises((InputError, RunError), match=r"pin|can never fit"):
            client.solve(drawn.shop(), objectives=objectives, **SEARCHES[0])
        return

    for search in SEARCHES:
        run = client.create_run(drawn.shop(), objectives=objectives, **search)
        *_, last = client.watch(run.id)
        assert last.run.state == "finished", last.run.message
        result = client.result(run.id)
        front = [tuple(s.objectives[name] for name in objectives) for s in result.solutions]
        if front:
            assert check(drawn.shop(), result) == []
        if front == expected:
            break
    assert front == expected


def test_most_of_the_shops_can_be_solved():
    feasible = [seed for seed in range(0, SHOPS, 5) if true_front(sketch(seed), ["makespan"])]
    assert len(feasible) >= 0.75 * SHOPS / 5
