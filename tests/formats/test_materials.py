"""A bill of materials, with the stock on hand, the purchases and the orders that add to stock."""

import shutil

import pytest

from paretoshop import read
from paretoshop.formats import read_with_report, summarize, survey
from paretoshop.formats.proposing import propose
from paretoshop.shop.model import Material
from tests.formats.plants import DAY, MONDAY, TABLES, plant, reading, refusal, warnings
from tests.formats.samples import EXAMPLES, shop_of, upload, workbook

MATERIALS = {
    "orders": "Order,Part,Qty,Due,Customer\nA,Shaft,100,2027-03-05,Mill\nB,Hub,10,2027-03-02,\n",
    "bom": "Parent,Component,Qty per,Needed at op\nShaft,Hub,0.1,20\n,Seal,2,\nAxle,Nut,x,\n",
    "stock": "Part,On hand\nseal,30\nSeal,20\nNut,many\n",
    "purchase_orders": "PO,Part,Quantity,Arrives\nP-1,Seal,150,2027-03-02 06:00\n",
}


def receipts(table):
    return plant(**MATERIALS | {"purchase_orders": table}).materials[0].receipts


def test_a_parent_takes_its_components_and_an_order_for_stock_adds_one():
    found = reading(**MATERIALS)
    shaft, hub = found.shop.jobs
    assert [step.consumes for step in shaft.operations] == [(("Seal", 200),), (("Hub", 10),)]
    assert [job.operations[-1].produces for job in (shaft, hub)] == [(), (("Hub", 10),)]
    assert found.shop.materials == (Material("Seal", 50, [(DAY, 150, "P-1")]), Material("Hub"))
    rows = {table["kind"]: table["used"] for table in summarize(found)["reconciliation"]["tables"]}
    assert (rows["bom"], rows["stock"]) == (2, 2)


def test_the_due_date_of_a_component_order_is_advice():
    shaft, hub = plant(**MATERIALS).jobs
    assert (hub.due, hub.labels["advised date"]) == (None, "Tue 2 Mar")
    assert (shaft.due is not None, shaft.labels["Customer"]) == (True, "Mill")


@pytest.mark.parametrize(("feeds", "made"), [("", ()), ("A", (("Hub", 10),))])
def test_a_component_that_is_sold_adds_to_stock_only_if_it_feeds_its_parent(feeds, made):
    orders = f"Order,Part,Quantity,Customer,Feeds order\nA,Shaft,100,Mill,\nB,Hub,10,Mill,{feeds}\n"
    assert plant(**MATERIALS | {"orders": orders}).jobs[1].operations[-1].produces == made


def test_without_customers_every_order_for_a_component_adds_to_stock():
    tables = MATERIALS | {"orders": TABLES["orders"]}
    assert plant(**tables).jobs[1].operations[-1].produces == (("Hub", 10),)
    assert "nothing says which orders have a customer" in warnings(**tables)


def test_without_a_bill_the_shop_is_as_if_there_were_no_stock():
    tables = MATERIALS | {"bom": None}
    assert plant(**tables) == plant(orders=MATERIALS["orders"])
    assert "stock.csv: this was not used" in warnings(**tables)


def test_a_component_that_nothing_supplies_is_kept_and_named():
    tables = MATERIALS | {"stock": None, "purchase_orders": None}
    assert Material("Seal") in plant(**tables).materials
    assert "there is no stock, purchase or order of 'Seal'" in warnings(**tables)


def test_only_what_is_still_to_come_is_a_receipt():
    table = "PO,Part,Quantity,Received,Status,Delivery date\n"
    table += "1,Seal,9,4,Shipped,2027-03-02\n2,Seal,9,9,,2027-03-02\n3,Seal,9,,Closed,2027-03-02\n"
    table += "4,,9,,,2027-03-02\n"
    assert receipts(table) == ((DAY - 360, 5, "1"),)


def test_overdue_and_undated_purchases_and_negative_stock_get_a_word():
    table = "PO,Part,Quantity,ETA\nP-1,Seal,9,2027-02-27\nP-2,Seal,9,\n"
    said = warnings(**MATERIALS | {"purchase_orders": table, "stock": "Part,Stock\nSeal,-3\n"})
    assert "1 purchase should have come by now, and the plan counts on that: 'P-1'" in said
    assert "line 3, column 4 ('ETA'): purchases with no date were left out" in said
    assert "stock below 0 was read as none" in said


