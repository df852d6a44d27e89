"""The larger requests, and the checks of the arguments that go into any."""

import uuid
from collections.abc import Iterable
from dataclasses import asdict
from numbers import Real
from typing import Any

from paretoshop.advice.records import Variation
from paretoshop.errors import InputError
from paretoshop.rpc import planning_messages, run_messages
from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop.runs.arguments import SettingsKeywords, check_arguments
from paretoshop.runs.lineage import Source
from paretoshop.runs.result_data import ResultData, rule_behind
from paretoshop.runs.settings import Settings
from paretoshop.runs.shop_changes import ShopChange
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.model import Shop
from paretoshop.v1 import orchestrator_pb2, run_pb2, shop_pb2
from paretoshop.v1 import planning_pb2 as api

_MAX_NUMBER = 2**32 - 1


def run_request(
    shop: Shop,
    settings: SettingsKeywords,
    warm_start: Iterable[ScheduledOperation],
    request_id: str | None = None,
    plant: str | None = None,
) -> orchestrator_pb2.CreateRunRequest:
    """A request that makes one run, however often it is sent."""
    checked = check_arguments(shop, settings)
    return orchestrator_pb2.CreateRunRequest(
        shop=shop_to_proto(shop),
        settings=run_messages.settings_to_proto(checked),
        request_id=id_or_new(request_id),
        warm_start=map(run_messages.row_to_proto, warm_start),
        plant=plant_name(plant),
    )


def replan_request(
    plan: tuple[str, int] | tuple[ResultData, str | int | None],
    now: float | None,
    freeze: float,
    changes: Iterable[ShopChange],
    shop: Shop | None,
    settings: SettingsKeywords,
    sources: Iterable[Source] = (),
    what_if: bool = False,
    request_id: str | None = None,
) -> api.ReplanSolutionRequest:
    """The `plan` is a run's id with a solution's, or else a result with the pick of one."""
    request = api.ReplanSolutionRequest(
        now=checked_time("now", now),
        freeze=checked_time("freeze", freeze) or 0,
        changes=map(planning_messages.change_to_proto, changes),
        shop=None if shop is None else checked_shop(shop),
        sources=source_messages(sources),
        what_if=what_if,
        settings=given_settings(settings),
        request_id=id_or_new(request_id),
    )
    source, pick = plan
    if isinstance(source, ResultData):
        request.earlier.CopyFrom(_earlier(source, pick))
    else:
        request.run_id = checked_text("run_id", source)
        request.solution_id = checked_number("solution_id", pick)
    return request


def variation_message(variation: Variation | None) -> api.Variation | None:
    if variation is None:
        return None
    figures = asdict(checked_variation(variation)).items()
    return api.Variation(**{name: checked_real(name, value) for name, value in figures})


def checked_variation(variation: Variation) -> Variation:
    if not isinstance(variation, Variation):
        message = f"variation: give a Variation, such as Variation(0.15), not {variation!r:.60}"
        raise InputError(message, field="variation")
    return variation


def _earlier(previous: ResultData, pick: str | int | None) -> api.EarlierPlan:
    return api.EarlierPlan(
        shop=shop_to_proto(previous.shop) if previous.shop else None,
        solution=run_messages.solution_to_proto(previous.pick(pick)),
        objectives=previous.objectives,
        planning=previous.planning,
        pick_rule=rule_behind(previous, pick),
        changes=map(planning_messages.standing_to_proto, previous.standing_changes),
    )


def given_settings(settings: SettingsKeywords) -> run_pb2.Settings:
    """Only what the caller gave, since the server has a planner's defaults for the rest."""
    # These two name objectives, which only the server may know as yet.
    rest = settings | {"focus": None, "max": {}}
    message = run_messages.settings_to_proto(Settings(**rest))
    message.MergeFrom(run_pb2.Settings(focus=settings.get("focus") or "", max=settings.get("max")))
    for field, _ in message.ListFields():
        if settings.get(field.name) is None:
            message.ClearField(field.name)  # type: ignore[arg-type]
    return message


def checked_shop(shop: Shop) -> shop_pb2.Shop:
    check_arguments(shop, {})
    return shop_to_proto(shop)


def source_messages(sources: Iterable[Source]) -> list[api.Source]:
    return [api.Source(name=name, content=content) for name, content in sources]


def plant_name(plant: str | None) -> str:
    return checked_text("plant", "" if plant is None else plant)


def id_or_new(request_id: str | None) -> str:
    return checked_text("request_id", request_id or str(uuid.uuid4()))


def checked_time(name: str, value: float | None) -> float | None:
    if not (value is None or isinstance(value, Real)):
        message = f"{name}: give a number, not {value!r:.60}; shop.time_of(date) makes one"
        raise InputError(message, field=name)
    return value


def checked_real(name: str, value: float | None) -> float | None:
    if not (value is None or isinstance(value, Real)):
        raise InputError(f"{name}: give a number, not {value!r:.60}", field=name)
    return value


def solution_key(run_id: str, solution_id: int) -> dict[str, Any]:
    return {
        "run_id": checked_text("run_id", run_id),
        "solution_id": checked_number("solution_id", solution_id),
    }


def checked_text(name: str, value: str) -> str:
    # Protobuf would raise an error that names neither the argument nor the remedy.
    if not (isinstance(value, str) and value.isprintable()):
        raise InputError(f"{name}: must be printable text, not {value!r:.60}", field=name)
    return value


def checked_number(name: str, value: object) -> int:
    if not (isinstance(value, int) and 0 <= value <= _MAX_NUMBER):
        message = f"{name}: must be a whole number from 0 to {_MAX_NUMBER}, not {value!r:.60}"
        raise InputError(message, field=name)
    return value
