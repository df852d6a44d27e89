"""The RPCs of OrchestratorService that are declared in remedies.proto and risk.proto."""

import asyncio
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.replanning import Replan, expediting, gains
from paretoshop.replanning.expediting import Expediter, Schedule
from paretoshop.replanning.remedies import notes_on
from paretoshop.result import Result
from paretoshop.rpc.dates import Clock, add_dates
from paretoshop.rpc.planning_messages import change_to_proto
from paretoshop.rpc.run_messages import bill_to_proto
from paretoshop.runs.objectives import MOVES
from paretoshop.runs.settings import Settings
from paretoshop.schedule.bill import bill_in
from paretoshop.shop.words import listed
from paretoshop.v1 import planning_pb2, risk_pb2, run_pb2
from paretoshop.v1 import remedies_pb2 as api
from paretoshop_services.orchestrator import documents
from paretoshop_services.orchestrator.intake import with_dates
from paretoshop_services.orchestrator.planning.budget import Budget
from paretoshop_services.orchestrator.planning.deriving import Derivation
from paretoshop_services.orchestrator.planning.expediting import RemedySearch, kept_remedy
from paretoshop_services.orchestrator.planning.measuring import Experiment
from paretoshop_services.orchestrator.planning.questions import question_settings
from paretoshop_services.orchestrator.planning.risk import RiskAssessor
from paretoshop_services.orchestrator.planning_servicer import PlanningServicer

# Of the time limit, for the searches for remedies: with gains to follow, and without.
_SHARE, _SHARE_ALONE = 0.5, 0.9


class RemediesServicer(PlanningServicer):
    async def ExpediteOrders(
        self, request: api.ExpediteOrdersRequest, _: object
    ) -> api.ExpediteOrdersResponse:
        settings = _settings(request, expediting.SECONDS, "a search for remedies")
        warnings = await self._intake.replan(request)
        derivation = await self._planner.question(request.replan, run_pb2.ORIGIN_KIND_REMEDY)
        derivation, plan, base = await self._as_it_stands(derivation)
        whole = Budget(settings)
        expediter = await asyncio.to_thread(Expediter, plan.shop, base, request.order)
        bill = await asyncio.to_thread(bill_in, expediter.base)
        response = api.ExpediteOrdersResponse(
            orders=expediter.orders, bill=bill_to_proto(bill), warnings=warnings
        )
        if expediter.orders:
            budget = Budget(settings, _SHARE_ALONE if request.skip_gains else _SHARE)
            found = await RemedySearch(self._searches, expediter, budget).outcomes()
            for outcome in found:
                remedy = await kept_remedy(self._planner, derivation, plan, expediter, outcome)
                response.remedies.append(remedy)
            response.notes.extend(await asyncio.to_thread(list, notes_on(expediter, found)))
        if not request.skip_gains:
            await self._add_gains(response, derivation, expediter, whole)
        if request.with_workbook:
            plans = [await self._kept(remedy.run_id) for remedy in response.remedies]
            workbook = await self._intake.paperwork(
                lambda: documents.writing.remedies_workbook(response, plans, plan.shop)
            )
            response.workbook.CopyFrom(workbook)
        await with_dates(request, response, plan.shop)
        if request.with_dates:
            # These count as a request does, so that they can be sent back.
            for gain in response.gains:
                add_dates(gain, Clock.of(derivation.counting_shop or plan.shop))
        return response

    async def AssessRisk(
        self, request: risk_pb2.AssessRiskRequest, _: object
    ) -> risk_pb2.AssessRiskResponse:
        warnings = await self._intake.replan(request)
        response, shop = await RiskAssessor(self._planner, self._searches, self._trials).assess(
            request
        )
        response.warnings.extend(warnings)
        if request.with_workbook:
            plan = await self._kept(run_id) if (run_id := response.robust_run_id) else None
            workbook = await self._intake.paperwork(
                lambda: documents.writing.risk_workbook(response, plan, shop)
            )
            response.workbook.CopyFrom(workbook)
        return await with_dates(request, response, shop)

    async def MeasureChanges(
        self, request: api.MeasureChangesRequest, _: object
    ) -> api.MeasureChangesResponse:
        settings = _settings(request, gains.SECONDS, "a measurement")
        if not request.replan.changes:
            raise InputError("changes: give at least one to measure", field="changes")
        warnings = await self._intake.replan(request)
        changed = await self._planner.question(request.replan, run_pb2.ORIGIN_KIND_REMEDY)
        unchanged = planning_pb2.ReplanSolutionRequest()
        unchanged.CopyFrom(changed.asked)
        unchanged.ClearField("changes")
        _, after, changed_start = await self._as_it_stands(changed)
        _, before, start = await self._as_it_stands(replace(changed, asked=unchanged))
        objective = gains.objective_of(before.shop, after.shop)
        experiment = Experiment(self._searches, Budget(settings), objective, subjects=1)
        await experiment.plan(before.shop, start)
        await experiment.plan(after.shop, changed_start)
        (gain,) = experiment.results([("; ".join(after.deeds), request.replan.changes)])
        return api.MeasureChangesResponse(gain=gain, warnings=warnings)

    async def _kept(self, run_id: str) -> Result:
        return await self._results.bare(await self._run(run_id))

    async def _as_it_stands(self, question: Derivation) -> tuple[Derivation, Replan, Schedule]:
        """Mended for the fewest moves alone. For any other objective, that might buy overtime."""
        asked = planning_pb2.ReplanSolutionRequest()
        asked.CopyFrom(question.asked)
        asked.settings.objectives.append(MOVES)
        mended, plan, _, base = await self._planner.least_repair(replace(question, asked=asked))
        return replace(mended, asked=question.asked), plan, base

    async def _add_gains(
        self,
        response: api.ExpediteOrdersResponse,
        derivation: Derivation,
        expediter: Expediter,
        budget: Budget,
    ) -> None:
        shop, start = expediter.shop, expediter.base.solution.schedule
        candidates = await asyncio.to_thread(gains.candidates, expediter.base)
        experiment = Experiment(self._searches, budget, gains.objective_of(shop), len(candidates))
        measured = []
        if candidates and experiment.has_time:
            await experiment.plan(shop, start)
        for summary, own in candidates:
            if not experiment.has_time:
                break
            changes = derivation.as_requested(shop, own)
            plan, _ = await asyncio.to_thread(replace(derivation, more_changes=changes).derive)
            await experiment.plan(plan.shop, start)
            measured.append((summary, list(map(change_to_proto, changes))))
        if measured:
            response.gains.extend(sorted(experiment.results(measured), key=lambda each: -each.gain))
        if rest := [candidate.summary for candidate in candidates[len(measured) :]]:
            response.notes.append(f"There was no time to measure {listed(rest)}.")


def _settings(
    request: api.ExpediteOrdersRequest | api.MeasureChangesRequest, seconds: float, question: str
) -> Settings:
    if not request.HasField("replan"):
        raise InputError("replan: name the plan in question", field="replan")
    return question_settings(request.replan, expediting.CHEAPEST, seconds, question)
