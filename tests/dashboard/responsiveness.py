"""Times the views with 1,000 solutions of 5,000 operations each.

Run it with `python -m tests.dashboard.responsiveness`.

Each figure runs from an action until it has been drawn. The first row is the floor that waiting
for frames puts under all the others.
"""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from paretoshop.charts.report import render_report
from tests.dashboard.pages import expect_chosen, press, settle
from tests.dashboard.samples import large_result

REPEATS = 11


def actions(page):
    def click(*selectors):
        return lambda turn: page.dispatch_event(selectors[turn % len(selectors)], "click")

    def choose(turn):
        # The report holds every twentieth schedule.
        solution_id = 1 if turn % 2 else 21
        if solution_id == 1:
            page.dispatch_event("[role=grid]", "keydown", {"key": "Home"})
        else:
            page.dispatch_event(f"#solution-{solution_id}", "click")
        page.wait_for_function(
            "title => document.querySelector('.chosen h3').textContent === title",
            arg=f"Solution {solution_id}",
        )

    return {
        "nothing": click("h1"),
        "choose a solution": choose,
        "zoom": click("[aria-label='Zoom in']", "[aria-label='Zoom out']"),
        "by job, by machine": click("button:text('By job')", "button:text('By machine')"),
        "sort": click("th[data-name=total_workload] button"),
        "filter": lambda turn: page.fill("[aria-label='Makespan max']", str(2300 + turn)),
    }


# Scrolls by a few rows in every frame, and gives the milliseconds from each frame to the next.
SCROLL = """async (rows) => {
    const times = [];
    for (let frame = 0; frame <= 120; frame++) {
      rows.scrollTop = (frame * 40) % (rows.scrollHeight - rows.clientHeight);
      times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, index) => time - times[index]);
}"""


def show(name, times):
    print(f"{name:32} median {statistics.median(times):4.0f} ms, worst {max(times):4.0f} ms")


def time_scrolling(page):
    """The processor time of the page's own thread holds on a busy machine too."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def used():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(1000 * each["value"] for each in metrics if each["name"] == "TaskDuration")

    press(page, "Fit")
    rows = page.locator(".chosen .gantt-rows")
    for grouping in ("By machine", "By job"):
        press(page, grouping)
        rows.scroll_into_view_if_needed()
        before, frames = used(), rows.evaluate(SCROLL)
        show(f"a frame of scrolling {grouping.lower()}", frames)
        print(f"{'  its CPU in the page':32} mean   {(used() - before) / len(frames):4.0f} ms")


def main():
    result = large_result()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = Path(folder, "report.html")
        report.write_text(render_report(result, result.solutions[0]), encoding="utf-8")
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(report.as_uri())
        expect_chosen(page, 1)
        for name, act in actions(page).items():
            times = []
            for turn in range(REPEATS):
                start = time.perf_counter()
                act(turn)
                settle(page)
                times.append(1000 * (time.perf_counter() - start))
            show(name, times)
        time_scrolling(page)


if __name__ == "__main__":
    main()
