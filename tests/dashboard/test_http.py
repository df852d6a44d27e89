"""The public routes, the event feed and the guards, as another program meets them."""

import json

import pytest

from paretoshop import Client, Result
from tests.dashboard.hosting import call, hosting, start_example, updates
from tests.support import ROOT, run_cli
from tests.support.ports import free_port


def test_the_feed_rebuilds_the_front_and_ends_with_the_run(dashboard, server):
    run_id = start_example(dashboard, generations=4, objectives="makespan,total_workload", seed=3)
    feed, front = list(updates(dashboard, run_id)), {}
    for update in feed:
        front = {} if update["snapshot"] else front
        front = {key: value for key, value in front.items() if key not in update["removed"]}
        front |= {solution["id"]: solution["objectives"] for solution in update["added"]}

    with Client(server) as client:
        assert front == {s.id: s.objectives for s in client.result(run_id).solutions}
    assert feed[0]["snapshot"]
    run = json.load(call(dashboard, f"/api/v1/runs/{run_id}"))
    assert feed[-1]["run"] == run
    assert (run["stop_reason"], run["settings"]["seed"]) == ("generations", 3)
    assert run in json.load(call(dashboard, "/api/v1/runs"))["runs"]
    history = json.load(call(dashboard, f"/api/v1/runs/{run_id}/history"))["history"]
    assert (history[-1]["generation"], history[-1]["best"]) == (4, run["progress"]["best"])


def test_the_feed_has_the_fields_that_its_page_documents(dashboard):
    page = (ROOT / "docs" / "dashboard.md").read_text(encoding="utf-8")
    documented = json.loads(page.split("```json")[1].split("```")[0])
    *_, sent = updates(dashboard, start_example(dashboard, generations=1))

    def fields(update):
        run = update["run"]
        return [set(part) for part in (update, run, run["settings"], run["progress"])]

    assert fields(sent) == fields(documented)


def test_a_result_and_a_solution_download_in_every_format(dashboard, tmp_path):
    run_id = start_example(dashboard, generations=2)
    list(updates(dashboard, run_id))

    def loaded(name):
        (tmp_path / "saved.json").write_bytes(
            call(dashboard, f"/api/v1/runs/{run_id}/{name}").read()
        )
        return Result.load(tmp_path / "saved.json")

    last = loaded("result.json").solutions[-1]
    assert list(loaded(f"solutions/{last.id}.json").solutions) == [last]
    for extension, mark in {
        "csv": b"Drive shaft",
        "xlsx": b"PK",
        "svg": b"<svg",
        "html": b"<html",
    }.items():
        response = call(dashboard, f"/api/v1/runs/{run_id}/solutions/{last.id}.{extension}")
        assert response.headers.get_filename() == f"workshop-solution-{last.id}.{extension}"
        assert mark in response.read()
    assert call(dashboard, f"/api/v1/runs/{run_id}/result.exe").status == 404


@pytest.mark.parametrize(
    ("form", "field"),
    [
        ({}, "shop"),
        ({"shop": "examples/workshop.csv"}, "shop"),
        ({"example": "none"}, "example"),
        ({"example": "workshop", "seed": "1.5"}, "seed"),
        ({"example": "workshop", "time_limit": "nan"}, "time_limit"),
        ({"example": "workshop", "timelimit": "5"}, "timelimit"),
        ({"example": "workshop", "objectives": "speed"}, "objectives"),
    ],
)
def test_a_bad_form_names_its_field(dashboard, form, field):
    response = call(dashboard, "/api/v1/runs", form)
    assert (response.status, json.load(response)["error"]["field"]) == (400, field)


@pytest.mark.parametrize("path", ["", "/events", "/history", "/result.json", "/solutions/1.csv"])
def test_an_unknown_run_is_not_found(dashboard, path):
    assert call(dashboard, f"/api/v1/runs/none{path}").status == 404


def test_only_known_hosts_and_the_page_s_own_origin_are_served(dashboard):
    for host in ("localhost:1", "[::1]:8050", "plans.test"):
        assert call(dashboard, "/", Host=host).status == 200
    for host in ("other.test", "localhost.other.test", "[", ""):
        assert call(dashboard, "/", Host=host).status == 403
    assert call(dashboard, "/healthz", Host="other.test").read() == b"ok"
    for origin in ("http://other.test", "http://127.0.0.1:1", "null"):
        assert call(dashboard, "/api/v1/runs", {"example": "workshop"}, Origin=origin).status == 403
    assert call(dashboard, "/api/v1/runs", Origin=dashboard).status == 200


