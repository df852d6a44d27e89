"""One service in a child process, which is started again whenever it dies.

The child's standard input is its lifeline: it exits when that closes, as it does however the
parent ends. Its standard output carries reports, one JSON line each.
"""

import json
import logging
import signal
import subprocess
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

from paretoshop._cluster.config import ServiceConfig

_FIRST_PAUSE = 0.05
_LONGEST_PAUSE = 5.0
# A child that is killed this often before it was ever ready is not going to start.
_MAX_FALSE_STARTS = 4

_log = logging.getLogger("paretoshop.cluster")
_log.addHandler(logging.NullHandler())


class Report(NamedTuple):
    """What a child tells its parent. `text` is the cause of a failure."""

    event: Literal["compiling", "ready", "refused", "failed"]
    text: str = ""
    port: int = 0


class Child:
    """Passes on the service's reports until it is first ready, or cannot be started."""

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
        self._process.kill()
        self._supervisor.join()

    def _spawn(self) -> subprocess.Popen[bytes]:
        arguments, environment = self.config.launch(self.role)
        # In a group of its own, it is spared the Ctrl-C after which the parent still needs it. A
        # session of its own would do that too, but Linux would then ignore the user's `nice`.
        return subprocess.Popen(
            arguments,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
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
        """Read reports until the process ends, and return the last."""
        report = Report("failed")
        with self._process as process:
            for line in process.stdout or ():
                try:
                    report = Report(**json.loads(line))
                except (ValueError, TypeError):
                    continue  # Python's start-up hooks may print before the service takes over.
                if not self._was_ready and not report.text:
                    self._pass_on(report)
        return report

    def _pass_on(self, report: Report) -> None:
        if report.event == "ready":
            self._was_ready = True
            # Clients know this port now, so a restart must not choose another.
            listener = replace(self.config.listener, port=report.port)
            self.config = replace(self.config, listener=listener)
        self._tell(report)
