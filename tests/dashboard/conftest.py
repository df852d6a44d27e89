import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from paretoshop.client.going_on import GoingOn
from tests.dashboard.hosting import hosting
from tests.dashboard.samples import SAW, SAW_DOWN, chosen
from tests.support import require

PATIENCE_MS = 90_000
OWN_ADDRESSES = ("http://127.0.0.1:", "https://127.0.0.1:", "file:", "data:", "blob:")


def pytest_itemcollected(item):
    if "browser" in item.fixturenames:
        item.add_marker("browser")
        item.add_marker("slow")


@pytest.fixture(scope="session")
def dashboard(server):
    """The URL of a dashboard in front of the shared server."""
    with hosting("--server", server, "--max-upload", 1, "--allowed-host", "Plans.test") as url:
        yield url


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session: while Playwright runs, no other test can start an event loop."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    require(path is not None, "Chromium is not installed")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def complaints():
    """The page's errors and its requests to outside. A test removes those that it expects."""
    return []


@pytest.fixture
def page(browser, complaints):
    with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("console", lambda line: line.type == "error" and complaints.append(line.text))
        page.on("pageerror", lambda error: complaints.append(error.stack))
        page.on("request", lambda r: r.url.startswith(OWN_ADDRESSES) or complaints.append(r.url))
        yield page
    assert complaints == []


@pytest.fixture
def from_a_file(client):
    """The plan of a replan that went on from a saved result, and so from no run."""
    run_id, _ = chosen(client, client.create_plan(SAW, generations=1).id)
    going_on = GoingOn(SAW, client.result(run_id), None, 0, 0, [SAW_DOWN], {"generations": 1})
    return chosen(client, going_on.start(client).id)
