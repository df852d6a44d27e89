"""Overtime, subcontracts, options' costs, storage and the figures for risk, from tables."""

from dataclasses import replace

import pytest

from paretoshop import Job, Machine, Need, Operation, Option, Shop, check, read, write
from paretoshop.errors import InputError
from paretoshop.formats.proposing import propose
from paretoshop.formats.summary import summarize
from paretoshop.shop.calendar import calendar_of
from tests.formats.plants import (
    DAY,
    MONDAY,
    TABLES,
    TWO_SHIFTS,
    machine,
    one_step,
    plant,
    reading,
    refusal,
    warnings,
)
from tests.formats.samples import upload

SATURDAY = 5 * DAY
WEEKLY = "Machine,Days,From,To,Cost per hour\nLATHE,Sat,06:00,14:00,45\n"
QUOTES = "Part,Op no,Vendor,Lead time (working days),Price per piece\nShaft,20,Acme,3,1.25\n"
CREWED = {
    "work_centres": "Work centre,Machine,Crew\nSAW,S1,\nLATHE,L1,Turners\n",
    "crews": "Crew,Shift,People\nTurners,Mon-Fri 06:00-22:00,1\n",
}


def offers(table, **given):
    return machine(plant(overtime=table, shifts=TWO_SHIFTS, **given), "L1").overtime


def turning(**given):
    return plant(**given).jobs[0].operations[-1]


def test_weekly_overtime_reaches_four_weeks_past_the_last_date():
    assert offers(WEEKLY) == tuple((n * DAY, n * DAY + 480, 8 * 45) for n in range(5, 28, 7))
    dated = "Order,Part,Quantity,Due date\nA,Shaft,100,{}\n".format
    assert len(offers(WEEKLY, orders=dated("2027-03-15 12:00"))) == 6
    assert len(offers(WEEKLY, orders=dated("2099-01-01 12:00"))) == 52
    assert len(offers(WEEKLY, as_of="2027-03-08 06:00")) == 5


@pytest.mark.parametrize(
    "table",
    [
        "Machine,Date,From,To,Cost\nL1,2027-03-06,06:00,12:30,260\n",
        "Machine,Date,Hours,Rate (EUR/h)\nall,2027-03-06,06:00-12:30,40\n",
        "Work centre,From,To,Extra cost\nLATHE,2027-03-06 06:00,2027-03-06 12:30,260 EUR\n",
        "Machine,From,To,Cost per day\nL1,7200,7590,960\n",
    ],
)
def test_dated_overtime_has_a_cost_for_the_window_or_for_its_time(table):
    assert offers(table) == ((SATURDAY, SATURDAY + 390, 260),)


def test_a_date_replaces_the_weekly_window_and_may_be_bought_already():
    table = "Machine,Days,Date,From,To,Cost,Bought\nL1,Sat,,06:00,14:00,100,\n"
    shop = plant(overtime=f"{table}L1,,2027-03-06,08:00,10:00,30,yes\n", shifts=TWO_SHIFTS)
    assert machine(shop, "L1").bought_overtime == ((SATURDAY + 120, SATURDAY + 240, 30),)
    assert machine(shop, "L1").overtime[0].start == SATURDAY + 7 * DAY


def test_only_a_dated_row_opens_a_holiday():
    holiday = {"downtime": "Date\n2027-03-06\n"}
    assert offers(WEEKLY, **holiday)[0].start == SATURDAY + 7 * DAY
    table = "Machine,Date,From,To,Cost,Bought\nL1,2027-03-06,06:00,14:00,500,x\n"
    hours = calendar_of(plant(overtime=table, shifts=TWO_SHIFTS, **holiday)).working_time
    assert [hours[name].work_between(SATURDAY, SATURDAY + DAY) for name in ("L1", "L2")] == [480, 0]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (WEEKLY.replace("LATHE", "MILL"), "line 2, column 1 ('Machine'): the shop has no machine"),
        (WEEKLY.replace("45", ""), "give overtime one cost"),
        (WEEKLY.replace("45", "-4"), "-4 is negative"),
        (WEEKLY.replace("06:00,14:00", ","), "does not say at what hours"),
        (WEEKLY.replace("Sat", ""), "'06:00' has no date"),
        (f"{WEEKLY}L2,Sat,12:00,16:00,9\n", "line 3: this overtime of 'L2' overlaps that in"),
        ("Machine,Days,From,To\nL1,Sat,06:00,14:00\n", "there is no cost column"),
        ("Machine,Shifts,Cost,Bought\nL1,Sat 06:00-14:00,9,yes\n", "is bought needs a date"),
    ],
)
def test_faults_of_overtime(table, cause):
    assert cause in refusal(overtime=table, shifts=TWO_SHIFTS)


def test_overtime_that_could_never_be_worked_is_told_with_its_remedy():
    said = warnings(overtime=WEEKLY, shifts=TWO_SHIFTS, **CREWED)
    assert "overtime of 'L1' is never worked, as they need 'Turners'" in said
    assert "Give it those hours in the table of crews" in said
    present = CREWED | {"crews": CREWED["crews"] + "Turners,Sat 06:00-14:00,1\n"}
    assert warnings(overtime=WEEKLY, shifts=TWO_SHIFTS, **present) == ""
    assert "or work anyway" in warnings(overtime=WEEKLY)


