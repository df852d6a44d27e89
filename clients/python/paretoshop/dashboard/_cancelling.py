"""Ends a long call to the orchestrator when nobody waits for its answer any more."""

import asyncio
from collections.abc import Coroutine
from typing import Any, TypeVar

from starlette.requests import Request

from paretoshop.errors import UnavailableError

_Answer = TypeVar("_Answer")


async def while_wanted(
    call: Coroutine[Any, Any, _Answer], request: Request, closing: asyncio.Event
) -> _Answer:
    """Call it once the request's body has been read. The search then ends with the call."""
    answer = asyncio.create_task(call)
    tasks = answer, asyncio.create_task(_until_gone(request)), asyncio.create_task(closing.wait())
    try:
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        if not answer.done():
            raise UnavailableError("the dashboard is shutting down; ask again when it is back")
        return answer.result()
    finally:
        for task in tasks:
            task.cancel()


async def _until_gone(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
