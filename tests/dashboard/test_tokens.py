"""Each caller's own token goes to the orchestrator, which says what it may do."""

import json
import ssl
from http.client import HTTPSConnection

import pytest
from playwright.sync_api import expect

from paretoshop import Client
from paretoshop.dashboard._recent import Recent
from tests.dashboard.hosting import call, hosting
from tests.dashboard.pages import plan_on_show, press
from tests.dashboard.samples import SAW, chosen, replanned
from tests.dashboard.test_planning_routes import path_of
from tests.http.calling import call as ask
from tests.services.test_security import make_certificate
from tests.support import DEADLINE, serving, wait_until

TOKENS = """
[anna]
secrets = ["secret-of-anna-0123456789"]
may = "plan"
[bert]
secrets = ["secret-of-bert-0123456789"]
may = "plan"
plants = ["South"]
[rita]
secrets = ["secret-of-rita-0123456789"]
may = "read"
"""
LEAVER = '[lee]\nsecrets = ["secret-of-lee-0123456789"]\nmay = "read"\n'
LIST_RUNS = "/paretoshop.v1.OrchestratorService/ListRuns"


def secret(name):
    return f"secret-of-{name}-0123456789"


def bearer(name):
    return {"Authorization": f"Bearer {secret(name)}"}


def cookie(url, name):
    login = call(url, "/login", {"token": secret(name)})
    assert login.status == 303
    assert secret(name) not in login.headers["Set-Cookie"]
    return {"Cookie": login.headers["Set-Cookie"].partition(";")[0]}


@pytest.fixture(scope="module")
def tokens(tmp_path_factory):
    (file := tmp_path_factory.mktemp("tokens") / "tokens.toml").write_text(TOKENS + LEAVER)
    return file


@pytest.fixture(scope="module")
def guarded(tokens):
    with serving(tokens.parent, "--tokens", tokens) as address:
        yield address


@pytest.fixture(scope="module")
def anna(guarded):
    with Client(guarded, token=secret("anna")) as client:
        yield client


@pytest.fixture(scope="module")
def url(guarded):
    """A dashboard with no token of its own."""
    with hosting("--server", guarded) as url:
        yield url


@pytest.fixture(scope="module")
def north(anna):
    return chosen(anna, anna.create_plan(SAW, plant="North", generations=1).id)


@pytest.mark.slow
def test_without_a_token_that_the_server_knows_there_is_only_the_login(url):
    assert b'name="token"' in call(url, "/").read()
    for headers in ({}, bearer("nobody"), {"Authorization": "Bearer é x"}):
        assert call(url, "/page/choices", **headers).status == 401
        assert json.load(call(url, LIST_RUNS, **headers))["code"] == "unauthenticated"
    for token in ("", secret("nobody")):
        assert call(url, "/login", {"token": token}).status == 401
    assert call(url, "/page/choices", **bearer("rita")).status == 200


@pytest.mark.slow
def test_the_server_enforces_and_records_each_caller(url, north):
    adopt = f"{path_of(north)}/adopt"
    assert call(url, f"{path_of(north)}.csv", **cookie(url, "rita")).status == 200
    assert call(url, adopt, {}, **cookie(url, "rita")).status == 403
    assert call(url, adopt, {}, **cookie(url, "anna"), **bearer("rita")).status == 403
    assert ask(url, "GetCaller", {}, headers=cookie(url, "rita"))["name"] == "rita"
    assert json.load(call(url, adopt, {}, **cookie(url, "anna")))["adopted_by"] == "anna"


@pytest.mark.slow
def test_what_one_caller_has_fetched_reaches_no_other(url, north):
    form = {"trials": 10, "skip_robust_plan": "true"}
    risk = json.load(call(url, f"{path_of(north)}/risk", form, **bearer("anna")))
    page = f"/page/runs/{north[0]}"
    for path in (f"{page}/outline", f"{page}/charts/{north[1]}", risk["workbook"]):
        assert call(url, path, **bearer("anna")).status == 200
        assert call(url, path, **bearer("bert")).status in (403, 404)
    assert json.load(call(url, "/page/plants", **bearer("bert"))) == {"plants": []}


