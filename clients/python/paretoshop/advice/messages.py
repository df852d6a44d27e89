"""Remedies and risks, put together from the server's answers and their plans."""

from collections.abc import Sequence
from dataclasses import replace

from paretoshop.advice import Remedies, Risk
from paretoshop.advice.records import Gain, OrderRisk, Outlook, OutsideWork, Remedy
from paretoshop.result import Result
from paretoshop.rpc.planning_messages import change_from_proto, values_of
from paretoshop.rpc.run_messages import bill_from_proto, purchase_from_proto
from paretoshop.runs.lineage import OrderDifference
from paretoshop.runs.shop_changes import LateDelivery
from paretoshop.shop.model import Shop
from paretoshop.shop.ticks import plain
from paretoshop.v1 import remedies_pb2, risk_pb2


def remedies_from(
    response: remedies_pb2.ExpediteOrdersResponse, plans: Sequence[Result], shop: Shop
) -> Remedies:
    """`plans` has the result of each remedy's run."""
    return Remedies(
        orders=tuple(response.orders),
        remedies=tuple(map(_remedy, response.remedies, plans)),
        gains=tuple(gain_from(each, shop) for each in response.gains),
        bill=bill_from_proto(response.bill),
        notes=tuple(response.notes),
        shop=shop,
    )


def gain_from(message: remedies_pb2.Gain, shop: Shop) -> Gain:
    gain = Gain(**values_of(message), shop=shop)
    return replace(gain, changes=tuple(map(change_from_proto, message.changes)))


def risk_from(response: risk_pb2.AssessRiskResponse, plan: Result | None, shop: Shop) -> Risk:
    """`plan` is the result of the robust plan's run, if there is one."""
    robust = None
    if plan:
        robust = replace(
            _outlook(response.robust),
            plan=replace(plan, chosen=response.robust_solution_id),
            run_id=response.robust_run_id,
            solution_id=response.robust_solution_id,
        )
    return Risk(
        outlook=_outlook(response.outlook),
        robust=robust,
        trials=response.trials,
        confidence=response.confidence,
        assumptions=tuple(response.assumptions),
        shop=shop,
    )


def _remedy(message: remedies_pb2.Remedy, plan: Result) -> Remedy:
    return Remedy(
        summary=message.summary,
        price=plain(message.price),
        added_cost=plain(message.added_cost),
        bill=bill_from_proto(message.bill),
        overtime=tuple(map(purchase_from_proto, message.overtime)),
        outside_work=tuple(OutsideWork(**values_of(each)) for each in message.outside_work),
        deliveries=tuple(LateDelivery(**values_of(each)) for each in message.deliveries),
        orders=tuple(OrderDifference(**values_of(each)) for each in message.orders),
        others=tuple(OrderDifference(**values_of(each)) for each in message.others),
        moved_operations=message.moved_operations,
        plan=replace(plan, chosen=message.solution_id),
        run_id=message.run_id,
        solution_id=message.solution_id,
    )


def _outlook(message: risk_pb2.Outlook) -> Outlook:
    orders = tuple(OrderRisk(**values_of(each)) for each in message.orders)
    return replace(Outlook(**values_of(message)), orders=orders)
