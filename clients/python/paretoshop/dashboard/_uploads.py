"""Refuses a request that is too large, in such a way that its sender learns why."""

import asyncio
from contextlib import suppress

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from paretoshop.dashboard._failures import refusal

MOST_DRAINED_BYTES = 2**30
_MOST_DRAIN_SECONDS = 30
_MOST_SILENT_SECONDS = 3


class UploadLimit:
    """Starlette's own limit does not say what it is."""

    def __init__(self, app: ASGIApp, megabytes: int) -> None:
        self._app, self._megabytes = app, megabytes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        limit, size, has_answered = self._megabytes * 2**20, 0, False

        async def receive_within_limit() -> Message:
            nonlocal size
            if size <= limit:
                message = await receive()
                size += len(message.get("body", b""))
            # Every route knows how to give up on a caller that has left.
            return message if size <= limit else {"type": "http.disconnect"}

        async def send_within_limit(message: Message) -> None:
            nonlocal has_answered
            if has_answered or size <= limit:
                has_answered = True
                await send(message)

        if _declared_size(scope) <= limit:
            await self._app(scope, receive_within_limit, send_within_limit)
            if has_answered or size <= limit:
                return
        message = (
            f"the request is larger than {self._megabytes} MB;"
            " send less, or start the dashboard with a higher --max-upload"
        )
        await refusal(scope["path"], 413, message)(scope, receive, send)


class Draining:
    """Reads on after a refusal, for a while.

    Closing a socket that has unread bytes resets it, and a client that sends all before it reads,
    as browsers and Python do, would never see the answer.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_sending = bool(_declared_size(scope)) or "transfer-encoding" in Headers(scope=scope)
        is_refused = False

        async def receive_and_note() -> Message:
            nonlocal is_sending
            message = await receive()
            is_sending = message.get("more_body", False)
            return message

        async def send_and_drain(message: Message) -> None:
            nonlocal is_refused
            if message["type"] == "http.response.start":
                if is_refused := is_sending and message["status"] >= 400:
                    # On a kept connection, uvicorn would read on without end.
                    MutableHeaders(scope=message)["Connection"] = "close"
            elif is_refused and not message.get("more_body"):
                # The whole answer goes first, as curl stops sending when it sees one.
                await send({**message, "more_body": True})
                await _drain(receive)
                message = {"type": "http.response.body"}
            await send(message)

        await self._app(scope, receive_and_note, send_and_drain)


async def _drain(receive: Receive) -> None:
    size, has_more = 0, True
    with suppress(TimeoutError):
        async with asyncio.timeout(_MOST_DRAIN_SECONDS):
            while has_more and size < MOST_DRAINED_BYTES:
                async with asyncio.timeout(_MOST_SILENT_SECONDS):
                    message = await receive()
                size += len(message.get("body", b""))
                has_more = message.get("more_body", False)


def _declared_size(scope: Scope) -> int:
    return int(Headers(scope=scope).get("content-length", 0))
