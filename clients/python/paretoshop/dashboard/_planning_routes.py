"""The routes of a planner's day. They ask the orchestrator only what any gRPC client can."""

import asyncio
from contextlib import aclosing
from dataclasses import asdict
from typing import Any

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from paretoshop.charts.outline import offer_as_json, outline_of
from paretoshop.client.asynchronous import AsyncClient
from paretoshop.dashboard import _forms
from paretoshop.dashboard._api.methods import KEY_HEADER
from paretoshop.dashboard._callers import client_of
from paretoshop.dashboard._cancelling import while_wanted
from paretoshop.dashboard._declared import DeclaredRoute, FormRoute
from paretoshop.dashboard._feed import created
from paretoshop.dashboard._plant_files import FIELDS, PlantFiles
from paretoshop.dashboard._stored import Stored
from paretoshop.errors import InputError, NotFoundError, RunError
from paretoshop.formats.json_text import compact
from paretoshop.promises import PromiseOption
from paretoshop.replanning.absences import names_of_persons
from paretoshop.replanning.deliveries import names_of_deliveries
from paretoshop.rpc.dates import plain_fields
from paretoshop.rpc.planning_messages import change_to_proto
from paretoshop.runs.shop_changes import StandingChange
from paretoshop.shop.model import Shop
from paretoshop.v1 import planning_pb2

SOLUTION = "/api/v1/runs/{run}/solutions/{solution:int}"

_PLAN_FIELDS = ("name", "plant", *FIELDS, *_forms.SETTINGS_FIELDS)
_EXPORT_FIELDS = ("now", "files", "corrections")
_PRESENT_FIELDS = (*_EXPORT_FIELDS, "freeze", "changes")
_REPLAN_FIELDS = (*_PRESENT_FIELDS, "what_if", *_forms.SETTINGS_FIELDS)
_PROMISE_FIELDS = (*_PRESENT_FIELDS, "order", *_forms.EFFORT_FIELDS, *_forms.TRIAL_FIELDS)
_EDIT_FIELDS = ("job", "operation", "machine", "start", "unpin")
_OPTION_FIELDS = [field.name for field in plain_fields(planning_pb2.PromiseOption.DESCRIPTOR)]


