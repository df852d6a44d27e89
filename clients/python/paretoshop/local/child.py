"""One service in a child process, which is started again whenever it dies or freezes.

The child's standard input is its lifeline: it exits when that is written to or closes, as it does
however the parent ends. Its standard output carries reports, one JSON line each.
"""

import json
import logging
import os
import selectors
import signal
import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from paretoshop.rpc.config import ALL_WORKERS, ServiceConfig
from paretoshop.rpc.reports import PULSE_SECONDS, Report

_FIRST_PAUSE = 0.05
_LONGEST_PAUSE = 5.0
_BURIAL_SECONDS = 2.0
# A child's first sign of life comes after imports, which a slow disk can draw out this much more.
_SLOW_START = 10
# A child that is killed this often before it was ever ready is not going to start.
_MAX_FALSE_STARTS = 4

_log = logging.getLogger("paretoshop.cluster")
_log.addHandler(logging.NullHandler())


class Child:
    """Passes on that the service compiles, that it is first ready, or that it cannot start."""

    def __init__(self, role: str, config: ServiceConfig, tell: Callable[[Report], None]) -> None:
        self.role, self.config = role, config
        self._tell = tell
        self._was_ready = False
        self._ending = threading.Event()
        self._lock = threading.Lock()
        self._process = self._spawn()
        self._supervisor = threading.Thread(target=self._supervise, name=role, daemon=True)
        self._supervisor.start()

    def end(self, *, grace: float) -> None:
        """Give the service `grace` seconds to drain, and then kill it."""
        with self._lock:
            self._ending.set()
        if grace:
            self._process.terminate()
            self._process.send_signal(signal.SIGCONT)
            self._supervisor.join(grace)
        elif self.role == ALL_WORKERS:
            # Killed, it would leave its forks for another process to bury, and there may be none.
            with suppress(OSError, ValueError):
                assert self._process.stdin
                self._process.stdin.write(b"\n")
            self._supervisor.join(_BURIAL_SECONDS)
        self._kill()
        self._supervisor.join()

    def _kill(self) -> None:
        if self._process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)

    def _spawn(self) -> subprocess.Popen[bytes]:
        arguments, environment = self.config.launch(self.role)
        # In a group of its own, it is spared the Ctrl-C after which the parent still needs it. A
        # session of its own would do that too, but Linux would then ignore the user's `nice`.
        return subprocess.Popen(
            arguments,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            process_group=0,
        )

    def _supervise(self) -> None:
        false_starts = 0
        while True:
            last = self._follow()
            status = self._process.returncode
            false_starts = 0 if last.event == "ready" else false_starts + 1
            if self._ending.is_set():
                return
            if not self._was_ready and (status > 0 or false_starts == _MAX_FALSE_STARTS):
                cause = f"the {self.role} service could not start (exit status {status})"
                self._tell(last if last.text else Report("failed", cause))
                return
            _log.warning(
                "restarting a service",
                extra={"service": self.role, "status": status, "cause": last.text},
            )
            if not self._respawn(min(_FIRST_PAUSE * 2 ** min(false_starts, 10), _LONGEST_PAUSE)):
                return

    def _respawn(self, pause: float) -> bool:
        while not self._ending.wait(pause):
            with self._lock:
                if self._ending.is_set():
                    break
                try:
                    self._process = self._spawn()
                    return True
                except OSError as error:
                    _log.error("cannot start a process", extra={"cause": str(error)})
                    pause = _LONGEST_PAUSE
        return False

    def _follow(self) -> Report:
        """Read reports until the process ends, and return the last of its state."""
        last = Report("failed")
        with self._process as process:
            for line in self._lines(process):
                try:
                    report = Report(**json.loads(line))
                except (ValueError, TypeError):
                    continue  # Python's start-up hooks may print before the service takes over.
                if report.event == "compiling":
                    self._tell(report)
                elif report.event != "alive":
                    last = report
                    if report.event == "ready" and not self._was_ready:
                        self._become_ready(report)
        return last

    def _lines(self, process: subprocess.Popen[bytes]) -> Iterator[bytes]:
        """What the process writes. One that stays silent is killed."""
        # Pulses are counted, not seconds, so that a pause of the whole machine counts only once.
        missed, limit = 0, _SLOW_START * self.config.freeze_timeout
        with selectors.DefaultSelector() as selector:
            assert process.stdout
            selector.register(process.stdout, selectors.EVENT_READ)
            while missed * PULSE_SECONDS < limit:
                if not selector.select(PULSE_SECONDS):
                    missed += 1
                elif line := process.stdout.readline():
                    missed, limit = 0, self.config.freeze_timeout
                    yield line
                else:
                    return
        _log.warning("a service is frozen", extra={"service": self.role})
        self._kill()

    def _become_ready(self, report: Report) -> None:
        self._was_ready = True
        # Clients know this port now, so a restart must not choose another.
        listener = replace(self.config.listener, port=report.port)
        self.config = replace(self.config, listener=listener)
        self._tell(report)
