"""The dashboard's HTTP routes. Those under /api/v1 are public; those under /page serve the page."""

import asyncio
from contextlib import aclosing
from dataclasses import asdict

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from paretoshop.charts.chart import chart_of
from paretoshop.client.results import bare_result
from paretoshop.dashboard import _forms
from paretoshop.dashboard._advice_routes import AdviceRoutes
from paretoshop.dashboard._callers import caller_of, client_of
from paretoshop.dashboard._declared import DeclaredRoute, FormRoute
from paretoshop.dashboard._downloads import download
from paretoshop.dashboard._feed import created, relay, run_as_json
from paretoshop.dashboard._login import proof_in
from paretoshop.dashboard._planning_routes import PlanningRoutes, plan_of, retry_key
from paretoshop.dashboard._plant_routes import PlantRoutes
from paretoshop.dashboard._stored import Stored
from paretoshop.errors import InputError
from paretoshop.formats.examples import EXAMPLES
from paretoshop.formats.options import FORMATS
from paretoshop.runs.objectives import OBJECTIVE_TABLE, UPSETS
from paretoshop.runs.settings import ALGORITHMS, Settings
from paretoshop.v1.server_pb2 import PERMISSION_READ

_DEFAULT_LIMIT = "100"
_RUN_FIELDS = ("plant", *_forms.READING_FIELDS, *_forms.SETTINGS_FIELDS)


class Routes:
    def __init__(self, max_upload: int, closing: asyncio.Event) -> None:
        self._max_upload = max_upload
        self._closing = closing
        self._stored = Stored()

    def table(self) -> list[Route]:
        run, solution = "/api/v1/runs/{run}", "/api/v1/runs/{run}/solutions/{solution:int}"
        return [
            DeclaredRoute("/api/v1/runs", self.list_runs, query=["limit", "plant"]),
            FormRoute("/api/v1/runs", self.create_run, _RUN_FIELDS),
            DeclaredRoute(run, self.get_run),
            DeclaredRoute(run + "/events", self.events),
            DeclaredRoute(run + "/history", self.history),
            DeclaredRoute(run + "/stop", self.stop, method="POST"),
            DeclaredRoute(run + "/result.{extension}", download),
            DeclaredRoute(solution + ".{extension}", download),
            DeclaredRoute("/page/caller", self.caller),
            DeclaredRoute("/page/choices", self.choices),
            DeclaredRoute("/page/runs/{run}/balanced", self.balanced),
            DeclaredRoute("/page/runs/{run}/charts/{solution:int}", self.chart),
            DeclaredRoute("/page/runs/{run}/hold/{solution:int}", self.hold, method="POST"),
            *PlantRoutes().table(),
            *PlanningRoutes(self._stored, self._max_upload, self._closing).table(),
            *AdviceRoutes(self._stored, self._closing).table(),
        ]

    async def list_runs(self, request: Request) -> Response:
        limit = request.query_params.get("limit", _DEFAULT_LIMIT)
        if not (limit.isdecimal() and len(limit) < 10):
            raise InputError(f"limit: {limit!r:.60} is not a number of runs", field="limit")
        runs = await client_of(request).list_runs(
            limit=int(limit), plant=request.query_params.get("plant")
        )
        return JSONResponse({"runs": list(map(run_as_json, runs))})

    async def create_run(self, request: Request, form: FormData) -> Response:
        settings, plant = _forms.read_settings(form), _forms.read_text(form, "plant")
        reading = await asyncio.to_thread(_forms.read_shop, form)
        run = await client_of(request).create_run(
            reading.shop, plant=plant, request_id=retry_key(request), **settings
        )
        return created(run)

    async def get_run(self, request: Request) -> Response:
        run = await client_of(request).get_run(request.path_params["run"])
        return JSONResponse(run_as_json(run))

    async def events(self, request: Request) -> Response:
        return await relay(client_of(request).watch(request.path_params["run"]), self._closing)

    async def history(self, request: Request) -> Response:
        history = await client_of(request).get_history(request.path_params["run"])
        return JSONResponse({"history": list(map(asdict, history))})

    async def stop(self, request: Request) -> Response:
        return JSONResponse(run_as_json(await client_of(request).stop(request.path_params["run"])))

    async def caller(self, request: Request) -> Response:
        caller = await caller_of(client_of(request))
        return JSONResponse(
            {
                "name": caller.name,
                "may_plan": caller.may != PERMISSION_READ,
                "plants": list(caller.plants),
                "has_login": bool(proof_in(request)),
            }
        )

    async def choices(self, _: Request) -> Response:
        return JSONResponse(
            {
                "examples": [{"name": name, "title": e.title} for name, e in EXAMPLES.items()],
                "formats": FORMATS,
                # A new run has no earlier plan to upset.
                "objectives": [
                    {"name": row.name, "meaning": row.meaning}
                    for row in OBJECTIVE_TABLE.values()
                    if row.name not in UPSETS
                ],
                "default_objectives": Settings().objectives,
                "algorithms": ALGORITHMS,
                "max_upload": self._max_upload,
            }
        )

    async def balanced(self, request: Request) -> Response:
        async with aclosing(client_of(request).watch(request.path_params["run"])) as updates:
            snapshot = await anext(updates)
        return JSONResponse({"id": bare_result(snapshot.run, snapshot.front).pick("balanced").id})

    async def chart(self, request: Request) -> Response:
        client = client_of(request)
        run_id = request.path_params["run"]
        solution = await client.get_solution(run_id, request.path_params["solution"])
        shop = await self._stored.shop(client, run_id)
        text = await asyncio.to_thread(lambda: chart_of(shop, solution).to_json())
        return Response(text, media_type="application/json")

    async def hold(self, request: Request) -> Response:
        """The server keeps a plan that was fetched of late, even if its search has beaten it."""
        await client_of(request).get_solution(*plan_of(request))
        return JSONResponse({})
