"""What reaches the orchestrator, seen by a stand-in that answers only when it is told to."""

import queue
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection

import grpc
import pytest

from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop.v1 import orchestrator_pb2_grpc as service
from paretoshop.v1 import plants_pb2, server_pb2
from tests.dashboard.hosting import hosting
from tests.http.calling import ENVELOPED, SERVICE, enveloped, events, send, unwrapped
from tests.support import DEADLINE


class StandIn(service.OrchestratorServiceServicer):
    def __init__(self):
        self.seen = queue.Queue()

    def next_seen(self):
        return self.seen.get(timeout=DEADLINE)

    def GetCaller(self, request, context):
        return server_pb2.GetCallerResponse(is_authenticated=True)

    def PromiseOrder(self, request, context):
        ended = threading.Event()
        context.add_callback(ended.set)
        self.seen.put("begun")
        ended.wait(DEADLINE)
        self.seen.put("cancelled")
        context.abort(grpc.StatusCode.CANCELLED, "")

    def WatchPlant(self, request, context):
        yield plants_pb2.WatchPlantResponse()
        self.PromiseOrder(request, context)

    def CreateRun(self, request, context):
        self.seen.put("created")
        context.abort(grpc.StatusCode.UNAVAILABLE, "going down")

    def WatchRun(self, request, context):
        yield api.WatchRunResponse()
        context.abort(grpc.StatusCode.NOT_FOUND, "it was deleted")

    def RestoreBackup(self, requests, context):
        token = dict(context.invocation_metadata()).get("authorization")
        self.seen.put((token, b"".join(request.chunk for request in requests)))
        return server_pb2.RestoreBackupResponse(run_count=3)


@pytest.fixture(scope="module")
def stand_in():
    servicer, server = StandIn(), grpc.server(ThreadPoolExecutor(4))
    service.add_OrchestratorServiceServicer_to_server(servicer, server)
    servicer.address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    yield servicer
    server.stop(None).wait()


@pytest.fixture(scope="module")
def url(stand_in):
    with hosting("--server", stand_in.address) as url:
        yield url


@pytest.mark.parametrize(
    ("method", "body", "headers"),
    [
        ("PromiseOrder", b"{}", {"Content-Type": "application/json"}),
        ("WatchPlant", b"{}", {"Content-Type": "application/json"}),
        ("WatchPlant", enveloped({}), ENVELOPED),
    ],
)
def test_a_caller_that_hangs_up_cancels_the_call(stand_in, url, method, body, headers):
    with closing(HTTPConnection(url.removeprefix("http://"))) as connection:
        connection.request("POST", f"{SERVICE}/{method}", body, headers)
        assert stand_in.next_seen() == "begun"

    assert stand_in.next_seen() == "cancelled"


def test_a_shutdown_ends_open_calls_with_the_reason(stand_in):
    with ThreadPoolExecutor() as pool, hosting("--server", stand_in.address) as url:
        calls = (
            pool.submit(send, url, "PromiseOrder"),
            pool.submit(send, url, "WatchPlant"),
            pool.submit(send, url, "WatchPlant", enveloped({}), headers=ENVELOPED),
        )
        assert [stand_in.next_seen() for _ in calls] == ["begun"] * 3

    assert [stand_in.next_seen() for _ in calls] == ["cancelled"] * 3
    unary, as_events, in_envelopes = (each.result() for each in calls)
    assert unary.status_code == 503
    assert "shutting down" in unary.json()["message"]
    assert list(events(as_events))[-1] == ("end", {"error": unary.json()})
    assert unwrapped(in_envelopes.content)[-1] == {"error": unary.json()}


def test_a_lost_call_is_not_repeated(stand_in, url):
    response = send(url, "CreateRun")

    assert (response.status_code, response.json()["code"]) == (503, "unavailable")
    assert stand_in.next_seen() == "created"
    assert stand_in.seen.empty()


def test_a_stream_that_fails_ends_with_its_error(url):
    error = {"code": "not_found", "message": "it was deleted"}

    assert list(events(send(url, "WatchRun"))) == [("message", {}), ("end", {"error": error})]


def test_a_callers_stream_goes_on_whole_and_with_their_token_or_not_at_all(stand_in, url):
    headers = ENVELOPED | {"Authorization": "Bearer the-callers-own-token"}
    chunks = {"chunk": "YWI="}, {"chunk": "Yw=="}

    broken = send(url, "RestoreBackup", enveloped(*chunks)[:-1], headers=headers)
    whole = send(url, "RestoreBackup", enveloped(*chunks), headers=headers)

    assert unwrapped(broken.content)[0]["error"]["code"] == "invalid_argument"
    assert unwrapped(whole.content) == [{"run_count": 3}, {}]
    assert stand_in.next_seen() == (headers["Authorization"], b"abc")
