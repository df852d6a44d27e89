"""Serves stored solutions with their schedules, in pages that any gRPC client accepts."""

import asyncio
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace

from paretoshop.errors import NotFoundError
from paretoshop.rpc.run_messages import solution_from_proto, solution_to_proto
from paretoshop.rpc.shop_messages import accepted_shop_from_proto
from paretoshop.runs import solutions
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.model import Shop
from paretoshop.v1 import shop_pb2
from paretoshop.v1.orchestrator_pb2 import ListSolutionsResponse
from paretoshop.v1.solution_pb2 import Solution
from paretoshop_services.codec.schedules import ScheduleCodec
from paretoshop_services.orchestrator.search.search import Instance
from paretoshop_services.orchestrator.storage.store import Store, StoredSolution

_MAX_PAGE_BYTES = 3 * 2**20
# About 50,000 rows, which with short names just fill a page.
_PACKED_BYTES = 800_000
_CACHED_TIMETABLES = 4


class Solutions:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._timetables: OrderedDict[str, tuple[Shop, ScheduleCodec]] = OrderedDict()

    async def get(self, run_id: str, solution_id: int) -> Solution:
        return await asyncio.to_thread(solution_to_proto, await self.whole(run_id, solution_id))

    async def whole(self, run_id: str, solution_id: int) -> solutions.Solution:
        if not (stored := await self._store.solution(run_id, solution_id)):
            raise NotFoundError(f"run {run_id} has no solution {solution_id} on its front")
        return await asyncio.to_thread(_with_schedule, await self._codec(run_id), stored)

    async def front(self, run_id: str) -> list[solutions.Solution]:
        """As of one moment, even while the search goes on."""
        stored, codec = await self._store.front_with_schedules(run_id), await self._codec(run_id)
        return await asyncio.to_thread(lambda: [_with_schedule(codec, each) for each in stored])

    async def page(
        self, run_id: str, after: int, limit: int, *, schedules: bool
    ) -> ListSolutionsResponse:
        budget = _PACKED_BYTES if schedules else 0
        stored, more = await self._store.front_page(run_id, after, limit, packed_bytes=budget)
        if schedules and stored:
            page = await asyncio.to_thread(_fill_page, await self._codec(run_id), stored)
        else:
            page = ListSolutionsResponse(solutions=[each.solution for each in stored])
        if more or len(page.solutions) < len(stored):
            page.next_page_token = str(page.solutions[-1].id)
        return page

    async def shop(self, run_id: str) -> Shop:
        return (await self._loaded(run_id))[0]

    def remember(self, run_id: str, instance: Instance) -> None:
        """Whoever has made a run is about to ask for its plans."""
        self._keep(run_id, (instance.shop, ScheduleCodec(instance.shop, instance.packed)))

    async def _codec(self, run_id: str) -> ScheduleCodec:
        return (await self._loaded(run_id))[1]

    async def _loaded(self, run_id: str) -> tuple[Shop, ScheduleCodec]:
        if not (loaded := self._timetables.get(run_id)):
            request = await self._store.request(run_id)
            loaded = await asyncio.to_thread(_load, request.shop)
        return self._keep(run_id, loaded)

    def _keep(self, run_id: str, loaded: tuple[Shop, ScheduleCodec]) -> tuple[Shop, ScheduleCodec]:
        self._timetables[run_id] = loaded
        self._timetables.move_to_end(run_id)
        if len(self._timetables) > _CACHED_TIMETABLES:
            self._timetables.popitem(last=False)
        return loaded


@in_bulk()
def _load(message: shop_pb2.Shop) -> tuple[Shop, ScheduleCodec]:
    return (shop := accepted_shop_from_proto(message)), ScheduleCodec(shop)


def _fill_page(codec: ScheduleCodec, stored: Sequence[StoredSolution]) -> ListSolutionsResponse:
    page, size = ListSolutionsResponse(), 0
    for each in stored:
        solution = solution_to_proto(_with_schedule(codec, each))
        size += solution.ByteSize()
        if size > _MAX_PAGE_BYTES and page.solutions:
            break
        page.solutions.append(solution)
    return page


def _with_schedule(codec: ScheduleCodec, stored: StoredSolution) -> solutions.Solution:
    schedule, overtime = codec.schedule(stored.packed), codec.purchases(stored.packed)
    return replace(solution_from_proto(stored.solution), schedule=schedule, overtime=overtime)
