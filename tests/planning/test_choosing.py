"""A planner's defaults, choice and offers, and what a saved result remembers of them."""

import json
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from paretoshop import Job, Operation, Result, Setup, Shop, Solution
from paretoshop import ScheduledOperation as Row
from paretoshop.replanning import planner_settings, prepare, what_if
from paretoshop.runs.figures import figures
from paretoshop.runs.result_data import rule_behind
from tests.planning.plants import MONDAY, SCHEDULE, WORKS
from tests.results.samples import front_of
from tests.support.shops import TWO_JOBS

FIRST = ("total_tardiness", "late_jobs", "makespan")
CALM = ("total_tardiness", "moved_operations")
# A hundred operations have not begun, so a calm choice may move twenty.
UNDER_WAY = Shop(
    [Job(f"J{n}", [Operation({"M": 1}, planned_machine="M", planned_start=n)]) for n in range(100)]
)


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
    ("earlier", "points", "chosen"),
    [
        pytest.param(100, [(100, 0), (50, 2)], (100, 0), id="better plans are only offered"),
        pytest.param(None, [(100, 0), (50, 2)], (100, 0), id="so too with no earlier figure"),
        pytest.param(100, [(200, 1), (115, 5), (105, 19), (90, 60)], (115, 5), id="most is won"),
        pytest.param(100, [(200, 0), (100, 3), (20, 9)], (100, 3), id="a rush order is served"),
        pytest.param(100, [(200, 1), (100, 21)], (200, 1), id="a fifth at most"),
        pytest.param(100, [(200, 30), (100, 31)], (200, 30), id="or else the fewest"),
    ],
)
def test_the_calm_choice(earlier, points, chosen):
    previous = earlier and Solution(1, {"total_tardiness": earlier})

    assert values(planning(*points, names=CALM, shop=UNDER_WAY, previous=previous).pick()) == chosen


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


def test_a_plan_with_the_new_order_on_time_is_offered():
    shop = prepare(what_if.with_order(WORKS, "Rush", like="Shaft", due=7), MONDAY, 0).shop
    solutions = [
        Solution(n, dict(zip(CALM, point, strict=True)), [Row("Rush", "Mill", "Mill 1", 0, end)])
        for n, (point, end) in enumerate([((0, 9), 8), ((1, 5), 6), ((2, 2), 7), ((3, 0), 9)])
    ]

    offers = replace(MONDAY, solutions=solutions, objectives=CALM, shop=shop).offers()

    assert {offer.name: offer.solution.id for offer in offers}["New orders on time"] == 2


def test_in_a_replan_a_name_tells_of_the_moves_first():
    result = planning((100, 3, 0), (50, 4, 9), names=(*FIRST[:2], CALM[1]), shop=UNDER_WAY)

    assert result.offers()[0].name == "Fewest moves, fewest late orders"


def test_figures_are_in_orders_days_and_hours():
    late = Solution(1, {}, [*SCHEDULE[:2], Row("Pump", "Build", "Bench", 55, 56), SCHEDULE[3]])

    assert figures(WORKS, late).worded(WORKS) == {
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

    assert values(prepare(WORKS, earlier, 2).finish(later).pick()) == (1, 9)


def test_a_result_keeps_what_is_needed_to_make_it_again_and_to_go_on(tmp_path):
    settings = {"width": 3, "focus": "total_tardiness", "max": {"total_tardiness": 2.5}}
    result = replace(MONDAY, previous=MONDAY.pick(), **settings)

    result.save(tmp_path / "r.json")

    assert Result.load(tmp_path / "r.json") == replace(result, chosen=1, pick_rule="punctual")


def test_the_workbook_lists_every_change_and_each_order_whose_finish_moved(tmp_path):
    replan = prepare(what_if.with_downtime(WORKS, "Bench", 5, 9), MONDAY, 2)
    solution = Solution(2, {"total_tardiness": 2}, replan.mended)

    replan.finish(replace(MONDAY, solutions=[solution], shop=replan.shop)).save(tmp_path / "r.xlsx")

    book = load_workbook(tmp_path / "r.xlsx")
    (change,), (order,) = (
        [dict(zip(header, row, strict=True)) for row in rows]
        for header, *rows in (book[name].values for name in ("Changes", "Orders moved"))
    )
    assert (change["Change"], change["Job"], change["Start"].hour) == ("moved", "Pump", 15)
    assert (order["Job"], order["Later by (hours)"], order["Late now (hours)"]) == ("Pump", 3, 2)
    assert book["Plans"]["C2"].value == "yes"
