from dataclasses import replace
from datetime import datetime

import pytest
from openpyxl import load_workbook

from paretoshop.errors import InputError
from paretoshop.files import check_writable, write_atomically
from paretoshop.formats import read, write
from paretoshop.formats.examples import EXAMPLES
from paretoshop.shop.model import Job, LeftOut, Machine, Material, Operation, Setup, Shifts, Shop
from tests.formats.samples import shop_of, warnings_of
from tests.results.plant import PLANT, WORKS
from tests.support import ROOT

EVERYTHING = Shop(
    [
        Job(
            "Axle",
            [
                Operation(
                    {"Saw": 1 / 3, "Mill": 0}, "Turn 9", pinned_machine="Saw", pinned_start=2
                ),
                Operation({"Mill": 1.125}, "Turn 2", family="Fine"),
            ],
            release=1.5,
            due=18,
            weight=0.5,
            family="Steel",
        ),
        Job("1.10", [Operation({"Mill": 2})], due=-0.000001),
    ],
    [
        Machine("Idle"),
        Machine("Mill", downtime=[(30, 42)], shifts=Shifts(12, [(0, 8)])),
        Machine("Saw"),
    ],
    name="shop",
    setups=[Setup("", "Steel", 0.25), Setup("Fine", "1.10", 1, "Mill"), Setup("Old", "Fine", 0)],
    pause_over_breaks=True,
    now=1,
    unit="hours",
    start=datetime(2027, 1, 4, 6),
)
FLOWING = Shop(
    [
        Job(
            "Gear",
            [
                Operation({"Saw": 30}, transfer_share=1 / 3, consumes={"Bar, round": 2.5}),
                Operation({"Mill": 20}, max_wait=0, transfer_share=1),
                Operation({"Oven": 480}, family="Hot", size=38.5, max_duration=500),
                Operation({"Oven": 180}, family="Warm", max_wait=240, produces={"Gear": 40}),
            ],
            quantity=40,
            due=900,
            late_rate=150 / 1440,
            late_penalty=20,
        ),
        Job(
            "Box",
            [Operation({"Mill": 5}, max_wait=60, consumes={"Gear": 4, "007": 1})],
            due=900,
            operations_done=1,
            waiting_since=-15,
        ),
    ],
    [
        Machine("Saw", rate=35 / 60, unbroken=True),
        Machine("Mill", rate=1, setup_rate=0.5, setup_waits_for_job=True),
        Machine("Oven", batch_capacity=600),
    ],
    name="shop",
    setups=[Setup("Hot", "Warm", 30, "Oven", 12.5), Setup("Warm", "Hot", 0, cost=3)],
    transports=[("", "Saw", 5), ("Saw", "Mill", 0), ("Oven", "Oven", 2.5)],
    materials=[
        Material("Idle", 3),
        Material("Bar, round", 1, [(-30, 1), (1080, 0.5, "PO-1")]),
        Material("Gear"),
        Material("007", 1),
    ],
    currency="EUR",
    unit="minutes",
    start=datetime(2027, 1, 4, 6),
)
HEAT_TREATMENT = read(ROOT / "examples/heat-treatment/plant.toml")
ODD_NAMES = ["=1+1", "'=x", "@a", "-1", "a,b", 'a "b"', "M1 M2", "[1]", "a|b", "all", "#1", "Ж/007"]


def copy_of(shop, path, **options):
    write(shop, path, **options)
    return read(path)


@pytest.mark.parametrize("extension", ["json", "xlsx"])
@pytest.mark.parametrize(
    "shop",
    [
        EVERYTHING,
        EXAMPLES["week"].read().shop,
        FLOWING,
        HEAT_TREATMENT,
        replace(FLOWING, unit="", start=None),
    ],
)
def test_json_and_excel_hold_everything(tmp_path, caplog, shop, extension):
    assert copy_of(shop, tmp_path / f"copy.{extension}") == shop
    assert "does not hold" not in caplog.text


@pytest.mark.parametrize("extension", ["csv", "tsv"])
def test_a_text_table_holds_the_jobs_and_names_the_rest(tmp_path, caplog, extension):
    assert copy_of(EVERYTHING, tmp_path / f"shop.{extension}").jobs == EVERYTHING.jobs
    assert (
        "the shop's downtime, shifts, setups, pausing over breaks, current time, start,"
        " idle machines, setups before first operations."
    ) in caplog.text


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize("shop", [PLANT, WORKS])
def test_tables_hold_the_fields_of_jobs_and_keep_labels_as_text(tmp_path, extension, shop):
    jobs = [
        replace(job, operations=[replace(o, after=(), needs=()) for o in job.operations])
        for job in shop.jobs
    ]
    assert copy_of(replace(shop, jobs=jobs), tmp_path / f"shop.{extension}").jobs == tuple(jobs)


