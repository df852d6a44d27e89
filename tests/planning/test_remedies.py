"""`expedite` finds ways to get late orders on time, each with a plan that can be adopted."""

from dataclasses import replace

import pytest

from paretoshop import (
    InputError,
    Job,
    LateDelivery,
    Machine,
    Material,
    Operation,
    Option,
    PromisedDate,
    Shifts,
    Shop,
    check,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.client.going_on import GoingOn
from paretoshop.schedule.bill import bill_of
from paretoshop.schedule.timetable import Timetable
from tests.planning.money_enumeration import EXTRA, least_cost
from tests.planning.plants import QUICK, ended, planned
from tests.planning.test_tiny_plants import SEARCHES
from tests.planning.tiny_money import tiny_shop_with_money
from tests.support import seeds

BRIEF = {"generations": 4, "width": 4, "gains": False}


def unmoved(client, result):
    """The ids of that very plan on the server, though a replan would choose a better one."""
    run = GoingOn(result.shop, result, None, None, 0, (), QUICK).start(client)
    front = client.result(ended(client, run)[0]).solutions
    return run.id, next(each.id for each in front if not each.objectives["moved_operations"])


def in_turn(shop, first=0):
    """The plan that runs the jobs on M, one after the other."""
    rows, time = [], first
    for job in shop.jobs:
        rows.append(Row(job.name, "O1", "M", time, time := time + job.operations[0].options["M"]))
    return planned(shop, rows)


def adopted(client, shop, remedy):
    """Its finishes and its standing changes, once it is checked against the export."""
    result = client.result(remedy.run_id)
    assert check(shop, result) == []
    assert bill_of(result.shop, result.pick()) == remedy.bill
    assert client.adopt_solution(remedy.run_id, remedy.solution_id).in_force
    assert client.get_run(remedy.run_id).origin.kind == "remedy"
    ends = {row.job: row.end for row in result.pick().schedule}
    assert all(ends[each.job] == each.finish_after for each in (*remedy.orders, *remedy.others))
    return ends, [entry.change for entry in result.standing_changes]


# M works 8 hours a day. A takes the first day, so B is a day late.
EVENING = Shop(
    [
        Job("A", [Operation({"M": 8})], due=12, late_rate=10),
        Job("B", [Operation([Option("M", 4), Option("Vendor", 9, cost=70)])], due=12, late_rate=1),
    ],
    [
        Machine("M", shifts=Shifts(24, [(0, 8)]), overtime=[(8, 12, 50), (32, 36, 50)]),
        Machine("Vendor", unlimited=True),
    ],
    unit="hours",
    pause_over_breaks=True,
)
EVENING_PLAN = planned(EVENING, [Row("A", "O1", "M", 0, 8), Row("B", "O1", "M", 24, 28)])


def test_each_means_gives_a_remedy_and_the_cheapest_is_first(client):
    found = client.expedite(*unmoved(client, EVENING_PLAN), "B", **BRIEF)

    assert [(r.summary, r.price, r.added_cost) for r in found.remedies] == [
        ("Work 1 window of overtime on M", 50, 34),
        ("Send 1 operation to Vendor", 70, 54),
        ("Let A slip", 0, 144),
    ]
    overtime, outside, slip = found.remedies
    assert (found.orders, found.bill.lateness, found.notes) == (("B",), 16, ())
    assert list(overtime.overtime) == [("M", 8, 12, 50)]
    assert [(w.job, w.machine, w.cost) for w in outside.outside_work] == [("B", "Vendor", 70)]
    assert list(slip.others) == [("A", 8, 28, 0, 16)]
    for remedy in found.remedies:
        ends, changes = adopted(client, EVENING, remedy)
        assert (ends["B"] <= 12, changes) == (True, [PromisedDate("B", 12)])


@pytest.mark.parametrize("seed", seeds(25, quick=1, ci=12))
def test_the_cheapest_remedy_equals_the_enumerated_one(client, seed):
    shop = tiny_shop_with_money(seed)
    # A plan that minds no date has late orders.
    plan = ended(client, client.create_run(shop, objectives=["total_workload"], generations=1))
    ends = Timetable(shop, client.get_solution(*plan)).completions

    for job in (job for job in shop.jobs if ends[job.name] > job.due):
        expected = least_cost(shop, EXTRA, [job.name])
        for search in SEARCHES:
            remedies = client.expedite(*plan, job.name, gains=False, **search).remedies
            costs = [each.bill.extra for each in remedies if not each.orders[0].late_after]
            if (cheapest := costs[0] if costs else None) == expected:
                break

        assert cheapest == expected
        for remedy in remedies:
            adopted(client, shop, remedy)


def test_with_generations_the_answer_is_the_same_each_time(client):
    plan = unmoved(client, EVENING_PLAN)

    first, second = (client.expedite(*plan, generations=2, width=2) for _ in range(2))

    assert first.gains == second.gains != ()
    assert [replace(each, run_id="") for each in first.remedies] == [
        replace(each, run_id="") for each in second.remedies
    ]


def test_a_promise_is_not_given_up_even_for_two_orders(client):
    jobs = [Job(name, [Operation({"M": 2})], due=4) for name in "BC"]
    shop = Shop([Job("A", [Operation({"M": 4})], promised=6), *jobs])

    found = client.expedite(*unmoved(client, in_turn(shop)), **BRIEF)

    (remedy,) = found.remedies
    ends, _ = adopted(client, shop, remedy)
    assert remedy.summary.endswith("(1 of 2 on time)")
    assert (ends["A"], sorted(ends.values())) == (6, [2, 6, 8])
    assert found.notes[0].startswith(f"No way was found to get {max(ends, key=ends.get)} on time")


def test_an_order_that_cannot_be_on_time_is_brought_nearest(client):
    shop = Shop([Job("A", [Operation({"M": 5})], due=20), Job("B", [Operation({"M": 4})], due=3)])

    found = client.expedite(*unmoved(client, in_turn(shop)), "B", **BRIEF)

    (remedy,) = found.remedies
    assert remedy.summary == "Change the sequence, and buy nothing more (still 1 late)"
    assert adopted(client, shop, remedy) == ({"A": 9, "B": 4}, [PromisedDate("B", 4)])
    assert found.notes[0].startswith("B cannot be on time for 3: ")
    assert found.notes[1:] == ("These remedies bring it nearest.",)


def test_of_all_orders_the_hopeless_are_named_and_the_rest_are_saved(client):
    jobs = [("A", 5, 20), ("B", 4, 3), ("C", 2, 2)]
    shop = Shop([Job(name, [Operation({"M": time})], due=due) for name, time, due in jobs])

    found = client.expedite(*unmoved(client, in_turn(shop)), **BRIEF)

    assert found.orders == ("B", "C")
    assert adopted(client, shop, found.remedies[0])[1] == [PromisedDate("C", 2)]
    assert [note[:20] for note in found.notes] == ["B cannot be on time "]


def test_to_make_two_orders_late_may_save_one_but_does_not_get_all_on_time(client):
    small = [Job(name, [Operation({"M": 1})], due=2, late_rate=9) for name in "AB"]
    shop = Shop([*small, Job("C", [Operation({"M": 2})], due=2, late_rate=1)])
    plan = unmoved(client, in_turn(shop))

    of_one, of_all = (client.expedite(*plan, *order, **BRIEF).remedies for order in (["C"], []))

    assert [sorted(each.job for each in remedy.others) for remedy in of_one] == [["A", "B"]]
    assert of_all == ()


STEEL = Shop(
    [Job("A", [Operation({"M": 2}, consumes=[("Steel", 2)])], due=8)],
    materials=[Material("Steel", 0, [(3, 1, "PO-1"), (10, 1, "PO-2"), (30, 1, "PO-3")])],
)


def test_only_the_delivery_in_the_way_is_chased_and_no_more_than_it_must_be(client):
    found = client.expedite(*unmoved(client, in_turn(STEEL, 10)), **BRIEF)

    (remedy,) = found.remedies
    assert (remedy.summary, remedy.price) == ("Chase PO-2", 0)
    assert list(remedy.deliveries) == [LateDelivery("PO-2", 6, 10)]
    assert adopted(client, STEEL, remedy)[1] == [*remedy.deliveries, PromisedDate("A", 8)]


def test_to_chase_a_delivery_that_was_reported_late_corrects_that_report(client):
    plan, late = unmoved(client, in_turn(STEEL, 10)), LateDelivery("PO-2", 14)

    (remedy,) = client.expedite(*plan, shop_changes=[late], **BRIEF).remedies

    assert list(remedy.deliveries) == [LateDelivery("PO-2", 6, 14)]
    assert adopted(client, STEEL, remedy)[1][:-1] == [LateDelivery("PO-2", 6, 10)]


def test_options_keep_their_numbers_when_a_dear_one_is_ruled_out(client):
    options = [Option("M", 1, cost=9), Option("N", 4), Option("M", 5), Option("M", 2, setup=1)]
    shop = Shop([Job("A", [Operation(options)], due=3)])
    plan = unmoved(client, planned(shop, [Row("A", "O1", "N", 0, 4)]))

    (remedy,) = client.expedite(*plan, **BRIEF).remedies

    assert adopted(client, shop, remedy)[0] == {"A": 3}
    assert client.get_solution(remedy.run_id, 1).schedule[0].option == 3


def test_an_order_that_is_on_time_needs_no_remedy(client):
    found = client.expedite(*unmoved(client, EVENING_PLAN), "A", **BRIEF)

    assert (found.orders, found.remedies) == ((), ())


@pytest.mark.parametrize(
    ("order", "settings", "message"),
    [
        ("Gera", {}, "the shop has no order 'Gera' .did you mean 'Gear'"),
        ("Stock", {}, "'Stock' has no due date"),
        ("Gear", {"stall": 3}, "stall: .* has no use for that"),
        ("Gear", {"time_limit": 301}, "300 s at most"),
    ],
)
def test_a_bad_request_is_refused(client, order, settings, message):
    shop = Shop([Job("Stock", [Operation({"M": 2})]), Job("Gear", [Operation({"M": 2})], due=2)])

    with pytest.raises(InputError, match=message):
        client.expedite(*unmoved(client, in_turn(shop)), order, **settings)
