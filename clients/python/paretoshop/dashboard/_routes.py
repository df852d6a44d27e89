"""The dashboard's HTTP routes. Those under /api/v1 are public; those under /page serve the page."""

import asyncio
from contextlib import aclosing, suppress
from dataclasses import asdict, replace

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from paretoshop.charts.chart import chart_of
from paretoshop.client.asynchronous import AsyncClient
from paretoshop.client.results import bare_result
from paretoshop.dashboard import _forms
from paretoshop.dashboard._advice_routes import AdviceRoutes
from paretoshop.dashboard._callers import client_of
from paretoshop.dashboard._declared import DeclaredRoute, FormRoute
from paretoshop.dashboard._downloads import download
from paretoshop.dashboard._feed import created, relay, run_as_json
from paretoshop.dashboard._planning_routes import PlanningRoutes, retry_key, standing_plan
from paretoshop.dashboard._plant_files import PlantFiles
from paretoshop.dashboard._stored import Stored
from paretoshop.errors import InputError, NotFoundError
from paretoshop.exports import DATES
from paretoshop.formats.examples import EXAMPLES
from paretoshop.formats.options import FORMATS
from paretoshop.result import Result
from paretoshop.runs.objectives import OBJECTIVE_TABLE, UPSETS
from paretoshop.runs.run import Run
from paretoshop.runs.settings import ALGORITHMS, Settings
from paretoshop.runs.solutions import Solution, as_seen_from

_DEFAULT_LIMIT = "100"
_RUN_FIELDS = (*_forms.READING_FIELDS, *_forms.SETTINGS_FIELDS)


class Routes:
    def __init__(self, max_upload: int, closing: asyncio.Event) -> None:
        self._max_upload = max_upload
        self._closing = closing
        self._stored = Stored()

    def table(self) -> list[Route]:
        run, solution = "/api/v1/runs/{run}", "/api/v1/runs/{run}/solutions/{solution:int}"
        return [
            DeclaredRoute("/api/v1/runs", self.list_runs, query=["limit"]),
            FormRoute("/api/v1/runs", self.create_run, _RUN_FIELDS),
            DeclaredRoute(run, self.get_run),
            DeclaredRoute(run + "/events", self.events),
            DeclaredRoute(run + "/history", self.history),
            DeclaredRoute(run + "/stop", self.stop, method="POST"),
            DeclaredRoute(run + "/result.{extension}", self.result_file),
            DeclaredRoute(solution + ".{extension}", self.solution_file),
            DeclaredRoute("/page/choices", self.choices),
            DeclaredRoute("/page/runs/{run}/balanced", self.balanced),
            DeclaredRoute("/page/runs/{run}/charts/{solution:int}", self.chart),
            *PlanningRoutes(self._stored, self._max_upload, self._closing).table(),
            *AdviceRoutes(self._stored, self._closing).table(),
        ]

    async def list_runs(self, request: Request) -> Response:
        limit = request.query_params.get("limit", _DEFAULT_LIMIT)
        if not (limit.isdecimal() and len(limit) < 10):
            raise InputError(f"limit: {limit!r:.60} is not a number of runs", field="limit")
        runs = await client_of(request).list_runs(limit=int(limit))
        return JSONResponse({"runs": list(map(run_as_json, runs))})

    async def create_run(self, request: Request, form: FormData) -> Response:
        settings = _forms.read_settings(form)
        reading = await asyncio.to_thread(_forms.read_shop, form)
        return created(
            await client_of(request).create_run(
                reading.shop, request_id=retry_key(request), **settings
            )
        )

    async def get_run(self, request: Request) -> Response:
        return JSONResponse(
            run_as_json(await client_of(request).get_run(request.path_params["run"]))
        )

    async def events(self, request: Request) -> Response:
        return await relay(client_of(request).watch(request.path_params["run"]), self._closing)

    async def history(self, request: Request) -> Response:
        history = await client_of(request).get_history(request.path_params["run"])
        return JSONResponse({"history": list(map(asdict, history))})

    async def stop(self, request: Request) -> Response:
        return JSONResponse(run_as_json(await client_of(request).stop(request.path_params["run"])))

    async def result_file(self, request: Request) -> Response:
        client = client_of(request)
        run = await client.get_run(request.path_params["run"])
        result = replace(await client.result(run.id), previous=await self._previous(client, run))
        if not result.solutions:
            raise NotFoundError("the run has no solution")
        if run.settings.planning and run.ended:
            result = replace(result, chosen=await standing_plan(client, run.id))
        return await self._download(request, result, "front")

    async def solution_file(self, request: Request) -> Response:
        client = client_of(request)
        run_id, solution_id = request.path_params["run"], request.path_params["solution"]
        run = await client.get_run(run_id)
        solution = await client.get_solution(run_id, solution_id)
        result = replace(
            bare_result(run, [solution]),
            shop=await self._stored.shop(client, run_id),
            previous=await self._previous(client, run),
            standing_changes=await client.list_changes(run_id),
            # This marks a whole front, of which an assessment may say that no plan does better.
            waiting={},
        )
        return await self._download(request, result, f"solution-{solution_id}")

    async def _download(self, request: Request, result: Result, suffix: str) -> Response:
        """The keys of the orders are in the files that were kept with the run, if any were."""
        run_id, extension = request.path_params["run"], request.path_params["extension"]
        reading = None
        if f".{extension}" == DATES:
            files = PlantFiles.of_sources(await client_of(request).get_sources(run_id))
            with suppress(InputError):
                reading = await asyncio.to_thread(files.reading)
        return await download(result, suffix, extension, reading)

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

    async def _previous(self, client: AsyncClient, run: Run) -> Solution | None:
        """The plan that a run came from, on the run's clock, if the server has that plan."""
        with suppress(NotFoundError):
            if (origin := run.origin) and origin.run_id:
                plan = await client.get_solution(origin.run_id, origin.solution_id)
                own = await self._stored.shop(client, origin.run_id)
                return as_seen_from(await self._stored.shop(client, run.id), plan, own)
        return None
