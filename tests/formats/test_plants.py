"""Orders, routings and work centres, joined into a shop."""

import os
from pathlib import Path

import pytest

import paretoshop
from paretoshop import Need, Predecessor
from tests.formats.plants import (
    DAY,
    MONDAY,
    ROUTES,
    TABLES,
    TWO_SHIFTS,
    machine,
    one_step,
    plant,
    reading,
    refusal,
    warnings,
)
from tests.formats.samples import routes, shop_of, workbook


def test_quantities_multiply_times_and_centres_become_machines():
    found = reading()
    shop = found.shop
    assert routes(shop) == ROUTES
    assert [(o.name, o.setup) for o in shop.jobs[0].operations] == [("Cut", 10), ("Turn", 60)]
    assert [machine.work_centre for machine in shop.machines] == ["SAW", "LATHE", "LATHE"]
    assert shop.jobs[0].labels == {"Part": "Shaft", "Quantity": "100"}
    assert (shop.unit, shop.pause_over_breaks, found.warnings) == ("minutes", True, [])
    assert not plant(breaks="fit").pause_over_breaks


@pytest.mark.parametrize("titles", [("Orders", "Routings", "Work centres"), ("a", "b", "c")])
def test_one_workbook_reads_as_separate_files_do(titles):
    book = workbook(**dict(zip(titles, TABLES.values(), strict=True)))
    assert shop_of(book, "orders.xlsx", start=MONDAY) == plant()


def test_tables_may_be_records():
    shop = paretoshop.from_records(
        [{"order": "A", "part": "Pin", "qty": 8}],
        routings=[{"part": "Pin", "step": 1, "work centre": "W", "run (min/pc)": 2}],
        work_centres=[{"work centre": "W", "number of machines": 2}],
    )
    assert routes(shop) == {"A": [{"W-1": 16, "W-2": 16}]}


@pytest.mark.parametrize(
    ("header", "cells", "minutes"),
    [
        ("Run (s/pc)", "30", 50),
        ("Run hrs/pc", "0.01", 60),
        ("Run (h/100 pcs)", "2", 120),
        ("Cycle time (s)", "6", 10),
        ("Rate (pcs/h)", "400", 15),
        ("Run time (min),Base quantity", "30,50", 60),
        ("Run time,Unit", "0.5,h", 3000),
        ("Run time,Unit", "200,pcs/h", 30),
        ("Time per batch (min)", "45", 45),
        ("Time per batch (min),Batch size", "45,40", 135),
        ("Run (min/pc),Fixed time (min)", "1,20", 120),
        ("Time per batch (min),Run (min/pc)", "20,1", 120),
        ("Total time (min),Run (min/pc)", "999,1", 100),
        ("Machine time (min),Labour time (min)", "2,5", 200),
        ("Machine time (min),Labour time (min)", ",5", 500),
        ("Setup (min),Run (min/pc)", "25,", 25),
    ],
)
def test_ways_to_give_a_time(header, cells, minutes):
    assert one_step(header, cells, unit="minutes").options == {"S1": minutes}


def test_an_unmarked_time_is_for_each_piece_of_a_part_and_says_so():
    routings = TABLES["routings"].replace("Run (min/pc)", "Run time (min)")
    assert routes(plant(routings=routings)) == ROUTES
    assert "add --run-time lot" in warnings(routings=routings)
    assert routes(plant(routings=routings, run_time="lot"))["B"] == [{"L1": 6, "L2": 6}]


def test_a_lot_size_beside_an_unmarked_time_is_ambiguous():
    routings = "Part,Op no,Work centre,Time (min),Lot size\nShaft,1,SAW,30,50\nHub,1,SAW,30,5\n"
    assert "--column base_quantity='Lot size'" in refusal(routings=routings)
    shop = plant(routings=routings, columns={"base_quantity": "Lot size"})
    assert routes(shop) == {"A": [{"S1": 60}], "B": [{"S1": 60}]}


