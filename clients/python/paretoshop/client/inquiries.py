"""The calls that put a question to a plan, and are answered with plans to adopt."""

from collections.abc import Iterable
from typing import Unpack

from paretoshop.advice import Remedies, Risk
from paretoshop.advice.messages import gain_from, remedies_from, risk_from
from paretoshop.advice.records import Gain, Variation
from paretoshop.client.answers import promise_from
from paretoshop.client.calls import Calls
from paretoshop.client.exchange import Call, Exchange
from paretoshop.client.requests import (
    checked_number,
    checked_real,
    checked_text,
    replan_request,
    variation_message,
)
from paretoshop.promises import Promise
from paretoshop.result import Result
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.runs.lineage import Source
from paretoshop.runs.shop_changes import ShopChange
from paretoshop.shop.model import Shop
from paretoshop.v1.planning_pb2 import PromiseOrderRequest, ReplanSolutionRequest
from paretoshop.v1.remedies_pb2 import ExpediteOrdersRequest, MeasureChangesRequest
from paretoshop.v1.risk_pb2 import AssessRiskRequest


class Inquiries(Calls):
    @Call
    def promise_order(
        self,
        run_id: str,
        solution_id: int,
        order: str | None = None,
        *,
        now: float | None = None,
        freeze: float = 0,
        shop_changes: Iterable[ShopChange] = (),
        shop: Shop | None = None,
        sources: Iterable[Source] = (),
        confidence: float | None = None,
        variation: Variation | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Exchange[Promise]:
        """When an order, new or planned, can be complete. Each option has a run to adopt."""
        plan = run_id, solution_id
        replan = replan_request(plan, now, freeze, shop_changes, shop, settings, sources)
        return (yield from Inquiries._promise(self, replan, order, confidence, variation))

    @Call
    def expedite(
        self,
        run_id: str,
        solution_id: int,
        order: str | None = None,
        *,
        now: float | None = None,
        freeze: float = 0,
        shop_changes: Iterable[ShopChange] = (),
        gains: bool = True,
        **settings: Unpack[SettingsKeywords],
    ) -> Exchange[Remedies]:
        """What `paretoshop.expedite` says of a stored plan. Each remedy has a run to adopt."""
        replan = replan_request((run_id, solution_id), now, freeze, shop_changes, None, settings)
        shop = yield from Calls.get_shop(self, run_id)
        return (yield from Inquiries._expedite(self, replan, shop, order, gains))

    @Call
    def measure_changes(
        self,
        run_id: str,
        solution_id: int,
        shop_changes: Iterable[ShopChange],
        *,
        now: float | None = None,
        freeze: float = 0,
        **settings: Unpack[SettingsKeywords],
    ) -> Exchange[Gain]:
        """What `paretoshop.measure_changes` says of a stored plan."""
        replan = replan_request((run_id, solution_id), now, freeze, shop_changes, None, settings)
        shop = yield from Calls.get_shop(self, run_id)
        return (yield from Inquiries._measure(self, replan, shop))

    @Call
    def risk(
        self,
        run_id: str,
        solution_id: int,
        *,
        now: float | None = None,
        freeze: float = 0,
        shop_changes: Iterable[ShopChange] = (),
        variation: Variation | None = None,
        trials: int | None = None,
        confidence: float | None = None,
        robust: bool = True,
        **settings: Unpack[SettingsKeywords],
    ) -> Exchange[Risk]:
        """What `paretoshop.risk` says of a stored plan. The robust plan has a run to adopt."""
        replan = replan_request((run_id, solution_id), now, freeze, shop_changes, None, settings)
        shop = yield from Calls.get_shop(self, run_id)
        return (
            yield from Inquiries._risk(self, replan, shop, variation, trials, confidence, robust)
        )

    @Call
    def _promise(
        self,
        replan: ReplanSolutionRequest,
        order: str | None,
        confidence: float | None,
        variation: Variation | None,
    ) -> Exchange[Promise]:
        response = yield PromiseOrderRequest(
            replan=replan,
            order=order or "",
            confidence=checked_real("confidence", confidence),
            variation=variation_message(variation),
        )
        plans = yield from Inquiries._plans(self, [each.run_id for each in response.options])
        return promise_from(response, plans)

    @Call
    def _expedite(
        self, replan: ReplanSolutionRequest, shop: Shop, order: str | None, gains: bool
    ) -> Exchange[Remedies]:
        response = yield ExpediteOrdersRequest(
            replan=replan,
            order="" if order is None else checked_text("order", order),
            skip_gains=not gains,
        )
        plans = yield from Inquiries._plans(self, [each.run_id for each in response.remedies])
        return remedies_from(response, plans, shop)

    @Call
    def _measure(self, replan: ReplanSolutionRequest, shop: Shop) -> Exchange[Gain]:
        response = yield MeasureChangesRequest(replan=replan)
        return gain_from(response.gain, shop)

    @Call
    def _risk(
        self,
        replan: ReplanSolutionRequest,
        shop: Shop,
        variation: Variation | None,
        trials: int | None,
        confidence: float | None,
        robust: bool,
    ) -> Exchange[Risk]:
        response = yield AssessRiskRequest(
            replan=replan,
            variation=variation_message(variation),
            trials=None if trials is None else checked_number("trials", trials),
            confidence=checked_real("confidence", confidence),
            skip_robust_plan=not robust,
        )
        plan = None
        if response.HasField("robust"):
            plan = yield from Calls._result(self, response.robust_run_id)
        return risk_from(response, plan, shop)

    @Call
    def _plans(self, run_ids: Iterable[str]) -> Exchange[list[Result]]:
        plans = []
        for run_id in run_ids:
            plans.append((yield from Calls._result(self, run_id)))
        return plans
