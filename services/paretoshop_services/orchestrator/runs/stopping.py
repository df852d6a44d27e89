"""When a run ends: its stop rules, and the clock that interrupts it."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager

from paretoshop.v1 import run_pb2


class StoppedError(Exception):
    """Ends a run from wherever it is waiting."""

    def __init__(self, reason: run_pb2.StopReason.ValueType) -> None:
        self.reason = reason


class Clock:
    """Counts the seconds that a search has had its workers, on from so many."""

    def __init__(self, seconds: float = 0) -> None:
        self.has_started = False
        self._seconds, self._kept = seconds, seconds
        self._running_since: float | None = None
        self._waits = 0
        self._alarms: dict[asyncio.Timeout, Callable[[], float | None]] = {}

    @property
    def seconds(self) -> float:
        since = self._running_since
        return self._seconds + (0 if since is None else time.monotonic() - since)

    def start(self) -> None:
        self.has_started = True
        self._set(self.seconds)

    def keep(self) -> float:
        """The seconds so far, none of which will be given back."""
        self._kept = self.seconds
        return self._kept

    @contextmanager
    def standing(self) -> Iterator[None]:
        self._waits += 1
        self._set(self.seconds)
        try:
            yield
        finally:
            self._waits -= 1
            self._set(self.seconds)

    @contextmanager
    def attempt(self, is_lost: Callable[[Exception], bool]) -> Iterator[None]:
        """Around a call. It takes seconds to notice that a worker is frozen or gone, so a lost call
        gives its time back, as far as the latest answer to any other.
        """
        began = self.seconds
        try:
            yield
        except Exception as error:
            if is_lost(error):
                self._set(min(self.seconds, max(began, self._kept)))
            raise
        self.keep()

    @asynccontextmanager
    async def timeout_at(self, end: Callable[[], float | None]) -> AsyncIterator[None]:
        """As asyncio's, but by this clock. Call `set_alarms` when `end` has changed."""
        async with asyncio.timeout(None) as alarm:
            self._alarms[alarm] = end
            try:
                self.set_alarms()
                yield
            finally:
                del self._alarms[alarm]

    def set_alarms(self) -> None:
        for alarm, end in self._alarms.items():
            if not alarm.expired():
                alarm.reschedule(self._loop_time_at(end()))

    def _loop_time_at(self, seconds: float | None) -> float | None:
        if seconds is None or (seconds > self.seconds and self._running_since is None):
            return None
        return asyncio.get_running_loop().time() + seconds - self.seconds

    def _set(self, seconds: float) -> None:
        self._seconds = seconds
        self._running_since = time.monotonic() if self.has_started and not self._waits else None
        self.set_alarms()


class Stopper:
    def __init__(self, settings: run_pb2.Settings, clock: Clock) -> None:
        self._settings, self._clock = settings, clock
        self._requested = False
        self._patient = False

    def request(self) -> None:
        self._requested = True
        self._clock.set_alarms()

    def be_patient(self, patient: bool) -> None:
        """While patient, the time limit interrupts nothing."""
        self._patient = patient
        self._clock.set_alarms()

    def check(self, run: run_pb2.Run, last_change: int) -> None:
        """Raise StoppedError if a rule is met. Those that ignore the clock come first."""
        settings, generation = self._settings, run.progress.generation
        if 0 < settings.generations <= generation:
            raise StoppedError(run_pb2.STOP_REASON_GENERATIONS)
        # A proved front has stalled for good. Released clients refuse a reason they do not know.
        if 0 < settings.stall <= generation - last_change or (run.proved and settings.time_limit):
            raise StoppedError(run_pb2.STOP_REASON_STALL)
        if (end := self._end()) is not None and end <= self._clock.seconds:
            raise self._interruption()

    @asynccontextmanager
    async def interruptible(self) -> AsyncIterator[None]:
        """Cancel the block and raise StoppedError on a request to stop, or at the time limit."""
        if self._requested:
            raise self._interruption()
        try:
            async with self._clock.timeout_at(self._end):
                yield
        except TimeoutError:
            raise self._interruption() from None

    def _end(self) -> float | None:
        if self._requested:
            return 0
        if self._patient or not self._clock.has_started:
            return None
        return self._settings.time_limit or None

    def _interruption(self) -> StoppedError:
        stopped, time_limit = run_pb2.STOP_REASON_STOPPED, run_pb2.STOP_REASON_TIME_LIMIT
        return StoppedError(stopped if self._requested else time_limit)
