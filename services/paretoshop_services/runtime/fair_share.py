"""Shares a worker's threads between runs.

First come, first served would let a run with wide generations or long calls starve the others.
"""

import asyncio
import time
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field


@dataclass(slots=True)
class _Share:
    seconds: float
    calls: int = 0
    threads: int = 0
    waiting: deque[asyncio.Future[None]] = field(default_factory=deque)


class FairShare:
    """A free thread goes to the run that holds the fewest, and then to the one that had least."""

    def __init__(self, threads: int) -> None:
        self._free = threads
        self._shares: dict[str, _Share] = {}

    @asynccontextmanager
    async def turn(self, run_id: str) -> AsyncIterator[None]:
        if run_id not in self._shares:
            # A newcomer starts level with the others: it is owed nothing for the time before.
            level = min((share.seconds for share in self._shares.values()), default=0)
            self._shares[run_id] = _Share(level)
        share = self._shares[run_id]
        granted = asyncio.get_running_loop().create_future()
        share.calls += 1
        share.waiting.append(granted)
        self._grant()
        started = None
        try:
            await granted
            started = time.monotonic()
            yield
        finally:
            if started is not None:
                share.seconds += time.monotonic() - started
            if not granted.cancelled():
                share.threads -= 1
                self._free += 1
            share.calls -= 1
            if not share.calls:
                del self._shares[run_id]
            self._grant()

    def _grant(self) -> None:
        while self._free and (asking := [s for s in self._shares.values() if s.waiting]):
            share = min(asking, key=lambda share: (share.threads, share.seconds))
            granted = share.waiting.popleft()
            if not granted.cancelled():
                granted.set_result(None)
                share.threads += 1
                self._free -= 1
