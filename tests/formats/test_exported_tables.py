"""Joined tables as ERP systems export them: other files of the kinds in test_erp_files.py."""

import re
import shlex

import pytest

from tests.formats.samples import MONDAY, reading, refusal, routes, shop_of, warnings_of


def lines(text):
    return text.replace(" ¶ ", "\n") + "\n"


def routes_in(text, **options):
    return routes(shop_of(lines(text), **options))


def options_for(flags):
    """The keywords for the flags that a message suggests."""
    options = {}
    words = shlex.split(flags)
    for flag, value in zip(words[::2], words[1::2], strict=True):
        if flag == "--column":
            options.setdefault("columns", {}).update([value.split("=")])
        elif flag == "--ignore-column":
            options["ignore_columns"] = [value]
        else:
            options[flag[2:].replace("-", "_")] = value
    return options


@pytest.mark.parametrize(
    ("titles", "cells", "minutes"),
    [
        ("Qty,Minutes per piece", "400,0.5", 200),
        ("Order qty,Run hrs/pc", "400,0.0125", 300),
        ("Lot size,Time per unit (s)", "400,30", 200),
        ("Menge,Stückzeit (min)", "400,0.5", 200),
        ("Quantity,Cycle time (sec)", "400 pcs,30", 200),
        ("Quantity,Hours per 100", "400,0.5", 120),
        ("Quantity,Std time (min/1000 pcs)", "400,50", 20),
        ("Quantity,Pieces per hour", "400,120", 200),
        ("Quantity,Rate (pcs/h)", "1,7", 515 / 60),
        ("Quantity,Run rate (min/unit)", "400,0.5", 200),
        ("Quantity,Base quantity,Machine time (min)", "400,100,50", 200),
        ("Quantity,Run time,Time unit", "400,0.5,min/pc", 200),
        ("Quantity,Run time,UoM", "400,120,PCS/HR", 200),
        ("Quantity,Run time", "400,0.5 min/pc", 200),
        ("Quantity,Run time,Total", "400,0.5,200", 200),
        ("Quantity,Run (min/pc),Duration (min)", "400,0.5,210", 210),
        ("Quantity,Run time (min/pc),Length", "400,0.5,75", 200),
        ("Quantity,Time per batch (min)", "400,45", 45),
        ("Quantity,Duration", "400,45", 45),
        ("Quantity,Run time", "400,45", 45),
        ("Run time (min/pc)", "12", 12),
        ("Duration,Unit", "2,HR", 120),
        ("Duration,Units", "2,hr(s)", 120),
        ("Quantity,Duration,Time basis", "50,2,per piece", 100),
        ("Quantity,Duration,Time basis", "50,2,per lot", 2),
        ("Duration,Teardown (h)", "2,0.5", 32),
        ("Start time,Finish time", "30,45", 15),
        ("Starting Date-Time,Ending Date-Time", "46391.25,46391.2708333333", 30),
        ("Actual start,Actual end", "2027-01-04 08:00,2027-01-04 09:00", 60),
        ("Qty,Unit,Duration,Unit", "5,PC,2,H", 120),
        ("Dauer,Zeiteinheit", "90,Sek", 1.5),
        ("Time,In", "2,hours", 120),
        ("Duration,Length,Unit", "7,2,m", 7),
        ("Duration,Size", "7,S", 7),
        ("Start,End", "22:30,00:15", 105),
        ("Planned start,Planned finish", "13/01/2027 08:00,13/01/2027 09:30", 90),
        ("Start date,Start time,End date,End time", "2027-01-04,23:00,2027-01-05,01:00", 120),
        ("Start (h),End (h)", "2,3.5", 90),
    ],
)
def test_the_time_of_an_operation(titles, cells, minutes):
    text = f"Order,Step,Machine,{titles} ¶ A,10,Press,{cells}"
    assert routes_in(text, unit="minutes") == {"A": [{"Press": minutes}]}


def test_a_quantity_in_a_job_s_first_row_holds_for_a_matrix_too():
    text = "Job,Step,Qty,Saw (min/pc),Mill (min/pc) ¶ A,1,10,2, ¶ ,2,,1,0.5"
    assert routes_in(text) == {"A": [{"Saw": 20}, {"Saw": 10, "Mill": 5}]}


