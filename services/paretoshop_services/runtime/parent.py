"""A service's ties to the cluster that started it, if one did. See paretoshop._cluster.child."""

import atexit
import json
import os
import select
import shutil
import sys
import threading
from contextlib import suppress
from typing import NoReturn

from paretoshop._cluster.child import Report
from paretoshop._cluster.config import ServiceConfig


class Parent:
    """Takes reports, and ends this process as soon as the parent is gone."""

    def __init__(self, config: ServiceConfig) -> None:
        self._reports: int | None = None
        if config.parent is not None:
            self._reports = os.dup(1)
            os.dup2(2, 1)
            threading.Thread(target=_follow, args=[config], name="lifeline", daemon=True).start()

    def tell(self, report: Report) -> bool:
        """False when there is no parent to tell."""
        if self._reports is None:
            return False
        with suppress(BrokenPipeError):
            os.write(self._reports, f"{json.dumps(report._asdict())}\n".encode())
        return True


def _follow(config: ServiceConfig) -> None:
    # A fork of the parent holds the pipe open too, so its closing is not the only sign.
    while os.getppid() == config.parent and not select.select([sys.stdin], [], [], 1)[0]:
        pass
    if config.scratch:
        shutil.rmtree(config.scratch, ignore_errors=True)
    exit_now(0)


def exit_now(status: int) -> NoReturn:
    """Clean up and exit without waiting for threads: a kernel cannot be told to stop."""
    atexit._run_exitfuncs()
    os._exit(status)
