"""The live page in a real browser, against real services."""

import csv
import io
import json
import re
from contextlib import closing

import grpc
import pytest
from playwright.sync_api import expect

from paretoshop import Client
from tests.dashboard.hosting import call, hosting, start_example
from tests.dashboard.pages import (
    chosen_id,
    details,
    expect_chosen,
    point_at,
    press,
    rows,
    time_range,
)
from tests.dashboard.samples import MARKUP
from tests.services.harness import Service
from tests.services.test_workers import broken_decoder
from tests.support import ROOT, serving
from tests.support.ports import free_port
from tests.support.shops import ENDLESS

WEEK = ROOT / "examples" / "week"
PAPER = "#000000"  # An unpainted pixel.


@pytest.fixture
def client(server):
    """A client of the shared server, which stops the runs that a failed test leaves going."""
    with Client(server) as client:
        earlier = {run.id for run in client.list_runs()}
        yield client
        for run in client.list_runs():
            if run.id not in earlier:
                client.stop(run.id)


def upload(page, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    page.locator(".drop-zone input").set_input_files(file)


def shop_with_markup():
    text = io.StringIO()
    with (ROOT / "examples" / "workshop.csv").open(encoding="utf-8-sig") as file:
        lines = [
            [MARKUP if cell == "Drive shaft" else cell for cell in row] for row in csv.reader(file)
        ]
    csv.writer(text).writerows(lines)
    return text.getvalue()


def start(page, **limits):
    """Starts the run of the form. Returns its id."""
    page.get_by_text("Search options").click()
    for name, value in limits.items():
        page.locator(f"[name={name}]").fill(str(value))
    page.get_by_role("button", name="Plan", exact=True).click()
    page.wait_for_url("**/runs/*")
    return re.search(r"/runs/([^?]+)", page.url)[1]


def see_updates(page, count):
    facts = page.locator(".facts")
    expect(facts).to_contain_text("generation")
    for _ in range(count):
        expect(facts).not_to_have_text(facts.text_content())


def expect_state(page, state):
    expect(page.locator(".run-heading .badge")).to_have_text(state)


def forgive_lost_connections(page, complaints):
    """The browser itself logs every request that fails."""
    page.close()
    complaints[:] = [text for text in complaints if not text.startswith("Failed to load resource")]


def test_from_an_upload_to_a_download_and_a_report(page, dashboard, client, tmp_path):
    page.goto(dashboard)
    upload(page, "orders.csv", shop_with_markup())
    expect(page.locator(".read .figures")).to_contain_text("Orders12")
    run_id = start(page, generations=ENDLESS)
    see_updates(page, 1)
    page.reload()
    see_updates(page, 2)

    page.get_by_role("button", name=re.compile(r"All [\d,]+ plans")).click()
    page.get_by_role("grid").press("End")
    chosen = chosen_id(page)
    expect(page).to_have_url(re.compile(rf"solution={chosen}$"))
    press(page, "Zoom in")
    zoomed = time_range(page)
    see_updates(page, 3)
    expect_chosen(page, chosen)
    assert time_range(page) == zoomed
    press(page, "Stop")
    expect_state(page, "Finished")
    expect_chosen(page, chosen)

    # The search may have beaten that plan, and then it has no row in the table.
    page.get_by_role("grid").press("End")
    chosen = chosen_id(page)
    expect(page.get_by_role("row", selected=True)).to_have_id(f"solution-{chosen}")
    solution = client.get_solution(run_id, chosen)
    expect(page).to_have_url(re.compile(rf"solution={chosen}$"))
    page.reload()
    expect_state(page, "Finished")
    expect(page.locator(".offer").first).to_be_visible()
    expect_chosen(page, chosen)
    result = client.result(run_id)
    press(page, f"All {len(result.solutions):,} plans")
    press(page, "Fit")
    expect(page.locator(".solutions .tools")).to_have_text(f"{len(result.solutions):,} solutions")
    front = [[s.id, *(s.objectives[name] for name in result.objectives)] for s in result.solutions]
    assert rows(page)
    assert all(row in front for row in rows(page))

    assert any(row.job == MARKUP for row in solution.schedule)
    for row in solution.schedule[::6]:
        assert point_at(page, row.machine, (row.start + row.end) / 2) != PAPER
        shown = details(page)
        assert shown["title"] == f"{row.job} · {row.operation}"
        assert (shown["Start"], shown["End"]) == (f"{row.start:,}", f"{row.end:,}")

    with page.expect_download() as download:
        page.get_by_label(f"Download solution {chosen} as JSON").click()
    [saved] = json.loads(download.value.path().read_text())["solutions"]
    assert [(row["job"], row["machine"], row["start"]) for row in saved["schedule"]] == [
        (row.job, row.machine, row.start) for row in solution.schedule
    ]

    with page.expect_download() as download:
        page.get_by_role("link", name="Download report").click()
    download.value.save_as(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect_chosen(page, client.list_offers(run_id)[0].solution.id)
    press(page, "By order")
    expect(page.locator(".row-names li").first).to_have_text(MARKUP)


def test_a_planner_adds_dates_and_files_and_chooses_objectives(page, dashboard, client):
    page.goto(dashboard)
    files = [WEEK / f"{name}.csv" for name in ("orders", "setups", "shifts")]
    page.locator(".drop-zone input").set_input_files(files)
    expect(page.get_by_text("When does the plan start?")).to_be_visible()
    page.get_by_label("The plan starts").fill("2027-01-04T06:00")
    expect(page.locator(".read")).to_contain_text("Machines on shifts")

    page.get_by_text("Search options").click()
    expect(page.get_by_role("checkbox", name="Total workload")).to_be_disabled()
    page.get_by_role("checkbox", name="Late jobs").uncheck()
    page.get_by_role("checkbox", name="Total workload").check()
    page.get_by_text("Search options").click()
    run_id = start(page, generations=1)
    expect_state(page, "Finished")
    result = client.result(run_id)
    assert {*result.objectives} == {"makespan", "total_workload", "total_tardiness", "total_setup"}
    assert result.shop.setups
    expect_chosen(page, result.pick().id)
    expect(page.locator(".chosen .figures")).to_contain_text("Jan 2027")

    page.get_by_role("link", name="New plan and earlier runs").click()
    page.locator(f".runs a[href$='{run_id}']").click()
    expect_chosen(page, result.pick().id)


def test_a_corrected_column_is_remembered_for_the_next_export(page, dashboard):
    table = "job,operation,machine,duration,Promised\nA,1,Saw,4,9\n"
    page.goto(dashboard)
    upload(page, "monday.csv", table.replace("Promised", MARKUP[:20]))
    page.locator(".tables summary").click()
    expect(page.locator(".read .figures")).not_to_contain_text("Due dates")
    page.get_by_label(f"{MARKUP[:20]} in monday.csv").select_option("due")
    expect(page.locator(".read .figures")).to_contain_text("Due dates1")

    page.reload()
    upload(page, "tuesday.csv", table.replace("Promised", MARKUP[:20]))
    expect(page.locator(".read .figures")).to_contain_text("Due dates1")
    page.locator(".tables summary").click()
    press(page, "Forget my corrections")
    expect(page.locator(".read .figures")).not_to_contain_text("Due dates")


def test_a_file_that_cannot_be_used_says_why(page, dashboard):
    page.goto(dashboard)
    expect(page.locator(".drop-zone")).to_be_visible()
    text = "job,operation,machine,duration\nA,1,Saw,-4\n"
    dropped = page.evaluate_handle("new DataTransfer()")
    dropped.evaluate("(drop, text) => drop.items.add(new File([text], 'bad.csv'))", text)
    page.locator(".drop-zone").dispatch_event("drop", {"dataTransfer": dropped})
    expect(page.locator(".outcome .bad")).to_contain_text("bad.csv, line 2")
    expect(page.get_by_role("button", name="Plan", exact=True)).to_be_hidden()
    upload(page, "big.csv", "x" * 2**21)
    expect(page.locator(".outcome .bad")).to_contain_text("--max-upload")


def test_an_unknown_run_says_so(page, dashboard, complaints):
    page.goto(f"{dashboard}/runs/none")
    expect(page.get_by_text("This run cannot be opened")).to_be_visible()
    forgive_lost_connections(page, complaints)


def test_a_login_leads_on_to_the_page_that_was_asked_for(page, server, dashboard, complaints):
    path = f"/runs/{start_example(dashboard, generations=1)}?solution=1"
    with hosting("--server", server, env={"PARETOSHOP_TOKEN": "sesame"}) as url:
        page.goto(url + path)
        for token in ("wrong", "sesame"):
            page.get_by_label("Token").fill(token)
            page.keyboard.press("Enter")
            if token == "wrong":
                expect(page.get_by_role("alert")).to_have_text("That is not the token.")
        expect_state(page, "Finished")
        assert page.url == url + path
    forgive_lost_connections(page, complaints)


def test_the_page_outlasts_a_restart_of_the_services_and_of_the_dashboard(
    page, tmp_path, complaints
):
    services, port = free_port(), free_port()
    flags = ("--server", f"127.0.0.1:{services}")
    with hosting(*flags, port=port) as url:
        with serving(tmp_path, "--workers", 1, "--max-runs", 1, port=services):
            page.goto(url)
            expect(page.get_by_text("No runs yet")).to_be_visible()
            first, second = (start_example(url, generations=ENDLESS) for _ in range(2))
            page.goto(f"{url}/runs/{second}")
            expect_state(page, "Queued")
            call(url, f"/api/v1/runs/{first}/stop", {})
            see_updates(page, 1)
        expect_state(page, "Reconnecting")
        expect(page.get_by_role("alert")).to_contain_text("Cannot reach the server")
        assert rows(page)
    expect(page.get_by_role("alert")).to_contain_text("The dashboard cannot be reached")
    with serving(tmp_path, "--workers", 1, port=services), hosting(*flags, port=port):
        expect_state(page, "Running")
        see_updates(page, 1)
    forgive_lost_connections(page, complaints)


def test_a_run_says_what_it_waits_for_and_why_it_failed(page, tmp_path):
    def fail(_, call):
        call.abort(grpc.StatusCode.INTERNAL, "no luck")

    evolution, absent = free_port(), f"127.0.0.1:{free_port()}"
    with broken_decoder(fail) as decoder:
        workers = (
            "--decoder",
            decoder,
            "--evolution",
            f"127.0.0.1:{evolution}",
            "--local-search",
            absent,
        )
        service = Service(tmp_path, "serve", "orchestrator", "--state", tmp_path, *workers)
        with closing(service), hosting("--server", service.ready().address) as url:
            page.goto(f"{url}/runs/{start_example(url, generations=1)}")
            expect_state(page, "Waiting")
            expect(page.get_by_role("alert")).to_contain_text("evolution")
            with closing(Service(tmp_path, "serve", "evolution", port=evolution).ready()):
                expect_state(page, "Failed")
            expect(page.get_by_role("alert")).to_contain_text("no luck")
