"""A guess that would drop, shorten or rescale work, or multiply machines, is only proposed."""

import pytest

from tests.formats.plants import ROUTES, TABLES, one_step, plant, reading, refusal, warnings
from tests.formats.samples import MONDAY, routes, shop_of

EMPTY_DATES = ["1900-01-01", "01.01.1900", "00000000", "0001-01-01", "1753-01-01 00:00:00"]
EMPTY_DATES += ["0000-00-00", "00.00.0000", "1899-12-30", "1970-01-01"]


def with_column(kind, header, *cells):
    lines = TABLES[kind].splitlines()
    cells = [header, *cells, *[""] * len(lines)]
    return {kind: "\n".join(f"{line},{cell}" for line, cell in zip(lines, cells, strict=False))}


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Yield %", "95"),
        ("Yield", "0.95"),
        ("Planned yield", "100"),
        ("Scrap", "5"),
        ("Ausbeute", "95"),
    ],
)
def test_a_yield_is_neither_progress_nor_applied_unasked(header, cell):
    tables = with_column("routings", header, cell, cell, cell)
    assert routes(plant(**tables)) == ROUTES
    assert header in warnings(**tables)


@pytest.mark.parametrize(
    "status",
    [
        "Material complete",
        "Kitting done",
        "Setup finished",
        "Drawing approved and closed",
        "Picked",
        "Open - material complete",
        "Released (picking done)",
    ],
)
def test_a_status_that_may_be_about_something_else_drops_no_order(status):
    assert routes(plant(**with_column("orders", "Status", status))) == ROUTES


@pytest.mark.parametrize("status", ["Complete", "Closed - short", "REL TECO", "Order completed"])
def test_a_plain_status_finishes_the_order(status):
    assert plant(**with_column("orders", "Status", status)).finished_jobs == ("A",)


@pytest.mark.parametrize(
    "header",
    [
        "Capacity (h)",
        "Capacity (hours/day)",
        "Daily capacity h",
        "Capacity [pcs]",
        "Kapazität (Std)",
        "Quantity (l)",
    ],
)
def test_a_capacity_with_a_unit_counts_no_machines(header):
    assert len(plant(work_centres=f"Work centre,{header}\nSAW,8\nLATHE,2\n").machines) == 2


def test_a_large_capacity_without_a_unit_needs_the_users_word():
    centres = "Work centre,Capacity\nSAW,8\nLATHE,2\n"
    assert "add --column count='Capacity'" in refusal(work_centres=centres)
    assert len(plant(work_centres=centres, columns={"count": "Capacity"}).machines) == 10


@pytest.mark.parametrize(
    ("header", "cell"), [("Speed (m/min)", "120"), ("Speed [rpm]", "90"), ("Speed", "1200")]
)
def test_a_speed_in_a_unit_of_its_own_rescales_nothing(header, cell):
    assert routes(plant(**with_column("work_centres", header, cell, cell, cell))) == ROUTES


@pytest.mark.parametrize("empty", EMPTY_DATES)
def test_an_erps_empty_date_is_a_blank(empty):
    text = (
        f"Order,Op no,Machine,Time,Due,Actual start,Actual end\nA,1,M,5,{empty},{empty},{empty}\n"
    )
    [job] = shop_of(f"{text}B,1,M,5,,2027-01-03 08:00,2027-01-03 13:00\n", **MONDAY).jobs
    assert (job.name, job.operations[0].options, job.operations[0].progress) == ("A", {"M": 5}, "")
    assert job.due is None


@pytest.mark.parametrize("header", ["Available", "On hand", "Stock available"])
def test_a_count_in_stock_is_no_release(header):
    assert [job.release for job in plant(**with_column("orders", header, "250", "40")).jobs] == [
        0,
        0,
    ]


@pytest.mark.parametrize("status", ["Active", "Closed", "In progress"])
def test_the_status_of_a_parts_routing_is_no_progress(status):
    shop = plant(**with_column("routings", "Status", status, status, status))
    assert shop.jobs == plant().jobs


def test_scrap_grosses_up_each_operation_and_those_before_it():
    shop = plant(**with_column("routings", "Scrap %", "0", "20"))
    assert routes(shop)["A"] == [{"S1": 62.5}, {"L1": 250, "L2": 250}]
    assert shop.jobs[0].quantity == 100


def test_the_scrap_of_an_order_holds_for_all_its_operations_in_whole_pieces():
    assert routes(plant(**with_column("orders", "Scrap %", "", "5")))["B"] == [{"L1": 66, "L2": 66}]


@pytest.mark.parametrize("cell", ["80", "80%", "0.8"])
def test_a_yield_that_the_user_names_is_applied(cell):
    step = one_step("Run (min/pc),Yield", f"1,{cell}", columns={"yield": "Yield"})
    assert step.options == {"S1": 125}


def test_scrap_of_all_is_refused():
    message = refusal(**with_column("routings", "Scrap %", "100"))
    assert "line 2, column 7 ('Scrap %'): the good pieces must be more than none" in message


@pytest.mark.parametrize(
    ("header", "old", "new"),
    [
        ("Valid to", "2027-02-28", "9999-12-31"),
        ("Valid from", "2027-03-02", "2020-01-01"),
        ("Active", "no", "yes"),
        ("Status", "Obsolete", "Released"),
    ],
)
def test_a_row_that_is_not_in_force_is_no_alternative(header, old, new):
    routings = f"Part,Op no,Work centre,Run (min/pc),{header}\n"
    routings += f"Hub,10,SAW,1,{old}\nHub,10,LATHE,6,{new}\n"
    found = reading(orders="Order,Part,Quantity\nB,Hub,10\n", routings=routings)
    assert routes(found.shop) == {"B": ROUTES["B"]}
    assert "left out 1 row not valid on 2027-03-01" in "".join(found.warnings)


def test_routings_of_one_part_are_not_merged_in_silence():
    tables = {
        "orders": "Order,Part,Quantity,BOM No\nB,Hub,10,New\n",
        "routings": "ID,Part,Op no,Work centre,Run (min/pc)\nOld,Hub,1,SAW,1\nNew,Hub,1,LATHE,6\n",
    }
    assert "--column orders.version='BOM No' --column routings.version='ID'" in warnings(**tables)
    assert "rows of one step that differ in 'ID'" in warnings(**tables)
    shop = plant(**tables, columns={"orders.version": "BOM No", "routings.version": "ID"})
    assert routes(shop) == {"B": ROUTES["B"]}


def test_a_part_that_is_spelled_in_two_ways_is_named():
    routings = TABLES["routings"].replace("Shaft,20", "SHAFT,20")
    assert "'Shaft' and 'SHAFT' were read as two routings" in warnings(routings=routings)


def test_a_cycle_is_for_the_batch_whose_size_the_user_names():
    step = one_step("Cycle time (min),Batch size", "120,80", columns={"lot_size": "Batch size"})
    assert step.options == {"S1": 240}
