"""Standing changes, assessments and promises in a real browser."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from paretoshop import (
    Absence,
    CancelledOrder,
    ExtraCapacity,
    MachineDown,
    Material,
    NewOrder,
    PinnedOperation,
    PromisedDate,
    Resource,
)
from paretoshop.runs.shop_changes import LateDelivery
from tests.dashboard.pages import expect_chosen, plan_on_show, press
from tests.dashboard.samples import MARKUP, SAW, SAW_DOWN, chosen, replanned
from tests.dashboard.test_day import submit


@pytest.fixture
def first(client):
    shop = replace(SAW, resources=[Resource("Crew", 2)])
    return chosen(client, client.create_plan(shop, generations=1).id)


def show(page, dashboard, plan):
    page.goto("{}/runs/{}?solution={}".format(dashboard, *plan))
    expect(page.get_by_role("button", name="Replan…")).to_be_enabled()
    expect_chosen(page, plan[1])


def choose(page, number, choice):
    item = page.get_by_role("group", name=f"Change {number}")
    item.get_by_role("button", name=choice).click()
    return item


def test_standing_changes_are_ended_corrected_dropped_and_added(
    page, dashboard, client, first, complaints
):
    rush = NewOrder(f"{MARKUP}2", "Short", due=40, release=30)
    pin = PinnedOperation("Long", "O1", "Saw", 20)
    changes = [MachineDown("Saw", 0, 9), rush, CancelledOrder(MARKUP), pin]
    plan = replanned(client, first, shop_changes=changes)
    show(page, dashboard, plan)
    listed = page.locator(".standing-changes li")
    expect(listed).to_have_text([entry.summary for entry in client.list_changes(plan[0])])
    expect(page.locator(".differences .figures")).to_contain_text(f"Cancelled{MARKUP}")

    press(page, "Replan…")
    page.get_by_label("The time now").fill("2")
    choose(page, 1, "End now")
    due = choose(page, 2, "Correct").get_by_label("Due")
    expect(due).to_have_value("40")
    due.fill("35")
    expect(choose(page, 3, "Correct").get_by_role("combobox")).to_have_value(MARKUP)
    choose(page, 3, "Drop")
    choose(page, 4, "Correct").get_by_label("Start").fill("21")
    press(page, "Promised date")
    page.get_by_role("group", name="Promised date").get_by_role("combobox").select_option("Short")
    page.get_by_label("Promised for").fill("8")
    press(page, "More or fewer people")
    page.get_by_label("How many more").fill("-1")
    page.get_by_label("Until").fill("1")
    page.get_by_role("dialog").get_by_role("button", name="Replan", exact=True).click()
    expect(page.locator("dialog .notice.bad")).to_contain_text("More or fewer people. End: ")
    complaints[:] = [text for text in complaints if "status of 400" not in text]
    page.get_by_label("Until").fill("12")
    run_id, _ = submit(page, "Replan")

    assert [entry.change for entry in client.list_changes(run_id)] == [
        replace(rush, due=35),
        replace(pin, start=21),
        PromisedDate("Short", 8),
        ExtraCapacity("Crew", -1, 2, 12),
    ]
    expect(listed).to_have_count(4)
    # The breakdown is over, so it has left the list.
    assert list(client.get_shop(run_id).machines[0].downtime) == [(0, 2)]


def test_somebody_is_reported_absent_and_comes_back(page, dashboard, client):
    people = [Resource("Jig"), Resource("Ann", skills="saw"), Resource(MARKUP, skills="saw")]
    shop = replace(SAW, resources=people)
    show(page, dashboard, chosen(client, client.create_plan(shop, generations=1).id))

    press(page, "Replan…")
    press(page, "Somebody absent")
    expect(page.get_by_label("Who").get_by_role("option")).to_have_text(["Ann", MARKUP])
    page.get_by_label("Who").select_option(MARKUP)
    page.get_by_role("group", name="Somebody absent").get_by_label("Back").fill("9")
    run_id, _ = submit(page, "Replan")
    assert [entry.change for entry in client.list_changes(run_id)] == [Absence(MARKUP, 0, 9)]
    expect(page.locator(".standing-changes li")).to_have_text(f"{MARKUP} absent from 0 to 9")

    press(page, "Replan…")
    page.get_by_label("The time now").fill("2")
    choose(page, 1, "End now")
    run_id, _ = submit(page, "Replan")
    assert list(client.get_shop(run_id).resources[2].overrides) == [(0, 2, 0)]


def test_a_late_delivery_is_added_and_corrected(page, dashboard, client):
    shop = replace(SAW, materials=[Material("Steel", receipts=[(3, 5, MARKUP), (4, 5)])])
    show(page, dashboard, chosen(client, client.create_plan(shop, generations=1).id))

    press(page, "Replan…")
    press(page, "Late delivery")
    page.get_by_label("Purchase order or material").select_option(MARKUP)
    page.get_by_label("Arrives").fill("9")
    submit(page, "Replan")
    expect(page.locator(".standing-changes li")).to_have_text(f"{MARKUP} arrives at 9, not 3")

    press(page, "Replan…")
    choose(page, 1, "Correct").get_by_label("Arrives").fill("7")
    run_id, _ = submit(page, "Replan")

    assert [entry.change for entry in client.list_changes(run_id)] == [LateDelivery(MARKUP, 7, 3)]


def test_an_order_is_promised_and_its_plan_adopted(page, dashboard, client, first):
    show(page, dashboard, first)
    press(page, "Promise…")
    page.get_by_label("Search for").fill("1")
    page.get_by_label("Which order?").select_option(MARKUP)
    press(page, "Find a date")
    expect(page.locator(".answer h3")).to_contain_text(f"{MARKUP} can be complete by 6 with")

    press(page, "Back")
    page.get_by_label("Which order?").select_option(label="A new order")
    page.get_by_label("Order", exact=True).fill("Rush")
    page.get_by_label("Made like").select_option("Short")
    page.get_by_label("Due", exact=True).fill("3")
    press(page, "Find a date")
    options = page.locator(".options li")
    expect(options.first).to_contain_text("74 past its due date")
    expect(options.first).to_contain_text("Nothing else moves")
    expect(options.last).to_contain_text("meets its due date")
    expect(options.last).to_contain_text(re.compile("orders later · 3 more lateness · makes Long"))
    with page.expect_navigation():
        page.get_by_role("link", name="Open the plan for 1", exact=True).click()

    plan = plan_on_show(page)
    expect(page.locator(".origin")).to_contain_text("Promise: Rush added; Rush promised for 1")
    press(page, "Adopt this plan")
    expect(page.get_by_text("In force since")).to_be_visible()
    assert [(each.run_id, each.solution_id) for each in client.list_adoptions(plan[0])] == [plan]


@pytest.mark.parametrize("is_report", [False, True])
def test_the_assessment_leads_to_the_sparing_plan(
    page, dashboard, client, first, tmp_path, is_report
):
    run_id, _ = replanned(client, first, shop_changes=[SAW_DOWN])
    result = client.result(run_id)
    waiting = result.pick("reshuffled_operations").id
    if is_report:
        result.save(tmp_path / "report.html", waiting)
        page.goto((tmp_path / "report.html").as_uri())
    else:
        show(page, dashboard, (run_id, waiting))
        plot = page.get_by_role("region", name="Stability against lateness")
        expect(plot.get_by_label("Across")).to_have_value("reshuffled_operations")
    found, sentences = result.assess(waiting), page.locator(".assessment li")
    expect(sentences).to_have_text(list(found.sentences))
    expect(page.locator(".standing-changes li")).to_have_text("Saw down from 0 to 1")

    press(page, f"Show plan {found.sparing_solution_id}")

    expect_chosen(page, found.sparing_solution_id)
    expect(sentences).to_have_text(list(result.assess(found.sparing_solution_id).sentences))


def test_finished_orders_are_told_from_cancelled_ones(page, dashboard, client, first):
    export = replace(SAW, jobs=SAW.jobs[1:2], finished_jobs=["Long"], now=4)
    show(page, dashboard, replanned(client, first, shop=export, now=4))

    expect(page.locator(".differences .figures")).to_contain_text(f"FinishedLongCancelled{MARKUP}")


def test_a_run_that_came_from_a_saved_result_links_to_no_origin(page, dashboard, from_a_file):
    show(page, dashboard, from_a_file)

    expect(page.locator(".origin")).to_contain_text("Saw down from 0 to 1")
    expect(page.locator(".origin a")).to_have_count(0)
    expect(page.locator(".comparison")).to_be_hidden()
