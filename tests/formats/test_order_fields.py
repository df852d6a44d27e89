"""What both readers say of an order in fields: its part, quantity, promise and progress."""

from dataclasses import replace

import pytest

from paretoshop import Job, Machine, Operation, Shifts, Shop, StandardTime
from paretoshop.formats.shop_json import json_bytes
from tests.formats.plants import DAY, MONDAY, plant
from tests.formats.samples import shop_of, upload, workbook

FLAT = "Order,Op no,Machine,Duration (min)"


def apart(titles, cells, **options):
    return plant(orders=f"Order,Part,Quantity,{titles}\nA,Hub,10,{cells}\n", **options).jobs[0]


def joined(titles, cells, **options):
    return shop_of(f"{FLAT},{titles}\nA,10,M,5,{cells}\n", start=MONDAY, **options).jobs[0]


def end_of(day):
    return day * DAY - 360


def test_a_german_quantity_is_the_number_that_was_meant():
    routings = "Teil;Vorgang;Arbeitsplatz;Stückzeit (min)\nHub;10;SAW;0,5\n"
    shops = (
        plant(orders="Auftrag;Teil;Menge\nA;Hub;1.500\n", routings=routings),
        shop_of("Auftrag;Teil;Menge;Maschine;Dauer\nA;Hub;1.500;M;0,5\n"),
    )
    assert [(shop.jobs[0].part, shop.jobs[0].quantity) for shop in shops] == [("Hub", 1500)] * 2


def test_a_quantity_that_is_no_number_stays_a_label_if_no_time_rests_on_it():
    job = joined("Quantity", "12 pallets")
    assert (job.quantity, job.labels) == (None, {"Quantity": "12 pallets"})


def test_a_sheet_of_jobs_gives_their_fields():
    jobs = "Order,Item,Qty,Due,Promised\nA,Hub,4,10,20"
    [job] = shop_of(workbook(Steps=f"{FLAT}\nA,10,M,5", Jobs=jobs)).jobs
    assert (job.part, job.quantity, job.due, job.promised) == ("Hub", 4, 10, 20)


@pytest.mark.parametrize("job_of", [apart, joined])
class TestPromised:
    @pytest.mark.parametrize("due", ["Due date", "Delivery date", "Order due date"])
    @pytest.mark.parametrize("promised", ["Promised", "Promised date", "Confirmed date"])
    def test_beside_a_due_date(self, job_of, due, promised):
        job = job_of(f"{promised},{due}", "2027-03-03,2027-03-02")
        assert (job.due, job.promised) == (end_of(2), end_of(3))
        assert job.labels[promised] == "2027-03-03"

    @pytest.mark.parametrize("other", ["Note", "Planned finish"])
    def test_alone_it_is_the_due_date(self, job_of, other):
        job = job_of(f"Promised date,{other}", "2027-03-03,2027-03-02")
        assert (job.due, job.promised) == (end_of(3), None)

    @pytest.mark.parametrize("header", ["Promised date", "Told"])
    def test_by_the_option(self, job_of, header):
        job = job_of(header, "2027-03-03", columns={"promised": header})
        assert (job.due, job.promised) == (None, end_of(3))

    @pytest.mark.parametrize("cell", ["yes", "40"])
    def test_what_is_no_date_is_only_a_label(self, job_of, cell):
        job = job_of("Due date,Promised", f"2027-03-02,{cell}")
        assert (job.promised, job.labels["Promised"]) == (None, cell)


def test_progress_is_in_fields_and_standard_times_stay_whole():
    first, second = plant(progress="Order,Op no,Status,Qty done\nA,20,Running,25\n").jobs
    [step] = first.operations
    assert (first.operations_done, second.operations_done) == (1, 0)
    assert (step.progress, step.pin_kind, step.options["L1"]) == ("running", "begun", 150)
    assert step.standard_times == (StandardTime(2),)
    assert (first.labels["progress"], step.labels["progress"]) == ("1 of 2 done", "running")


def test_pieces_that_an_order_has_finished_leave_its_operations_partly_done():
    job = apart("Qty completed", "4")
    assert (job.operations_done, job.operations[0].progress) == (0, "partly done")


def test_finished_orders_are_listed_and_cancelled_ones_are_not():
    orders = "Order,Part,Quantity,Status\nA,Hub,1,\nB,Hub,1,Done\nC,Hub,1,Cancelled\n"
    orders += "D,Hub,1,\nE,Shaft,1,\n"
    progress = "Order,Op no,Status\nD,10,Done\nE,10,Done\nE,20,Cancelled\n"
    shop = plant(orders=orders, progress=progress)
    assert shop.finished_jobs == ("B", "D")
    assert shop_of(json_bytes(shop)) == shop
    assert shop_of(f"{FLAT},Status\nA,10,M,5,\nB,10,M,5,Done\n").finished_jobs == ("B",)


def test_a_users_own_progress_label_is_kept():
    header = f"{FLAT},Status,job label: progress,operation label: progress"
    [job] = shop_of(f"{header}\nA,10,M,5,Running,on track,slow\n").jobs
    [step] = job.operations
    assert (job.labels["progress"], step.labels["progress"]) == ("on track", "slow")
    assert (job.operations_done, step.progress) == (0, "running")


def test_a_second_report_adds_to_the_first():
    shop = Shop([Job("A", [Operation({"M": 1})] * 3)])
    for step in ("O1", "O2"):
        shop = shop_of(json_bytes(shop), progress=upload(f"Order,Op,Status\nA,{step},Done\n"))
    assert (shop.jobs[0].operations_done, shop.jobs[0].labels) == (2, {"progress": "1 of 2 done"})


@pytest.mark.parametrize(("extra", "left", "start"), [([], 4, 24), ([(8, 11)], 2, 10)])
def test_running_work_goes_on_in_an_extra_shift(extra, left, start):
    machine = replace(Machine("M", shifts=Shifts(24, [(0, 8)])), extra_shifts=extra)
    shop = Shop([Job("A", [Operation({"M": 12})])], [machine], pause_over_breaks=True)
    progress = upload("Order,Op,Actual start\nA,O1,-3\n")
    [step] = shop_of(json_bytes(shop), progress=progress, as_of=10).jobs[0].operations
    assert (step.options, step.pinned_start) == ({"M": left}, start)
