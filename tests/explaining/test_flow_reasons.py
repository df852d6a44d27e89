"""Reasons, shortages and stock in shops with ovens, transport, transfers, waits and materials."""

from dataclasses import replace

import pytest

from paretoshop import InputError, Job, Machine, Material, Operation, Shop, Solution, check, explain
from paretoshop import ScheduledOperation as Row
from paretoshop.charts.chart import chart_of
from paretoshop.explaining import dispatch_lists, explanation_of
from paretoshop.schedule.timetable import Timetable
from tests.planning.flow_enumeration import true_flow_front
from tests.planning.tiny_flows import tiny_flow
from tests.results.heat_shop import AT_RISK, GOLD, HEAT_SHOP, HEATED, LEFT_OUT, RING, ROWS
from tests.support import seeds


def order_of(shop, rows, name="A"):
    [order] = explanation_of(shop, Solution(1, {}, [Row(*row) for row in rows]), name).orders
    assert sum(share.duration for share in order.shares) == order.completion - order.release
    return order


def shares(order):
    return {(share.cause, share.subject): share.duration for share in order.shares}


def test_the_sample_plan_is_valid():
    assert check(HEAT_SHOP, HEATED) == []


def test_a_batch_that_fills_and_a_trip_have_their_shares():
    order = order_of(HEAT_SHOP, ROWS, "Gear")
    assert shares(order) == {
        ("transport", "Saw"): 1,
        ("work", "Saw"): 2,
        ("batch", "Oven"): 2,
        ("setup", "Oven"): 1,
        ("work", "Oven"): 6,
    }
    assert order.reason == "It waits 2 h for its batch on Oven to fill."


def test_a_short_member_lasts_as_long_as_its_batch():
    assert shares(order_of(HEAT_SHOP, ROWS, "Shaft"))["work", "Oven"] == 6


def test_a_reason_names_the_material_and_its_purchase_order_or_work_order():
    assert {order.job: order.reason for order in explain(HEATED).orders} == {
        "Pin": "It waits 9 h for Steel from purchase order PO-7.",
        "Box": "It waits 12 h for Gears from work order Gear.",
        "Gear": "It waits 2 h for its batch on Oven to fill.",
    }


def test_a_delivery_that_no_plan_can_beat_is_blamed():
    jobs = [Job("A", [Operation({"M": 1}, consumes="Bolt")], due=3)]
    shop = Shop(jobs, materials=[Material("Bolt", 0, [(5, 1)])], unit="hours")
    order = order_of(shop, [("A", "O1", "M", 5, 6)])
    assert order.completion_alone == 6
    assert order.reason == (
        "A delivery comes too late, so it cannot be complete before 6 h."
        " It waits 5 h for Bolt from the delivery at 5 h."
    )


def test_a_material_is_named_beside_longer_waits_and_behind_a_part():
    jobs = [
        Job("A", [Operation({"M": 1}, consumes="Bolt")]),
        Job("B", [Operation({"M": 20})]),
        Job("Top", [Operation({"N": 1}, after="A")]),
    ]
    shop = Shop(jobs, materials=[Material("Bolt", 0, [(1, 1, "PO-1")])])
    rows = [("A", "O1", "M", 20, 21), ("B", "O1", "M", 0, 20), ("Top", "O1", "N", 21, 22)]
    bolt = "waits for Bolt from purchase order PO-1."
    assert order_of(shop, rows).reason == f"It waits 19 for M behind B. It also {bolt}"
    assert order_of(shop, rows, "Top").reason.endswith(f"behind B. Its part A {bolt}")


def test_stock_that_was_there_all_along_is_no_shortage_though_more_comes():
    jobs = [Job("A", [Operation({"M": 1}, consumes={"Bolt": 2})])]
    shop = Shop(jobs, materials=[Material("Bolt", 2, [(3, 5)])])
    assert shares(order_of(shop, [("A", "O1", "M", 4, 5)])) == {("held", ""): 4, ("work", "M"): 1}


def test_being_held_back_for_a_longest_wait():
    jobs = [
        Job("A", [Operation({"Wash": 1}), Operation({"Coat": 1}, max_wait=2)]),
        Job("B", [Operation({"Coat": 10})]),
    ]
    rows = [("A", "O1", "Wash", 8, 9), ("A", "O2", "Coat", 10, 11), ("B", "O1", "Coat", 0, 10)]
    order = order_of(Shop(jobs), rows)
    # From 7 on it could have started.
    assert (shares(order)["max_wait", "Coat"], shares(order)["held", ""]) == (7, 1)
    assert order.reason == "It waits 7 to keep a longest wait before Coat."


def test_overlapping_operations_count_each_moment_once():
    steps = [Operation({"M": 8}, transfer_share=0.25), Operation({"N": 8})]
    shop = Shop([Job("A", steps)], transports=[("M", "N", 1)])
    order = order_of(shop, [("A", "O1", "M", 0, 8), ("A", "O2", "N", 3, 11)])
    assert shares(order) == {("work", "M"): 8, ("work", "N"): 3}
    assert order.completion_alone == 11


