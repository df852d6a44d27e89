"""Telling dropped files apart, the template, and the overview that `inspect` gives."""

from dataclasses import replace
from datetime import date

import pytest
from click.testing import CliRunner

from paretoshop.cli import main
from paretoshop.formats import Correction, summarize, survey
from paretoshop.formats.examples import EXAMPLES
from paretoshop.formats.template import template_bytes
from tests.formats import plants, samples
from tests.formats.plants import MONDAY, ROUTES, TABLES, TWO_SHIFTS
from tests.formats.samples import LONG, routes, upload

FILES = [upload(text, f"{kind}.csv") for kind, text in TABLES.items()]


def roles(found):
    return [table.role for table in found.tables]


def test_files_are_known_by_their_headers_in_any_order():
    example = EXAMPLES["plant"]
    paths = {"orders": example.path, **example.options}
    start = paths.pop("start")
    kinds = sorted(paths)
    files = [upload(paths[kind].read_bytes(), f"{n}.csv") for n, kind in enumerate(kinds)]
    found = survey(files, start=start)
    assert roles(found) == kinds
    assert replace(found.reading.shop, name="orders") == example.read().shop


@pytest.mark.parametrize(
    ("content", "role"),
    [
        (LONG, "operations"),
        ("Job,Step,Saw,Mill,Due\nA,1,3,4,9\n", "operations"),
        ("1 1\n1 1 1 5\n", "shop"),
    ],
)
def test_a_whole_shop_in_one_file(content, role):
    found = survey([upload(content)])
    assert roles(found) == [role]
    assert found.reading.shop == samples.shop_of(content)


def test_a_table_that_cannot_be_read_is_shown_and_can_be_corrected():
    files = [upload("Nro,Nimike,Kpl,Prio\nA,Shaft,100,3\nB,Hub,10,1\n", "t.csv"), *FILES[1:]]
    found = survey(files)
    assert (found.reading, found.tables[0].rows) == (None, 2)
    assert found.problems
    assert found.tables[0].columns[1].samples == ["Shaft", "Hub"]
    columns = {"Nro": "job", "Nimike": "part", "Kpl": "quantity", "Prio": "weight"}
    found = survey(files, {"t.csv": Correction("orders", columns)})
    assert (routes(found.reading.shop), found.reading.shop.jobs[0].weight) == (ROUTES, 3)
    assert {column.header: column.role for column in found.tables[0].columns} == columns


@pytest.mark.parametrize(("role", "labels"), [("label", {"Due": "soon"}), ("ignore", {})])
def test_a_column_can_lose_its_role(role, labels):
    files = [upload("Order,Part,Qty,Due\nB,Hub,10,soon\n", "o.csv"), *FILES[1:]]
    [job] = survey(files, {"o.csv": Correction(columns={"Due": role})}).reading.shop.jobs
    assert (job.due, job.labels) == (None, {"Part": "Hub", "Qty": "10", **labels})


def test_more_orders_are_added_and_a_broken_file_can_be_ignored():
    files = [*FILES, upload("Order,Part,Qty\nC,Hub,1\n", "rush.csv"), upload("%PDF-", "a.pdf")]
    assert "a.pdf" in survey(files).problems[0]
    found = survey(files, {"a.pdf": Correction("ignore")})
    assert [job.name for job in found.reading.shop.jobs] == ["A", "B", "C"]


def test_orders_alone_ask_for_routings():
    assert "no table holds the routings" in survey(FILES[:1]).problems[0]


def test_the_template_uses_every_sheet():
    found = survey([upload(template_bytes(date(2027, 2, 24)), "plant.xlsx")])
    shop = found.reading.shop
    assert "ignore" not in roles(found)
    assert (str(shop.start), len(shop.jobs), len(shop.resources)) == (f"{MONDAY}:00", 6, 5)
    assert not [warning for warning in found.reading.warnings if "without a time" not in warning]


def test_the_template_replaces_no_file(tmp_path):
    target = tmp_path / "plant.xlsx"
    assert CliRunner().invoke(main, ["template", str(target)]).exit_code == 0
    shown = CliRunner().invoke(main, ["inspect", str(target)]).output
    assert "WO-2 Mill: 90 + 40 \N{MULTIPLICATION SIGN} 20 min on MILL-1" in shown
    assert "Load against capacity" in shown
    target.write_text("mine")
    assert CliRunner().invoke(main, ["template", str(target)]).exit_code == 2
    assert target.read_text() == "mine"


def test_the_summary_shows_operations_and_load_against_capacity():
    summary = summarize(
        plants.reading(
            orders="Order,Part,Quantity,Due\nA,Shaft,100,2027-03-02\nB,Hub,10,\n",
            work_centres="Work centre,Count,Crew,Operators\nSAW,1,,\nLATHE,4,CNC,0.5\n",
            crews="Crew,Shift,People\nCNC,Mon-Fri 06:00-14:00,1\n",
            shifts=TWO_SHIFTS,
        )
    )
    assert "A Turn: 60 + 100 \N{MULTIPLICATION SIGN} 2 min on LATHE-1 to 4" in summary["samples"]
    assert [(row["name"], row["load"], row["capacity"]) for row in summary["loads"]] == [
        ("SAW", 60, 2 * 960),
        ("LATHE", 350, 4 * 2 * 480),
        ("CNC", 130, 2 * 480),
    ]
