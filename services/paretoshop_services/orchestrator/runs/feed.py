"""A run's updates, on their way to any number of watchers."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator, Iterable
from contextlib import suppress

from paretoshop.v1.run_pb2 import RUN_STATE_FAILED, RUN_STATE_FINISHED, Run, Update
from paretoshop.v1.solution_pb2 import Solution
from paretoshop_services.orchestrator.errors import ShuttingDownError

MAX_LAG = 256


def has_ended(run: Run) -> bool:
    return run.state in (RUN_STATE_FINISHED, RUN_STATE_FAILED)


class Feed:
    """Holds the run, its front and its latest updates. A watcher is only a position in those.

    So publishing never waits, and a watcher that stops reading holds no more memory than one that
    keeps up. Published messages are shared, and must not be changed.
    """

    def __init__(self, run: Run, front: Iterable[Solution]) -> None:
        self.run = run
        self._front = {solution.id: solution for solution in front}
        self._recent: deque[Update] = deque(maxlen=MAX_LAG)
        self._published = 0
        self._changed = asyncio.Event()
        self._closed = False

    def publish(self, update: Update) -> None:
        self.run = update.run
        for solution_id in update.removed:
            del self._front[solution_id]
        for solution in update.added:
            # A part of a message would keep the whole of it in memory.
            self._front[solution.id] = Solution(id=solution.id, objectives=solution.objectives)
        self._recent.append(update)
        self._published += 1
        self._wake()

    def close(self) -> None:
        """Send the watchers away, as the orchestrator is shutting down."""
        self._closed = True
        self._wake()

    def snapshot(self) -> Update:
        return Update(run=self.run, snapshot=True, added=self._front.values())

    async def follow(self, first: Update | None, heartbeat: float) -> AsyncIterator[Update]:
        """`first`, which must show the present, and then every update up to the run's end.

        Proxies hang up on a silent stream, so after `heartbeat` seconds it repeats the run.
        """
        position = self._published
        if first:
            yield first
        while True:
            behind = self._published - position
            if behind > len(self._recent):
                position = self._published
                yield self.snapshot()
            elif behind:
                position += 1
                yield self._recent[-behind]
            elif has_ended(self.run):
                return
            else:
                with suppress(TimeoutError):
                    async with asyncio.timeout(heartbeat):
                        await self._next_change()
                if position == self._published and not self._closed:
                    yield Update(run=self.run)

    async def ending(self) -> Run:
        while not has_ended(self.run):
            await self._next_change()
        return self.run

    async def _next_change(self) -> None:
        if self._closed:
            raise ShuttingDownError
        await self._changed.wait()

    def _wake(self) -> None:
        self._changed.set()
        self._changed.clear()