@pytest.mark.parametrize("status", ["Running", "Partly done"])
def test_work_that_has_begun_has_drawn_its_components(status):
    shop = plant(**MATERIALS, progress=f"Order,Op no,Status,Qty done\nA,10,{status},5\n")
    assert [step.consumes for step in shop.jobs[0].operations] == [(), (("Hub", 10),)]


def test_finished_pieces_neither_take_nor_add():
    orders = "Order,Part,Quantity,Qty completed,Customer\nA,Shaft,100,40,Mill\nB,Hub,10,3,\n"
    shaft, hub = plant(**MATERIALS | {"orders": orders}).jobs
    assert shaft.operations[0].consumes == (("Seal", 120),)
    assert hub.operations[0].produces == (("Hub", 7),)


@pytest.mark.parametrize(
    ("kind", "table", "cause"),
    [
        ("bom", "Parent,Component,Qty,Op\nShaft,Hub,1,30\n", "'Shaft' has no operation '30'"),
        ("bom", "Parent,Component,Qty\nShaft,Shaft,1\n", "goes into itself"),
        ("bom", "Parent,Component,Qty\nShaft,Hub,\n", "the row has no quantity"),
        ("bom", "Parent,Component\nShaft,Hub\n", "--column bom.quantity=NAME"),
        ("stock", "Part,On hand\nSeal,many\n", "line 2, column 2 ('On hand'): 'many' is not"),
        ("purchase_orders", "PO,Part,Qty\n1,Seal,1\n", "there is no arrival column"),
        ("purchase_orders", "Part,Qty,Arrives\nSeal,1,soon\n", "'soon' is not a number or a date"),
    ],
)
def test_faults(kind, table, cause):
    assert cause in refusal(**MATERIALS | {kind: table})


def test_the_sheets_of_a_workbook_are_told_from_its_orders():
    book = workbook(**{kind.title(): table for kind, table in (TABLES | MATERIALS).items()})
    assert shop_of(book, "orders.xlsx", start=MONDAY) == plant(**MATERIALS)


def test_tables_are_known_by_their_headers_alone():
    tables = [MATERIALS["bom"], MATERIALS["stock"], "PO,Item,Qty,Arrives,Vendor\n1,Seal,1,5,V\n"]
    found = survey([upload(text, f"{n}.csv") for n, text in enumerate([*TABLES.values(), *tables])])
    assert [table.role for table in found.tables][3:] == ["bom", "stock", "purchase_orders"]


def test_a_new_export_of_stock_is_known_on_its_own():
    assert survey([upload(MATERIALS["stock"], "stock_tuesday.csv")]).tables[0].role == "stock"


@pytest.mark.parametrize("name", ["purchase_orders", "stock_orders", "items"])
def test_the_only_orders_stay_orders_whatever_their_name(name):
    orders = "PO,Part,Quantity,Due date,Weight (kg)\nA,Shaft,100,2027-03-05,1\n"
    files = [upload(orders, f"{name}.csv"), upload(TABLES["routings"], "routings.csv")]
    assert survey(files, start=MONDAY).reading.shop.jobs[0].name == "A"


def test_the_example_is_guessed_as_its_plant_file_says(tmp_path):
    folder = shutil.copytree(EXAMPLES / "heat-treatment", tmp_path / "plant")
    text, problems = propose(folder, folder / "new.toml", {"start": MONDAY})
    (folder / "new.toml").write_text(text)
    guessed, stated = read(folder / "new.toml"), read_with_report(folder / "plant.toml")
    assert (problems, stated.warnings) == ([], [])
    for name in ("jobs", "machines", "materials", "transports"):
        assert getattr(guessed, name) == getattr(stated.shop, name)


def test_the_keys_of_a_plant_hold_for_all_machines_and_orders(tmp_path):
    path = shutil.copytree(EXAMPLES / "heat-treatment", tmp_path / "plant") / "plant.toml"
    keys = "unbroken = false\nsetup_waits_for_job = true\nkeep_component_dates = true\n"
    path.write_text(keys + path.read_text())
    shop = read(path)
    assert {(m.unbroken, m.setup_waits_for_job) for m in shop.machines} == {(False, True)}
    assert all(job.due for job in shop.jobs)
    assert shop.currency == "EUR"


def test_init_reads_the_gear_works(tmp_path):
    text, problems = propose(EXAMPLES / "gear-works", tmp_path / "plant.toml", {})
    (tmp_path / "plant.toml").write_text(text)
    found = summarize(read_with_report(tmp_path / "plant.toml"))
    counts = [
        found[key] for key in ("jobs", "due_dates", "batch_machines", "materials", "receipts")
    ]
    assert (problems, counts) == ([], [120, 90, 4, 18, 12])
