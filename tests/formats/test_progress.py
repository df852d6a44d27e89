"""Work that is done, running or partly done."""

import pytest

from paretoshop.formats import summarize
from paretoshop.formats.guessing.statuses import state_of
from paretoshop.formats.reports import State
from tests.formats import samples
from tests.formats.plants import DAY, MONDAY, TWO_SHIFTS, plant, refusal, warnings
from tests.formats.samples import routes, shop_of

FEEDING = "Order,Part,Quantity,Feeds\nA,Shaft,100,\nB,Hub,10,A\n"


def turn_of_a(header, cells, **given):
    """It takes 60 + 100 x 2 minutes, after a cut that is then done."""
    [turn] = plant(progress=f"Order,Op no,{header}\nA,20,{cells}\n", **given).jobs[0].operations
    return turn.options["L1"], turn.setup, turn.pinned_machine, turn.pinned_start


@pytest.mark.parametrize(
    ("text", "state"),
    [
        ("Completed", State.DONE),
        ("REL CNF PRT", State.DONE),
        ("REL PCNF", State.PARTLY_DONE),
        ("Partially complete", State.PARTLY_DONE),
        ("Not completed", State.OPEN),
        ("Not yet started", State.OPEN),
        ("30 - In Arbeit", State.RUNNING),
        ("Annulé", State.CANCELLED),
        ("45", None),
    ],
)
def test_status_words(text, state):
    assert state_of(text) is state


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Qty done", "40", (120, 60, "", None)),
        ("Remaining qty", "25", (50, 60, "", None)),
        ("% complete", "75", (50, 60, "", None)),
        ("Progress", "75%", (50, 60, "", None)),
        ("Status,Qty done,Machine", "Running,40,L1", (120, 0, "L1", 0)),
        ("Status,Time left (h),Machine", "In progress,0.5,l1", (30, 0, "L1", 0)),
        ("Actual start,Machine", "2027-03-01 04:30,L1", (110, 0, "L1", 0)),
        ("Status", "Started", (200, 0, "", 0)),
        ("Qty done", "10\nA,20,30", (120, 60, "", None)),
    ],
)
def test_only_the_rest_is_planned(header, cells, expected):
    assert turn_of_a(header, cells) == expected


def test_only_working_time_since_an_earlier_start_counts_as_done():
    friday_night = "2027-02-26 21:00,L1"
    assert turn_of_a("Actual start,Machine", friday_night, shifts=TWO_SHIFTS) == (140, 0, "L1", 0)


def test_running_work_goes_on_when_its_machine_does():
    shop = plant(
        progress="Order,Op no,Status,Qty done,Machine\nA,20,Running,40,L1\n",
        shifts=TWO_SHIFTS,
        as_of="2027-03-01 23:00",
    )
    assert (shop.now, shop.jobs[0].operations[0].pinned_start) == (17 * 60, DAY)
    assert [job.labels["progress"] for job in shop.jobs] == ["1 of 2 done", "not started"]


def test_without_progress_the_time_of_progress_changes_nothing():
    assert plant(as_of="2027-03-03 09:00") == plant()


def test_nothing_waits_for_a_finished_part():
    shop = plant(orders=FEEDING, progress="Order,Operation,Done\nB,Turn,yes\n")
    assert [(job.name, job.operations[0].after) for job in shop.jobs] == [("A", ())]


def test_a_begun_assembly_still_waits_for_its_part():
    shop = plant(orders=FEEDING, progress="Order,Op no,Status\nA,10,Running\n")
    assert [len(step.after) for step in shop.jobs[0].operations] == [0, 1]


@pytest.mark.parametrize(
    ("machine", "crews", "reason"),
    [("L1", "T,2", "other work is running on 'L1'"), ("L2", "T,1", "too little of 'T'")],
)
def test_reports_that_cannot_both_hold_pin_only_the_first(machine, crews, reason):
    given = {
        "progress": f"Order,Op no,Status,Machine\nA,20,Running,L1\nB,10,Running,{machine}\n",
        "work_centres": "Work centre,Machine,Crew\nSAW,S1,T\nLATHE,L1,T\nLATHE,L2,T\n",
        "crews": f"Crew,People\n{crews}\n",
    }
    assert [job.operations[0].pinned_start for job in plant(**given).jobs] == [0, None]
    assert reason in warnings(**given)


BOTH_RUNNING = "Order,Op no,Status,Qty done,Machine\nA,20,Running,40,L1\nB,10,Running,5,L2\n"


