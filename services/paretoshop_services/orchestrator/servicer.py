"""The RPCs of OrchestratorService. The runtime turns their exceptions into statuses."""

import asyncio
from collections.abc import AsyncIterator

from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop_services.orchestrator.explaining_servicer import ExplainingServicer
from paretoshop_services.orchestrator.files_servicer import FilesServicer
from paretoshop_services.orchestrator.intake import with_dates
from paretoshop_services.orchestrator.plants_servicer import plants_to_list
from paretoshop_services.orchestrator.released_clients import (
    run_in_version,
    shop_in_version,
    version_read_by,
)
from paretoshop_services.orchestrator.remedies_servicer import RemediesServicer
from paretoshop_services.orchestrator.runs.requests import (
    cut_page,
    read_page,
    read_page_token,
    read_run_id,
    read_solution_id,
)

_MAX_SOLUTIONS_A_PAGE = 5_000


class Orchestrator(RemediesServicer, ExplainingServicer, FilesServicer):
    async def Solve(self, request: api.SolveRequest, _: object) -> AsyncIterator[api.SolveResponse]:
        await self._intake.dates(request)
        run = await self._runs.create(api.CreateRunRequest.FromString(request.SerializeToString()))
        async for update in self._runs.watch(run.id, after=0):
            yield api.SolveResponse(update=update)

    async def CreateRun(self, request: api.CreateRunRequest, _: object) -> api.CreateRunResponse:
        await self._intake.dates(request)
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
        before, size = read_page(request)
        numbered = await self._runs.page(before, size + 1, plants_to_list(request.plant))
        runs, token = cut_page(numbered, size)
        version = version_read_by(context, if_nameless=1)
        runs = [run_in_version(run, version) for run in runs]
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
        return await with_dates(request, api.GetShopResponse(shop=shop), shop)

    async def GetHistory(self, request: api.GetHistoryRequest, _: object) -> api.GetHistoryResponse:
        return api.GetHistoryResponse(
            history=await self._results.history(await self._run(request.run_id))
        )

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
        response = api.GetSolutionResponse(solution=await self._solutions.get(run.id, solution_id))
        return await with_dates(request, response, await self._solutions.shop(run.id))
