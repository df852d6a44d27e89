"""Reasons on shops that can be followed on paper, and their sums on generated plants."""

from collections import Counter
from dataclasses import replace
from datetime import datetime

import pytest

from benchmarks.problems.generated import EVERYTHING, generated_plant
from paretoshop import (
    InputError,
    Job,
    Machine,
    Operation,
    Resource,
    Shifts,
    Shop,
    Solution,
    explain,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.explaining import explanation_of
from tests.results.plant import PLANNED
from tests.results.samples import RESULT, front_of


def job(name, time, on="M", due=None, release=0, **fields):
    return Job(name, [Operation({on: time}, **fields)], due=due, release=release)


def order_a(shop, *rows):
    rows = [Row(name, "O1", *rest) for name, *rest in rows]
    [order] = explanation_of(shop, Solution(1, {}, rows), "A").orders
    return order


def shares(order):
    return {(share.cause, share.subject): share.duration for share in order.shares}


def test_a_queue_names_the_work_centre_and_who_is_ahead():
    jobs = [job("A", 1, due=5), job("B", 10), job("C", 21)]
    shop = Shop(jobs, [Machine("M", work_centre="HMC")], unit="hours")
    order = order_a(shop, ("B", "M", 0, 10), ("C", "M", 10, 31), ("A", "M", 31, 32))
    assert order.reason == "It waits 1.3 days for HMC behind C and B."
    assert shares(order) == {("machine", "HMC"): 31, ("work", "HMC"): 1}
    assert (order.lateness, order.completion_alone) == (27, 1)


def test_nights_are_no_reason_but_a_breakdown_is():
    days = Shifts(24, [(0, 8)])
    machines = [Machine("M", shifts=days, downtime=[(24, 28), (48, 72)])]
    machines.append(Machine("Other", downtime=[(48, 72)]))
    shop = Shop([job("A", 6, due=9), job("B", 8)], machines, unit="hours", pause_over_breaks=True)
    order = order_a(shop, ("B", "M", 0, 8), ("A", "M", 28, 74))
    assert order.reason == "It waits 8 h of working time for M behind B, and 4 h while M is down."
    assert shares(order)["break", ""] == 16 + 16 + 24


def test_a_crew_that_others_hold_is_the_reason_for_an_idle_machine():
    jobs = [job("A", 3, due=4, needs="Crew", setup=1), job("B", 5, "N", needs="Crew")]
    shop = Shop(jobs, resources=[Resource("Crew")])
    order = order_a(shop, ("B", "N", 2, 7), ("A", "M", 7, 10, 1, 6))
    assert order.reason == "It waits 6 while Crew is short."
    assert shares(order) == {("resource", "Crew"): 6, ("setup", "M"): 1, ("work", "M"): 3}


def test_idle_time_that_would_have_done_is_not_blamed_on_others():
    shop = Shop([job("A", 2, due=3), job("B", 4), job("C", 1)])
    order = order_a(shop, ("B", "M", 1, 5), ("C", "M", 10, 11), ("A", "M", 11, 13))
    assert shares(order) == {("machine", "M"): 6, ("held", ""): 5, ("work", "M"): 2}


def test_in_a_long_wait_each_gap_counts_by_whether_it_would_have_done():
    starts = dict(zip("BCDEFG", (1, 3, 6, 8, 14, 16), strict=True))  # gaps of 1, 1, 2, 1, 5 and 1
    shop = Shop([job("A", 2, due=3), *(job(name, 1) for name in starts)])
    others = ((name, "M", start, start + 1) for name, start in starts.items())
    order = order_a(shop, *others, ("A", "M", 18, 20))
    assert shares(order) == {("machine", "M"): 6 + 4, ("held", ""): 2 + 5 + 1, ("work", "M"): 2}


def test_work_that_may_not_pause_waits_for_the_next_shift():
    shop = Shop([job("A", 5, due=9), job("B", 4)], [Machine("M", shifts=Shifts(24, [(0, 8)]))])
    order = order_a(shop, ("B", "M", 0, 4), ("A", "M", 24, 29))
    assert shares(order) == {("break", ""): 20, ("machine", "M"): 4, ("work", "M"): 5}


@pytest.mark.parametrize(
    ("jobs", "now", "reason"),
    [
        ([job("A", 8, due=10, release=24)], 0, "Its material comes too late, at Tue 16 Mar 06:00"),
        ([job("A", 8, due=7, release=24)], 0, "It is late even with the shop to itself"),
        ([job("A", 8, due=10)], 24, "It is overdue when the plan begins"),
        (
            [job("A", 8, due=10, after="B"), job("B", 0, release=24)],
            0,
            "The material for its part B comes too late",
        ),
    ],
)
def test_an_order_that_nothing_could_save(jobs, now, reason):
    shop = Shop(jobs, unit="hours", start=datetime(2027, 3, 15, 6), now=now)
    order = order_a(shop, ("A", "M", 24, 32), ("B", "M", 24, 24))
    assert order.reason.startswith(reason)
    assert "it cannot be complete before Tue 16 Mar 14:00." in order.reason


def test_an_assembly_gives_the_reason_of_its_last_part():
    shop = Shop([job("A", 1, "N", due=5, after=["P", "Q"]), job("P", 2), job("Q", 1), job("B", 7)])
    rows = ("Q", "M", 0, 1), ("B", "M", 1, 8), ("P", "M", 8, 10), ("A", "N", 10, 11)
    reason = "It waits 10 for its part P, which waits 8 for M behind B and Q."
    assert order_a(shop, *rows).reason == reason


def test_the_past_of_a_replan_is_no_queue():
    order = order_a(Shop([job("A", 2, due=9)], now=8), ("A", "M", 8, 10))
    assert shares(order) == {("held", "now"): 8, ("work", "M"): 2}


def test_only_late_orders_are_explained_unless_one_is_named():
    assert [order.job for order in explain(PLANNED).orders] == ["Pump"]
    assert explain(PLANNED).orders[0].due_text == "Tue 16 Mar"
    [shaft] = explain(PLANNED, "Shaft").orders
    assert shares(shaft) == {
        ("work", "Coater"): 10,
        ("work", "Lathes"): 3,
        ("wait", "Lathes"): 2,
        ("setup", "Lathes"): 1,
    }


def test_what_cannot_be_explained_says_why():
    with pytest.raises(InputError, match=r"no order 'pump' \(did you mean 'Pump'"):
        explain(PLANNED, "pump")
    with pytest.raises(InputError, match="has no schedule"):
        explain(front_of((1, 2)))
    with pytest.raises(InputError, match="`check` lists its faults"):
        explain(replace(PLANNED, shop=RESULT.shop))
    assert explain(replace(PLANNED, shop=None)).summary.startswith("No order has a due date.")


@pytest.mark.parametrize("features", [EVERYTHING, EVERYTHING - {"pausing"}, {"crews", "tools"}])
def test_the_shares_add_up_to_the_time_in_the_shop(client, features):
    shop = generated_plant(250, features=features - {"pins"}, load=1.5)
    shop = replace(shop, jobs=[replace(job, due=0) for job in shop.jobs], now=500)
    rows = client.solve(shop, objectives=["total_tardiness"], generations=1).pick().schedule
    explanation = explanation_of(shop, Solution(1, {}, rows))

    work = Counter()
    steps = {(job.name, step.name): step for job in shop.jobs for step in job.operations}
    for row in rows:
        work[row.job] += steps[row[:2]].options[row.machine]
    assert len(explanation.orders) == len(shop.jobs)
    for order in explanation.orders:
        assert all(share.duration > 0 for share in order.shares)
        assert sum(shares(order).values()) == pytest.approx(order.completion - order.release)
        assert sum(s.duration for s in order.shares if s.cause == "work") == work[order.job]
        assert order.completion_alone <= order.completion
    assert {"machine", "resource"} <= {s.cause for o in explanation.orders for s in o.shares}
    for load in explanation.loads:
        assert all(taken <= there for taken, there in zip(load.load, load.capacity, strict=False))
