"""A planner's defaults, choice and offers, and what a saved result remembers of them."""

import json
import random
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from paretoshop import MachineDown, Result, Setup, Solution
from paretoshop import ScheduledOperation as Row
from paretoshop.replanning import planner_settings, prepare, what_if
from paretoshop.runs.result_data import rule_behind
from paretoshop.schedule.figures import figures
from tests.planning.plants import MONDAY, SCHEDULE, WORKS, replanned
from tests.results.samples import front_of
from tests.support.shops import TWO_JOBS

FIRST = ("total_tardiness", "late_jobs", "makespan")
CALM = ("total_tardiness", "reshuffled_operations", "moved_operations")


def planning(*points, names=FIRST, **fields):
    return replace(front_of(*points, names=names), planning=True, **fields)


def values(solution):
    return tuple(solution.objectives.values())


@pytest.mark.parametrize(
    ("shop", "given", "objectives"),
    [
        (WORKS, {}, [*FIRST, "total_flow_time"]),
        (replace(WORKS, setups=[Setup("Frame", "Shaft", 1)]), {}, [*FIRST, "total_setup"]),
        (WORKS, {"max": {"max_tardiness": 9}}, [*FIRST, "max_tardiness"]),
        (WORKS, {"objectives": ["makespan"]}, ["makespan"]),
        (TWO_JOBS, {}, ["makespan", "total_workload", "critical_workload"]),
    ],
)
def test_the_objectives_follow_from_what_the_shop_has(shop, given, objectives):
    assert planner_settings(shop, **given) == {**given, "objectives": objectives, "planning": True}


def test_the_choice_gives_up_a_little_lateness_for_fewer_late_orders():
    result = planning((100, 9, 50), (104, 7, 50), (120, 5, 45), (300, 20, 30))

    assert values(result.pick()) == (104, 7, 50)
    assert values(replace(result, planning=False).pick()) == (120, 5, 45)


@pytest.mark.parametrize(
    ("accepted", "waiting", "points", "chosen"),
    [
        pytest.param(100, 100, [(100, 0, 0), (50, 2, 9)], 0, id="better plans are only offered"),
        pytest.param(0, 100, [(100, 0, 0), (50, 2, 9)], 1, id="unless the plant has gained room"),
        pytest.param(100, 200, [(200, 0, 0), (100, 3, 9)], 1, id="a rush order is served"),
        pytest.param(0, 0, [(600, 0, 1), (0, 0, 29)], 1, id="sliding is free"),
        pytest.param(100, 200, [(200, 0, 9), (103, 2, 40), (100, 20, 60)], 1, id="upsets must pay"),
        pytest.param(100, 100, [(101, 0, 1), (100, 9, 50)], 1, id="never later than waiting"),
        pytest.param(0, 1, [(1, 0, 1), (0, 30, 90)], 1, id="any price for all on time"),
    ],
)
def test_the_calm_choice(accepted, waiting, points, chosen):
    result = planning(*points, names=CALM, accepted=accepted, waiting={CALM[0]: waiting})

    assert values(result.pick()) == points[chosen]


def test_lateness_that_no_plan_can_avoid_does_not_hide_a_gain():
    result = planning((1010, 0, 0), (1000, 5, 9), names=CALM, accepted=1000)

    assert values(result.pick()) == (1010, 0, 0)
    assert values(replace(result, lower_bounds={CALM[0]: 1000}).pick()) == (1000, 5, 9)


def test_offers_differ_and_say_what_they_are_good_at():
    twins = [(101 + n / 10, 9, 49.9 - n / 100) for n in range(20)]
    result = planning((100, 9, 50), *twins, (150, 5, 48), (200, 12, 40), (300, 20, 30))

    assert [(offer.name, values(offer.solution)) for offer in result.offers()[1:]] == [
        ("Fewest late orders", (150, 5, 48)),
        ("Earlier finish", (200, 12, 40)),
        ("Earliest finish", (300, 20, 30)),
    ]
    assert [offer.is_chosen for offer in result.offers()] == [True, False, False, False]
    assert "east lateness" in result.offers()[0].name


def test_of_plans_that_end_together_none_ends_earliest():
    result = planning((100, 9, 50), (150, 5, 50), (200, 3, 50))

    assert not any("finish" in offer.name for offer in result.offers())


def test_lateness_is_called_weighted_where_weights_differ():
    shop = replace(WORKS, jobs=[replace(job, weight=len(job.name)) for job in WORKS.jobs])

    offers = planning((100, 9, 50), (150, 5, 50), shop=shop).offers()

    assert offers[0].name == "Least weighted lateness"
    assert list(figures(shop, MONDAY.pick()))[:3] == ["Orders late", "In all", "Weighted"]


