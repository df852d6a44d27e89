"""A server behind a real nginx, and a client behind a real forward proxy."""

import os
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, closing, contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import islice
from shutil import which

import pytest
import yaml

import paretoshop
from benchmarks.soak.relay import Relay
from paretoshop.rpc import addresses
from paretoshop.rpc.channel import Endpoint
from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop.v1 import orchestrator_pb2_grpc, run_pb2
from tests.services.harness import random_shop, rebuild
from tests.support import ROOT, require, run_cli, wait_until
from tests.support.ports import free_port
from tests.support.shops import ENDLESS, TWO_JOBS

NGINX = """
daemon off; master_process off; pid nginx.pid; error_log error.log;
events {{}}
http {{
  access_log access.log;
  client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .;
  scgi_temp_path .;
  server {{
    listen 127.0.0.1:{port} http2;
    client_max_body_size 50k;
    location / {{ grpc_pass grpc://{server}; grpc_read_timeout {timeout}; }}
  }}
}}
"""
PROXY_VARIABLES = ("grpc_proxy", "https_proxy", "http_proxy", "no_grpc_proxy", "no_proxy")


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(program, port, *arguments):
    path = which(program, path=f"{os.environ['PATH']}:/usr/sbin")
    require(path, f"needs {program}")
    with subprocess.Popen([path, *map(str, arguments)]) as process:
        try:
            wait_until(lambda: process.poll() is not None or listens(port))
            assert process.poll() is None
            yield f"127.0.0.1:{port}"
        finally:
            process.kill()


@pytest.fixture
def nginx(tmp_path):
    """Puts an nginx with a read timeout before a server, and gives its address."""

    def start(server, timeout):
        port, file = free_port(), tmp_path / "nginx.conf"
        file.write_text(NGINX.format(port=port, server=server.address, timeout=timeout))
        flags = ("-p", tmp_path, "-c", file, "-e", "error.log")
        return stack.enter_context(running("nginx", port, *flags))

    with ExitStack() as stack:
        yield start


def timeouts(folder):
    return (folder / "error.log").read_text().count("upstream timed out")


def quiet_run(server):
    """A run that stays in the queue of a server that takes one at a time, and the one before it."""
    first = server.create(random_shop(2, 2, 2), generations=ENDLESS, width=1)
    return server.create(generations=2), first


@pytest.mark.slow
def test_quiet_streams_that_nginx_ends_are_resumed_and_the_result_is_saved(
    orchestrate, nginx, tmp_path
):
    server = orchestrate("--max-runs", 1, "--heartbeat", 600)
    address, (queued, first) = nginx(server, "300ms"), quiet_run(server)
    output, seen = tmp_path / "result.json", []

    def release_the_queue():
        wait_until(lambda: seen)
        before = timeouts(tmp_path)
        wait_until(lambda: len(server.call("ListRuns").runs) == 3)
        wait_until(lambda: timeouts(tmp_path) > before + 8)
        server.call("StopRun", run_id=first)

    with paretoshop.Client(address) as client:
        threads = [
            threading.Thread(target=release_the_queue),
            threading.Thread(target=seen.extend, args=[client.watch(queued, replay=True)]),
        ]
        for thread in threads:
            thread.start()
        paretoshop.write(TWO_JOBS, tmp_path / "shop.json")
        flags = ("--server", address, "--generations", 2, "--output", output)
        solved = run_cli("solve", tmp_path / "shop.json", *flags)
        for thread in threads:
            thread.join()

    assert solved.returncode == 0, solved.stderr
    assert paretoshop.Result.load(output).generations == 2
    assert [update.run.state for update in seen].count("queued") == 1
    assert seen[-1].run.state == "finished"


def test_heartbeats_keep_any_client_connected_and_change_nothing(orchestrate, nginx, tmp_path):
    server = orchestrate("--max-runs", 1, "--heartbeat", 0.05)
    address, (queued, first) = nginx(server, "2s"), quiet_run(server)

    with Endpoint(address).open() as channel, paretoshop.Client(address) as client:
        stub = orchestrator_pb2_grpc.OrchestratorServiceStub(channel)
        raw = (each.update for each in stub.WatchRun(api.WatchRunRequest(run_id=queued)))
        ours = client.watch(queued)
        next(ours)
        opening, *beats = islice(raw, 50)
        server.call("StopRun", run_id=first)
        rest = list(raw)

        assert beats == [run_pb2.Update(run=opening.run)] * 49
        assert rebuild([opening, *beats, *rest]) == server.front(queued)
        assert next(ours).run.state == "running"
    assert timeouts(tmp_path) == 0


