"""Hand edits, and the changes that a planner makes to a shop."""

import random
from dataclasses import replace
from datetime import datetime

import pytest

from paretoshop import (
    InputError,
    Job,
    Machine,
    MachineDown,
    Operation,
    Resource,
    Shifts,
    Shop,
    StandardTime,
    check,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.replanning import what_if
from paretoshop.shop.calendar import ShopCalendar
from tests.planning.plants import (
    MONDAY,
    SCHEDULE,
    WORKS,
    ended,
    first_plan,
    gone_on,
    places,
    places_in,
    planned,
    plant,
    stored,
)
from tests.support import seeds


@pytest.fixture(scope="module")
def monday(client):
    return stored(client, MONDAY)


def edited(client, plan, *operation, **move):
    plan = ended(client, client.edit_solution(*plan, *operation, **move))
    result = client.result(plan[0])
    assert check(result.shop, result) == []
    return plan


def test_the_rest_gives_way_to_a_moved_operation(client, monday):
    assert places_in(client, edited(client, monday, "Shaft", "Mill", start=0)) == {
        "Frame Mill": ("Mill 1", 3),
        "Frame Coat": ("Coater", 5),
        "Pump Build": ("Bench", 8),
        "Shaft Mill": ("Mill 2", 0),
    }


def test_what_an_operation_waits_for_is_pulled_ahead_of_it(client, monday):
    late = edited(
        client, edited(client, monday, "Shaft", "Mill", start=0), "Shaft", "Mill", unpin=True
    )

    assert places_in(client, edited(client, late, "Pump", "Build", start=6)) == places(SCHEDULE)


def test_a_machine_alone_may_be_chosen(client, monday):
    plan = edited(client, monday, "Shaft", "Mill", machine="Mill 1")

    assert places_in(client, plan) == places(SCHEDULE) | {"Shaft Mill": ("Mill 1", 3)}
    assert [entry.summary for entry in client.list_changes(plan[0])] == [
        "Shaft Mill pinned to Mill 1"
    ]


@pytest.mark.parametrize("start", [None, 9])
def test_a_hand_pin_lasts_through_replans_and_exports_until_it_is_taken_off(client, monday, start):
    def pin(plan):
        return client.get_shop(plan[0]).jobs[1].operations[0].pinned_start

    plan = gone_on(client, edited(client, monday, "Pump", "Build", start=start), now=0.5)
    plan = gone_on(client, plan, shop=WORKS)
    freed = edited(client, plan, "Pump", "Build", unpin=True)

    assert (pin(plan), pin(freed), client.list_changes(freed[0])) == (start or 6, None, [])


@pytest.mark.parametrize(
    ("job", "operation", "now", "move", "reason"),
    [
        ("Shaft", "Drill", 0, {}, "has no job 'Shaft' with an operation 'Drill'"),
        (
            "Shaft",
            "Mill",
            0,
            {"machine": "Bench"},
            "'Bench' cannot run it, only 'Mill 1', 'Mill 2'",
        ),
        ("Shaft", "Mill", 0, {"start": 17}, "not work then; it could start at Tue 16 Mar 06:00"),
        ("Shaft", "Mill", 2, {"start": 1}, "in the past"),
        ("Frame", "Mill", 2, {"start": 9}, "it began at Mon 15 Mar 07:00"),
        ("Frame", "Mill", 0, {"start": 0}, "on 'Mill 1' cannot be done before Mon 15 Mar 07:00"),
        ("Shaft", "Mill", 2, {"start": 2}, "'Crew' is short until Mon 15 Mar 09:00"),
        ("Shaft", "Mill", 2, {"machine": "Mill 1", "start": 2}, "taken by job 'Frame'"),
        ("Pump", "Build", 0, {"start": 4}, "'Coat', which cannot be done before Mon 15 Mar 11:00"),
        ("Pump", "Build", 0, {"start": 5}, "no way was found"),
    ],
)
def test_an_impossible_move_says_why(client, monday, job, operation, now, move, reason):
    with pytest.raises(InputError, match=reason):
        client.edit_solution(*gone_on(client, monday, now=now), job, operation, **move)


def test_a_move_may_not_pass_a_pinned_successor(client, monday):
    pinned = edited(client, monday, "Pump", "Build")

    with pytest.raises(InputError, match="'Build' must follow it, and is pinned to Mon 15 Mar 12"):
        client.edit_solution(*pinned, "Frame", "Mill", start=2)


@pytest.mark.parametrize("seed", seeds(6, quick=2))
def test_every_accepted_move_is_mended_into_a_valid_plan(client, seed):
    chance, accepted = random.Random(seed), 0
    plan = stored(client, first_plan(client, plant(seed)))
    for _ in range(12):
        row, other = chance.sample(client.get_solution(*plan).schedule, 2)
        try:
            plan = edited(client, plan, row.job, row.operation, start=other.start)
        except InputError:
            continue
        accepted += 1
        assert places_in(client, plan)[f"{row.job} {row.operation}"] == (row.machine, other.start)
    assert accepted


@pytest.mark.parametrize(
    ("down", "now", "start", "cause"),
    [
        (MachineDown("Bench", 5, 9), 0, 9, "'Bench' does not work then"),
        (MachineDown("Mill 1", 2, 4), 2, 8, "it follows job 'Frame', operation 'Coat'"),
        (MachineDown("Mill 1", 2, 4), 7, 8, "job 'Frame'"),
    ],
)
def test_a_pin_that_has_become_impossible_is_let_go_and_named(
    client, monday, down, now, start, cause
):
    plan = gone_on(client, edited(client, monday, "Pump", "Build"), down, now=now)

    [note] = (note for note in client.get_run(plan[0]).origin.notes if "is let go" in note)
    assert note.startswith("the pin of job 'Pump', operation 'Build' to Mon 15 Mar 12:00")
    assert cause in note
    assert places_in(client, plan)["Pump Build"][1] >= start
    assert [entry.change for entry in client.list_changes(plan[0])] == [down]


def test_of_two_pins_that_cannot_both_be_kept_one_is_let_go(client):
    jobs = [Job(name, [Operation({"Saw": 2}), Operation({name: 1})]) for name in "AB"]
    rows = [Row("A", "O1", "Saw", 0, 2), Row("B", "O1", "Saw", 2, 4)]
    rows += [Row(name, "O2", name, 4, 5) for name in "AB"]
    plan = stored(client, planned(Shop(jobs), rows))
    for name in "AB":
        plan = edited(client, plan, name, "O2")

    plan = gone_on(client, plan, MachineDown("Saw", 0, 1))

    [note] = client.get_run(plan[0]).origin.notes
    assert "is let go: no way was found" in note
    assert sorted(places_in(client, plan)[f"{name} O2"][1] for name in "AB") == [4, 5]


def working(shop, machine, start, end):
    return list(ShopCalendar(shop).working_time[machine].windows_between(start, end))


def test_an_extra_shift_happens_once_and_brings_its_crew():
    shop = what_if.with_extra_shift(WORKS, 18, 22)

    for machine in ("Mill 1", "Bench"):
        assert working(shop, machine, 0, 48) == [(0, 16), (18, 22), (24, 40)]


def test_an_extra_shift_does_not_come_back():
    shop = Shop([Job("A", [Operation({"M": 1})])], [Machine("M", shifts=Shifts(24, [(6, 14)]))])

    windows = working(what_if.with_extra_shift(shop, 14, 22), "M", 0, 24 * 2000)

    assert windows == [(6, 22), *((24 * day + 6, 24 * day + 14) for day in range(1, 2000))]


def test_an_extra_shift_overrides_a_holiday_but_not_a_breakdown():
    shop = what_if.with_downtime(WORKS, "Mill 1", 26, 28)
    for machine in ("Mill 1", "Mill 2", "Bench"):
        shop = what_if.with_downtime(shop, machine, 24, 48)

    shop = what_if.with_extra_shift(shop, 24, 32, ["Mill 1"])

    assert working(shop, "Mill 1", 24, 48) == [(24, 26), (28, 32)]
    assert working(shop, "Mill 2", 24, 48) == []


def test_an_extra_machine_does_what_its_model_does_without_its_breakdown():
    shop = what_if.with_extra_machine(what_if.with_downtime(WORKS, "Bench", 2, 4), "Bench")

    assert shop.jobs[1].operations[0].options == {"Bench": 1, "Bench (2)": 1}
    assert working(shop, "Bench (2)", 0, 24) == [(0, 16)]


def people(shop):
    return [ShopCalendar(shop).capacity["Crew"].at(time) for time in (0, 9, 12, 20, 24)]


@pytest.mark.parametrize(
    ("span", "expected"),
    [((), [1, 1, 1, 0, 2]), ((0, 48), [1, 1, 1, 0, 2]), ((9, 21), [0, 1, 1, 1, 1])],
)
def test_somebody_more_stands_in_for_an_absent_crew(span, expected):
    crew = Resource("Crew", 0, period=24, shifts=[(0, 16, 1)], overrides=[(0, 24, 0)])

    assert (
        people(what_if.with_extra_capacity(replace(WORKS, resources=[crew]), "Crew", 1, *span))
        == expected
    )


def test_an_extra_operator_joins_each_shift_once():
    crew = Resource("Crew", 0, period=24, shifts=[(0, 10, 1), (8, 16, 2)])
    shop = replace(WORKS, resources=[crew])

    assert people(what_if.with_extra_capacity(shop, "Crew")) == [2, 4, 3, 0, 2]
    assert people(what_if.with_extra_capacity(shop, "Crew", -1, 9, 24)) == [1, 2, 1, 0, 1]


def test_a_copied_assembly_gets_parts_of_its_own():
    *_, pump, frame = what_if.with_order(WORKS, "Rush", like="Pump", due=30, weight=5).jobs

    assert (pump.name, pump.due, pump.weight, frame.name) == ("Rush", 30, 5, "Rush Frame")
    assert pump.operations[0].after == (("Rush Frame", ""),)


def test_a_quantity_scales_the_run_times_alone():
    copy = what_if.with_order(WORKS, "Rush", like="Frame", quantity=25).jobs[-1]

    mill, coat = copy.operations
    assert (mill.options["Mill 1"], mill.setup, coat.wait) == (5, 1, 3)
    assert (copy.quantity, copy.labels) == (25, {"Quantity": "25"})


@pytest.mark.parametrize(
    ("standard", "whole", "expected"),
    [
        (StandardTime(1), 100, 50),
        (StandardTime(1, fixed=120), 220, 170),
        (StandardTime(60, lot_size=100), 60, 60),
        (StandardTime(1 / 3), 33.35, 1000 / 60),
    ],
)
@pytest.mark.parametrize("progress", ["", "partly done"])
def test_a_new_order_takes_its_standard_time_whatever_is_left_of_its_model(
    standard, whole, expected, progress
):
    step = Operation({"M": 7 if progress else whole}, standard_times=[standard], progress=progress)
    shop = Shop([Job("A", [step], quantity=100, labels={"Lot size": "20"})], unit="minutes")

    copy = what_if.with_order(shop, "New", like="A", quantity=50).jobs[-1]

    assert (copy.operations[0].options, copy.labels) == ({"M": expected}, {"Lot size": "20"})


def test_a_due_date_may_be_changed_or_dropped():
    assert what_if.with_due(WORKS, "Pump", datetime(2027, 3, 16, 6)).jobs[1].due == 24
    assert what_if.with_due(WORKS, "Pump", None).jobs[1].due is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: what_if.with_downtime(WORKS, "Lathe", 1, 2), "no machine 'Lathe'"),
        (lambda: what_if.with_downtime(WORKS, "Bench", 2, 1), "later than the start"),
        (lambda: what_if.with_order(WORKS, "Pump", like="Shaft"), "'Pump' already"),
        (lambda: what_if.with_order(WORKS, "New", like="Shaft", quantity=2), "has no quantity"),
        (lambda: what_if.without_order(WORKS, "Gear"), "no order 'Gear'"),
        (lambda: what_if.with_extra_capacity(WORKS, "Crew", 1, start=2), "end: give a number"),
        (lambda: what_if.with_extra_shift(WORKS, 18, datetime(9999, 1, 1)), "give an earlier one"),
        (lambda: what_if.with_extra_capacity(WORKS, "Crew", 1, 0, 7e7), "give an earlier one"),
    ],
)
def test_a_wrong_change_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        change()
