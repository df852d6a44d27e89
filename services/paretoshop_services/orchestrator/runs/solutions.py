"""Serves stored solutions with their schedules, in pages that any gRPC client accepts."""

import asyncio
from collections import OrderedDict
from collections.abc import Sequence

from paretoshop.errors import NotFoundError
from paretoshop.rpc.run_messages import solution_to_proto
from paretoshop.rpc.shop_messages import shop_from_proto
from paretoshop.runs import solutions
from paretoshop.shop.model import Shop
from paretoshop.v1.orchestrator_pb2 import ListSolutionsResponse
from paretoshop.v1.solution_pb2 import Solution
from paretoshop_services.codec.timetable import Timetable
from paretoshop_services.orchestrator.storage.store import Store, StoredSolution

_MAX_PAGE_BYTES = 3 * 2**20
# About 50,000 rows, which with short names just fill a page.
_PACKED_BYTES = 800_000
_CACHED_TIMETABLES = 4


class Solutions:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._timetables: OrderedDict[str, tuple[Shop, Timetable]] = OrderedDict()

    async def get(self, run_id: str, solution_id: int) -> Solution:
        if not (stored := await self._store.solution(run_id, solution_id)):
            raise NotFoundError(f"run {run_id} has no solution {solution_id} on its front")
        return await asyncio.to_thread(_with_schedule, await self._timetable(run_id), stored)

    async def page(
        self, run_id: str, after: int, limit: int, *, schedules: bool
    ) -> ListSolutionsResponse:
        budget = _PACKED_BYTES if schedules else 0
        stored, more = await self._store.front_page(run_id, after, limit, packed_bytes=budget)
        if schedules and stored:
            page = await asyncio.to_thread(_fill_page, await self._timetable(run_id), stored)
        else:
            page = ListSolutionsResponse(solutions=[each.solution for each in stored])
        if more or len(page.solutions) < len(stored):
            page.next_page_token = str(page.solutions[-1].id)
        return page

    async def shop(self, run_id: str) -> Shop:
        return (await self._loaded(run_id))[0]

    async def _timetable(self, run_id: str) -> Timetable:
        return (await self._loaded(run_id))[1]

    async def _loaded(self, run_id: str) -> tuple[Shop, Timetable]:
        if not (loaded := self._timetables.pop(run_id, None)):
            request = await self._store.request(run_id)
            shop = await asyncio.to_thread(shop_from_proto, request.shop)
            loaded = shop, await asyncio.to_thread(Timetable, shop)
        self._timetables[run_id] = loaded
        if len(self._timetables) > _CACHED_TIMETABLES:
            self._timetables.popitem(last=False)
        return loaded


def _fill_page(timetable: Timetable, stored: Sequence[StoredSolution]) -> ListSolutionsResponse:
    page, size = ListSolutionsResponse(), 0
    for each in stored:
        solution = _with_schedule(timetable, each)
        size += solution.ByteSize()
        if size > _MAX_PAGE_BYTES and page.solutions:
            break
        page.solutions.append(solution)
    return page


def _with_schedule(timetable: Timetable, stored: StoredSolution) -> Solution:
    solution, schedule = stored.solution, timetable.schedule(stored.packed)
    return solution_to_proto(solutions.Solution(solution.id, dict(solution.objectives), schedule))
