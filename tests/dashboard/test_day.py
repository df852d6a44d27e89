"""A planner's day in a real browser, against real services."""

import re
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import pytest
from playwright.sync_api import expect

from paretoshop import Job, Operation, Shop, check
from tests.dashboard.pages import drag, plan_files, plan_on_show, press, printed_pages
from tests.dashboard.samples import MARKUP
from tests.support import ROOT

TABLES = ("orders", "routings", "work_centres", "crews", "shifts", "holidays")


class Plant(NamedTuple):
    folder: Path
    start: str
    wednesday: str
    fragile: str
    rush: str
    has_priorities: bool = False


@pytest.fixture
def plant(request):
    """The metal shop, or where the public data is absent our own example."""
    try:
        folder = request.getfixturevalue("data") / "metal-shop"
    except pytest.skip.Exception:
        folder = ROOT / "examples" / "plant"
        return Plant(folder, "2027-03-01T06:00", "2027-03-03T09:30", "MILL-2", "WO-140")
    return Plant(folder, "2027-03-15T06:00", "2027-03-17T09:30", "VMC-2", "WO-9001", True)


def places(client, plan):
    return {(r.job, r.operation): (r.machine, r.start) for r in client.get_solution(*plan).schedule}


def submit(page, name):
    """Starts the dialog's run. Returns the plan that it chooses."""
    page.get_by_label("Search for").fill("1")
    with page.expect_navigation():
        page.get_by_role("dialog").get_by_role("button", name=name, exact=True).click()
    return plan_on_show(page)


def after_edit(page, plan):
    expect(page).not_to_have_url(re.compile(plan[0]))
    return plan_on_show(page)


def movable(shop, solution):
    """An operation of the next days, and another machine that can run it and never fails."""
    steps = {(job.name, step.name): step for job in shop.jobs for step in job.operations}
    down = {m.name for m in shop.machines if any(w.start == shop.now for w in m.downtime)}
    return next(
        (row, other)
        for row in sorted(solution.schedule, key=lambda row: row.start)
        if row.start > shop.now + 1200 and row.end - row.start > 90
        for other in steps[row.job, row.operation].options
        if other not in (row.machine, *down)
    )


def test_from_the_files_of_a_plant_to_a_printed_list(page, dashboard, client, plant):
    page.goto(dashboard)
    plan_files(page, [plant.folder / f"{name}.csv" for name in TABLES], plant.start, generations=1)
    expect(page.get_by_label("What holidays.csv holds")).to_have_value("downtime")
    if plant.has_priorities:
        press(page, "use it as weight")
        expect(page.get_by_text("Priority (weight)")).to_be_visible()
    press(page, "Plan")
    monday = plan_on_show(page)
    press(page, "Adopt this plan")
    expect(page.get_by_text("In force since")).to_be_visible()

    worst = client.explain(*monday).orders[0]
    page.locator(".late-orders button").first.click()
    expect(page.locator(".order .reason")).to_have_text(worst.reason)

    press(page, "Replan…")
    page.get_by_label("The time now").fill(plant.wednesday)
    press(page, "Machine down")
    page.get_by_role("group", name="Machine down").get_by_role("combobox").select_option(
        plant.fragile
    )
    page.locator("dialog .drop-zone input").set_input_files(plant.folder / "orders_wednesday.csv")
    expect(page.get_by_text("Kept from before: routings.csv")).to_be_visible()
    wednesday = submit(page, "Replan")
    shop = client.get_shop(wednesday[0])
    assert shop.date_of(shop.now) == datetime.fromisoformat(plant.wednesday)
    [broken] = (machine for machine in shop.machines if machine.name == plant.fragile)
    assert (shop.now, shop.now + 480) in broken.downtime
    moved = client.compare_solutions(monday, wednesday).operation_count
    expect(page.locator(".differences .figures")).to_contain_text(f"Operations moved{moved}")
    expect(page.locator(".differences .figures")).to_contain_text(f"New{plant.rush}")
    expect(page.locator(".schedule .legend")).to_contain_text("Down")

    row, other = movable(shop, client.get_solution(*wednesday))
    drag(page, (row.machine, row.start + 30), (other, row.start + 30))
    edited = after_edit(page, wednesday)
    assert places(client, edited)[row.job, row.operation][0] == other
    expect(page.locator(".toast .cost")).to_contain_text("moved in all")
    result = client.result(edited[0])
    assert check(result.shop, result) == []

    press(page, "Adopt this plan")
    expect(page.get_by_text("In force since")).to_be_visible()
    adoptions = [(each.run_id, each.in_force) for each in client.list_adoptions(edited[0])]
    assert adoptions == [(edited[0], True), (monday[0], False)]

    press(page, "Dispatch lists")
    day = shop.date_of(places(client, edited)[row.job, row.operation][1])
    page.get_by_label("Day", exact=True).select_option(f"{day:%a} {day.day} {day:%b}")
    expect(page.locator(".sheet", has=page.get_by_text(f"{other} ·"))).to_contain_text(row.job)
    assert printed_pages(page) == page.locator(".sheet").count() > 1