def test_a_request_that_is_too_large_for_nginx_says_so_at_once(orchestrator, nginx):
    with paretoshop.Client(nginx(orchestrator, "60s")) as client:
        client.list_runs(limit=1)
        with pytest.raises(paretoshop.ParetoshopError, match="client_max_body_size"):
            client.create_run(random_shop(jobs=600), generations=1)


@pytest.fixture
def environment(monkeypatch):
    for name in PROXY_VARIABLES:
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)
    return monkeypatch


@pytest.mark.parametrize(
    ("variables", "address", "expected"),
    [
        ({}, "plant.test:1", None),
        ({"http_proxy": "http://a:3128"}, "plant.test:1", "http://a:3128"),
        ({"HTTPS_PROXY": "b:3128", "http_proxy": "a:1"}, "dns:///plant.test:1", "http://b:3128"),
        ({"https_proxy": "socks5://a:1"}, "plant.test:1", None),
        ({"https_proxy": "a:1", "NO_PROXY": "x, .test"}, "plant.test:1", None),
        ({"https_proxy": "a:1", "no_proxy": "other.test"}, "plant.test:1", "http://a:1"),
        *(
            ({"https_proxy": "a:1"}, here, None)
            for here in ("localhost:1", "127.0.0.2:1", "[::1]:1", "unix:/run/x")
        ),
    ],
)
def test_the_environment_names_the_proxy_for_other_machines(
    environment, variables, address, expected
):
    for name, value in variables.items():
        environment.setenv(name, value)

    assert addresses.proxy_for(address) == expected


@pytest.fixture
def remote(environment):
    """Has this machine's addresses count as another's."""
    environment.setattr(addresses, "is_loopback", lambda _: False)
    return environment


def test_a_remote_server_is_reached_through_the_proxy(remote, orchestrator, tmp_path):
    port, file = free_port(), tmp_path / "tinyproxy.conf"
    file.write_text(
        f'Port {port}\nListen 127.0.0.1\nBasicAuth ann secret\nLogFile "{tmp_path}/proxy.log"\n'
    )
    with running("tinyproxy", port, "-d", "-c", file), closing(Relay(port)) as proxy:
        remote.setenv("https_proxy", f"http://ann:secret@{proxy.address}")
        with paretoshop.Client(orchestrator.address) as client:
            assert client.solve(TWO_JOBS, generations=2).solutions
            proxy.close()
            client._contact.reconnect_timeout = 0
            with pytest.raises(paretoshop.UnavailableError, match="through the proxy") as lost:
                client.list_runs()

    assert "secret" not in str(lost.value)


def test_a_server_that_the_proxy_cannot_reach_is_called_directly(remote, orchestrator):
    remote.setenv("http_proxy", f"127.0.0.1:{free_port()}")

    with paretoshop.Client(orchestrator.address, reconnect_timeout=0) as client:
        assert client.solve(TWO_JOBS, generations=2).solutions
    with (
        paretoshop.Client(f"127.0.0.1:{free_port()}", reconnect_timeout=0) as client,
        pytest.raises(paretoshop.UnavailableError, match=r"through the proxy.*nothing listens"),
    ):
        client.list_runs()


def test_the_health_checks_of_containers_ignore_a_proxy(environment, orchestrator):
    class Healthy(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()

    services = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]
    script = services["dashboard"]["healthcheck"]["test"][-1]
    environment.setenv("http_proxy", f"http://127.0.0.1:{free_port()}")
    environment.setenv("PARETOSHOP_HEALTH_PORT", str(orchestrator.port))

    with HTTPServer(("127.0.0.1", 0), Healthy) as page:
        threading.Thread(target=page.handle_request, daemon=True).start()
        script = script.replace("8050", str(page.server_port))
        subprocess.run([sys.executable, "-c", script], check=True)
    subprocess.run([sys.executable, "-m", "paretoshop_services", "probe"], check=True)
