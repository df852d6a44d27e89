"""From one operation to the next: transfer batches, longest waits and transport."""

import pytest

from tests.formats.plants import plant, refusal, warnings
from tests.formats.samples import shop_of
from tests.formats.test_ovens import OVENS


def routings(header, first="", second=""):
    return (
        f"Part,Op no,Work centre,Run (min/pc),{header}\n"
        f"Shaft,10,SAW,1,{first}\nShaft,20,LATHE,2,{second}\nHub,10,LATHE,1,\n"
    )


def trips(table, **given):
    return {(a, b): time for a, b, time in plant(transports=table, **given).transports}


@pytest.mark.parametrize(
    ("header", "cell", "share"),
    [
        ("transfer_qty", "25", 0.25),
        ("Send ahead qty", "100", None),
        ("Transfer qty", "0", None),
        ("Transfer batch", "10%", 0.1),
        ("Transfer (%)", "1", 0.01),
        ("Transfer batch %", "20", 0.2),
        ("Transfer share", "0.5", 0.5),
    ],
)
def test_a_transfer_batch_is_a_share_of_the_pieces(header, cell, share):
    step = plant(routings=routings(header, cell)).jobs[0].operations[0]
    assert (step.transfer_share, step.wait) == (share, 0)


def test_a_transfer_batch_that_has_no_effect_is_reported():
    assert "no effect on a job's last" in warnings(routings=routings("Transfer qty", "", "5"))
    text = "Part,Op no,Work centre,Run (min/pc),Recipe,Transfer qty\n"
    text += "Shaft,10,SAW,1,,5\nShaft,20,OVEN,0,Hot,\nHub,10,SAW,1,,\n"
    assert "no effect next to a batch machine" in warnings(**OVENS | {"routings": text})


def test_a_transfer_batch_is_a_larger_share_of_the_rest_of_an_order():
    orders = "Order,Part,Quantity,Qty completed\nA,Shaft,100,50\n"
    shop = plant(orders=orders, routings=routings("Transfer qty", "25"))
    assert shop.jobs[0].operations[0].transfer_share == 0.5


def test_a_share_over_all_is_refused():
    assert "line 2, column 5" in refusal(routings=routings("Transfer %", "120"))


def test_two_operations_may_be_running_where_pieces_are_handed_on():
    progress = "Order,Op no,Status,Qty done,Machine\nA,20,Running,10,L1\nA,10,Running,60,\n"
    steps = plant(routings=routings("Transfer qty", "25"), progress=progress).jobs[0].operations
    assert [(step.pinned_start, step.pin_kind) for step in steps] == [(0, "begun")] * 2
    assert "planned anew" in warnings(routings=routings("Transfer qty"), progress=progress)


def test_running_work_that_would_end_before_the_work_that_feeds_it_is_planned_anew():
    progress = "Order,Op no,Status,Time left (min)\nA,20,Running,4\nA,10,Running,6\n"
    assert "run out of pieces" in warnings(
        routings=routings("Transfer qty", "25"), progress=progress
    )


@pytest.mark.parametrize(
    ("header", "cell", "longest"),
    [("max_wait_h", "4", 240), ("Max wait (days)", "1", 1440), ("Longest wait", "0", 0)],
)
def test_a_longest_wait_has_the_unit_of_its_header(header, cell, longest):
    steps = plant(routings=routings(header, "", cell)).jobs[0].operations
    assert [step.max_wait for step in steps] == [None, longest]


def test_zeros_in_a_full_column_may_mean_no_limit():
    text = "job,step,machine,time,max wait\nA,1,M,1,0\nA,2,M,1,0\n"
    assert shop_of(text).jobs[0].operations[1].max_wait is None
    assert shop_of(text, columns={"max_wait": "max wait"}).jobs[0].operations[1].max_wait == 0


def test_a_longest_wait_counts_from_the_reported_end():
    tables = {"routings": routings("Max wait (h)", "", "4")}
    progress = "Order,Op no,Status,Ended\nA,10,Done,{}\n"
    shop = plant(**tables, progress=progress.format("2027-03-01 04:30"))
    assert [job.waiting_since for job in shop.jobs] == [-90, None]
    assert "Give its actual end" in warnings(**tables, progress=progress.format(""))


def test_a_trip_between_centres_is_for_all_their_machines_unless_one_has_its_own():
    table = "From,To,Time (h)\nS1,L2,2\nSAW,LATHE,1\nLATHE,LATHE,0.5\nStore,S1,0.25\n"
    assert trips(table) == {
        ("S1", "L1"): 60,
        ("S1", "L2"): 120,
        ("L1", "L2"): 30,
        ("L2", "L1"): 30,
        ("", "S1"): 15,
    }


@pytest.mark.parametrize(
    "table",
    [
        "From (h),SAW,L1\nSAW,0,1\nL1,2,-\n",
        "Trips\nTo / from (h);S1;L1\nS1;;2\nL1;1;\n",
        ",S1,L1\nS1,,60\nL1,120,\n",
    ],
)
def test_a_matrix_of_trips(table):
    assert trips(table) == {("S1", "L1"): 60, ("L1", "S1"): 120}


def test_trips_that_do_not_count_are_reported():
    said = warnings(transports="From,To,Time (min)\nS1,L1,5\nL1,Store,9\n")
    assert "the way back takes no time" in said
    assert "line 3: a trip to the store was left out" in said


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("From,To,Time\nS1,L9,5\n", "line 2, column 2 ('To'): the shop has no machine 'L9'"),
        ("From,To,Time\nS1,L1,5\nS1,L1,6\n", "takes 6 here, but 5 in line 2"),
        ("From,To,Time\nS1,L1,-5\n", "is negative"),
        (",S1,L1\nS1,,soon\n", "'soon' is not a duration"),
        ("a,b\n1,2\n", "found no header"),
    ],
)
def test_faults_in_trips(table, cause):
    assert cause in refusal(transports=table)


def test_an_order_under_way_is_released_when_it_has_arrived():
    progress = "Order,Op no,Ended,Machine\nA,10,2027-03-01 05:50,S1\n"
    shop = plant(transports="From,To,Time (min)\nS1,L1,30\nS1,L2,45\n", progress=progress)
    assert shop.jobs[0].release == 35
