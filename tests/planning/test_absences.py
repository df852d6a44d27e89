"""Replans with people, and somebody who is reported sick, in a shop to follow on paper."""

from dataclasses import replace
from datetime import datetime

import pytest

from paretoshop import (
    Absence,
    EndedChange,
    ExtraCapacity,
    ExtraMachine,
    ExtraShift,
    InputError,
    Job,
    Machine,
    Need,
    NewOrder,
    Operation,
    PinnedOperation,
    Resource,
    Shifts,
    Shop,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.replanning import prepare
from paretoshop.shop.history import operations_of, with_changed
from paretoshop.shop.rebasing import rebased
from tests.planning.plants import planned, replanned

TURN, MILL, SET = (Need(skill=skill) for skill in ("turn", "mill", "set"))
ANN, BOB = Resource("Ann", skills=["turn"]), Resource("Bob", skills=["turn", "mill"])
SAM = Resource("Sam", skills=["set"])
SHOP = Shop(
    [
        Job("A", [Operation({"Lathe": 6}, needs=TURN)], due=6),
        Job("B", [Operation({"Mill": 3}, needs=MILL, setup=2, setup_needs=SET)], due=7),
        Job("C", [Operation({"Lathe": 2}, needs=TURN)], due=8),
    ],
    resources=[ANN, BOB, SAM],
    pause_over_breaks=True,
    unit="hours",
    start=datetime(2027, 3, 15, 6),
)
SCHEDULE = [
    Row("A", "O1", "Lathe", 0, 6, staff=[("Ann", "turn", 0, 6)]),
    Row("B", "O1", "Mill", 4, 7, 2, 2, staff=[("Sam", "set", 2, 4), ("Bob", "mill", 4, 7)]),
    Row("C", "O1", "Lathe", 6, 8, staff=[("Ann", "turn", 6, 8)]),
]
MONDAY = planned(SHOP, SCHEDULE)


def staff_in(shop):
    steps = operations_of(shop).items()
    return {job: [(e.resource, e.start, e.end) for e in s.planned_staff] for (job, _), s in steps}


def pinned_in(replan):
    return {job for (job, _), step in operations_of(replan.shop).items() if step.pin_kind}


def worked(result):
    rows = result.pick().schedule
    return {row.job: [(e.resource, e.start, e.end) for e in row.staff] for row in rows}


def test_all_work_knows_its_people_but_a_setup_that_is_past_and_a_new_order():
    replan = prepare(SHOP, MONDAY, 5, changes=[NewOrder("D", "B")])

    assert staff_in(replan.shop) == {
        "A": [("Ann", 0, 6)],
        "B": [("Bob", 4, 7)],
        "C": [("Ann", 6, 8)],
        "D": [],
    }
    assert replan.notes == []


def test_a_copied_order_keeps_the_needs_of_its_setup_from_plan_to_plan(client):
    first, _ = replanned(client, SHOP, MONDAY, 5, NewOrder("D", "B"))
    second, _ = replanned(client, SHOP, first, 5)

    assert [name for name, *_ in worked(second)["D"]] == ["Sam", "Bob"]


def test_planned_people_move_with_the_clock():
    export = rebased(replace(SHOP, jobs=SHOP.jobs[2:]), datetime(2027, 3, 15, 12))
    earlier = planned(replace(SHOP, jobs=SHOP.jobs[2:]), SCHEDULE[2:])

    assert staff_in(prepare(export, earlier, 0).shop) == {"C": [("Ann", 0, 2)]}


def test_running_work_passes_to_somebody_free_and_frozen_work_gives_way(client):
    result, notes = replanned(client, SHOP, MONDAY, 1, Absence("Ann"), freeze=4)

    assert worked(result)["A"] == [("Ann", 0, 1), ("Bob", 1, 6)]
    assert notes == [
        "job 'B', operation 'O1' cannot stay frozen:"
        " nobody with the skill 'mill' is free to take it over"
    ]
    assert result.standing_changes[0].change == Absence("Ann", 1, 18)


def test_running_work_takes_nobody_from_other_running_work(client):
    result, notes = replanned(client, SHOP, MONDAY, 5, Absence("Ann"))

    assert worked(result)["B"] == [("Bob", 4, 7)]
    assert notes == [
        "job 'A', operation 'O1' is planned anew: nobody with the skill 'turn' is free to take it"
        " over, so it starts again; report its progress to plan only the rest"
    ]


def test_the_stand_in_is_somebody_who_is_not_missed_elsewhere(client):
    shop = replace(SHOP, resources=[*SHOP.resources, Resource("Zoe", skills="turn")])

    result, notes = replanned(client, shop, planned(shop, SCHEDULE), 1, Absence("Ann"))

    assert worked(result) == {
        "A": [("Ann", 0, 1), ("Zoe", 1, 6)],
        "B": [("Sam", 2, 4), ("Bob", 4, 7)],
        "C": [("Zoe", 6, 8)],
    }
    assert notes == []


def test_work_waits_on_its_machine_for_the_only_one_who_can_do_it(client):
    sick, _ = replanned(client, SHOP, MONDAY, 5, Absence("Bob", end=30))
    assert worked(sick)["B"] == [("Bob", 4, 5), ("Bob", 30, 32)]
    assert worked(sick)["A"] == [("Ann", 0, 6)]

    back, notes = replanned(client, SHOP, sick, 9, EndedChange(1))
    assert worked(back)["B"] == [("Bob", 4, 5), ("Bob", 9, 11)]
    assert notes == []


def test_work_that_may_not_pause_starts_again_and_the_note_names_the_skill():
    shop = replace(SHOP, pause_over_breaks=False)

    [note] = prepare(shop, planned(shop, SCHEDULE), 5, changes=[Absence("Bob")]).notes

    assert note.endswith("with the skill 'mill' is at work while it runs, so it starts again")


def test_a_setup_whose_setter_falls_sick_was_not_done_sooner_instead(client):
    result, notes = replanned(client, SHOP, MONDAY, 3, Absence("Sam", end=10), freeze=4)

    assert worked(result)["B"] == [("Sam", 10, 12), ("Bob", 12, 15)]
    assert notes == [
        "job 'B', operation 'O1' cannot stay frozen:"
        " nobody with the skill 'set' is at work for its setup"
    ]


def test_an_absence_reported_late_undoes_a_setup_that_nobody_else_could_do():
    assert pinned_in(prepare(SHOP, MONDAY, 5, changes=[Absence("Sam", 0)])) == {"A"}
    assert pinned_in(prepare(SHOP, MONDAY, 5, changes=[Absence("Sam", 4)])) == {"A", "B"}


def reported_running(*people):
    """A and B both run at 5, with two hours left."""
    jobs = [replace(job, operations_done=0) for job in SHOP.jobs]
    running = {"pinned_start": 5, "pin_kind": "begun", "progress": "running", "setup": 0}
    fields = {
        (job, "O1"): running | {"options": {machine: 2}, "pinned_machine": machine}
        for job, machine in (("A", "Lathe"), ("B", "Mill"))
    }
    return with_changed(
        replace(SHOP, jobs=jobs, now=5, resources=[*SHOP.resources, *people]), fields
    )


def test_reported_work_with_nobody_free_is_planned_anew_on_its_machine(client):
    result, notes = replanned(client, reported_running(), MONDAY, 5, Absence("Ann"))

    assert worked(result)["B"] == [("Bob", 5, 7)]
    assert worked(result)["A"][0][0] == "Bob"
    assert [note.split(":")[0] for note in notes] == [
        "job 'A', operation 'O1' is running, but its rest is planned anew"
    ]


def test_people_change_places_if_that_keeps_all_reported_work_running(client):
    export = reported_running(Resource("Zoe", skills="mill"))

    result, notes = replanned(client, export, MONDAY, 5, Absence("Ann"))

    assert (worked(result)["A"], worked(result)["B"]) == ([("Bob", 5, 7)], [("Zoe", 5, 7)])
    assert notes == []


def test_a_pin_for_which_nobody_is_free_is_refused_with_the_skill():
    changes = [Absence("Ann", 6), PinnedOperation("C", "O1", start=6)]

    with pytest.raises(
        InputError, match=r"cannot go there: .* nobody with the skill 'turn' is free"
    ):
        prepare(SHOP, MONDAY, 5, changes=changes)


@pytest.mark.parametrize(
    ("shop", "absence", "message"),
    [
        (SHOP, Absence("Anne"), r"no person 'Anne' \(did you mean 'Ann'\?\)"),
        (SHOP, Absence("Ann", 4, 3), "end: it must be later than the start"),
        (replace(SHOP, start=None), Absence("Ann"), "no dates, so say when they are back"),
        (replace(SHOP, resources=[replace(ANN, capacity=3), BOB, SAM]), Absence("Ann"), "3 people"),
    ],
)
def test_an_absence_that_cannot_be_understood_is_refused(shop, absence, message):
    with pytest.raises(InputError, match=message):
        prepare(shop, planned(shop, SCHEDULE), 1, changes=[absence])


def test_an_absence_with_no_end_lasts_through_a_night_shift():
    night = Resource("Owl", 0, period=24, shifts=[(16, 24, 1)], skills="turn")
    shop = replace(SHOP, resources=[*SHOP.resources, night])

    replan = prepare(shop, planned(shop, SCHEDULE), 1, changes=[Absence("Owl")])

    assert replan.deeds == ["Owl absent from Mon 15 Mar 07:00 to Tue 16 Mar 06:00"]


def test_an_absence_is_corrected_by_the_next_and_leaves_once_the_export_has_it():
    replan = prepare(SHOP, MONDAY, 1, changes=[Absence("Sam"), Absence("Sam", end=40)])
    assert [entry.change for entry in replan.standing_changes] == [Absence("Sam", 1, 40)]
    earlier = replace(planned(replan.shop, SCHEDULE), standing_changes=replan.standing_changes)

    assert prepare(SHOP, earlier, 1).standing_changes == replan.standing_changes
    export = replace(SHOP, resources=[ANN, BOB, replace(SAM, overrides=[(0, 30, 0)])])
    assert prepare(export, earlier, 1).standing_changes == []


def test_one_more_like_somebody_stands_in_for_them(client):
    result, notes = replanned(client, SHOP, MONDAY, 5, ExtraCapacity("Bob"), Absence("Bob"))

    assert worked(result)["B"][-1][2] == 7
    assert (result.standing_changes[0].summary, notes) == ("1 more like Bob", [])


def night_shop(**more):
    cell = Machine("Cell", shifts=Shifts(24, [(0, 8)]), unattended=True, setup_needs=SET, **more)
    day = Resource("Sam", 0, period=24, shifts=[(0, 8, 1)], overrides=[(24, 48, 0)], skills="set")
    jobs = [Job("N", [Operation({"Cell": 14}, setup=2)])]
    return replace(SHOP, jobs=jobs, machines=[cell], resources=[day])


NIGHT = [Row("N", "O1", "Cell", 8, 22, 2, 6, staff=[("Sam", "set", 6, 8)])]


def test_an_unattended_run_that_is_under_way_at_night_stays(client):
    shop = night_shop()

    result, notes = replanned(client, shop, planned(shop, NIGHT), 15, ExtraMachine("Cell"))

    assert [row[2:5] for row in result.pick().schedule] == [("Cell", 8, 22)]
    assert notes == []
    assert replace(result.shop.machines[1], name="Cell") == shop.machines[0]


@pytest.mark.parametrize(("holidays", "is_called_in"), [([(24, 48)], True), ([], False)])
def test_an_extra_shift_calls_people_in_on_a_holiday_but_not_while_absent(
    client, holidays, is_called_in
):
    shop = night_shop(holidays=holidays)
    changes = NewOrder("M", "N", due=44), ExtraShift(26, 34)

    result, _ = replanned(client, shop, planned(shop, NIGHT), 15, *changes)

    assert worked(result)["M"] == [("Sam", 26, 28) if is_called_in else ("Sam", 48, 50)]
