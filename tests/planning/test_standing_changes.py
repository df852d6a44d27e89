"""The list of changes: what ends, corrects and drops an entry, and what a newer export does."""

from dataclasses import replace
from datetime import timedelta

import pytest

from paretoshop import (
    CancelledOrder,
    CorrectedChange,
    DroppedChange,
    EndedChange,
    ExtraCapacity,
    ExtraMachine,
    ExtraShift,
    InputError,
    Job,
    Machine,
    MachineDown,
    NewDueDate,
    NewOrder,
    Operation,
    PinnedOperation,
    PromisedDate,
    Resource,
    Result,
    Shop,
    changes,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.replanning import prepare, what_if
from paretoshop.shop.history import without_replan_pins
from paretoshop.shop.rebasing import rebased
from tests.planning.plants import (
    MONDAY,
    SCHEDULE,
    WORKS,
    gone_on,
    pins,
    places,
    places_in,
    planned,
    replanned,
    stored,
)

EVERY_KIND = [
    MachineDown("Bench", 1, 100),
    NewOrder("Rush", "Shaft", due=20),
    CancelledOrder("Pump"),
    NewDueDate("Shaft", 30),
    ExtraShift(16, 20),
    ExtraMachine("Mill 1"),
    ExtraCapacity("Crew"),
    PromisedDate("Frame", 40),
    PinnedOperation("Shaft", "Mill", start=10),
]


def after(replan, *new, shop=WORKS, now=0, **arguments):
    """The next replan. The plan in between does not matter here, so it stays Monday's."""
    known = {(job.name, step.name) for job in replan.shop.jobs for step in job.operations}
    result = planned(replan.shop, [row for row in SCHEDULE if row[:2] in known])
    result = replace(result, standing_changes=replan.standing_changes)
    return prepare(shop, result, now, changes=new, **arguments)


def changed(*new, shop=WORKS, now=0):
    return prepare(shop, planned(shop, SCHEDULE), now, changes=new)


def summaries(replan):
    return {entry.number: entry.summary for entry in replan.standing_changes}


def bench_downtime(replan):
    return list(replan.shop.machines[2].downtime)


def test_an_export_that_speaks_of_none_keeps_every_change_once():
    first = changed(*EVERY_KIND)
    second = after(first)

    assert (second.standing_changes, second.notes) == (first.standing_changes, [])
    assert len(summaries(second)) == len(EVERY_KIND)
    assert (second.shop.machines, second.shop.resources) == (
        first.shop.machines,
        first.shop.resources,
    )
    assert [(j.name, j.due, j.promised) for j in second.shop.jobs] == [
        ("Frame", None, 40),
        ("Shaft", 30, None),
        ("Rush", 20, None),
    ]


def test_an_export_that_has_them_all_takes_their_place():
    first = changed(*EVERY_KIND)
    second = after(first, shop=without_replan_pins(first.shop))

    # An extra shift that is given twice is worked once.
    assert list(summaries(second)) == [5]
    assert len(second.notes) == len(EVERY_KIND) - 1
    assert [m.name for m in second.shop.machines] == [m.name for m in first.shop.machines]
    assert second.shop.resources[0].shifts == ((0, 16, 2),)


def test_dropping_them_all_gives_the_export_back():
    dropped = after(changed(*EVERY_KIND), *map(DroppedChange, range(1, 10)), is_newer=False)

    assert (dropped.shop.machines, dropped.shop.resources) == (WORKS.machines, WORKS.resources)
    assert [(job.name, job.due) for job in dropped.shop.jobs] == [
        (j.name, j.due) for j in WORKS.jobs
    ]
    assert (dropped.standing_changes, pins(dropped)) == ([], {})


@pytest.mark.parametrize(
    ("change", "downtime"),
    [
        (EndedChange(1), [(1, 3)]),
        (EndedChange(1, 5), [(1, 5)]),
        (EndedChange(1, 1), []),
        (MachineDown("Bench", 1, 4), [(1, 4)]),
        (MachineDown("Bench", 50, 200), [(1, 100), (50, 200)]),
        (CorrectedChange(1, MachineDown("Bench", 2, 4)), [(2, 4)]),
        (DroppedChange(1), []),
    ],
)
def test_a_breakdown_can_be_ended_corrected_and_dropped(change, downtime):
    assert bench_downtime(after(changed(EVERY_KIND[0]), change, now=3)) == downtime


@pytest.mark.parametrize(
    ("exported", "downtime"),
    [((1, 3), [(1, 3)]), ((2, 4), [(2, 4)]), ((50, 52), [(50, 52), (1, 100)])],
)
def test_an_export_ends_a_breakdown_but_its_maintenance_does_not(exported, downtime):
    shop = what_if.with_downtime(WORKS, "Bench", *exported)

    assert bench_downtime(after(changed(EVERY_KIND[0]), shop=shop, now=3)) == downtime


def test_a_breakdown_from_the_export_can_be_ended_early_and_stays_so():
    shop = what_if.with_downtime(WORKS, "Bench", 1, 100)

    ended = changed(MachineDown("Bench", 1, 3), shop=shop, now=3)

    assert bench_downtime(ended) == bench_downtime(after(ended, shop=shop, now=4)) == [(1, 3)]


@pytest.mark.parametrize(("exported", "people", "left"), [(1, 3, [1, 2]), (2, 3, [2]), (4, 4, [])])
def test_people_that_the_export_has_gained_are_not_added_again(exported, people, left):
    hired = changed(ExtraCapacity("Crew"), ExtraCapacity("Crew"))
    shop = replace(WORKS, resources=[Resource("Crew", 0, period=24, shifts=[(0, 16, exported)])])

    replan = after(hired, shop=shop)

    assert (replan.shop.resources[0].shifts, list(summaries(replan))) == (((0, 16, people),), left)
    assert len(replan.notes) == 2 - len(left)


def test_a_machine_that_was_bought_under_another_name_is_not_added_again():
    bought = what_if.with_extra_machine(WORKS, "Bench", "New bench")

    replan = after(changed(ExtraMachine("Bench")), shop=bought)

    assert (replan.shop.machines, summaries(replan)) == (bought.machines, {})


def test_a_due_date_stands_until_the_export_has_another():
    first = changed(NewDueDate("Pump", 30))

    assert after(first).shop.jobs[1].due == 30
    assert after(first, shop=what_if.with_due(WORKS, "Pump", 50)).shop.jobs[1].due == 50


def test_an_added_order_outlasts_its_model_and_can_still_be_corrected():
    first, shop = (
        changed(NewOrder("Rush", "Frame", quantity=20)),
        what_if.without_order(WORKS, "Frame"),
    )

    replan = after(first, CorrectedChange(1, NewOrder("Rush", "Frame", quantity=5)), shop=shop)

    assert replan.shop.jobs[-1].operations[0].options == {"Mill 1": 1, "Mill 2": 1}


def test_cancelling_an_added_order_takes_it_and_its_dates_off_the_list():
    replan = after(changed(EVERY_KIND[1], PromisedDate("Rush", 9)), CancelledOrder("Rush"))

    assert (summaries(replan), len(replan.shop.jobs)) == ({}, 3)


def test_a_change_that_no_longer_fits_the_export_is_named():
    shop = what_if.without_order(WORKS, "Pump")

    [note] = after(changed(NewDueDate("Pump", 24)), shop=shop).notes

    assert (
        note == "change 1 (Pump due Tue 16 Mar 06:00) is off the list: the shop has no order 'Pump'"
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (DroppedChange(7), "there is no change 7; the plan has 1"),
        (EndedChange(1), r"change 1 \(Pump cancelled\) has no end"),
        (CorrectedChange(1, DroppedChange(1)), "give a change of the shop"),
        (CorrectedChange(1, CancelledOrder("Gear")), "no order 'Gear'"),
    ],
)
def test_a_wrong_edit_of_the_list_is_refused(change, message):
    with pytest.raises(InputError, match=message) as refusal:
        after(changed(CancelledOrder("Pump")), change)
    assert refusal.value.field.startswith("changes[0]")