@pytest.mark.parametrize(
    ("header", "cells", "option"),
    [
        ("Lead time (h),Price per lot", "30,99.5", Option("Acme", 1800, cost=99.5)),
        ("Lead time (days),Unit price", "2,0.5", Option("Acme", 2 * DAY, cost=50)),
        ("Working days,Price per 100 pieces", "6,80", Option("Acme", 6 * DAY, cost=80)),
    ],
)
def test_a_subcontract_is_one_more_option(header, cells, option):
    shop = plant(subcontracts=f"Part,Op no,Vendor,{header}\nShaft,20,Acme,{cells}\n")
    assert shop.jobs[0].operations[1].all_options == (Option("L1", 200), Option("L2", 200), option)
    assert machine(shop, "Acme").unlimited
    assert bool(machine(shop, "Acme").shifts) == header.startswith("Working")


def test_a_price_is_for_the_pieces_that_go_in():
    routings = "Part,Op no,Work centre,Run (min/pc),Scrap %\nShaft,20,LATHE,2,20\nHub,10,SAW,1,0\n"
    assert turning(routings=routings, subcontracts=QUOTES).all_options[-1].cost == 125 * 1.25
    orders = "Order,Part,Quantity,Quantity done\nA,Shaft,100,60\n"
    assert turning(orders=orders, subcontracts=QUOTES).all_options[-1].cost == 40 * 1.25


def test_outside_work_needs_nobody_of_the_house():
    routings = "Part,Op no,Work centre,Run (min/pc),Crew\nShaft,20,L1,2,Turners\nHub,10,SAW,1,\n"
    step = turning(routings=routings, crews=CREWED["crews"], subcontracts=QUOTES)
    assert (step.needs, [o.needs for o in step.all_options]) == ((), [(Need("Turners"),), ()])


def test_a_vendor_has_its_own_downtime_and_none_of_the_plant():
    downtime = "Machine,From,To\nall,0,60\nAcme,100,200\n"
    assert machine(plant(subcontracts=QUOTES, downtime=downtime), "Acme").downtime == ((100, 200),)


def test_working_days_are_rounded_up_where_work_cannot_pause():
    found = reading(subcontracts=QUOTES, breaks="fit")
    assert found.shop.jobs[0].operations[1].options["Acme"] == 5 * DAY
    assert "five working days were read as a week" in found.warnings[0]


def test_subcontracts_may_join_a_whole_shop(tmp_path):
    write(Shop([Job("A", [Operation({"M": 5}, "Cut")], quantity=4)]), tmp_path / "shop.json")
    table = "Order,Operation,Vendor,Lead time (h),Price each\nA,Cut,Acme,9,3\n"
    shop = read(tmp_path / "shop.json", subcontracts=upload(table, "quotes.csv"), unit="hours")
    assert shop.jobs[0].operations[0].all_options[1] == Option("Acme", 9, cost=12)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (",20,", ",30,", "line 2, column 2 ('Op no'): 'A' has no operation '30'"),
        ("Acme", "L1", "'L1' is a machine of the plant"),
        ("Acme", "", "names no vendor"),
        ("1.25", "", "there is no price"),
        (",3,", ",,", "the cell is empty"),
        (" per piece", "", "'Price' may be for a piece or for the lot"),
        ("1.25\n", "1.25\nShaft,20,acme,2,9\n", "goes to this vendor already"),
    ],
)
def test_faults_of_subcontracts(old, new, cause):
    assert cause in refusal(subcontracts=QUOTES.replace(old, new))


def test_a_subcontract_for_an_unknown_part_is_told():
    assert "rows were not used: 'Shat'" in warnings(subcontracts=QUOTES.replace("Shaft", "Shat"))
    assert warnings(subcontracts=QUOTES, orders="Order,Part,Quantity\nB,Hub,10\n") == ""


def test_a_sample_says_where_work_may_go():
    samples = summarize(reading(subcontracts=QUOTES))["samples"]
    assert samples[1].endswith("2 min on L1 or L2, or 3 days at Acme for 125")


def test_an_option_has_the_cost_of_its_row():
    step = one_step("Run (min/pc),Alternative,Option cost per piece", "1,L1,0.25")
    assert step.all_options == (Option("S1", 100, cost=25), Option("L1", 100))
    table = "job,step,machine,duration,option cost\nA,1,M,5,\nA,1,N,3,40\n"
    [job] = read(upload(table, "shop.csv")).jobs
    assert job.operations[0].all_options == (Option("M", 5), Option("N", 3, cost=40))


