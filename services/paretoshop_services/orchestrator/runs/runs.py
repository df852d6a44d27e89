"""All runs of an orchestrator: those that search, those in the queue, and those that ended."""

import asyncio
import gc
import hashlib
import logging
import secrets
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from contextvars import Context
from typing import Any

from paretoshop.errors import CapacityError, NotFoundError, within
from paretoshop.rpc.run_messages import settings_from_proto, settings_to_proto
from paretoshop.v1 import plants_pb2, run_pb2
from paretoshop.v1.orchestrator_pb2 import CreateRunRequest
from paretoshop.v1.planning_pb2 import Adoption, AdoptSolutionRequest
from paretoshop.v1.run_pb2 import Origin, Run, Update
from paretoshop_services.orchestrator import errors
from paretoshop_services.orchestrator.runs.feed import Feed, has_ended
from paretoshop_services.orchestrator.runs.live_run import LiveRun, Prepared, Resources, changed
from paretoshop_services.orchestrator.runs.requests import Problem, read_plant
from paretoshop_services.orchestrator.storage.lineage import Heritage
from paretoshop_services.orchestrator.storage.store import StoredRun
from paretoshop_services.runtime.callers import caller

_REPLAY_PAGE = 32
_CALLS_END_SECONDS = 0.2

_log = logging.getLogger(__name__)


