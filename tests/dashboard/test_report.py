"""The offline report in a real browser, and with it the views that the live page shares."""

import re
from dataclasses import replace
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from paretoshop import Job, Operation, ScheduledOperation, Shop, Solution, explain
from paretoshop.charts.report import render_notebook, render_report
from tests.dashboard.pages import (
    details,
    expect_chosen,
    point_at,
    press,
    printed_pages,
    rows,
    settle,
    time_range,
)
from tests.dashboard.samples import MARKUP, dated_result, large_result, result_of
from tests.results.plant import PLANNED

BREAK, DOWN = "#edf0f3", "#f9dcd2"
# Notes on each canvas the left and right ends of the centred texts that are written on it.
RECORD_TEXT = """
    const { fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.fillText = function (text, x, ...rest) {
      const half = this.measureText(text).width / 2;
      (this.canvas.texts ??= []).push([x - half, x + half]);
      fillText.call(this, text, x, ...rest);
    };
"""


@pytest.fixture
def open_report(page, tmp_path):
    def open_report(result):
        chosen = result.solutions[0] if result.solutions else None
        path = tmp_path / "report.html"
        path.write_text(render_report(result, chosen), encoding="utf-8")
        page.goto(path.as_uri())
        if chosen:
            expect_chosen(page, chosen.id)
        return result

    return open_report


def small_result():
    return large_result(solutions=12, jobs=4, steps=3, machines=3)


def test_the_chart_shows_dates_setups_breaks_pauses_pins_and_lateness(page, open_report):
    open_report(dated_result())
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator(".schedule .legend li")).to_have_text(
        ["Setup", "Break", "Down", "Paused", "Pinned", "Ends late"]
    )
    assert (point_at(page, "Saw", 11), point_at(page, "Mill", 15)) == (DOWN, BREAK)
    assert point_at(page, "Mill", 7) == point_at(page, "Mill", 25) != BREAK
    assert details(page) == {
        "title": f"{MARKUP} · Mill",
        "Machine": "Mill",
        "Start": "Mon 4 Jan 2027, 12:00",
        "End": "Tue 5 Jan 2027, 08:00",
        "Duration": "4 h",
        "Paused": "16 h",
        "Setup": "1 h",
        "Job released": "Mon 4 Jan 2027, 08:00",
        "Job due": "Tue 5 Jan 02:00",
        "Job late by": "6 h",
        "Critical path": "yes",
    }
    expect(page.locator(".chosen .loads li")).to_have_text(["Saw5 h21%", "Mill7 h80%"])

    press(page, "By job")
    expect(page.locator(".row-names .late")).to_have_text(MARKUP)
    point_at(page, "Gear", 0.5)
    assert details(page)["Pinned"] == "start"


def test_the_table_sorts_and_filters(page, open_report):
    result = open_report(small_result())
    loads = sorted(s.objectives["critical_workload"] for s in result.solutions)
    press(page, "Critical workload")
    assert [row[2] for row in rows(page)] == loads

    page.get_by_label("Critical workload max").press_sequentially(f"{loads[4]}.5")
    expect(page.get_by_text("5 of 12 solutions")).to_be_visible()
    assert [row[2] for row in rows(page)] == loads[:5]
    page.get_by_label("Critical workload max").fill("0")
    expect(page.get_by_text("No solution is within the filters.")).to_be_visible()
    press(page, "Clear filters")
    assert len(rows(page)) == 12