@pytest.mark.parametrize(
    ("titles", "cells", "duration", "setup"),
    [
        ("Setup (h),Duration (min)", "0.5,20", 20, 30),
        ("Rüstzeit,Bearbeitungszeit", "15,20", 20, 15),
        ("Est_Setup_Hrs,Est_Run_Hrs", "0.5,2", 120, 30),
        ("Setup,Unit,Run time,Unit", "1,H,20,MIN", 20, 60),
        ("Setup time,Run time,Run time unit,Setup time unit", "1,20,min,h", 20, 60),
        ("Qty,Setup (min),Run (min/pc)", "10,15,2", 20, 15),
        ("Setup,Run time,Duration", "15,20,35", 35, 0),
        ("Setup,Total time", "15,35", 35, 0),
        ("Setup,Duration", "Red,20", 20, 0),
        ("Setup,Duration", ",20", 20, 0),
    ],
)
def test_the_setup_of_an_operation(titles, cells, duration, setup):
    shop = shop_of(lines(f"Order,Step,Machine,{titles} ¶ A,10,Press,{cells}"), unit="minutes")
    [step] = shop.jobs[0].operations
    assert (step.options, step.setup) == ({"Press": duration}, setup)


def test_a_machine_s_longer_setup_joins_its_duration():
    shop = shop_of(lines("Job,Step,Machine,Setup,Time ¶ A,1,Saw,10,5 ¶ A,1,Mill,25,4"))
    [step] = shop.jobs[0].operations
    assert (step.options, step.setup) == ({"Saw": 5, "Mill": 19}, 10)


TWO_STEPS = " ¶ A,10,Saw,3 ¶ A,20,Mill,5 ¶ B,10,Saw,4"
SIMPLE = {"A": [{"Saw": 3}, {"Mill": 5}], "B": [{"Saw": 4}]}