class Runs:
    """Only runs that have not ended are in memory, and only those that search hold their shop."""

    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self._config, self._store = resources.config, resources.store
        self._live: dict[str, LiveRun] = {}
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._accepting = asyncio.Lock()
        # A plan must not be adopted between the look at its run and that run's deletion.
        self._adopting = asyncio.Lock()
        self._plants_changed = asyncio.Event()
        self._is_ending = self._is_paused = False

    async def resume(self) -> None:
        for stored in await self._store.unfinished():
            self._live[stored.run.id] = LiveRun(stored, self._resources)
        self._admit()

    async def close(self) -> None:
        """Leave every run at its last stored generation, for the next start to resume."""
        self._is_ending = True
        await self._let_go()

    @asynccontextmanager
    async def paused(self) -> AsyncIterator[None]:
        """Nothing is written meanwhile, and afterwards the store is read as at a start."""
        async with self._accepting, self._adopting:
            self._is_paused = True
            try:
                await self._let_go()
                yield
            finally:
                # The caller's hanging up must not leave the runs unattended.
                await asyncio.shield(self._take_up())

    @property
    def _closed(self) -> bool:
        return self._is_ending or self._is_paused

    async def _take_up(self) -> None:
        self._live.clear()
        self._tasks.clear()
        try:
            await self.resume()
        finally:
            self._is_paused = False
        self._admit()

    async def _let_go(self) -> None:
        self._announce()
        tasks = list(self._tasks.values())
        for live in self._live.values():
            live.feed.close()
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    async def create(
        self,
        request: CreateRunRequest,
        origin: Origin | None = None,
        heritage: Heritage | None = None,
        problem: Problem | None = None,
        fingerprint: bytes = b"",
    ) -> Run:
        """`problem` is what the request holds, if the caller has that already.

        `fingerprint` is that of the caller's own request, if this one was derived from it.
        """
        fingerprint = fingerprint or fingerprint_of(request)
        # Between storing a run and queueing it, the caller's hanging up must not stop us.
        return await asyncio.shield(self._create(request, origin, heritage, problem, fingerprint))

    async def get(self, run_id: str) -> Run:
        live = self._live.get(run_id)
        return live.feed.run if live else await self._store.run(run_id)

    async def page(self, before: int, limit: int, plants: Sequence[str]) -> list[tuple[int, Run]]:
        feeds = {run_id: live.feed for run_id, live in self._live.items()}
        return [
            (number, feeds[run.id].run if run.id in feeds else run)
            for number, run in await self._store.runs(before, limit, plants)
        ]

    def count(self, state: int) -> int:
        # The metrics thread calls this. Copying the values is atomic, and iterating them is not.
        return sum(live.feed.run.state == state for live in list(self._live.values()))

    async def stop(self, run_id: str) -> Run:
        if not (live := self._live.get(run_id)):
            return await self._store.run(run_id)
        live.stopper.request()
        if run_id not in self._tasks and not self._closed:
            self._start(live)
        return await live.feed.ending()

    async def ended(self, run_id: str) -> Run:
        """The run, once it has ended."""
        live = self._live.get(run_id)
        return await live.feed.ending() if live else await self._store.run(run_id)

    async def adopt(self, asked: AdoptSolutionRequest) -> Adoption:
        # A running search soon forgets the solutions that it has beaten.
        await self._require_ended(asked.run_id)
        async with self._changing_plants():
            return await self._store.plants.adopt(asked)

    async def rename_plant(self, plant: str, name: str) -> plants_pb2.Plant:
        async with self._changing_plants():
            return await self._store.plants.rename(plant, name)

    async def delete(self, run_id: str, *, force: bool) -> None:
        await self._require_ended(run_id)
        async with self._changing_plants():
            if not force and await self._store.plants.is_in_force(run_id):
                plant = await self._store.plants.of_run(run_id)
                raise errors.InForceError(
                    f"{plant!r} runs by a plan of run {run_id}: adopt another first, or delete it"
                    " by force"
                )
            await self._store.delete(run_id)
        _log.info("run deleted", extra={"run_id": run_id, "caller": caller.get().name})

    async def delete_older_than(self, seconds: float) -> None:
        async with self._adopting:
            for run_id in await self._store.ended_before(time.time() - seconds):
                await self._store.delete(run_id, plants_pb2.EVENT_KIND_EXPIRED)
                _log.info("run expired", extra={"run_id": run_id})

    def next_change_of_plants(self) -> asyncio.Event:
        """Ask for it before a look at the plants, so that no change falls in between."""
        if self._closed:
            raise errors.ShuttingDownError
        return self._plants_changed

    @asynccontextmanager
    async def _changing_plants(self) -> AsyncIterator[None]:
        async with self._adopting:
            try:
                yield
            finally:
                self._announce()

    def _announce(self) -> None:
        self._plants_changed.set()
        self._plants_changed = asyncio.Event()

    async def _require_ended(self, run_id: str) -> None:
        if not has_ended(await self.get(run_id)):
            raise errors.NotEndedError(f"run {run_id} has not ended: stop it first")

    async def watch(self, run_id: str, after: int | None) -> AsyncIterator[Update]:
        """The stored generations that follow `after`, or else a snapshot, and then the rest."""
        feed = await self._feed(run_id)
        sent = None
        while after is not None and after < feed.run.progress.generation:
            page = await self._store.updates(run_id, after, _REPLAY_PAGE)
            if not page:
                raise NotFoundError(f"run {run_id} has been deleted")
            # A generation is stored just before it is published. The feed will bring that one.
            for update in page[: feed.run.progress.generation - after]:
                after, sent = update.run.progress.generation, update.run
                yield update
        first = None if sent == feed.run else Update(run=feed.run)
        if after != feed.run.progress.generation:
            first = feed.snapshot()
        async for update in feed.follow(first, self._config.heartbeat):
            yield update

    async def _feed(self, run_id: str) -> Feed:
        if live := self._live.get(run_id):
            return live.feed
        return Feed(await self._store.run(run_id), await self._store.front(run_id))

    async def _create(
        self,
        request: CreateRunRequest,
        origin: Origin | None,
        heritage: Heritage | None,
        problem: Problem | None,
        fingerprint: bytes,
    ) -> Run:
        if run := await self.made_before(request.request_id, fingerprint):
            return run
        live = LiveRun(StoredRun(_new_run(request, origin)), self._resources)
        prepared = await live.prepare(request, problem)
        live.feed.run = changed(live.feed.run, lower_bounds=prepared.search.lower_bounds)
        async with self._accepting:
            if run := await self.made_before(request.request_id, fingerprint):
                return run
            self._check_room()
            await self._store.create(live.feed.run, request, fingerprint, heritage)
            self._live[live.id] = live
        _log.info("run accepted", extra={"run_id": live.id, "shop": request.shop.name})
        if self._closed:
            live.feed.close()
        elif len(self._tasks) < self._config.max_runs:
            self._start(live, prepared)
        return live.feed.run

    async def made_before(self, request_id: str, fingerprint: bytes) -> Run | None:
        if not (found := request_id and await self._store.find_request(request_id)):
            return None
        run_id, first_fingerprint = found
        if first_fingerprint != fingerprint:
            raise errors.RequestIdTakenError(
                f"a different request made run {run_id} with this request_id: choose another"
            )
        return await self.get(run_id)

    def _check_room(self) -> None:
        if self._closed:
            raise errors.ShuttingDownError
        running, queued = self._config.max_runs, self._config.max_queue
        if len(self._live) >= running + queued:
            raise CapacityError(
                f"the queue is full: this server takes {running} running and {queued} queued runs."
                " Try again later, or stop a run"
            )

    def _admit(self) -> None:
        for run_id, live in self._live.items():
            if self._closed or len(self._tasks) >= self._config.max_runs:
                return
            if run_id not in self._tasks:
                self._start(live)

    def _start(self, live: LiveRun, prepared: Prepared | None = None) -> None:
        # In a context of its own, the run keeps nothing of the request that started it.
        self._tasks[live.id] = asyncio.create_task(self._drive(live, prepared), context=Context())

    async def _drive(self, live: LiveRun, prepared: Prepared | None) -> None:
        await live.drive(prepared)
        del self._tasks[live.id], self._live[live.id]
        self._admit()
        # Cancelled calls leave cycles that hold the run's shop. Python counts objects and not
        # bytes, so it would let hundreds of those pile up.
        asyncio.get_running_loop().call_later(_CALLS_END_SECONDS, gc.collect)


def fingerprint_of(request: Any) -> bytes:
    return hashlib.sha256(request.SerializeToString(deterministic=True)).digest()


def _new_run(request: CreateRunRequest, origin: Origin | None) -> Run:
    with within("settings"):
        settings = settings_to_proto(settings_from_proto(request.settings))
    run = Run(
        id=secrets.token_hex(6),
        shop_name=request.shop.name,
        settings=settings,
        state=run_pb2.RUN_STATE_QUEUED,
        progress=run_pb2.Progress(),
        origin=origin,
        plant=request.plant and read_plant(request.plant),
    )
    run.create_time.GetCurrentTime()
    return run
