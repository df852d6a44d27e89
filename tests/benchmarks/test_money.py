import pytest

from benchmarks.problems.gear_works import with_nothing_to_buy
from benchmarks.problems.money import just_in_time, priced_plant
from benchmarks.report import blocks
from benchmarks.trials import Measurement, Results, Trial
from paretoshop import check
from paretoshop.shop.overtime import on_offer


def option_costs(shop):
    return [o.cost for job in shop.jobs for step in job.operations for o in step.all_options]


@pytest.mark.parametrize("people", [False, True])
def test_a_priced_plant_has_the_same_orders_with_and_without_its_offers(people):
    offered, bare = (priced_plant(100, people=people, offers=has) for has in (True, False))
    assert [bool(on_offer(shop)) for shop in (offered, bare)] == [True, False]
    assert [any(option_costs(shop)) for shop in (offered, bare)] == [True, False]
    costs = [[(j.due, j.late_rate, j.early_rate) for j in shop.jobs] for shop in (offered, bare)]
    assert costs[0] == costs[1]
    assert bool(bare.resources) == people


@pytest.mark.parametrize("storage", [False, True])
def test_the_gear_works_with_nothing_to_buy(storage):
    shop = with_nothing_to_buy(storage=storage)
    assert (on_offer(shop), any(option_costs(shop))) == ([], False)
    assert any(job.early_rate for job in shop.jobs) == storage


def test_a_bill_stands_beside_that_with_nothing_to_buy(tmp_path):
    results, parts = Results(), {"overtime": 0, "outside_work": 0, "storage": 20}
    for method, figures in {
        "gear-money": {"value": 900, "lateness": 520, "overtime": 360},
        "gear-money-none": {"value": 1200, "lateness": 1180},
    }.items():
        made = Measurement(Trial(method, "gear-works", 1, 30), parts | figures)
        results.add(made, tmp_path / "results")
    text = blocks(results, ["gear-money"])["gear-money"]
    assert "| 1 | 900 | 520 | 360 | 0 | 20 | 1,200 | 1,180 | 20 | -25.00% |" in text


@pytest.mark.slow
def test_a_small_shop_that_pays_for_being_early_comes_near_its_best_known_cost(client, data):
    problem = just_in_time("tight-equal-10x2-1")
    result = client.solve(problem.shop, objectives=[problem.objective], generations=4)
    assert check(problem.shop, result) == []
    assert problem.best <= problem.value(result.solutions[0]) <= 1.1 * problem.best
