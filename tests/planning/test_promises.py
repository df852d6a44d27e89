"""Promised dates come before every objective, and `promise` finds dates that can be kept."""

from dataclasses import replace

import pytest

from paretoshop import (
    InputError,
    Job,
    MachineDown,
    NewOrder,
    Operation,
    PromisedDate,
    Result,
    Shop,
    check,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.client.going_on import GoingOn
from tests.planning.plants import QUICK, gone_on, places, planned, replanned, stored

# In this order nothing is late. The first weighs most.
SHOP = Shop(
    [
        Job(name, [Operation({"M": 4})], due=due, weight=weight)
        for name, due, weight in [("A", 4, 9), ("B", 9, 1), ("C", 30, 1)]
    ],
    unit="hours",
    pause_over_breaks=True,
)
PLAN = planned(SHOP, [Row(name, "O1", "M", 4 * n, 4 * n + 4) for n, name in enumerate("ABC")])


def ends(solution):
    return {row.job: row.end for row in solution.schedule}


@pytest.mark.parametrize("algorithm", ["tabu", "paper", "nsga2"])
def test_any_search_keeps_a_promise_whatever_that_costs(client, algorithm):
    shop = replace(SHOP, jobs=[*SHOP.jobs[:2], replace(SHOP.jobs[2], promised=4)])

    result = client.solve(
        shop, objectives=["total_tardiness", "makespan"], algorithm=algorithm, generations=2
    )

    assert [ends(solution) for solution in result.solutions] == [{"C": 4, "A": 8, "B": 12}]


def test_a_replan_keeps_a_promise_that_waiting_would_break(client):
    promised, _ = replanned(client, SHOP, PLAN, 0, PromisedDate("B", 8))

    result, _ = replanned(client, SHOP, promised, 0, MachineDown("M", 0, 1))

    assert ends(promised.pick()) == ends(PLAN.pick())
    assert all(ends(solution)["B"] <= 8 for solution in result.solutions)
    assert "Simply waiting would give 1.5 days less weighted lateness." in result.assess().sentences


def test_a_promise_that_cannot_be_kept_is_named_with_the_reason_and_spoils_no_other(client):
    new = PromisedDate("A", 4), PromisedDate("C", 9), MachineDown("M", 0, 1)

    result, _ = replanned(client, SHOP, PLAN, 0, *new)

    found = result.assess()
    assert (found.broken_promises, ends(result.pick())) == (("A",), {"A": 5, "C": 9, "B": 13})
    assert found.sentences[0] == "No plan was found that keeps every promised date."
    assert found.sentences[1].startswith("A was promised for 4 h, and is complete at 5 h. ")


def test_a_new_order_is_dated_and_each_option_can_be_adopted(client):
    plan = stored(client, PLAN)

    found = client.promise_order(*plan, shop_changes=[NewOrder("N", "C")], **QUICK)

    assert [(o.finish, o.delayed, o.made_late) for o in found.options] == [
        (16, (), ()),
        (12, ("C",), ()),
        (8, ("B", "C"), ("B",)),
        (4, ("A", "B", "C"), ("A", "B")),
    ]
    assert (found.order, found.finish) == ("N", 16)
    for option in found.options:
        assert check(SHOP, option.plan) == []
        assert client.adopt_solution(option.run_id, option.solution_id).in_force
        assert client.get_solution(option.run_id, option.solution_id).schedule == option.schedule
        assert client.list_changes(option.run_id)[-1].change == PromisedDate("N", option.finish)
    later = gone_on(client, (option.run_id, option.solution_id), shop=SHOP)
    assert ends(client.get_solution(*later))["N"] == 4


def test_a_planned_order_is_dated_too_and_the_plan_can_be_saved(client, tmp_path):
    found = GoingOn(SHOP, PLAN, None, None, 0, (), QUICK).promise(client, "C")
    found.options[1].plan.save(tmp_path / "promised.json")

    result, _ = replanned(client, SHOP, Result.load(tmp_path / "promised.json"))

    assert [option.finish for option in found.options] == [12, 8, 4]
    assert places(result.pick().schedule) == places(found.options[1].schedule)


def test_no_option_breaks_an_earlier_promise(client):
    new = [PromisedDate("A", 4), NewOrder("N", "C")]

    found = client.promise_order(*stored(client, PLAN), shop_changes=new, **QUICK)

    assert min(option.finish for option in found.options) == 8


def test_a_date_that_harms_nobody_is_kept_when_it_is_given_as_the_due_date(client):
    jobs = [
        Job("A", [Operation({"K": 1})], due=16),
        Job("B", [Operation({"K": 2})], due=7),
        Job("C", [Operation({"M": 1}), Operation({"K": 5})], due=20),
    ]
    rows = [
        ("A", "O1", "K", 2, 3),
        ("B", "O1", "K", 0, 2),
        ("C", "O1", "M", 2, 3),
        ("C", "O2", "K", 3, 8),
    ]
    shop, new = Shop(jobs, unit="hours", pause_over_breaks=True), Job("N", [Operation({"M": 3})])
    earlier = planned(shop, [Row(*row) for row in rows])
    date = (
        GoingOn(replace(shop, jobs=[*jobs, new]), earlier, None, 0, 0, (), QUICK)
        .promise(client, None)
        .finish
    )

    result, _ = replanned(client, replace(shop, jobs=[*jobs, replace(new, due=date)]), earlier)

    assert ends(result.pick())["N"] == date == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "none is new, so name one"),
        ({"order": "Z"}, "'Z' is not in the shop"),
        ({"order": "A", "stall": 3}, "stall: a promise has no use for that"),
        ({"order": "A", "time_limit": 3600}, "300 s at most"),
    ],
)
def test_a_wrong_question_is_refused(client, arguments, message):
    with pytest.raises(InputError, match=message):
        client.promise_order(*stored(client, PLAN), **arguments)
