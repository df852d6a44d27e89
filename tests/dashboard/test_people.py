"""People in a real browser: their rows in the chart, their loads, and their printed lists."""

import json
import re
import shutil
import subprocess
from dataclasses import replace

from playwright.sync_api import expect

from paretoshop.explaining import person_lists
from paretoshop.runs.shop_changes import Absence
from tests.dashboard.hosting import call, start_example, updates
from tests.dashboard.pages import details, plan_on_show, point_at, press
from tests.dashboard.samples import chosen
from tests.explaining.staffed import RESULT, SHOP, person
from tests.formats.samples import EXAMPLES
from tests.support import require

GEAR_WORKS = EXAMPLES / "gear-works"


def printed_text(page):
    """Of each sheet of paper."""
    require(shutil.which("pdftotext") is not None, "pdftotext is not installed")
    paper = page.pdf(prefer_css_page_size=True)
    done = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=paper, capture_output=True, check=True
    )
    return done.stdout.decode().split("\f")[:-1]


def row_names(page):
    return page.locator(".solution.chosen .row-names li")


def test_from_the_gear_works_files_to_a_printed_list_for_one_person(page, dashboard, client):
    page.goto(dashboard)
    files = [GEAR_WORKS / "plant.toml", *GEAR_WORKS.glob("*.csv")]
    page.locator(".drop-zone input").set_input_files(files)
    expect(page.locator(".read .figures")).to_contain_text("People24")
    page.get_by_text("Search options").click()
    page.locator("[name=generations]").fill("1")
    with page.expect_navigation():
        page.get_by_role("button", name="Plan", exact=True).click()
    run_id, plan_id = plan_on_show(page)
    expect(page.locator(".late-orders")).to_contain_text("for somebody with the skill")
    expect(page.locator(".day-loads")).to_contain_text("TRN setter")

    press(page, "By person")
    page.get_by_label("Skill", exact=True).select_option("TRN setter")
    expect(row_names(page)).to_have_text(["W23", "W24"])

    # The first of the setter's days with a hand-over, if the plan has any.
    lists = person_lists(client.get_shop(run_id), client.get_solution(run_id, plan_id), "W23")
    wanted = max(lists, key=lambda each: any(row.handed_over_to for row in each.rows))
    press(page, "Dispatch lists")
    press(page, "People")
    page.get_by_label("Person", exact=True).select_option("W23")
    page.get_by_label("Day", exact=True).select_option(wanted.day.label)
    text = "".join(printed_text(page))
    assert re.findall(r"W\d\d · \w+ \d+ \w+", text) == [f"W23 · {wanted.day.label}"]
    printed = re.findall(
        r"(\d\d:\d\d) +(\d\d:\d\d) +(\w+) +(WO\d+) .* setup +(\w+ setter) *(.*?) *☐", text
    )
    assert printed == [
        (clock(row.start), clock(row.end), row.machine, row.job, row.skill, hand_over(row))
        for row in wanted.rows
    ]


def clock(minutes):
    """The plan starts at 06:00."""
    return "{:02}:{:02}".format(*divmod((int(minutes) + 360) % 1440, 60))


def hand_over(row):
    giver, taker = row.taken_over_from, row.handed_over_to
    return f"from {giver}" if giver else f"to {taker}" if taker else ""


def test_a_report_has_a_row_and_a_sheet_for_each_person(page, tmp_path):
    RESULT.save(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".chosen .skill-loads")).to_contain_text("Turning8 h50 + 13%")
    point_at(page, "Lathe", 10)
    assert details(page)["Run by"] == "Ann, Bob (Turning)"

    press(page, "By person")
    expect(row_names(page)).to_have_text(["Ann", "Bob", "Sam"])
    off_shift, absent = point_at(page, "Bob", 26.5), point_at(page, "Ann", 26.5)
    assert (off_shift, absent, point_at(page, "Sam", 7)) == ("#edf0f3", "#f9dcd2", "#aab2bd")
    point_at(page, "Ann", 10)
    assert details(page).items() >= {"title": "A · Turn", "Hands over to": "Bob"}.items()
    page.locator(".solution.chosen .gantt-rows").press("ArrowDown")
    assert details(page)["Takes over from"] == "Ann"

    press(page, "Dispatch lists")
    press(page, "People")
    assert [sheet.split()[0] for sheet in printed_text(page)] == ["Ann", "Bob", "Sam"]


def test_a_comparison_says_who_has_other_work(page, dashboard, client):
    shop = replace(SHOP, resources=[*SHOP.resources, person("Cy", "Setting", (14, 22))])
    earlier = chosen(client, client.create_plan(shop, generations=1).id)
    run = client.replan_solution(
        *earlier, shop_changes=[Absence(person="Sam", start=0, end=240)], generations=1
    )
    page.goto(f"{dashboard}/runs/{run.id}")
    plan_on_show(page)
    page.get_by_text("People with other work").click()
    expect(page.locator(".differences tr").filter(has_text="Sam")).to_contain_text("Sam02")
    expect(page.locator(".differences tr").filter(has_text="Cy")).to_contain_text("Cy20")


def test_the_example_has_lists_over_http(dashboard, client):
    run_id = start_example(dashboard, "gear-works", generations=1)
    list(updates(dashboard, run_id))
    address = f"/api/v1/runs/{run_id}/solutions/{client.result(run_id).pick().id}/person-lists"
    lists = json.load(call(dashboard, address + "?person=W01"))["lists"]
    assert {each["person"] for each in lists} == {"W01"}
    assert call(dashboard, address + "?person=W99").status == 400
    described = json.load(call(dashboard, "/page/inspect", {"example": "gear-works"}))
    assert described["read"]["name"] == "gear works"
