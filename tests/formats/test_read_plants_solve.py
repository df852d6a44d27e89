"""What is read of work under way and of rosters can be solved, and gives the times on paper."""

from datetime import date
from pathlib import Path

import pytest

import paretoshop
from paretoshop.formats.template import template_bytes
from tests.formats.plants import MONDAY
from tests.formats.samples import shop_of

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
