"""Turns one process into all three workers of a private cluster, once it has their libraries.

Importing numba is most of a worker's start, and would otherwise be done three times over. The
three end together, so to their cluster they are one child.
"""

import atexit
import os
import signal
import threading
from contextlib import suppress
from dataclasses import replace

from paretoshop.rpc.config import WORKERS, ServiceConfig
from paretoshop_services.runtime.parent import exit_now


def fork_workers(config: ServiceConfig) -> tuple[str, ServiceConfig]:
    """Returns in each process, with its role. No thread may run yet, nor any part of gRPC."""
    *other_roles, role = WORKERS
    first, forks = os.getpid(), []
    for other in other_roles:
        if not (pid := os.fork()):
            return other, replace(_of_role(config, other), parent=first, scratch=None)
        forks.append(pid)
    atexit.register(_end, forks)
    for pid in forks:
        threading.Thread(target=_end_with, args=[pid], daemon=True).start()
    return role, _of_role(config, role)


def _of_role(config: ServiceConfig, role: str) -> ServiceConfig:
    return replace(config, listener=replace(config.listener, host=config.worker_addresses[role]))


def _end_with(pid: int) -> None:
    with suppress(ChildProcessError):
        os.waitid(os.P_PID, pid, os.WEXITED | os.WSTOPPED | os.WNOWAIT)
    exit_now(1)


def _end(forks: list[int]) -> None:
    for pid in forks:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    for pid in forks:
        with suppress(ChildProcessError):
            os.waitpid(pid, 0)
