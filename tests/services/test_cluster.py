"""The child processes of `up` and of a private cluster."""

import json
import os
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

import grpc
import psutil
import pytest

from paretoshop import Client
from paretoshop.errors import InputError
from paretoshop.local.cluster import Cluster, PrivateCluster
from paretoshop.rpc.channel import Endpoint
from paretoshop.rpc.config import ROLES, Listener, ServiceConfig
from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop.v1 import orchestrator_pb2_grpc, run_pb2
from tests.services.harness import fails_to_start, random_shop, refusal, run_request
from tests.support import wait_until
from tests.support.shops import ENDLESS


def children_of(pid):
    """The running services that a process started, by role."""
    found = {}
    for child in psutil.Process(pid).children():
        with suppress(psutil.Error):
            if "paretoshop_services" in (command := child.cmdline()):
                found[command[-1]] = child
    return found


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_up_restarts_dead_children_and_leaves_none_behind(launch, tmp_path):
    up = launch("up", "--state", tmp_path / "state", "--workers", 1).ready()
    # The limit is far shorter than the workers' start, which must not count.
    assert up.finish(up.create(time_limit=0.01)).progress.generation >= 1
    run_id = up.create(generations=ENDLESS)

    first = children_of(up.process.pid)
    assert set(first) == set(ROLES)
    for child in first.values():
        child.kill()
    wait_until(lambda: all(map(is_gone, first.values())))
    run = up.reach(run_id, up.ready().get(run_id).progress.generation + 2)
    assert run.state == run_pb2.RUN_STATE_RUNNING

    second = children_of(up.process.pid)
    assert up.terminate() == 0
    assert len(second) == 4
    assert all(map(is_gone, second.values()))
    assert sum(entry["event"] == "restarting a service" for entry in up.logs()) == 4


@pytest.mark.slow
def test_frozen_children_are_restarted_and_the_run_goes_on(tmp_path):
    config = ServiceConfig(listener=Listener(), state=str(tmp_path), threads=1, freeze_timeout=4)
    others = set(psutil.Process().children())
    with Cluster(config, None) as cluster, Client(cluster.address) as client:
        children = set(psutil.Process().children()) - others
        run = client.create_run(random_shop(), generations=ENDLESS, width=1)
        for child in children:
            child.suspend()

        wait_until(lambda: all(map(is_gone, children)))
        goal = client.get_run(run.id).progress.generation + 2
        assert any(update.run.progress.generation >= goal for update in client.watch(run.id))
    assert len(children) == 4


def test_a_service_whose_event_loop_hangs_gives_no_more_signs_of_life():
    script = """
import asyncio, os, time
from paretoshop.rpc.config import Listener, ServiceConfig
from paretoshop.rpc.reports import PULSE_SECONDS, Report
from paretoshop_services.runtime.parent import Parent, exit_now

async def serve(parent):
    parent.watch(asyncio.get_running_loop())
    parent.tell(Report("ready"))
    time.sleep(3 * PULSE_SECONDS)
    parent.tell(Report("failed"))
    await asyncio.sleep(600)

asyncio.run(serve(Parent(ServiceConfig(listener=Listener(), parent=os.getppid()))))
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        events = (json.loads(line)["event"] for line in child.stdout)
        assert "ready" in events
        assert [next(events), next(events)] == ["failed", "alive"]


def test_up_says_when_its_port_is_taken(orchestrator, tmp_path):
    status, error = fails_to_start("up", "--port", orchestrator.port, "--state", tmp_path)

    assert (status, "the port is in use" in error) == (1, True)


def test_a_private_cluster_is_closed_to_others_and_cleans_up(monkeypatch, tmp_path):
    deep = tmp_path / ("too long for a socket " * 5)
    deep.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(deep))
    others = set(psutil.Process().children(recursive=True))
    cluster = PrivateCluster(workers=1)
    # Started by a thread that then ends, as in a notebook.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(cluster.start).result()

    with cluster, Endpoint(cluster.address).open() as channel:
        children = set(psutil.Process().children(recursive=True)) - others
        folder = Path(unquote(cluster.address.removeprefix("unix:"))).parent
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
        for child in children:
            assert not child.net_connections("inet")
            assert cluster.token not in " ".join(child.cmdline())
            assert os.getpgid(child.pid) != os.getpgid(0), "Ctrl-C would reach it"

        solve = orchestrator_pb2_grpc.OrchestratorServiceStub(channel).Solve
        request = run_request(kind=api.SolveRequest, generations=1)
        assert refusal(list, solve(request)).code() == grpc.StatusCode.UNAUTHENTICATED
        *_, last = solve(request, metadata=Endpoint(cluster.address, cluster.token).metadata)
        assert last.update.run.progress.front_size > 0

    assert len(children) == 4
    assert all(map(is_gone, children))
    assert not folder.exists()


@pytest.mark.slow
def test_no_child_or_file_outlives_a_parent_that_is_killed_while_they_compile(tmp_path_factory):
    scratch, cache = tmp_path_factory.mktemp("t"), tmp_path_factory.mktemp("cold")
    script = (
        "import paretoshop as p\np.solve(p.Shop([p.Job('A', [p.Operation({'M': 1})])]), workers=1)"
    )
    environment = os.environ | {"TMPDIR": str(scratch), "PARETOSHOP_CACHE": str(cache)}
    pipes = {"stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], env=environment, **pipes) as parent:
        assert parent.stderr.readline().startswith(b"Compiling")
        children = psutil.Process(parent.pid).children(recursive=True)
        wait_until(lambda: list(cache.rglob("*.lock")))
        parent.send_signal(signal.SIGKILL)

    assert len(children) == 4
    wait_until(lambda: all(map(is_gone, children)), seconds=30)
    assert not list(scratch.iterdir())


@pytest.mark.slow
def test_a_private_run_outlasts_the_loss_of_any_worker():
    others = set(psutil.Process().children(recursive=True))

    def workers():
        ours = set(psutil.Process().children(recursive=True)) - others
        alive = [each for each in ours if not is_gone(each)]
        return sorted((p for p in alive if "orchestrator" not in p.cmdline()), key=lambda p: p.pid)

    with PrivateCluster(1) as cluster, Client(cluster.address, token=cluster.token) as client:
        run = client.create_run(random_shop(), generations=ENDLESS, width=1)

        def advance():
            goal = client.get_run(run.id).progress.generation + 3
            assert any(update.run.progress.generation >= goal for update in client.watch(run.id))

        for victim in (0, -1):
            advance()
            before = workers()
            before[victim].kill()
            wait_until(lambda: is_gone(before[victim]))  # noqa: B023
        advance()
        last = workers()

    assert len(last) == 3
    assert not any(psutil.pid_exists(each.pid) for each in last), "one is left, if only as a zombie"


@pytest.mark.parametrize("workers", [0, -1, 1.5, "2", 10**6])
def test_a_private_cluster_needs_a_sensible_number_of_workers(workers):
    with pytest.raises(InputError, match="workers"):
        PrivateCluster(workers)
