"""A service's ties to the cluster that started it, if one did. See paretoshop.local.child."""

import asyncio
import atexit
import json
import os
import select
import shutil
import threading
from contextlib import suppress
from typing import NoReturn

from paretoshop.rpc.config import ServiceConfig
from paretoshop.rpc.reports import PULSE_SECONDS, Report


class Parent:
    """Takes reports and signs of life, and ends this process as soon as the parent is gone."""

    def __init__(self, config: ServiceConfig) -> None:
        self._reports: int | None = None
        self._loop: asyncio.AbstractEventLoop | None = None
        if config.parent is not None:
            self._reports = os.dup(1)
            os.dup2(2, 1)
            threading.Thread(target=self._follow, args=[config], daemon=True).start()

    def tell(self, report: Report) -> bool:
        """False when there is no parent to tell."""
        if self._reports is None:
            return False
        with suppress(BrokenPipeError):
            os.write(self._reports, f"{json.dumps(report._asdict())}\n".encode())
        return True

    def watch(self, loop: asyncio.AbstractEventLoop) -> None:
        """From now on signs of life pass through the loop, so that they stop if it hangs."""
        self._loop = loop

    def _follow(self, config: ServiceConfig) -> None:
        # A fork of the parent holds the pipe open too, so its closing is not the only sign.
        while os.getppid() == config.parent and not select.select([0], [], [], PULSE_SECONDS)[0]:
            if self._loop:
                self._loop.call_soon_threadsafe(self.tell, Report("alive"))
            else:
                self.tell(Report("alive"))
        if config.scratch:
            shutil.rmtree(config.scratch, ignore_errors=True)
        exit_now(0)


def exit_now(status: int) -> NoReturn:
    """Clean up and exit without waiting for threads: a kernel cannot be told to stop."""
    atexit._run_exitfuncs()
    os._exit(status)
