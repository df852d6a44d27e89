"""The dashboard's HTTP routes. Those under /api/v1 are public; those under /page serve the page."""

import asyncio
from contextlib import aclosing
from dataclasses import asdict, replace
from typing import TypeVar

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from paretoshop._async_client import AsyncClient
from paretoshop._calls import bare_result
from paretoshop._examples import EXAMPLES
from paretoshop.dashboard import _forms
from paretoshop.dashboard._chart import chart_of
from paretoshop.dashboard._downloads import download
from paretoshop.dashboard._feed import relay, run_as_json
from paretoshop.errors import InputError, NotFoundError
from paretoshop.formats._options import FORMATS
from paretoshop.model import Shop
from paretoshop.result import Solution
from paretoshop.settings import ALGORITHMS, OBJECTIVES, Settings

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")

_REMEMBERED = 16
_DEFAULT_LIMIT = "100"


class Routes:
    def __init__(self, client: AsyncClient, max_upload: int, closing: asyncio.Event) -> None:
        self._client = client
        self._max_upload = max_upload
        self._closing = closing
        self._shops: dict[str, Shop] = {}
        self._solutions: dict[tuple[str, int], Solution] = {}

    def table(self) -> list[Route]:
        run, solution = "/api/v1/runs/{run}", "/api/v1/runs/{run}/solutions/{solution:int}"
        return [
            Route("/api/v1/runs", self.list_runs),
            Route("/api/v1/runs", self.create_run, methods=["POST"]),
            Route(run, self.get_run),
            Route(run + "/events", self.events),
            Route(run + "/history", self.history),
            Route(run + "/stop", self.stop, methods=["POST"]),
            Route(run + "/result.{extension}", self.result_file),
            Route(solution + ".{extension}", self.solution_file),
            Route("/page/choices", self.choices),
            Route("/page/inspect", self.inspect, methods=["POST"]),
            Route("/page/runs/{run}/balanced", self.balanced),
            Route("/page/runs/{run}/charts/{solution:int}", self.chart),
        ]

    async def list_runs(self, request: Request) -> Response:
        limit = request.query_params.get("limit", _DEFAULT_LIMIT)
        if not (limit.isdecimal() and len(limit) < 10):
            raise InputError(f"limit: {limit!r:.60} is not a number of runs", field="limit")
        runs = await self._client.list_runs(limit=int(limit))
        return JSONResponse({"runs": list(map(run_as_json, runs))})

    async def create_run(self, request: Request) -> Response:
        async with request.form() as form:
            settings = _forms.read_settings(form)
            reading = await asyncio.to_thread(_forms.read_shop, form)
        run = await self._client.create_run(reading.shop, **settings)
        return JSONResponse(run_as_json(run), 201, {"Location": f"/api/v1/runs/{run.id}"})

    async def get_run(self, request: Request) -> Response:
        return JSONResponse(run_as_json(await self._client.get_run(request.path_params["run"])))

    async def events(self, request: Request) -> Response:
        return await relay(self._client.watch(request.path_params["run"]), self._closing)

    async def history(self, request: Request) -> Response:
        history = await self._client.get_history(request.path_params["run"])
        return JSONResponse({"history": list(map(asdict, history))})

    async def stop(self, request: Request) -> Response:
        return JSONResponse(run_as_json(await self._client.stop(request.path_params["run"])))

    async def result_file(self, request: Request) -> Response:
        result = await self._client.result(request.path_params["run"])
        if not result.solutions:
            raise NotFoundError("the run has no solution")
        return await download(result, "front", request.path_params["extension"])

    async def solution_file(self, request: Request) -> Response:
        run_id, solution_id = request.path_params["run"], request.path_params["solution"]
        run = await self._client.get_run(run_id)
        solution = await self._solution(run_id, solution_id)
        result = replace(bare_result(run, [solution]), shop=await self._shop(run_id))
        return await download(result, f"solution-{solution_id}", request.path_params["extension"])

    async def choices(self, _: Request) -> Response:
        return JSONResponse(
            {
                "examples": [{"name": name, "title": e.title} for name, e in EXAMPLES.items()],
                "formats": FORMATS,
                "objectives": OBJECTIVES,
                "default_objectives": Settings().objectives,
                "algorithms": ALGORITHMS,
                "max_upload": self._max_upload,
            }
        )

    async def inspect(self, request: Request) -> Response:
        """What is wrong with a file is an answer here, and no failure."""
        async with request.form() as form:
            try:
                return JSONResponse({"read": await asyncio.to_thread(_forms.describe_shop, form)})
            except InputError as error:
                return JSONResponse({"problem": str(error)})

    async def balanced(self, request: Request) -> Response:
        async with aclosing(self._client.watch(request.path_params["run"])) as updates:
            snapshot = await anext(updates)
        return JSONResponse({"id": bare_result(snapshot.run, snapshot.front).pick("balanced").id})

    async def chart(self, request: Request) -> Response:
        run_id = request.path_params["run"]
        solution = await self._solution(run_id, request.path_params["solution"])
        shop = await self._shop(run_id)
        text = await asyncio.to_thread(lambda: chart_of(shop, solution).to_json())
        return Response(text, media_type="application/json")

    async def _solution(self, run_id: str, solution_id: int) -> Solution:
        """The server soon forgets one that has left the front, while a page may still show it."""
        key = run_id, solution_id
        solution = self._solutions.get(key) or await self._client.get_solution(*key)
        return _remember(self._solutions, key, solution)

    async def _shop(self, run_id: str) -> Shop:
        shop = self._shops.get(run_id) or await self._client.get_shop(run_id)
        return _remember(self._shops, run_id, shop)


def _remember(recent: dict[_Key, _Value], key: _Key, value: _Value) -> _Value:
    recent.pop(key, None)
    recent[key] = value
    if len(recent) > _REMEMBERED:
        del recent[next(iter(recent))]
    return value