def test_running_work_gets_people_who_fit_together():
    shop = plant(
        progress="Order,Op no,Status,Machine\nA,10,Running,S1\nB,10,Running,L1\n",
        skills="Worker,Skill\nAnn,SAW\nAnn,LATHE\nBob,SAW\n",
    )
    staff = [job.operations[0].planned_staff for job in shop.jobs]
    assert staff == [(("Bob", "SAW", 0, 50),), (("Ann", "LATHE", 0, 60),)]


def test_running_work_that_nobody_is_free_for_is_planned_anew_on_its_machine():
    given = {"progress": BOTH_RUNNING, "skills": "Worker,Skill\nAnn,SAW\nAnn,LATHE\n"}
    steps = [job.operations[0] for job in plant(**given).jobs]
    assert [(step.pinned_machine, step.pinned_start) for step in steps] == [("L1", 0), ("L2", None)]
    assert "too few people with the skill 'LATHE' for all that is running" in warnings(**given)


def test_running_work_pauses_until_somebody_able_is_at_work():
    away = "2027-03-01 06:00,2027-03-01 08:00"
    shop = plant(
        skills="Worker,Skill\nAnn,SAW\nAnn,LATHE\nBob,LATHE\n",
        absences=f"Worker,From,To\nAnn,{away}\nBob,{away}\n",
        progress=BOTH_RUNNING,
    )
    assert [job.operations[0].pinned_start for job in shop.jobs] == [120, 120]


def test_an_unattended_run_goes_on_at_night_and_its_night_counts_as_done():
    shop = plant(
        work_centres="Work centre,Machine,Unattended\nSAW,S1,no\nLATHE,L1,yes\n",
        progress="Order,Op no,Actual start,Machine\nA,20,2027-03-01 21:00,L1\n",
        shifts=TWO_SHIFTS,
        as_of="2027-03-01 23:00",
    )
    turn = shop.jobs[0].operations[0]
    assert (turn.pinned_start, turn.options["L1"]) == (17 * 60, 80)


def test_an_order_may_say_where_it_is_and_how_many_are_finished():
    shop = plant(orders="Order,Part,Qty,Current op,Qty done\nA,Shaft,100,20,\nB,Hub,10,,4\n")
    assert routes(shop) == {"A": [{"L1": 200, "L2": 200}], "B": [{"L1": 36, "L2": 36}]}


def test_a_tick_closes_an_operation_whose_count_falls_short():
    shop = plant(progress="Order,Op no,Qty completed,Complete\nA,10,97,TRUE\nA,20,50,FALSE\n")
    assert routes(shop)["A"] == [{"L1": 100, "L2": 100}]


def test_routings_by_order_may_hold_the_progress():
    routings = """\
Order,Op no,Work centre,Run (min/pc),Status
A,1,SAW,1,Done
A,2,L1,2,Open
B,1,SAW,1,Done
"""
    assert routes(plant(routings=routings)) == {"A": [{"L1": 200}]}


def test_bad_reports_name_their_cells():
    problems = refusal(progress="Order,Op no,Status\nA,30,Done\nZ,10,Running\n").splitlines()
    assert problems[0].startswith("progress.csv, line 2, column 2 ('Op no'): 'A' has no operation")
    assert problems[1].startswith("progress.csv, line 3, column 1 ('Order'): there is no order 'Z'")
    assert "cannot run on 'S1'" in refusal(progress="Order,Op no,Status,Machine\nB,10,WIP,S1\n")


def test_progress_in_a_table_of_operations():
    table = """Job,Step,Machine,Qty,Run (min/pc),Status,Qty done
A,1,Saw,10,1,Complete,10
A,2,Mill,10,3,Running,4
B,1,Saw,5,2,Released,0
"""
    shop = shop_of(table)
    assert routes(shop) == {"A": [{"Mill": 18}], "B": [{"Saw": 10}]}
    assert shop.jobs[0].operations[0].pinned_start == 0


def test_a_record_of_finished_work_is_still_a_shop():
    table = "Job,Step,Machine,Duration,Status\nA,1,Saw,3,Completed\n"
    assert routes(shop_of(table)) == {"A": [{"Saw": 3}]}
    assert "read as if none were" in samples.warnings_of(table)


def test_a_pin_before_the_start_is_work_that_has_begun():
    table = """Order,Step,Machine,Duration (h),Fixed start
Drum,10,Roller,5,2027-03-01 04:00
Drum,20,Welder,2,
Cone,10,Roller,1,2027-03-01 02:00
Cone,20,Roller,3,
"""
    found = samples.reading(table, start=MONDAY)
    assert routes(found.shop) == {"Drum": [{"Roller": 3}, {"Welder": 2}], "Cone": [{"Roller": 3}]}
    assert [job.operations[0].pinned_start for job in found.shop.jobs] == [0, None]
    summary = summarize(found)
    assert (summary["min_total_workload"], summary["workload_before_start"]) == (10, 2)
