"""A planner's commands, on a shop that can be followed on paper, and on the metal shop."""

import json
import re
from contextlib import chdir
from dataclasses import replace
from datetime import datetime

import pytest
from click.testing import CliRunner

import paretoshop
from paretoshop import Job, Machine, Operation, Result, Shifts, Shop
from paretoshop.cli import main
from paretoshop.runs.figures import lateness
from tests.support import ROOT

# One press works eight hours a day. B is on time only if it pauses overnight, straight after A.
A = Job("A", [Operation({"Press": 4}, "Press")], due=4)
B = Job("B", [Operation({"Press": 6}, "Press")], due=26)
C = Job("C", [Operation({"Press": 2}, "Press")], due=30)
SHOP = Shop(
    [A, B, C],
    [Machine("Press", shifts=Shifts(24, [(0, 8)]))],
    unit="hours",
    start=datetime(2027, 1, 4, 6),
)
RUSH = replace(SHOP, jobs=[A, B, C, Job("Rush", [Operation({"Press": 2}, "Press")], due=6)])


@pytest.fixture
def run(server, tmp_path):
    def run(*arguments, status=0):
        with chdir(tmp_path):
            done = CliRunner().invoke(main, map(str, arguments), env={"PARETOSHOP_SERVER": server})
        assert done.exit_code == status, done.output
        return " ".join(done.output.split())

    return run


@pytest.fixture
def monday(run, tmp_path):
    paretoshop.write(SHOP, tmp_path / "shop.json")
    paretoshop.write(RUSH, tmp_path / "rush.json")
    return run("plan", "shop.json", "--generations", 2, "--output", "monday.json")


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
    delays = [lateness(result.shop, offer.solution.schedule)["Rush"] for offer in result.offers()]
    assert (0 in delays) == on_time
    assert result.pick().objectives["moved_operations"] == 0
    assert "Valid" in run("check", "rush.json", "next.json")


@pytest.mark.parametrize("freeze", ["soon", "-1", "8 parsecs", "1 2"])
def test_a_freeze_that_is_no_length_is_refused(monday, run, freeze):
    assert "such as 8h" in replan(run, "shop.json", "--freeze", freeze, status=2)


def test_a_promise_spares_the_others_and_prices_an_earlier_finish(monday, run):
    printed = run("promise", "rush.json", "--from", "monday.json", "--now", 1, "--generations", 3)

    assert "Rush can be complete by Tue 5 Jan 12:00 with no other order later" in printed
    assert printed.endswith("Tue 5 Jan 10:00 1 1 0 none Mon 4 Jan 12:00 2 2 2 h B")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["shop.json"], "no new one"), (["rush.json", "A"], "in the earlier plan already")],
)
def test_only_a_new_order_can_be_promised(monday, run, arguments, cause):
    assert cause in run("promise", *arguments, "--from", "monday.json", status=2)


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
    unstarted = sum(row.start >= result.shop.now for row in result.previous.schedule)
    assert result.pick().objectives["moved_operations"] <= unstarted / 5
    assert any(not lateness(result.shop, o.solution.schedule)["WO-9001"] for o in result.offers())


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
