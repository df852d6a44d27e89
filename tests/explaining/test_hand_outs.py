"""Load by day and dispatch lists, in Python, the workbook, the terminal and over gRPC."""

import csv
import json
from dataclasses import replace
from datetime import datetime

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from paretoshop import InputError, Job, Operation, Shop, Solution, explain
from paretoshop import ScheduledOperation as Row
from paretoshop.cli import main
from paretoshop.explaining import dispatch_lists, explanation_of
from paretoshop.shop.labels import part_and_quantity, shown_labels
from tests.results.plant import PLANNED, PLANT, WORKS, WORKS_PLANNED
from tests.results.samples import SHOP


def lists_of(shop):
    return [
        (each.machine, each.day.label, [(row.job, row.continued) for row in each.rows])
        for each in dispatch_lists(shop, PLANNED.pick())
    ]


def test_load_and_capacity_by_day():
    explanation = explain(PLANNED)
    assert [(day.label, day.end) for day in explanation.days] == [
        *[("Mon 15 Mar", 18), ("Tue 16 Mar", 42), ("Wed 17 Mar", 66)]
    ]
    assert {load.name: (load.load, load.capacity) for load in explanation.loads} == {
        "Lathes": ((6, 0, 0), (16, 16, 16)),
        "Coater": ((20, 0, 0), ()),
        "Bench": ((0, 8, 1), (8, 8, 8)),
        "Fitters": ((2.5, 4, 0.5), (6, 6, 6)),
        "Jig": ((0, 8, 1), (8, 8, 8)),
    }
    assert explanation.summary.endswith("The bottleneck is Bench, which is full on Tue 16 Mar.")


def test_the_bottleneck_is_full_for_days_and_not_merely_busier_on_average():
    rows = [Row("Rush", "O1", "HMC", 0, 2)]
    rows += [Row("Long", f"O{day + 1}", "Saw", day, day + 0.75) for day in range(9)]
    jobs = [Job("Rush", [Operation({"HMC": 2})]), Job("Long", [Operation({"Saw": 0.75})] * 9)]
    explanation = explanation_of(Shop(jobs, unit="days"), Solution(1, {}, rows))
    assert explanation.summary.endswith("is HMC, which is full on 2 days from Day 1 to Day 2.")


@pytest.mark.parametrize(
    ("end", "unit", "count", "first"),
    [
        (0, "", 1, "0 to 1"),
        (55, "", 11, "0 to 5"),
        (0.5, "", 5, "0 to 0.1"),
        (7000, "days", 1000, "Day 1"),
    ],
)
def test_periods_where_there_are_no_days_or_too_many(end, unit, count, first):
    shop = Shop([Job("A", [Operation({"M": end or 0, "N": 0.1 * (end == 0.5)})])], unit=unit)
    explanation = explanation_of(shop, Solution(1, {}, [Row("A", "O1", "M", 0, end)]))
    assert (len(explanation.days), explanation.days[0].label) == (count, first)
    assert sum(explanation.loads[0].load) == pytest.approx(end)


def test_each_machine_has_a_list_for_each_day_on_which_it_works():
    assert lists_of(PLANT) == [
        ("Lathe 1", "Mon 15 Mar", [("Shaft", False)]),
        ("Lathe 2", "Mon 15 Mar", [("Flange", False)]),
        ("Coater", "Mon 15 Mar", [("Flange", False), ("Shaft", False)]),
        ("Bench", "Tue 16 Mar", [("Pump", False)]),
        ("Bench", "Wed 17 Mar", [("Pump", True)]),
    ]
    assert lists_of(replace(PLANT, now=26)) == [
        *[("Bench", "Tue 16 Mar", [("Pump", True)]), ("Bench", "Wed 17 Mar", [("Pump", True)])]
    ]


@pytest.mark.parametrize(
    "labels",
    [
        {"Part No.": "P", "Order Qty": "4", "Part description": "Shaft", "Qty done": "1"},
        {"Material": "Steel", "Item": "P", "Lot size": "4"},
        {"Artikelnummer": "P", "Menge": "4"},
    ],
)
def test_part_and_quantity_are_found_under_their_usual_names(labels):
    assert part_and_quantity(labels) == ("P", "4")


@pytest.mark.parametrize(
    ("labels", "added"),
    [
        ({}, {"Part": "P", "Quantity": "1500"}),
        ({"Nimike": "P", "Menge": "1.500 Stk"}, {}),
        ({"Item": "P", "Lot size": "50"}, {"Quantity": "1500"}),
        ({"Part": "P", "Quantity": "4"}, {"Quantity": "1500"}),
    ],
)
def test_a_field_is_shown_unless_a_label_says_the_same(labels, added):
    job = Job("A", (), part="P", quantity=1500, labels=labels)
    assert shown_labels([job]) == {"A": labels | added}


def test_a_label_that_agrees_by_chance_hides_no_quantity():
    jobs = [Job(str(count), (), quantity=count, labels={"Bay": "1"}) for count in (1, 2)]
    assert [labels["Quantity"] for labels in shown_labels(jobs).values()] == ["1", "2"]