@pytest.mark.parametrize(
    "text",
    [
        "AUFNR,VORNR,ARBPL,VGW02" + TWO_STEPS,
        "JobNum,OprSeq,ResourceGrpID,EstProdHours" + TWO_STEPS,
        "Order,Oper./Act.,Work ctr,Planned processing time" + TWO_STEPS,
        "Mfg Order #,Routing Step No.,Primary Resource,Std. Run Time (min)" + TWO_STEPS,
        "ProdId,OprNum,WrkCtrId,Calculated time" + TWO_STEPS,
        "Ordre de fabrication,N° opération,Poste de charge,Durée prévue" + TWO_STEPS,
        "Job,Phase no,Machine,Time" + TWO_STEPS,
        ",Step,Machine,Time" + TWO_STEPS,
        "Firm order ref,Op Seq,Dept,Allocated time" + TWO_STEPS,
        "Order,Op,Type,No.,Time ¶ A,1,Work Center,Saw,3 ¶ A,2,Work Center,Mill,5"
        " ¶ B,1,Machine Center,Saw,4",
        "Job,Step,Machine,Time ¶ A,1.0E+02,Mill,5 ¶ A,2.0E+01,Saw,3 ¶ B,1.0E+01,Saw,4",
        ",,Saw,Mill ¶ A,O1,3, ¶ ,O2,,5 ¶ B,O1,4,",
        "Job,Seq,Step details,Machine,Time ¶ A,5,Cut,Saw,3 ¶ A,5,Face,Mill,5 ¶ B,5,Cut,Saw,4",
        "Manufacturing Order,Work Order,Work Center,Expected Duration"
        " ¶ A,Cut,Saw,3 ¶ A,Face,Mill,5 ¶ B,Cut,Saw,4",
        "Item No.,Prod. Order No.,Op,Machine,Time ¶ X,A,1,Saw,3 ¶ X,A,2,Mill,5 ¶ X,B,1,Saw,4",
        # Columns that could name jobs, and do not.
        "Job,Op ID,Order,Machine,Time ¶ A,7,2,Mill,5 ¶ A,9,1,Saw,3 ¶ B,8,1,Saw,4",
        "Job,Step,Task,Machine,Time ¶ A,1,Cut,Saw,3 ¶ A,2,Face,Mill,5 ¶ B,1,Cut,Saw,4",
        "Work order,Order,Machine,Time ¶ A,2,Mill,5 ¶ A,1,Saw,3 ¶ B,1,Saw,4",
        # Step numbers that are all alike.
        "Job,Seq,Op,Machine,Time ¶ A,000,20,Mill,5 ¶ A,000,10,Saw,3 ¶ B,000,10,Saw,4",
        "Job,Seq,Op,Machine,Time ¶ A,1,Cut 8,Saw,3 ¶ A,1,Face,Mill,5 ¶ B,1,Cut,Saw,4",
        "Job,Op no,Short text,Machine,Time ¶ A,0,Cut 8,Saw,3 ¶ A,0,Face 5,Mill,5 ¶ B,0,Cut,Saw,4",
        "Job,Description,Machine,Time ¶ A,Cut,Saw,3 ¶ A,Face,Mill,5 ¶ B,Cut,Saw,4",
        # "Machine" holds times.
        "Order,Op,Work center,Machine ¶ A,1,Saw,3 ¶ A,2,Mill,5 ¶ B,1,Saw,4",
        "Order,Op,Resource,Machine,Labor,Time ¶ A,1,Saw,2,1,3 ¶ A,2,Mill,4,1,5 ¶ B,1,Saw,2,2,4",
        "Order,Op,Work center,Machine (h),Time ¶ A,1,Saw,2,3 ¶ A,2,Mill,4,5 ¶ B,1,Saw,2,4",
        # A row for each job.
        "Job,Saw,Mill ¶ A,3,5 ¶ B,4,0",
        "Job,Machine 1,Time 1,Machine 2,Time 2 ¶ A,Saw,3,Mill,5 ¶ B,Saw,4,,",
        "Job,Op1 machine,Op1 time,Op2 machine,Op2 time ¶ A,Saw,3,Mill,5 ¶ B,Saw,4,-,-",
        # Job and operation in one label.
        "Unnamed: 0,Saw,Mill ¶ A_2,0,5 ¶ A_1,3,0 ¶ B_1,4,0",
        "Operation,Machine,Time ¶ A/10,Saw,3 ¶ A/20,Mill,5 ¶ B/10,Saw,4",
        "Task,Saw,Mill ¶ A Op1,3, ¶ A Op2,,5 ¶ B Op1,4,",
        # Labour and tools are no machines.
        "Job,Step,Resource,Type,Time ¶ A,1,Al,Person,1 ¶ A,1,Saw,Machine,3 ¶ A,2,Mill,Machine,5"
        " ¶ A,2,Jig 4,Tool, ¶ A,2,OH,Overhead,1 ¶ B,1,Saw,Machine,4",
        "Job,Resource,Res. class,Time ¶ A,Saw,M,3 ¶ A,Al,L,3 ¶ A,Mill,M,5 ¶ B,Saw,M,4",
    ],
)
def test_layouts(text):
    assert routes_in(text) == SIMPLE


@pytest.mark.parametrize("label", ["J{}O{}", "J{}.{}", '"O({},{})"', "O_{}_{}"])
def test_fused_labels(label):
    rows = (label.format(*pair) + ",3,4" for pair in ((1, 1), (1, 2), (2, 1)))
    shop = shop_of(",M1,M2\n" + "\n".join(rows) + "\n")
    assert [(job.name, len(job.operations)) for job in shop.jobs] == [("J1", 2), ("J2", 1)]


@pytest.mark.parametrize(
    ("cell", "machines", "warning"),
    [
        ("Press, 200 t", ["Press, 200 t"], "--lists split"),
        ("Mill; Vertical", ["Mill; Vertical"], "--lists split"),
        ("Saw, Lathe", ["Saw", "Lathe"], "--lists whole"),
        ("M1, M2", ["M1", "M2"], ""),
    ],
)
def test_a_comma_in_a_machine_s_name(cell, machines, warning):
    text = f'Job,Step,Machine,Time ¶ A,1,"{cell}",2'
    assert list(routes_in(text)["A"][0]) == machines
    assert re.findall(r"--lists \w+", warnings_of(lines(text))) == [warning] * bool(warning)
    assert list(routes_in(text, lists="whole")["A"][0]) == [cell]
    assert len(routes_in(text, lists="split")["A"][0]) == 2


