"""Batches, overlaps, stock, alerts and money in the chart, the SVG file and the report."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from paretoshop import Job, Machine, Material, Operation, Shop, Solution
from paretoshop import ScheduledOperation as Row
from paretoshop.charts.chart import chart_of
from paretoshop.charts.report import render_report
from paretoshop.charts.svg import render_svg
from tests.dashboard.pages import details, expect_chosen, press, settle, spot
from tests.results.heat_shop import AT_RISK, GOLD, HEAT_SHOP, HEATED, LEFT_OUT

FIRST_BATCH = "Batch 1, recipe Carburise: 75% full (450 of 600)"
SVG = "{http://www.w3.org/2000/svg}"
# In pixels below `spot`: the empty room of the first batch, and the layers of its members.
ROOM, SHAFT, GEAR = 0, 4, 16


@pytest.fixture
def report(page, tmp_path):
    path = tmp_path / "report.html"
    path.write_text(render_report(HEATED, HEATED.pick()), encoding="utf-8")
    page.goto(path.as_uri())
    expect_chosen(page, 1)
    return page


def critical(shop, rows):
    chart = chart_of(shop, Solution(1, {}, [Row(*row) for row in rows]))
    return [f"{chart.jobs[bar.job].name} {bar.name}" for bar in chart.bars if bar.critical]


def pixel(page, row_name, time, down):
    x, y = spot(page, row_name, time)
    canvas = page.locator(".solution.chosen .gantt-rows canvas")
    box = canvas.bounding_box()
    read = "(canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]"
    return "#" + bytes(canvas.evaluate(read, [x - box["x"], y + down - box["y"]])).hex()


def test_a_chart_has_each_batch_once():
    chart = chart_of(HEAT_SHOP, HEATED.pick())
    first, second = chart.batches
    assert (first.text, first.bars, second.fill) == (FIRST_BATCH, [1, 3], "25%")
    assert first.layers == [(0, 0.3333), (0.3333, 0.75)]
    assert (chart.machines[1].work, chart.machines[1].setup) == (10, 2)
    assert [bar.parts for bar in chart.bars if bar.batch == 0] == [[(6, 12)]] * 2


def test_the_critical_path_goes_through_the_member_that_a_batch_waited_for():
    jobs = [
        Job("A", [Operation({"Oven": 5}), Operation({"N": 1})], family="hot"),
        Job("B", [Operation({"M": 3}), Operation({"Oven": 2})], family="hot"),
    ]
    shop = Shop(jobs, [Machine("M"), Machine("N"), Machine("Oven", batch_capacity=2)])
    rows = [("A", "O1", "Oven", 3, 8), ("A", "O2", "N", 8, 9)]
    rows += [("B", "O1", "M", 0, 3), ("B", "O2", "Oven", 3, 8)]
    assert critical(shop, rows) == ["A O1", "A O2", "B O1", "B O2"]


def test_the_critical_path_stops_at_a_delivery_and_follows_a_work_order():
    jobs = [
        Job("Maker", [Operation({"M": 4}, produces="x")]),
        Job("User", [Operation({"N": 1}, consumes="x")]),
        Job("Other", [Operation({"N": 1})]),
    ]
    rows = [("Maker", "O1", "M", 0, 4), ("User", "O1", "N", 4, 5), ("Other", "O1", "N", 0, 1)]
    shop = Shop(jobs, materials=[Material("x")])
    assert critical(shop, rows) == ["Maker O1", "User O1"]
    bought = replace(shop, materials=[Material("x", 0, [(3, 1)])])
    assert critical(bought, rows) == ["User O1"]


def test_overlapping_operations_have_lanes_and_the_path_minds_the_transfer():
    jobs = [
        Job("A", [Operation({"M": 8}, transfer_share=0.25), Operation({"N": 8})]),
        Job("B", [Operation({"N": 4})]),
    ]
    rows = [("A", "O1", "M", 0, 8), ("A", "O2", "N", 4, 12), ("B", "O1", "N", 0, 4)]
    assert critical(Shop(jobs), rows) == ["A O2", "B O1"]
    chart = chart_of(Shop(jobs), Solution(1, {}, [Row(*row) for row in rows]))
    assert [job.lanes for job in chart.jobs] == [2, 1]
    assert [bar.job_lane for bar in chart.bars] == [0, 1, 0]


def test_the_svg_has_one_bar_for_a_batch_the_alerts_and_the_cost():
    root = ElementTree.fromstring(render_svg(HEATED, HEATED.pick()))
    first, _ = root.findall(f"{SVG}g[@class='batch']")
    title, _, *members = first.find(f"{SVG}title").text.splitlines()
    assert (title, members) == (FIRST_BATCH, ["Gear, Harden: 200", "Shaft, Harden: 250"])
    assert first.find(f"{SVG}text").text == "Gear, Shaft · 75%"
    assert len(root.findall(f"{SVG}g[@class='operation']")) == 5
    texts = [text.text for text in root.iter(f"{SVG}text")]
    assert texts[-2:] == [LEFT_OUT, AT_RISK]
    assert "Total cost 1,002.50 EUR" in texts[1]


def test_a_batch_is_one_bar_with_a_layer_for_each_member(report):
    colours = [pixel(report, "Oven", 6.5, down) for down in (ROOM, SHAFT, GEAR)]
    assert colours == ["#ffffffff", "#ee8866ff", "#77aaddff"]
    for down, job in ((SHAFT, "Shaft"), (GEAR, "Gear")):
        x, y = spot(report, "Oven", 6.5)
        report.mouse.move(x, y + down)
        found = details(report)
        assert (found["title"], found["In"]) == (f"{job} · Harden", FIRST_BATCH)
        assert found["Members"] == "Gear (200), Shaft (250)"


def test_finding_an_order_lights_up_its_batch(report):
    report.get_by_role("combobox", name="Find an order").fill("shaft")
    settle(report)
    assert [pixel(report, "Oven", 6.5, down) for down in (ROOM, SHAFT)] == [
        "#ffffffff",
        "#ee8866ff",
    ]
    assert not pixel(report, "Oven", 13.5, GEAR).endswith("ff")


def test_the_alerts_stand_above_every_tab_and_cost_is_money(report):
    for tab in ("Overview", "Dispatch lists", "Materials", "The search"):
        press(report, tab)
        expect(report.locator(".attention li:visible")).to_have_text([LEFT_OUT, AT_RISK])
    expect(report.locator(".offer")).to_contain_text("1,002.50 EUR")
    expect(report.locator(".solution.chosen .figures")).to_contain_text("1,002.50 EUR")


def test_a_dispatch_list_shows_each_load(report):
    press(report, "Dispatch lists")
    first = report.locator(".sheet .batch").first
    expect(first.locator("th")).to_have_text(FIRST_BATCH)
    expect(first.locator("strong")).to_have_text(["Gear", "Shaft"])
    report.emulate_media(media="print")
    expect(first.locator("th")).to_be_visible()


def test_the_materials_tab_has_shortages_and_stock(report):
    press(report, "Materials")
    expect(report.locator(".shortages td:last-child")).to_have_text(
        ["5 more in all", "work order Gear", "purchase order PO-7"]
    )
    expect(report.locator(".stocks figcaption strong")).to_have_text(["Steel", "Gears", GOLD])
    report.get_by_label("Find a material").fill("steel")
    expect(report.locator(".stocks .plots .hint")).to_have_text("10 now · lowest 0 · 5 at the end")
    settle(report)
    plot = report.locator(".stocks canvas")
    plot.hover(position={"x": plot.bounding_box()["width"] * 0.54, "y": 50})
    expect(report.get_by_role("tooltip")).to_contain_text("+8 from PO-7, leaving 8")
    press(report, "Pin")
    expect(report.locator(".order h3")).to_have_text("Pin")
    expect(report.locator(".order")).to_be_visible()
