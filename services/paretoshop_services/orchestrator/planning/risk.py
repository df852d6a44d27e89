"""How likely a plan's dates are to hold, and a plan whose dates hold more often."""

import asyncio
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.replanning import Replan
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.model import Shop
from paretoshop.v1 import planning_pb2, risk_pb2, run_pb2
from paretoshop_services.orchestrator.planning import robust
from paretoshop_services.orchestrator.planning.deriving import Derivation
from paretoshop_services.orchestrator.planning.outlook import CONFIDENCE, count_of_trials
from paretoshop_services.orchestrator.planning.planner import Planner
from paretoshop_services.orchestrator.planning.questions import question_settings
from paretoshop_services.orchestrator.planning.searches import Searches
from paretoshop_services.orchestrator.planning.trials import Trials
from paretoshop_services.orchestrator.planning.variation import Variation


class RiskAssessor:
    def __init__(self, planner: Planner, searches: Searches, trials: Trials) -> None:
        self._planner, self._searches, self._trials = planner, searches, trials

    async def assess(
        self, asked: risk_pb2.AssessRiskRequest
    ) -> tuple[risk_pb2.AssessRiskResponse, Shop]:
        """With the shop whose times these are."""
        if not asked.HasField("replan"):
            raise InputError("replan: name the plan to play through", field="replan")
        settings = question_settings(asked.replan, robust.OBJECTIVES, robust.SECONDS, "a risk")
        if asked.skip_robust_plan:
            _refuse_a_search(asked.replan.settings)
        derivation = await self._planner.question(asked.replan, run_pb2.ORIGIN_KIND_ROBUST)
        derivation, replan, plan = await self._in_question(asked.replan, derivation)
        confidence = asked.confidence if asked.HasField("confidence") else CONFIDENCE
        given = asked.trials if asked.HasField("trials") else None
        count = count_of_trials(plan.shop, confidence, given)
        variation = Variation(asked.variation, plan.shop)

        outlook = await self._trials.play(plan, variation, settings.seed, count)
        response = risk_pb2.AssessRiskResponse(
            outlook=await asyncio.to_thread(outlook.message, confidence),
            trials=count,
            confidence=confidence,
            assumptions=variation.in_words(),
        )
        if asked.skip_robust_plan or not outlook.mean_late_orders:
            return response, replan.shop
        search = robust.RobustSearch(self._searches, self._trials, replan.shop, variation, settings)
        if not (found := await search.better_than(plan, count)):
            return response, replan.shop
        # It was chosen by other trials than these, so its luck there does not flatter it.
        safer = await self._trials.play(found, variation, settings.seed, count)
        if safer.mean_late_orders < outlook.mean_late_orders:
            summary = "; ".join([*replan.deeds, "made robust"])
            run = await self._planner.kept(
                replace(derivation, summary=summary), found.solution.schedule
            )
            response.robust.CopyFrom(await asyncio.to_thread(safer.message, confidence))
            response.robust_run_id, response.robust_solution_id = run.id, 1
        return response, replan.shop

    async def _in_question(
        self, asked: planning_pb2.ReplanSolutionRequest, derivation: Derivation
    ) -> tuple[Derivation, Replan, Timetable]:
        """The plan as it is stored, or its least repair if anything has changed."""
        _, result, export, _ = derivation.parent
        is_same_shop = not asked.HasField("shop") or export == result.shop
        if is_same_shop and not (asked.changes or asked.HasField("now") or asked.freeze):
            replan, _ = await asyncio.to_thread(derivation.derive)
            if result.shop and result.shop.start == replan.shop.start:
                return derivation, replan, Timetable(result.shop, result.pick())
        derivation, replan, _, repair = await self._planner.least_repair(derivation)
        return derivation, replan, Timetable(replan.shop, Solution(0, {}, repair))


def _refuse_a_search(settings: run_pb2.Settings) -> None:
    for field, _ in settings.ListFields():
        if (name := field.name) != "seed":
            message = f"{name}: only the search for a robust plan has a use for that; leave it out"
            raise InputError(message, field=name)
