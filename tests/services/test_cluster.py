"""The child processes of `up` and of a private cluster."""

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

from paretoshop._channel import Endpoint
from paretoshop._cluster import PrivateCluster
from paretoshop._cluster.config import ROLES
from paretoshop.errors import InputError
from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop.v1 import orchestrator_pb2_grpc, run_pb2
from tests.services.harness import fails_to_start, refusal, run_request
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


def test_up_says_when_its_port_is_taken(orchestrator, tmp_path):
    status, error = fails_to_start("up", "--port", orchestrator.port, "--state", tmp_path)

    assert (status, "the port is in use" in error) == (1, True)


def test_a_private_cluster_is_closed_to_others_and_cleans_up(monkeypatch, tmp_path):
    deep = tmp_path / ("too long for a socket " * 5)
    deep.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(deep))
    others = set(psutil.Process().children())
    cluster = PrivateCluster(workers=1)
    # Started by a thread that then ends, as in a notebook.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(cluster.start).result()

    with cluster, Endpoint(cluster.address).open() as channel:
        children = set(psutil.Process().children()) - others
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


def test_no_child_or_file_outlives_a_parent_that_is_killed_while_they_compile(tmp_path_factory):
    scratch, cache = tmp_path_factory.mktemp("t"), tmp_path_factory.mktemp("cold")
    script = (
        "from paretoshop._cluster import PrivateCluster\n"
        "with PrivateCluster(1, lambda: print('compiling', flush=True)): input()"
    )
    environment = os.environ | {"TMPDIR": str(scratch), "PARETOSHOP_CACHE": str(cache)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], env=environment, **pipes) as parent:
        assert parent.stdout.readline() == b"compiling\n"
        children = children_of(parent.pid).values()
        wait_until(lambda: list(cache.rglob("*.lock")))
        parent.send_signal(signal.SIGKILL)

    assert len(children) == 4
    wait_until(lambda: all(map(is_gone, children)), seconds=30)
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("workers", [0, -1, 1.5, "2", 10**6])
def test_a_private_cluster_needs_a_sensible_number_of_workers(workers):
    with pytest.raises(InputError, match="workers"):
        PrivateCluster(workers)
