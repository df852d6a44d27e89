"""Replans of plants with materials: late deliveries, stock, and the orders that are left out."""

from dataclasses import replace
from datetime import datetime

import pytest

import paretoshop
from paretoshop import (
    CancelledOrder,
    CorrectedChange,
    DroppedChange,
    InputError,
    Job,
    LeftOut,
    Material,
    NewOrder,
    Operation,
    PinnedOperation,
    Result,
    Shop,
    check,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.runs.shop_changes import LateDelivery
from tests.planning.plants import QUICK, ended, first_plan, gone_on, planned, replanned


def using(name, material="Bar", quantity=1, **fields):
    return Job(name, [Operation({"Saw": 2}, "Cut", consumes=[(material, quantity)])], **fields)


def starts(result):
    return {row.job: row.start for row in result.pick().schedule}


def left_out(result):
    return {job.name: (material, missing) for job, material, missing in result.shop.left_out}


def with_bar(shop, stock, *receipts, **fields):
    return replace(shop, materials=[Material("Bar", stock, receipts)], **fields)


SAW = Shop(
    [using("A", due=2), using("B", due=6), using("C", due=12)],
    materials=[Material("Bar", 1, [(4, 1, "PO-1"), (10, 1, "PO-2")])],
    pause_over_breaks=True,
    unit="hours",
    start=datetime(2027, 3, 15),
)
CUTS = planned(
    SAW, [Row(job, "Cut", "Saw", t, t + 2) for job, t in (("A", 0), ("B", 4), ("C", 10))]
)


@pytest.mark.parametrize("late", [LateDelivery("PO-1", 7), LateDelivery("Bar", 7)])
def test_work_cannot_have_begun_before_its_delivery_came(client, late, tmp_path):
    result, notes = replanned(client, SAW, CUTS, 5, late)
    result.save(tmp_path / "late.json")
    (entry,) = Result.load(tmp_path / "late.json").standing_changes

    assert starts(result) == {"A": 0, "B": 7, "C": 10}
    assert notes == [
        "job 'B', operation 'Cut' is planned anew:"
        " there is too little of 'Bar' at its planned start"
    ]
    assert entry.change == LateDelivery("PO-1", 7, 4)
    assert entry.summary == "PO-1 arrives Mon 15 Mar 07:00, not Mon 15 Mar 04:00"


def test_a_late_delivery_thaws_frozen_work_and_lets_go_of_a_pin(client):
    pinned, _ = replanned(client, SAW, CUTS, 1, PinnedOperation("C", "Cut"))
    changes = LateDelivery("PO-1", 12), LateDelivery("PO-2", 14)
    result, notes = replanned(client, SAW, pinned, 1, *changes, freeze=5)

    assert sorted(starts(result).values()) == [0, 12, 14]
    assert any("the pin of job 'C'" in note for note in notes)
    assert any("'B', operation 'Cut' cannot stay frozen: there is too little" in n for n in notes)


@pytest.mark.parametrize(
    ("change", "start"),
    [
        (LateDelivery("Bar", 8), 8),
        (CorrectedChange(1, LateDelivery("PO-1", 5)), 5),
        (DroppedChange(1), 4),
    ],
)
def test_a_late_delivery_is_corrected_and_dropped(client, change, start):
    late, _ = replanned(client, SAW, CUTS, 1, LateDelivery("PO-1", 7))
    result, _ = replanned(client, SAW, late, 2, change)

    assert result.shop.materials[0].receipts[0].time == starts(result)["B"] == start
    assert len(result.standing_changes) == (start != 4)


@pytest.mark.parametrize(
    ("export", "start"),
    [
        (with_bar(SAW, 1, (4, 1, "PO-1"), (11, 1, "PO-2")), 7),
        (with_bar(SAW, 1, (7, 1, "PO-1"), (10, 1, "PO-2")), 7),
        (with_bar(SAW, 1, (8, 1, "PO-1"), (10, 1, "PO-2")), 8),
        (with_bar(SAW, 2, (10, 1, "PO-2")), 2),
    ],
)
def test_an_export_with_another_date_or_without_the_receipt_has_the_last_word(
    client, export, start
):
    late, _ = replanned(client, SAW, CUTS, 1, LateDelivery("PO-1", 7))
    result, notes = replanned(client, export, late, 2)
    is_told = export.materials[0].receipts[0].time != 4

    assert start <= starts(result)["B"] <= max(start, 4)
    assert len(result.standing_changes) == (not is_told)
    assert sum("is off the list, as the export now tells" in note for note in notes) == is_told


@pytest.mark.parametrize(
    ("late", "message"),
    [
        (LateDelivery("PO-9", 7), "name: the shop has no purchase order 'PO-9'"),
        (LateDelivery("Bar", 20), "expected: .* 04:00 and Mon 15 Mar 10:00; give the time of one"),
        (LateDelivery("PO-1", 7, 5), "expected: the export has receipts of 'PO-1' at Mon"),
        (LateDelivery("PO-1", float("nan")), "arrives: give a number"),
    ],
)
def test_a_late_delivery_must_name_one_receipt(client, late, message):
    with pytest.raises(InputError, match=message):
        replanned(client, SAW, CUTS, 1, late)


def test_a_late_delivery_does_not_take_along_one_that_was_put_off_to_its_time(client):
    unnamed = with_bar(SAW, 1, (4, 1), (10, 1))

    with pytest.raises(InputError, match="another change has moved a receipt to or from that time"):
        replanned(client, unnamed, CUTS, 1, LateDelivery("Bar", 10), LateDelivery("Bar", 20, 10))


def test_the_stock_of_a_later_export_is_net_of_what_began_before_it(client):
    export = with_bar(SAW, 0, (3, 1, "PO-1"), (9, 1, "PO-2"), start=datetime(2027, 3, 15, 1))

    result, notes = replanned(client, export, CUTS, 0)
    again, more = replanned(client, export, result, 4)

    assert starts(result) == starts(again) == {"A": 0, "B": 4, "C": 10}
    assert notes == more == []


def test_what_was_made_before_a_later_export_is_not_counted_twice(client):
    maker = Job("Make", [Operation({"Mill": 1}, produces=["Bar"]), Operation({"Mill": 4})])
    shop = with_bar(SAW, 0, jobs=[maker, using("A", release=5)], machines=())
    jobs = [*shop.jobs, using("B")]
    export = with_bar(shop, 1, jobs=jobs, start=datetime(2027, 3, 15, 2))

    result, _ = replanned(client, export, first_plan(client, shop), 0)

    assert left_out(result) == {"B": ("Bar", 1)}


def test_stock_that_seems_to_be_of_another_time_is_doubted(client):
    stale = replace(SAW, start=datetime(2027, 3, 15, 1))
    todays = with_bar(SAW, 0, *SAW.materials[0].receipts)

    assert "with the same stock of 'Bar'" in replanned(client, stale, CUTS, 0)[1][0]
    assert any("give the shop today's start" in n for n in replanned(client, todays, CUTS, 1)[1])


SHORT = with_bar(SAW, 2)
NO_BAR = "C is left out, because there can never be enough Bar: 1 more are needed in all."


@pytest.mark.slow
def test_plan_leaves_out_what_cannot_be_supplied_and_says_so():
    with pytest.warns(UserWarning, match=NO_BAR):
        result = paretoshop.plan(SHORT, **QUICK)

    assert (left_out(result), check(SHORT, result)) == ({"C": ("Bar", 1)}, [])


def test_an_order_that_was_left_out_comes_back_once_there_is_enough(client):
    first = first_plan(client, SHORT)

    for export in (SHORT, first.shop):
        still, notes = replanned(client, export, first, 1)
        back, news = replanned(client, export, still, 1, CancelledOrder("B"))

        assert (left_out(still), notes) == ({"C": ("Bar", 1)}, [NO_BAR])
        assert (set(starts(back)), left_out(back)) == ({"A", "C"}, {})
        assert news == ["there is enough material now for job 'C'"]
        assert check(still.shop, still) == check(back.shop, back) == []


def test_a_what_if_of_a_stored_plan_brings_them_back_too(client):
    plan = ended(client, client.create_plan(SHORT, **QUICK))
    result = client.result(gone_on(client, plan, CancelledOrder("A"), what_if=True)[0])

    assert (set(starts(result)), check(SHORT, result)) == ({"B", "C"}, [])


def test_a_cancelled_component_order_makes_a_shortage_and_begun_work_stays(client):
    parts = Job("Parts", [Operation({"Mill": 5}, produces=["Bar"])], release=3)
    pump = Job("Pump", [Operation({"Saw": 2}, "Cut"), Operation({"Saw": 1}, consumes=["Bar"])])
    box = Job("Box", [Operation({"Mill": 1}, after=["Pump"])])
    shop = with_bar(SAW, 0, jobs=[parts, pump, box], machines=())
    rows = [Row("Pump", "Cut", "Saw", 0, 2), Row("Parts", "O1", "Mill", 3, 8)]
    rows += [Row("Pump", "O2", "Saw", 8, 9), Row("Box", "O1", "Mill", 9, 10)]

    result, notes = replanned(client, shop, planned(shop, rows), 1, CancelledOrder("Parts"))
    back, _ = replanned(client, shop, result, 2, DroppedChange(1))

    assert (starts(result), left_out(result)) == ({"Pump": 0}, {"Pump": ("Bar", 1), "Box": ("", 0)})
    assert notes[0].startswith("Pump is left out, because there can never be enough Bar: 1 ")
    assert len(back.pick().schedule) == len(rows)


def test_check_reports_an_order_that_is_left_out_needlessly(client):
    result = first_plan(client, SHORT)
    follower = replace(SHORT.jobs[1].operations[0], after=["C"])
    linked = replace(SHORT, jobs=[SHORT.jobs[0], Job("B", [follower]), SHORT.jobs[2]])
    unexplained = replace(result, shop=replace(result.shop, left_out=[LeftOut(using("D"))]))

    assert check(SHORT, result) == check(result.shop, result) == []
    assert list(map(str, check(with_bar(SAW, 2, (99, 1)), result))) == [
        "job 'C': it is left out, but there is enough of every material for it"
    ]
    assert list(map(str, check(linked, result))) == [
        "job 'B': it follows job 'C', which is left out"
    ]
    assert {(fault.kind, fault.job) for fault in check(SHORT, unexplained)} == {("missing", "C")}


@pytest.mark.parametrize("order", ["Rush", ""])
def test_no_date_is_promised_for_an_order_that_would_take_another_s_material(client, order):
    plan = ended(client, client.create_plan(SHORT, **QUICK))
    rush = [NewOrder("Rush", "A", due=0)]

    with pytest.raises(InputError, match="no date can be promised for 'Rush', since there can nev"):
        client.promise_order(*plan, order, shop_changes=rush, **QUICK)


def test_a_promise_waits_for_the_delivery(client):
    shop = with_bar(SAW, 3, (20, 1, "PO-3"), jobs=[*SAW.jobs, using("D", quantity=5)])
    plan = ended(client, client.create_plan(shop, **QUICK))

    found = client.promise_order(*plan, "", shop_changes=[NewOrder("Rush", "A")], **QUICK)

    assert (found.order, found.finish) == ("Rush", 22)
    assert check(shop, client.result(found.options[-1].run_id)) == []
