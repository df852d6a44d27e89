"""A mill works from 0 to 8 of each day. Its plan buys two evenings, and sends one job out."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from paretoshop import (
    CancelledOrder,
    ExtraMachine,
    InputError,
    Job,
    Machine,
    NewOrder,
    Operation,
    Option,
    PinnedOperation,
    Shifts,
    Shop,
    Solution,
    check,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.client.going_on import GoingOn
from paretoshop.replanning import prepare
from paretoshop.shop.rebasing import rebased
from tests.planning.plants import pins
from tests.results.samples import result_of

FIRST, SECOND, THIRD = OFFERS = (8, 12, 40), (32, 36, 50), (56, 60, 60)
MILL = Machine("Mill", shifts=Shifts(24, [(0, 8)]), overtime=OFFERS)
OUTSIDE = Operation([Option("Mill", 8), Option("Outside", 30, cost=70)])
SHOP = Shop(
    [
        Job("A", [Operation({"Mill": 12})], due=12, late_rate=9),
        Job("B", [Operation({"Mill": 11})], due=34, late_rate=9),
        Job("C", [OUTSIDE], due=40, quantity=10, early_rate=1, deliver_from=33),
        Job("D", [Operation({"Mill": 2})]),
    ],
    [MILL, Machine("Outside", unlimited=True)],
    pause_over_breaks=True,
    unit="hours",
    start=datetime(2027, 3, 15, 6),
)
ROWS = [
    Row("A", "O1", "Mill", 0, 12),
    Row("B", "O1", "Mill", 24, 35),
    Row("C", "O1", "Outside", 0, 30),
    Row("D", "O1", "Mill", 48, 50),
]


def plan_of(shop, *windows, rows=ROWS, **more):
    solution = Solution(1, {"extra_cost": 172}, rows, [("Mill", *window) for window in windows])
    return replace(result_of(solution, shop=shop), planning=True, **more)


PLAN = plan_of(SHOP, FIRST, SECOND)


def offering(*windows):
    return replace(SHOP, machines=[replace(MILL, overtime=windows), SHOP.machines[1]])


def overtime(replan):
    mill = replan.shop.machines[0]
    return list(mill.bought_overtime), list(mill.planned_overtime)


def test_with_nothing_changed_the_earlier_cost_is_accepted():
    assert check(SHOP, PLAN) == []
    assert [prepare(SHOP, PLAN, now).accepted for now in (0, 9, 40)] == [172] * 3


def test_a_new_offer_is_room_to_do_better():
    assert prepare(offering(*OFFERS, (12, 14, 5)), PLAN, 1).accepted == 0


@pytest.mark.parametrize(
    ("now", "freeze", "bought", "planned"),
    [
        (0, 0, [], [FIRST, SECOND]),
        (1, 0, [FIRST], [FIRST, SECOND]),
        (9, 0, [FIRST], [SECOND]),
        (20, 5, [FIRST, SECOND], [SECOND]),
        (20, 13, [FIRST, SECOND], []),
        (99, 0, [FIRST, SECOND], []),
    ],
)
def test_what_opens_within_the_fence_or_holds_pinned_work_is_bought(now, freeze, bought, planned):
    replan = prepare(SHOP, PLAN, now, freeze=freeze)
    assert overtime(replan) == (bought, [window[:2] for window in planned])
    assert replan.notes == []


def test_a_withdrawn_window_stays_if_it_is_committed_and_is_else_reported():
    replan = prepare(offering(THIRD), PLAN, 9)
    assert overtime(replan) == ([FIRST], [])
    assert pins(replan)["A O1"] == ("Mill", 0)
    [note] = replan.notes
    assert note.endswith("which the plan was to buy, is no longer on offer")


@pytest.mark.parametrize(("freeze", "bought"), [(13, [FIRST, SECOND]), (5, [FIRST])])
def test_only_a_window_within_the_fence_stays_bought_when_its_work_is_freed(freeze, bought):
    earlier = plan_of(prepare(SHOP, PLAN, 20, freeze=freeze).shop, FIRST, SECOND)
    for export in (SHOP, earlier.shop):
        replan = prepare(export, earlier, 20, changes=[CancelledOrder("B")])
        assert overtime(replan)[0] == bought


@pytest.mark.parametrize(("hours", "left"), [(24, [(-16, -12, 40)]), (48, [])])
def test_a_window_leaves_the_bill_a_day_after_it_is_over(hours, left):
    export = rebased(replace(SHOP, jobs=SHOP.jobs[3:]), SHOP.start + timedelta(hours=hours))
    earlier = plan_of(replace(SHOP, jobs=SHOP.jobs[::3]), FIRST, rows=ROWS[::3])
    assert overtime(prepare(export, earlier, 0)) == (left, [])


def test_a_pin_into_a_window_buys_it_and_says_so():
    replan = prepare(SHOP, PLAN, 0, changes=[PinnedOperation("D", "O1", "Mill", 57)])
    assert overtime(replan)[0] == [THIRD]
    [note] = replan.notes
    assert note.startswith("job 'D', operation 'O1' is pinned into the overtime of 'Mill' from")
    assert note.endswith("so that is bought for 60.00")


@pytest.mark.parametrize(("breaks", "bought"), [("pause", []), ("fit", [THIRD])])
def test_a_pin_that_can_pause_buys_nothing(breaks, bought):
    shop = replace(SHOP, jobs=SHOP.jobs[3:])
    pin = PinnedOperation("D", "O1", "Mill", 55)
    replan = prepare(shop, plan_of(shop, rows=ROWS[3:]), 0, changes=[pin], breaks=breaks)
    assert overtime(replan)[0] == bought


def test_a_pin_into_a_window_that_has_opened_unbought_is_refused():
    shop = replace(SHOP, jobs=SHOP.jobs[3:])
    with pytest.raises(InputError, match="'Mill' does not work then"):
        prepare(shop, plan_of(shop, rows=ROWS[3:]), 9, changes=[PinnedOperation("D", "O1", "", 10)])


def test_work_that_is_out_stays_out_when_its_subcontractor_leaves_the_export():
    jobs = [
        replace(job, operations=[Operation({"Mill": 8})]) if job.quantity else job
        for job in SHOP.jobs
    ]
    replan = prepare(replace(SHOP, jobs=jobs, machines=[MILL]), PLAN, 5)
    assert pins(replan)["C O1"] == ("Outside", 0)
    assert replan.shop.jobs[2].operations[0].all_options == OUTSIDE.all_options[1:]


def test_a_cancelled_order_pays_for_its_begun_work_and_is_not_stored():
    job = prepare(SHOP, PLAN, 5, changes=[CancelledOrder("C")]).shop.jobs[-1]
    assert (job.name, job.due, job.deliver_from) == ("C", None, None)
    assert job.operations[0].all_options[0].cost == 70


def test_copies_keep_their_prices():
    changes = [NewOrder("E", "C", due=90, quantity=25), ExtraMachine("Mill")]
    shop = prepare(SHOP, PLAN, 9, changes=changes).shop
    order, twin = shop.jobs[-1], shop.machines[-1]
    assert [option.cost for option in order.operations[0].all_options] == [0, 175, 0]
    assert (order.early_rate, order.deliver_from) == (1, None)
    assert (twin.overtime, twin.bought_overtime, twin.planned_overtime) == (OFFERS, (), ())


def test_a_plan_that_buys_what_its_shop_does_not_offer_is_refused():
    with pytest.raises(InputError, match="buys overtime on 'Mill' that its shop does not offer"):
        prepare(SHOP, plan_of(SHOP, (8, 1e14, 1)), 0)


@pytest.mark.parametrize(
    ("previous", "kinds"), [(PLAN, set()), (plan_of(SHOP, FIRST), {"overtime", "duration"})]
)
def test_check_believes_a_withdrawn_window_only_if_the_earlier_plan_bought_it(previous, kinds):
    export = offering(THIRD)
    solved = prepare(export, PLAN, 20, freeze=13).shop
    result = plan_of(solved, FIRST, SECOND, previous=previous.pick())
    assert {fault.kind for fault in check(export, result)} - {"objective"} == kinds


def test_check_believes_the_commitments_only_of_a_replan():
    export = offering(SECOND)
    replan = plan_of(prepare(export, PLAN, 0, freeze=9).shop, FIRST, SECOND)
    assert check(export, replan) == []

    claimed = replace(SHOP, machines=replan.shop.machines)
    assert "overtime" in {fault.kind for fault in check(export, plan_of(claimed, FIRST, SECOND))}


def test_offers_that_come_with_a_later_export_are_weighed_at_their_price():
    bare = Shop(SHOP.jobs[:1], [replace(MILL, overtime=())], pause_over_breaks=True, unit="hours")
    solution = Solution(1, {"total_tardiness": 16}, [Row("A", "O1", "Mill", 0, 28)])
    plan = replace(result_of(solution, shop=bare), planning=True)

    assert "extra_cost" not in prepare(bare, plan, 0).objectives
    assert prepare(replace(bare, machines=[MILL]), plan, 0).objectives[0] == "extra_cost"


def test_a_promise_spends_no_more_than_the_plan(client):
    """The subcontractor would be done by 1, and with the third evening the mill by 60."""
    rush = Job("Rush", [Operation([Option("Mill", 11), Option("Outside", 1, cost=500)])])
    shop = replace(SHOP, jobs=[*SHOP.jobs, rush])

    promise = GoingOn(shop, PLAN, None, 0, 0, (), {"generations": 4}).promise(client, "Rush")

    bills = [option.plan.bill() for option in promise.options]
    assert max(bill.overtime + bill.outside_work for bill in bills) <= 40 + 50 + 70
    assert min(option.finish for option in promise.options) == 11