class PlanningRoutes:
    def __init__(self, stored: Stored, max_upload: int, closing: asyncio.Event) -> None:
        self._stored = stored
        self._max_upload, self._closing = max_upload, closing

    def table(self) -> list[Route]:
        return [
            FormRoute("/api/v1/plans", self.create_plan, _PLAN_FIELDS),
            DeclaredRoute("/api/v1/runs/{run}/offers", self.offers),
            DeclaredRoute("/api/v1/runs/{run}/changes", self.changes),
            DeclaredRoute(SOLUTION + "/assessment", self.assessment),
            DeclaredRoute(SOLUTION + "/explanation", self.explanation, query=["order"]),
            DeclaredRoute(SOLUTION + "/dispatch-lists", self.dispatch_lists),
            DeclaredRoute(SOLUTION + "/person-lists", self.person_lists, query=["person"]),
            DeclaredRoute(SOLUTION + "/comparison", self.comparison, query=["run", "solution"]),
            FormRoute(SOLUTION + "/replan", self.replan, _REPLAN_FIELDS),
            FormRoute(SOLUTION + "/promise", self.promise, _PROMISE_FIELDS),
            FormRoute(SOLUTION + "/edit", self.edit, _EDIT_FIELDS),
            FormRoute("/page/inspect", self.inspect, FIELDS),
            FormRoute("/page/runs/{run}/inspect", self.inspect_export, _EXPORT_FIELDS),
            DeclaredRoute("/page/runs/{run}/outline", self.outline),
        ]

    async def create_plan(self, request: Request, form: FormData) -> Response:
        settings, files = _forms.read_settings(form), PlantFiles.of_form(form)
        name, plant = _forms.read_text(form, "name"), _forms.read_text(form, "plant")
        shop = await asyncio.to_thread(files.read, name)
        run = await client_of(request).create_plan(
            shop,
            plant=plant,
            sources=files.as_sources(),
            breaks="pause" if shop.pause_over_breaks else "fit",
            request_id=retry_key(request),
            **settings,
        )
        return created(run)

    async def offers(self, request: Request) -> Response:
        client = client_of(request)
        run_id = request.path_params["run"]
        offers = [
            offer._replace(solution=await client.get_solution(run_id, offer.solution.id))
            for offer in await client.list_offers(run_id)
        ]
        shop = await self._stored.shop(client, run_id)
        described = await asyncio.to_thread(lambda: [offer_as_json(shop, o) for o in offers])
        return JSONResponse({"offers": described})

    async def changes(self, request: Request) -> Response:
        entries = await client_of(request).list_changes(request.path_params["run"])
        return JSONResponse({"changes": list(map(_standing_as_json, entries))})

    async def assessment(self, request: Request) -> Response:
        return JSONResponse(asdict(await client_of(request).assess_solution(*plan_of(request))))

    async def explanation(self, request: Request) -> Response:
        order = request.query_params.get("order")
        return _large(await client_of(request).explain(*plan_of(request), order))

    async def dispatch_lists(self, request: Request) -> Response:
        return _large({"lists": await client_of(request).dispatch_lists(*plan_of(request))})

    async def person_lists(self, request: Request) -> Response:
        person = request.query_params.get("person")
        return _large({"lists": await client_of(request).person_lists(*plan_of(request), person)})

    async def comparison(self, request: Request) -> Response:
        client = client_of(request)
        query = FormData(dict(request.query_params))
        other = _forms.read_text(query, "run")
        if not other:
            raise InputError("run: give the id of the run to compare with", field="run")
        if (solution_id := _forms.read_whole(query, "solution")) is None:
            solution_id = await _standing_plan(client, other)
        found = await client.compare_solutions((other, solution_id), plan_of(request))
        moves = [{"before": a._asdict(), "after": b._asdict()} for a, b in found.operations]
        return JSONResponse(
            {
                "orders": [order._asdict() for order in found.orders],
                "operations": moves,
                "operation_count": found.operation_count,
                "finished": found.finished,
                "people": [person._asdict() for person in found.people],
                "overtime_bought": [each._asdict() for each in found.overtime_bought],
                "overtime_dropped": [each._asdict() for each in found.overtime_dropped],
            }
        )

    async def replan(self, request: Request, form: FormData) -> Response:
        plan, what_if = plan_of(request), _forms.read_switch(form, "what_if")
        arguments = await self._going_on(request, form)
        return created(
            await client_of(request).replan_solution(
                *plan, what_if=what_if, request_id=retry_key(request), **arguments
            )
        )

    async def promise(self, request: Request, form: FormData) -> Response:
        plan, order = plan_of(request), _forms.read_name(form, "order")
        arguments = await self._going_on(request, form) | _forms.read_trials(form)
        call = client_of(request).promise_order(*plan, order, **arguments)
        found = await while_wanted(call, request, self._closing)
        options = await asyncio.to_thread(lambda: list(map(_option_as_json, found.options)))
        return JSONResponse(
            {"order": found.order, "due": found.due, "finish": found.finish, "options": options}
        )

    async def edit(self, request: Request, form: FormData) -> Response:
        """Answers once the rest is repaired, which takes a moment."""
        client = client_of(request)
        job, operation, machine = (_forms.read_name(form, name) for name in _EDIT_FIELDS[:3])
        start = _forms.read_time(form, "start", await self._shop(request))
        unpin = _forms.read_switch(form, "unpin")
        run = await client.edit_solution(
            *plan_of(request),
            job,
            operation,
            machine=machine,
            start=start,
            unpin=unpin,
            request_id=retry_key(request),
        )
        async with aclosing(client.watch(run.id)) as updates:
            async for update in updates:
                run = update.run
        if not run.progress.front_size:
            raise RunError(run.message or "the rest of the plan could not be repaired", None)
        return created(run)

    async def inspect(self, _: Request, form: FormData) -> Response:
        """What is wrong with a file is an answer here, and no failure."""
        files = PlantFiles.of_form(form)
        return JSONResponse(await asyncio.to_thread(files.describe))

    async def inspect_export(self, request: Request, form: FormData) -> Response:
        files, new = await self._with_export(request, form)
        found = await asyncio.to_thread(files.describe)
        names = {file.name for file in new.files}
        found["tables"] = [table for table in found["tables"] if table["file"] in names]
        found["kept"] = [file.name for file in files.files if file.name not in names]
        return JSONResponse(found)

    async def outline(self, request: Request) -> Response:
        client = client_of(request)
        run = await client.get_run(request.path_params["run"])
        shop = await self._stored.shop(client, run.id)
        outline = outline_of(shop, run.settings.objectives, run.settings.planning)
        for_forms = {"max_upload": self._max_upload, "deliveries": names_of_deliveries(shop)}
        return JSONResponse(outline | for_forms | {"persons": names_of_persons(shop)})

    async def _shop(self, request: Request) -> Shop:
        return await self._stored.shop(client_of(request), request.path_params["run"])

    async def _going_on(self, request: Request, form: FormData) -> dict[str, Any]:
        """The arguments that a replan and a promise share."""
        planned = await self._shop(request)
        arguments = _forms.read_going_on(form, planned)
        if "files" in form:
            files, _ = await self._with_export(request, form)
            shop = await asyncio.to_thread(files.read, planned.name)
            arguments |= {"shop": shop, "sources": files.as_sources()}
        elif _forms.read_json(form, "corrections") not in (None, {}):
            message = "corrections: there is no file to correct; send it as `files`"
            raise InputError(message, field="corrections")
        return arguments

    async def _with_export(self, request: Request, form: FormData) -> tuple[PlantFiles, PlantFiles]:
        """The run's files with the form's in their places, and the form's alone."""
        new, shop = PlantFiles.of_form(form), await self._shop(request)
        now = _forms.read_time(form, "now", shop)
        kept = PlantFiles.of_sources(
            await client_of(request).get_sources(request.path_params["run"])
        )
        return await asyncio.to_thread(kept.updated, new, shop, now), new


