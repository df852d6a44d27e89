"""A `paretoshop up` of the benchmarks' own."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple

import psutil
from prometheus_client.parser import text_string_to_metric_families
from prometheus_client.samples import Sample

from paretoshop import Client

PARETOSHOP = (sys.executable, "-m", "paretoshop")


class Cluster(NamedTuple):
    client: Client
    up: psutil.Process
    metrics_port: int

    def services(self) -> dict[str, psutil.Process]:
        return {child.cmdline()[-1]: child for child in self.up.children()}

    def processor_seconds(self) -> dict[str, float]:
        return {role: sum(process.cpu_times()[:2]) for role, process in self.services().items()}

    def metric(self, name: str) -> list[Sample]:
        with closing(HTTPConnection("127.0.0.1", self.metrics_port)) as connection:
            connection.request("GET", "/metrics")
            families = text_string_to_metric_families(connection.getresponse().read().decode())
        return [sample for family in families for sample in family.samples if sample.name == name]


@contextmanager
def running(*flags: str, checkout: Path | None = None) -> Iterator[Cluster]:
    """It is ready, with its kernels loaded, when this returns. `checkout` has other code to run."""
    environment = dict(os.environ)
    if checkout:
        packages = (checkout.resolve() / folder for folder in ("clients/python", "services"))
        environment["PYTHONPATH"] = os.pathsep.join(map(str, packages))
    metrics_port = unused_port()
    with tempfile.TemporaryDirectory() as state:
        command = [*PARETOSHOP, "up", "--port=0", f"--state={state}", "--log-level=warning"]
        command += [f"--metrics-port={metrics_port}", *flags]
        with (
            _unwinding_on_sigterm(),
            subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as up,
        ):
            try:
                announcement = up.stdout.readline() if up.stdout else ""
                if not announcement:
                    raise RuntimeError("`paretoshop up` did not start")
                with Client(announcement.split()[-1]) as client:
                    yield Cluster(client, psutil.Process(up.pid), metrics_port)
            finally:
                up.terminate()


def unused_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as unused:
        return int(unused.getsockname()[1])


@contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    """By default SIGTERM ends Python at once, and would leave the services running."""
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
