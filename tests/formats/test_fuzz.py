"""Damaged files give a shop or an InputError, and nothing else."""

import io
import random
import re
import zipfile
from dataclasses import replace
from itertools import product

import pytest

from paretoshop.errors import InputError
from paretoshop.formats import summarize, survey
from paretoshop.formats.plant_file.writing import plant_text
from paretoshop.formats.shop_json import json_bytes
from paretoshop.formats.surveying import surveyed
from paretoshop.formats.writers.tables import workbook_bytes
from paretoshop.rpc.shop_messages import shop_from_proto, shop_to_proto
from tests.formats import plants
from tests.formats.samples import LONG, MONDAY, shop_of, upload
from tests.formats.test_benchmarks import FJS, WITH_SETUPS
from tests.formats.test_writing import EVERYTHING, FLOWING
from tests.support import seeds

ROUNDS = 300
SHOPS = [
    FJS,
    WITH_SETUPS,
    "2 2\n0 8 1 9\n1 5 0 6\n",
    "Nb of jobs\n2 2 7 7\nTimes\n8 9\n5 6\nMachines\n2 1\n1 2\n",
    LONG,
    "job;op;Saw (h);Mill;due\nA;10;1,5;x;13.01.2027\n;20;-;2;\nB;10;3;4;9\n",
    "job,seq,op,machines,time,release,due,weight,family,pinned machine,pinned start\n"
    "A,1,Cut,M1|M2,1|2,2027-01-04 08:00,15/01/2027,2,Red,M1,3\nA,2,Saw,[M1 M2],1:30,,,,,,\n",
    json_bytes(EVERYTHING).decode(),
    json_bytes(replace(FLOWING, unit="hours")).decode(),
]
SIDE_TABLES = [
    ("setups", "machine,from,to,time\nSaw,Axle,Hub,1\n,(start),Hub,2\n"),
    ("setups", "machine,from,Axle,Hub\nSaw,Axle,0,1\n,Hub,2,0\n"),
    ("downtime", "machine,from,to\nSaw,1,2\nall,2027-01-05,2027-01-06 08:00\n"),
    ("downtime", "machine,date,from,duration\nSaw,2027-01-05,08:00,2\n"),
    ("shifts", "machine,shifts\nSaw,Mon-Fri 06:00-14:00; Sat 22:00-06:00\n"),
    ("shifts", "machine,days,from,to\nSaw,Mon-Fri,06:00,14:00\n"),
    ("shifts", "machine,from,to,period\nSaw,0,8,12\n"),
]
PLANT_TABLES = {
    "orders.csv": """\
Order,Part,Quantity,Due date,Status,Scrap %,Qty completed,Feeds order
A,Shaft,100,15.03.2027,Released,2,,
B,Hub,10,2027-03-04 14:00,,,4,A
C,Hub,5,,Done,,,
""",
    "routings.csv": """\
Part,Op no,Name,Work centre,Alternative,Setup (min),Run (min/pc),Wait (days),Next op,Valid to
Shaft,10,Cut,SAW,,10,0.5,,20|30,
Shaft,20,Turn,LATHE,SAW,60,2,,40,9999-12-31
Shaft,30,Harden,SAW,,,1,2,40,
Shaft,40,Grind,LATHE,,5,1,,,
Hub,10,Turn,LATHE,,30,6,,,
Hub,10,Turn,SAW,,30,6,,,2026-01-31
""",
    "work_centres.csv": """\
Work centre,Machine,Speed,Crew,Operators,Calendar
SAW,S1,1,Fitters,0.5,Days
LATHE,L1,80%,Fitters,1,Long
LATHE,L2,1,,,Mon-Sat 06:00-14:00
""",
    "crews.csv": "Crew,Shift,People\nFitters,Mon-Fri 06:00-14:00,2\nFitters,Sat 06:00-12:00,1\n",
    "progress.csv": """\
Order,Op no,Status,Qty done,Machine,Started
A,10,Running,20,S1,2027-03-01 06:30
B,10,Partly done,6,,
""",
    "shifts.csv": "Calendar,Days,From,To\nDays,Mon-Fri,06:00,14:00\nLong,Mon-Fri,06:00,22:00\n",
}
FLOW_TABLES = {
    "orders.csv": """\
Order,Part,Quantity,Due date,Customer,Late cost per day,Penalty if late
A,Gear,100,2027-03-04,,,
B,Box,10,2027-03-05,Quarry,150,20
C,Gear,50,2027-03-05,Mill,40,
""",
    "routings.csv": """\
Part,Op no,Work centre,Run (min/pc),Recipe,Max wait (h),Transfer qty,Max duration (h)
Gear,10,SAW,1,,,20,
Gear,20,LATHE,2,,,,
Gear,30,OVEN,0,Hot,,,9
Gear,40,OVEN,,Warm,4,,
Box,10,SAW,3,,,,
""",
    "work_centres.csv": """\
Work centre,Machine,Max load (kg),Unbroken,Cost per hour
SAW,S1,,,35
LATHE,L1,,yes,70
OVEN,O1,600,,120
""",
    "progress.csv": """\
Order,Op no,Status,Machine,Started,Ended
A,30,Running,O1,2027-03-01 05:00,
C,30,Done,O1,2027-02-28 20:00,2027-03-01 04:00
""",
    "recipes.csv": "Recipe,Work centre,Cycle (h)\nHot,OVEN,8\nWarm,OVEN,3\n",
    "items.csv": "Part,Weight (kg)\nGear,1.5\n",
    "bom.csv": "Parent,Component,Qty per,Needed at op\nBox,Gear,2,10\nBox,Seal,0.5,\n",
    "stock.csv": "Part,On hand\nGear,5\nSeal,2\n",
    "purchases.csv": "PO,Part,Quantity,Received,Arrives,Status\nP1,Seal,9,2,2027-03-02,Open\n",
    "transport.csv": "From,To,Time (min)\nSAW,LATHE,5\nStore,S1,10\nLATHE,SAW,5\n",
    "travel.csv": "From (min),LATHE,OVEN\nLATHE,,20\nOVEN,25,\n",
}
PEOPLE_TABLES = {
    "orders.csv": "Order,Part,Quantity\nA,Gear,100\nB,Box,10\n",
    "routings.csv": """\
Part,Op no,Work centre,Setup (min),Run (min/pc),Setup by,Skill,Operators
Gear,10,SAW,5,1,operator,,2
Gear,20,LATHE,30,2,setter,,
Box,10,SAW,,3,,Crane,1
""",
    "work_centres.csv": """\
Work centre,Machine,Calendar,Unattended,Setup skill
SAW,S1,Early,no,
LATHE,L1,Long,yes,
LATHE,L2,Long,,Crane
""",
    "shifts.csv": "Calendar,Days,From,To\nEarly,Mon-Fri,06:00,14:00\nLong,Mon-Fri,06:00,22:00\n",
    "workers.csv": """\
Worker,Role,Shift,Date,Head count,Skills
Ann,Operator,Early,,1,Crane
Ann,,Long,2027-03-02,1,
Pool,Operator,Mon-Sat 06:00-22:00,,2,"SAW, L2"
Cy,Setter,Long,,1,
""",
    "skills.csv": "Worker,SAW,LATHE\nAnn,x,2\nCy,,yes\n",
    "matrix of skills.csv": "Skill,Ann,Pool\nL1,x,\nCrane,0,1\n",
    "absences.csv": """\
Worker,From,To,Reason
Ann,2027-03-03,2027-03-04,A course in first aid
Cy,2027-03-01 08:00,2027-03-01,An appointment with the dentist
""",
    "holidays.csv": "Date,Name\n2027-03-05,Fair\n",
}
MONEY_TABLES = {
    "orders.csv": """\
Order,Part,Quantity,Due date,Late cost per day,Early cost per day,Deliver from
A,Gear,100,2027-03-04,150,20,2027-03-03
B,Box,10,2027-03-05,40,5,
C,Gear,50,2027-03-05,40,,
""",
    "routings.csv": """\
Part,Op no,Work centre,Setup (min),Run (min/pc),Scrap %,Option cost per piece
Gear,10,SAW,5,1,,0.25
Gear,20,LATHE,30,2,3,
Box,10,SAW,,3,,
""",
    "work_centres.csv": """\
Work centre,Machine,Variation %,MTBF (h),MTTR (h),Remark
SAW,S1,15,80,2.5,The blade is changed on the first Monday of each month
LATHE,L1,,200,4,The spindle was overhauled two years ago
LATHE,L2,5,,,Bought new last spring and not yet in the statistics
""",
    "shifts.csv": "Machine,Shifts\nall,Mon-Fri 06:00-22:00\n",
    "holidays.csv": "Date,Name\n2027-03-05,Fair\n",
    "progress.csv": "Order,Op no,Status,Machine,Started\nC,20,Running,Acme,2027-02-26 10:00\n",
    "overtime.csv": """\
Machine,Days,Date,From,To,Cost per hour,Cost,Bought
LATHE,Sat,,06:00,14:00,45,,
S1,Mon-Thu,,22:00,02:00,37.50,,
S1,,2027-03-05,08:00,12:00,,300,yes
""",
    "subcontracts.csv": """\
Part,Op no,Vendor,Lead time (working days),Price per piece
Gear,20,Acme,3,1.25
Box,10,Bolt & Co,5,14
""",
}
SCRAPS = [
    *[
        "0",
        "-1",
        "1.5",
        "1,500",
        "1e400",
        "1e-400",
        "nan",
        "inf",
        "null",
        "true",
        "{}",
        "[]",
        '"',
        ",",
        ";",
        "|",
        "#",
        "-",
        "x",
        "=",
        "(",
        "/",
        ":",
        "²",
        "٣",
        "é",
    ],
    *[
        "9999-12-31",
        "0001-01-01",
        "24:00",
        "job",
        "machine",
        "duration",
        "step",
        "order",
        "from",
        "to",
        "\\ud800",
    ],
    *("", " ", "\n", "\t", "\0", "9" * 14, "9" * 400, "9" * 5000),
]


