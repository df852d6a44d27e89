"""Links, waits, outside work, needs and labels in tables of operations, read and written."""

from dataclasses import replace
from datetime import datetime

import pytest

import paretoshop
from paretoshop import Job, Machine, Need, Operation, Predecessor, Resource, Shop
from paretoshop.formats.examples import EXAMPLES
from paretoshop.formats.writers.writing import render
from tests.formats.samples import refusal, routes, shop_of, upload, warnings_of, workbook

AWKWARD = Shop(
    [
        Job("7", [Operation({"Saw, big": 2}, "1", wait=1.5, labels={"Setup unit": "=1+1"})]),
        Job("B/2", [Operation({"Out": 30}, "Coat"), Operation({"Saw, big": 1}, "Trim", setup=3)]),
        Job(
            "Kit, left",
            [
                Operation({"Bench": 4}, "Fit", after=[("B/2", "Coat"), ("7", "1")]),
                Operation(
                    {"Bench": 2, "Saw, big": 3},
                    "Test",
                    after=["B/2"],
                    needs={"Jig: A": 1, "Fitters": 0.25},
                    planned_machine="Bench",
                    planned_start=40,
                ),
            ],
            labels={"Order": "X", "Status": "Done", "Quantity": "007"},
        ),
    ],
    [
        Machine("Saw, big", work_centre="Saws", needs={"Fitters": 0.5}),
        Machine("Out", unlimited=True),
        Machine("Bench", work_centre="Bench"),
    ],
    name="kit",
    resources=[
        Resource("Jig: A", 2),
        Resource("Fitters", 1, period=24, shifts=[(0, 8, 3)], overrides=[(5, 30, 2), (6, 7, 0)]),
    ],
)


@pytest.mark.parametrize(
    "shop",
    [
        AWKWARD,
        replace(AWKWARD, unit="hours", start=datetime(2027, 3, 3, 6)),
        EXAMPLES["plant"].read().shop,
    ],
    ids=["no dates", "dates", "plant"],
)
def test_a_workbook_holds_everything(shop, tmp_path):
    paretoshop.write(shop, tmp_path / "shop.xlsx")
    assert paretoshop.read(tmp_path / "shop.xlsx") == shop


def test_a_text_table_holds_the_jobs_and_says_what_it_loses(tmp_path):
    content, losses = render(AWKWARD, tmp_path / "kit.csv", None)
    lost = {
        "resources",
        "operations' needs",
        "machines' needs",
        "unlimited machines",
        "work centres",
    }
    assert set(losses) == lost
    crews = upload("Crew,People\nFitters,1\nJig: A,2\n")
    assert shop_of(content, crews=crews).jobs == AWKWARD.jobs


def test_a_joined_export_with_outside_work_and_an_assembly():
    shop = shop_of("""Order,Op no,Work centre,Duration (h),Lead time (days),Wait (h),Feeds order
A,10,Saw,2,,1,B
A,20,Plater,,3,,B
B,10,Bench,1,,,
""")
    assert routes(shop) == {"A": [{"Saw": 2}, {"Plater": 72}], "B": [{"Bench": 1}]}
    assert [machine.unlimited for machine in shop.machines] == [False, True, False]
    assert shop.jobs[0].operations[0].wait == 1
    assert shop.jobs[1].operations[0].after == (Predecessor("A"),)


def test_a_joined_export_takes_work_centres_and_crews():
    table = "Order,Step,Work centre,Duration (min),Crew\nA,1,LATHE,30,Setters\n"
    centres = upload("Work centre,Machine,Speed\nLATHE,L1,1\nLATHE,L2,2\n")
    shop = shop_of(table, work_centres=centres, crews=upload("Crew,People\nSetters,1\n"))
    assert routes(shop) == {"A": [{"L1": 30, "L2": 15}]}
    assert shop.jobs[0].operations[0].needs == (Need("Setters"),)
    assert "no work centre or machine 'LATH'" in refusal(
        table.replace("LATHE", "LATH"), work_centres=centres
    )


def test_predecessors_within_a_job_only_repeat_its_order():
    table = "Job,Step,Machine,Duration,Predecessor\nA,1,M,1,-\nA,2,M,1,1\n1,1,M,1,A/1\n"
    links = [step.after for job in shop_of(table).jobs for step in job.operations]
    assert links == [(), (), (Predecessor("A", "1"),)]
    assert "does not come earlier" in refusal(table.replace("-", "2"))


def test_columns_that_only_sound_alike_change_nothing():
    assert routes(shop_of("Job,Step,Drying,Transport,Tool\nA,1,3,,4\nA,2,,2,\n")) == {
        "A": [{"Drying": 3, "Tool": 4}, {"Transport": 2}]
    }
    quoted = "Job,Step,Machine,Duration (h),Lead time (days)\nA,1,M,1,20\n"
    assert shop_of(quoted).jobs[0].operations[0].wait == 0
    assert "--column wait='Lead time (days)'" in warnings_of(quoted)


def test_an_option_about_the_operations_leaves_other_tables_alone():
    table = "Job,Step,Work centre,Machine,Duration\nA,1,Saw,7,3\nA,2,Mill,8,1\n"
    shop = shop_of(table, ignore_columns=["Machine"], downtime="Machine,From,To\nSaw,0,5\n")
    assert [len(machine.downtime) for machine in shop.machines] == [1, 0]
    crews = upload("Crew,Heads,Size\nA,2,XL\n")
    assert shop_of(table, crews=crews, columns={"crews.people": "Heads"}).resources[0].capacity == 2


def test_a_sheet_of_quantities_multiplies_whole_times_only_if_asked():
    book = workbook(
        Orders="Job,Due,Quantity\nA,9,5", Routing="Job,Step,Machine,Duration\nA,1,Saw,3"
    )
    assert routes(shop_of(book)) == {"A": [{"Saw": 3}]}
    assert "add --run-time piece" in warnings_of(book)
    assert routes(shop_of(book, run_time="piece")) == {"A": [{"Saw": 15}]}


def test_orders_alone_point_to_routings():
    assert "--routings FILE" in refusal("Order,Part,Quantity\nA,Hub,5\n")