def test_a_batch_counts_once_in_loads_and_in_its_machine_s_needs():
    loads = {load.name: sum(load.load) for load in explain(HEATED).loads}
    assert loads == {"Saw": 6, "Oven": 12, "Bench": 3, "Crew": 10}
    assert Timetable(HEAT_SHOP, HEATED.pick()).profiles["Crew"].at(7) == 1


def test_shortages_say_who_waits_when_for_what():
    assert [
        (s.material, s.job, s.quantity, s.since, s.until, s.purchase_order, s.work_order, s.missing)
        for s in explain(HEATED).shortages
    ] == [
        (GOLD, "Ring", 7, 0, None, "", "", 5),
        ("Gears", "Box", 4, 0, 12, "", "Gear", 0),
        ("Steel", "Pin", 3, 1, 10, "PO-7", "", 0),
    ]


def test_stock_over_time():
    steel, gears, gold = explain(HEATED).stocks
    assert (steel.opening, gold.opening, gold.movements) == (10, 2, ())
    assert [(m.time, m.quantity, m.level, m.job or m.purchase_order) for m in steel.movements] == [
        *[(1, -5, 5, "Gear"), (3, -5, 0, "Shaft"), (10, 8, 8, "PO-7"), (10, -3, 5, "Pin")]
    ]
    assert [(m.time, m.level) for m in gears.movements] == [(12, 4), (12, 0)]


def test_what_came_and_went_before_the_present_is_in_the_opening_stock():
    jobs = [Job("A", [Operation({"M": 9}, pinned_start=1, consumes={"Bolt": 1.5})])]
    shop = Shop(jobs, materials=[Material("Bolt", 1, [(2, 3)])], now=4)
    [stock] = explanation_of(shop, Solution(1, {}, [Row("A", "O1", "M", 1, 10)])).stocks
    assert (stock.opening, stock.movements) == (2.5, ())


def test_the_summary_begins_with_what_is_left_out_and_at_risk():
    explanation = explain(HEATED)
    assert explanation.summary.startswith(f"{LEFT_OUT} {AT_RISK} 3 of 4 planned orders with a due")
    assert [(o.job, o.material, o.missing) for o in explanation.left_out] == [("Ring", GOLD, 5)]
    assert [(r.job, r.operation, r.excess) for r in explanation.at_risk] == [("Old", "Oil", 2)]
    with pytest.raises(InputError, match="'Ring' is left out, because there can never be"):
        explain(HEATED, "Ring")


def test_a_summary_counts_the_orders_that_it_does_not_name():
    left_out = [(replace(RING, name=f"R{n}"), GOLD, max(1, n - 3)) for n in range(9)]
    summary = explanation_of(replace(HEAT_SHOP, left_out=left_out), HEATED.pick()).summary
    assert summary.startswith("R0, R1, R2 and 2 more are left out, because")
    assert " 2 more orders are left out. " in summary


def test_parts_are_at_risk_after_work_that_has_begun():
    steps = [Operation({"M": 2}, pinned_start=0), Operation({"N": 1}, max_wait=1)]
    shop = Shop([Job("A", steps)], [Machine("M"), Machine("N", downtime=[(0, 7)])], now=1)
    rows = [Row("A", "O1", "M", 0, 2), Row("A", "O2", "N", 7, 8)]
    [risk] = explanation_of(shop, Solution(1, {}, rows)).at_risk
    assert (risk.operation, risk.max_wait, risk.excess) == ("O2", 1, 4)


@pytest.mark.parametrize("seed", seeds(80, quick=10, ci=50))
def test_the_figures_of_seeded_shops_add_up(client, seed):
    drawn, _ = tiny_flow(seed)
    objectives = ["makespan", "total_workload", "total_setup"]
    try:
        run = client.create_run(drawn.shop(), objectives=objectives, generations=2)
    except InputError:
        assert true_flow_front(drawn, ["makespan"]) == []
        return
    *_, last = client.watch(run.id)
    assert last.run.state == "finished"
    result = client.result(run.id)
    for plan in result.solutions:
        for job in result.shop.jobs:
            [order] = explanation_of(result.shop, plan, job.name).orders
            durations = [share.duration for share in order.shares]
            assert min(durations, default=1) > 0
            assert sum(durations) == pytest.approx(order.completion - order.release)
        explanation, chart = explanation_of(result.shop, plan), chart_of(result.shop, plan)
        assert explanation == client.explain(run.id, plan.id)
        assert dispatch_lists(result.shop, plan) == client.dispatch_lists(run.id, plan.id)
        assert all(m.level >= 0 for stock in explanation.stocks for m in stock.movements)
        for load in explanation.loads:
            assert all(a <= b for a, b in zip(load.load, load.capacity, strict=False))
        own = [machine for machine in chart.machines if not machine.unlimited]
        assert sum(m.work for m in own) == pytest.approx(plan.objectives["total_workload"])
        assert sum(m.setup for m in own) == pytest.approx(plan.objectives["total_setup"])
        assert any(bar.critical for bar in chart.bars)
