"""The RPCs of OrchestratorService that are declared in planning.proto."""

import asyncio
from collections.abc import Sequence
from dataclasses import replace

from paretoshop.replanning.comparing import compare
from paretoshop.rpc.planning_messages import comparison_to_proto
from paretoshop.rpc.run_messages import solution_from_proto
from paretoshop.runs.picking import MOVES, PUNCTUAL
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.solutions import Solution
from paretoshop.shop.model import Shop
from paretoshop.v1 import planning_pb2 as api
from paretoshop.v1 import run_pb2, solution_pb2
from paretoshop_services.orchestrator.errors import NotEndedError
from paretoshop_services.orchestrator.runs import deriving
from paretoshop_services.orchestrator.runs.feed import has_ended
from paretoshop_services.orchestrator.runs.requests import read_run_id, read_solution_id
from paretoshop_services.orchestrator.runs.runs import Runs
from paretoshop_services.orchestrator.runs.solutions import Solutions
from paretoshop_services.orchestrator.storage.store import Store

_PICKS = {run_pb2.ORIGIN_KIND_WHAT_IF: PUNCTUAL, run_pb2.ORIGIN_KIND_EDIT: MOVES}
# To offer a plan that has the new orders on time takes every schedule of the front.
_MAX_ROWS_FOR_OFFERS = 100_000


class PlanningServicer:
    def __init__(self, runs: Runs, store: Store) -> None:
        self._runs, self._store = runs, store
        self._solutions = Solutions(store)

    async def CreatePlan(self, request: api.CreatePlanRequest, _: object) -> api.CreatePlanResponse:
        derived = await asyncio.to_thread(deriving.first_plan, request)
        return api.CreatePlanResponse(run=await self._runs.create(*derived))

    async def ReplanSolution(
        self, request: api.ReplanSolutionRequest, _: object
    ) -> api.ReplanSolutionResponse:
        parent = await self._parent(request.run_id, request.solution_id)
        derived = await asyncio.to_thread(deriving.replan, request, parent)
        return api.ReplanSolutionResponse(run=await self._runs.create(*derived))

    async def EditSolution(
        self, request: api.EditSolutionRequest, _: object
    ) -> api.EditSolutionResponse:
        parent = await self._parent(request.run_id, request.solution_id)
        derived = await asyncio.to_thread(deriving.edit, request, parent)
        return api.EditSolutionResponse(run=await self._runs.create(*derived))

    async def ListOffers(self, request: api.ListOffersRequest, _: object) -> api.ListOffersResponse:
        run = await self._runs.get(read_run_id(request.run_id))
        if not (front := list(map(solution_from_proto, await self._store.front(run.id)))):
            return api.ListOffersResponse()
        shop = await self._solutions.shop(run.id)
        if _wants_schedules(run, shop):
            front = [(await self._plan(run.id, solution.id))[1] for solution in front]
        result = replace(_result(run, shop, front), previous=await self._previous(run.origin))
        offers = await asyncio.to_thread(result.offers, _PICKS.get(run.origin.kind))
        if run.origin.kind == run_pb2.ORIGIN_KIND_EDIT:
            # Whoever moved one operation did not ask for other plans.
            offers = [offers[0]._replace(name="Edited by hand")]
        return api.ListOffersResponse(
            offers=[
                api.Offer(
                    name=name,
                    solution=solution_pb2.Solution(id=solution.id, objectives=solution.objectives),
                    is_chosen=is_chosen,
                )
                for name, solution, is_chosen in offers
            ]
        )

    async def CompareSolutions(
        self, request: api.CompareSolutionsRequest, _: object
    ) -> api.CompareSolutionsResponse:
        before = await self._plan(request.before_run_id, request.before_solution_id, "before_")
        after = await self._plan(request.after_run_id, request.after_solution_id, "after_")
        return await asyncio.to_thread(lambda: comparison_to_proto(compare(*before, *after)))

    async def AdoptSolution(
        self, request: api.AdoptSolutionRequest, _: object
    ) -> api.AdoptSolutionResponse:
        run_id, solution_id = read_run_id(request.run_id), read_solution_id(request.solution_id)
        # A running search soon forgets the solutions that it has beaten.
        if not has_ended(await self._runs.get(run_id)):
            raise NotEndedError(f"run {run_id} has not ended: stop it first")
        adoption = await self._store.lineage.adopt(run_id, solution_id)
        return api.AdoptSolutionResponse(adoption=adoption)

    async def ListAdoptions(
        self, request: api.ListAdoptionsRequest, _: object
    ) -> api.ListAdoptionsResponse:
        run_id = request.run_id and (await self._runs.get(read_run_id(request.run_id))).id
        return api.ListAdoptionsResponse(adoptions=await self._store.lineage.adoptions(run_id))

    async def GetSources(self, request: api.GetSourcesRequest, _: object) -> api.GetSourcesResponse:
        run = await self._runs.get(read_run_id(request.run_id))
        return api.GetSourcesResponse(sources=(await self._store.lineage.heritage(run.id)).sources)

    async def _plan(self, run_id: str, solution_id: int, prefix: str = "") -> tuple[Shop, Solution]:
        """`prefix` is that of the request's two fields."""
        read_run_id(run_id, f"{prefix}run_id")
        read_solution_id(solution_id, f"{prefix}solution_id")
        run = await self._runs.get(run_id)
        message = await self._solutions.get(run.id, solution_id)
        solution = await asyncio.to_thread(solution_from_proto, message)
        return await self._solutions.shop(run.id), solution

    async def _parent(self, run_id: str, solution_id: int) -> deriving.Parent:
        shop, solution = await self._plan(run_id, solution_id)
        # Whatever made the run, what comes from it is planned calmly.
        result = replace(_result(await self._runs.get(run_id), shop, [solution]), planning=True)
        return deriving.Parent(run_id, shop, result, await self._store.lineage.heritage(run_id))

    async def _previous(self, origin: run_pb2.Origin) -> Solution | None:
        stored = await self._store.solution(origin.run_id, origin.solution_id)
        return solution_from_proto(stored.solution) if stored else None


def _wants_schedules(run: run_pb2.Run, shop: Shop) -> bool:
    steps = [step for job in shop.jobs for step in job.operations]
    return (
        run.origin.kind in (run_pb2.ORIGIN_KIND_REPLAN, run_pb2.ORIGIN_KIND_WHAT_IF)
        and has_ended(run)
        and len(steps) * run.progress.front_size <= _MAX_ROWS_FOR_OFFERS
        and any(step.planned_start is None and step.pinned_start is None for step in steps)
    )


def _result(run: run_pb2.Run, shop: Shop, solutions: Sequence[Solution]) -> ResultData:
    """In a client's order, so that ties fall here as they do there."""
    names = run.settings.objectives
    return ResultData(
        solutions=sorted(solutions, key=lambda solution: [solution.objectives[n] for n in names]),
        objectives=names,
        algorithm="",
        seed=run.settings.seed,
        generations=run.progress.generation,
        seconds=run.progress.seconds,
        stop_reason="",
        shop=shop,
        planning=run.settings.planning,
    )
