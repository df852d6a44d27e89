"""A `paretoshop up` of the benchmarks' own."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import psutil

from paretoshop import Client

PARETOSHOP = (sys.executable, "-m", "paretoshop")


class Cluster(NamedTuple):
    client: Client
    up: psutil.Process


@contextmanager
def running(*flags: str) -> Iterator[Cluster]:
    """It is ready, with its kernels loaded, when this returns."""
    with tempfile.TemporaryDirectory() as state:
        command = [*PARETOSHOP, "up", "--port=0", f"--state={state}", "--log-level=warning", *flags]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as up:
            try:
                announcement = up.stdout.readline() if up.stdout else ""
                if not announcement:
                    raise RuntimeError("`paretoshop up` did not start")
                with Client(announcement.split()[-1]) as client:
                    yield Cluster(client, psutil.Process(up.pid))
            finally:
                up.terminate()
