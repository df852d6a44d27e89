"""A real `paretoshop dashboard`, and plain HTTP calls to it."""

import json
import os
import subprocess
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlencode

from tests.support import DEADLINE, PARETOSHOP


@contextmanager
def hosting(*flags, port=0, env=None):
    """Gives the dashboard's URL. It must end cleanly, and without a word on standard error."""
    command = map(str, [*PARETOSHOP, "dashboard", "--port", port, *flags])
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env={**os.environ, **(env or {})}, **pipes) as process:
        try:
            announcement = process.stdout.readline()
            assert announcement, process.stderr.read()
            yield announcement.split()[-1]
        finally:
            process.terminate()
        log = process.communicate(timeout=DEADLINE)[1]
    assert process.returncode == 0
    assert [line for line in log.splitlines() if not line.startswith("Compiling")] == []


def call(url, path, form=None, **headers):
    """The response to a GET, or to a POST if there is a form."""
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    headers |= {"Content-Type": "application/x-www-form-urlencoded", "Connection": "close"}
    connection = HTTPConnection(url.removeprefix("http://"), timeout=DEADLINE)
    method, body = ("GET", None) if form is None else ("POST", urlencode(form))
    connection.request(method, path, body, headers)
    return connection.getresponse()


def start_example(url, example="workshop", **settings):
    """The id of a new run."""
    response = call(url, "/api/v1/runs", {"example": example, **settings})
    assert response.status == 201, response.read()
    return json.load(response)["id"]


def updates(url, run_id):
    for line in call(url, f"/api/v1/runs/{run_id}/events"):
        if line.startswith(b"data: "):
            yield json.loads(line.removeprefix(b"data: "))
