"""A run that has not ended: it advances the search, stores each generation, then publishes it."""

import asyncio
import logging
import time
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from paretoshop.errors import ParetoshopError, within
from paretoshop.rpc import logs
from paretoshop.rpc.config import ServiceConfig
from paretoshop.shop.bulk import in_bulk
from paretoshop.v1 import run_pb2
from paretoshop.v1.orchestrator_pb2 import CreateRunRequest
from paretoshop.v1.run_pb2 import Progress, Run, Update
from paretoshop_services.orchestrator.calls.gateway import Gateway
from paretoshop_services.orchestrator.calls.pool import WorkerPool
from paretoshop_services.orchestrator.errors import DamagedError, StorageError
from paretoshop_services.orchestrator.runs.feed import Feed, has_ended
from paretoshop_services.orchestrator.runs.requests import Problem, read_problem
from paretoshop_services.orchestrator.runs.resuming import added_solutions, resume
from paretoshop_services.orchestrator.runs.stopping import Clock, StoppedError, Stopper
from paretoshop_services.orchestrator.runs.warm_up import warm_up
from paretoshop_services.orchestrator.search.algorithms.base import Beginning
from paretoshop_services.orchestrator.search.search import Change, Search
from paretoshop_services.orchestrator.storage.store import Generation, Store, StoredRun
from paretoshop_services.runtime.metrics import Metric

_GENERATION_SECONDS = Metric("Histogram", "generation_seconds", "Time to search a generation.")
_STORAGE_SECONDS = Metric("Histogram", "storage_seconds", "Time to store a generation.")
_ENDED = Metric("Counter", "runs_ended", "Runs that ended.", "outcome")

# Checkpoints may take this share of a run's time. A resumed run repeats what came after the last.
_CHECKPOINT_SHARE = 0.01
_MIN_INTERVAL, _MAX_INTERVAL = 1.0, 60.0
_STORAGE_RETRY_SECONDS = 1.0
# Such a run only keeps the one plan that it is given.
FOUND_BEFOREHAND = (
    run_pb2.ORIGIN_KIND_EDIT,
    run_pb2.ORIGIN_KIND_PROMISE,
    run_pb2.ORIGIN_KIND_REMEDY,
    run_pb2.ORIGIN_KIND_ROBUST,
)

_log = logging.getLogger(__name__)


class Resources(NamedTuple):
    """What all runs share. No run's clock starts before `started` is set."""

    config: ServiceConfig
    store: Store
    pools: Mapping[str, WorkerPool]
    started: asyncio.Event


class Prepared(NamedTuple):
    """A run's search, and its way to the workers. Both hold the shop, so a queued run has none."""

    search: Search
    gateway: Gateway


