"""The four services as processes on loopback, each behind a link that can be cut."""

import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from typing import NamedTuple

from benchmarks.soak.relay import Relay
from paretoshop.rpc.config import LOOPBACK, ORCHESTRATOR, WORKERS, Listener, ServiceConfig

# Below the ports that outgoing connections take, so that each stays free over a restart.
_PORTS = range(10_000, 20_000)


class Service:
    def __init__(self, role: str, config: ServiceConfig) -> None:
        self.role, self._config = role, config
        self.link = Relay(config.listener.port)
        self._start()

    @property
    def has_died(self) -> bool:
        return self._process.poll() is not None

    def await_port(self) -> None:
        while not self.has_died:
            with socket.socket() as probe:
                if not probe.connect_ex((LOOPBACK, self._config.listener.port)):
                    return
            time.sleep(0.1)
        raise RuntimeError(f"the {self.role} service did not start")

    def restart(self) -> None:
        self._kill()
        self._start()

    def freeze(self) -> None:
        self._process.send_signal(signal.SIGSTOP)

    def thaw(self) -> None:
        self._process.send_signal(signal.SIGCONT)

    def close(self) -> None:
        self._kill()
        self.link.close()

    def _start(self) -> None:
        arguments, environment = self._config.launch(self.role)
        self._process = subprocess.Popen(arguments, env=environment)

    def _kill(self) -> None:
        self._process.kill()
        self._process.wait()


class Stack(NamedTuple):
    orchestrator: Service
    workers: list[Service]

    @property
    def address(self) -> str:
        return self.orchestrator.link.address

    @property
    def services(self) -> list[Service]:
        return [self.orchestrator, *self.workers]


@contextmanager
def running_stack(max_runs: int) -> Iterator[Stack]:
    """An orchestrator, and one worker of each kind but two for local search."""
    ports = filter(_is_free, _PORTS)
    with tempfile.TemporaryDirectory() as state, ExitStack() as started:
        shared = ServiceConfig(
            listener=Listener(), threads=1, state=state, max_runs=max_runs, log_level="error"
        )

        def start(role: str, config: ServiceConfig) -> Service:
            config = replace(config, listener=Listener(port=next(ports)))
            return started.enter_context(closing(Service(role, config)))

        workers = [start(role, shared) for role in (*WORKERS, "local-search")]
        addresses = {
            role: ",".join(each.link.address for each in workers if each.role == role)
            for role in WORKERS
        }
        stack = Stack(start(ORCHESTRATOR, replace(shared, worker_addresses=addresses)), workers)
        for service in stack.services:
            service.await_port()
        yield stack


def _is_free(port: int) -> bool:
    try:
        socket.create_server((LOOPBACK, port)).close()
    except OSError:
        return False
    return True
