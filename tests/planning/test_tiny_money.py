import pytest

from paretoshop import InputError, Job, Machine, Operation, Option, Result, Shifts, Shop, check
from paretoshop.checking.exact import ExactShop
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.history import operations_of
from paretoshop.shop.overtime import bought_already, on_offer, with_purchases
from tests.planning.money_enumeration import EXTRA, PARTS, least_cost
from tests.planning.test_tiny_plants import SEARCHES, solved
from tests.planning.tiny_money import tiny_shop_with_money, with_money
from tests.planning.tiny_people import tiny_flow_with_people
from tests.support import seeds


@pytest.mark.parametrize("objective", PARTS)
@pytest.mark.parametrize("seed", seeds(40, quick=4, ci=30))
def test_the_least_cost_equals_the_enumerated_one_and_no_bound_is_above_it(client, seed, objective):
    shop = tiny_shop_with_money(seed)
    expected = least_cost(shop, PARTS[objective])

    for search in SEARCHES:
        result = solved(client, shop, objectives=[objective], **search)
        if (best := result.pick().objectives[objective]) == expected:
            break

    assert best == expected
    assert result.lower_bounds[objective] <= expected


@pytest.mark.parametrize("first", seeds(6, quick=0, ci=3))
def test_with_every_other_rule_each_plan_and_its_bill_are_valid(client, first, tmp_path):
    plans = 0
    for seed in range(20 * first, 20 * first + 20):
        drawn, objectives = tiny_flow_with_people(seed)
        try:
            shop = with_money(drawn.shop(), seed)
            aims = list(dict.fromkeys(["extra_cost", "total_cost", objectives[0]]))
            result = solved(client, shop, objectives=aims, **SEARCHES[0])
        except InputError:
            continue
        if result.solutions:
            plans += 1
            result.save(tmp_path / "result.json")
            assert check(shop, Result.load(tmp_path / "result.json")) == []
    assert plans >= 3


def test_the_enumeration_buys_sends_out_and_waits():
    """A buys 4-6 and is on time, B goes out, and C waits for the next shift: 5 + 7 + 0."""
    outside = Option("Outside", 6, cost=7)
    jobs = [
        Job("A", [Operation({"M": 6})], due=6, late_rate=9),
        Job("B", [Operation([Option("M", 3), outside])], due=6, late_rate=9),
        Job("C", [Operation({"N": 1})], due=12, late_rate=9, early_rate=1),
    ]
    days = Shifts(10, [(0, 4)])
    machines = [
        Machine("M", shifts=days, overtime=[(4, 6, 5), (6, 9, 1)]),
        Machine("N", shifts=days, rate=2),
        Machine("Outside", unlimited=True),
    ]
    shop = Shop(jobs, machines, pause_over_breaks=True)
    assert [least_cost(shop, parts) for parts in PARTS.values()] == [12, 14]
    assert least_cost(shop, EXTRA[1:3], on_time=["A"]) == 5


def test_the_shop_and_the_checker_agree_on_when_overtime_adds_time():
    gains = 0
    for seed in range(150):
        try:
            shop = with_money(tiny_flow_with_people(seed)[0].shop(), seed)
        except InputError:
            continue
        bought = [*bought_already(shop), *on_offer(shop)]
        own, exact = (
            ShopCalendar(with_purchases(shop, bought)),
            ExactShop(shop).with_overtime(bought),
        )
        for step in operations_of(shop).values():
            for mode in own.usable_modes(step):
                needs = (
                    *exact.run_needs(mode.machine),
                    *step.needs,
                    *step.all_options[mode.option].needs,
                )
                calendar = exact.while_met(exact.run_calendars[mode.machine], needs)
                run = mode.running
                for time, other in ((run.time, calendar), (run.staffed, calendar.staffed)):
                    worked = [own.units(time.worked(own.ticks(t))) for t in range(40)]
                    assert worked == [
                        exact.units(other.work_between(0, exact.ticks(t))) for t in range(40)
                    ]
                gains += run.time is not run.staffed
    assert gains > 50
