"""When a run ends: its stop rules, and the clock that interrupts it."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from paretoshop.v1 import run_pb2


class StoppedError(Exception):
    """Ends a run from wherever it is waiting."""

    def __init__(self, reason: run_pb2.StopReason.ValueType) -> None:
        self.reason = reason


class Stopper:
    """`seconds` is the search time that the run had used before the orchestrator last stopped."""

    def __init__(self, settings: run_pb2.Settings, seconds: float) -> None:
        self._settings = settings
        self._earlier = seconds
        self._started: float | None = None
        self._requested = False
        self._patient = False
        self._alarm: asyncio.Timeout | None = None

    @property
    def seconds(self) -> float:
        return self._earlier + (0 if self._started is None else time.monotonic() - self._started)

    def start_clock(self) -> None:
        self._started = time.monotonic()

    def request(self) -> None:
        self._requested = True
        self._set_alarm()

    def be_patient(self, patient: bool) -> None:
        """While patient, the time limit interrupts nothing."""
        self._patient = patient
        self._set_alarm()

    def check(self, run: run_pb2.Run, last_change: int) -> None:
        """Raise StoppedError if a rule is met. Those that ignore the clock come first."""
        settings, generation = self._settings, run.progress.generation
        if 0 < settings.generations <= generation:
            raise StoppedError(run_pb2.STOP_REASON_GENERATIONS)
        # A proved front has stalled for good. Released clients refuse a reason they do not know.
        if 0 < settings.stall <= generation - last_change or (run.proved and settings.time_limit):
            raise StoppedError(run_pb2.STOP_REASON_STALL)
        if self._seconds_left() == 0:
            raise self._interruption()

    @asynccontextmanager
    async def interruptible(self) -> AsyncIterator[None]:
        """Cancel the block and raise StoppedError on a request to stop, or at the time limit."""
        if self._requested:
            raise self._interruption()
        try:
            async with asyncio.timeout(self._seconds_left()) as self._alarm:
                yield
        except TimeoutError:
            raise self._interruption() from None
        finally:
            self._alarm = None

    def _seconds_left(self) -> float | None:
        if self._requested:
            return 0
        if self._patient or self._started is None or not self._settings.time_limit:
            return None
        return max(0, self._settings.time_limit - self.seconds)

    def _set_alarm(self) -> None:
        if self._alarm and not self._alarm.expired():
            left = self._seconds_left()
            now = asyncio.get_running_loop().time()
            self._alarm.reschedule(None if left is None else now + left)

    def _interruption(self) -> StoppedError:
        stopped, time_limit = run_pb2.STOP_REASON_STOPPED, run_pb2.STOP_REASON_TIME_LIMIT
        return StoppedError(stopped if self._requested else time_limit)
