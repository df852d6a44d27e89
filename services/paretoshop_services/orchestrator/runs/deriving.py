"""From a planner's request to the run that answers it. This is slow for a huge shop, and pure."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from paretoshop import replanning
from paretoshop.errors import InputError
from paretoshop.rpc.planning_messages import change_from_proto
from paretoshop.rpc.run_messages import row_to_proto
from paretoshop.rpc.shop_messages import shop_from_proto, shop_to_proto
from paretoshop.runs.result_data import ResultData
from paretoshop.shop.model import Shop
from paretoshop.shop.words import moment
from paretoshop.v1 import planning_pb2 as api
from paretoshop.v1 import run_pb2
from paretoshop.v1.orchestrator_pb2 import CreateRunRequest
from paretoshop_services.orchestrator.runs import changing
from paretoshop_services.orchestrator.runs.requests import within
from paretoshop_services.orchestrator.storage.lineage import Heritage

# Every update of a run carries its origin, so that stays small.
_MAX_TEXT = 400
_MAX_NOTES = 12
# An edit starts from a mended plan, and someone is waiting for the answer.
_EDIT_SETTINGS = run_pb2.Settings(generations=1, width=1)


class Derived(NamedTuple):
    """The arguments of `Runs.create`."""

    request: CreateRunRequest
    origin: run_pb2.Origin | None
    heritage: Heritage


class Parent(NamedTuple):
    """The plan to go on from. `result` holds that one solution, and `shop`."""

    run_id: str
    shop: Shop
    result: ResultData
    heritage: Heritage


def first_plan(asked: api.CreatePlanRequest) -> Derived:
    request = CreateRunRequest(shop=asked.shop, request_id=asked.request_id)
    request.shop.pause_over_breaks = not asked.fit_between_breaks
    with within("shop"):
        shop = shop_from_proto(request.shop)
    given = asked.settings
    defaults = replanning.planner_settings(shop, focus=given.focus, max=given.max)
    request.settings.CopyFrom(_settings(given, defaults["objectives"]))
    return Derived(request, None, Heritage(sources=asked.sources))


def replan(asked: api.ReplanSolutionRequest, parent: Parent) -> Derived:
    shop, words = parent.shop, []
    standing = list(parent.heritage.changes)
    if asked.HasField("shop"):
        with within("shop"):
            shop = _with_standing(shop_from_proto(asked.shop), standing)
        words.append("a new export")
    for index, message in enumerate(asked.changes):
        with within(f"changes[{index}]"):
            change = change_from_proto(message)
            shop, said = changing.apply(shop, change)
        words.append(said)
        if changing.outlives_export(change):
            standing.append(message)
    now = asked.now if asked.HasField("now") else max(shop.now, parent.shop.now)
    objectives = list(asked.settings.objectives) or None
    plan = replanning.prepare(shop, parent.result, now, freeze=asked.freeze, objectives=objectives)
    if now != parent.shop.now or not words:
        words.insert(0, f"as of {moment(shop, now)}")
    kind = run_pb2.ORIGIN_KIND_WHAT_IF if asked.what_if else run_pb2.ORIGIN_KIND_REPLAN
    return Derived(
        _request(plan, asked.settings, asked.request_id),
        _origin(parent, kind, "; ".join(words), plan.notes),
        Heritage(parent.heritage.first_run_id, standing, asked.sources or parent.heritage.sources),
    )


def edit(asked: api.EditSolutionRequest, parent: Parent) -> Derived:
    job, operation, shop = asked.job, asked.operation, parent.shop
    start = asked.start if asked.HasField("start") else None
    is_move = bool(asked.machine) or start is not None
    if asked.unpin and is_move:
        raise InputError("unpin: give no machine or start with it", field="unpin")
    if asked.unpin:
        freed = replanning.unpinned(shop, job, operation)
        plan = replanning.prepare(freed, replace(parent.result, shop=freed), shop.now)
    else:
        machine = asked.machine or None
        plan = replanning.edit(parent.result, job, operation, machine=machine, start=start)
    place = filter(None, (asked.machine, "" if start is None else moment(shop, start)))
    deed = f"moved to {', '.join(place)}" if is_move else "unpinned" if asked.unpin else "pinned"
    return Derived(
        _request(plan, _EDIT_SETTINGS, asked.request_id),
        _origin(parent, run_pb2.ORIGIN_KIND_EDIT, f"{job} {operation} {deed}", plan.notes),
        parent.heritage,
    )


def _with_standing(shop: Shop, standing: Sequence[api.ShopChange]) -> Shop:
    for message in standing:
        # The export may no longer have the machine or the crew.
        with suppress(InputError):
            shop, _ = changing.apply(shop, change_from_proto(message))
    return shop


def _request(plan: replanning.Replan, given: run_pb2.Settings, request_id: str) -> CreateRunRequest:
    return CreateRunRequest(
        shop=shop_to_proto(plan.shop),
        settings=_settings(given, plan.objectives),
        request_id=request_id,
        warm_start=map(row_to_proto, plan.warm_start),
    )


def _settings(given: run_pb2.Settings, objectives: Sequence[str]) -> run_pb2.Settings:
    settings = run_pb2.Settings(planning=True, objectives=() if given.objectives else objectives)
    settings.MergeFrom(given)
    return settings


def _origin(
    parent: Parent, kind: run_pb2.OriginKind.ValueType, summary: str, notes: Sequence[str]
) -> run_pb2.Origin:
    if len(notes) > _MAX_NOTES:
        notes = [*notes[:_MAX_NOTES], f"and {len(notes) - _MAX_NOTES:,} more"]
    return run_pb2.Origin(
        run_id=parent.run_id,
        solution_id=parent.result.solutions[0].id,
        kind=kind,
        summary=_shortened(summary),
        notes=map(_shortened, notes),
    )


def _shortened(text: str) -> str:
    return text if len(text) <= _MAX_TEXT else text[: _MAX_TEXT - 1] + "…"