def test_every_response_has_the_policy(dashboard):
    for path in ("/", "/static/live.js", "/api/v1/runs", "/nothing"):
        policy = call(dashboard, path).headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'")
        assert "unsafe" not in policy


def test_an_upload_over_the_limit_is_refused_unread(dashboard):
    assert call(dashboard, "/api/v1/runs", {}, Content_Length=2**20 + 1).status == 413


def test_a_token_guards_all_but_health_and_a_lost_server_is_a_clear_error():
    with hosting("--server", f"127.0.0.1:{free_port()}", env={"PARETOSHOP_TOKEN": "sesame"}) as url:
        assert call(url, "/healthz").status == 200
        for path in ("/api/v1/runs", "/api/v1/runs/a/events", "/page/choices"):
            assert call(url, path).status == 401
            assert call(url, path, Authorization="Bearer other").status == 401
        login = call(url, "/login", {"token": "sesame", "next": "//other.test"})
        assert (login.status, login.headers["Location"]) == (303, "/")
        assert "HttpOnly" in login.headers["Set-Cookie"]
        assert "sesame" not in login.headers["Set-Cookie"]

        response = call(url, "/api/v1/runs", Authorization="Bearer sesame")
        assert response.status == 503
        assert "cannot reach the server" in json.load(response)["error"]["message"]


def test_beyond_loopback_it_must_be_protected_or_told_not_to_be():
    refused = run_cli("dashboard", "--host", "0.0.0.0")
    assert refused.returncode == 2
    assert "--insecure" in refused.stderr


def test_a_port_in_use_is_a_clear_error(dashboard):
    refused = run_cli("dashboard", "--port", dashboard.rpartition(":")[2])
    assert refused.returncode == 1
    assert refused.stderr.endswith("Address already in use. Choose another --port or --host\n")


@pytest.mark.slow
def test_its_own_cluster_keeps_runs_in_a_state_folder(tmp_path):
    with hosting("--workers", 1, "--state", tmp_path) as url:
        run_id = start_example(url, generations=1)
        *_, last = updates(url, run_id)
    with hosting("--workers", 1, "--state", tmp_path) as url:
        assert json.load(call(url, "/api/v1/runs"))["runs"] == [last["run"]]


def test_a_program_plans_replans_edits_and_adopts_over_http(dashboard):
    def ask(path, form=None, status=200):
        response = call(dashboard, f"/api/v1/{path}", form)
        assert response.status == status, response.read()
        return json.load(response)

    def chosen(run):
        list(updates(dashboard, run["id"]))
        offer = ask(f"runs/{run['id']}/offers")["offers"][0]
        return f"runs/{run['id']}/solutions/{offer['id']}"

    first = ask("plans", {"example": "week", "generations": 1, "name": "Week 1"}, 201)
    row = ask(f"{chosen(first)}/dispatch-lists")["lists"][-1]["rows"][-1]
    changes = json.dumps([{"new_due_date": {"job": row["job"], "due": 1}}])
    second = ask(f"{chosen(first)}/replan", {"changes": changes, "generations": 1}, 201)
    assert (second["shop_name"], second["origin"]["run_id"]) == ("Week 1", first["id"])
    assert row["job"] in [order["job"] for order in ask(f"{chosen(second)}/explanation")["orders"]]

    third = ask(f"{chosen(second)}/edit", {"job": row["job"], "operation": row["operation"]}, 201)
    assert ask(f"{chosen(third)}/comparison?run={second['id']}")["operation_count"] == 0
    adoption = ask(f"{chosen(third)}/adopt", {})
    assert ask(f"adoptions?run={first['id']}")["adoptions"] == [adoption]

    for route, form in (
        ("replan", {"changes": "[1"}),
        ("replan", {"changes": '[{"machine_up": {}}]'}),
        ("replan", {"changes": "[{}]"}),
        ("replan", {"now": "soon"}),
        ("replan", {"frieze": "8"}),
        ("edit", {"unpin": "perhaps"}),
    ):
        assert [ask(f"{chosen(first)}/{route}", form, 400)["error"]["field"]] == [*form]
