import pytest

from paretoshop import InputError
from tests.planning.flow_enumeration import true_flow_front
from tests.planning.test_tiny_plants import SEARCHES, solved
from tests.planning.tiny_flows import tiny_flow
from tests.support import seeds

SHOPS = 150


@pytest.mark.parametrize("seed", seeds(SHOPS, quick=15, ci=110))
def test_the_front_equals_the_enumerated_one_and_no_bound_is_above_it(client, seed):
    drawn, objectives = tiny_flow(seed)
    expected = true_flow_front(drawn, objectives)

    for search in SEARCHES:
        try:
            result = solved(client, drawn.shop(), objectives=objectives, **search)
        except InputError:
            assert expected == []
            return
        front = [tuple(s.objectives[name] for name in objectives) for s in result.solutions]
        if front == expected:
            break

    assert front == expected
    for name, values in zip(objectives, zip(*expected, strict=True), strict=False):
        assert result.lower_bounds[name] <= min(values)


@pytest.mark.parametrize("seed", seeds(24, quick=6))
def test_the_paper_s_algorithms_give_valid_plans_or_refuse(client, seed):
    drawn, objectives = tiny_flow(seed)
    algorithm = ("paper", "paper-no-ls", "nsga2")[seed % 3]
    is_feasible = bool(true_flow_front(drawn, ["makespan"]))
    try:
        result = solved(
            client, drawn.shop(), objectives=objectives, algorithm=algorithm, generations=3
        )
    except InputError as error:
        refusal = str(error)
    else:
        assert bool(result.solutions) == is_feasible
        return
    assert "Use the tabu algorithm" in refusal or not is_feasible


@pytest.mark.slow
def test_most_of_the_shops_can_be_solved():
    feasible = [s for s in range(0, SHOPS, 6) if true_flow_front(tiny_flow(s)[0], ["makespan"])]
    assert len(feasible) >= 0.55 * SHOPS / 6
