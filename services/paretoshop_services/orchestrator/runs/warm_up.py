"""Has the workers compile or load what a run needs, before its clock starts."""

import asyncio
import time
from collections.abc import Callable

from paretoshop_services.orchestrator.calls.gateway import Gateway
from paretoshop_services.orchestrator.search.search import Search

# Kernels that are only loaded take less than this, and then there is nothing to tell.
_REPORT_SECONDS = 5


async def warm_up(search: Search, gateway: Gateway, show: Callable[[str], None]) -> None:
    """`show` is told the progress every few seconds, and "" at the end."""
    reporting = asyncio.create_task(_report(gateway, show))
    try:
        with gateway.unhurried():
            await search.warm_up()
    finally:
        reporting.cancel()
    show("")


async def _report(gateway: Gateway, show: Callable[[str], None]) -> None:
    started = time.monotonic()
    while True:
        await asyncio.sleep(_REPORT_SECONDS)
        parts = f"{gateway.calls_answered} of {gateway.calls_made} parts are ready"
        show(f"preparing the search: {parts} after {time.monotonic() - started:.0f} s")
