"""Calls through a real dashboard to the shared server."""

import base64
import gzip
import json
import uuid

import pytest
from google.rpc.error_details_pb2 import BadRequest

from paretoshop.v1 import orchestrator_pb2 as api
from tests.http.calling import ENVELOPED, PLAN, SHOP, call, enveloped, events, send, unwrapped


def refusal(response):
    error = response.json()
    faults = [part["debug"]["field_violations"][0]["field"] for part in error.get("details", [])]
    return response.status_code, error["code"], *faults


def test_either_spelling_is_read_and_defaults_are_written(dashboard, run_id):
    first = call(dashboard, "ListSolutions", {"run_id": run_id})["solutions"][0]["id"]
    answer = call(dashboard, "GetSolution", {"run_id": run_id, "solution_id": first})

    assert answer == call(dashboard, "GetSolution", {"runId": run_id, "solutionId": str(first)})
    assert min(row["start"] for row in answer["solution"]["schedule"]) == 0
    assert "next_page_token" in call(dashboard, "ListRuns")


def test_binary_and_compressed_requests_are_read(dashboard, run_id):
    request = gzip.compress(api.GetRunRequest(run_id=run_id).SerializeToString())
    headers = {"Content-Type": "application/proto", "Content-Encoding": "gzip", "Cookie": "a=\xe9"}

    response = send(dashboard, "GetRun", request, headers=headers)

    assert api.GetRunResponse.FromString(response.content).run.id == run_id
    broken = send(dashboard, "GetRun", gzip.compress(b"\xff"), headers=headers)
    assert refusal(broken) == (400, "invalid_argument")


@pytest.mark.parametrize(
    ("body", "place", "words"),
    [
        (b'{"plant": "a",\n}', None, "line 2 column 1"),
        (b"\xff", None, "not JSON"),
        (b"[" * 100_000, None, "not JSON"),
        (b"[]", None, "must be an object"),
        (b'{"plant": "a", "plant": "b"}', None, "'plant' is given 2 times"),
        ({"shop": {"jobs": [{}, {"dew": 1}]}}, "shop.jobs[1].dew", "Job has name, operations"),
        ({"\ud800": 1}, "?", "no such field"),
        ({"request_id": "a", "requestId": "b"}, "requestId", "also given as request_id"),
        ({"settings": []}, "settings", "must be an object"),
        ({"settings": {"time_limit": True}}, "settings.time_limit", "must be a number"),
        ({"settings": {"max": {"makespan": None}}}, "settings.max[makespan]", "a number"),
        ({"settings": {"seed": -1}}, "settings.seed", "out of range"),
        ({"settings": {"algorithm": "tabu"}}, "settings.algorithm", "ALGORITHM_TABU"),
        ({"shop": {"jobs": [{"due": "Friday"}]}}, "shop.jobs[0].due", "Friday"),
        ({"shop": {"now": 10**400}}, "shop.now", "too large"),
        ({"files": [{"content": "job,time"}]}, "files[0].content", "base64"),
        ({"files": [{"content": "", "text": ""}]}, "files[0]", "multiple"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_json_is_refused_with_its_place(dashboard, body, place, words):
    response = send(dashboard, "CreatePlan", body)

    assert refusal(response) == (400, "invalid_argument", *([place] if place else []))
    assert words in response.json()["message"]


def test_the_orchestrators_refusal_comes_back_whole(dashboard):
    response = send(dashboard, "CreateRun", {"shop": SHOP, "settings": {"objectives": ["joy"]}})

    [detail] = response.json()["details"]
    [fault] = BadRequest.FromString(base64.b64decode(detail["value"] + "==")).field_violations
    assert refusal(response) == (400, "invalid_argument", fault.field)
    assert "objectives" in fault.field
    assert "joy" in response.json()["message"]
    assert refusal(send(dashboard, "GetRun", {"run_id": "none"})) == (404, "not_found")


@pytest.mark.parametrize(
    ("method", "options", "status", "words"),
    [
        ("GetRuns", {}, 404, "/openapi.json"),
        ("ListRuns", {"verb": "GET"}, 405, "with POST"),
        ("Solve", {"verb": "GET"}, 405, "with POST"),
        ("ListRuns", {"headers": {"Content-Type": "application/grpc"}}, 415, "application/json"),
        ("RestoreBackup", {}, 415, "application/connect+json"),
        ("ListRuns", {"params": {"plant": "a"}}, 400, "in the body"),
        ("WatchRun", {"verb": "GET", "params": {"run": "a"}}, 400, "has run_id"),
        ("WatchRun", {"verb": "GET", "params": {"run_id": "none"}}, 404, "none"),
    ],
)
def test_a_wrong_way_to_call_is_explained(dashboard, method, options, status, words):
    response = send(dashboard, method, **options)

    assert response.status_code == status
    assert words in response.json()["message"]


def test_the_size_limit_holds_however_a_request_is_sent(dashboard):
    large = json.dumps({"plant": "a" * 2**20}).encode()
    packed = send(dashboard, "ListRuns", gzip.compress(large), headers={"Content-Encoding": "gzip"})

    assert refusal(send(dashboard, "ListRuns", large)) == (413, "resource_exhausted")
    assert refusal(send(dashboard, "ListRuns", iter([large]))) == (413, "resource_exhausted")
    assert refusal(packed) == (429, "resource_exhausted")


def test_a_key_makes_one_run_of_a_repeated_request(dashboard):
    key = str(uuid.uuid4())
    headers = {"Idempotency-Key": key}

    run_id = call(dashboard, "CreatePlan", PLAN, headers=headers)["run"]["id"]

    quoted = {"Idempotency-Key": f'"{key}"'}
    assert call(dashboard, "CreatePlan", PLAN, headers=quoted)["run"]["id"] == run_id
    assert call(dashboard, "CreatePlan", PLAN | {"request_id": key})["run"]["id"] == run_id
    changed = send(dashboard, "CreatePlan", PLAN | {"settings": {"stall": 1}}, headers=headers)
    assert refusal(changed) == (409, "already_exists")
    twice = send(dashboard, "ReportProgress", {"replan": {"request_id": "b"}}, headers=headers)
    assert refusal(twice) == (400, "invalid_argument", "replan.request_id")


def test_a_stream_is_the_same_as_events_and_in_envelopes(dashboard, run_id):
    request = {"run_id": run_id, "after_generation": 0}
    responses = (
        send(dashboard, "WatchRun", verb="GET", params=request),
        send(dashboard, "WatchRun", request),
        send(dashboard, "WatchRun", enveloped(request), headers=ENVELOPED),
    )

    messages = unwrapped(responses[2].content)
    assert messages[-2]["update"]["run"]["state"] == "RUN_STATE_FINISHED"
    for response in responses[:2]:
        assert response.headers["Content-Type"].startswith("text/event-stream")
        assert [data for _, data in events(response)] == messages
    assert {response.headers["X-Accel-Buffering"] for response in responses} == {"no"}