@pytest.fixture
def small_plan(page, dashboard, client):
    """Two orders on one saw. The second is late by 2, and may use a slow mill."""
    jobs = [
        Job("A", [Operation({"Saw": 4}, "Cut"), Operation({"Drill": 2}, "Bore")], due=6),
        Job(MARKUP, [Operation({"Saw": 4, "Mill": 20}, MARKUP)], due=6, labels={MARKUP: MARKUP}),
    ]
    run = client.create_plan(Shop(jobs), objectives=["total_tardiness"], generations=1, width=2)
    page.goto(f"{dashboard}/runs/{run.id}")
    return plan_on_show(page)


def test_the_keyboard_moves_and_pins_and_an_edit_is_undone(page, client, small_plan):
    chart = page.locator(".chosen .gantt-rows")
    for key in ("ArrowRight", "ArrowRight", "m", "ArrowDown", "Enter"):
        chart.press(key)
    moved = after_edit(page, small_plan)
    assert places(client, moved) == places(client, small_plan) | {(MARKUP, MARKUP): ("Mill", 0)}
    expect(page.locator(".toast strong")).to_have_text(f"{MARKUP} {MARKUP} moved to Mill")
    expect(page.locator(".toast .cost")).to_have_text("1 operation moved in all · 12 more lateness")

    page.keyboard.press("p")
    freed = after_edit(page, moved)
    assert client.get_shop(freed[0]).jobs[1].operations[0].pinned_machine == ""
    page.keyboard.press("Control+z")
    assert after_edit(page, freed) == moved
    press(page, "Undo")
    assert after_edit(page, moved) == small_plan


def test_an_impossible_move_says_why_and_changes_nothing(page, small_plan, complaints):
    drag(page, ("Drill", 5), ("Drill", 2))
    expect(page.locator(".toast.bad")).to_contain_text("which cannot be done before 4")
    drag(page, ("Drill", 5), ("Mill", 5))
    expect(page.locator(".toast.bad")).to_contain_text("'Mill' cannot run it")
    assert plan_on_show(page) == small_plan
    complaints[:] = [text for text in complaints if "status of 400" not in text]


def test_what_if_shows_the_orders_that_gain(page, small_plan):
    expect(page.locator(".late-orders strong")).to_have_text(MARKUP)
    press(page, "What if…")
    press(page, "One more machine")
    submit(page, "Find out")
    expect(page.locator(".origin")).to_contain_text("What if: one more machine like Saw")
    # Two plans are equally good, and in them the order is 2 or 4 earlier.
    gain = re.compile(f"{re.escape(MARKUP)}[24] earlier2 late → on time")
    expect(page.locator(".sides li")).to_have_text(gain)
    expect(page.get_by_text("Every order is on time.")).to_be_visible()

    page.get_by_role("link", name="Open the plan it came from").click()
    assert plan_on_show(page) == small_plan
    press(page, "Compare runs")
    expect(page.locator(".sides h3")).to_have_text(["Orders that lose (1)", "Orders that gain (0)"])


def test_a_corrected_file_that_is_removed_takes_its_correction_with_it(page, dashboard):
    page.goto(dashboard)
    paths = [ROOT / "examples" / "plant" / f"{name}.csv" for name in TABLES]
    plan_files(page, paths, "2027-03-01T06:00", generations=1)
    page.get_by_label("What holidays.csv holds").select_option("ignore")
    expect(page.locator(".tables .badge")).to_have_text("corrected")
    press(page, "Remove holidays.csv")
    expect(page.get_by_label("What holidays.csv holds")).to_have_count(0)
    press(page, "Plan")
    expect(page).to_have_url(re.compile("/runs/"))
