"""What came in is what is planned, plus what is left out for a reason."""

import random

import pytest

from paretoshop.formats import summarize
from tests.formats import samples
from tests.formats.plants import TABLES, reading, refusal

FIGURES = ("orders", "operations", "pieces", "hours")


def reconciled(**given):
    return summarize(reading(**given))["reconciliation"]


def figures(amounts):
    return [amounts[name] for name in FIGURES]


def test_each_order_and_row_that_is_left_out_has_its_reason():
    orders = "Order,Part,Quantity,Status\nA,Hub,10,\nB,Hub,20,Done\nC,Hub,30,Cancelled\nD,Hub,0,\n"
    found = reconciled(orders=orders)
    assert (figures(found["read"]), figures(found["planned"])) == ([4, 4, 60, 6], [1, 1, 10, 1])
    assert {each["reason"]: (each["jobs"], each["hours"]) for each in found["left_out"]} == {
        "done": (["B"], 2),
        "cancelled": (["C"], 3),
        "for nothing": (["D"], 0),
    }
    routings = found["tables"][1]
    assert (routings["rows"], routings["used"]) == (3, 1)
    assert routings["left_out"] == [
        {"reason": "no open order has it", "rows": 2, "numbers": [2, 3]}
    ]


@pytest.mark.parametrize("seed", range(40))
def test_the_figures_add_up(seed):
    rng = random.Random(seed)
    orders = "Order,Part,Quantity,Status,Qty completed\nfirst,Hub,5,,\n"
    progress = "Order,Op no,Status,Qty done\n"
    pieces = 5
    for number in range(8):
        part, status = (
            rng.choice(["Shaft", "Hub", "Hub", "Nut"]),
            rng.choice(["", "", "Done", "Cancelled"]),
        )
        pieces += (quantity := rng.randint(4, 50))
        orders += f"J{number},{part},{quantity},{status},{rng.choice(['', '', 2])}\n"
        if rng.random() < 0.5:
            step = rng.choice([10, 20] if part == "Shaft" else [10])
            progress += (
                f"J{number},{step},{rng.choice(['Done,', 'Running,3', 'Cancelled,', ',3'])}\n"
            )
    found = reconciled(orders=orders, progress=progress, skip_bad_orders=True)
    parts = map(figures, [found["planned"], *found["left_out"]])
    assert list(map(sum, zip(*parts, strict=True))) == pytest.approx(
        figures(found["read"]), abs=1e-4
    )
    assert (found["read"]["orders"], found["read"]["pieces"]) == (9, pieces)


BAD_ORDERS = """\
Order,Part,Quantity,Due,Feeds order
A,Shaft,100,,
B,Hub,ten,,E
C,Nut,1,,
D,Hub,1,soon,
E,Hub,1,,
"""


def test_orders_that_cannot_be_read_are_left_out_on_request_with_those_that_wait_for_them():
    many = "".join(f"{number},Hub,1,,\n" for number in range(10))
    assert refusal(orders=BAD_ORDERS + many).endswith("add --skip-bad-orders")
    found = reading(orders=BAD_ORDERS, skip_bad_orders=True)
    assert [job.name for job in found.shop.jobs] == ["A"]
    said = "\n".join(found.warnings)
    assert [cause for cause in ("'ten'", "'Nut'", "'soon'") if cause not in said] == []
    left_out = summarize(found)["reconciliation"]["left_out"]
    assert {each["reason"]: each["jobs"] for each in left_out} == {
        "it could not be read": ["B", "C", "D"],
        "it waits for one that could not be read": ["E"],
    }


def test_a_bad_routing_leaves_out_its_orders_but_a_bad_calendar_stops_all():
    routings = TABLES["routings"].replace("0.5", "half")
    assert [job.name for job in reading(routings=routings, skip_bad_orders=True).shop.jobs] == ["B"]
    assert "shifts.csv" in refusal(shifts="Machine,Shifts\nS1,often\n", skip_bad_orders=True)


def test_a_table_of_operations_loses_the_whole_job_and_never_all_jobs():
    text = samples.LONG.replace("2.5", "?")
    assert list(samples.routes(samples.shop_of(text, skip_bad_orders=True))) == ["Hub"]
    assert "'?'" in samples.refusal(text.replace(",4", ",?"), skip_bad_orders=True)


def test_a_bad_work_centre_is_not_blamed_on_the_orders_that_need_it():
    centres = "Work centre,Speed\nSAW,fast\nLATHE,1\n"
    [problem] = refusal(work_centres=centres).splitlines()
    assert problem.startswith("work_centres.csv, line 2, column 2")


def test_both_rows_of_an_order_that_is_listed_twice_are_counted():
    orders = "Order,Part,Quantity\nA,Hub,1\nB,Hub,10\nB,Hub,100\n"
    found = reconciled(orders=orders, skip_bad_orders=True)
    assert (found["read"]["pieces"], found["planned"]["pieces"]) == (111, 1)
    assert found["tables"][0]["left_out"][0]["numbers"] == [3, 4]
