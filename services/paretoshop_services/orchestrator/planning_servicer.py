"""The RPCs of OrchestratorService that are declared in planning.proto and risk.proto."""

import asyncio
from dataclasses import replace

from paretoshop.explaining.offers import offers_of
from paretoshop.replanning.assessing import assess
from paretoshop.rpc.planning_messages import (
    assessment_to_proto,
    comparison_to_proto,
    standing_to_proto,
)
from paretoshop.rpc.run_messages import bill_to_proto, solution_from_proto
from paretoshop.runs.objectives import EXTRA_COST, MOVES, objectives_of_version
from paretoshop.runs.picking import PUNCTUAL
from paretoshop.runs.result_data import ResultData, sparing_plan
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.bill import bill_of
from paretoshop.schedule.differences import compare
from paretoshop.shop.model import Shop
from paretoshop.shop.prices import has_prices
from paretoshop.v1 import planning_pb2 as api
from paretoshop.v1 import risk_pb2, run_pb2, solution_pb2
from paretoshop_services.orchestrator.planning.parents import Parents
from paretoshop_services.orchestrator.planning.planner import Planner
from paretoshop_services.orchestrator.planning.risk import RiskAssessor
from paretoshop_services.orchestrator.planning.searches import Searches
from paretoshop_services.orchestrator.planning.trials import Trials
from paretoshop_services.orchestrator.released_clients import version_read_by
from paretoshop_services.orchestrator.runs.feed import has_ended
from paretoshop_services.orchestrator.runs.requests import read_run_id, read_solution_id
from paretoshop_services.orchestrator.runs.runs import Runs
from paretoshop_services.orchestrator.runs.solutions import Solutions
from paretoshop_services.orchestrator.storage.store import Store

# A run of database version 2 does not state its rule.
_PICKS = {run_pb2.ORIGIN_KIND_WHAT_IF: PUNCTUAL, run_pb2.ORIGIN_KIND_EDIT: MOVES}
# Whoever asked for these did not ask for other plans.
_ONLY_OFFER = {
    run_pb2.ORIGIN_KIND_EDIT: "Edited by hand",
    run_pb2.ORIGIN_KIND_PROMISE: "As promised",
    run_pb2.ORIGIN_KIND_REMEDY: "With the remedy",
    run_pb2.ORIGIN_KIND_ROBUST: "Robust",
}
# To offer a plan that has the new orders on time takes every schedule of the front.
_MAX_ROWS_FOR_OFFERS = 100_000


class PlanningServicer:
    def __init__(self, runs: Runs, store: Store, searches: Searches, trials: Trials) -> None:
        self._runs, self._store = runs, store
        self._solutions = Solutions(store)
        self._parents = Parents(store, self._solutions)
        self._searches = searches
        self._planner = Planner(runs, self._solutions, self._parents, searches, trials)
        self._risk = RiskAssessor(self._planner, searches, trials)

    async def CreatePlan(self, request: api.CreatePlanRequest, _: object) -> api.CreatePlanResponse:
        return api.CreatePlanResponse(run=await self._planner.plan(request))

    async def ReplanSolution(
        self, request: api.ReplanSolutionRequest, context: object
    ) -> api.ReplanSolutionResponse:
        known = objectives_of_version(version_read_by(context))
        return api.ReplanSolutionResponse(run=await self._planner.replan(request, known))

    async def EditSolution(
        self, request: api.EditSolutionRequest, context: object
    ) -> api.EditSolutionResponse:
        known = objectives_of_version(version_read_by(context))
        return api.EditSolutionResponse(run=await self._planner.edit(request, known))

    async def PromiseOrder(
        self, request: api.PromiseOrderRequest, _: object
    ) -> api.PromiseOrderResponse:
        return await self._planner.promise(request)

    async def AssessRisk(
        self, request: risk_pb2.AssessRiskRequest, _: object
    ) -> risk_pb2.AssessRiskResponse:
        return await self._risk.assess(request)

    async def ListChanges(
        self, request: api.ListChangesRequest, _: object
    ) -> api.ListChangesResponse:
        changes = await self._parents.changes(read_run_id(request.run_id))
        return api.ListChangesResponse(changes=map(standing_to_proto, changes))

    async def AssessSolution(
        self, request: api.AssessSolutionRequest, _: object
    ) -> api.AssessSolutionResponse:
        _, plan = await self._plan(request.run_id, request.solution_id)
        result = await self._result(await self._runs.get(request.run_id))
        if spare := sparing_plan(result, plan):
            spare = await self._solutions.whole(request.run_id, spare.id)
        return assessment_to_proto(await asyncio.to_thread(assess, result, plan, spare))

    async def ListOffers(self, request: api.ListOffersRequest, _: object) -> api.ListOffersResponse:
        run = await self._runs.get(read_run_id(request.run_id))
        result = await self._result(run)
        if not result.solutions:
            return api.ListOffersResponse()
        if result.shop and _wants_schedules(run, result.shop):
            whole = [await self._solutions.whole(run.id, each.id) for each in result.solutions]
            result = replace(result, solutions=whole)
        offers = await asyncio.to_thread(lambda: offers_of(result, result.pick()))
        if name := _ONLY_OFFER.get(run.origin.kind):
            offers = [offers[0]._replace(name=name)]
        response = api.ListOffersResponse(
            offers=[
                api.Offer(
                    name=name,
                    solution=solution_pb2.Solution(id=solution.id, objectives=solution.objectives),
                    is_chosen=is_chosen,
                )
                for name, solution, is_chosen in offers
            ]
        )
        if result.shop and has_ended(run) and has_prices(result.shop):
            for offer in response.offers:
                plan = await self._solutions.whole(run.id, offer.solution.id)
                bill = await asyncio.to_thread(bill_of, result.shop, plan)
                offer.bill.CopyFrom(bill_to_proto(bill))
        return response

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
        return api.AdoptSolutionResponse(adoption=await self._runs.adopt(run_id, solution_id))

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
        return await self._solutions.shop(run.id), await self._solutions.whole(run.id, solution_id)

    async def _result(self, run: run_pb2.Run) -> ResultData:
        """Without schedules, and in a client's order, so that ties fall here as they do there."""
        names, origin = run.settings.objectives, run.origin
        front = map(solution_from_proto, await self._store.front(run.id))
        earlier = await self._store.solution(origin.run_id, origin.solution_id)
        return ResultData(
            solutions=sorted(front, key=lambda solution: [solution.objectives[n] for n in names]),
            objectives=names,
            algorithm="",
            seed=run.settings.seed,
            generations=run.progress.generation,
            seconds=run.progress.seconds,
            stop_reason="",
            lower_bounds=dict(run.lower_bounds),
            shop=await self._solutions.shop(run.id),
            pick_rule=origin.pick_rule or _PICKS.get(origin.kind, ""),
            planning=run.settings.planning,
            previous=earlier and solution_from_proto(earlier.solution),
            waiting=dict(run.waiting),
            accepted=origin.accepted if origin.HasField("accepted") else None,
        )


def _wants_schedules(run: run_pb2.Run, shop: Shop) -> bool:
    """Only they show which plans buy nothing, and which have the new orders on time."""
    steps = [step for job in shop.jobs for step in job.operations]
    if not has_ended(run) or len(steps) * run.progress.front_size > _MAX_ROWS_FOR_OFFERS:
        return False
    return EXTRA_COST in run.settings.objectives or (
        run.origin.kind in (run_pb2.ORIGIN_KIND_REPLAN, run_pb2.ORIGIN_KIND_WHAT_IF)
        and any(step.planned_start is None and step.pinned_start is None for step in steps)
    )
