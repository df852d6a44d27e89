"""The RPCs of OrchestratorService that are declared in planning.proto and progress.proto."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from paretoshop.errors import InputError, NotFoundError
from paretoshop.explaining.offers import offers_of
from paretoshop.replanning.assessing import assess
from paretoshop.rpc.planning_messages import (
    assessment_to_proto,
    comparison_to_proto,
    standing_to_proto,
)
from paretoshop.rpc.run_messages import bill_to_proto
from paretoshop.runs.objectives import EXTRA_COST, objectives_of_version
from paretoshop.runs.result_data import ResultData, sparing_plan
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.bill import bill_of
from paretoshop.schedule.differences import compare
from paretoshop.shop.model import Shop
from paretoshop.shop.prices import has_prices
from paretoshop.v1 import files_pb2, progress_pb2, run_pb2, solution_pb2
from paretoshop.v1 import planning_pb2 as api
from paretoshop_services.orchestrator import documents
from paretoshop_services.orchestrator.intake import Intake, with_dates
from paretoshop_services.orchestrator.planning.parents import Parents
from paretoshop_services.orchestrator.planning.planner import Planner
from paretoshop_services.orchestrator.planning.results import Results
from paretoshop_services.orchestrator.planning.searches import Searches
from paretoshop_services.orchestrator.planning.trials import Trials
from paretoshop_services.orchestrator.released_clients import version_read_by
from paretoshop_services.orchestrator.runs.feed import has_ended
from paretoshop_services.orchestrator.runs.requests import read_run_id, read_solution_id
from paretoshop_services.orchestrator.runs.runs import Runs, fingerprint_of
from paretoshop_services.orchestrator.runs.solutions import Solutions
from paretoshop_services.orchestrator.storage.store import Store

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
    def __init__(
        self, runs: Runs, store: Store, solutions: Solutions, searches: Searches, trials: Trials
    ) -> None:
        self._runs, self._store, self._solutions = runs, store, solutions
        self._parents = Parents(store, solutions)
        self._results = Results(store, solutions, self._parents)
        self._intake = Intake(store, solutions)
        self._searches, self._trials = searches, trials
        self._planner = Planner(runs, solutions, self._parents, searches, trials)

    async def CreatePlan(self, request: api.CreatePlanRequest, _: object) -> api.CreatePlanResponse:
        fingerprint = fingerprint_of(request)
        warnings = await self._intake.plan(request)
        run = await self._planner.plan(request, fingerprint)
        return api.CreatePlanResponse(run=run, warnings=warnings)

    async def ReplanSolution(
        self, request: api.ReplanSolutionRequest, context: object
    ) -> api.ReplanSolutionResponse:
        run, warnings = await self._replan(request, request, context)
        return api.ReplanSolutionResponse(run=run, warnings=warnings)

    async def ReportProgress(
        self, request: progress_pb2.ReportProgressRequest, context: object
    ) -> progress_pb2.ReportProgressResponse:
        if not request.operations:
            raise InputError("operations: report at least one", field="operations")
        run, warnings = await self._replan(request, request.replan, context)
        return progress_pb2.ReportProgressResponse(run=run, warnings=warnings)

    async def EditSolution(
        self, request: api.EditSolutionRequest, context: object
    ) -> api.EditSolutionResponse:
        await self._intake.dates(request, read_run_id(request.run_id))
        known = objectives_of_version(version_read_by(context))
        return api.EditSolutionResponse(run=await self._planner.edit(request, known))

    async def PromiseOrder(
        self, request: api.PromiseOrderRequest, _: object
    ) -> api.PromiseOrderResponse:
        warnings = await self._intake.replan(request)
        response = await self._planner.promise(request)
        response.warnings.extend(warnings)
        shop = await self._solutions.shop(response.options[0].run_id)
        return await with_dates(request, response, shop)

    async def ListChanges(
        self, request: api.ListChangesRequest, _: object
    ) -> api.ListChangesResponse:
        changes = await self._parents.changes(read_run_id(request.run_id))
        response = api.ListChangesResponse(changes=map(standing_to_proto, changes))
        if not request.with_dates:
            return response
        return await with_dates(request, response, await self._solutions.shop(request.run_id))

    async def AssessSolution(
        self, request: api.AssessSolutionRequest, _: object
    ) -> api.AssessSolutionResponse:
        _, plan = await self._plan(request.run_id, request.solution_id)
        result = await self._results.bare(await self._run(request.run_id))
        if spare := sparing_plan(result, plan):
            spare = await self._solutions.whole(request.run_id, spare.id)
        return assessment_to_proto(await asyncio.to_thread(assess, result, plan, spare))

    async def ListOffers(self, request: api.ListOffersRequest, _: object) -> api.ListOffersResponse:
        run = await self._run(request.run_id)
        result = await self._results.bare(run)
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
        response = await asyncio.to_thread(lambda: comparison_to_proto(compare(*before, *after)))
        return await with_dates(request, response, after[0])

    async def GetSources(self, request: api.GetSourcesRequest, _: object) -> api.GetSourcesResponse:
        run = await self._run(request.run_id)
        return api.GetSourcesResponse(sources=(await self._store.lineage.heritage(run.id)).sources)

    async def _plan(self, run_id: str, solution_id: int, prefix: str = "") -> tuple[Shop, Solution]:
        """`prefix` is that of the request's two fields."""
        read_run_id(run_id, f"{prefix}run_id")
        read_solution_id(solution_id, f"{prefix}solution_id")
        run = await self._runs.get(run_id)
        return await self._solutions.shop(run.id), await self._solutions.whole(run.id, solution_id)

    async def _run(self, run_id: str, field: str = "run_id") -> run_pb2.Run:
        return await self._runs.get(read_run_id(run_id, field))

    async def _saved(self, file: files_pb2.File, field: str = "result") -> ResultData:
        return await self._intake.paperwork(lambda: documents.reading.saved_result(file, field))

    async def _replan(
        self, request: Any, asked: api.ReplanSolutionRequest, context: object
    ) -> tuple[run_pb2.Run, Sequence[str]]:
        # By the time of a retry, the plant may run by the very plan that the first try made.
        fingerprint = fingerprint_of(request)
        reports = getattr(request, "operations", ())
        if run := await self._runs.made_before(asked.request_id, fingerprint):
            # Its caller may never have seen the warnings.
            if run.origin.run_id:
                asked.ClearField("plant")
                asked.run_id, asked.solution_id = run.origin.run_id, run.origin.solution_id
            with suppress(NotFoundError):
                return run, await self._intake.replan(request, reports)
            return run, ()
        warnings = await self._intake.replan(request, reports)
        known = objectives_of_version(version_read_by(context))
        run = await self._planner.replan(asked, known, fingerprint, is_report=bool(reports))
        return run, warnings


def _wants_schedules(run: run_pb2.Run, shop: Shop) -> bool:
    """Only they show which plans buy nothing, and which have the new orders on time."""
    steps = [step for job in shop.jobs for step in job.operations]
    if not has_ended(run) or len(steps) * run.progress.front_size > _MAX_ROWS_FOR_OFFERS:
        return False
    return EXTRA_COST in run.settings.objectives or (
        run.origin.kind in (run_pb2.ORIGIN_KIND_REPLAN, run_pb2.ORIGIN_KIND_WHAT_IF)
        and any(step.planned_start is None and step.pinned_start is None for step in steps)
    )