def test_storage_has_a_rate_and_perhaps_a_date():
    header = "Order,Part,Quantity,Due date,Early cost per day,Earliest delivery"
    found = reading(orders=f"{header}\nA,Hub,1,,72,2027-03-03\nB,Hub,1,2027-03-04 06:00,36,\n")
    assert [(job.early_rate, job.deliver_from) for job in found.shop.jobs] == [
        (0.05, 2 * DAY - 360),
        (0.025, None),
    ]
    assert found.warnings == []
    said = warnings(orders=f"{header}\nA,Hub,1,,72,\nB,Hub,1,,,2027-03-03\n")
    assert "so they are never early: 'A'" in said
    assert "no early cost, so it changes nothing: 'B'" in said


def test_a_guess_that_would_spend_money_is_only_proposed():
    orders = "Order,Part,Quantity,Due date,Storage cost per day\nA,Shaft,1,2027-03-04 06:00,5\n"
    routings = "Part,Op no,Work centre,Run (min/pc),Outside cost each\nShaft,10,SAW,1,3\n"
    found = reading(orders=orders, routings=routings, shifts=WEEKLY)
    [job], said = found.shop.jobs, "\n".join(found.warnings)
    assert (job.early_rate, job.operations[0].all_options[0].cost) == (0, 0)
    for remedy in ("--column early_rate=", "--column option_cost=", "--overtime FILE"):
        assert remedy in said


def test_the_figures_for_risk():
    centres = "Work centre,Machine,Variation %,MTBF (h),MTTR (min)\nSAW,S1,15,80,45\nLATHE,L1,,,\n"
    figures = [(m.variation, m.mtbf, m.mttr) for m in plant(work_centres=centres).machines]
    assert figures == [(0.15, 4800, 45), (None, None, None)]


def proposed(folder, **tables):
    for name, text in (TABLES | {"shifts": TWO_SHIFTS} | tables).items():
        (folder / f"{name}.csv").write_text(text)
    text, problems = propose(folder, folder / "plant.toml", {"start": MONDAY})
    (folder / "plant.toml").write_text(text)
    return text, problems


def test_init_takes_tables_that_say_what_they_are(tmp_path):
    hours = WEEKLY.replace("Cost per hour", "Overtime rate per hour")
    assert proposed(tmp_path, saturdays=hours, quotes=QUOTES)[1] == []
    stated = plant(overtime=WEEKLY, subcontracts=QUOTES, shifts=TWO_SHIFTS)
    assert replace(read(tmp_path / "plant.toml"), name=stated.name) == stated


def test_init_only_proposes_hours_with_a_cost(tmp_path):
    text, _ = proposed(tmp_path, saturdays=WEEKLY)
    assert 'CHECK: if a plan may buy these hours, set kind = "overtime"' in text
    assert not machine(read(tmp_path / "plant.toml"), "L1").overtime


def test_the_plant_s_early_cost_is_for_orders_with_a_date_and_none_of_their_own(tmp_path):
    header = "Order,Part,Quantity,Due date,Deliver from,Early cost per day"
    rows = "A,Hub,1,9000,,\nB,Hub,1,9000,8000,\nC,Hub,1,9000,8000,36\n"
    text, _ = proposed(tmp_path, orders=f"{header}\n{rows}")
    (path := tmp_path / "plant.toml").write_text(f"early_cost_per_day = 72\n{text}")
    assert [job.early_rate for job in read(path).jobs] == [0, 0.05, 0.025]
    path.write_text(f"early_cost_per_day = -1\n{text}")
    with pytest.raises(InputError, match="early_cost_per_day"):
        read(path)


@pytest.mark.parametrize("unit", ["", "minutes"])
def test_a_workbook_reads_back_as_the_same_shop(tmp_path, caplog, unit):
    step = Operation([Option("M", 5), Option("Out", 9, cost=12.5)])
    machines = [
        Machine("M", downtime=[(0, 4)], variation=0.07, mtbf=100 / 3, mttr=2.5),
        Machine("Out", unlimited=True),
    ]
    machines[0] = replace(machines[0], overtime=[(9, 12, 30)], bought_overtime=[(5, 7, 0.5)])
    jobs = [Job("A", [step], due=9, early_rate=0.25, deliver_from=6)]
    write(shop := Shop(jobs, machines, name="shop", unit=unit), tmp_path / "shop.xlsx")
    assert read(tmp_path / "shop.xlsx") == shop
    assert "does not hold" not in caplog.text


@pytest.mark.parametrize(("quote", "bill"), [(9, (360, 0)), (2, (0, 200))])
def test_a_plan_buys_the_cheaper_way_to_be_on_time(client, quote, bill):
    shop = plant(
        start="2027-03-05 06:00",
        orders="Order,Part,Quantity,Due date,Penalty if late\nA,Shaft,100,2027-03-07 06:00,5000\n",
        routings="Part,Op no,Work centre,Run (min/pc)\nShaft,20,L1,12\n",
        shifts=TWO_SHIFTS,
        overtime=WEEKLY,
        subcontracts=f"Part,Op no,Vendor,Lead time (h),Price each\nShaft,20,Acme,30,{quote}\n",
    )
    result = client.solve(shop, objectives=["extra_cost"], generations=3)
    [plan] = result.solutions
    assert (check(shop, result), plan.objectives["extra_cost"]) == ([], sum(bill))
    assert sum(purchase.cost for purchase in plan.overtime) == bill[0]
