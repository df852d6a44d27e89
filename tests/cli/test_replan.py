"""The two ways in to replanning. tests/planning holds its rules."""

from dataclasses import replace
from datetime import datetime

import pytest

import paretoshop
from paretoshop import Machine, Result, ScheduledOperation, Solution
from tests.support import run_cli
from tests.support.shops import TWO_JOBS

SHOP = replace(TWO_JOBS, unit="hours", start=datetime(2027, 1, 4, 6))
# The fast machine fails from hour 2, when it has done A and was about to begin B.
BROKEN = replace(SHOP, machines=[Machine("fast", downtime=[(2, 50)]), Machine("slow")])
A_FAST = ScheduledOperation("A", "O1", "fast", 0, 2)
EARLIER = Result(
    solutions=[
        Solution(1, {"makespan": 3}, [A_FAST, ScheduledOperation("B", "O1", "slow", 0, 3)]),
        Solution(2, {"makespan": 4}, [A_FAST, ScheduledOperation("B", "O1", "fast", 2, 4)]),
    ],
    objectives=["makespan"],
    algorithm="tabu",
    seed=1,
    generations=1,
    seconds=0,
    stop_reason="generations",
    shop=SHOP,
)


@pytest.fixture
def replan(server, tmp_path):
    paretoshop.write(BROKEN, tmp_path / "shop.json")
    EARLIER.save(tmp_path / "earlier.json", pick=2)
    arguments = ("shop.json", "--from", "earlier.json", "--generations", 2, "--server", server)
    return lambda *flags: run_cli("replan", *arguments, *flags, cwd=tmp_path)


def test_the_saved_choice_is_replanned_from_a_date(replan, tmp_path):
    done = replan("--now", "2027-01-04 07:00", "--output", "new.json")

    assert "1 unchanged, 1 moved" in done.stdout, done.stderr
    (solution,) = Result.load(tmp_path / "new.json").solutions
    assert solution.objectives == {"makespan": 4}
    assert list(solution.schedule) == [A_FAST, ScheduledOperation("B", "O1", "slow", 1, 4)]


def test_another_solution_can_be_the_one_under_way(replan):
    assert "2 unchanged" in replan("--now", 1, "--from-pick", 1).stdout


def test_a_detached_replan_picks_as_before_without_being_told(replan, client):
    done = replan("--now", 1, "--from-pick", "makespan", "--detach")

    assert client.result(done.stdout.strip()).pick_rule == "makespan"


def test_the_standing_changes_are_listed_after_a_replan_of_a_solve_too(replan):
    done = replan("--now", 1, "--change", "promised_date job=B promised=2")

    assert "B was promised for Mon 4 Jan 08:00, and is complete Mon 4 Jan 10:00" in done.stdout
    assert "Standing changes:\n  1  B promised for Mon 4 Jan 08:00\nTo edit," in done.stdout


def test_a_time_that_cannot_be_read_names_its_flag(replan):
    done = replan("--now", "teatime")

    assert done.returncode == 2
    assert done.stderr.startswith("Error: --now: 'teatime'")


def test_python_warns_of_begun_work_that_is_lost():
    failing = replace(SHOP, machines=[Machine("fast", downtime=[(3, 50)]), Machine("slow")])

    with pytest.warns(UserWarning, match="job 'B'"):
        result = paretoshop.replan(failing, EARLIER, now=3, from_pick=2, generations=2, workers=1)

    (change,) = paretoshop.changes(EARLIER.pick(2), result.pick())
    assert change.after == ScheduledOperation("B", "O1", "slow", 3, 6)
