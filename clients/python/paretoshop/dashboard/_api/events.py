"""A stream as server-sent events, which curl and EventSource can read as they are."""

from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing

import msgspec
from connectrpc.errors import ConnectError
from starlette.responses import Response, StreamingResponse

from paretoshop.dashboard._api.failures import as_json
from paretoshop.dashboard._api.methods import EVENTS

# It stops nginx from holding messages back.
UNBUFFERED = {"X-Accel-Buffering": "no"}


async def as_events(messages: AsyncGenerator[bytes, None]) -> Response:
    """Waits for the first message, so that a refusal gets its status and not an empty stream."""
    events = _events(await anext(messages, None), messages)
    return StreamingResponse(events, media_type=EVENTS, headers=UNBUFFERED)


async def _events(message: bytes | None, rest: AsyncGenerator[bytes, None]) -> AsyncIterator[bytes]:
    """The last event is what ends a stream in Connect. Without it, EventSource would come back."""
    end = {}
    try:
        async with aclosing(rest):
            while message is not None:
                yield b"data: %b\n\n" % message
                message = await anext(rest, None)
    except ConnectError as error:
        end["error"] = as_json(error)
    yield b"event: end\ndata: %b\n\n" % msgspec.json.encode(end)
