"""A tiny plant, any table of which a test may replace."""

import pytest

from paretoshop.errors import InputError
from paretoshop.formats import read_with_report
from paretoshop.formats.options import SIDE_TABLES
from tests.formats.samples import upload

MONDAY = "2027-03-01 06:00"
DAY = 1440
TABLES = {
    "orders": "Order,Part,Quantity\nA,Shaft,100\nB,Hub,10\n",
    "routings": """\
Part,Op no,Operation,Work centre,Setup (min),Run (min/pc)
Shaft,10,Cut,SAW,10,0.5
Shaft,20,Turn,LATHE,60,2
Hub,10,Turn,LATHE,30,6
""",
    "work_centres": "Work centre,Machine\nSAW,S1\nLATHE,L1\nLATHE,L2\n",
}
ROUTES = {"A": [{"S1": 50}, {"L1": 200, "L2": 200}], "B": [{"L1": 60, "L2": 60}]}
TWO_SHIFTS = "Machine,Shifts\nall,Mon-Fri 06:00-22:00\n"


def reading(**given):
    options = {"start": MONDAY, **TABLES, **given}
    for kind in ("orders", *SIDE_TABLES):
        if isinstance(options.get(kind), str):
            options[kind] = upload(options[kind], f"{kind}.csv")
    return read_with_report(options.pop("orders"), **options)


def plant(**given):
    return reading(**given).shop


def warnings(**given):
    return "\n".join(reading(**given).warnings)


def refusal(**given):
    with pytest.raises(InputError) as caught:
        reading(**given)
    return str(caught.value)


def one_step(header, cells, **given):
    """The operation of an order for 100 pieces, from a routing with these further columns."""
    routings = f"Part,Op no,Work centre,{header}\nShaft,10,SAW,{cells}\n"
    shop = plant(orders="Order,Part,Quantity\nA,Shaft,100\n", routings=routings, **given)
    return shop.jobs[0].operations[0]


def machine(shop, name):
    return next(machine for machine in shop.machines if machine.name == name)