@pytest.mark.parametrize(
    ("text", "remedies"),
    [
        (
            "Job,Step,Machine,Qty,Setup,Run time ¶ A,1,Saw,10,5,2",
            {"--run-time piece": [{"Saw": 20}], "--run-time lot": [{"Saw": 2}]},
        ),
        (
            "Job,Step,Machine,Qty,Run time ¶ A,1,Saw,400,0.5",
            {"--run-time piece": [{"Saw": 200}], "--run-time lot": [{"Saw": 0.5}]},
        ),
        (
            "Job,M1,M2 ¶ A,1,2",
            {"--rows jobs": [{"M1": 1}, {"M2": 2}], "--rows operations": [{"M1": 1, "M2": 2}]},
        ),
        (
            "Job,Step,Text,Machine,Time ¶ A,1,Cut,Saw,1 ¶ A,1,Face,Mill,2 ¶ A,2,Wash,Tub,3",
            {
                "--ignore-column 'Text'": [{"Saw": 1, "Mill": 2}, {"Tub": 3}],
                "--column operation='Text' --ignore-column 'Step'": [
                    {"Saw": 1},
                    {"Mill": 2},
                    {"Tub": 3},
                ],
            },
        ),
        (
            "Job,Op type,Machine,Time ¶ A,Cut,Saw,1 ¶ A,Cut,Mill,2 ¶ A,Wash,Tub,3",
            {
                "--column operation='Op type'": [{"Saw": 1, "Mill": 2}, {"Tub": 3}],
                "--ignore-column 'Op type'": [{"Saw": 1}, {"Mill": 2}, {"Tub": 3}],
            },
        ),
        (
            "Job,Seq,Op,Machine,Time ¶ A,0,10,Saw,1 ¶ A,0,30,Tub,3 ¶ A,1,20,Mill,2",
            {"--ignore-column 'Seq'": [{"Saw": 1}, {"Mill": 2}, {"Tub": 3}]},
        ),
    ],
)
def test_each_remedy_for_an_ambiguity_works(text, remedies):
    message = refusal(lines(text))
    for flags, route in remedies.items():
        assert flags in message
        assert routes_in(text, **options_for(flags)) == {"A": route}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Ticket,Pass,Rig,Takes ¶ A,1,M,2", "--column job=NAME --column machine=NAME --column dur"),
        ("Job,Op,Machine,Heads,Run (min/pc) ¶ A,1,M,40,2", "--column quantity=NAME"),
        ("Job,Op,Machine,Qty,Run (min/pc) ¶ A,1,M,,2", "there is no quantity"),
        ("Job,Op,Machine,Time,Time unit ¶ A,1,M,2,shifts", "column 5 ('Time unit'): 'shifts'"),
        ("Job,Op,Machine,Time,Unit ¶ A,1,M,2,h ¶ A,2,M,2,min ¶ A,3,M,2,", "line 4, column 5"),
        ("Job,Op,Work center,Machine,Time ¶ A,1,Saw,25,30 ¶ A,2,Saw,40,50", "could be the machine"),
        ("Job;Op;Machine;Time ¶ 1,23457E+12;1;M;2", "rounded"),
        ("Job,Op,Machine,Time ¶ A,1,4.1E+11,2", "rounded"),
        ("Job,Op,Machine,Time,Family ¶ A,1,M,2,#NV", "the error #NV"),
        ("Job,Op,M1,Oven,Saw ¶ A,1,2,#N/A, ¶ A,2,,#N/A,3", "may or may not be a machine"),
        ("Job,Op,Machine,Start,End ¶ A,1,M,2027-01-04,2027-01-05", "add a column of durations"),
        ("Job,Op,Machine,Start,End ¶ A,1,M,5,3", "the end is before the start"),
        ('<?xml version="1.0"?> ¶ <Project/>', "looks like XML"),
        ("% a shop ¶ n_jobs = 2; ¶ d = [|1, 2|];", "looks like MiniZinc"),
        ("jobs: ¶   - name: A", "looks like YAML"),
        ("BEGIN SHOP ¶ JOB A ¶ END", "not a format that paretoshop reads"),
    ],
)
def test_refusals(text, cause):
    assert cause in refusal(lines(text))


