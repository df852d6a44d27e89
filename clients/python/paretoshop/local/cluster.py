"""The four services on one machine: `Cluster` for `up`, and `PrivateCluster` for `solve`."""

import os
import secrets
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from queue import SimpleQueue
from typing import Self
from urllib.parse import quote

from paretoshop.errors import InputError, ParetoshopError
from paretoshop.local.child import Child
from paretoshop.rpc.config import (
    ALL_WORKERS,
    DRAIN_SECONDS,
    ORCHESTRATOR,
    WORKERS,
    Listener,
    ServiceConfig,
)
from paretoshop.rpc.reports import Report

MAX_THREADS = 1024

# A socket's path has room for 103 bytes on macOS, and ours add up to 40 to the folder's.
_MAX_FOLDER_BYTES = 60


class Cluster:
    """An orchestrator with one worker of each kind. Entering waits until all are healthy.

    The workers listen on sockets in a folder that only this user can enter.
    """

    _forks_workers = False

    def __init__(self, config: ServiceConfig, on_compiling: Callable[[], object] | None) -> None:
        self._config = config
        self._on_compiling = on_compiling
        self._first_to_compile = threading.Lock()
        self._reports: SimpleQueue[Report] = SimpleQueue()
        self._children: dict[str, Child] = {}
        self._scratch: Path | None = None

    @property
    def address(self) -> str:
        listener = self._children[ORCHESTRATOR].config.listener
        return listener.address(listener.port)

    @property
    def token(self) -> str | None:
        return next(iter(self._config.listener.secrets()), None)

    def start(self) -> None:
        """Start the children without waiting for them, so that the caller can do other work."""
        if self._scratch:
            return
        try:
            self._scratch = _make_scratch()
            for role, config in self._configure(self._scratch).items():
                self._children[role] = Child(role, config, self._hear)
        except OSError as error:
            self.close()
            raise ParetoshopError(f"cannot start the services: {error}") from None

    def close(self) -> None:
        # Without a state folder, nothing that a drain would save is kept.
        grace = DRAIN_SECONDS + 1 if self._config.state else 0
        # The orchestrator came last and goes first, so that it never sees its workers leave.
        for role, child in reversed(self._children.items()):
            child.end(grace=grace if role == ORCHESTRATOR else 0)
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def __enter__(self) -> Self:
        try:
            self.start()
            self._wait_until_ready()
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _configure(self, scratch: Path) -> dict[str, ServiceConfig]:
        secret = secrets.token_urlsafe()
        sockets = {role: _socket(scratch, role, secret) for role in WORKERS}
        shared = replace(
            self._config,
            parent=os.getpid(),
            scratch=str(scratch),
            handover=str(scratch),
            worker_token=secret,
            worker_addresses={role: socket.host for role, socket in sockets.items()},
        )
        worker = replace(
            shared, listener=Listener(token=secret), metrics_port=None, health_port=None
        )
        if self._forks_workers:
            configs = {ALL_WORKERS: worker}
        else:
            configs = {role: replace(worker, listener=socket) for role, socket in sockets.items()}
        configs[ORCHESTRATOR] = replace(
            shared,
            listener=self._orchestrator_listener(scratch),
            state=shared.state or str(scratch / "state"),
        )
        return configs

    def _orchestrator_listener(self, scratch: Path) -> Listener:
        return self._config.listener

    def _hear(self, report: Report) -> None:
        """Called from the children's threads."""
        if report.event != "compiling":
            self._reports.put(report)
        elif self._on_compiling and self._first_to_compile.acquire(blocking=False):
            self._on_compiling()

    def _wait_until_ready(self) -> None:
        starting = len(self._children)
        while starting:
            report = self._reports.get()
            if report.event == "ready":
                starting -= 1
            elif report.event == "refused":
                raise InputError(report.text)
            elif report.event == "failed":
                raise ParetoshopError(report.text)


class PrivateCluster(Cluster):
    """A cluster that opens no port and has a token of its own, so no other user can call it.

    `workers` is the number of cores to use. Runs are forgotten unless `state` names a folder.
    Its workers are ready before they have any kernel: each run has them prepare those it needs.
    """

    # On macOS, system libraries that numpy loads do not survive a fork.
    _forks_workers = sys.platform == "linux"

    def __init__(
        self,
        workers: int | None = None,
        on_compiling: Callable[[], object] | None = None,
        state: Path | None = None,
    ) -> None:
        if workers is not None and not (
            isinstance(workers, Integral) and 1 <= workers <= MAX_THREADS
        ):
            message = f"workers: must be a whole number from 1 to {MAX_THREADS}, not {workers!r}"
            raise InputError(message, field="workers")
        config = ServiceConfig(
            listener=Listener(token=secrets.token_urlsafe()),
            threads=int(workers) if workers else None,
            state=str(Path(state).absolute()) if state else "",
            log_level="critical",
            warm_up=False,
        )
        super().__init__(config, on_compiling)

    def _orchestrator_listener(self, scratch: Path) -> Listener:
        return _socket(scratch, ORCHESTRATOR, self.token)


def _make_scratch() -> Path:
    fits = len(os.fsencode(tempfile.gettempdir())) <= _MAX_FOLDER_BYTES
    return Path(tempfile.mkdtemp(prefix="paretoshop-", dir=None if fits else "/tmp"))


def _socket(folder: Path, role: str, token: str | None) -> Listener:
    return Listener(host=f"unix:{quote(str(folder / role))}", token=token)
