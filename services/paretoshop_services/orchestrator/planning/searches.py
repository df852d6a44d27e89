"""Short searches that a request waits for. Nothing of them is stored, and they take no queue."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from paretoshop.v1 import shop_pb2
from paretoshop_services.orchestrator.calls.gateway import Gateway
from paretoshop_services.orchestrator.planning.budget import question_clock
from paretoshop_services.orchestrator.runs.live_run import Resources
from paretoshop_services.orchestrator.runs.requests import Problem
from paretoshop_services.orchestrator.runs.warm_up import warm_up
from paretoshop_services.orchestrator.search.algorithms.base import Beginning
from paretoshop_services.orchestrator.search.search import Search


class Searches:
    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self._turns = asyncio.Semaphore(resources.config.max_runs)

    async def search(
        self,
        shop: shop_pb2.Shop,
        problem: Problem,
        is_enough: Callable[[Search], bool] = lambda _: False,
    ) -> Search:
        """From the mended plan, until that is enough, or to its generations or its time limit."""
        config, _, pools, started = self._resources
        instance, settings, warm_start = problem
        clock = question_clock()
        gateway = Gateway(pools, "question", shop, config.call_timeout, clock=clock)
        search = await asyncio.to_thread(
            Search, instance, settings, gateway, warm_start, Beginning.MENDED
        )
        async with self._turns:
            await started.wait()
            with gateway.handing_over(search.shop, config.handover):
                if not config.warm_up:
                    await warm_up(search, gateway, lambda _: None)
                try:
                    await search.advance()
                    end = settings.time_limit and clock.seconds + settings.time_limit
                    with suppress(TimeoutError):
                        async with clock.timeout_at(lambda: end):
                            while not (
                                search.generation == settings.generations or is_enough(search)
                            ):
                                await search.advance()
                finally:
                    await search.close()
        return search
