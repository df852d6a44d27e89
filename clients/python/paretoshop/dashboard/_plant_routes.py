"""The routes of plants: which there are, and the plan by which each runs."""

import re
from dataclasses import asdict
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from paretoshop.client.asynchronous import AsyncClient
from paretoshop.dashboard._callers import client_of
from paretoshop.dashboard._declared import DeclaredRoute
from paretoshop.dashboard._planning_routes import SOLUTION, plan_of
from paretoshop.dashboard._recent import Recent
from paretoshop.errors import InputError
from paretoshop.runs.lineage import Adoption

_PLAN = re.compile(r"([^/]+)/(\d{1,9})", re.ASCII)
_NO_PLAN = "none"
_MOST_RUNS = 256


class PlantRoutes:
    def __init__(self) -> None:
        self._machines = Recent[list[str]](_MOST_RUNS)

    def table(self) -> list[Route]:
        return [
            DeclaredRoute("/api/v1/adoptions", self.adoptions, query=["run", "plant"]),
            DeclaredRoute(
                SOLUTION + "/adopt", self.adopt, method="POST", query=["expected", "plant"]
            ),
            DeclaredRoute("/page/plants", self.plants),
            DeclaredRoute("/page/runs/{run}/in-force", self.in_force),
        ]

    async def adoptions(self, request: Request) -> Response:
        run_id, plant = map(request.query_params.get, ("run", "plant"))
        adoptions = await client_of(request).list_adoptions(run_id, plant=plant)
        return JSONResponse({"adoptions": list(map(_as_json, adoptions))})

    async def adopt(self, request: Request) -> Response:
        expected, plant = map(request.query_params.get, ("expected", "plant"))
        adoption = await client_of(request).adopt_solution(
            *plan_of(request), expected=_plan_in(expected) if expected else None, plant=plant
        )
        return JSONResponse(_as_json(adoption))

    async def plants(self, request: Request) -> Response:
        """With the machines of each one's latest run, by which the page knows its files."""
        client = client_of(request)
        plants = [
            {
                "name": plant.name,
                "in_force": _as_json(plant.in_force),
                "planned": run.create_time.isoformat(),
                "machines": await self._machines_of(client, run.id),
            }
            for plant in await client.list_plants()
            for run in await client.list_runs(limit=1, plant=plant.name)
        ]
        return JSONResponse({"plants": plants})

    async def in_force(self, request: Request) -> Response:
        client = client_of(request)
        run = await client.get_run(request.path_params["run"])
        adoption = (await client.get_plant(run.plant)).in_force if run.plant else None
        return JSONResponse({"adoption": _as_json(adoption)})

    async def _machines_of(self, client: AsyncClient, run_id: str) -> list[str]:
        """All callers share these, so ask only of a run that was just listed to this one."""
        if (names := self._machines.get(run_id)) is None:
            shop = await client.get_shop(run_id)
            names = self._machines.put(run_id, [machine.name for machine in shop.machines])
        return names


def _plan_in(text: str) -> tuple[str, int] | tuple[()]:
    if plan := _PLAN.fullmatch(text):
        return plan[1], int(plan[2])
    if text == _NO_PLAN:
        return ()
    message = f"expected: write {text!r:.60} as RUN/SOLUTION, or as {_NO_PLAN} for no plan"
    raise InputError(message, field="expected")


def _as_json(adoption: Adoption | None) -> dict[str, Any] | None:
    if adoption is None:
        return None
    return {**asdict(adoption), "adopt_time": adoption.adopt_time.isoformat()}
