"""Turns the first Ctrl-C into a request to wind up, so that it loses nothing."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from paretoshop.errors import ParetoshopError

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# Wrappers such as `timeout` pass on a signal that the whole process group has already had.
_ECHO_SECONDS = 0.5


@contextmanager
def on_interrupt(wind_up: Callable[[], object]) -> Iterator[None]:
    """Call `wind_up` in a thread at the first SIGINT or SIGTERM. Another one interrupts."""
    first: float | None = None

    def handle(*_: object) -> None:
        nonlocal first
        if first is None:
            first = time.monotonic()
            threading.Thread(target=wind_up_quietly, daemon=True).start()
        elif time.monotonic() - first > _ECHO_SECONDS:
            raise KeyboardInterrupt

    def wind_up_quietly() -> None:
        # Whatever goes wrong here goes wrong in the main thread too, which reports it.
        with suppress(ParetoshopError):
            wind_up()

    previous = {number: signal.signal(number, handle) for number in _SIGNALS}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
