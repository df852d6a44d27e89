"""How today's export takes the place of the files that were kept with a run."""

from datetime import datetime

import pytest

from paretoshop.dashboard._plant_files import PlantFiles
from paretoshop.formats import Correction, Upload
from tests.dashboard.test_day import TABLES
from tests.support import ROOT, run_cli

WEDNESDAY = datetime(2027, 3, 3, 9, 30)


def uploads(*names):
    paths = (ROOT / "examples" / "plant" / f"{name}.csv" for name in names)
    return [Upload(path.name, path.read_bytes()) for path in paths]


def updated(files, new, now=WEDNESDAY):
    """By way of the sources that a server keeps."""
    shop = files.read("")
    return PlantFiles.of_sources(files.as_sources()).updated(
        PlantFiles(new), shop, shop.time_of(now)
    )


@pytest.fixture
def monday():
    corrections = {"orders.csv": Correction(columns={"Customer": "ignore"})}
    return PlantFiles(uploads(*TABLES), corrections, {"start": "2027-03-01 06:00"})


def test_new_orders_replace_the_old_and_keep_their_corrections_while_downtime_adds_up(monday):
    shop = updated(monday, uploads("orders_wednesday", "breakdown")).read("")
    jobs = {job.name: job for job in shop.jobs}
    assert "WO-118" not in jobs
    assert "Part" in jobs["WO-140"].labels
    assert "Customer" not in jobs["WO-140"].labels
    old, new = ({m.name: m.downtime for m in s.machines}["MILL-2"] for s in (monday.read(""), shop))
    assert set(new) > set(old) > set()


def test_a_report_of_progress_keeps_its_own_time_when_only_the_orders_are_new(monday):
    wednesday = updated(monday, uploads("progress_wednesday"))
    thursday = updated(wednesday, uploads("orders_wednesday"), datetime(2027, 3, 4, 8))
    for shop in (wednesday.read(""), thursday.read("")):
        assert shop.date_of(shop.now) == WEDNESDAY


def test_a_file_takes_the_place_of_one_sheet_of_a_workbook(tmp_path):
    assert run_cli("template", tmp_path / "plant.xlsx").returncode == 0
    book = PlantFiles([Upload("plant.xlsx", (tmp_path / "plant.xlsx").read_bytes())])
    before = book.read("")
    parts = {job.name: job.labels["Part"] for job in before.jobs}
    parts["New"] = before.jobs[0].labels["Part"]
    orders = "Order,Part,Quantity\n" + "".join(
        f"{name},{part},500\n" for name, part in parts.items()
    )
    after = updated(book, [Upload("today.csv", orders.encode())], before.start).read("")
    assert [job.name for job in after.jobs] == list(parts)
    assert after.machines == before.machines
