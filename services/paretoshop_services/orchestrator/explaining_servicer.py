"""The RPCs of OrchestratorService that are declared in explanation.proto."""

import asyncio

from paretoshop.errors import InputError
from paretoshop.explaining import dispatch_lists, explanation_of, person_lists
from paretoshop.explaining.messages import fields_of
from paretoshop.runs.solutions import Solution
from paretoshop.shop.model import Shop
from paretoshop.v1 import explanation_pb2 as api
from paretoshop_services.orchestrator.intake import only_one, with_dates
from paretoshop_services.orchestrator.planning_servicer import PlanningServicer


class ExplainingServicer(PlanningServicer):
    async def ExplainSolution(
        self, request: api.ExplainSolutionRequest, _: object
    ) -> api.ExplainSolutionResponse:
        if request.HasField("result"):
            shop, solution = await self._saved_plan(request)
        else:
            shop, solution = await self._plan(request.run_id, request.solution_id)

        def respond() -> api.ExplainSolutionResponse:
            fields = fields_of(explanation_of(shop, solution, request.order or None))
            return api.ExplainSolutionResponse(explanation=api.Explanation(**fields))

        return await with_dates(request, await asyncio.to_thread(respond), shop)

    async def GetDispatchLists(
        self, request: api.GetDispatchListsRequest, _: object
    ) -> api.GetDispatchListsResponse:
        shop, solution = await self._plan(request.run_id, request.solution_id)

        def respond() -> api.GetDispatchListsResponse:
            lists = map(fields_of, dispatch_lists(shop, solution, request.machine or None))
            return api.GetDispatchListsResponse(lists=(api.DispatchList(**each) for each in lists))

        return await with_dates(request, await asyncio.to_thread(respond), shop)

    async def GetPersonLists(
        self, request: api.GetPersonListsRequest, _: object
    ) -> api.GetPersonListsResponse:
        shop, solution = await self._plan(request.run_id, request.solution_id)

        def respond() -> api.GetPersonListsResponse:
            lists = map(fields_of, person_lists(shop, solution, request.person or None))
            return api.GetPersonListsResponse(lists=(api.PersonList(**each) for each in lists))

        return await with_dates(request, await asyncio.to_thread(respond), shop)

    async def _saved_plan(self, request: api.ExplainSolutionRequest) -> tuple[Shop, Solution]:
        only_one(request, "run_id", "result")
        result = await self._saved(request.result)
        if not result.shop:
            raise InputError("result: it does not hold its shop", field="result")
        return result.shop, result.pick(request.solution_id or None)
