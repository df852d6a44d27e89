"""Answers one call by the Connect protocol, which the library `connectrpc` speaks for us."""

from dataclasses import dataclass
from typing import Any

from connectrpc.compression.gzip import GzipCompression
from connectrpc.method import IdempotencyLevel, MethodInfo, StreamType
from connectrpc.server import ConnectASGIApplication, Endpoint
from starlette.datastructures import MutableHeaders
from starlette.types import Message, Receive, Scope, Send

from paretoshop.dashboard._api.events import UNBUFFERED
from paretoshop.dashboard._api.forwarding import Forwarding
from paretoshop.dashboard._api.methods import SERVICE

# The library compresses on the event loop, so as fast as it can.
_GZIP = GzipCompression(level=1)


@dataclass(frozen=True, slots=True)
class ConnectAnswer:
    """An ASGI application for a request whose `body` has been read."""

    forwarding: Forwarding
    body: bytes
    max_bytes: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        unread = [{"type": "http.request", "body": self.body}]

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        async def send_at_once(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(UNBUFFERED)
            await send(message)

        # The library fails on any header that is not UTF-8, such as another program's cookie.
        headers = [(name, value.decode("latin-1").encode()) for name, value in scope["headers"]]
        method = self.forwarding.method
        application: Any = _Application(
            service=self.forwarding,
            endpoints=lambda forwarding: {method.path: _endpoint(forwarding)},
            read_max_bytes=self.max_bytes,
            compressions=[_GZIP],
            codecs=[_Untouched(self.forwarding.encoding.name)],
        )
        scope = {**scope, "path": method.path, "headers": headers}
        await application(
            scope, receive_again, send_at_once if method.rpc.server_streaming else send
        )


class _Application(ConnectASGIApplication[Forwarding]):
    @property
    def path(self) -> str:
        return f"/{SERVICE.full_name}"


def _endpoint(forwarding: Forwarding) -> Any:
    rpc = forwarding.method.rpc

    def info(stream_type: StreamType) -> MethodInfo[bytes, bytes]:
        return MethodInfo(
            name=rpc.name,
            service_name=SERVICE.full_name,
            input=bytes,
            output=bytes,
            idempotency_level=IdempotencyLevel.UNKNOWN,
            stream_type=stream_type,
        )

    if rpc.client_streaming:
        return Endpoint.client_stream(info(StreamType.CLIENT_STREAM), forwarding.client_stream)
    if rpc.server_streaming:
        return Endpoint.server_stream(info(StreamType.SERVER_STREAM), forwarding.server_stream)
    return Endpoint.unary(info(StreamType.UNARY), forwarding.unary)


class _Untouched:
    """The library runs a codec on the event loop, so this one leaves the work to `Forwarding`."""

    def __init__(self, name: str) -> None:
        self._name = name

    def name(self) -> str:
        return self._name

    def encode(self, message: bytes) -> bytes:
        return message

    def decode(self, data: bytes | bytearray, message_class: type[bytes]) -> bytes:
        return bytes(data)
