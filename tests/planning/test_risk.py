"""What `risk` assumes and refuses, the robust plan, and a promise with a confidence."""

from dataclasses import replace
from math import inf, nan

import pytest

from benchmarks.problems.people_plants import people_plant
from paretoshop import (
    InputError,
    Job,
    Machine,
    MachineDown,
    NewOrder,
    Operation,
    Option,
    Shop,
    Variation,
    check,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.client.going_on import Question
from tests.planning.plants import QUICK, assessed, first_plan, planned, replanned, stored


def in_turn(*jobs, **fields):
    """A plan that runs them in this order on M."""
    rows, time = [], 0
    for job in jobs:
        rows.append(Row(job.name, "O1", "M", time, time := time + job.operations[0].options["M"]))
    return planned(Shop(jobs, **{"unit": "hours"} | fields), rows)


EASY = Job("Easy", [Operation({"M": 10})], due=100)
TIGHT = Job("Tight", [Operation({"M": 10})], due=20)
PLAN = in_turn(EASY, TIGHT)


def test_the_robust_plan_puts_first_what_has_no_slack_and_can_be_adopted(client):
    risk = client.risk(*stored(client, PLAN), **QUICK)

    assert [order.job for order in risk.outlook.orders] == ["Tight", "Easy"]
    assert risk.robust.mean_late_orders < 0.05 < 0.4 < risk.outlook.mean_late_orders
    assert {row.job: row.start for row in risk.robust.plan.pick().schedule} == {
        "Tight": 0,
        "Easy": 10,
    }
    assert check(PLAN.shop, risk.robust.plan) == []
    robust = risk.robust.run_id, risk.robust.solution_id
    assert client.risk(*robust, robust=False).outlook == risk.robust
    assert [offer.name for offer in client.list_offers(robust[0])] == ["Robust"]
    assert client.adopt_solution(*robust).run_id == robust[0]


def test_the_robust_plan_breaks_no_promise_and_leaves_begun_work(client):
    promised = in_turn(replace(EASY, promised=10), TIGHT)

    assert assessed(client, promised, robust=True, **QUICK).robust is None
    assert assessed(client, PLAN, robust=True, now=1, **QUICK).robust is None


@pytest.mark.parametrize(("late_penalty", "pays"), [(0, False), (60, False), (1000, True)])
def test_the_robust_plan_buys_only_what_pays(client, late_penalty, pays):
    step = Operation([Option("M", 20), Option("Vendor", 5, cost=50)])
    job = Job("A", [step], due=20, late_penalty=late_penalty)
    plan = in_turn(job, machines=[Machine("M"), Machine("Vendor", unlimited=True)])

    assert bool(assessed(client, plan, robust=True, **QUICK).robust) == pays


def test_changes_are_mended_before_the_plan_is_played(client):
    risk = assessed(client, PLAN, Variation(0, mtbf=0), changes=[MachineDown("M", 0, 2)])

    tight = risk.outlook.orders[0]
    assert (tight.job, tight.planned_finish, tight.safe_finish, tight.chance) == (
        "Tight",
        22,
        22,
        0,
    )


def test_the_seed_decides_the_trials(client):
    one, again, other = (assessed(client, PLAN, seed=seed).outlook for seed in (1, 1, 2))

    assert one == again != other


def test_the_assumptions_say_where_each_figure_is_from(client):
    machines = [Machine("M", variation=0.4, mttr=1), Machine("N"), Machine("V", unlimited=True)]

    risk = assessed(client, in_turn(EASY, machines=machines), Variation(mtbf=50))

    assert risk.assumptions[:5] == (
        "Run times vary by the plant's own figures on M.",
        "Other run times vary by 15% (the default).",
        "Machines fail once in 50 h of running, on average (as asked), but for unlimited ones.",
        "Repairs go by the plant's own figures on M.",
        "Other repairs take 4 h of working time, on average (the default).",
    )
    assert risk.assumptions[-1] == "The chances are only as good as the assumed variation."
    assert "do not fail" in assessed(client, in_turn(EASY, unit="")).assumptions[1]


def test_a_high_confidence_gets_the_trials_that_it_needs(client):
    assert assessed(client, PLAN, confidence=0.9995).trials == 1_999


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"trials": 0}, "trials: must be from 9 to 100,000"),
        ({"trials": 100_001}, "trials: must be from 9 to 100,000"),
        ({"trials": 98, "confidence": 0.99}, "trials: must be from 99 to"),
        *(({"confidence": each}, "confidence: ") for each in (0, 1, 90, nan, 1 - 1e-9)),
        *(({"variation": Variation(each)}, "run_times: ") for each in (-0.1, 15, nan, inf)),
        ({"variation": Variation(mtbf=5)}, "mttr: 'M' fails, and a shop without a unit has no"),
        ({"variation": Variation(mttr=5)}, "mttr: no machine fails"),
        ({"variation": Variation(mtbf=-1, mttr=5)}, "mtbf: "),
        ({"variation": Variation(mtbf=1e-300, mttr=0)}, "mtbf: on 'M' it must be 0 or at least"),
        ({"variation": Variation(mtbf=1, mttr=1e15)}, "mttr: on 'M' it is 1e.15, over 10 times"),
        ({"time_limit": 5}, "time_limit: only the search for a robust plan"),
        ({"time_limit": 301, "robust": True}, "time_limit: a risk searches for 300 s at most"),
        ({"stall": 3}, "stall: a risk has no use for that"),
    ],
)
def test_a_mistake_is_refused(client, arguments, words):
    with pytest.raises(InputError, match=words):
        assessed(client, in_turn(EASY, unit=""), **arguments)


def promise(client, confidence=None, variation=None):
    plan = in_turn(replace(EASY, due=15), TIGHT)
    order = NewOrder("New", like="Easy")
    return Question(plan, None, None, 0, [order], QUICK).promise(client, "", confidence, variation)


def test_a_promise_with_a_confidence_gives_the_date_that_holds(client):
    options = promise(client, 0.9).options

    assert [option.planned_finish for option in options] == [30, 20, 10]
    for option in options:
        orders = assessed(client, option.plan).outlook.orders
        safe = next(order.safe_finish for order in orders if order.job == "New")
        assert option.plan.shop.jobs[-1].promised == option.finish == safe > option.planned_finish


def test_a_promised_date_is_never_before_the_planned_finish(client):
    for confidence in (None, 0.01):
        options = promise(client, confidence).options
        assert [(o.finish, o.planned_finish) for o in options] == [(30, 30), (20, 20), (10, 10)]


def test_a_promise_refuses_a_variation_without_a_confidence_and_a_certainty(client):
    with pytest.raises(InputError, match="confidence"):
        promise(client, None, Variation(0.2))
    with pytest.raises(InputError, match="confidence: must be above 0 and below 1"):
        promise(client, 1)


@pytest.mark.slow
def test_the_robust_plan_of_a_replan_with_people_passes_the_check(client):
    shop = people_plant(60, 20, 4)
    replan, _ = replanned(client, shop, first_plan(client, shop), now=600)

    risk = assessed(client, replan, Variation(0.4), 200, robust=True, **QUICK)

    assert check(shop, risk.robust.plan) == []
    assert assessed(client, risk.robust.plan, Variation(0.4), 200).outlook.orders == (
        risk.robust.orders
    )