def damaged(text, rng):
    pieces = re.findall(r"[\w.]+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces))
        other = rng.choice(rng.choice([SCRAPS, pieces]))
        pieces[at] = rng.choice([other, other, pieces[at] + other, ""])
    content = "".join(pieces).encode(rng.choice(["utf-8"] * 8 + ["utf-16", "cp1252"]), "replace")
    return content[: rng.randrange(len(content) + 1)] if rng.random() < 0.1 else content


def is_read(content, **options):
    try:
        shop = shop_of(content, **options)
    except InputError:
        return False
    assert shop_from_proto(shop_to_proto(shop)).jobs == shop.jobs
    return True


@pytest.mark.parametrize("seed", range(len(SHOPS)))
def test_damaged_shops(seed):
    rng = random.Random(seed)
    outcomes = {is_read(damaged(SHOPS[seed], rng), **MONDAY) for _ in range(ROUNDS)}
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", range(len(SIDE_TABLES)))
def test_damaged_side_tables(seed):
    rng = random.Random(seed)
    kind, text = SIDE_TABLES[seed]
    outcomes = {is_read(LONG, **{kind: damaged(text, rng)}, **MONDAY) for _ in range(ROUNDS)}
    assert outcomes == {True, False}


def is_plant_read(files):
    found = survey([upload(content, name) for name, content in files.items()])
    if found.reading:
        assert shop_from_proto(shop_to_proto(found.reading.shop)).jobs == found.reading.shop.jobs
        assert summarize(found.reading)["reconciliation"]["planned"]["orders"]
    return found.reading is not None


@pytest.mark.parametrize(
    ("name", "has_plant_file"), [*product(PLANT_TABLES, [False, True]), ("plant.toml", True)]
)
@pytest.mark.parametrize("seed", seeds(3, quick=0, ci=1))
def test_damaged_plants(name, has_plant_file, seed):
    assert outcomes_of_damage(PLANT_TABLES, name, has_plant_file, seed) == {True, False}


@pytest.mark.parametrize(
    ("name", "has_plant_file"), [*product(FLOW_TABLES, [False, True]), ("plant.toml", True)]
)
@pytest.mark.parametrize("seed", seeds(3, quick=0, ci=1))
def test_damaged_plants_with_ovens_and_materials(name, has_plant_file, seed):
    assert outcomes_of_damage(FLOW_TABLES, name, has_plant_file, seed) == {True, False}


@pytest.mark.parametrize(
    ("name", "has_plant_file"), [*product(PEOPLE_TABLES, [False, True]), ("plant.toml", True)]
)
@pytest.mark.parametrize("seed", seeds(3, quick=0, ci=1))
def test_damaged_plants_with_people(name, has_plant_file, seed):
    assert outcomes_of_damage(PEOPLE_TABLES, name, has_plant_file, seed) == {True, False}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "has_plant_file"), [*product(MONEY_TABLES, [False, True]), ("plant.toml", True)]
)
def test_damaged_plants_with_prices(name, has_plant_file):
    assert outcomes_of_damage(MONEY_TABLES, name, has_plant_file, seed=0) == {True, False}


