"""Which plan is recommended, and which are offered, where the extra cost leads."""

from dataclasses import replace

from paretoshop import Settings, Solution
from paretoshop.replanning.defaults import calm_objectives, planner_objectives
from paretoshop.runs.objectives import UPSETS
from paretoshop.runs.result_data import rule_behind
from paretoshop.runs.settings import traded_objectives
from tests.explaining import staffed
from tests.explaining.weekend import PLAN, RESULT, SHOP, THRIFTY

FIRST = ["extra_cost", "total_tardiness", "late_jobs", "total_cost"]
CALM = [*FIRST[:2], "moved_operations"]


def front(objectives, *points, **fields):
    plans = [Solution(n, dict(zip(objectives, p, strict=True))) for n, p in enumerate(points, 1)]
    return replace(RESULT, solutions=plans, objectives=objectives, chosen=None, **fields)


def offered(result):
    return [(offer.solution.id, offer.name) for offer in result.offers()]


def test_only_a_shop_with_something_to_buy_or_store_leads_with_the_extra_cost():
    assert planner_objectives(SHOP) == FIRST
    assert planner_objectives(staffed.SHOP)[0] == "total_tardiness"


def test_the_cheapest_is_recommended_and_of_those_the_least_late():
    result = front(FIRST, (0, 90, 1, 10), (0, 60, 3, 20), (500, 0, 0, 510))
    assert [result.pick(rule).id for rule in (None, "cheapest", "punctual")] == [2, 2, 3]


def test_a_replan_goes_on_as_its_plan_was_picked_and_trades_both():
    result = front(FIRST, (0, 60, 3, 20), (500, 0, 0, 510))
    for pick, lead in ((None, "extra_cost"), ("punctual", "total_tardiness")):
        objectives = calm_objectives(SHOP, FIRST, rule_behind(result, pick))
        assert objectives[0] == lead
        assert set(traded_objectives(Settings(objectives=objectives))) == {*FIRST[:2], *UPSETS}


def test_an_upset_must_pay_for_itself_in_money():
    assert front(CALM, (1000, 9, 0), (950, 5, 20), accepted=0).pick().id == 1
    assert front(CALM, (1000, 9, 0), (500, 12, 20), accepted=0).pick().id == 2


def test_lateness_without_a_price_is_still_repaired_for_nothing():
    points = (200, 100, 0), (200, 20, 5), (200, 19, 30), (700, 0, 5)
    before = Solution(1, {"extra_cost": 200, "total_tardiness": 100})
    assert front(CALM, *points, previous=before).pick().id == 2

    was_as_late = replace(SHOP, jobs=[replace(SHOP.jobs[0], planned_finish=132), *SHOP.jobs[1:]])
    assert front(CALM, *points, previous=before, shop=was_as_late).pick().id == 1


def test_offers_run_from_cheap_to_punctual_and_leave_out_bad_bargains():
    result = front(
        FIRST,
        (1000, 100, 9, 9000),
        (1100, 50, 9, 9100),
        (1110, 49, 9, 9110),
        (1500, 60, 9, 9050),
        (1900, 40, 9, 9900),
        (2000, 10, 5, 10_000),
        (9000, 400, 4, 17_000),
    )
    assert offered(result) == [
        (1, "Least extra cost, least total cost"),
        (3, "Less lateness for 110.00 EUR more"),
        (6, "Least lateness, fewest late orders"),
    ]


def test_the_best_plan_that_buys_nothing_is_offered_by_that_name():
    dear = replace(THRIFTY, objectives={"extra_cost": 900, "total_tardiness": 148})
    result = replace(RESULT, solutions=[PLAN, dear], chosen=None)
    assert offered(result) == [(1, "Least extra cost, least lateness"), (2, "Buys nothing")]
