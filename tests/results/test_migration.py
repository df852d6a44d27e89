"""The JSON files and wednesday.csv in stored/release-f2df666 were written by that release.

They are of the four orders beside them, with the routings, work centres and shifts of its
examples/plant. The replan is at minute 300, with a freeze of 480.
"""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from paretoshop import Job, Operation, Result, Shop, Solution, check, read, write
from paretoshop import ScheduledOperation as Row
from paretoshop.rpc.shop_messages import shop_from_proto, shop_to_proto
from tests.formats.samples import EXAMPLES
from tests.results.plant import as_in_version_2
from tests.results.samples import result_of

RELEASED = Path(__file__).with_name("stored") / "release-f2df666"
GOODS = [("Roller", 240), ("Shaft", 60), ("Pulley", 50), ("Housing", 50)]


def read_today(name, **options):
    tables = {k: EXAMPLES / "plant" / f"{k}.csv" for k in ("routings", "work_centres", "shifts")}
    shop = read(RELEASED / "orders.csv", start="2027-03-01 06:00", **tables, **options)
    return as_in_version_2(replace(shop, name=name))


def version_2_job(tmp_path, labels, **step):
    operation = {"options": [{"machine": "M", "duration": 1}], **step}
    jobs = [{"name": "A", "labels": labels, "operations": [operation]}]
    (tmp_path / "shop.json").write_text(json.dumps({"format_version": 2, "jobs": jobs}))
    return read(tmp_path / "shop.json").jobs[0]


def test_a_plant_gains_its_parts_and_quantities():
    shop = read(RELEASED / "monday.json")
    assert [(job.part, job.quantity) for job in shop.jobs] == GOODS
    assert {job.operations_done for job in shop.jobs} == {None}
    assert shop == read_today(shop.name)


@pytest.mark.parametrize("name", ["wednesday.json", "wednesday.csv"])
def test_a_plant_gains_its_progress(name):
    jobs = read(RELEASED / name).jobs
    assert [job.operations_done for job in jobs] == [2, 3, 2, 0]
    assert [(job.operations[0].progress, job.operations[0].pin_kind) for job in jobs] == [
        ("running", "begun"),
        ("", ""),
        ("running", "begun"),
        ("partly done", ""),
    ]
    today = read_today("", progress=RELEASED / "progress_wednesday.csv", as_of="2027-03-03 10:00")
    assert jobs == today.jobs


def test_a_replan_gains_the_kinds_of_its_pins():
    result = Result.load(RELEASED / "replan.json")
    starts = {"": [], "begun": [], "frozen": []}
    for step in (step for job in result.shop.jobs for step in job.operations):
        starts[step.pin_kind].append(step.pinned_start)

    assert set(starts[""]) == {None}
    assert max(starts["begun"]) < 300 <= min(starts["frozen"]) <= max(starts["frozen"]) < 780
    assert [(job.part, job.quantity) for job in result.shop.jobs] == GOODS
    assert check(result.shop, result) == []


def test_a_users_own_progress_is_only_text(tmp_path):
    job = version_2_job(tmp_path, {"progress": "on track"})
    assert (job.operations_done, job.labels) == (None, {"progress": "on track"})


@pytest.mark.parametrize(
    ("labels", "quantity"),
    [
        ({"Menge": "1.500"}, None),
        ({"Qty": "some"}, None),
        ({"Qty": "2.5"}, 2.5),
        ({"Lot size": "5", "Order quantity": "40"}, 40),
    ],
)
def test_only_a_plain_quantity_is_taken(tmp_path, labels, quantity):
    assert version_2_job(tmp_path, labels).quantity == quantity


def test_a_planners_pin_stays_the_planners(tmp_path):
    job = version_2_job(tmp_path, {}, pinned_machine="M", pinned_start=3)
    assert job.operations[0].pin_kind == ""


STEP = Operation({"M": 1})
IN_PLACE = replace(STEP, pinned_machine="M", pinned_start=0, planned_machine="M", planned_start=0)


@pytest.mark.parametrize("other", [{}, {"part": "P"}, {"planned_finish": 2}, {"promised": 2}])
@pytest.mark.parametrize(
    "job",
    [
        Job("A", [STEP], labels={"Part": "P", "Quantity": "4"}),
        Job(
            "A", [replace(STEP, labels={"progress": "running"})], labels={"progress": "1 of 2 done"}
        ),
        Job("A", [replace(STEP, standard_times=[(1,)])], labels={"Qty": "4"}),
        Job("A", [IN_PLACE]),
    ],
)
def test_a_shop_of_today_is_never_migrated(tmp_path, job, other):
    shop = Shop([job, Job("B", [STEP], **other)], name="shop")
    rows = [Row("A", "O1", "M", 0, 1), Row("B", "O1", "M", 1, 2)]
    result_of(Solution(1, {"makespan": 2}, rows), shop=shop).save(tmp_path / "result.json")

    assert Result.load(tmp_path / "result.json").shop == shop
    assert shop_from_proto(shop_to_proto(shop)) == shop
    for extension in ("json", "csv"):
        write(shop, tmp_path / f"shop.{extension}")
        assert read(tmp_path / f"shop.{extension}") == shop