async def _standing_plan(client: AsyncClient, run_id: str) -> int:
    """The plan of a run that was adopted, or else the one that it chooses."""
    for adoption in await client.list_adoptions(run_id):
        if adoption.run_id == run_id:
            return adoption.solution_id
    if offers := await client.list_offers(run_id):
        return offers[0].solution.id
    raise NotFoundError(f"run {run_id} has no solution")


def _large(value: object) -> Response:
    return Response(compact(value), media_type="application/json")


def plan_of(request: Request) -> tuple[str, int]:
    return request.path_params["run"], request.path_params["solution"]


def retry_key(request: Request) -> str | None:
    """With it, the same request gets the run that it made the first time."""
    return request.headers.get(KEY_HEADER, "").strip('"') or None


def _standing_as_json(entry: StandingChange) -> dict[str, Any]:
    """Its `change` has every field, and can be sent back as it is."""
    kind = change_to_proto(entry.change).WhichOneof("kind")
    return {
        "number": entry.number,
        "summary": entry.summary,
        "change": {kind: asdict(entry.change)},
    }


def _option_as_json(option: PromiseOption) -> dict[str, Any]:
    """With its bill, since an earlier finish may have been bought."""
    assert option.plan
    bill = asdict(option.plan.bill(option.solution_id))
    return {name: getattr(option, name) for name in _OPTION_FIELDS} | {"bill": bill}
