"""Workers that are absent, hung, frozen, new or leaving."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import SimpleNamespace

import grpc
import pytest

from paretoshop.v1 import run_pb2
from paretoshop_services.orchestrator.calls.gateway import WorkerError, _Route
from paretoshop_services.runtime.guard import WITNESS_HEADER
from tests.services.harness import random_shop
from tests.support import DEADLINE, wait_until
from tests.support.ports import free_port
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
    limited = server.create(time_limit=0.01)

    assert f"decoder at 127.0.0.1:{port}" in server.await_state(patient, WAITING).message
    assert server.metric("runs", state="waiting") >= 1
    server.await_state(stopped, WAITING)
    assert server.call("StopRun", run_id=stopped).run.stop_reason == run_pb2.STOP_REASON_STOPPED
    assert "decoder" in server.finish(stopped).message
    server.await_state(limited, WAITING)

    launch("serve", "decoder", port=port)
    run = server.finish(patient)
    assert (run.progress.generation, run.message) == (2, "")
    assert server.finish(limited).stop_reason == run_pb2.STOP_REASON_TIME_LIMIT
    assert server.front(limited)


@pytest.mark.slow
def test_a_frozen_replica_costs_a_retry_long_before_the_deadline(orchestrate, launch, workers):
    frail = launch("serve", "local-search").ready()
    replicas = f"{workers['local-search'].address},{frail.address}"
    server = orchestrate("--local-search", replicas, "--call-timeout", 10 * DEADLINE)
    run_id = server.create(generations=ENDLESS)

    # A freeze costs nothing if it falls while the connection is being renewed.
    for _ in range(5):
        frail.thaw()
        served = frail.metric("requests_total", code="OK")
        wait_until(lambda served=served: frail.metric("requests_total", code="OK") > served)
        frail.freeze()
        server.reach(run_id, server.get(run_id).progress.generation + 10)
        if retries := server.metric("worker_retries_total", reason="UNAVAILABLE"):
            break

    assert retries
    assert server.get(run_id).state == run_pb2.RUN_STATE_RUNNING
    assert server.metric("worker_retries_total", reason="DEADLINE_EXCEEDED") == 0


@pytest.mark.slow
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


def test_a_run_that_is_stopped_frees_its_workers(orchestrate):
    begun, freed = threading.Event(), threading.Event()

    def hang(_, context):
        context.add_callback(freed.set)
        begun.set()
        freed.wait(DEADLINE)

    with broken_decoder(hang) as hung:
        server = orchestrate("--decoder", hung, "--call-timeout", 10 * DEADLINE)
        run_id = server.create(generations=1)
        assert begun.wait(DEADLINE)
        server.call("StopRun", run_id=run_id)

        assert freed.wait(DEADLINE / 2)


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


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_worker_is_not_healthy_until_its_kernels_are_compiled(launch, tmp_path):
    port = str(free_port())
    environment = {"PARETOSHOP_CACHE": str(tmp_path / "cold"), "PARETOSHOP_HEALTH_PORT": port}
    worker = launch("serve", "local-search", environment=environment)

    assert wait_until(worker.health) == "NOT_SERVING"
    probe = [sys.executable, "-m", "paretoshop_services", "probe"]
    assert subprocess.run(probe, env=environment, capture_output=True).stderr == b"not serving\n"
    assert worker.terminate() == 0


# Loaded by every Python process of a cluster. It stands for a kernel that crashes on one shop.
CRASH_ON_POISON = """
import os, sys
if "decoder" in sys.orig_argv:
    from paretoshop_services.workers.worker import ShopCache
    resolve = ShopCache.resolve
    def crashing(self, reference):
        digest, shop = resolve(self, reference)
        if len(shop.arrays.jobs) == 13:
            os.kill(os.getpid(), 9)
        return digest, shop
    ShopCache.resolve = crashing
"""


@pytest.mark.slow
def test_a_task_that_always_crashes_its_worker_fails_its_own_run_alone(launch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(CRASH_ON_POISON)
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    up = launch("up", "--state", tmp_path / "state", environment={"PYTHONPATH": path}).ready()
    innocent = up.create(algorithm="nsga2", generations=ENDLESS)
    up.reach(innocent, 1)

    poisoned = up.create(random_shop(jobs=13), generations=1)
    run = up.await_state(poisoned, run_pb2.RUN_STATE_FAILED)

    assert "crashed the decoder worker" in run.message
    run = up.reach(innocent, up.get(innocent).progress.generation + 2)
    assert run.state == run_pb2.RUN_STATE_RUNNING


def test_a_lost_call_counts_as_a_crash_only_once_for_each_process():
    route = _Route(pool=SimpleNamespace(role="decoder"), timeout=1)

    def lose(*metadata):
        code, headers = grpc.StatusCode.UNAVAILABLE, grpc.aio.Metadata(*metadata)
        route.note_loss(grpc.aio.AioRpcError(code, headers, grpc.aio.Metadata()))

    for _ in range(10):
        lose()
        lose((WITNESS_HEADER, "cut off"))
        lose((WITNESS_HEADER, "also cut off"))
    with pytest.raises(WorkerError, match="crashed the decoder worker"):
        lose((WITNESS_HEADER, "a third"))
