"""Hand edits, and the changes that a planner makes to a shop."""

import random
from dataclasses import replace
from datetime import datetime

import pytest

from paretoshop import InputError, Resource
from paretoshop.replanning import edit, prepare, unpinned, what_if
from paretoshop.shop.calendar import ShopCalendar
from tests.planning.plants import MONDAY, SCHEDULE, WORKS, faults, pins, places, planned, plant
from tests.support import seeds


def test_the_rest_gives_way_to_a_moved_operation():
    edited = edit(MONDAY, "Shaft", "Mill", start=datetime(2027, 3, 15, 6))

    assert places(edited.mended) == {
        "Frame Mill": ("Mill 1", 3),
        "Frame Coat": ("Coater", 5),
        "Pump Build": ("Bench", 8),
        "Shaft Mill": ("Mill 2", 0),
    }


def test_what_an_operation_waits_for_is_pulled_ahead_of_it():
    late = planned(WORKS, edit(MONDAY, "Shaft", "Mill", start=0).mended)

    edited = edit(late, "Pump", "Build", start=6)

    assert places(edited.mended) == places(SCHEDULE)


def test_a_machine_alone_may_be_chosen():
    edited = edit(MONDAY, "Shaft", "Mill", machine="Mill 1")

    assert places(edited.mended) == places(SCHEDULE) | {"Shaft Mill": ("Mill 1", 3)}
    assert pins(edited) == {}


@pytest.mark.parametrize("start", [None, 9])
def test_a_hand_pin_lasts_through_replans_until_it_is_taken_off(start):
    edited = edit(MONDAY, "Pump", "Build", start=start)
    once = prepare(edited.shop, planned(edited.shop, edited.mended), 0.5)
    earlier = planned(once.shop, once.mended)

    assert pins(prepare(once.shop, earlier, 0.5))["Pump Build"] == ("Bench", start or 6)
    assert "Pump Build" not in pins(prepare(unpinned(once.shop, "Pump", "Build"), earlier, 0.5))


@pytest.mark.parametrize(
    ("job", "operation", "move", "reason"),
    [
        ("Shaft", "Drill", {}, "has no job 'Shaft' with an operation 'Drill'"),
        ("Shaft", "Mill", {"machine": "Bench"}, "'Bench' cannot run it, only 'Mill 1', 'Mill 2'"),
        ("Shaft", "Mill", {"start": 17}, "does not work then; it could start at Tue 16 Mar 06:00"),
        ("Shaft", "Mill", {"start": 1, "now": 2}, "in the past"),
        ("Frame", "Mill", {"start": 9, "now": 2}, "it began at Mon 15 Mar 07:00"),
        ("Frame", "Mill", {"start": 0}, "setup on 'Mill 1' cannot be done before Mon 15 Mar 07:00"),
        ("Shaft", "Mill", {"start": 2, "now": 2}, "'Crew' is short until Mon 15 Mar 09:00"),
        ("Shaft", "Mill", {"machine": "Mill 1", "start": 2, "now": 2}, "taken by job 'Frame'"),
        ("Pump", "Build", {"start": 5}, "'Coat', which cannot be done before Mon 15 Mar 12:00"),
    ],
)
def test_an_impossible_move_says_why(job, operation, move, reason):
    with pytest.raises(InputError, match=reason):
        edit(MONDAY, job, operation, **move)


def test_a_move_may_not_pass_a_pinned_successor():
    pinned = edit(MONDAY, "Pump", "Build")

    with pytest.raises(InputError, match="'Build' must follow it, and is pinned to Mon 15 Mar 12"):
        edit(planned(pinned.shop, SCHEDULE), "Frame", "Mill", start=2)


@pytest.mark.parametrize("seed", seeds(6, quick=2))
def test_every_accepted_move_is_mended_into_a_valid_plan(seed):
    chance, shop = random.Random(seed), plant(seed)
    earlier, accepted = planned(shop), 0
    for _ in range(12):
        row, other = chance.sample(earlier.pick().schedule, 2)
        try:
            edited = edit(earlier, row.job, row.operation, start=other.start)
        except InputError:
            continue
        accepted += 1
        assert places(edited.mended)[f"{row.job} {row.operation}"] == (row.machine, other.start)
        assert faults(shop, edited, edited.mended) == []
        earlier = planned(edited.shop, edited.mended)
    assert accepted


def working(shop, machine, start, end):
    return list(ShopCalendar(shop).working_time[machine].windows_between(start, end))


def test_an_extra_shift_happens_once_and_brings_its_crew():
    shop = what_if.with_extra_shift(WORKS, 18, 22)

    for machine in ("Mill 1", "Bench"):
        assert working(shop, machine, 0, 48) == [(0, 16), (18, 22), (24, 40)]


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


def test_an_extra_operator_joins_each_shift_once():
    crew = Resource("Crew", 0, period=24, shifts=[(0, 10, 1), (8, 16, 2)])
    shop = replace(WORKS, resources=[crew])

    def people(shop):
        return [ShopCalendar(shop).capacity["Crew"].at(time) for time in (0, 9, 12, 20, 24)]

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
    assert copy.labels == {"Quantity": "25"}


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
    ],
)
def test_a_wrong_change_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        change()


@pytest.mark.parametrize("seed", seeds(6, quick=2))
def test_edits_breakdowns_and_time_may_follow_each_other_in_a_replans_own_shop(seed):
    chance, earlier = random.Random(seed), planned(plant(seed))
    for _ in range(4):
        ahead = [row for row in earlier.pick().schedule if row.start > earlier.shop.now]
        row = chance.choice(sorted(ahead, key=lambda row: row.start)[:8])
        pinned = edit(earlier, row.job, row.operation)
        now = row.start + 1
        shop = what_if.with_downtime(
            pinned.shop, chance.choice(ahead).machine, now + 600, now + 700
        )
        replan = prepare(shop, planned(pinned.shop, pinned.mended), now, freeze=60)

        assert pins(replan)[f"{row.job} {row.operation}"] == (row.machine, row.start)
        assert faults(shop, replan, replan.mended) == []
        earlier = planned(replan.shop, replan.mended)


def test_a_breakdown_takes_the_start_from_a_pin_that_it_hits():
    shop = what_if.with_downtime(edit(MONDAY, "Pump", "Build").shop, "Bench", 5, 9)

    assert places(prepare(shop, MONDAY, 0).mended)["Pump Build"] == ("Bench", 9)
