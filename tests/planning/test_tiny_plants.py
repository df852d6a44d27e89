import pytest

from paretoshop import InputError, check
from tests.planning.enumeration import true_front
from tests.planning.tiny_plants import tiny_plant, tiny_plant_with_options
from tests.support import seeds

PLANTS = 80
DRAWS = tiny_plant, tiny_plant_with_options
# Nearly every front is whole after the short search. The few others get the long one.
SEARCHES = ({"generations": 3, "width": 4}, {"generations": 40, "width": 8})


def solved(client, shop, **settings):
    """The result, whose plans are all valid. It has none where pins cannot be kept."""
    run = client.create_run(shop, **settings)
    *_, last = client.watch(run.id)
    assert last.run.state == "finished", last.run.message
    result = client.result(run.id)
    assert not result.solutions or check(shop, result) == []
    return result


def accepted(drawn):
    """The shop, or None if it is refused. Only a shop with no schedule may be."""
    try:
        return drawn.shop()
    except InputError as error:
        refusal = str(error)
    assert "it can never work" in refusal or true_front(drawn, ["makespan"]) == []
    return None


@pytest.mark.parametrize("draw", DRAWS)
@pytest.mark.parametrize("seed", seeds(PLANTS, quick=10, ci=50))
def test_the_front_equals_the_enumerated_one_and_no_bound_is_above_it(client, seed, draw):
    drawn, objectives = draw(seed)
    if not (shop := accepted(drawn)):
        return
    expected = true_front(drawn, objectives)

    for search in SEARCHES:
        result = solved(client, shop, objectives=objectives, **search)
        front = [tuple(s.objectives[name] for name in objectives) for s in result.solutions]
        if front == expected:
            break

    assert front == expected
    for name, values in zip(objectives, zip(*expected, strict=True), strict=False):
        assert result.lower_bounds[name] <= min(values)


@pytest.mark.parametrize("draw", DRAWS)
@pytest.mark.parametrize("seed", seeds(24, quick=6))
def test_the_paper_s_algorithms_give_valid_plans_or_refuse(client, seed, draw):
    drawn, objectives = draw(seed)
    shop, algorithm = accepted(drawn), ("paper", "paper-no-ls", "nsga2")[seed % 3]
    if shop and "moved_operations" in objectives:
        with pytest.raises(InputError, match=r"cannot keep to an earlier plan\. Use the tabu"):
            client.create_run(shop, objectives=objectives, algorithm=algorithm)
    elif shop:
        result = solved(client, shop, objectives=objectives, algorithm=algorithm, generations=3)
        assert bool(result.solutions) == bool(true_front(drawn, ["makespan"]))


@pytest.mark.parametrize("draw", DRAWS)
def test_most_of_the_plants_can_be_solved(draw):
    plants = [draw(seed)[0] for seed in range(0, PLANTS, 5)]
    feasible = [drawn for drawn in plants if accepted(drawn) and true_front(drawn, ["makespan"])]
    assert len(feasible) >= 0.7 * len(plants)


@pytest.mark.parametrize("seed", seeds(12, quick=0))
def test_trying_every_start_agrees_with_trying_every_order(seed):
    drawn, _ = tiny_plant(seed)
    if accepted(drawn):
        objectives = "makespan", "total_setup"
        assert true_front(drawn, objectives, every_start=True) == true_front(drawn, objectives)
