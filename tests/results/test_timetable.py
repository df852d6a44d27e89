"""The one view of a schedule with its shop."""

import pytest

from paretoshop import InputError, Job, Operation, Option, Resource, Shop
from paretoshop.result import ScheduledOperation, Solution
from paretoshop.schedule.timetable import Timetable

WAYS = [Option("A", 1, needs="Fixture"), Option("A", 3)]
SHOP = Shop(
    [Job("J", [Operation(WAYS, wait=0.2)], due=1), Job("K", [Operation(WAYS)], due=9)],
    resources=[Resource("Fixture")],
)
QUICK = ScheduledOperation("J", "O1", "A", 0.2, 1.2, option=0)
SLOW = ScheduledOperation("K", "O1", "A", 2, 5, option=1)


def test_each_row_runs_in_the_mode_that_it_names():
    table = Timetable(SHOP, Solution(1, {}, [SLOW, QUICK]))

    assert [activity.mode.option for activity in table.queues["A"]] == [0, 1]
    assert table.profiles["Fixture"].levels() == [(1, 6, 1)]
    assert table.lateness == {"J": 0.4, "K": 0}


def test_part_of_a_schedule_has_completions_but_no_activities():
    table = Timetable(SHOP, Solution(1, {}, [QUICK]))

    assert table.completions == {"J": 1.4}
    with pytest.raises(InputError, match="does not put job 'K'"):
        _ = table.activities