def test_fields_and_promises_are_shown_without_any_label(tmp_path):
    rows = [row for each in dispatch_lists(WORKS, WORKS_PLANNED.pick()) for row in each.rows]
    assert {(row.part, row.quantity, row.due_text) for row in rows if row.job == "Pump"} == {
        ("PU-7", "2.5", "Tue 16 Mar, promised Wed 17 Mar")
    }
    for name, result in (("works", WORKS_PLANNED), ("plant", PLANNED)):
        result.save(tmp_path / f"{name}.xlsx")
    works, plant = (load_workbook(tmp_path / f"{name}.xlsx") for name in ("works", "plant"))
    for sheet in ("By job", "Jobs", "Late orders", "Dispatch"):
        header = [cell.value for cell in works[sheet][1]]
        assert header[header.index("Due") + 1] == "Promised"
        assert header.count("Part") == header.count("Quantity") == 1
        assert "Promised" not in [cell.value for cell in plant[sheet][1]]
    WORKS_PLANNED.save(tmp_path / "works.json")
    text = CliRunner().invoke(main, ["explain", str(tmp_path / "works.json")]).output
    assert "Pump (2.5 x PU-7): late by 8 h. Due Tue 16 Mar, promised Wed 17 Mar, complete" in text


def test_the_workbook_explains_and_its_dispatch_lists_print(tmp_path):
    PLANNED.save(tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")

    late = dict(zip(*book["Late orders"].values, strict=True))
    assert (late["Due"], late["Why"]) == (datetime(2027, 3, 16), explain(PLANNED).orders[0].reason)
    assert book["Late orders"]["B2"].number_format == "ddd d mmm"
    time_in_shop, *parts = (cell for cell in list(late.values())[5:] if not isinstance(cell, str))
    assert time_in_shop == sum(parts) == 50
    assert list(book["Load"].values)[3] == (
        "Bench",
        "work centre, the bottleneck",
        "Use",
        0,
        1,
        0.125,
    )

    sheet = book["Dispatch"]
    assert list(sheet.values)[1][:7] == (
        "Lathe 1",
        datetime(2027, 3, 15),
        "Shaft",
        "Turn",
        "SH-1",
        "40",
        1,
    )
    assert [page.id for page in sheet.row_breaks.brk] == [2, 3, 5]
    assert [bool(cell.border.top.style) for cell in sheet["A"][1:]] == [1, 1, 1, 0, 1, 1]
    assert (sheet.print_title_rows, sheet.page_setup.orientation) == ("$1:$1", "landscape")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage


def test_labels_and_the_new_fields_reach_the_table(tmp_path):
    shaft, *others = PLANT.jobs
    clashing = replace(shaft, labels={**shaft.labels, "Start": "soon"})
    replace(PLANNED, shop=replace(PLANT, jobs=[clashing, *others])).save(tmp_path / "plan.csv")

    turn, _, _, coat, fit = csv.DictReader((tmp_path / "plan.csv").read_text().splitlines())
    assert list(turn)[-5:] == ["Part", "Quantity", "Colour", "Customer", "Start (label)"]
    assert (turn["Customer"], turn["wait"], turn["work_centre"]) == ("'=Acme", "2", "Lathes")
    assert (coat["Colour"], fit["after"], fit["needs"]) == (
        "Red",
        "Shaft, Flange",
        "Jig, Fitters: 0.5",
    )
    assert (fit["due"], fit["tardiness"]) == ("2027-03-16", "8")


def test_the_command(tmp_path):
    PLANNED.save(path := tmp_path / "plan.json")

    def run(*arguments):
        return CliRunner().invoke(main, ["explain", str(path), *arguments])

    lines = [" ".join(line.split()) for line in run().stdout.splitlines()]
    assert "Pump (40 x PU-7): late by 8 h. Due Tue 16 Mar, complete Wed 17 Mar 08:00" in lines
    assert {"Bench 0 100* 12", "Fitters (resource) 41 66 8"} <= set(lines)
    assert run("Pump").stdout.split()[-4:] == ["50", "h", "in", "all"]
    assert json.loads(run("--json").stdout)["bottleneck"] == "Bench"
    assert (run("Cog").exit_code, run("--pick", "9").exit_code) == (2, 2)


def test_a_server_says_what_python_says(client):
    gear, axle = SHOP.jobs
    shop = replace(SHOP, jobs=[replace(gear, due=1, labels={"Part": "G"}), replace(axle, due=None)])
    run = client.create_run(shop, generations=1)
    list(client.watch(run.id))
    result = client.result(run.id)
    solution = result.pick()

    assert client.explain(run.id, solution.id) == explain(result)
    assert client.explain(run.id, solution.id, "Axle") == explain(result, "Axle")
    assert client.dispatch_lists(run.id, solution.id) == dispatch_lists(shop, solution)
    assert {each.machine for each in client.dispatch_lists(run.id, solution.id, "Saw")} == {"Saw"}
    with pytest.raises(InputError, match="no order 'Cog'"):
        client.explain(run.id, solution.id, "Cog")
    with pytest.raises(InputError, match="no machine 'Drill'"):
        client.dispatch_lists(run.id, solution.id, "Drill")
