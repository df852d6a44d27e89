"""The RPCs of OrchestratorService. The runtime turns their exceptions into statuses."""

import asyncio
import math
from collections.abc import AsyncIterator

from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop_services.orchestrator.explaining_servicer import ExplainingServicer
from paretoshop_services.orchestrator.released_clients import (
    run_in_version,
    shop_in_version,
    version_read_by,
)
from paretoshop_services.orchestrator.remedies_servicer import RemediesServicer
from paretoshop_services.orchestrator.runs.requests import (
    read_page_token,
    read_run_id,
    read_solution_id,
)

_RUNS_A_PAGE = 100
_MAX_RUNS_A_PAGE = 500
_MAX_SOLUTIONS_A_PAGE = 5_000
_MAX_HISTORY = 10_000


class Orchestrator(RemediesServicer, ExplainingServicer):
    async def Solve(self, request: api.SolveRequest, _: object) -> AsyncIterator[api.SolveResponse]:
        run = await self._runs.create(api.CreateRunRequest.FromString(request.SerializeToString()))
        async for update in self._runs.watch(run.id, after=0):
            yield api.SolveResponse(update=update)

    async def CreateRun(self, request: api.CreateRunRequest, _: object) -> api.CreateRunResponse:
        return api.CreateRunResponse(run=await self._runs.create(request))

    async def WatchRun(
        self, request: api.WatchRunRequest, context: object
    ) -> AsyncIterator[api.WatchRunResponse]:
        after = request.after_generation if request.HasField("after_generation") else None
        version = version_read_by(context)
        async for update in self._runs.watch(read_run_id(request.run_id), after):
            response = api.WatchRunResponse(update=update)
            if (run := run_in_version(own := update.run, version)) is not own:
                response.update.run.CopyFrom(run)
            yield response

    async def GetRun(self, request: api.GetRunRequest, context: object) -> api.GetRunResponse:
        run = await self._runs.get(read_run_id(request.run_id))
        return api.GetRunResponse(run=run_in_version(run, version_read_by(context)))

    async def ListRuns(self, request: api.ListRunsRequest, context: object) -> api.ListRunsResponse:
        before = read_page_token(request.page_token, first_page=2**63 - 1)
        size = min(request.page_size or _RUNS_A_PAGE, _MAX_RUNS_A_PAGE)
        numbered = await self._runs.page(before, size + 1)
        token = str(numbered[size - 1][0]) if len(numbered) > size else ""
        version = version_read_by(context, if_nameless=1)
        runs = [run_in_version(run, version) for _, run in numbered[:size]]
        return api.ListRunsResponse(runs=runs, next_page_token=token)

    async def StopRun(self, request: api.StopRunRequest, context: object) -> api.StopRunResponse:
        run = await self._runs.stop(read_run_id(request.run_id))
        return api.StopRunResponse(run=run_in_version(run, version_read_by(context)))

    async def DeleteRun(self, request: api.DeleteRunRequest, _: object) -> api.DeleteRunResponse:
        await self._runs.delete(read_run_id(request.run_id), force=request.force)
        return api.DeleteRunResponse()

    async def GetShop(self, request: api.GetShopRequest, context: object) -> api.GetShopResponse:
        stored = await self._store.request(read_run_id(request.run_id))
        shop = await asyncio.to_thread(shop_in_version, stored.shop, version_read_by(context))
        return api.GetShopResponse(shop=shop)

    async def GetHistory(self, request: api.GetHistoryRequest, _: object) -> api.GetHistoryResponse:
        run = await self._runs.get(read_run_id(request.run_id))
        history = await self._store.improvements(run.id)
        if run.progress.generation > (history[-1].generation if history else 0):
            history.append(run.progress)
        # Counted from the end, so that thinning keeps the latest.
        step = math.ceil(len(history) / _MAX_HISTORY) or 1
        return api.GetHistoryResponse(history=history[::-step][::-1])

    async def ListSolutions(
        self, request: api.ListSolutionsRequest, _: object
    ) -> api.ListSolutionsResponse:
        after = read_page_token(request.page_token, first_page=0)
        size = min(request.page_size or _MAX_SOLUTIONS_A_PAGE, _MAX_SOLUTIONS_A_PAGE)
        run = await self._runs.get(read_run_id(request.run_id))
        return await self._solutions.page(run.id, after, size, schedules=request.include_schedules)

    async def GetSolution(
        self, request: api.GetSolutionRequest, _: object
    ) -> api.GetSolutionResponse:
        run_id, solution_id = read_run_id(request.run_id), read_solution_id(request.solution_id)
        run = await self._runs.get(run_id)
        return api.GetSolutionResponse(solution=await self._solutions.get(run.id, solution_id))
