"""A planner's commands, on a shop that can be followed on paper, and on the metal shop."""

import json
import re

import pytest

from paretoshop import Result
from paretoshop.schedule.timetable import Timetable
from tests.support import ROOT


def replan(run, shop, *flags, status=0):
    earlier = ("--from", "monday.json", "--now", 1, "--generations", 3)
    return run("replan", shop, *earlier, "--output", "next.json", *flags, status=status)


def test_a_plan_pauses_over_breaks_and_check_knows(monday, run, tmp_path):
    assert "every order is on time" in monday
    assert "Tue 5 Jan 10:00" in monday
    assert json.loads((tmp_path / "monday.json").read_text())["offers"]
    assert "Valid" in run("check", "shop.json", "monday.json")
    assert "runs into a break" in run("check", "shop.json", "monday.json", "--breaks=fit", status=1)


def test_solve_says_how_many_are_late_and_points_to_plan(monday, run):
    printed = run("solve", "shop.json", "--generations", 2, "--objectives", "total_tardiness")

    assert "1 of 3 jobs with a due date is late. `paretoshop plan`" in printed


def test_with_nothing_changed_nothing_moves(monday, run):
    assert "3 unchanged." in replan(run, "shop.json")
    assert "Valid" in run("check", "shop.json", "next.json")


@pytest.mark.parametrize(("freeze", "on_time"), [("0", True), ("3h 30min", False), ("4", False)])
def test_a_rush_order_is_on_time_in_an_offer_unless_a_freeze_forbids(
    monday, run, tmp_path, freeze, on_time
):
    replan(run, "rush.json", "--freeze", freeze)

    result = Result.load(tmp_path / "next.json")
    delays = [Timetable(result.shop, offer.solution).lateness["Rush"] for offer in result.offers()]
    assert (0 in delays) == on_time
    assert Timetable(result.shop, result.pick()).lateness["Rush"] == min(delays)
    assert any(offer.solution.objectives["moved_operations"] == 0 for offer in result.offers())
    assert "Valid" in run("check", "rush.json", "next.json")


@pytest.mark.parametrize("freeze", ["soon", "-1", "8 parsecs", "1 2"])
def test_a_freeze_that_is_no_length_is_refused(monday, run, freeze):
    assert "such as 8h" in replan(run, "shop.json", "--freeze", freeze, status=2)


def test_a_result_can_be_made_again_from_its_file(monday, run, tmp_path):
    flags = ("--width", 3, "--focus", "makespan", "--max", "makespan=40", "--generations", 2)
    run("plan", "shop.json", *flags, "--output", "again.json")

    result = Result.load(tmp_path / "again.json")
    assert (result.width, result.focus, result.max) == (3, "makespan", {"makespan": 40})


@pytest.mark.slow
def test_the_metal_shop_is_replanned_calmly(run, data, tmp_path):
    folder = data / "metal-shop"
    tables = ("routings", "work_centres", "crews", "shifts")
    shop = [f"--{name.replace('_', '-')}={folder / name}.csv" for name in tables]
    shop += [f"--downtime={folder}/holidays.csv", "--start=2027-03-15 06:00"]
    shop += ["--column=weight=Priority"]
    later = ("--from=monday.json", "--now=2027-03-17 09:30", "--generations=4")
    broken = (folder / "orders_wednesday.csv", *shop, f"--downtime={folder}/breakdown.csv")

    printed = run("plan", folder / "orders.csv", *shop, "--generations=4", "--output=monday.json")
    calm = run("replan", folder / "orders.csv", *shop, *later)
    run("replan", *broken, *later, "--output=wednesday.json")

    assert re.search(r"Orders late .* days", printed)
    assert "343 unchanged." in calm
    assert "Valid" in run("check", *broken, "wednesday.json")
    result = Result.load(tmp_path / "wednesday.json")
    next_day = sum(0 <= row.start - result.shop.now < 24 * 60 for row in result.previous.schedule)
    assert result.pick().objectives["reshuffled_operations"] <= next_day / 5
    assert result.pick().objectives["total_tardiness"] <= result.waiting["total_tardiness"]
    assert any(not Timetable(result.shop, o.solution).lateness["WO-9001"] for o in result.offers())


def test_reported_progress_counts_as_of_the_replan_and_check_agrees(run, tmp_path):
    folder = ROOT / "examples" / "plant"
    tables = ("routings", "work_centres", "crews", "shifts")
    shop = [f"--{name.replace('_', '-')}={folder / name}.csv" for name in tables]
    shop += ["--start=2027-03-01 06:00"]
    today = (folder / "orders_wednesday.csv", *shop, f"--downtime={folder}/breakdown.csv")
    today += (f"--progress={folder}/progress_wednesday.csv",)
    quick = ("--generations=1", "--width=2")
    run("plan", folder / "orders.csv", *shop, *quick, "--output=monday.json")

    printed = run(
        "replan", *today, *quick, "--from=monday.json", "--now=2027-03-03 09:30", "-o", "next.json"
    )

    assert re.search(r"\d+ done, .* \d+ running", printed)
    result = Result.load(tmp_path / "next.json")
    assert min(row.start for row in result.pick().schedule) == result.shop.now == 3090
    assert "Valid" in run("check", *today, "next.json")
