"""The RPCs of OrchestratorService that are declared in explanation.proto."""

import asyncio

from paretoshop.explaining import dispatch_lists, explanation_of, person_lists
from paretoshop.explaining.messages import fields_of
from paretoshop.v1 import explanation_pb2 as api
from paretoshop_services.orchestrator.planning_servicer import PlanningServicer


class ExplainingServicer(PlanningServicer):
    async def ExplainSolution(
        self, request: api.ExplainSolutionRequest, _: object
    ) -> api.ExplainSolutionResponse:
        shop, solution = await self._plan(request.run_id, request.solution_id)

        def respond() -> api.ExplainSolutionResponse:
            fields = fields_of(explanation_of(shop, solution, request.order or None))
            return api.ExplainSolutionResponse(explanation=api.Explanation(**fields))

        return await asyncio.to_thread(respond)

    async def GetDispatchLists(
        self, request: api.GetDispatchListsRequest, _: object
    ) -> api.GetDispatchListsResponse:
        shop, solution = await self._plan(request.run_id, request.solution_id)

        def respond() -> api.GetDispatchListsResponse:
            lists = map(fields_of, dispatch_lists(shop, solution, request.machine or None))
            return api.GetDispatchListsResponse(lists=(api.DispatchList(**each) for each in lists))

        return await asyncio.to_thread(respond)

    async def GetPersonLists(
        self, request: api.GetPersonListsRequest, _: object
    ) -> api.GetPersonListsResponse:
        shop, solution = await self._plan(request.run_id, request.solution_id)

        def respond() -> api.GetPersonListsResponse:
            lists = map(fields_of, person_lists(shop, solution, request.person or None))
            return api.GetPersonListsResponse(lists=(api.PersonList(**each) for each in lists))

        return await asyncio.to_thread(respond)
