"""A run's updates as server-sent events. docs/dashboard.md describes the feed."""

import asyncio
import json
from collections.abc import AsyncIterator
from dataclasses import asdict
from typing import Any

from starlette.responses import JSONResponse, Response, StreamingResponse

from paretoshop.errors import ParetoshopError
from paretoshop.runs.run import Run, Update

# Proxies hang up on a silent connection, and only a write shows that a browser has left.
_KEEP_ALIVE_SECONDS = 15


def run_as_json(run: Run) -> dict[str, Any]:
    return {**asdict(run), "create_time": run.create_time.isoformat()}


def created(run: Run) -> Response:
    return JSONResponse(run_as_json(run), 201, {"Location": f"/api/v1/runs/{run.id}"})


async def relay(updates: AsyncIterator[Update], closing: asyncio.Event) -> Response:
    """Waits for the first update, so that an unknown run gets its status and not an empty feed."""
    events = _events(await anext(updates), updates, closing)
    # The header stops nginx from holding events back.
    headers = {"X-Accel-Buffering": "no"}
    return StreamingResponse(events, media_type="text/event-stream", headers=headers)


async def _events(
    first: Update, rest: AsyncIterator[Update], closing: asyncio.Event
) -> AsyncIterator[str]:
    closed = asyncio.create_task(closing.wait())
    coming = asyncio.create_task(_next_event(rest))
    try:
        yield _event(first)
        while not closed.done():
            await asyncio.wait(
                (coming, closed), timeout=_KEEP_ALIVE_SECONDS, return_when=asyncio.FIRST_COMPLETED
            )
            if not coming.done():
                yield ": waiting\n\n"
            elif event := coming.result():
                yield event
                coming = asyncio.create_task(_next_event(rest))
            else:
                return
    finally:
        closed.cancel()
        coming.cancel()


async def _next_event(updates: AsyncIterator[Update]) -> str | None:
    """None when the run has ended or its server is lost. A listener that comes back learns why."""
    try:
        return _event(await anext(updates))
    except (StopAsyncIteration, ParetoshopError):
        return None


def _event(update: Update) -> str:
    data = {
        "run": run_as_json(update.run),
        "snapshot": update.snapshot,
        "added": [{"id": s.id, "objectives": dict(s.objectives)} for s in update.added],
        "removed": list(update.removed),
    }
    return f"event: update\ndata: {json.dumps(data)}\n\n"
