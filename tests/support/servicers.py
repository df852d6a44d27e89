"""A search that a test can step through, on the real workers."""

import asyncio

from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop_services.orchestrator.search.search import Instance, Search
from paretoshop_services.workers.decoder import Decoder
from paretoshop_services.workers.evolution import Evolution
from paretoshop_services.workers.local_search import LocalSearch


class Servicers:
    """The real workers, called without a network."""

    def __init__(self, shop):
        self._shop = shop_to_proto(shop)
        self._workers = Decoder(), Evolution(), LocalSearch()

    async def call(self, request, response_type):
        name = request.DESCRIPTOR.name.removesuffix("Request")
        request.shop.shop.CopyFrom(self._shop)
        worker = next(worker for worker in self._workers if hasattr(worker, name))
        return await asyncio.to_thread(getattr(worker, name), request)


def checkpoint_after(generations, shop, settings, checkpoint=None):
    async def advance():
        search = Search(Instance.of(shop), settings, Servicers(shop))
        if checkpoint:
            search.restore(checkpoint)
        for _ in range(generations):
            await search.advance()
        return search.checkpoint()

    return asyncio.run(advance())
