"""The asyncio client of an orchestrator."""

import asyncio
from collections.abc import AsyncGenerator, Callable, Iterable
from contextlib import aclosing
from functools import cached_property
from typing import Self, Unpack

import grpc
from google.protobuf.message import Message

from paretoshop import _calls
from paretoshop._arguments import SettingsKeywords
from paretoshop._calls import Exchange, Outcome
from paretoshop._connection import Connection, Retries
from paretoshop.model import Shop
from paretoshop.result import Progress, Result, ScheduledOperation, Solution
from paretoshop.run import Run, Update
from paretoshop.v1.orchestrator_pb2_grpc import OrchestratorServiceStub


class AsyncClient(Connection):
    """`Client` for asyncio. It belongs to the event loop of its first call.

    Shops and schedules are converted in a thread, as a large one would hold up the loop.
    """

    async def solve(
        self,
        shop: Shop,
        *,
        warm_start: Iterable[ScheduledOperation] = (),
        on_update: Callable[[Update], object] | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Result:
        """Like `Client.solve`. If it is cancelled, the run goes on."""
        run = await self.create_run(shop, warm_start=warm_start, **settings)
        async with aclosing(self.watch(run.id, replay=True)) as updates:
            async for update in updates:
                run = update.run
                if on_update:
                    on_update(update)
        return _calls.successful(run, await self._play(_calls.result(run.id, shop=shop)))

    async def create_run(
        self,
        shop: Shop,
        *,
        warm_start: Iterable[ScheduledOperation] = (),
        request_id: str | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Run:
        request = await asyncio.to_thread(
            _calls.run_request, shop, settings, warm_start, request_id
        )
        return await self._play(_calls.create_run(request))

    async def watch(self, run_id: str, *, replay: bool = False) -> AsyncGenerator[Update, None]:
        watch, retries = _calls.Watch(run_id, replay), Retries(self._contact)
        while not watch.ended:
            stream = self._send(watch.request, stream=True)
            try:
                async for response in stream:
                    retries.answered()
                    yield watch.apply(response.update)
            except grpc.RpcError as error:
                await asyncio.sleep(retries.pause_after(error))
            finally:
                stream.cancel()

    async def get_run(self, run_id: str) -> Run:
        return await self._play(_calls.get_run(run_id))

    async def list_runs(self, *, limit: int | None = None) -> list[Run]:
        return await self._play(_calls.list_runs(limit))

    async def stop(self, run_id: str) -> Run:
        return await self._play(_calls.stop(run_id))

    async def delete(self, run_id: str) -> None:
        await self._play(_calls.delete(run_id))

    async def get_shop(self, run_id: str) -> Shop:
        return await self._play(_calls.get_shop(run_id))

    async def get_solution(self, run_id: str, solution_id: int) -> Solution:
        return await self._play(_calls.get_solution(run_id, solution_id))

    async def get_history(self, run_id: str) -> list[Progress]:
        return await self._play(_calls.get_history(run_id))

    async def result(self, run_id: str, *, schedules: bool = True) -> Result:
        return await self._play(_calls.result(run_id, schedules=schedules))

    async def close(self) -> None:
        self._closed = True
        await self._channel.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    # A channel is tied to the loop that makes it, and there may be none when the client is made.
    @cached_property
    def _channel(self) -> grpc.aio.Channel:
        return self._endpoint.open_async()

    @cached_property
    def _stub(self) -> object:
        return OrchestratorServiceStub(self._channel)

    async def _play(self, exchange: Exchange[Outcome]) -> Outcome:
        step = _calls.advance(exchange, None)
        while isinstance(step, Message):
            step = await asyncio.to_thread(_calls.advance, exchange, await self._call(step))
        return step

    async def _call(self, request: Message) -> object:
        retries = Retries(self._contact)
        while True:
            try:
                response = await self._send(request)
            except grpc.RpcError as error:
                await asyncio.sleep(retries.pause_after(error))
            else:
                retries.answered()
                return response
