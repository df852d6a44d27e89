"""Saying in a real browser how a plant's tables are read, and keeping that in a plant file."""

import csv
import io

from playwright.sync_api import expect

from paretoshop import read
from tests.dashboard.pages import plan_on_show, press
from tests.formats.plants import TABLES
from tests.support import run_cli

ORDERS = "Order,Part,Quantity,Status\n" + "".join(f"{n},Hub,10,\n" for n in range(10))
ORDERS += "<i>old</i>,Hub,10,Done\nbad,Hub,ten,\n"
CENTRES = "Work centre,Capacity\nSAW,8\nLATHE,2\n"


def exports(folder, **changed):
    for kind, text in {**TABLES, **changed}.items():
        (folder / f"{kind}.csv").write_text(text)
    return sorted(folder.glob("*.csv"))


def figure(page, name):
    return page.locator(".read .figures div").filter(has_text=name).locator("dd")


def test_remedies_are_controls_and_what_they_settle_is_saved(page, dashboard, tmp_path):
    page.goto(dashboard)
    files = exports(tmp_path, orders=ORDERS, work_centres=CENTRES)
    page.locator(".drop-zone input").set_input_files(files)
    outcome = page.locator(".outcome")
    expect(outcome).to_contain_text("set the column “Capacity” to “count”")
    press(page, "ignore it")
    expect(outcome).to_contain_text("set “Orders with errors”")
    expect(outcome).not_to_contain_text("--")
    page.get_by_label("Orders with errors").select_option("true")

    ledger = page.locator(".reconciliation")
    expect(ledger.get_by_role("row", name="Less: done")).to_contain_text("<i>old</i>")
    expect(ledger.get_by_role("row", name="could not be read")).to_contain_text("bad")
    expect(figure(page, "Machines")).to_have_text("2")

    page.get_by_text("Plant file", exact=False).first.click()
    text = page.get_by_label("The plant file's text")
    text.fill("# Ours.\n" + text.input_value().replace('Capacity = "ignore"', 'Capacity = "count"'))
    press(page, "Read by this text")
    expect(figure(page, "Machines")).to_have_text("10")
    with page.expect_download() as download:
        press(page, "Save plant file")
    download.value.save_as(tmp_path / download.value.suggested_filename)

    assert (tmp_path / "plant.toml").read_text().startswith("# Ours.")
    shop = read(tmp_path / "plant.toml")
    assert (len(shop.jobs), len(shop.machines)) == (10, 10)


def test_a_changed_header_is_mended_by_its_menu_and_dates_go_back(page, dashboard, tmp_path):
    exports(tmp_path)
    assert run_cli("init", tmp_path).returncode == 0
    files = exports(tmp_path, orders=TABLES["orders"].replace("Order,", "Ticket,"))
    page.goto(dashboard)
    page.locator(".drop-zone input").set_input_files([*files, tmp_path / "plant.toml"])
    expect(page.locator(".outcome")).to_contain_text("there is no column 'Order'")
    page.locator(".tables li").filter(has_text="orders.csv").locator("summary").click()
    page.get_by_label("Ticket").select_option("job")
    expect(figure(page, "Orders")).to_have_text("2")

    page.get_by_text("Search options").click()
    page.locator("[name=generations]").fill("1")
    with page.expect_navigation():
        page.get_by_role("button", name="Plan", exact=True).click()
    plan_on_show(page)
    with page.expect_download() as download:
        page.get_by_label("as Order dates").first.click()
    rows = csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig")))
    assert [(row["Ticket"], row["plan_status"]) for row in rows] == [
        (job, "planned") for job in "AB"
    ]