@pytest.mark.parametrize(
    ("orders", "routings", "centres"),
    [
        (
            "Auftragsnummer;Artikelnummer;Menge",
            "Artikelnummer;AG-Nr.;Bezeichnung;Arbeitsplatz;Rüstzeit (min);Stückzeit (min)",
            "Arbeitsplatz;Maschine",
        ),
        (
            "N° OF;Code article;Quantité",
            "Code article;N° opération;Libellé;Poste de charge;Réglage (min);Temps unitaire (min)",
            "Poste de charge;Machine",
        ),
        (
            "Orden de fabricación;Artículo;Cantidad",
            "Artículo;Fase;Descripción;Centro de trabajo;Preparación (min);Tiempo (min/pieza)",
            "Centro de trabajo;Máquina",
        ),
        (
            "JobNum;PartNum;ProdQty",
            "PartNum;OprSeq;OpDesc;ResourceGrpID;Setup mins;Run mins per piece",
            "ResourceGrpID;ResourceID",
        ),
        (
            "Prod. Order No.;Item No.;Quantity",
            "Item No.;Operation No.;Description;Work Center No.;Setup Time (min);Run Time (min)",
            "Work Center No.;Machine Center No.",
        ),
        (
            "工单号;物料编码;数量",
            "物料编码;工序号;工序名称;工作中心;准备时间(分钟);单件工时(分钟)",
            "工作中心;设备编号",
        ),
    ],
)
def test_other_systems_headers(orders, routings, centres):
    tables = {
        kind: header + "\n" + text.partition("\n")[2].replace(",", ";").replace(".", ",")
        for (kind, text), header in zip(TABLES.items(), (orders, routings, centres), strict=True)
    }
    shop = plant(**tables)
    assert routes(shop) == ROUTES
    assert [(o.name, o.setup) for o in shop.jobs[0].operations] == [("Cut", 10), ("Turn", 60)]


def test_a_column_can_be_named_for_all_tables_or_for_one():
    orders = TABLES["orders"].replace("Part,Quantity", "Nimike,Määrä")
    assert "--column orders.quantity=NAME" in refusal(orders=orders)
    assert "--column orders.part=NAME" in refusal(orders="Order,Nimike,Qty\nA,Bolt,1\n")
    columns = {"orders.part": "Nimike", "quantity": "Määrä"}
    assert routes(plant(orders=orders, columns=columns)) == ROUTES
    assert "no table that can have a due has a column 'Pvm'" in refusal(columns={"due": "Pvm"})


def test_cells_show_what_unknown_headers_are():
    given = {
        "orders": "Nro,Nimike,Qty,Isä,Pvm\nW-1,Shaft,100,,2027-03-09\nW-2,Shaft,1,W-1,\n",
        "routings": "Osa,Op no,Paikka,Run (min/pc),Ulkona (days)\n"
        "Shaft,1,SAW,1,\nShaft,2,L1,2,\nShaft,3,X,,2\n",
        "columns": {"job": "Nro"},
    }
    assert routes(plant(**given))["W-1"] == [{"S1": 100}, {"L1": 200}, {"X": 2 * DAY}]
    for advice in ("'Paikka' was read as the work_centre", "feeds='Isä'", "due='Pvm'"):
        assert advice in warnings(**given)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Base Quantity,Setup,Unit,Machine,Unit,Labor,Unit", "50,15,MIN,0.5,H,5,MIN"),
        ("EstSetHours,ProdStandard,StdFormat", "0.25,100,PH"),
        ("Est_Setup_Hrs,Run,Run_Method", "0.25,0.6,Min/Part"),
        ("Setup time (h),Run time (h),Process qty.", "0.25,0.1,10"),
    ],
)
def test_times_as_well_known_systems_export_them(header, cells):
    step = one_step(header, cells, unit="minutes")
    assert (step.setup, step.options) == (15, {"S1": 60})


def test_no_number_in_a_routing_is_left_out_in_silence():
    routings = (
        "Part,Op no,Work centre,Run (min/pc),Queue,Drawing\nShaft,1,SAW,1,8,0\nHub,1,SAW,1,0,3\n"
    )
    assert "only labels, and add no time: 'Queue', 'Drawing'" in warnings(routings=routings)
    blank = TABLES["routings"].replace("0.5", "")
    assert "line 2, column 6 ('Run (min/pc)'): there is no run time" in warnings(routings=blank)


def test_one_table_settles_the_numbers_and_dates_of_another():
    shop = plant(
        orders="Order;Part;Qty;Due\nA;Shaft;1.200;19/03/2027\nTotal;;1.200;\n",
        routings="Part;Op no;Work centre;Run (min/pc)\nShaft;1;SAW;0,5\n",
        downtime="Date\n02/03/2027\n",
    )
    assert routes(shop) == {"A": [{"S1": 600}]}
    assert shop.machines[0].downtime[0].start == DAY - 360


def test_a_priority_is_a_weight_only_when_the_user_says_so():
    orders = "Order,Part,Quantity,Priority\nA,Shaft,100,3\n"
    assert plant(orders=orders).jobs[0].weight == 1
    assert "--column weight='Priority'" in warnings(orders=orders)
    assert plant(orders=orders, columns={"weight": "Priority"}).jobs[0].weight == 3


