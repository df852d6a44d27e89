"""The RPCs of OrchestratorService on plants and their plans in force, and on the server itself."""

import asyncio
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import suppress

from paretoshop.rpc.dates import Clock, add_dates
from paretoshop.runs.objectives import OBJECTIVE_TABLE
from paretoshop.runs.settings import Settings
from paretoshop.v1 import planning_pb2, server_pb2
from paretoshop.v1 import plants_pb2 as api
from paretoshop_services.orchestrator.runs.requests import (
    cut_page,
    read_page,
    read_plant,
    read_run_id,
    read_solution_id,
)
from paretoshop_services.orchestrator.runs.runs import Runs
from paretoshop_services.orchestrator.runs.solutions import Solutions
from paretoshop_services.orchestrator.storage.plants import Plants
from paretoshop_services.runtime.callers import caller


def plants_to_list(named: str) -> Sequence[str]:
    """The one that is named, or else the caller's. None stand for all."""
    return [read_plant(named)] if named else caller.get().plants


class PlantsServicer:
    def __init__(self, runs: Runs, plants: Plants, solutions: Solutions, heartbeat: float) -> None:
        self._runs, self._plants, self._solutions = runs, plants, solutions
        self._heartbeat = heartbeat

    async def ListPlants(self, request: api.ListPlantsRequest, _: object) -> api.ListPlantsResponse:
        return api.ListPlantsResponse(plants=await self._plants.named(caller.get().plants))

    async def GetPlant(self, request: api.GetPlantRequest, _: object) -> api.GetPlantResponse:
        response = api.GetPlantResponse(plant=await self._plants.get(read_plant(request.plant)))
        if request.include_schedule and (plan := response.plant.in_force).run_id:
            response.solution.CopyFrom(await self._solutions.get(plan.run_id, plan.solution_id))
            clock = Clock.of(await self._solutions.shop(plan.run_id))
            await asyncio.to_thread(add_dates, response, clock)
        return response

    async def WatchPlant(
        self, request: api.WatchPlantRequest, _: object
    ) -> AsyncIterator[api.WatchPlantResponse]:
        name, shown, beat = read_plant(request.plant), None, 0.0
        while True:
            change = self._runs.next_change_of_plants()
            (plant,) = await self._plants.named([name]) or [api.Plant(name=name)]
            if plant.in_force != shown or time.monotonic() >= beat:
                shown, beat = plant.in_force, time.monotonic() + self._heartbeat
                yield api.WatchPlantResponse(plant=plant)
            with suppress(TimeoutError):
                async with asyncio.timeout(beat - time.monotonic()):
                    await change.wait()

    async def RenamePlant(
        self, request: api.RenamePlantRequest, _: object
    ) -> api.RenamePlantResponse:
        names = read_plant(request.plant), read_plant(request.new_plant, "new_plant")
        return api.RenamePlantResponse(plant=await self._runs.rename_plant(*names))

    async def AdoptSolution(
        self, request: planning_pb2.AdoptSolutionRequest, _: object
    ) -> planning_pb2.AdoptSolutionResponse:
        read_run_id(request.run_id)
        read_solution_id(request.solution_id)
        if request.plant:
            read_plant(request.plant)
        return planning_pb2.AdoptSolutionResponse(adoption=await self._runs.adopt(request))

    async def ListAdoptions(
        self, request: planning_pb2.ListAdoptionsRequest, _: object
    ) -> planning_pb2.ListAdoptionsResponse:
        run_id = request.run_id and (await self._runs.get(read_run_id(request.run_id))).id
        adoptions = await self._plants.adoptions(run_id, plants_to_list(request.plant))
        return planning_pb2.ListAdoptionsResponse(adoptions=adoptions)

    async def ListEvents(self, request: api.ListEventsRequest, _: object) -> api.ListEventsResponse:
        before, size = read_page(request)
        numbered = await self._plants.events(plants_to_list(request.plant), before, size + 1)
        events, token = cut_page(numbered, size)
        return api.ListEventsResponse(events=events, next_page_token=token)

    async def GetCaller(self, *_: object) -> server_pb2.GetCallerResponse:
        return server_pb2.GetCallerResponse(**caller.get()._asdict())

    async def ListObjectives(self, *_: object) -> server_pb2.ListObjectivesResponse:
        return server_pb2.ListObjectivesResponse(
            objectives=(
                server_pb2.Objective(
                    name=row.name,
                    meaning=row.meaning,
                    unit=row.unit.value,
                    needs=row.needs,
                    is_default=row.name in Settings().objectives,
                )
                for row in OBJECTIVE_TABLE.values()
            )
        )
