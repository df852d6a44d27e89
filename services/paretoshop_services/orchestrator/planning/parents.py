"""The plan that a request goes on from: one of a stored run, or one that the request brings."""

import asyncio
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from paretoshop.errors import InputError, within
from paretoshop.rpc.planning_messages import standing_from_proto
from paretoshop.rpc.run_messages import solution_from_proto
from paretoshop.rpc.shop_messages import data_from_proto, shop_to_proto
from paretoshop.runs import shop_changes as kinds
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.solutions import Solution
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.model import Shop, trusted
from paretoshop.shop.rules import check_parts
from paretoshop.shop.supply import with_all_orders
from paretoshop.v1 import planning_pb2 as api
from paretoshop.v1 import shop_pb2
from paretoshop_services.orchestrator.planning.version_2 import unapplied
from paretoshop_services.orchestrator.runs.requests import read_run_id, read_solution_id
from paretoshop_services.orchestrator.runs.solutions import Solutions
from paretoshop_services.orchestrator.storage.lineage import Heritage
from paretoshop_services.orchestrator.storage.store import Store


class Parent(NamedTuple):
    """`result` holds that one plan. `export` is the shop to which its changes are to be applied."""

    run_id: str
    result: ResultData
    export: Shop
    heritage: Heritage


class Parents:
    def __init__(self, store: Store, solutions: Solutions) -> None:
        self._store, self._solutions = store, solutions
        # A planner makes one replan after another, and a huge shop takes seconds to read.
        self._last_export: tuple[bytes, Shop] | None = None

    async def of(self, asked: api.ReplanSolutionRequest) -> Parent:
        """With the request's own export in place of the plan's, if it has one."""
        if not asked.HasField("earlier"):
            parent = await self._stored(asked)
        elif asked.run_id or asked.solution_id or not asked.HasField("shop"):
            raise InputError("earlier: give it with a shop, and with no ids", field="earlier")
        else:
            result = await asyncio.to_thread(_brought, asked.earlier)
            export = asked.shop.SerializeToString(deterministic=True)
            heritage = Heritage(export=export, plant=asked.plant)
            parent = Parent("", result, await self._read(export), heritage)
        heritage = parent.heritage
        if asked.sources:
            heritage = heritage._replace(sources=asked.sources, sources_are_outdated=False)
        elif asked.HasField("shop"):
            heritage = heritage._replace(sources_are_outdated=True)
        return parent._replace(heritage=heritage)

    async def changes(self, run_id: str) -> Sequence[kinds.StandingChange]:
        heritage = await self._store.lineage.heritage(run_id)
        if not heritage.applied:
            return list(map(standing_from_proto, heritage.changes))
        return unapplied(await self._solutions.shop(run_id), heritage.applied)[1]

    async def _stored(self, asked: api.ReplanSolutionRequest) -> Parent:
        run_id, solution_id = read_run_id(asked.run_id), read_solution_id(asked.solution_id)
        heritage = await self._store.lineage.heritage(run_id)
        objectives = (await self._store.run(run_id)).settings.objectives
        solution = await self._solutions.whole(run_id, solution_id)
        shop, changes = await self._solutions.shop(run_id), await self.changes(run_id)
        if asked.HasField("shop"):
            export = asked.shop.SerializeToString(deterministic=True)
        elif heritage.export is None:
            own, message = shop, (await self._store.request(run_id)).shop
            if heritage.applied:
                message = shop_to_proto(own := unapplied(shop, heritage.applied)[0])
            export = message.SerializeToString(deterministic=True)
            self._last_export = export, own
        else:
            export = heritage.export
        # Whatever made the run, what comes from it is planned calmly.
        result = replace(
            one_plan(solution, objectives, shop), planning=True, standing_changes=changes
        )
        return Parent(run_id, result, await self._read(export), heritage._replace(export=export))

    async def _read(self, export: bytes) -> Shop:
        if self._last_export and self._last_export[0] == export:
            return self._last_export[1]
        with within("shop"):
            shop = await asyncio.to_thread(_sound, shop_pb2.Shop.FromString(export))
        self._last_export = export, shop
        return shop


def one_plan(solution: Solution, objectives: Sequence[str], shop: Shop | None) -> ResultData:
    return ResultData(
        solutions=[solution],
        objectives=objectives,
        algorithm="",
        seed=0,
        generations=0,
        seconds=0,
        stop_reason="",
        shop=shop,
        chosen=solution.id,
    )


@in_bulk()
def _sound(message: shop_pb2.Shop) -> Shop:
    """Whether its work fits its calendar is checked once, in the shop that is made from it."""
    check_parts(shop := data_from_proto(message))
    if shop.left_out:
        check_parts(with_all_orders(shop))
    return trusted(shop)


@in_bulk()
def _brought(earlier: api.EarlierPlan) -> ResultData:
    with within("earlier.shop"):
        shop = _sound(earlier.shop) if earlier.HasField("shop") else None
    with within("earlier.changes"):
        changes = list(map(standing_from_proto, earlier.changes))
    solution = solution_from_proto(earlier.solution)
    if missing := set(earlier.objectives) - set(solution.objectives):
        message = f"earlier.solution: it does not state its {min(missing)!r:.60}"
        raise InputError(message, field="earlier.solution")
    result = one_plan(solution, earlier.objectives, shop)
    return replace(
        result, planning=earlier.planning, pick_rule=earlier.pick_rule, standing_changes=changes
    )