def test_keys_forgive_case_and_lost_zeros_and_may_stand_once_over_their_rows():
    routings = "Part,Op no,Work centre,Run (min/pc)\n00420,20,lathe,2\n,10,Saw,0.5\n"
    shop = plant(orders="Order,Part,Quantity\nA,420,100\n", routings=routings)
    assert routes(shop) == {"A": ROUTES["A"]}


def test_an_orders_own_routing_comes_before_its_parts():
    routings = "Order,Part,Op no,Work centre,Run (min/pc)\n,Hub,1,SAW,1\nC,Hub,1,L2,3\n"
    shop = plant(orders="Order,Part,Quantity\nB,Hub,10\nC,Hub,10\n", routings=routings)
    assert routes(shop) == {"B": [{"S1": 10}], "C": [{"L2": 30}]}


def test_versions_of_a_routing_are_never_mixed():
    routings = "Part,Version,Op no,Work centre,Run (min/pc)\nHub,1,10,SAW,1\nHub,2,10,L1,2\n"
    assert "has the versions '1', '2'" in refusal(
        orders="Order,Part,Qty\nB,Hub,10\n", routings=routings
    )
    shop = plant(orders="Order,Part,Qty,Version\nB,Hub,10,2\n", routings=routings)
    assert routes(shop) == {"B": [{"L1": 20}]}


def test_the_lines_of_an_order_are_jobs_but_a_repeated_order_is_an_error():
    shop = plant(orders="Order,Line,Part,Qty\nA,1,Hub,1\nA,2,Hub,2\n")
    assert [job.name for job in shop.jobs] == ["A/1", "A/2"]
    assert "'A' is also in orders.csv, line 2" in refusal(
        orders="Order,Part,Qty\nA,Hub,1\nA,Hub,2\n"
    )


@pytest.mark.parametrize(
    "speeds",
    [
        ("Speed", 2, 0.8),
        ("Efficiency (%)", 200, 80),
        ("Speed", "200%", "80%"),
        ("Time factor", 0.5, 1.25),
    ],
)
def test_speed_divides_the_run_and_not_the_setup(speeds):
    centres = "Work centre,Machine,{}\nSAW,S1,\nLATHE,L1,{}\nLATHE,L2,{}\n".format(*speeds)
    turn = plant(work_centres=centres).jobs[0].operations[1]
    assert (turn.options, turn.setup) == ({"L1": 100, "L2": 250}, 60)


@pytest.mark.parametrize(
    ("centres", "lathes"),
    [
        ("Work centre,Machines\nSAW,1\nLATHE,2\n", ["LATHE-1", "LATHE-2"]),
        ('Work centre,Machines\nSAW,S1\nLATHE,"L1, L2"\n', ["L1", "L2"]),
        ("Work centre,Machine\nSAW,7\nLATHE,8\n", ["8"]),
        ("Work centre,Name\nSAW,Band saw\nLATHE,Turning\n", ["LATHE"]),
        ("Work centre,Machine\nSAW,S1\nLATHE,L1\n,L2\n", ["L1", "L2"]),
        ("Work centre,Machine,Active\nSAW,S1,yes\nLATHE,L1,no\nLATHE,L2,yes\n", ["L2"]),
        (None, ["LATHE"]),
    ],
)
def test_ways_to_list_machines(centres, lathes):
    assert list(plant(work_centres=centres).jobs[1].operations[0].options) == lathes


def test_alternative_centres_in_a_column_or_in_rows():
    assert one_step("Run (min/pc),Alt work centre", "1,LATHE").options == dict.fromkeys(
        ("S1", "L1", "L2"), 100
    )
    for step in (
        one_step("Setup (min),Run (min/pc)", "10,1\nShaft,10,L2,25,2"),
        one_step(
            "Setup (min),Run (min/pc),Alt WC,Alt setup (min),Alt run (min/pc)", "10,1,L2,25,2"
        ),
    ):
        assert (step.options, step.setup) == ({"S1": 100, "L2": 215}, 10)


def test_a_lead_time_is_outside_work_that_ignores_the_plants_calendar():
    routings = """\
Part,Op no,Work centre,Run (min/pc),Lead time (days),Cooling time (h)
Shaft,1,SAW,1,,2
Shaft,2,COAT,0,3,
Hub,1,COAT,,1,
"""
    shop = plant(routings=routings, shifts=TWO_SHIFTS, downtime="Date\n2027-03-02\n")
    assert routes(shop) == {"A": [{"S1": 100}, {"COAT": 3 * DAY}], "B": [{"COAT": DAY}]}
    assert machine(shop, "COAT") == paretoshop.Machine("COAT", unlimited=True, work_centre="COAT")
    assert machine(shop, "S1").downtime == ((DAY - 360, 2 * DAY - 360),)
    assert shop.jobs[0].operations[0].wait == 120