def test_spare_columns_label_the_job_or_its_operations():
    text = "Job,Step,Machine,Time,Qty,Customer,Drawing ¶ A,1,Saw,1,5,Acme,D1 ¶ A,2,Saw,1,,,D2"
    [job] = shop_of(lines(text)).jobs
    assert job.labels == {"Qty": "5", "Customer": "Acme"}
    assert [step.labels for step in job.operations] == [{"Drawing": "D1"}, {"Drawing": "D2"}]
    assert shop_of(lines(text), ignore_columns=["Customer"]).jobs[0].labels == {"Qty": "5"}


@pytest.mark.parametrize(
    ("title", "cell", "remedy"),
    [
        ("Quantity", "5", "--run-time piece"),
        ("Priority", "2", "--column weight='Priority'"),
        ("Setup", "Red", "--column family='Setup'"),
        ("Requested delivery", "9", "--column due='Requested delivery'"),
        ("Unit", "ticks", "--column unit='Unit'"),
    ],
)
def test_a_column_that_could_change_the_plan_is_not_merely_listed(title, cell, remedy):
    [warning] = reading(lines(f"Job,Step,Machine,Time,{title} ¶ A,1,Saw,30,{cell}")).warnings
    assert remedy in warning


def test_all_problems_are_reported_at_once():
    text = "Job,Step,Machine,Time,Due,Weight ¶ A,1,Saw,x1,soon,-1 ¶ A,2,,3,, ¶ B,,Mill,-2,,"
    message = refusal(lines(text), downtime="Machine,From,To\nOven,1,2\n")
    places = re.findall(r"(?m)^(\w+)\.\w+, line (\d), column (\d)", message)
    cells = ["24", "25", "26", "33", "42", "44"]
    assert sorted(places) == [("downtime", "2", "1"), *(("shop", *cell) for cell in cells)]


def test_problems_of_one_cause_are_told_once_with_a_count():
    message = refusal("Job,Step,Machine,Time\n" + "".join(f"J{n},1,M,?\n" for n in range(60)))
    assert message.startswith("shop.txt, line 2, column 4 ('Time'): '?' is not a duration")
    assert message.endswith("(60 times: also line 3, line 4, line 5, line 6, line 7, ...)")


def test_problems_that_differ_only_in_a_value_are_listed_after_the_first_few():
    message = refusal("Job,Step,Machine,Time\n" + "".join(f"J{n},1,M,?{n}\n" for n in range(8)))
    assert message.splitlines()[5:] == ["The same is wrong in 3 more, with '?5', '?6', '?7'"]


def test_a_holiday_is_its_whole_day_without_a_word_about_its_end():
    text = lines("Job,Op,Machine,Time ¶ A,1,M,1")
    found = reading(text, downtime="Machine,Date\nall,2027-01-05\n", **MONDAY)
    assert (found.shop.machines[0].downtime, found.warnings) == (((18, 42),), [])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Task,Machine,Time ¶ A-1,Saw,3 ¶ A-2,Saw,4", {"A-1": [{"Saw": 3}], "A-2": [{"Saw": 4}]}),
        ("Job,Op,Work,Run ¶ A,1,3, ¶ A,2,,5", {"A": [{"Work": 3}, {"Run": 5}]}),
        (
            "Job,Op,Machine(s),Work centre,Time ¶ A,1,2,Cell,5 ¶ A,2,1,Cell,3",
            {"A": [{"2": 5}, {"1": 3}]},
        ),
        (
            'Job,Op,Machine,Time ¶ A,1,"Saw, mill",3 ¶ A,2,"mill, Saw",5',
            {"A": [{"Saw": 3, "mill": 3}, {"mill": 5, "Saw": 5}]},
        ),
    ],
)
def test_a_plain_table_that_resembles_an_export_is_read_plainly(text, expected):
    assert routes_in(text) == expected