def test_a_cancelled_order_whose_begun_work_is_lost_is_not_made_again(client):
    shop = Shop([Job(name, [Operation({"M": 5})]) for name in "AB"], [Machine("M")])
    plan = stored(client, planned(shop, [Row("A", "O1", "M", 0, 5), Row("B", "O1", "M", 5, 10)]))
    cancelled = gone_on(client, plan, CancelledOrder("A"), now=1)

    assert "A O1" in places_in(client, cancelled)
    assert "A O1" not in places_in(
        client, gone_on(client, cancelled, MachineDown("M", 2, 4), now=2)
    )


def test_a_saved_result_keeps_its_list(client, tmp_path):
    result, _ = replanned(client, WORKS, MONDAY, 0, *EVERY_KIND)
    result.save(tmp_path / "r.json")

    loaded = Result.load(tmp_path / "r.json")

    assert loaded == replace(result, chosen=result.pick().id)
    assert replanned(client, WORKS, loaded)[0].standing_changes == result.standing_changes


def later_export(hours, jobs=WORKS.jobs, **fields):
    return rebased(replace(WORKS, jobs=jobs, **fields), WORKS.start + timedelta(hours=hours))


def test_an_export_with_a_later_start_and_progress_sets_the_clock(client):
    first, _ = replanned(client, WORKS, MONDAY, 0, MachineDown("Mill 1", 30, 32))
    pump = replace(WORKS.jobs[1], operations=[Operation({"Bench": 1}, "Build")], operations_done=0)
    export = later_export(6, [pump], finished_jobs=["Frame"])

    result, notes = replanned(client, export, first)

    assert (result.shop.start, notes) == (export.start, [])
    assert places(result.pick().schedule) == {"Pump Build": ("Bench", 0)}
    assert [entry.change for entry in result.standing_changes] == [MachineDown("Mill 1", 24, 26)]
    assert {change.kind for change in changes(first.pick(), result.pick())} == {"done"}


def test_an_export_with_a_later_start_and_no_progress_keeps_the_past_in_the_plan(client):
    result, notes = replanned(client, later_export(2), MONDAY, 2)

    assert (result.shop.start, result.shop.now, notes) == (WORKS.start, 4, [])
    assert places(result.pick().schedule) == places(SCHEDULE)


def test_orders_that_were_finished_by_an_export_s_start_leave_as_finished(client):
    monday = stored(client, MONDAY)
    export = later_export(24, [Job("Gear", [Operation({"Bench": 1})])])

    tuesday = gone_on(client, monday, shop=export)

    assert places_in(client, tuesday) == {"Gear O1": ("Bench", 0)}
    assert set(client.compare_solutions(monday, tuesday).finished) == {"Frame", "Pump", "Shaft"}


def test_an_order_that_is_dropped_before_it_began_is_cancelled(client):
    monday = stored(client, MONDAY)

    assert client.compare_solutions(monday, gone_on(client, monday, EVERY_KIND[2])).finished == ()


def test_a_pin_whose_time_has_passed_is_no_report_that_its_work_began():
    reported = replace(WORKS, jobs=[replace(job, operations_done=0) for job in WORKS.jobs], now=4)

    replan = after(changed(PinnedOperation("Shaft", "Mill")), shop=reported, now=4)

    assert (pins(replan), summaries(replan)) == ({}, {})
    assert "is let go: its time has passed" in replan.notes[0]
