"""`paretoshop promise`: its table, and the plan that it saves."""

import re

import pytest

from paretoshop import Result
from paretoshop.schedule.timetable import Timetable


@pytest.fixture
def promise(monday, run):
    earlier = ("--from", "monday.json", "--now", 1, "--generations", 3)
    return lambda *arguments, **more: run("promise", *arguments, *earlier, **more)


def promised_and_finish(path, order):
    result = Result.load(path)
    [job] = (job for job in result.shop.jobs if job.name == order)
    return job.promised, Timetable(result.shop, result.pick()).completions[order]


def test_a_promise_spares_the_others_and_prices_an_earlier_finish(promise, client):
    printed = promise("rush.json")

    assert "Rush can be complete by Tue 5 Jan 12:00 with no other order later" in printed
    rows = (
        r"Run \* 1 Tue 5 Jan 12:00 0 0 0 none (\w+) 2 Tue 5 Jan 10:00 1 1 0 none (\w+)"
        r" 3 Mon 4 Jan 12:00 2 2 2 h B (\w+) Nothing is promised yet"
    )
    lists = map(client.list_changes, re.search(rows, printed).groups())
    assert [entry.change.promised for [entry] in lists] == [30, 28, 6]
    assert printed.endswith("To go ahead, add: --pick 1 --output promised.json")


@pytest.mark.parametrize(("flags", "finish"), [((), 30), (("--pick", 3), 6)])
def test_a_saved_promise_is_valid_and_a_replan_keeps_it(promise, run, tmp_path, flags, finish):
    printed = promise("rush.json", *flags, "-o", "promised.json", "-o", "promised.xlsx")

    assert printed.endswith("replan with: --from promised.json")
    assert (tmp_path / "promised.xlsx").exists()
    assert promised_and_finish(tmp_path / "promised.json", "Rush") == (finish, finish)
    assert "Valid" in run("check", "rush.json", "promised.json")

    later = ("--from=promised.json", "--now=2", "--generations=2", "--output=next.json")
    assert "1 Rush promised for" in run("replan", "rush.json", *later)
    promised, end = promised_and_finish(tmp_path / "next.json", "Rush")
    assert end <= promised == finish


def test_a_planned_order_and_one_that_a_flag_adds_can_be_promised(promise, run):
    assert "C can be complete by Tue 5 Jan 10:00" in promise("shop.json", "C")

    printed = promise("shop.json", "--change", "new_order job=D like=C", "-o", "promised.json")

    assert "1 D added 2 D promised for Tue 5 Jan 12:00" in printed
    assert "Valid" in run("check", "shop.json", "promised.json")


def test_a_promise_that_the_saved_plan_breaks_is_named(promise):
    printed = promise("rush.json", "--change", "promised_date job=A promised=3", "-o", "p.json")

    assert "A was promised for Mon 4 Jan 09:00, and is complete Mon 4 Jan 10:00" in printed


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["shop.json"], "none is new, so name one"),
        (["shop.json", "Z"], "'Z' is not in the shop"),
        (["rush.json", "--pick", 4, "-o", "new.json"], "no row 4; choose from 1 to 3"),
        (["rush.json", "--pick", 0], "the number of a row"),
        (["rush.json", "--pick", "calm"], "the number of a row"),
        (["rush.json", "-o", "./rush.json"], "the shop is read from it"),
        (["rush.json", "-o", "monday.json"], "the earlier plan is read from it"),
        (["rush.json", "-o", "new.txt"], "end its name with"),
    ],
)
def test_a_mistake_is_refused_and_writes_nothing(promise, tmp_path, arguments, cause):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    assert cause in promise(*arguments, status=2)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_rule_for_picking_in_the_environment_is_for_the_other_commands(promise):
    assert "* 1 Tue 5 Jan 12:00" in promise("rush.json", PARETOSHOP_PICK="calm")