@pytest.mark.parametrize("seed", range(40))
def test_every_name_is_true_beside_the_other_offers(seed):
    chance, names = random.Random(seed), (*FIRST, *CALM[1:])
    points = {tuple(chance.randint(1, 6) for _ in names) for _ in range(25)}
    offers = planning(*points, names=names, accepted=0).offers()
    words = {"lateness": 0, "late orders": 1, "finish": 2, "reshuffles": 3, "moves": 4}

    assert len({offer.name for offer in offers}) == len(offers)
    for offer in offers:
        for virtue in set(offer.name.lower().split(", ")) - {"calm repair", "good all round"}:
            degree, noun = virtue.split(" ", 1)
            others = [each for each in offers if each is not offer]
            for other in others if degree in ("least", "fewest", "earliest") else offers[:1]:
                assert values(offer.solution)[words[noun]] < values(other.solution)[words[noun]]


def test_a_plan_with_the_new_order_on_time_is_offered():
    shop = prepare(what_if.with_order(WORKS, "Rush", like="Shaft", due=7), MONDAY, 0).shop
    solutions = [
        Solution(n, dict(zip(CALM, point, strict=True)), [Row("Rush", "Mill", "Mill 1", 0, end)])
        for n, (point, end) in enumerate([((0, 5, 9), 8), ((1, 3, 5), 6), ((3, 0, 1), 9)])
    ]

    offers = replace(MONDAY, solutions=solutions, objectives=CALM, shop=shop).offers()

    assert {offer.name: offer.solution.id for offer in offers}["New orders on time"] == 1


def test_in_a_replan_a_name_tells_of_the_upsets_first():
    result = planning((100, 3, 0), (50, 4, 9), names=(*FIRST[:2], CALM[2]))

    assert result.offers()[0].name == "Nothing moves, fewest late orders"


def test_figures_are_in_orders_days_and_hours():
    late = Solution(1, {}, [*SCHEDULE[:2], Row("Pump", "Build", "Bench", 55, 56), SCHEDULE[3]])

    assert figures(WORKS, late) == {
        "Orders late": "1",
        "In all": "2 days",
        "At worst": "2 days",
        "All done": "Wed 17 Mar 14:00",
        "Time in shop": "3 h",
    }


@pytest.mark.parametrize("pick", ["total_workload", 3])
def test_a_saved_result_remembers_the_objective_that_it_was_picked_by(pick, tmp_path):
    front_of((1, 9), (4, 4), (9, 1)).save(tmp_path / "r.json", pick)

    assert Result.load(tmp_path / "r.json").pick_rule == "total_workload"
    assert json.loads((tmp_path / "r.json").read_text())["format_version"] == 1


def test_the_rule_is_found_in_a_file_that_names_only_its_choice():
    assert rule_behind(replace(front_of((1, 9), (4, 4), (9, 1)), chosen=1)) == "makespan"


def test_a_replan_picks_by_the_earlier_rule():
    earlier = replace(MONDAY, planning=False, pick_rule="total_tardiness")
    later = front_of((1, 9), (4, 4), (9, 1), names=("total_tardiness", "makespan"))

    assert values(replace(later, pick_rule=prepare(WORKS, earlier, 2).pick_rule).pick()) == (1, 9)


def test_a_result_keeps_what_is_needed_to_make_it_again_and_to_go_on(tmp_path):
    settings = {"width": 3, "focus": "total_tardiness", "max": {"total_tardiness": 2.5}}
    result = replace(MONDAY, previous=MONDAY.pick(), **settings)

    result.save(tmp_path / "r.json")

    assert Result.load(tmp_path / "r.json") == replace(result, chosen=1, pick_rule="punctual")


def test_the_workbook_lists_every_change_and_each_order_whose_finish_moved(client, tmp_path):
    replanned(client, WORKS, MONDAY, 2, MachineDown("Bench", 5, 9))[0].save(tmp_path / "r.xlsx")

    book = load_workbook(tmp_path / "r.xlsx")
    (change,), (order,) = (
        [dict(zip(header, row, strict=True)) for row in rows]
        for header, *rows in (book[name].values for name in ("Changes", "Orders moved"))
    )
    assert (change["Change"], change["Job"], change["Start"].hour) == ("moved", "Pump", 15)
    assert (order["Job"], order["Later by (hours)"], order["Late now (hours)"]) == ("Pump", 3, 2)
    assert book["Plans"]["C2"].value == "yes"


def test_a_name_says_nothing_twice():
    result = planning((100, 1, 9), (160, 0, 30), (200, 0, 20), (400, 2, 1), names=CALM, accepted=0)

    assert not any("reshuffled, fewer reshuffles" in offer.name for offer in result.offers())
    assert any(offer.name.startswith("Nothing reshuffled") for offer in result.offers())
