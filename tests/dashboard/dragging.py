"""Times a drag on the metal shop, from letting go until the repaired plan and its cost are drawn.

Run it with `PARETOSHOP_DATA=... python -m tests.dashboard.dragging`. It takes about a minute.

Each drag goes on from the one before, as a planner's would. It takes an operation of the first
days to a seeded machine and a later time. A refusal is an answer too, and is counted apart.
"""

import os
import random
import re
import shutil
import time
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from playwright.sync_api import expect, sync_playwright

from paretoshop import Client
from tests.dashboard.hosting import hosting
from tests.dashboard.pages import plan_files, plan_on_show, press, settle, spot
from tests.dashboard.responsiveness import show
from tests.dashboard.test_day import TABLES
from tests.support import serving

DRAGS = 12
DAY = 1440
# True once the toast has the cost of the run after `before`, or a refusal.
ANSWERED = """(before) => document.querySelector(".toast.bad") ||
    (!location.href.includes(before) && !document.querySelector(".arriving") &&
     document.querySelector(".toast .cost")?.textContent)"""


def processor_seconds():
    """Of the services, the dashboard and the browser together."""
    return sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children(recursive=True))


def time_a_drag(page, client, rng):
    plan = plan_on_show(page)
    shop = client.get_shop(plan[0])
    steps = {(job.name, step.name): step for job in shop.jobs for step in job.operations}
    in_house = {machine.name for machine in shop.machines if not machine.unlimited}
    rows = [r for r in client.get_solution(*plan).schedule if r.machine in in_house]
    row = rng.choice([r for r in rows if r.start < 3 * DAY and r.end - r.start > 60])
    machine = rng.choice(list(steps[row.job, row.operation].options))
    page.mouse.move(*spot(page, row.machine, row.start + 20))
    page.mouse.down()
    page.mouse.move(*spot(page, machine, row.start + rng.randint(90, DAY)), steps=3)
    start, used = time.perf_counter(), processor_seconds()
    page.mouse.up()
    page.wait_for_function(ANSWERED, arg=plan[0], polling=25)
    settle(page)
    outcome = "refused" if re.search(plan[0], page.url) else "repaired"
    return outcome, 1000 * (time.perf_counter() - start), 1000 * (processor_seconds() - used)


def main():
    folder = Path(os.environ["PARETOSHOP_DATA"], "metal-shop")
    expect.set_options(timeout=180_000)
    with (
        TemporaryDirectory() as state,
        serving(Path(state)) as server,
        Client(server) as client,
        hosting("--server", server) as url,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 1000})
        page.goto(url)
        files = [folder / f"{name}.csv" for name in TABLES]
        plan_files(page, files, "2027-03-15T06:00", time_limit=5)
        press(page, "Plan")
        times, rng = defaultdict(list), random.Random(1)
        for _ in range(DRAGS):
            outcome, elapsed, used = time_a_drag(page, client, rng)
            times[outcome].append(elapsed)
            times[f"{outcome}, CPU"].append(used)
        for outcome, each in times.items():
            show(f"{len(each)} {outcome}", each)


if __name__ == "__main__":
    main()
