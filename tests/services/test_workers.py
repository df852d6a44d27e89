"""Workers that are absent, hung, frozen, new or leaving."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc

from paretoshop.v1 import run_pb2
from tests.services.harness import free_port, random_shop
from tests.support import DEADLINE, wait_until
from tests.support.shops import ENDLESS

WAITING = run_pb2.RUN_STATE_WAITING


@contextmanager
def broken_decoder(handle):
    """A server in the decoder's place, with a fault that the real one cannot be made to have."""
    server = grpc.server(ThreadPoolExecutor(16))
    handlers = {"Decode": grpc.unary_unary_rpc_method_handler(handle)}
    server.add_generic_rpc_handlers(
        [grpc.method_handlers_generic_handler("paretoshop.v1.DecoderService", handlers)]
    )
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        yield f"127.0.0.1:{port}"
    finally:
        server.stop(None)


def test_without_a_worker_a_run_says_so_and_can_still_end_or_go_on(orchestrate, launch):
    port = free_port()
    server = orchestrate("--decoder", f"127.0.0.1:{port}")
    patient, stopped = server.create(generations=2), server.create(generations=2)
    limited = server.create(time_limit=0.5)

    assert f"decoder at 127.0.0.1:{port}" in server.await_state(patient, WAITING).message
    assert server.metric("runs", state="waiting") >= 1
    assert server.call("StopRun", run_id=stopped).run.stop_reason == run_pb2.STOP_REASON_STOPPED
    assert server.finish(limited).stop_reason == run_pb2.STOP_REASON_TIME_LIMIT
    assert "decoder" in server.get(limited).message

    launch("serve", "decoder", port=port)
    run = server.finish(patient)
    assert (run.progress.generation, run.message) == (2, "")


def test_a_frozen_replica_costs_a_retry_long_before_the_deadline(orchestrate, launch, workers):
    frail = launch("serve", "local-search").ready()
    replicas = f"{workers['local-search'].address},{frail.address}"
    server = orchestrate("--local-search", replicas, "--call-timeout", 10 * DEADLINE)
    run_id = server.create(generations=ENDLESS)
    wait_until(lambda: frail.metric("requests_total", code="OK"))

    frail.freeze()
    server.reach(run_id, server.get(run_id).progress.generation + 10)

    assert server.get(run_id).state == run_pb2.RUN_STATE_RUNNING
    assert server.metric("worker_retries_total", reason="DEADLINE_EXCEEDED") == 0


def test_a_hung_call_meets_its_deadline_and_goes_elsewhere(orchestrate, orchestrator, workers):
    def hang(_, context):
        ended = threading.Event()
        context.add_callback(ended.set)
        ended.wait(30)

    with broken_decoder(hang) as hung:
        replicas = f"{hung},{workers['decoder'].address}"
        server = orchestrate("--decoder", replicas, "--call-timeout", 0.2)
        outcomes = [server.outcome(server.create(generations=3)) for _ in range(3)]

    assert server.metric("worker_retries_total", worker="decoder", reason="DEADLINE_EXCEEDED") > 0
    assert outcomes == [orchestrator.outcome(orchestrator.create(generations=3))] * 3


def test_a_deadline_that_is_too_short_grows_until_calls_fit(orchestrate, orchestrator):
    server = orchestrate("--call-timeout", 0.0005)

    outcome = server.outcome(server.create(generations=2))
    assert outcome == orchestrator.outcome(orchestrator.create(generations=2))
    assert server.metric("worker_retries_total", reason="DEADLINE_EXCEEDED") > 0


def test_a_worker_that_keeps_failing_fails_the_run_with_its_reason(orchestrate):
    with broken_decoder(lambda _, call: call.abort(grpc.StatusCode.INTERNAL, "no luck")) as address:
        server = orchestrate("--decoder", address)
        run = server.await_state(server.create(generations=1), run_pb2.RUN_STATE_FAILED)

    assert run.message == "the decoder worker failed with INTERNAL: no luck"


def test_every_replica_learns_the_shop_and_one_can_leave_in_mid_run(orchestrate, launch, workers):
    replicas = [launch("serve", "local-search") for _ in range(2)]
    addresses = [replica.ready().address for replica in (*replicas, workers["local-search"])]
    server = orchestrate("--local-search", ",".join(addresses))
    run_id = server.create(random_shop(seed=77), generations=ENDLESS)

    wait_until(lambda: all(each.metric("requests_total", code="OK") > 10 for each in replicas))
    assert server.metric("worker_retries_total", reason="FAILED_PRECONDITION") < 10

    assert replicas[0].terminate() == 0
    run = server.reach(run_id, server.get(run_id).progress.generation + 10)
    assert run.state == run_pb2.RUN_STATE_RUNNING


def test_a_worker_is_not_healthy_until_its_kernels_are_compiled(launch, tmp_path):
    port = str(free_port())
    environment = {"PARETOSHOP_CACHE": str(tmp_path / "cold"), "PARETOSHOP_HEALTH_PORT": port}
    worker = launch("serve", "local-search", environment=environment)

    assert wait_until(worker.health) == "NOT_SERVING"
    probe = [sys.executable, "-m", "paretoshop_services", "probe"]
    assert subprocess.run(probe, env=environment, capture_output=True).stderr == b"not serving\n"
    assert worker.terminate() == 0