def test_a_lead_time_beside_a_run_time_is_a_wait():
    step = one_step("Run (min/pc),Lead time (working days)", "1,5")
    assert (step.options, step.wait) == ({"S1": 100}, 7 * DAY)


def test_an_assembly_follows_the_orders_that_feed_it():
    orders = "Order,Part,Qty,Parent order,Status\nA,Shaft,1,,\nB,Hub,1,A,\nC,Hub,1,A,Closed\n"
    shop = plant(orders=orders)
    assert [job.name for job in shop.jobs] == ["A", "B"]
    assert [step.after for step in shop.jobs[0].operations] == [(Predecessor("B"),), ()]
    cycle = refusal(orders="Order,Part,Qty,Feeds\nA,Hub,1,B\nB,Hub,1,A\n")
    assert cycle.startswith("orders.csv, line")
    assert "'A'" in cycle
    assert "'B'" in cycle


def test_tools_limit_the_plan_only_if_they_are_listed():
    assert one_step("Run (min/pc),Tool", "1,Jig", crews="Tool,Count\nJig,2\n").needs == (
        Need("Jig"),
    )
    assert one_step("Run (min/pc),Tool", "1,Jig").needs == ()


def test_changeovers_may_name_parts_and_work_centres():
    shop = plant(setups="Work centre,From,To,Duration (min)\nLATHE,Shaft,Hub,15\n")
    assert [(s.before, s.after, s.machine) for s in shop.setups] == [
        ("Shaft", "Hub", "L1"),
        ("Shaft", "Hub", "L2"),
    ]
    assert shop.jobs[0].family == "Shaft"


def test_all_problems_are_reported_at_once_each_with_its_cell():
    problems = refusal(
        orders="Order,Part,Qty,Due,Feeds\nA,Shaft,ten,,\nB,Hubb,1,,\nC,Hub,1,soon,\nD,Hub,1,,Z\n",
        routings=TABLES["routings"].replace("SAW", "SAWW").replace("30,6", "30,-6"),
        work_centres="Work centre,Machine,Crew\nSAW,S1,Cutters\nLATHE,L1,Turner\n",
        crews="Crew,People\nCutters,1\nTurners,2\n",
        downtime="Machine,From,To\nL9,0,60\n",
    ).splitlines()
    expected = [
        "orders.csv, line 2, column 3 ('Qty'): 'ten' is not a number",
        "routings.csv, line 2, column 4 ('Work centre'): there is no work centre or machine 'SAWW'",
        "orders.csv, line 3, column 2 ('Part'): there is no routing for 'Hubb' (did you mean"
        " 'Hub'?)",
        "orders.csv, line 4, column 4 ('Due'): 'soon'",
        "routings.csv, line 4, column 6 ('Run (min/pc)'): -6 is negative",
        "orders.csv, line 5, column 5 ('Feeds'): there is no order 'Z'",
        "downtime.csv, line 2, column 1 ('Machine'): the shop has no machine 'L9'",
        "work_centres.csv, line 3, column 3 ('Crew'): the crews have no 'Turner'",
    ]
    assert [line[: len(start)] for line, start in zip(problems, expected, strict=True)] == expected


@pytest.mark.skipif("PARETOSHOP_DATA" not in os.environ, reason="set PARETOSHOP_DATA")
def test_the_metal_shop_reads_unedited():
    folder = Path(os.environ["PARETOSHOP_DATA"], "metal-shop")
    files = {
        kind: folder / f"{kind}.csv" for kind in ("routings", "work_centres", "crews", "shifts")
    }
    shop = paretoshop.read(
        folder / "orders.csv", **files, downtime=folder / "holidays.csv", start="2027-03-15 06:00"
    )
    turn = shop.jobs[0].operations[1]
    assert (len(shop.jobs), len(shop.machines), len(shop.resources)) == (80, 26, 5)
    assert (turn.setup, turn.options) == (60, {f"LATHE-{n}": 150 * 9 for n in (1, 2, 3, 4)})
    assert sum(len(job.operations[0].after) for job in shop.jobs) == 13
    assert machine(shop, "LATHE-1").needs == (Need("CNC", 0.5),)