class LiveRun:
    def __init__(self, stored: StoredRun, resources: Resources) -> None:
        run = stored.run
        self.id = run.id
        self.feed = Feed(changed(run, state=run_pb2.RUN_STATE_QUEUED), stored.front)
        self._clock = Clock(run.progress.seconds)
        self.stopper = Stopper(run.settings, self._clock)
        self._resources, self._store = resources, resources.store
        self._last_change = stored.last_change
        self._remarks = run.message
        self._waits: dict[str, str] = {}
        self._checkpoint_due = 0.0

    async def prepare(self, request: CreateRunRequest, problem: Problem | None = None) -> Prepared:
        config, _, pools, _ = self._resources
        kind = self.feed.run.origin.kind
        beginning = Beginning.GIVEN if kind in FOUND_BEFOREHAND else Beginning.ALL

        @in_bulk()
        def build() -> Prepared:
            instance, settings, warm_start = problem or read_problem(request, is_derived=bool(kind))
            gateway = Gateway(
                pools, self.id, request.shop, config.call_timeout, self._wait_for, self._clock
            )
            with within("settings"):
                return Prepared(Search(instance, settings, gateway, warm_start, beginning), gateway)

        return await asyncio.to_thread(build)

    async def drive(self, prepared: Prepared | None) -> None:
        """Take the run to its end. If this is cancelled, the next start resumes the run."""
        logs.run_id.set(self.id)
        ending: dict[str, Any] = {"state": run_pb2.RUN_STATE_FAILED}
        try:
            await self._search(prepared)
        except StoppedError as stop:
            # With no generation there is no plan, which is a success only for one who gave up.
            if self._generation or stop.reason == run_pb2.STOP_REASON_STOPPED:
                ending = {"state": run_pb2.RUN_STATE_FINISHED, "stop_reason": stop.reason}
            ending["message"] = self._remarks if self._generation else self._why_no_generation()
        except Exception as error:
            cause: BaseException = error
            while isinstance(cause, BaseExceptionGroup):
                cause = cause.exceptions[0]
            expected = isinstance(cause, ParetoshopError)
            ending["message"] = (str(cause) if expected else f"internal error: {cause!r}")[:1000]
            _log.error("run failed", extra={"cause": ending["message"]}, exc_info=not expected)
        await self._end(changed(self.feed.run, **ending))

    @property
    def _generation(self) -> int:
        return self.feed.run.progress.generation

    async def _search(self, prepared: Prepared | None) -> None:
        async with self.stopper.interruptible():
            _log.info("run resumed" if self._generation else "run started")
            if not self._resources.started.is_set():
                self._wait_for("start", "waiting for the workers to start")
                await self._resources.started.wait()
            self._wait_for("start", "")
            self._show_state()
            search, gateway = prepared or await self.prepare(await self._store.request(self.id))
        with gateway.handing_over(search.shop, self._resources.config.handover):
            if not self._resources.config.warm_up:
                async with self.stopper.interruptible():
                    await warm_up(search, gateway, partial(self._wait_for, "start"))
            await self._search_until_stopped(search)

    async def _search_until_stopped(self, search: Search) -> None:
        try:
            self._clock.start()
            self.stopper.check(self.feed.run, self._last_change)
            await self._catch_up(search)
            while True:
                await self._keep(search, await self._advance(search))
                self.stopper.check(self.feed.run, self._last_change)
        finally:
            await search.close()

    async def _advance(self, search: Search) -> Change:
        started = time.perf_counter()
        async with self.stopper.interruptible():
            change = await search.advance()
        _GENERATION_SECONDS.record(time.perf_counter() - started)
        return change

    async def _catch_up(self, search: Search) -> None:
        if self._generation:
            async with self.stopper.interruptible():
                await resume(search, self.feed.run, self._store)

    async def _keep(self, search: Search, change: Change) -> None:
        started = time.perf_counter()
        checkpoint = search.checkpoint() if started >= self._checkpoint_due else None
        generation = self._describe(search, change, checkpoint)
        await self._store_generation(generation)
        cost = time.perf_counter() - started
        _STORAGE_SECONDS.record(cost)
        if checkpoint:
            interval = min(max(cost / _CHECKPOINT_SHARE, _MIN_INTERVAL), _MAX_INTERVAL)
            self._checkpoint_due = started + cost + interval
        self._last_change, self._remarks = generation.last_change, generation.update.run.message
        self.feed.publish(generation.update)
        self._show_state()

    def _describe(self, search: Search, change: Change, checkpoint: bytes | None) -> Generation:
        before, best = self.feed.run, search.best
        progress = Progress(
            generation=search.generation,
            seconds=self._clock.keep(),
            evaluations=search.evaluations,
            front_size=search.front_size,
            best=best,
        )
        run = changed(
            before, state=run_pb2.RUN_STATE_RUNNING, message=search.remarks, progress=progress
        )
        run.proved = search.is_proved
        run.waiting.update(search.waiting)
        return Generation(
            Update(run=run, added=added_solutions(change), removed=change.removed),
            packed={member.id: member.packed for member in change.added},
            improved=best != dict(before.progress.best),
            last_change=search.generation if change.added or change.removed else self._last_change,
            checkpoint=checkpoint,
        )

    async def _store_generation(self, generation: Generation) -> None:
        # The write itself is never interrupted, so the feed and the store cannot disagree.
        while True:
            try:
                await self._store.append(generation)
                return self._wait_for("storage", "")
            except DamagedError:
                raise
            except StorageError as error:
                self._wait_for("storage", f"waiting for storage: {error}")
            async with self.stopper.interruptible():
                await asyncio.sleep(_STORAGE_RETRY_SECONDS)

    async def _end(self, run: Run) -> None:
        run.progress.seconds = self._clock.seconds
        stored = await self._store_end(run)
        self.feed.publish(Update(run=run))
        reason = run_pb2.StopReason.Name(run.stop_reason).removeprefix("STOP_REASON_").lower()
        outcome = reason if run.stop_reason else "failed"
        _ENDED.record(1, outcome)
        _log.info("run ended", extra={"outcome": outcome, "generations": self._generation})
        while not stored:
            await asyncio.sleep(_STORAGE_RETRY_SECONDS)
            stored = await self._store_end(run)

    async def _store_end(self, run: Run) -> bool:
        with suppress(StorageError):
            await self._store.end(run)
            return True
        return False

    def _wait_for(self, what: str, message: str) -> None:
        """Say that the run waits for something, or with no message that it no longer does."""
        if message == self._waits.get(what, "") or has_ended(self.feed.run):
            return
        if message:
            self._waits[what] = message
            _log.log(logging.INFO if what == "start" else logging.WARNING, message)
        else:
            del self._waits[what]
        self._show_state()

    def _show_state(self) -> None:
        # A front that comes late beats none, so the workers may finish the first generation.
        self.stopper.be_patient(not self._generation and "storage" not in self._waits)
        state = run_pb2.RUN_STATE_WAITING if self._waits else run_pb2.RUN_STATE_RUNNING
        message = "; ".join(self._waits.values()) or self._remarks
        if (state, message) != (self.feed.run.state, self.feed.run.message):
            self.feed.publish(Update(run=changed(self.feed.run, state=state, message=message)))

    def _why_no_generation(self) -> str:
        waits = "; ".join(self._waits.values())
        return "the run ended before its first generation" + (f", while {waits}" if waits else "")


def changed(run: Run, **fields: Any) -> Run:
    """A copy of the run with other values in some fields."""
    return Run(**{field.name: value for field, value in run.ListFields()} | fields)