@pytest.mark.slow
def test_a_revoked_token_loses_its_login(url, tokens):
    login = cookie(url, "lee")
    assert call(url, "/page/choices", **login).status == 200
    tokens.write_text(TOKENS)
    wait_until(lambda: call(url, "/page/choices", **login).status == 401)


@pytest.mark.slow
def test_both_of_its_own_secrets_are_accepted_and_the_first_is_sent(guarded, tmp_path):
    (file := tmp_path / "token").write_text(f"{secret('anna')}\n{secret('old')}\n")
    with hosting("--server", guarded, "--token-file", file) as url:
        old = cookie(url, "old")
        for headers, name in ((old, "anna"), (bearer("old"), "anna"), (bearer("rita"), "rita")):
            assert json.load(call(url, "/page/caller", **headers))["name"] == name
        file.write_text(secret("anna"))
        for headers in (old, bearer("old"), {}):
            assert call(url, "/page/caller", **headers).status == 401


@pytest.mark.slow
def test_beyond_loopback_only_the_tokens_of_the_server_let_anyone_in(guarded, server, tmp_path):
    certificate, key = make_certificate(tmp_path, "localhost")
    flags = ("--host", "0.0.0.0", "--tls-cert", certificate, "--tls-key", key)

    def status(url, headers):
        port, trust = int(url.rpartition(":")[2]), ssl.create_default_context(cafile=certificate)
        connection = HTTPSConnection("localhost", port, timeout=DEADLINE, context=trust)
        connection.request("GET", "/api/v1/runs", headers=headers | {"Connection": "close"})
        return connection.getresponse().status

    # The second server lets anyone in, so it vouches for nobody.
    for address, with_token in ((guarded, 200), (server, 401)):
        with hosting("--server", address, *flags) as url:
            assert [status(url, {}), status(url, bearer("rita"))] == [401, with_token]


def test_only_so_many_values_are_remembered():
    recent = Recent[int](2)
    recent.put("a", 1)
    recent.put("b", 2)
    recent.get("a")
    recent.put("c", 3)
    assert [recent.get(key) for key in "abc"] == [1, None, 3]


def log_in(page, name):
    page.get_by_label("Token").fill(secret(name))
    page.keyboard.press("Enter")
    expect(page.locator(".caller")).to_contain_text(name)


def test_a_reader_is_told_so_and_a_planner_decides_a_conflict(page, url, anna, complaints):
    mine = chosen(anna, anna.create_plan(SAW, plant="South", generations=1).id)
    theirs = replanned(anna, mine)
    page.goto(url)
    log_in(page, "rita")
    expect(page.locator(".new-run")).to_contain_text("may only read")
    page.goto(f"{url}/runs/{mine[0]}")
    expect(page.locator(".desk")).to_contain_text("may only read")
    expect(page.get_by_role("button", name="Compare runs")).to_be_enabled()
    expect(page.get_by_role("button", name="Adopt this plan")).to_be_disabled()

    page.get_by_role("button", name="Log out").click()
    log_in(page, "bert")
    with page.expect_response("**/in-force"):
        page.goto(f"{url}/runs/{mine[0]}")
    plan_on_show(page)
    anna.adopt_solution(*theirs)
    press(page, "Adopt this plan")
    expect(page.locator(".toast")).to_contain_text(f"anna adopted plan {theirs[1]} of run")
    assert anna.get_plant("South").in_force.run_id == theirs[0]

    press(page, "Adopt mine anyway")
    expect(page.locator(".tabs .badge")).to_contain_text("by bert")
    assert anna.get_plant("South").in_force.run_id == mine[0]
    complaints[:] = [text for text in complaints if "409" not in text]
