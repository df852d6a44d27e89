"""What an update does to a choice. The tests send the updates, so that none comes by chance."""

import re

import pytest
from playwright.sync_api import expect

from tests.dashboard.hosting import start_example
from tests.dashboard.pages import rows, settle

# Puts a run's views on the page, and `show(first, last)` gives them a front of those ids.
OPEN_VIEWS = """async (run) => {
  const { Explorer } = await import("/static/views/explorer.js");
  const outline = await (await fetch(`/page/runs/${run}/outline`)).json();
  window.explorer = new Explorer(outline, { loadChart: () => new Promise(() => {}) });
  document.querySelector("main").replaceChildren(explorer.element);
  const solution = (id) => ({
    id,
    objectives: Object.fromEntries(outline.objectives.map((name, i) => [name, i ? 999 - id : id])),
  });
  window.show = (first, last) => {
    const solutions = Array.from({ length: last - first + 1 }, (_, i) => solution(first + i));
    explorer.show({ solutions, history: [], bounds: {}, whyEmpty: "" });
  };
}"""


@pytest.fixture
def views(page, dashboard):
    page.goto(dashboard)
    expect(page.locator(".drop-zone")).to_be_visible()
    page.evaluate(OPEN_VIEWS, start_example(dashboard, generations=1))
    update(page, "show(300, 500)")
    return page


def update(page, script):
    page.evaluate(script)
    settle(page)


def test_the_chosen_row_keeps_its_place_as_rows_come_and_go_above_it(views):
    views.get_by_role("grid").press("End")
    settle(views)
    row = views.get_by_role("row", selected=True)
    place = row.bounding_box()
    for first in (100, 400):
        update(views, f"show({first}, 500)")
        assert rows(views)[-1][0] == 500
        assert row.bounding_box() == pytest.approx(place, abs=1)


def test_an_update_leaves_the_table_where_the_user_scrolled_it(views):
    views.get_by_role("grid").press("End")
    settle(views)
    update(views, "document.querySelector('.solutions .scroller').scrollTop = 0")
    update(views, "show(100, 500)")
    assert rows(views)[0][0] == 100


def test_suggestions_end_when_the_user_chooses_even_the_suggested_solution(views):
    row = views.get_by_role("row", selected=True)
    for suggested in (300, 301):
        update(views, f"explorer.suggest({suggested})")
        expect(row).to_have_id(f"solution-{suggested}")
    row.click()
    update(views, "explorer.suggest(302)")
    assert row.get_attribute("id") == "solution-301"
    expect(views).to_have_url(re.compile(r"solution=301$"))