def test_dragging_along_an_axis_filters_and_chooses_nothing(page, open_report):
    result = open_report(small_result())
    box = page.locator(".parallel canvas").bounding_box()
    x = box["x"] + box["width"] / 6
    page.mouse.move(x, box["y"] + 2)
    page.mouse.down()
    page.mouse.move(x, box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()
    settle(page)
    assert [row[0] for row in rows(page)] == [s.id for s in result.solutions[6:]]
    expect_chosen(page, 1)


def test_a_click_on_a_point_chooses_its_solution(page, open_report):
    result = small_result()
    corners = [{"makespan": 50, "total_workload": 90}, {"makespan": 60, "total_workload": 80}]
    front = [replace(s, objectives=o) for s, o in zip(result.solutions, corners, strict=False)]
    open_report(result_of(result.shop, front))
    plot = page.locator(".scatter canvas")
    box = plot.bounding_box()
    plot.click(position={"x": box["width"] - 32, "y": box["height"] - 32})
    expect_chosen(page, 2)


def test_the_keyboard_chooses_compares_and_zooms_and_the_address_keeps_the_choice(
    page, open_report
):
    open_report(small_result())
    page.get_by_role("button", name="Compare").press("Enter")
    page.get_by_role("grid").press("End")
    page.keyboard.press("ArrowUp")
    expect_chosen(page, 11)
    expect(page.locator(".chosen .figures small").first).to_have_text("+10")
    left, right = (page.locator(f".solution.{role}").bounding_box() for role in ("held", "chosen"))
    assert left["y"] == right["y"]
    assert left["x"] + left["width"] <= right["x"]

    whole = time_range(page)
    page.locator(".chosen .gantt-rows").press("ArrowRight")
    page.keyboard.press("ArrowDown")
    assert details(page)["Machine"] == "M2"
    page.keyboard.press("+")
    settle(page)
    assert time_range(page) == time_range(page, "held") != whole

    expect(page).to_have_url(re.compile(r"\?solution=11&compare=1$"))
    page.reload()
    expect_chosen(page, 11)
    expect(page.locator(".solution.held h3")).to_have_text("Solution 1")


def test_a_large_result_puts_only_what_is_in_view_on_the_page(page, open_report):
    result = open_report(large_result())
    assert page.locator("*").count() < 1000
    page.get_by_role("grid").press("End")
    expect(page.locator("#solution-1000")).to_be_in_viewport()
    expect(page.get_by_text("export the result again with --pick 1000")).to_be_visible()

    page.keyboard.press("Home")
    expect_chosen(page, 1)
    press(page, "By job")
    page.locator(".chosen .gantt-rows").evaluate("rows => rows.scrollTop = rows.scrollHeight")
    last = result.solutions[0].schedule[-1]
    point_at(page, last.job, (last.start + last.end) / 2)
    assert details(page)["title"] == "J250 · O20"


def test_four_objectives_fit_a_tablet(page, open_report):
    result = small_result()
    front = [replace(s, objectives={**s.objectives, "total_setup": s.id}) for s in result.solutions]
    page.set_viewport_size({"width": 768, "height": 1024})
    open_report(result_of(result.shop, front))
    expect(page.locator(".filter")).to_have_count(4)
    assert page.evaluate("document.documentElement.scrollWidth") <= 768


def test_a_front_of_one_plan_needs_no_trade_off(page, open_report):
    open_report(dated_result())
    expect(page.locator("h2:visible")).to_have_text(["Schedule", "Convergence"])


def test_an_empty_front_says_so(page, open_report):
    open_report(replace(dated_result(), solutions=[]))
    expect(page.get_by_text("The search found no solution.")).to_be_visible()


def test_a_notebook_shows_the_views_in_a_frame(page):
    page.set_content(render_notebook(dated_result()))
    expect(page.locator("p")).to_have_text("1 solution. Best makespan 26, total tardiness 6.")
    frame = page.frame_locator("iframe")
    expect(frame.locator("h1")).to_have_text(MARKUP)
    expect(frame.locator(".row-names li")).to_have_text(["Saw", "Mill"])


def test_a_plan_opens_on_its_offers_late_orders_and_loads(page, open_report):
    result = open_report(replace(PLANNED, planning=True))
    expect(page.locator(".offer")).to_contain_text("Orders late1")
    explanation = explain(result)
    [late] = explanation.orders
    expect(page.locator(".late-orders .reason")).to_have_text(late.reason)
    expect(page.locator(".day-loads [scope=row]")).to_have_text([x.name for x in explanation.loads])

    page.locator(".late-orders button").click()
    order = page.get_by_label("Selected order")
    expect(order.locator(".reason")).to_have_text(late.reason)
    parts = [job.name for job in result.shop.jobs[:2]]
    expect(order.locator(".relatives button")).to_have_text(parts)
    order.get_by_role("button", name=parts[0]).click()
    expect(order.locator(".relatives")).to_have_text(f"Goes into{late.job}")


def test_an_order_is_found_by_any_label_and_its_bars_tell_them(page, open_report):
    result = open_report(PLANNED)
    shaft, row = result.shop.jobs[0], result.solutions[0].schedule[0]
    point_at(page, row.machine, (row.start + row.end) / 2)
    assert dict(shaft.labels).items() <= details(page).items()

    press(page, "By job")
    find = page.get_by_label("Find an order")
    find.fill("nothing like it")
    expect(page.get_by_text("No order matches.")).to_be_visible()
    find.fill("acme sh-1")
    expect(page.locator(".chosen .row-names li")).to_have_text([shaft.name])
    find.press("Enter")
    expect(page.locator(".order h3")).to_have_text(shaft.name)


def test_paper_gets_every_row_and_a_page_for_each_dispatch_list(page, open_report):
    result = open_report(large_result(solutions=1, jobs=55, steps=2, machines=4))
    press(page, "By job")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    pieces = page.locator(".gantt-printed canvas:visible").all()
    names = ", ".join(piece.get_attribute("aria-label") for piece in pieces)
    assert names == ", ".join(job.name for job in result.shop.jobs)

    page.emulate_media(media="null")
    press(page, "Dispatch lists")
    expect(page.locator(".sheet")).to_have_count(4)
    assert printed_pages(page) == 4


@pytest.mark.parametrize("end", [900, 3_000_000, 7 * 10**11])
def test_the_labels_of_an_axis_never_overlap(page, open_report, end):
    page.add_init_script(RECORD_TEXT)
    shop = Shop([Job("A", [Operation({"M": end})])])
    schedule = [ScheduledOperation("A", "O1", "M", 0, end)]
    open_report(result_of(shop, [Solution(1, {"makespan": end}, schedule)]))
    spans = page.locator(".chosen .gantt-axis canvas").evaluate("canvas => canvas.texts")
    assert len(spans) > 3
    assert all(left[1] < right[0] for left, right in pairwise(sorted(set(map(tuple, spans)))))
