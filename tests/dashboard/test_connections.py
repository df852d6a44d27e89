"""The dashboard's socket, uploads that are too large, and a real nginx before it."""

import asyncio
import json
import re
import socket
import subprocess
from contextlib import contextmanager
from http.client import HTTPConnection
from itertools import repeat
from shutil import which

import pytest

from paretoshop.dashboard._hosts import Hosts
from paretoshop.dashboard._uploads import MOST_DRAINED_BYTES, Draining, UploadLimit
from paretoshop.dashboard.server import listen
from paretoshop.rpc.config import Listener
from tests.dashboard.hosting import call, hosting
from tests.services.test_proxies import running
from tests.support import DEADLINE, require
from tests.support.ports import free_port

MEGABYTE = b"x" * 2**20
# More than the sockets' buffers hold.
TOO_MANY = 32
TOO_LARGE = "the request is larger than 1 MB"
NGINX = """
daemon off; master_process off; pid nginx.pid; error_log error.log;
events {{}}
http {{
  access_log off;
  client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .;
  scgi_temp_path .;
  {servers}
}}
"""
SERVER = "server {{ listen 127.0.0.1:{}; location / {{ proxy_pass http://127.0.0.1:{}; {} }} }}"
HOST_HEADERS = ("", "proxy_set_header Host $host;", "proxy_set_header Host $http_host;")


def test_a_connection_sends_at_once():
    with listen(Listener()) as port, socket.create_connection(port.getsockname()):
        connection, _ = port.accept()
        with connection:
            assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


@pytest.mark.parametrize("has_length", [True, False])
@pytest.mark.parametrize("path", ["/api/v1/runs", "/paretoshop.v1.OrchestratorService/CreateRun"])
def test_python_is_told_that_an_upload_is_too_large(dashboard, path, has_length):
    connection = HTTPConnection(dashboard.removeprefix("http://"), timeout=DEADLINE)
    body = MEGABYTE * TOO_MANY if has_length else repeat(MEGABYTE, TOO_MANY)
    connection.request("POST", path, body, {"Connection": "close"})

    response = connection.getresponse()
    answer = json.load(response)
    assert response.status == 413
    error = answer if answer.get("code") == "resource_exhausted" else answer["error"]
    assert error["message"].startswith(TOO_LARGE)


@pytest.mark.parametrize(
    "header", ["Expect: 100-continue", "Expect:", "Transfer-Encoding: chunked"]
)
def test_curl_is_told_that_an_upload_is_too_large(dashboard, tmp_path, header):
    require(which("curl"), "needs curl")
    (file := tmp_path / "big.csv").write_bytes(MEGABYTE * TOO_MANY)
    flags = ["-sS", "--noproxy", "*", "-w", "%{http_code}", "-H", header, "-F", f"shop=@{file}"]
    said = subprocess.check_output(["curl", *flags, f"{dashboard}/api/v1/runs"], text=True)
    assert TOO_LARGE in said
    assert said.endswith("413")


def test_a_browser_is_told_that_an_upload_is_too_large(page, dashboard, complaints):
    page.goto(dashboard)
    upload = """async (size) => {
        const body = new FormData();
        body.append("shop", new Blob([new Uint8Array(size)]));
        const response = await fetch("/api/v1/runs", { method: "POST", body });
        return [response.status, (await response.json()).error.message];
    }"""
    status, message = page.evaluate(upload, TOO_MANY * len(MEGABYTE))
    assert (status, message.partition(";")[0]) == (413, TOO_LARGE)
    page.close()
    complaints[:] = [text for text in complaints if "413" not in text]


def test_an_endless_upload_is_answered_and_then_cut_off():
    scope = {"type": "http", "path": "/", "headers": [(b"content-length", b"%d" % 2**60)]}
    sent, reads = [], []

    async def receive():
        reads.append(len(sent))
        return {"type": "http.request", "body": MEGABYTE, "more_body": True}

    async def send(message):
        sent.append(message)

    asyncio.run(Draining(UploadLimit(None, 1))(scope, receive, send))

    start, _, end = sent
    assert reads == [2] * (MOST_DRAINED_BYTES // len(MEGABYTE))
    assert (b"connection", b"close") in start["headers"]
    assert not end.get("more_body")


@pytest.mark.parametrize(
    ("allowed", "host", "origin", "is_served"),
    [
        ("plans.test", "plans.test", "https://plans.test", True),
        ("plans.test", "plans.test:8050", "http://plans.test", False),
        ("plans.test", "127.0.0.1:8050", "http://plans.test", False),
        ("plans.test:443", "127.0.0.1:8050", "https://plans.test", True),
        ("plans.test:443", "plans.test", "http://plans.test", False),
        ("https://Plans.test/", "plans.test", "https://plans.test", True),
        ("[::1]:8080", "127.0.0.1:8050", "http://[::1]:8080", True),
        ("", "127.0.0.1:8050", "null", False),
        ("::", "[", None, False),
    ],
)
def test_an_origin_is_allowed_only_with_its_port(allowed, host, origin, is_served):
    assert (Hosts([allowed]).objection(host, origin) is None) == is_served


@contextmanager
def nginx_before(port, folder):
    """Gives a port for each way to pass on the host."""
    ports = [free_port() for _ in HOST_HEADERS]
    servers = map(SERVER.format, ports, repeat(port), HOST_HEADERS)
    (file := folder / "nginx.conf").write_text(NGINX.format(servers="\n".join(servers)))
    with running("nginx", ports[-1], "-p", folder, "-c", file, "-e", "error.log"):
        yield ports


def test_behind_nginx_the_remedy_that_a_refusal_names_works(tmp_path):
    def inspect(proxy, origin=None):
        host = f"plans.test:{proxy}"
        headers = {"Host": host, "Origin": origin or f"http://{host}"}
        return call(f"127.0.0.1:{proxy}", "/page/inspect", {"example": "workshop"}, **headers)

    port, remedies = free_port(), []
    unused = ("--server", f"127.0.0.1:{free_port()}")
    with nginx_before(port, tmp_path) as proxies:
        with hosting(*unused, port=port):
            for proxy in proxies:
                refused = inspect(proxy)
                assert refused.status == 403
                message = json.load(refused)["error"]["message"]
                remedies += re.search(r"--allowed-host [\w.]+:\d+", message)[0].split()

        with hosting(*unused, *remedies, port=port):
            for proxy in proxies:
                assert inspect(proxy).status == 200
                for other in ("plans.test", "plans.test:1", f"other.test:{proxy}"):
                    assert inspect(proxy, f"http://{other}").status == 403
