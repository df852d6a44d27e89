"""The asyncio client of an orchestrator."""

import asyncio
from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing
from typing import Any, Self

import grpc

from paretoshop.client.backups import AsyncBackups
from paretoshop.client.connection import Retries
from paretoshop.client.exchange import Exchange, Follow, Outcome, Request, add_methods, advance
from paretoshop.client.inquiries import Inquiries
from paretoshop.client.plants import PlantCalls
from paretoshop.client.results import PlantWatch, Watch
from paretoshop.rpc.channel import Endpoint, Options
from paretoshop.runs.lineage import Plant
from paretoshop.runs.run import Update


class AsyncClient(Inquiries, PlantCalls, AsyncBackups):
    """`Client` for asyncio. It belongs to the event loop of its first call.

    Shops and schedules are converted in a thread, as a large one would hold up the loop.
    """

    async def watch(self, run_id: str, *, replay: bool = False) -> AsyncGenerator[Update, None]:
        """Like `Client.watch`."""
        async with aclosing(self._follow(Watch(run_id, replay))) as updates:
            async for update in updates:
                yield update

    async def watch_plant(self, name: str) -> AsyncGenerator[Plant, None]:
        """Like `Client.watch_plant`."""
        async with aclosing(self._follow(PlantWatch(name))) as plants:
            async for plant in plants:
                yield plant

    async def _follow(self, watch: Watch | PlantWatch) -> AsyncGenerator[Any, None]:
        retries = Retries(self._contact, stream=True)
        while not watch.ended:
            stream = self._send(watch.request, retries)
            try:
                async for response in stream:
                    retries.answered()
                    if update := watch.apply(response):
                        yield update
            except grpc.RpcError as error:
                await asyncio.sleep(retries.pause_after(error))
            finally:
                stream.cancel()

    async def close(self) -> None:
        """Like `Client.close`."""
        self._closed = True
        for channel in self._channels:
            await channel.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    def _open(self, endpoint: Endpoint, options: Options | None) -> grpc.aio.Channel:
        return endpoint.open_async(options)

    async def _answer(self, request: Request) -> object:
        if isinstance(request, Follow):
            async with aclosing(self.watch(request.run_id, replay=True)) as updates:
                async for update in updates:
                    if request.on_update:
                        request.on_update(update)
            return update.run
        retries = Retries(self._contact)
        while True:
            try:
                response = await self._send(request, retries)
            except grpc.RpcError as error:
                await asyncio.sleep(retries.pause_after(error))
            else:
                retries.answered()
                return response


def _playing(begin: Callable[..., Exchange[Any]]) -> Callable[..., Any]:
    async def method(self: AsyncClient, *args: Any, **keywords: Any) -> Any:
        exchange = begin(self, *args, **keywords)
        step = await asyncio.to_thread(advance, exchange, None)
        while not isinstance(step, Outcome):
            step = await asyncio.to_thread(advance, exchange, await self._answer(step))
        return step.value

    return method


add_methods(AsyncClient, _playing)
