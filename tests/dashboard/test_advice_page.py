"""Remedies, gains and risk in a real browser, against real services."""

import re

import pytest
from playwright.sync_api import expect

from paretoshop import write
from tests.dashboard.pages import plan_on_show, press
from tests.dashboard.priced import PRICED, SAW
from tests.dashboard.samples import MARKUP, chosen


def by_generations(route):
    """The page asks for seconds, in which a busy machine would find less."""
    form = route.request.post_data
    route.continue_(post_data=re.sub(r'"time_limit"\s+\d+', '"generations"\r\n\r\n2', form))


@pytest.fixture(autouse=True)
def same_effort(page):
    page.route(re.compile("/(remedies|risk|gain|replan)$"), by_generations)


def follow(page, control):
    with page.expect_navigation():
        control.click()
    return plan_on_show(page)


@pytest.fixture
def plan(page, dashboard, client):
    run_id, _ = chosen(client, client.create_plan(PRICED, generations=2).id)
    page.goto(f"{dashboard}/runs/{run_id}")
    return plan_on_show(page)


def test_from_a_file_to_an_adopted_remedy_and_its_risk(page, dashboard, client, tmp_path):
    write(PRICED, tmp_path / "priced.json")
    page.goto(dashboard)
    page.locator(".drop-zone input").set_input_files(tmp_path / "priced.json")
    page.get_by_text("Search options").click()
    page.locator("[name=generations]").fill("2")
    first = follow(page, page.get_by_role("button", name="Plan", exact=True))

    page.locator(".late-orders button").click()
    press(page, "Get on time")
    expect(page.get_by_label("Which order?")).to_have_value(MARKUP)
    press(page, "Find remedies")
    cheapest = page.locator(".remedy").first
    expect(cheapest.locator(".figures")).to_contain_text("Price100.00 EURNet cost+85.00 EUR")
    expect(cheapest).to_contain_text(f"Work {SAW} from Mon 6 Jan 14:00 to 18:00")
    expect(cheapest).to_contain_text(f"{MARKUP}16 h earlier15 h late → on time")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download workbook").click()
    assert download.value.suggested_filename.endswith("-remedies.xlsx")

    follow(page, page.locator(".ranking tr", has_text="machine").get_by_role("button").first)
    expect(page.locator(".gain .verdict")).to_have_text("15.00 EUR less cost")
    assert follow(page, page.get_by_role("link", name="Open the plan it came from")) == first

    press(page, "Get on time")
    adopted = follow(page, page.get_by_role("button", name="Adopt remedy 1"))
    expect(page.get_by_text("In force since")).to_be_visible()
    expect(page.locator(".origin")).to_contain_text("Remedy: ")
    expect(page.locator(".differences")).to_contain_text("Overtime to add (1)")
    assert [(each.run_id, each.solution_id) for each in client.list_adoptions(first[0])] == [
        adopted
    ]
    assert [each.cost for each in client.get_solution(*adopted).overtime] == [100]

    press(page, "Risk")
    page.get_by_label("Run times vary by").fill("10")
    page.get_by_label("A machine fails every").fill("0")
    press(page, "Assess the risk")
    expect(page.locator(".assumptions")).to_contain_text("only as good as")
    expect(page.locator(".assumptions")).to_contain_text("10%")
    # Half of the time the two cuts do not fit into the day, and Gear's alone seldom takes 9 hours.
    expect(page.locator(".chances tbody th")).to_have_text([MARKUP, "Gear"])
    expect(page.locator(".chance").first).to_have_text(re.compile(r"[45]\d%"))
    expect(page.locator("main img")).to_have_count(0)

    page.goto(dashboard)
    expect(page.locator(f".runs li > a[href$='{adopted[0]}']")).to_contain_text("In force")


def test_the_remedies_for_a_plan_share_a_row_in_the_list(page, dashboard, client, plan):
    remedies = client.expedite(*plan, gains=False, generations=2).remedies
    page.goto(dashboard)

    row = page.locator(".runs li", has=page.locator(f"a[href$='{remedies[0].run_id}']"))
    row.get_by_text(f"{len(remedies)} remedies").click()

    names = [f"Remedy: {remedy.summary}" for remedy in reversed(remedies)]
    expect(row.get_by_role("link")).to_have_text(names)


def test_a_search_leaves_the_page_usable_and_can_be_cancelled(page, plan):
    held = []
    page.route("**/remedies", lambda route: held.append(route))
    press(page, "Get on time")
    press(page, "Find remedies")
    press(page, "Overview")
    expect(page.locator(".late-orders strong")).to_have_text(MARKUP)

    page.locator(".tabs button[aria-busy=true]").click()
    with page.expect_event("requestfailed"):
        press(page, "Cancel")

    expect(page.get_by_role("button", name="Find remedies")).to_be_enabled()
    expect(page.locator(".question .notice, .results")).to_have_text(["", ""])


def test_a_what_if_shows_its_measured_gain_and_not_the_difference(page, plan):
    press(page, "What if…")
    press(page, "One more machine")

    follow(page, page.get_by_role("button", name="Find out"))

    expect(page.locator(".gain .verdict")).to_have_text("15.00 EUR less cost")
    expect(page.locator(".differences")).to_contain_text("They are not the change's gain")
    expect(page.locator(".differences .figures")).not_to_contain_text("Lateness")


def test_a_gain_within_the_noise_is_said_to_be(page, dashboard):
    page.goto(dashboard)
    gain = {"objective": "makespan", "gain": 5 / 3, "noise": 4, "is_within_noise": True}

    words = page.evaluate(
        """async (gain) => {
          const { verdict } = await import("/static/live/gain.js");
          return verdict({ unit: "minutes" }, gain).textContent;
        }""",
        gain,
    )

    assert words == "Within the noise 1.7 min less time to finish"
