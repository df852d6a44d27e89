"""Bills and bought overtime in a real browser."""

from playwright.sync_api import expect

from tests.dashboard.pages import details, expect_chosen, point_at, press
from tests.explaining.weekend import RESULT

BREAK, OVERTIME = "#edf0f3", "#d3bdf2"


def test_a_report_has_the_bills_and_marks_the_windows_that_a_plan_buys(page, tmp_path):
    RESULT.save(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".offer").first).to_contain_text("Overtime200.10 EUR")
    expect(page.locator(".card.bill")).to_contain_text("Work to send outAcme")
    assert (point_at(page, "Lathe", 35), point_at(page, "Lathe", 57)) == (OVERTIME, BREAK)
    point_at(page, "Lathe", 32)
    assert details(page)["In overtime"] == "4 h"

    press(page, "Dispatch lists")
    page.get_by_label("Day", exact=True).select_option("Sat 6 Mar")
    expect(page.locator(".sheet")).to_contain_text("continued overtime")

    press(page, "Overview")
    page.locator(".offer").last.click()
    expect_chosen(page, 2)
    expect(page.locator(".card.bill")).not_to_contain_text("Overtime to order")
