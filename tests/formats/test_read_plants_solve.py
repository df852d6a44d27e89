"""What is read of work under way and of rosters can be solved, and gives the times on paper."""

from datetime import date
from pathlib import Path

import pytest

import paretoshop
from paretoshop.formats.template import template_bytes
from tests.formats.plants import MONDAY, plant
from tests.formats.samples import EXAMPLES, shop_of
from tests.formats.test_handovers import routings
from tests.formats.test_ovens import OVENS, RUNNING

ERP = Path(__file__).parent / "erp"
pytestmark = pytest.mark.slow


def test_the_template_solves_as_it_is(client):
    shop = shop_of(template_bytes(date(2027, 2, 24)), "plant.xlsx")
    result = client.solve(shop, generations=1, objectives=["total_tardiness"])
    assert paretoshop.check(shop, result) == []
    running = next(
        row for row in result.pick().schedule if (row.job, row.operation) == ("WO-1", "Turn")
    )
    assert (running.machine, running.start, running.end) == ("LATHE-1", 0, 45 * 9)


def test_the_heat_treatment_example_is_planned_by_its_rules(client):
    shop = paretoshop.read(EXAMPLES / "heat-treatment/plant.toml")
    result = client.solve(shop, generations=2, objectives=["total_cost"])
    assert paretoshop.check(shop, result) == []
    rows = {(row.job, row.operation): row for row in result.pick().schedule}
    loads = [row.start for row in rows.values() if row.machine == "FURNACE-1"]
    assert len(set(loads)) < len(loads)
    [delivery] = next(each.receipts for each in shop.materials if each.name == "Bearing")
    assert rows["HT-209", "Fit bearings"].start >= delivery.time


def test_a_running_load_ends_with_its_cycle_and_takes_no_more(client):
    orders = OVENS["orders"] + "C,Ring,10\n"
    steps = OVENS["routings"] + "Ring,10,OVEN,0,Hot\n"
    tables = {"orders": orders, "routings": steps, "items": OVENS["items"] + "Ring,1\n"}
    tables["work_centres"] = OVENS["work_centres"].replace("OVEN,O2,400\n", "")
    shop = plant(**OVENS | tables, progress=RUNNING)
    result = client.solve(shop, generations=2, objectives=["makespan"])
    assert paretoshop.check(shop, result) == []
    rows = {row.job: row for row in result.pick().schedule}
    assert [(rows[job].start, rows[job].end) for job in "AB"] == [(0, 360)] * 2
    assert rows["C"].start == 360


def test_two_running_operations_of_one_order_are_planned(client):
    progress = "Order,Op no,Status,Qty done,Machine\nA,20,Running,10,L1\nA,10,Running,60,\n"
    shop = plant(routings=routings("Transfer qty", "25"), progress=progress)
    result = client.solve(shop, generations=1, objectives=["makespan"])
    assert paretoshop.check(shop, result) == []
    assert [row.start for row in result.pick().schedule if row.job == "A"] == [0, 0]


@pytest.mark.parametrize(
    ("name", "shifts", "makespan"),
    [
        ("pin-before-start-a.csv", None, 6),
        ("dated-shifts-a.csv", ERP / "dated-shifts-a.shifts.csv", 1740),
    ],
)
def test_makespans(client, name, shifts, makespan):
    shop = paretoshop.read(ERP / name, start=MONDAY, shifts=shifts)
    result = client.solve(shop, generations=1, objectives=["makespan"])
    assert result.pick().objectives["makespan"] == makespan
