"""The exchanges of a planner's day. `calls` says what an exchange is."""

import uuid
from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Real

from paretoshop.client.calls import Exchange, checked_number, checked_text, create_run, result
from paretoshop.errors import InputError
from paretoshop.promises import Promise, PromiseOption
from paretoshop.rpc import planning_messages, run_messages
from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop.runs.arguments import SettingsKeywords, check_arguments
from paretoshop.runs.lineage import Adoption, Assessment, Comparison, Source
from paretoshop.runs.offers import Offer
from paretoshop.runs.result_data import ResultData, rule_behind
from paretoshop.runs.run import Run
from paretoshop.runs.settings import Settings
from paretoshop.runs.shop_changes import ShopChange
from paretoshop.shop.model import Shop
from paretoshop.shop.ticks import plain
from paretoshop.v1 import planning_pb2 as api
from paretoshop.v1 import run_pb2, shop_pb2


def create_plan(
    shop: Shop,
    sources: Iterable[Source],
    breaks: str,
    request_id: str | None,
    settings: SettingsKeywords,
) -> Exchange[Run]:
    if breaks not in ("pause", "fit"):
        raise InputError(f"breaks: {breaks!r:.60} is not one of pause, fit", field="breaks")
    request = api.CreatePlanRequest(
        shop=_shop(shop),
        settings=_given(settings),
        request_id=_request_id(request_id),
        sources=_sources(sources),
        fit_between_breaks=breaks == "fit",
    )
    return (yield from create_run(request))


def replan_request(
    plan: tuple[str, int] | tuple[ResultData, str | int | None],
    *,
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
        now=_time("now", now),
        freeze=_time("freeze", freeze) or 0,
        changes=map(planning_messages.change_to_proto, changes),
        shop=None if shop is None else _shop(shop),
        sources=_sources(sources),
        what_if=what_if,
        settings=_given(settings),
        request_id=_request_id(request_id),
    )
    source, pick = plan
    if isinstance(source, ResultData):
        request.earlier.CopyFrom(_earlier(source, pick))
    else:
        request.run_id = checked_text("run_id", source)
        request.solution_id = checked_number("solution_id", pick)
    return request


def replan_solution(request: Callable[[], api.ReplanSolutionRequest]) -> Exchange[Run]:
    """The request is made within the exchange, since that takes a while for a large shop."""
    return (yield from create_run(request()))


def promise_order(
    request: Callable[[], api.ReplanSolutionRequest], order: str | None
) -> Exchange[Promise]:
    response = yield api.PromiseOrderRequest(replan=request(), order=order or "")
    options = []
    for each in response.options:
        plan = yield from result(each.run_id)
        options.append(
            PromiseOption(
                finish=plain(each.finish),
                delayed=tuple(each.delayed),
                made_late=tuple(each.made_late),
                added_lateness=plain(each.added_lateness),
                moved_operations=each.moved_operations,
                schedule=plan.pick(each.solution_id).schedule,
                plan=plan,
                run_id=each.run_id,
                solution_id=each.solution_id,
            )
        )
    # The shop itself has no promise: that of each plan has its own.
    assert plan.shop
    jobs = [replace(j, promised=None) if j.name == response.order else j for j in plan.shop.jobs]
    due = next(job.due for job in jobs if job.name == response.order)
    return Promise(response.order, due, tuple(options), replace(plan.shop, jobs=jobs))


def assess_solution(run_id: str, solution_id: int) -> Exchange[Assessment]:
    response = yield api.AssessSolutionRequest(
        run_id=checked_text("run_id", run_id),
        solution_id=checked_number("solution_id", solution_id),
    )
    return planning_messages.assessment_from_proto(response)


def edit_solution(
    run_id: str,
    solution_id: int,
    job: str,
    operation: str,
    *,
    machine: str,
    start: float | None,
    unpin: bool,
    request_id: str | None,
) -> Exchange[Run]:
    request = api.EditSolutionRequest(
        run_id=checked_text("run_id", run_id),
        solution_id=checked_number("solution_id", solution_id),
        job=job,
        operation=operation,
        machine=machine,
        start=_time("start", start),
        unpin=unpin,
        request_id=_request_id(request_id),
    )
    return (yield from create_run(request))


def list_offers(run_id: str) -> Exchange[list[Offer]]:
    response = yield api.ListOffersRequest(run_id=checked_text("run_id", run_id))
    return [
        Offer(offer.name, run_messages.solution_from_proto(offer.solution), offer.is_chosen)
        for offer in response.offers
    ]


def compare_solutions(before: tuple[str, int], after: tuple[str, int]) -> Exchange[Comparison]:
    response = yield api.CompareSolutionsRequest(
        before_run_id=checked_text("before", before[0]),
        before_solution_id=checked_number("before", before[1]),
        after_run_id=checked_text("after", after[0]),
        after_solution_id=checked_number("after", after[1]),
    )
    return planning_messages.comparison_from_proto(response)


def adopt_solution(run_id: str, solution_id: int) -> Exchange[Adoption]:
    response = yield api.AdoptSolutionRequest(
        run_id=checked_text("run_id", run_id),
        solution_id=checked_number("solution_id", solution_id),
    )
    return planning_messages.adoption_from_proto(response.adoption)


def list_adoptions(run_id: str) -> Exchange[list[Adoption]]:
    response = yield api.ListAdoptionsRequest(run_id=checked_text("run_id", run_id))
    return list(map(planning_messages.adoption_from_proto, response.adoptions))


def get_sources(run_id: str) -> Exchange[list[Source]]:
    response = yield api.GetSourcesRequest(run_id=checked_text("run_id", run_id))
    return [Source(source.name, source.content) for source in response.sources]


def _given(settings: SettingsKeywords) -> run_pb2.Settings:
    """Only what the caller gave, since the server has a planner's defaults for the rest."""
    # These two name objectives, which only the server may know as yet.
    rest = settings | {"focus": None, "max": {}}
    message = run_messages.settings_to_proto(Settings(**rest))
    message.MergeFrom(run_pb2.Settings(focus=settings.get("focus") or "", max=settings.get("max")))
    for field, _ in message.ListFields():
        if settings.get(field.name) is None:
            message.ClearField(field.name)  # type: ignore[arg-type]
    return message


def _earlier(previous: ResultData, pick: str | int | None) -> api.EarlierPlan:
    return api.EarlierPlan(
        shop=shop_to_proto(previous.shop) if previous.shop else None,
        solution=run_messages.solution_to_proto(previous.pick(pick)),
        objectives=previous.objectives,
        planning=previous.planning,
        pick_rule=rule_behind(previous, pick),
        changes=map(planning_messages.standing_to_proto, previous.standing_changes),
    )


def _shop(shop: Shop) -> shop_pb2.Shop:
    check_arguments(shop, {})
    return shop_to_proto(shop)


def _sources(sources: Iterable[Source]) -> list[api.Source]:
    return [api.Source(name=name, content=content) for name, content in sources]


def _request_id(request_id: str | None) -> str:
    return checked_text("request_id", request_id or str(uuid.uuid4()))


def _time(name: str, value: float | None) -> float | None:
    if not (value is None or isinstance(value, Real)):
        message = f"{name}: give a number, not {value!r:.60}; shop.time_of(date) makes one"
        raise InputError(message, field=name)
    return value