def outcomes_of_damage(tables, name, has_plant_file, seed):
    """With a plant file, every other round leaves out the orders that cannot be read."""
    rng, outcomes = random.Random(f"{name} {seed}"), set()
    uploads = [upload(text, each) for each, text in tables.items()]
    _, inputs, draft, _ = surveyed(uploads, {}, {"start": plants.MONDAY})
    plant_file = plant_text(inputs, draft, {})
    for skips in ["", "skip_bad_orders = true\n"] * (ROUNDS // 10):
        files = tables | {"plant.toml": skips + plant_file}
        files[name] = damaged(files[name], rng)
        if not has_plant_file:
            del files["plant.toml"]
            files["settings.csv"] = f"Setting,Value\nstart,{plants.MONDAY}\n"
        outcomes.add(is_plant_read(files))
    return outcomes


def test_damaged_workbooks():
    rng = random.Random(0)
    with zipfile.ZipFile(io.BytesIO(workbook_bytes(EVERYTHING))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}

    def damaged_value(match):
        return (
            rng.choice(["", "-1", "1e400", "0.5", "2958465", "x"])
            if rng.random() < 0.02
            else match[0]
        )

    outcomes = set()
    for _ in range(ROUNDS // 4):
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, xml in parts.items():
                changed = re.sub(r"(?<=<[vt]>)[^<]+", damaged_value, xml)
                archive.writestr(name, damaged(xml, rng) if rng.random() < 0.02 else changed)
        outcomes.add(is_read(buffer.getvalue()))
    assert outcomes == {True, False}