def test_a_text_table_holds_how_jobs_flow_and_names_the_rest(tmp_path, caplog):
    assert copy_of(FLOWING, tmp_path / "shop.csv").jobs == FLOWING.jobs
    for loss in ("materials", "batch capacities", "machines' rates", "transport times", "currency"):
        assert loss in caplog.text


def test_only_json_holds_the_orders_that_were_left_out(tmp_path, caplog):
    gear, box = FLOWING.jobs
    shop = replace(FLOWING, jobs=[gear], left_out=[LeftOut(box, "007", 0.5)])
    assert copy_of(shop, tmp_path / "shop.json") == shop
    write(shop, tmp_path / "shop.xlsx")
    assert "does not hold the shop's orders that were left out." in caplog.text


def test_a_workbook_loses_only_extra_shifts(tmp_path, caplog):
    assert copy_of(WORKS, tmp_path / "shop.xlsx").finished_jobs == ("Valve", "007")
    assert "does not hold the shop's extra shifts." in caplog.text


def test_a_promise_without_any_due_date_stays_a_promise(tmp_path):
    shop = Shop([Job("A", [Operation({"M": 1})], promised=-5)], name="shop")
    assert copy_of(shop, tmp_path / "shop.csv") == shop


@pytest.mark.parametrize("row", ["A,M,21", "A,K,20"])
def test_standard_times_are_dropped_once_a_written_row_is_changed(row):
    header = "job,machine,duration,job field: quantity,operation field: standard times"
    rest = '10,"[[2, 0, 0, ""M""]]"'
    assert shop_of(f"{header}\nA,M,20,{rest}\n").jobs[0].operations[0].standard_times
    text = f"{header}\n{row},{rest}\n"
    assert shop_of(text).jobs[0].operations[0].standard_times == ()
    assert "standard times were left out" in warnings_of(text)


def test_fjs_names_what_it_drops(tmp_path, caplog):
    copy = copy_of(EVERYTHING, tmp_path / "shop.fjs")
    assert copy.setups == (Setup("J1/O2", "J2/O1", 1, "M2"),)
    for loss in ("job names", "release dates", "due dates", "weights", "pins", "before first"):
        assert loss in caplog.text


@pytest.mark.parametrize("format", ["fjs", "orlib", "taillard", "csv", "xlsx", "json"])
def test_a_job_shop_survives_every_format(tmp_path, caplog, format):
    shop = shop_of("2 2\n0 8 1 9\n1 5 0 6.5\n")
    assert copy_of(shop, tmp_path / "shop.txt", format=format) == shop
    assert not caplog.text


@pytest.mark.parametrize("extension", ["csv", "xlsx", "json"])
def test_odd_names_survive(tmp_path, extension):
    jobs = [Job(name, [Operation({name: 1}, name)], family=name) for name in ODD_NAMES]
    shop = Shop(jobs, name="shop")
    assert copy_of(shop, tmp_path / f"shop.{extension}") == shop


def test_names_never_become_formulas(tmp_path):
    shop = Shop([Job("=1+1", [Operation({"M": 1})])])
    write(shop, tmp_path / "shop.csv")
    write(shop, tmp_path / "shop.xlsx")
    assert (tmp_path / "shop.csv").read_text().splitlines()[1].startswith("'=1+1,")
    cell = load_workbook(tmp_path / "shop.xlsx")["Operations"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_name_that_would_change_is_reported(tmp_path, caplog):
    shop = replace(EVERYTHING, jobs=[replace(EVERYTHING.jobs[0], name=" Axle")])
    write(shop, tmp_path / "shop.xlsx")
    assert "job names" in caplog.text


@pytest.mark.parametrize(
    ("name", "format", "cause"),
    [
        ("shop.txt", "orlib", "choice of machines"),
        ("shop.doc", None, "cannot tell the format"),
        ("shop.xls", None, "as xls, which can only be read"),
        ("shop.txt", "graph", "as graph, which can only be read"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, name, format, cause):
    (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=cause):
        write(EVERYTHING, tmp_path / name, format=format)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_replaced_file_keeps_its_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    write_atomically(link, "new")
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o600)
    assert sorted(tmp_path.iterdir()) == [link, target]


@pytest.mark.parametrize(("name", "cause"), [("missing/a", "no folder"), (".", "is a folder")])
def test_unwritable_paths(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_writable(tmp_path / name)
