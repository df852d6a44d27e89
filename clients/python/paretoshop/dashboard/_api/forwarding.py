"""Passes one call on to the orchestrator, and its answers back."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any

import grpc
from connectrpc.code import Code
from connectrpc.errors import ConnectError
from google.protobuf.message import Message

from paretoshop.client.asynchronous import AsyncClient
from paretoshop.client.connection import Retries
from paretoshop.client.failures import is_lost, unreachable
from paretoshop.dashboard._api.encodings import Encoding
from paretoshop.dashboard._api.failures import invalid, relayed
from paretoshop.dashboard._api.methods import KEY_HEADER, Method
from paretoshop.errors import UnavailableError
from paretoshop.v1.server_pb2 import GetCallerRequest


@dataclass(frozen=True, slots=True)
class Forwarding:
    """It tries once: only the caller knows whether a call without a key may be repeated.

    Messages come and go encoded. They are converted in a thread, as a large one would hold up the
    loop.
    """

    method: Method
    encoding: Encoding
    key: str
    client: AsyncClient
    closing: asyncio.Event

    async def unary(self, data: bytes, _: object = None) -> bytes:
        async with self._calling(await self._read(data)) as call:
            return await self._write(await call)

    async def server_stream(self, data: bytes, _: object = None) -> AsyncGenerator[bytes, None]:
        async with self._calling(await self._read(data)) as call:
            async for response in call:
                yield await self._write(response)

    async def client_stream(self, parts: AsyncIterator[bytes], _: object = None) -> bytes:
        # All are read first, or the orchestrator could take those before a bad one for the whole.
        async with self._calling([await self._read(data) async for data in parts]) as call:
            return await self._write(await call)

    async def _read(self, data: bytes) -> Message:
        request = await asyncio.to_thread(self.encoding.read, data, self.method.request)
        if self.key and (field := self.method.key_field):
            inner = field.rpartition(".")[0]
            holder: Any = getattr(request, inner) if inner else request
            if holder.request_id not in ("", self.key):
                raise invalid(field, f"it differs from the header {KEY_HEADER}; give one of them")
            holder.request_id = self.key
        return request

    async def _write(self, response: Message) -> bytes:
        return await asyncio.to_thread(self.encoding.write, response)

    @asynccontextmanager
    async def _calling(self, request: Message | list[Message]) -> AsyncIterator[Any]:
        """The gRPC call, which is cancelled when the caller leaves or the dashboard closes."""
        attempt = await self._attempt()
        if isinstance(request, list):
            rpc = getattr(self.client._stub(attempt.way, large=True), self.method.rpc.name)
            call = rpc(iter(request), metadata=self.client._metadata)
        else:
            call = self.client._send(request, attempt)
        closed = asyncio.create_task(self.closing.wait())
        closed.add_done_callback(lambda _: call.cancel())
        try:
            yield call
        except grpc.RpcError as error:
            if is_lost(error, stream=attempt.stream):
                cause = str(unreachable({attempt.way: error}))
                raise ConnectError(Code.UNAVAILABLE, cause) from None
            raise relayed(error) from None
        except asyncio.CancelledError:
            # That is also how gRPC tells of a call that we cancelled.
            task = asyncio.current_task()
            if not closed.done() or (task and task.cancelling()):
                raise
            cause = "the dashboard is shutting down; ask again when it is back"
            raise ConnectError(Code.UNAVAILABLE, cause) from None
        finally:
            closed.cancel()

    async def _attempt(self) -> Retries:
        """A harmless call finds out whether the way leads through the proxy or past it."""
        contact = self.client._contact
        attempt = Retries(contact, stream=self.method.rpc.server_streaming)
        while len(contact.ways) > 1:
            try:
                await self.client._send(GetCallerRequest(), attempt)
            except grpc.RpcError as error:
                if is_lost(error, stream=attempt.stream):
                    await _pause(attempt, error)
                    continue
            attempt.answered()
        attempt.way = contact.ways[0]
        return attempt


async def _pause(attempt: Retries, error: grpc.RpcError) -> None:
    try:
        await asyncio.sleep(attempt.pause_after(error))
    except UnavailableError as failure:
        raise ConnectError(Code.UNAVAILABLE, str(failure)) from None
