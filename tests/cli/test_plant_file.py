"""A plant's days by its plant file: write it, plan, replan, and send the dates back."""

import csv
import shutil
from datetime import datetime, timedelta

import pytest

from paretoshop import Result
from tests.formats.samples import EXAMPLES

MONDAY = ("orders", "routings", "work_centres", "crews", "shifts", "holidays")


@pytest.fixture
def plant(run, tmp_path):
    for name in MONDAY:
        shutil.copy(EXAMPLES / "plant" / f"{name}.csv", tmp_path)
    return run("init", ".", "--start", "2027-03-01 06:00")


def rows_of(path, delimiter=","):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def test_init_counts_its_doubts_and_never_overwrites(plant, run, tmp_path):
    assert "with 1 guess marked CHECK" in plant
    assert "may hold your work" in run("init", ".", status=2)
    orders = (tmp_path / "orders.csv").read_bytes()
    run("plan", "plant.toml", "--generations", 1, "--output", "orders.csv", status=2)
    assert (tmp_path / "orders.csv").read_bytes() == orders


def test_inspect_reconciles_and_a_remedy_names_a_key(plant, run, tmp_path):
    assert "orders operations pieces hours Read 25" in run("inspect", "plant.toml")
    with (tmp_path / "orders.csv").open("a") as file:
        file.write("WO-999,Roller,many,,,,,\n")
    said = run("inspect", "plant.toml", status=2)
    assert "skip_bad_orders = true" in said
    assert "--" not in said
    assert "less: it could not be read 1" in run("inspect", "plant.toml", "--skip-bad-orders")


def test_the_morning_is_one_command(plant, run, tmp_path):
    run("plan", "plant.toml", "--generations", 1, "--output", "yesterday.json")
    assert "Valid" in run("check", "plant.toml", "yesterday.json")
    shutil.copy(EXAMPLES / "plant/orders_wednesday.csv", tmp_path / "orders.csv")
    path = tmp_path / "plant.toml"
    path.write_text(f'as_of = "2027-03-03 10:00"\n{path.read_text()}')

    said = run(
        "replan", "plant.toml", "--from", "yesterday.json", "--generations", 1, "-o", "today.json"
    )

    assert "Planning from 2027-03-03 10:00" in said
    shop = Result.load(tmp_path / "today.json").shop
    assert (shop.now, shop.jobs[-1].name) == (
        2 * 1440 + 240,
        rows_of(tmp_path / "orders.csv")[-1]["Order"],
    )


def test_without_a_time_a_replan_goes_by_the_clock(run, tmp_path):
    (tmp_path / "shop.csv").write_text("Job,Step,Machine,Time (days)\nA,1,Saw,1\nA,2,Saw,90000\n")
    run("init", ".", "--start", "2020-01-01 00:00")
    assert "which is past" in run("plan", "plant.toml", "--generations", 1, "--output", "old.json")
    run("replan", "plant.toml", "--from", "old.json", "--generations", 1, "--output", "new.json")
    shop = Result.load(tmp_path / "new.json").shop
    assert abs(shop.date_of(shop.now) - datetime.now()) < timedelta(hours=1)


def test_dates_go_back_under_the_keys_and_the_delimiter_of_the_orders(run, tmp_path):
    (tmp_path / "orders.csv").write_text(
        "Auftrag;Line;Part;Quantity;Due;Status\n007;1;Hub;60;2027-03-01 07:30;\n"
        "007;2;Hub;60;2027-03-01 07:30;\n=8;1;Hub;60;;Done\n9;1;Nut;1;;\n"
    )
    (tmp_path / "routings.csv").write_text("Part;Op no;Work centre;Run (min/pc)\nHub;1;SAW;1\n")
    run("init", ".", "--start", "2027-03-01 06:00", "--skip-bad-orders")
    run("plan", "plant.toml", "--generations", 1, "-o", "plan.dates.csv", "-o", "plan.json")

    rows = rows_of(tmp_path / "plan.dates.csv", ";")
    keys = [(row["Auftrag"], row["Line"]) for row in rows]
    assert keys == [("007", "1"), ("007", "2"), ("'=8", "1"), ("9", "1")]
    assert sorted((row["planned_finish"], row["plan_status"]) for row in rows) == [
        ("", "not planned: done"),
        ("", "not planned: it could not be read"),
        ("2027-03-01 07:00:00", "on time"),
        ("2027-03-01 08:00:00", "late"),
    ]
    run("export", "plan.json", "--plant-file", "plant.toml", "-o", "again.dates.csv")
    assert rows_of(tmp_path / "again.dates.csv", ";") == rows
    (tmp_path / "other.csv").write_text("Job,Machine,Time\nX,Saw,1\n")
    said = run("export", "plan.json", "--plant-file", "other.csv", "-o", "no.dates.csv", status=2)
    assert "none of the orders" in said


def test_a_role_is_given_to_one_column(run, tmp_path):
    (tmp_path / "shop.csv").write_text("A,B,Machine,Time\n1,2,Saw,3\n")
    said = run("inspect", "shop.csv", "--column", "job=A", "--column", "Job=B", status=2)
    assert "'A'" in said
    assert "'B'" in said


def test_flags_name_the_tables_of_materials_and_inspect_tells_a_shortage(run, tmp_path):
    shutil.copytree(EXAMPLES / "heat-treatment", tmp_path, dirs_exist_ok=True)
    flags = ["--start", "2027-03-01 06:00", "--transports", "transport.csv"]
    for name in ("routings", "work_centres", "recipes", "items", "bom", "stock"):
        flags += [f"--{name.replace('_', '-')}", f"{name}.csv"]
    assert "never be enough of 'Bearing'" in run("inspect", "orders.csv", *flags)
    said = run("inspect", "orders.csv", *flags, "--purchase-orders", "purchase_orders.csv")
    assert "never be enough" not in said
    assert "Machines that run batches 2" in said
